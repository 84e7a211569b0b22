"""Tables whose columns the user names, on a command line or in a config."""

import re
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Texts
from ...errors import InputError, did_you_mean
from ...messages import message
from ...model.formula import NAME, FormulaError, ProgramBuilder
from ..cells.numbers import parse_numbers
from ..cells.units import conversion, is_unit, says_tons, split_unit
from ..files.table import FileTable
from ..sheets.sources import Sources
from ..sheets.summaries import statistic_in
from ..words.spelling import Names, squash
from .rows import Rows
from .stray_lines import name_notes

SHEET = "sheet"  # as a group, where no column is so called
_NINES = [*(round(10.0**digits - tail, 2) for digits in range(2, 8) for tail in (1, 0.1, 0.01)), 32767, 32768]


class NamedColumns:
    def __init__(self, table: FileTable, sources: Sources) -> None:
        self.table, self.rows = table, Rows(table, None, sources.reading, sources.log)
        self.sheet = table.sheet or ""

    def error(self, cause: str, position: int | None = None) -> InputError:
        header = None if position is None else self.table.headers[position]
        return InputError(cause, self.table.file, self.table.header_line, header)

    def reject_false_summaries(self) -> None:
        """Here no register of ids would refuse a row that opens with "Mean", and whose numbers are no means."""
        first = self.table.columns[0]
        labelled = first.where(statistic_in, self.rows.account.layout.mislabelled)
        is_rare = np.bincount(first.codes)[first.codes] <= max(self.rows.live.sum() / 4, 1)
        self.rows.reject(labelled & is_rare, 0, message("The row is labelled as a summary, and its numbers are none."))

    def candidates(self, name: str) -> list[int]:
        """The columns that fit the name best: by the whole header, then by a part of it, then by number."""
        headers = self.table.headers
        bare = [split_unit(header)[0] for header in headers]
        tops = list(self.table.tops) or [""] * len(headers)
        lower = [text.removeprefix(top).strip() if top else "" for text, top in zip(headers, tops, strict=True)]
        upper, below = ([split_unit(text)[0] for text in texts] for texts in (tops, lower))
        both = [f"{above} {text}" for above, text in zip(upper, below, strict=True)]
        for texts in (headers, both, bare, tops, upper, lower, below):
            for spelt in (str, squash):
                if found := [p for p, text in enumerate(texts) if spelt(text) and spelt(text) == spelt(name)]:
                    return found
        return [int(name) - 1] if name.isdecimal() and 1 <= int(name) <= len(headers) else []

    def position(self, name: str) -> int:
        found, headers = self.candidates(name), self.table.headers
        if not found:
            known = ", ".join(filter(None, headers))[:200]
            hint = did_you_mean(name, headers) or f" Found: {known}. A column may be given by its number, from 1."
            raise self.error(f'there is no column "{name}".{hint}')
        if len(found) > 1:
            listed = ", ".join(f'"{headers[p]}" (column {p + 1})' for p in found[:8])
            raise self.error(f'"{name}" fits {listed}. Give one of these headers, or its number.')
        return found[0]

    def unit(self, position: int) -> str | None:
        """In the header, in its upper level or in the row below. Brackets may also hold a word such as "test"."""
        top = self.table.tops[position] if self.table.tops else ""
        stated = [split_unit(self.table.headers[position])[1], split_unit(top)[1], self.rows.units.get(position)]
        return next((text for text in stated if text and is_unit(text)), None) or stated[0]

    def factor(self, position: int, stated: str | None, unit: str | None) -> float:
        factor = conversion(stated, unit) if stated and unit else 1.0
        if factor is None and says_tons(f"{stated} {unit}"):
            raise self.error('"tons" may be of 907, 1000 or 1016 kg. Write "short tons", "t" or "long tons".', position)
        if factor is None:
            raise self.error(f'"{stated}" cannot be converted to {unit}.', position)
        return factor

    def numbers(self, position: int, unit: str | None = None) -> Floats:
        """Rows without a number here are rejected. A unit in the header or in a cell is converted to `unit`."""
        stated = self.unit(position)
        values = self.as_written(position, stated if stated and is_unit(stated) else unit)
        return values * self.factor(position, stated, unit)

    def as_written(self, position: int, unit: str | None, with_bounds: bool = False) -> Floats:
        """`with_bounds`, "<31" and ">120" count as 31 and 120."""
        rows = self.rows
        rows.reject(rows.missing(position), position, message("The cell is empty."))
        typed = parse_numbers(rows.column(position), rows.live, rows.place(position), rows.reading.decimal)
        bounded = rows.live & (typed.bounds != 0 if with_bounds and typed.bounds is not None else False)
        if bounded.any():
            text = message("{count:d} values are bounds, such as <30, and count as their number.", count=bounded.sum())
            rows.log.note(self.table.file, None, text)
        rows.live &= ~bounded
        values = np.where(bounded, typed.values, rows.numbers(position, unit=unit))
        rows.live |= bounded
        self._skip_codes(position, values)
        rows.use(position)
        return values

    def _skip_codes(self, position: int, values: Floats) -> None:
        """Stations also write 99 among gusts of up to 45, and −9 or −1 among loads that are never negative."""
        rows = self.rows
        nines = rows.live & np.isin(np.abs(values).round(2), _NINES)
        others, below_zero = values[rows.live & ~nines], np.unique(values[rows.live & ~nines & (values < 0)])
        far = np.where(values % 1 == 0, 2, 1.5)  # a whole 99 is the likelier to be real
        codes = nines & (np.abs(values) > far * np.abs(others).max(initial=0)) & (len(others) > 0)
        codes |= nines & (values < 0) & (len(below_zero) == 0)
        if len(below_zero) == 1 and below_zero[0] in (-1, -9, -9.9):
            codes |= rows.live & (values < 0)
        for value in np.unique(values[codes]):
            text = message(
                '{value:g} in the column "{header}" is taken for a code that means no data. Such cells: {count:d}.',
                value=value,
                header=rows.header(position),
                count=(codes & (values == value)).sum(),
            )
            rows.log.note(self.table.file, int(self.table.lines[codes & (values == value)][0]), text)
        rows.live &= ~codes

    def is_column(self, group: str | None) -> bool:
        return bool(group) and not (group == SHEET and self.sheet and not self.candidates(SHEET))

    def groups(self, name: str | None) -> Texts:
        """Empty where the row names none. Names that are each written once, above their rows, are carried down."""
        if not (name and self.is_column(name)):
            return np.full(self.table.size, self.sheet if name else "", object)
        position, live = self.position(name), self.rows.live
        column = self.rows.column(position)
        self.rows.use(position)
        names, filled = np.where(self.rows.missing(position), "", column.cells()), ~column.blank[live]
        if filled[:1].all() and len(set(names[live][filled])) == filled.sum() <= len(filled) / 2:
            text = message('An empty cell of "{header}" is taken as the one above.', header=self.rows.header(position))
            self.rows.log.note(self.table.file, None, text)
            return names[np.maximum.accumulate(np.where(column.blank | ~live, 0, np.arange(len(names))))]
        return names

    def formula(self, text: str, first: "NamedColumns") -> Floats:
        """Its value in each row, in the `first` sheet's units. Signs and spaces in a header are written as `_`."""
        headers = {part for header in self.table.headers for part in (header, split_unit(header)[0]) if part}
        names = {re.sub(r"\W+", "_", header).strip("_"): header for header in sorted(headers, reverse=True)}
        builder = ProgramBuilder(list(names), {})
        try:
            program = builder.program(builder.add(text))
        except FormulaError as error:
            raise self.error(f'"{text}" is neither a column nor a formula over the columns: {error}') from None
        x = [
            self.numbers(self.position(header), first.unit(first.position(header)))
            if row in program.rows
            else np.zeros(0)
            for row, header in enumerate(names.values())
        ]
        return program.evaluate(x)[0] + np.zeros(self.table.size)

    def frame(self, **columns: Any) -> pd.DataFrame:
        return pd.DataFrame({"file": self.table.file, "line": self.table.lines, **columns})[self.rows.live]


