"""What a column may be, by its values. Its header only chooses among those."""

import re
from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Texts
from ..cells.dates import AmbiguousDates, parse_dates
from ..cells.findings import grade_of, is_missing, split_grade, state_in
from ..cells.numbers import Numbers, likely_numbers
from ..cells.sizes import sides_in
from ..cells.units import is_unit, split_unit, trailing_unit
from ..files.table import FileColumn, FileTable
from ..words import entries_for, words

MOSTLY = 0.7  # of a column's cells; our own choice, as are the rest
NEARLY_ALL = 0.95
_DISTINCT_SEEN = 3000
_EARLIEST_YEAR = 1600
_YEARS_AHEAD = 30
_MOST_GRADES = 12
_SHOWN = 3  # texts, as examples
_LONGEST_SHOWN = 40  # characters
_NO_YEAR = r"[0-9]{1,3}|[0-9]{5,7}|2[3-9][0-9]{2}|[03-9][0-9]{3}"  # whole numbers that are a date only to a spreadsheet


@dataclass(eq=False)
class Field:
    """A column in the rows that hold data."""

    table: FileTable
    header: str
    column: FileColumn
    live: Bools
    top: str = ""  # the upper level of its header
    unit_below: str | None = None  # from a row of units

    @property
    def lower(self) -> str:
        """Its header without the upper level."""
        return self.header.removeprefix(self.top).strip() or self.header

    @cached_property
    def hints(self) -> set[str]:
        """What its header suggests."""
        return entries_for("hint", self.header) | entries_for("hint", split_unit(self.header)[0])

    @cached_property
    def filled(self) -> Bools:
        """The rows in which it says something."""
        given = self.live & ~is_missing(self.column)
        if len(self.column.distinct) > _DISTINCT_SEEN and not self._parsed.any():
            return given
        return given & ~self.column.where(words("finding.no_access").fit, given)

    @property
    def share_filled(self) -> float:
        """Of the rows that hold data."""
        return float(self.filled[self.live].mean())

    @cached_property
    def counts(self) -> pd.Series:
        """How often each text stands, the commonest first."""
        counts = pd.Series(np.bincount(self.column.codes[self.filled], minlength=len(self.column.texts)))
        counts = counts[counts > 0].groupby(self.column.texts[counts > 0], sort=False).sum()
        return counts.sort_values(ascending=False, kind="stable")

    @cached_property
    def numbers(self) -> Floats:
        """Its numbers, or NaN. A decimal sign that is unclear is guessed, so they are never for a result."""
        return np.where(self.filled, self._numbers.values, np.nan)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most cells are numbers. Some must be exact, since ids such as 1-464 would pass for ranges."""
        exact = np.isfinite(self._numbers.exact) & self.filled
        return bool(np.isfinite(self.numbers).sum() > self.filled.sum() / 2 and exact.sum() > self.filled.sum() / 4)

    @cached_property
    def is_amount(self) -> bool:
        """Whether it holds fractions or units, as no id or count does."""
        values = self.numbers[np.isfinite(self.numbers)]
        return self.is_numeric and bool(self.unit or np.mean(values % 1 != 0) > 1 - NEARLY_ALL)

    @cached_property
    def unit(self) -> str | None:
        """From the header, the row under it, or most of the cells: where the readers take it from."""
        typed = self._numbers.units
        in_cells = pd.Series(typed.cells()[self.filled]).mode() if typed else ()
        stated = (split_unit(self.header)[1], split_unit(self.top)[1], self.unit_below, *in_cells)
        return next((unit for unit in stated if unit and is_unit(unit)), None)

    @property
    def likely_unit(self) -> str | None:
        """That, or one that merely ends the header."""
        return self.unit or trailing_unit(self.header)

    @cached_property
    def dates(self) -> np.ndarray:
        """Its dates, or NaT. Plain numbers other than years are days only under a header that says so."""
        nothing = np.full(len(self.live), np.datetime64("NaT"), "datetime64[D]")
        if self.share(r"\d") < MOSTLY / 2 or (self.is_amount and "date" not in self.hints):
            return nothing
        place = self.table.place(self.header)
        try:
            dates = parse_dates(self.column, self.filled, place, None, _YEARS_AHEAD)
        except AmbiguousDates:
            dates = parse_dates(self.column, self.filled, place, "day_first", _YEARS_AHEAD)
            dates = np.where(np.isnat(dates), parse_dates(self.column, self.filled, place, "month_first"), dates)
        years = dates.astype("datetime64[Y]").astype(int) + 1970
        is_possible = self.filled & (years >= _EARLIEST_YEAR) & (years <= date.today().year + _YEARS_AHEAD)
        if not self.hints & {"date", "inspected", "built"}:
            is_possible &= ~self.column.matching(_NO_YEAR)
        return np.where(is_possible, dates, nothing)

    @cached_property
    def years(self) -> Floats:
        """Its dates, in years and their fractions."""
        return np.where(np.isnat(self.dates), np.nan, 1970 + self.dates.astype(float) / 365.25)

    @cached_property
    def is_dates(self) -> bool:
        """Whether it mostly holds dates or years. A zero often stands for none."""
        given = self.filled & (self.numbers != 0)
        return bool(given.any() and np.isfinite(self.years[given]).mean() >= MOSTLY)

    @property
    def is_years(self) -> bool:
        return self.is_dates and self.share(r"^\D*\d{4}(?:\.0)?\D*$") >= MOSTLY

    @cached_property
    def is_flag(self) -> bool:
        """Whether it holds only yes and no, in words or as 1 and 0."""
        answers = (words("cell.yes"), words("cell.no"))
        texts = self.counts.index
        return len(texts) <= 4 and all(text in ("0", "1") or any(own.fit(text) for own in answers) for text in texts)

    @property
    def is_yes_or_no(self) -> bool:
        """Whether it is a flag in words. A 1 or a 0 may be a count."""
        return not self.is_numeric and self.is_flag and bool(self.filled.any())

    @cached_property
    def is_prose(self) -> bool:
        """Whether it holds remarks, in any language: many of its texts stand once, and it is no column of names."""
        if self.is_numeric or self.is_dates or self.is_coded or not self.filled.any():
            return False
        once = self.counts.index[self.counts == 1]
        is_of_names = len(self.counts) > _MOST_GRADES and self.share_filled >= MOSTLY
        has_phrase = any(len(text.split()) > 1 for text in once[:_DISTINCT_SEEN])
        return has_phrase and 2 * len(once) >= len(self.counts) and not is_of_names

    @cached_property
    def is_counter(self) -> bool:
        """One more in each row than in the row above."""
        values = self.numbers[self.filled]
        return len(values) > 2 and not self.is_years and bool(np.mean(np.diff(values) == 1) > MOSTLY)

    @property
    def is_unique(self) -> bool:
        return len(self.counts) >= NEARLY_ALL * self.filled.sum()

    @cached_property
    def is_coded(self) -> bool:
        """Whether it is a small set of texts such as "4-Poor condition"."""

        def has_code(text: str) -> bool:
            """An address such as "7 Mill Rd" has none."""
            code, label = split_grade(text)
            return bool(code and (text != f"{code} {label}" or "judged" in self.hints or grade_of(label)))

        coded = [has_code(text) for text in self.counts.index[: _MOST_GRADES + 1]]
        is_small = 0 < len(self.counts) <= _MOST_GRADES
        return is_small and not self.is_numeric and bool(np.average(coded, weights=self.counts) >= MOSTLY)

    @property
    def is_small_set(self) -> bool:
        """Whether it may be a grade, in words, numbers or both."""
        return 0 < len(self.counts) <= _MOST_GRADES and not (self.is_flag or self.is_dates or self.is_amount)

    @cached_property
    def is_technical_state(self) -> bool:
        return bool(2 * (self.filled & (state_grades(self.column) >= 0)).sum() > self.filled.sum())

    @cached_property
    def sides(self) -> int:
        """How many numbers most cells hold, if they are sizes such as 47x220; else 0."""
        common = self.counts.head(_DISTINCT_SEEN)
        shares = common.groupby([len(sides_in(text)) for text in common.index]).sum() / max(common.sum(), 1)
        return int(next((count for count, share in shares.items() if share >= MOSTLY), 0))

    def share(self, pattern: str) -> float:
        """Of its cells, those in which the pattern is found."""
        common = self.counts.head(_DISTINCT_SEEN)
        found = [bool(re.search(pattern, text)) for text in common.index]
        return float(np.average(found, weights=common)) if len(common) else 0.0

    def carried_down(self) -> Texts:
        """Its cells, with the one above for each that is empty."""
        return self.column.cells()[self._above]

    def years_carried_down(self) -> Floats:
        return self.years[self._above]

    def examples(self) -> str:
        """Its commonest texts, quoted."""
        texts = self.counts.index
        return _quoted(texts) if len(texts) <= _SHOWN else f"{_quoted(texts[:_SHOWN])}, …"

    def overview(self) -> str:
        """All its texts if they are few, and otherwise the commonest and the rarest, which may be those that matter."""
        texts = self.counts.index
        return _quoted(texts) if len(texts) <= _MOST_GRADES else f"{self.examples()}, {_quoted(texts[-_SHOWN:])}"

    @cached_property
    def _above(self) -> np.ndarray:
        return np.maximum.accumulate(np.where(self.live & ~self.column.blank, np.arange(len(self.live)), 0))

    @cached_property
    def _numbers(self) -> Numbers:
        return likely_numbers(self.column)

    @property
    def _parsed(self) -> Bools:
        return np.isfinite(self._numbers.values)


def _quoted(texts: pd.Index) -> str:
    return ", ".join(f'"{text[:_LONGEST_SHOWN]}"' for text in texts)


def state_grades(column: FileColumn) -> np.ndarray:
    """The technical state that each cell records, or −1. The states are GOST's, so only Russian texts are searched."""
    grades = np.full(len(column.distinct), -1, np.int32)
    for code in np.flatnonzero(column.used(column.matching(r"(?s).*\p{Cyrillic}{4}.*"))).tolist():
        grades[code] = state_in(column.texts[code]).grade
    return grades[column.codes]
