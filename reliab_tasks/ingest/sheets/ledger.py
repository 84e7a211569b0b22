"""What became of every cell. One that nobody accounts for stays open, and is reported at the end."""

from collections import Counter
from collections.abc import Iterator
from enum import IntEnum

import numpy as np

from ...arrays import Bools
from ...model.reading import Dismissal, Reading
from ..cells.findings import is_missing
from ..cells.units import split_unit
from ..files.table import FileTable
from ..words.spelling import squash
from .layout import layout_of

_EXAMPLES = 8


class Fate(IntEnum):
    """Where two readers differ on a cell, the later in this order stands."""

    OPEN = 0
    USED = 1
    DISMISSED = 2  # by the config
    HARMLESS = 3  # reported, and plainly of no bearing on safety
    DOUBTED = 4  # reported, and keeping its structure from `adequate`


class Account:
    """The fates of one table's cells, which all its readers share."""

    def __init__(self, table: FileTable, reading: Reading) -> None:
        self.table = table
        self.layout = layout_of(table)
        self.fates = np.zeros((len(table.columns), table.size), np.uint8)
        self.outside: dict[tuple[int, int], tuple[str, Fate]] = {}  # cells above or beside it, by line and position
        self.dismissed: dict[int, Dismissal] = {
            position: dismissal
            for position in range(len(table.headers))
            for dismissal in reading.dismiss
            if dismissal.whole and names_header(dismissal.whole, table.title(position))
        }

    def enter(self, position: int, rows: Bools, fate: Fate) -> None:
        """Records the fate of these cells of a column."""
        np.maximum(self.fates[position], rows * np.uint8(fate), out=self.fates[position])

    def enter_rows(self, rows: Bools, fate: Fate) -> None:
        """Records one fate for all the cells of these rows."""
        self.fates[:, rows] = np.maximum(self.fates[:, rows], np.uint8(fate))

    def enter_outside(self, line: int, cells: list[str], fate: Fate, first_position: int = 0) -> None:
        """Records the fate of a line above the header, or of fields past its width."""
        for position, text in enumerate(cells, first_position):
            if text:
                self.outside[line, position] = text, fate

    def open(self, position: int) -> Bools:
        """The cells of a column that say something, and have no fate yet."""
        rows = self.fates[position] == Fate.OPEN
        return rows & ~is_missing(self.table.columns[position]) if rows.any() else rows

    def close(self, fate: Fate) -> None:
        """Gives this fate to all that is still open."""
        for position in range(len(self.table.columns)):
            self.enter(position, self.open(position), fate)
        for lines, first in ((self.table.above, 0), (self.table.beyond, len(self.table.columns))):
            for line, cells in lines.items():
                if not any((line, position) in self.outside for position in range(first, first + len(cells))):
                    self.enter_outside(line, cells, fate, first)

    def _header_places(self) -> list[tuple[int, int]]:
        return [(self.table.header_line, position) for position, header in enumerate(self.table.headers) if header]

    def totals(self) -> Iterator[tuple[str | None, Counter[Fate], list[str]]]:
        """For each column its header, its cells by fate, and texts that were reported. None is for all outside them.

        A header is used unless it was reported, and so is a cell that says that it is empty.
        """
        counts = Counter(fate for _, fate in self.outside.values())
        counts[Fate.USED] += self.table.header_cells - sum(place in self.outside for place in self._header_places())
        reported = sorted((own for own in self.outside.values() if own[1] >= Fate.HARMLESS), key=lambda own: -own[1])
        yield None, counts, [text for text, _ in reported[:_EXAMPLES]]
        for position, column in enumerate(self.table.columns):
            fates = self.fates[position] * ~column.blank
            if self.open(position).any():
                raise ValueError(f"{self.table.file}: cells of column {position + 1} are not accounted for")
            fates[~column.blank & (fates == Fate.OPEN)] = Fate.USED
            if fates.any():
                counts = Counter(dict(zip(Fate, np.bincount(fates, minlength=len(Fate)).tolist(), strict=True)))
                worst = max(fates.max(), Fate.HARMLESS)
                texts = column.distinct.take(np.flatnonzero(column.used(fates == worst))[:_EXAMPLES]).to_pylist()
                yield self.table.title(position), counts, texts


def names_header(name: str, header: str) -> bool:
    """Whether a name in the config is this header, with or without its unit."""
    return squash(name) in (squash(header), squash(split_unit(header)[0]))


def names_sheet(name: str, table: FileTable) -> bool:
    """Whether a name in the config is this sheet, alone or as `book.xlsx#sheet`."""
    own = (table.sheet.strip().casefold(), table.file.strip().casefold()) if table.sheet is not None else ()
    return name.strip().casefold() in own


def names_table(name: str, table: FileTable) -> bool:
    """Whether it is this sheet, or this file of one table."""
    return name == table.file or names_sheet(name, table)
