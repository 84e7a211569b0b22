"""The table of structures."""

import re
from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...messages import message
from ...model.portfolio import Portfolio
from ..cells.money import multiple_of_header, parse_money
from ..cells.numbers import likely_numbers
from ..cells.units import conversion, split_unit
from ..sheets.directory import plain_id
from ..sheets.log import Log
from ..words import entry_for
from ..words.spelling import fold
from .attributes import attributes_of
from .ids import plain_ids
from .repeats import without_repeats
from .rows import Rows
from .series import one_spelling


def clean_structures(tables: list[Rows], portfolio: Portfolio, horizon: date, log: Log) -> pd.DataFrame:
    """A structure whose row is rejected stays, with the `problem`, so that it is reported as not assessed."""
    frame = pd.concat([_structures(rows, portfolio, horizon) for rows in tables], ignore_index=True)
    frame = frame.sort_values(
        "problem", na_position="first", kind="stable", key=lambda problem: problem.where(problem.isna(), "")
    )
    shared = [rows.table.file for rows in tables if rows.siblings]
    frame = without_repeats(frame, ["structure_id"], log, shared).sort_values("structure_id", ignore_index=True)
    return frame.assign(
        series=one_spelling(frame["series"], portfolio.reading.series, tables[0].table.file, log),
        in_use=frame["in_use"].fillna(1) == 1,
        structure=np.arange(len(frame), dtype=np.int32),
    )


def _structures(rows: Rows, portfolio: Portfolio, horizon: date) -> pd.DataFrame:
    _supply_built(rows)
    rows.require("structure_id", "built")
    already = len(rows.log.rejected)
    rows.owner = lambda row: plain_id(rows.column("structure_id")[row]) or None
    rows.tidy()
    ids = plain_ids(rows.column("structure_id"))
    if rows.siblings:  # whose own reading accounts for the rows that say nothing of a structure
        rows.live &= ~rows.column("structure_id").blank
    rows.reject_blank("structure_id")
    built = _built(rows, ids, horizon, any(kind.has_formulas for kind in portfolio.element_types.values()))
    classes = rows.column("consequence_class")
    numbers = [re.fullmatch(r"(?:CC|KC|RC)?[- ]*([123])(?:[.,]0)?(?: ?\(.*\))?", fold(text)) for text in classes.texts]
    consequence = np.array([int(number[1]) if number else 0 for number in numbers], int)[classes.codes]
    rows.reject(
        (consequence == 0) & ~rows.missing("consequence_class"), "consequence_class", message("The class is 1, 2 or 3.")
    )

    problems = {line: reason for _, line, _, _, reason, owner in rows.log.rejected[already:] if owner}
    frame = pd.DataFrame(
        {
            "structure_id": ids,
            "built": np.where(rows.live, built, np.datetime64("NaT")).astype("datetime64[s]"),
            **{name: pd.array(rows.texts(name), str) for name in ("name", "address", "series")},
            "consequence_class": pd.Series(consequence, dtype="Int32").where(consequence > 0),
            "lat": _coordinate(rows, "lat", 90),
            "lon": _coordinate(rows, "lon", 180),
            "failure_cost": _failure_cost(rows),
            "required_life": _required_life(rows),
            "in_use": _in_use(rows),
            "attributes": pd.array(attributes_of(rows, portfolio), str),
            "problem": pd.Series(rows.table.lines).map(problems).astype(str),
            "file": rows.table.file,
            "line": rows.table.lines,
        }
    )
    rows.use("structure_id", "built", "name", "address", "series", "consequence_class")
    if not rows.siblings:
        rows.use("date")  # of the technical states, if it records any
    return frame[rows.live | frame["problem"].notna()]


def _supply_built(rows: Rows) -> None:
    """From the config, for a table that gives none."""
    year = rows.reading.built
    if year is None or not rows.column("built").blank.all():
        return
    rows.supply("built", "" if year == "unknown" else str(year))
    if year != "unknown":
        text = message("This table has no years built, and each is taken as {year}, as the config says.", year=year)
        rows.log.note(rows.table.file, None, text)


