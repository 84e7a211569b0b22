"""Which end of a scale is the good one: by other grades, by age and by later records."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...messages import message
from ..cells.dates import date_in, date_within
from .measures import Measure, elements_of

SIGNIFICANT = 2.0  # standard errors. This and the next are our own choice.
_RELATED = 0.3  # the least rank correlation of two grades of one thing
_NOT_SHOWN = message("Nothing shows which end is good.")


@dataclass(frozen=True)
class GoodEnd:
    is_high: bool  # a guess, unless it `is_shown`
    is_shown: bool
    evidence: list[str]


def records_of(measure: Measure, levels: dict[str, float] | None = None) -> pd.DataFrame:
    """`structure`, `element`, `year` and `value` of each. `levels` gives the value of each text, if they are texts."""
    sheet = measure.sheet
    day = sheet.meaning("date")
    years = day.years_carried_down() if day else np.full(len(sheet.live), np.nan)
    parts = []
    for field in measure.fields:
        rows = measure.rows & field.filled
        frame = pd.DataFrame(elements_of(sheet, rows), columns=["structure", "element"])
        frame["year"] = _year_in(field.header) or years[rows]
        if levels is None:
            frame["value"] = field.numbers[rows]
        else:
            frame["value"] = pd.Series(field.column.cells()[rows]).map(levels).to_numpy(float)
        parts.append(frame)
    return pd.concat(parts, ignore_index=True).dropna(subset="value")


def good_end(records: pd.DataFrame, built: pd.Series, damages: dict[str, pd.Series], usual: bool | None) -> GoodEnd:
    """The end that the evidence shows, or a guess. `usual` is what the look of such a scale suggests.

    `damages` are other conditions, by structure, the higher the worse. Age misleads where the old were rebuilt, and
    later records where owners mend what is found. So against the look of the scale, either alone shows nothing.
    """
    means = records.groupby("structure")["value"].mean()
    for name, damage in damages.items():
        r, score = correlation(means, damage)
        if abs(r) >= _RELATED and abs(score) > SIGNIFICANT:
            if r < 0:
                return GoodEnd(True, True, [message('It is lower where "{header}" is worse.', header=name)])
            return GoodEnd(False, True, [message('It is higher where "{header}" is worse.', header=name)])

    votes: list[bool] = []  # that high is good
    evidence = []
    _, with_age = correlation(means, -built)
    if abs(with_age) > SIGNIFICANT:
        votes.append(with_age < 0)
        if with_age < 0:
            evidence.append(message("It is lower in older structures."))
        else:
            evidence.append(message("It is higher in older structures."))
    if (falls := _falls_with_time(records)) is not None:
        votes.append(falls)
        if falls:
            evidence.append(message("It falls from survey to survey."))
        else:
            evidence.append(message("It rises from survey to survey."))

    if len(set(votes)) == 1 and (len(votes) == 2 or usual is None):
        return GoodEnd(votes[0], True, evidence)
    if usual is None:
        return GoodEnd(votes[0] if votes else False, False, [*evidence, _NOT_SHOWN])
    if usual in votes:
        return GoodEnd(usual, True, evidence)
    return GoodEnd(usual, False, [*evidence, message("That is not usual for such a scale.") if votes else _NOT_SHOWN])


def correlation(first: pd.Series, second: pd.Series) -> tuple[float, float]:
    """Spearman's, over the structures that have both; and that in its standard errors."""
    pairs = pd.concat([first, second], axis=1, join="inner").dropna().rank()
    if len(pairs) < 3 or (pairs.nunique() < 2).any():
        return 0.0, 0.0
    r = float(pairs.corr().iloc[0, 1])
    return r, r * np.sqrt(len(pairs) - 1)


def _year_in(header: str) -> float | None:
    written = date_within(header.replace("_", " "))
    day = date_in(written[1], "day_first") if written else None
    return 1 + day.toordinal() / 365.25 if day else None


def _falls_with_time(records: pd.DataFrame) -> bool | None:
    """By a sign test on the steps from survey to survey. None where it shows nothing."""
    surveys = records.dropna().groupby(["structure", "element", "year"])["value"].mean()
    steps = surveys.groupby(["structure", "element"]).diff()
    down = int((steps < 0).sum())
    up = int((steps > 0).sum())
    return down > up if abs(down - up) > SIGNIFICANT * np.sqrt(down + up) else None
