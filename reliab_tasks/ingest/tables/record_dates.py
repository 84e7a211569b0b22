"""Finds when each row of a load record was taken: a column of dates, columns of year and month, or of years alone."""

import re
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...errors import InputError
from ..cells.dates import AmbiguousDates, assembled, counted_to, parse_dates, parse_months, parse_years
from ..cells.units import split_unit
from ..files.table import FileColumn
from ..words import entry_for
from .rows import Rows

_MOSTLY = 0.8


@dataclass(frozen=True)
class RecordDates:
    dates: np.ndarray  # datetime64[D], NaT for a cell that is none
    positions: tuple[int, ...]
    years_only: bool


def time_part(header: str) -> str | None:
    """year, month, day or date, if the header says so."""
    bare = split_unit(header)[0]
    parts = {entry_for("time_header", word) for word in re.findall(r"[^\W\d_]+", bare) if len(word) > 3}
    return entry_for("time_header", bare) or next((part for part in ("date", "year") if part in parts), None)


def find_dates(rows: Rows, taken: set[int], named: int | None = None) -> RecordDates | None:
    """By the `named` column, else by the headers, else by the look of the cells."""
    free = [p for p in range(len(rows.table.headers)) if p not in taken] if named is None else [named]
    parts = {p: time_part(header) for p, header in enumerate(rows.table.headers) if p not in taken}
    found: list[RecordDates] = []
    for position in free:
        is_called = position == named or parts[position] is not None
        column = rows.column(position)
        if _are_years(rows, column, is_called):
            found.append(_from_years(rows, position, parts))
        elif (dates := _dates(rows, position, position == named or parts[position] in ("date", "month"))) is not None:
            found.append(RecordDates(dates, (position,), False))
    if named is not None and not found:
        table = rows.table
        raise InputError("the column holds neither dates nor years.", table.file, table.header_line, rows.header(named))
    # A station's opening date stands in every row too, but does not change. A sheet may be that of one year.
    found = [f for f in found if rows.table.sheet or named is not None or len(np.unique(f.dates[rows.live])) > 1]
    return max(found, key=lambda f: (len(np.unique(f.dates[rows.live])), not f.years_only), default=None)


def _are_years(rows: Rows, column: FileColumn, is_called: bool) -> bool:
    years = parse_years(column)[rows.live & ~column.blank]
    if not len(years) or np.isfinite(years).mean() < _MOSTLY:
        return False
    steps = np.diff(years[np.isfinite(years)])
    return is_called or bool(len(steps) > 3 and steps.any() and np.mean(np.abs(steps) <= 1) >= _MOSTLY)


def _from_years(rows: Rows, position: int, parts: dict[int, str | None]) -> RecordDates:
    years = parse_years(rows.column(position))
    if rows.column(position).blank[rows.live].mean() > 0.5:  # each year is written once, above its months
        years = years[np.maximum.accumulate(np.where(rows.column(position).blank, 0, np.arange(len(years))))]
    month, day = (next((p for p, part in parts.items() if part == name), None) for name in ("month", "day"))
    if month is None and not any(parts.values()):
        month, day = _counting(rows, position + 1, 12, parts), _counting(rows, position + 2, 31, parts)
    months = np.full(len(years), np.nan) if month is None else parse_months(rows.column(month))
    if month is None or np.isnan(months[rows.live]).mean() > 1 - _MOSTLY:
        return RecordDates(assembled(years, 7, 1), (position,), True)
    days = 1 if day is None else np.nan_to_num(counted_to(rows.column(day), 31), nan=1)
    return RecordDates(assembled(years, months, days), (position, month, *([] if day is None else [day])), False)


def _counting(rows: Rows, position: int, most: int, parts: dict[int, str | None]) -> int | None:
    """The position, if the column has no telling header and runs through the months of a year or days of a month."""
    if position not in parts:
        return None
    numbers = counted_to(rows.column(position), most)[rows.live]
    return position if np.isfinite(numbers).all() and len(np.unique(numbers)) > most / 3 else None


def _dates(rows: Rows, position: int, is_called: bool) -> np.ndarray | None:
    """A bare number is a date only in a column that is called so, or if it is as long as 19900131."""
    column = rows.column(position)
    filled = rows.live & ~column.blank
    if not filled.any() or (
        not is_called and column.matching(r"[-+]?[0-9]{0,7}([.,][0-9]*)?")[filled].mean() > 1 - _MOSTLY
    ):
        return None
    dates = _parsed(rows, position)
    return dates if np.isnat(dates[filled]).mean() <= 1 - _MOSTLY else None


def _parsed(rows: Rows, position: int) -> np.ndarray:
    parse = partial(parse_dates, rows.column(position), rows.live, rows.place(position))
    try:
        return parse(rows.reading.date_order)
    except AmbiguousDates as error:
        # Monthly values dated 01/02/1980, 01/03/1980 are not all of January.
        both = [parse(order) for order in ("day_first", "month_first")]
        months = [len(np.unique(dates[~np.isnat(dates)].astype("datetime64[M]").astype(int) % 12)) for dates in both]
        if min(months) == 1:
            return both[int(np.argmax(months))]
        cause = error.cause.replace("reading.date_order", "--date-order, or reading.date_order in a config,")
        raise InputError(cause, error.file, error.line, error.column) from None