def _built(rows: Rows, ids: pd.api.extensions.ExtensionArray, horizon: date, needed: bool) -> np.ndarray:
    """Conditions need no age, so without formulas a structure of unknown age keeps what was recorded of it."""
    column, built = rows.column("built"), rows.dates_or_none("built")
    built[built < np.datetime64(f"{rows.reading.earliest_built or 1000}-01-01")] = np.datetime64("NaT")
    future = built > np.datetime64(horizon)
    said_elsewhere = np.zeros(len(built), bool)
    if rows.siblings:
        said_elsewhere = column.blank & pd.Series(ids).isin(ids[rows.live & ~column.blank]).to_numpy()
    unknown = (np.isnat(built) | future) & ~said_elsewhere
    if needed:
        lacking = message("The cell is empty.") if rows.sources("built") else message("A formula needs the year built.")
        rows.reject(unknown & column.blank, "built", lacking)
        rows.reject(future, "built", message("The date is in the future."))
        rows.reject_as_no_date(unknown, "built")
    else:
        rows.report(
            "built", unknown & rows.live, message("The year built is missing or impossible. Enter it."), "built"
        )
    return np.where(future, np.datetime64("NaT"), built)


def _coordinate(rows: Rows, name: str, limit: float) -> Floats:
    column = rows.column(name)
    values = likely_numbers(column).exact
    usable = np.abs(values) <= limit
    rows.use(name, among=rows.live & usable)
    # Words are left for the ledger to report.
    rows.report(
        name,
        rows.live & ~usable & ~rows.missing(name) & ~column.matching(r"(?s).*\pL{3}.*"),
        lambda row: message('"{text}" is not a coordinate, and is left out.', text=column[row][:40]),
    )
    return np.where(usable, values, np.nan)


def _failure_cost(rows: Rows) -> Floats:
    if "failure_cost" not in rows.names:
        return np.full(rows.table.size, np.nan)
    name, unit = split_unit(rows.header("failure_cost"))
    multiple = multiple_of_header(name, rows.units.get(rows.names["failure_cost"], unit))
    if np.isnan(multiple):
        text = message('"{unit}" is no currency or multiple, so the costs are used as they stand.', unit=unit)
        rows.log.note(rows.table.file, rows.table.header_line, text)
    column, place = rows.column("failure_cost"), rows.place("failure_cost")
    values = parse_money(column, rows.live, place, rows.reading.decimal, np.nan_to_num(multiple, nan=1.0))
    bad = ~(values >= 0) & ~rows.missing("failure_cost")
    rows.reject(bad, "failure_cost", message("The cost of failure is a number, 0 or more."), rows.live.copy())
    rows.use("failure_cost")
    return np.where(bad, np.nan, values)


def _required_life(rows: Rows) -> Floats:
    live = rows.live.copy()
    stated = rows.units.get(rows.names.get("required_life", -1))
    values = rows.numbers("required_life", live, "year") * ((conversion(stated, "year") or 1.0) if stated else 1.0)
    wrong = (values <= 0) | (values > 1000)
    rows.reject(wrong, "required_life", message("The required life is a number of years from now, above 0."), live)
    rows.use("required_life", among=live)
    return np.where(live, values, np.nan)


def _in_use(rows: Rows) -> Floats:
    """1, 0, or NaN where it is not said."""
    column = rows.column("in_use")
    meant = {"in_use": 1.0, "out_of_use": 0.0, None: np.nan}
    used = np.array([meant[entry_for("use", text)] for text in column.texts])[column.codes]
    rows.use("in_use", among=rows.live & ~np.isnan(used))
    rows.report(
        "in_use",
        np.isnan(used) & ~rows.missing("in_use") & rows.live,
        lambda row: message(
            '"{text}" is neither yes nor no, so the structure counts as in use.', text=column[row][:80]
        ),
        "unread",
    )
    return used
