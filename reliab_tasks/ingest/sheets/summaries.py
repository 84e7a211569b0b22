"""Rows and columns that only sum up others. A label proposes one, and the numbers must bear it out."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Bools, Floats
from ..cells.findings import is_missing, warns
from ..cells.missing_codes import looks_like_code
from ..cells.numbers import Numbers, likely_numbers
from ..files.table import FileColumn, FileTable
from ..words import entry_for, words

# Beyond the rounding of its last digit. All three are our own choice.
_MEAN_SLACK = 0.1  # of the range of the values: a formula may have missed a row
_SPREAD_SLACK = 0.35  # of a deviation, which may be that of the sample or of the population
_TOTAL_SLACK = 0.01
_MOST_WORDS = 8  # in a label
_LABEL = r"\pL[\pL.\-]*:?(\s.*)?"  # a quick first sieve: letters that no figure joins, unlike most ids
_MOST_COMPARED = 20_000_000  # labelled rows times all rows. Past it, a row is held only against those just above it.


def statistic_in(label: str) -> str | None:
    """The statistic that a label such as "Mean value" or "St. dev." names."""
    parts = label.split()
    for end in range(1, len(parts) + 1) if len(parts) <= _MOST_WORDS else ():
        tail = " ".join(parts[end:])
        name = entry_for("statistic", " ".join(parts[:end]))
        if name and (not tail or (words("statistic_part.tail").fit(tail) and not warns(tail))):
            return name
    return None


def statistic_within(header: str) -> str | None:
    """The statistic that a header such as "t min" or "Thickness (mean)" speaks of."""
    found = (entry_for("statistic", word) for word in (header, *re.findall(r"[^\W\d_]+", header)))
    return next((name for name in found if name not in (None, "total", "count")), None)


def bears_out(statistic: str, value: float, text: str, others: Floats) -> bool:
    """Whether the value, which is written as `text`, is that statistic of the others."""
    others = others[np.isfinite(others)]
    if not len(others):
        return False
    decimals = re.search(r"[.,](\d+)", text)
    rounding = 0.5 * 10.0 ** -len(decimals[1] if decimals else "") + 1e-9 * abs(value)
    mean = others.mean()
    spread = others.std(ddof=1) if len(others) > 1 else np.nan
    near_mean = (mean, _MEAN_SLACK * np.ptp(others))
    ratio = spread / abs(mean) if mean else np.nan
    expected: dict[str, list[tuple[Any, Any]]] = {  # figures, each with its slack
        "mean": [near_mean],
        "median": [(np.median(others), near_mean[1])],
        "min": [(others.min(), 0)],
        "max": [(others.max(), 0)],
        "deviation": [(spread, _SPREAD_SLACK * spread)],
        "variance": [(spread**2, 2 * _SPREAD_SLACK * spread**2)],
        "cov": [(size * ratio, _SPREAD_SLACK * size * ratio) for size in (1, 100)],
        "total": [(others.sum(), _TOTAL_SLACK * abs(others.sum())), near_mean, (len(others), 0)],
        "count": [(len(others), 0)],
    }
    return any(abs(value - figure) <= slack + rounding for figure, slack in expected[statistic])


def sums_up_row(header: str, column: FileColumn, readings: Sequence[FileColumn], rows: Bools) -> Bools:
    """Of these rows, those where a column such as "Mean" is that statistic of the readings beside it."""
    found = np.zeros(len(rows), bool)
    statistic = statistic_within(header)
    if statistic and len(readings) > 1:
        own = likely_numbers(column).values
        beside = np.array([likely_numbers(reading).values for reading in readings])
        for row in np.flatnonzero(rows & np.isfinite(own)).tolist():
            found[row] = bears_out(statistic, own[row], column.texts[column.codes[row]], beside[:, row])
    return found


class Summaries:
    """Finds the rows of a table that are labelled as a statistic, and which cells of them say nothing new."""

    def __init__(self, table: FileTable, rows: Bools) -> None:
        self._table = table
        self._rows = rows
        self._label = np.full(table.size, -1)  # the position of each row's
        for position, column in reversed(list(enumerate(table.columns))):
            self._label[column.where(statistic_in, rows & column.matching(_LABEL))] = position
        self.labelled = self._label >= 0

    def borne_out(self) -> dict[int, list[int]]:
        """The rows that do sum up others, each with the positions of the cells that are then accounted for."""
        found = {}
        labelled = np.flatnonzero(self.labelled)
        plain = np.flatnonzero(self._rows & ~self.labelled)
        start = end = 0  # in `plain`, of the block just above
        for row in labelled.tolist():
            if (place := int(np.searchsorted(plain, row))) > end:
                start, end = end, place
            positions = self._against(row, plain[start:end])
            if not positions and len(labelled) * len(plain) < _MOST_COMPARED:
                positions = self._against(row, plain)
            if positions:
                found[row] = positions
        return found

    def _against(self, row: int, block: np.ndarray) -> list[int]:
        """A summary names nothing new: it sums up the rows that share its other texts, or all if it opens its row."""
        columns = self._table.columns
        label = int(self._label[row])
        filled = [p for p in range(len(columns)) if not self._missing[p][row]]
        figures = [p for p in filled if np.isfinite(self._numbers[p].values[row])]
        keys = [p for p in filled if p != label and p not in figures]
        statistic = statistic_in(columns[label][row]) or ""
        choices = [keys, [*keys, filled[0]]] if filled[0] != label else [keys, []]
        for own_keys in choices:
            alike = block
            for position in own_keys:
                alike = alike[columns[position].codes[alike] == columns[position].codes[row]]
            checked = [p for p in figures if p not in own_keys]
            if checked and all(self._fits(statistic, row, position, alike) for position in checked):
                return [label, *own_keys, *figures]
        return []

    def _fits(self, statistic: str, row: int, position: int, block: np.ndarray) -> bool:
        """Whoever summed them up may have left out codes, or cells such as "<7", as a spreadsheet does."""
        numbers = self._numbers[position]
        text = self._table.columns[position][row]
        others = numbers.values[block]
        choices = (others, others[~looks_like_code(others)], numbers.exact[block])
        return any(bears_out(statistic, numbers.values[row], text, own) for own in choices)

    @cached_property
    def _numbers(self) -> list[Numbers]:
        return [likely_numbers(column) for column in self._table.columns]

    @cached_property
    def _missing(self) -> list[Bools]:
        return [is_missing(column) for column in self._table.columns]
