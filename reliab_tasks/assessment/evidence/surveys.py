"""Readings grouped into surveys."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...columns.evidence import ODD_READINGS
from ...model.portfolio import Portfolio
from ...uncertainty.readings import survey_days
from .contradictions import gains, lone_readings, outliers, shifts
from .design import Designs
from .expected import Expected
from .indirect import against_direct, beyond_calibration, converted
from .timeline import Timeline, days
from .visits import drifting, visits_of


@dataclass(frozen=True)
class Surveys:
    """`table` has a row for each variable of each survey, sorted by element and day. Each reading points at its row."""

    table: pd.DataFrame
    row_of_reading: Ints
    value_of_reading: Floats
    visits: pd.DataFrame  # VISITS
    notes: pd.DataFrame
    odd_readings: pd.DataFrame  # ODD_READINGS


def group_surveys(portfolio: Portfolio, given: pd.DataFrame, designs: Designs, timeline: Timeline) -> Surveys:
    read_on, element = days(given["date"]), given["element"].to_numpy()
    names, direct = pd.Index(portfolio.variable_names), converted(portfolio, designs, given)
    stint = timeline.stint(element, read_on)

    def grouped(day: Ints) -> tuple[Ints, Ints, Expected]:
        """Each survey's first reading, each reading's survey, and what is expected of the surveys."""
        span = int(np.ptp(day)) + 1 if len(day) else 1
        key = (stint * span + (day - day.min(initial=timeline.today))) * len(names) + direct.variable
        first, row = np.unique(key, return_index=True, return_inverse=True)[1:]
        return first, row, Expected.of(portfolio, designs, element[first], direct.variable[first])

    day = survey_days(stint, read_on)
    first, row, expected = grouped(day)
    if (drifts := drifting(row, read_on, direct.value, expected)).any():
        day = np.where(drifts[row], read_on, day)
        first, row, expected = grouped(day)
    readings = pd.DataFrame(
        {
            "reading": np.arange(len(given), dtype=np.int32),
            "survey": row,
            "day": read_on,
            "variable": pd.Categorical.from_codes(direct.variable, names, validate=False),
            "value": direct.value,
            "error": direct.error,
            "is_indirect": direct.is_indirect,
            "confirmed": np.asarray(given.get("confirmed", np.zeros(len(given))), bool),
        },
        copy=False,
    )
    found = []
    if direct.is_indirect.any():
        outranked, of_methods = against_direct(readings, expected)
        readings = readings[~(direct.is_indirect & np.isin(row, outranked))]
        found += [of_methods, *beyond_calibration(designs, given, readings, expected)]

    table = _statistics(readings, given, len(first)).assign(element=element[first], day=day[first])
    expected = expected.widened(table)
    earlier, is_latest = _predecessors(stint[first] * len(names) + direct.variable[first])
    of_shifts, shifted = shifts(readings, table, expected)
    of_outliers = outliers(readings, table, expected)
    found += [of_shifts, of_outliers[~of_outliers["reading"].isin(shifted)], lone_readings(table, expected)]
    found.append(gains(table, earlier, expected))
    odd = pd.concat(found, ignore_index=True).sort_values(["survey", "reading"], ignore_index=True)
    return Surveys(
        table.drop(columns=["reading", "place", "confirmed"]),
        readings["survey"].to_numpy(),
        readings["value"].to_numpy(),
        visits_of(readings, table),
        direct.notes,
        _still_standing(odd, given, table, is_latest[odd["survey"]], expected, timeline),
    )


def _statistics(readings: pd.DataFrame, given: pd.DataFrame, size: int) -> pd.DataFrame:
    """Each survey's first reading is `place` in `readings`, and `reading` in `given`."""
    row, value, number = (readings[name].to_numpy() for name in ("survey", "value", "reading"))
    count = np.bincount(row, minlength=size)
    mean = np.bincount(row, value, size) / count
    squares = np.bincount(row, (value - mean[row]) ** 2, size)
    place, lowest, highest = np.full(size, len(row)), np.full(size, np.inf), np.full(size, -np.inf)
    np.minimum.at(place, row, np.arange(len(row)))
    np.minimum.at(lowest, row, value)
    np.maximum.at(highest, row, value)

    file, line = given["file"].cat.codes.to_numpy()[number], given["line"].to_numpy()[number]
    in_first_file, last_line = file == file[place][row], line[place]
    np.maximum.at(last_line, row[in_first_file], line[in_first_file])
    return pd.DataFrame(
        {
            "variable": readings["variable"].array[place],
            "n": count,
            "mean": mean,
            "sd": np.sqrt(squares / np.where(count > 1, count - 1, np.nan)),
            "lowest": lowest,
            "highest": highest,
            "calibration": np.bincount(row, readings["error"].to_numpy(), size) / count,
            "file": given["file"].array[number[place]],
            "line": line[place],
            "last_line": last_line,
            "other_files": np.bincount(row, ~in_first_file, size) > 0,
            "attributes": given["attributes"].array[number[place]],
            "confirmed": np.bincount(row, readings["confirmed"].to_numpy(), size) == count,
            "place": place,
            "reading": number[place],
        }
    )


def _predecessors(series: Ints) -> tuple[Ints, np.ndarray]:
    """For surveys in the order of their days: the one before in the same series or −1, and whether it is the last."""
    order = np.argsort(series, kind="stable")
    follows = np.flatnonzero(np.diff(series[order]) == 0)
    earlier, is_last = np.full(len(series), -1), np.ones(len(series), bool)
    earlier[order[follows + 1]], is_last[order[follows]] = order[follows], False
    return earlier, is_last


def _still_standing(
    odd: pd.DataFrame,
    given: pd.DataFrame,
    table: pd.DataFrame,
    is_latest: np.ndarray,
    expected: Expected,
    timeline: Timeline,
) -> pd.DataFrame:
    """A repair settles a doubt, and so does a later survey. But a pit stays, though that survey missed it."""
    survey, reading = table.iloc[odd["survey"]], given.iloc[odd["reading"]]
    element = survey["element"].to_numpy()
    since_repair = survey["day"].to_numpy() >= timeline.origin(element, timeline.today)
    still_used = is_latest | (expected.lasting[odd["survey"]] & (odd["rule"] != "gain"))
    return ODD_READINGS.of(
        odd.drop(columns=["survey", "reading"]).assign(
            element=element,
            variable=survey["variable"].to_numpy(object),
            doubt=odd["doubt"] & since_repair & (still_used | odd["section"].notna()),
            file=reading["file"].to_numpy(object),
            line=reading["line"].to_numpy(),
        )
    )
