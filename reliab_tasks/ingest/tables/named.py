"""The columns of a table by our names for them: its own, and those that are joined, split or supplied."""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ...errors import InputError
from ..cells.dates import parse_months, parse_years, written_together
from ..cells.sizes import named_sides, split_sizes
from ..cells.units import is_unit
from ..files.table import FileColumn
from ..sheets.fields import MOSTLY, Field
from ..sheets.headers import MAPPED, Vocabulary
from ..sheets.ledger import Account
from ..words import entry_for

_REPEATABLE = {"surveys": ("value", "remark"), "structures": ("repair", "replacement")}
_JOINABLE = ("structure_id", "element_id", "date")
_FILLED_DOWN = ("structure_id", "element_id", "date", "variable")


class NamedTable:
    """`names` gives the position of each recognised column. Positions past the table's own are made from them."""

    def __init__(self, account: Account, vocabulary: Vocabulary | None, fill_down: bool) -> None:
        self.account, self.table = account, account.table
        self.vocabulary, self.role = vocabulary, vocabulary.role if vocabulary else None
        self.names: dict[str, int] = {}
        self.repeats: list[tuple[str, int]] = []  # further columns of one variable, as for several cores in a row
        self.units = dict(account.layout.units)
        self.dated: dict[int, str] = {}  # the date in a column's header
        self.directness: dict[int, int] = {}
        self._columns = list(self.table.columns)
        self._sources: dict[int, list[int]] = {}
        self._fill_down = fill_down
        if vocabulary:
            self._recognise(vocabulary)
        for name in self.names.keys() & _FILLED_DOWN:
            self._columns[self.names[name]] = self._filled(self.names[name], name)

    def column(self, name: str | int) -> FileColumn:
        """By name or position. One that the table lacks is empty."""
        position = self._position(name)
        return FileColumn.filled("", self.table.size) if position is None else self._columns[position]

    def could_be_filled(self, name: str) -> Bools:
        """The rows whose empty cell `fill_down` would fill."""
        return self._source_rows(self.column(name), name) != np.arange(self.table.size)

    def header(self, name: str | int) -> str:
        """As the table has it, or our name for a column that it lacks."""
        return " + ".join(self.table.headers[own] for own in self.sources(name)) if self.sources(name) else str(name)

    def title(self, position: int) -> str:
        """The header, or the number of a column that has none."""
        return " + ".join(map(self.table.title, self.sources(position)))

    def field(self, position: int) -> Field:
        """One of the table's own columns, to ask what it may be."""
        top = self.table.tops[position] if self.table.tops else ""
        data, below = self.account.layout.data, self.account.layout.units.get(position)
        return Field(self.table, self.table.headers[position], self.table.columns[position], data, top, below)

    def sources(self, name: str | int) -> list[int]:
        """The table's own columns that this one is made of."""
        position = self._position(name)
        return [] if position is None else self._sources.get(position, [position])

    def supply(self, name: str, text: str) -> None:
        """Adds a column that the table lacks, with the same text in every row."""
        self.names[name] = self._made(FileColumn.filled(text, self.table.size), [])

    def variables(self) -> list[tuple[str, int]]:
        """The columns of variables and conditions."""
        words = self.vocabulary
        return [(name, p) for name, p in [*self.names.items(), *self.repeats] if words and words.is_variable(name)]

    def positions(self, name: str) -> list[int]:
        return [position for own, position in [*self.names.items(), *self.repeats] if own == name]

    def release(self, position: int) -> None:
        """Takes back what one of the table's own columns was thought to mean."""
        kept = [(name, p) for name, p in [*self.names.items(), *self.repeats] if position not in self.sources(p)]
        self.names = dict(reversed(kept))
        self.repeats = [(name, p) for name, p in kept if self.names[name] != p]
        self.dated.pop(position, None)

    def taken(self) -> set[int]:
        """The table's own columns that have a meaning."""
        return {own for _, position in [*self.names.items(), *self.repeats] for own in self.sources(position)}

    def _position(self, name: str | int) -> int | None:
        return name if isinstance(name, int) else self.names.get(name)

    def _recognise(self, vocabulary: Vocabulary) -> None:
        meanings = vocabulary.meanings(self.table.headers, self.table.tops)
        built = [position for position, own in enumerate(meanings) if own.name == "built"]
        if self.role == "structures" and len(built) == 1:
            # A register cannot do without it, so a dismissal is of that header on other sheets.
            self.account.dismissed.pop(built[0], None)
        found: dict[str, list[int]] = {}
        for position, (name, unit, self.directness[position], day) in enumerate(meanings):
            if position in self.account.dismissed or (name and self._counts_rows(position)):
                continue
            if day:
                self.dated[position] = day
            if name:
                found.setdefault(name, []).append(position)
                self.units |= {position: unit} if unit else {}
        for name, positions in found.items():
            if len(sides := named_sides(name)) > 1 and vocabulary.is_variable(name):
                for position in positions:
                    self._split(position, sides)
            elif vocabulary.is_variable(name) or name in _REPEATABLE.get(self.role or "", ()):
                for position in sorted(positions, key=self.directness.__getitem__):
                    self._add(name, position)
            else:
                self.names[name] = self._the_one(name, positions, vocabulary)
        if "date" not in self.names and vocabulary.needs("date"):
            self._date_from_headed_parts()

    def _add(self, name: str, position: int) -> None:
        if self.names.setdefault(name, position) != position:
            self.repeats.append((name, position))

    def _the_one(self, name: str, positions: list[int], vocabulary: Vocabulary) -> int:
        """The column that means this most directly. Several that the config maps to an id or a date are joined."""
        places = {p: vocabulary.place_in_config(self.table.headers[p]) for p in positions}
        mapped = sorted((p for p in positions if places[p] is not None), key=lambda p: places[p] or 0)
        if name in _JOINABLE and len({places[p] for p in mapped}) > 1:
            joined = self._joined_date(mapped) if name == "date" else self._joined(mapped, " ".join)
            if joined is not None:
                return joined

        def remoteness(position: int) -> tuple[int, bool, bool]:
            """Of "Built" and "Built (annex)", the first."""
            unit = self.units.get(position)
            return self.directness[position], places[position] is None, bool(unit and not is_unit(unit))

        first, *others = sorted(positions, key=remoteness)
        if others and remoteness(others[0]) == remoteness(first) and vocabulary.needs(name):
            raise InputError(
                f'two columns mean "{name}". Under `columns`, map the one that does to {name}, or rename the other.',
                self.table.file,
                self.table.header_line,
                self.table.headers[others[0]],
            )
        return first

    def _date_from_headed_parts(self) -> None:
        free = set(range(len(self.table.headers))) - self.taken() - self.account.dismissed.keys()
        parts = {entry_for("time_header", self.table.headers[position]): position for position in sorted(free)}
        if {"year", "month"} <= parts.keys():
            joined = self._joined_date([parts[part] for part in ("year", "month", "day") if part in parts])
            self.names |= {} if joined is None else {"date": joined}

    def _joined_date(self, positions: list[int]) -> int | None:
        """From a column of years, one of months and perhaps one of days. None if the columns are not those."""

        def holds(position: int, values: np.ndarray) -> bool:
            filled = self.field(position).filled
            return bool(filled.any() and np.isfinite(values[filled]).mean() >= MOSTLY)

        years = [p for p in positions if holds(p, parse_years(self._columns[p]))]
        rest = [p for p in positions if p not in years]
        months = [p for p in rest if holds(p, parse_months(self._columns[p]))]
        months = [p for p in months if entry_for("time_header", self.table.headers[p]) == "month"] or months
        if len(years) != 1 or len(months) != 1 or len(rest) > 2:
            return None
        days = [position for position in rest if position not in months]
        return self._joined([*years, *months, *days], lambda cells: written_together(*cells))

    def _joined(self, positions: list[int], join: Callable[[tuple[str, ...]], str]) -> int:
        columns = [self._filled(position) for position in positions]
        codes, first = combinations(columns)
        cells = zip(*(column.texts[column.codes[first]] for column in columns), strict=True)
        texts = [join(own).strip() if any(own) else "" for own in cells]
        return self._made(FileColumn(codes, columns[0].distinct).rewritten(texts), positions)

    def _split(self, position: int, names: list[str]) -> None:
        for name, column in zip(names, split_sizes(self._columns[position], len(names)), strict=True):
            made = self._made(column, [position])
            self._add(name, made)
            self.directness[made] = self.directness[position]
            self.units |= {made: self.units[position]} if position in self.units else {}
            self.dated |= {made: self.dated[position]} if position in self.dated else {}
        self.dated.pop(position, None)

    def _made(self, column: FileColumn, sources: list[int]) -> int:
        self._columns.append(column)
        self._sources[len(self._columns) - 1] = sources
        return len(self._columns) - 1

    def _filled(self, position: int, name: str = "") -> FileColumn:
        """With the cell above for each empty one, if the config says so."""
        column = self._columns[position]
        if not self._fill_down:
            return column
        return FileColumn(column.codes[self._source_rows(column, name)], column.distinct)

    def _source_rows(self, column: FileColumn, name: str) -> Ints:
        """The row that each takes its cell from, when empty cells are filled down.

        Where most rows have their own date, an empty one is not known, and is not taken from another structure.
        """
        data = self.account.layout.data
        rows = np.arange(self.table.size)
        above = np.maximum.accumulate(np.where(~column.blank & data, rows, -1))
        is_filled = column.blank & (above >= 0)
        if name == "date" and data.any() and np.mean(~column.blank[data]) >= MOSTLY:
            ids = self.column("structure_id")
            owners = ids.cells()[self._source_rows(ids, "structure_id")]
            is_filled &= owners == owners[above]
        return np.where(is_filled, above, rows)

    def _counts_rows(self, position: int) -> bool:
        """N is an axial force too."""
        is_unclear = self.table.headers[position] in ("N", "n") and self.directness[position] != MAPPED
        return is_unclear and self.field(position).is_counter and self.field(position).counts.index[0] == "1"


def combinations(columns: Sequence[FileColumn]) -> tuple[np.ndarray, np.ndarray]:
    """The number of each row's combination of cells, and the first row of each combination."""
    codes = np.zeros(len(columns[0].codes), np.int64)
    for column in columns:
        codes = pd.factorize(codes * len(column.distinct) + column.codes)[0]
    return codes.astype(np.int32), np.unique(codes, return_index=True)[1]