def sheets_with(sources: Sources, role: str, path: str, needed: list[str], *others: str | None) -> list[NamedColumns]:
    """Every sheet that has the `needed` columns. The rest are named. With none, the likeliest, to show its fault."""
    wanted = [text for text in (*needed, *others) if text and not text.isdecimal()]
    words = Names(word for text in wanted for word in (text, *re.findall(NAME, text)))
    tables = sources.sheets(role, path, lambda header: words.find(header.strip()) or words.find(split_unit(header)[0]))
    sheets = [NamedColumns(table, sources) for table in tables]
    # A formula needs the columns that it names, and which of its words are columns shows on the fullest sheet.
    parts = [
        word
        for text in needed
        for word in ([text] if any(sheet.candidates(text) for sheet in sheets) else re.findall(NAME, text))
    ]
    fullest = max(sheets, key=lambda sheet: sum(bool(sheet.candidates(word)) for word in parts))
    chosen = []
    for sheet in sheets:
        if lacking := [word for word in parts if fullest.candidates(word) and not sheet.candidates(word)]:
            text = message('This sheet has no column "{header}", and is left out of the study.', header=lacking[0])
            sources.log.note(sheet.table.file, None, text)
        else:
            sheet.rows.tidy()
            name_notes(sheet.rows)
            sheet.reject_false_summaries()
            chosen.append(sheet)
    return chosen


def joined(sheets: list[NamedColumns], frames: list[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all the sheets. A sheet that gathers others, or is drawn from one, does not count them twice."""
    table, log = sheets[0].table, sheets[0].rows.log
    if not any(map(len, frames)):
        for file, line, column, _, reason, _ in log.rejected:
            if file == table.file:
                raise InputError(f"{reason} The table has no usable row.", file, line, column)
        raise sheets[0].error("the table has no rows.")
    kept: list[tuple[pd.DataFrame, pd.Series]] = []
    for frame in filter(len, frames):
        values = [name for name in frame if name not in ("file", "line", "group") and ":" not in name]
        keys = pd.util.hash_pandas_object(frame[values], index=False)
        repeated = np.zeros(len(frame), bool)
        for earlier, known in kept:
            if (shared := keys.isin(known).to_numpy()).all() or known.isin(keys).all():
                text = message(
                    "{count:d} rows repeat {file}, and are counted once.",
                    count=shared.sum(),
                    file=earlier["file"].iloc[0],
                )
                log.note(frame["file"].iloc[0], None, text)
                repeated |= shared
        kept += [] if repeated.all() else [(frame[~repeated], keys[~repeated])]
    if len(kept) > 1:
        titles = ", ".join(frame["file"].iloc[0].rpartition("#")[2] for frame, _ in kept)
        text = message('These sheets are all read: {sheets}. To read one, add "#" and its name.', sheets=titles[:300])
        log.note(table.file.rpartition("#")[0], None, text)
    return pd.concat([frame for frame, _ in kept], ignore_index=True)
