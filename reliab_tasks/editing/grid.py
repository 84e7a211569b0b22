"""Some rows of a sheet as the page shows them, under what each column is taken for."""

from dataclasses import dataclass

import numpy as np

from ..ingest.cells.sizes import named_sides
from ..ingest.cells.units import conversion, is_unit
from ..ingest.sheets.ledger import Fate, names_header
from ..model.condition import Condition
from .look import Look
from .offers import quantities_of
from .sheet import DISMISSED, OURS, UNREAD, Sheet

ROWS_SHOWN = 25
_ROWS_BEFORE = 3  # the line that is asked for
_LONGEST_TEXT = 300  # characters of a cell
_UNITS = (
    *("mm", "cm", "m", "µm", "in", "ft", "mm2", "cm2", "m2", "cm3", "mm3", "%", "‰", "mm/m", "°", "-", "m/km", "mV"),
    *("MPa", "kgf/cm2", "psi", "ksi", "kPa", "kN/m2", "kgf/m2", "psf", "kN", "tf", "kgf", "kip", "kN/m", "kN·m"),
)


@dataclass(frozen=True)
class Column:
    sheet: Sheet
    position: int
    meaning: str
    is_doubted: bool  # whether any of its cells is
    unit: str  # as the config or the sheet states it; empty if neither does
    usual_unit: str | None  # in which it is read, if none is stated
    units: list[str]  # that may be chosen
    condition: tuple[str, Condition] | None  # that it holds

    @property
    def header(self) -> str:
        return self.sheet.headers[self.position] or self.sheet.table.title(self.position)

    @property
    def is_read(self) -> bool:
        return self.meaning not in (UNREAD, DISMISSED)

    @property
    def examples(self) -> str:
        return self.sheet.field(self.position).examples()

    @property
    def is_filled(self) -> bool:
        return bool(self.sheet.field(self.position).filled.any())


@dataclass(frozen=True)
class Cell:
    text: str
    fate: Fate
    reason: str | None = None  # why it was rejected


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[Cell]
    notes: list[str]  # what the readers say of it


@dataclass(frozen=True)
class Grid:
    columns: list[Column]
    names: list[Column]  # of a long table
    above: list[Line]  # the header
    lines: list[Line]
    earlier: int | None  # the lines that lead to the rows before, the rows after, and the next in question
    later: int | None
    next_doubted: int | None

    @classmethod
    def of(cls, look: Look, sheet: Sheet, line: int | None) -> "Grid":
        table = sheet.table
        asked = int(np.searchsorted(table.lines, line or 0))
        first = max(min(asked, table.size - 1) - _ROWS_BEFORE, 0)
        end = min(first + ROWS_SHOWN, table.size)
        doubted = np.flatnonzero(sheet.doubted[end:]) + end

        def line_at(row: int) -> int:
            return int(table.lines[min(row, table.size - 1)])

        return cls(
            [column_at(look, sheet, position) for position in range(len(table.headers))],
            [column_at(look, sheet, position) for position in range(len(table.headers), len(sheet.headers))],
            [_line_above(look, sheet, number) for number in table.above][:ROWS_SHOWN] if first == 0 else [],
            [_line(look, sheet, row) for row in range(first, end)],
            line_at(max(first - ROWS_SHOWN, 0) + _ROWS_BEFORE) if first else None,
            line_at(end + _ROWS_BEFORE) if end < table.size else None,
            line_at(doubted[0]) if doubted.size else None,
        )


def column_at(look: Look, sheet: Sheet, position: int) -> Column:
    """With what may be chosen for it."""
    meaning = sheet.meaning(position)
    kind, _, name = meaning.partition(":")
    quantity = quantities_of(look).get(named_sides(name)[0]) if name and kind != OURS else None
    header = sheet.headers[position]
    stated = look.reading.units
    wanted = quantity.unit if quantity else None
    in_sheet = sheet.units.get(position)
    if in_sheet and not wanted and not is_unit(in_sheet):  # a rating's brackets hold its legend
        in_sheet = None
    unit = next((own for key, own in stated.items() if names_header(key, header)), None) or in_sheet
    field = sheet.field(position)
    unit = unit or (stated.get(name) or field.unit if quantity else field.likely_unit) or ""
    units = [own for own in _UNITS if not wanted or conversion(own, wanted)]
    has_unit = bool(wanted) or (field.is_numeric and not field.is_dates)
    return Column(
        sheet,
        position,
        meaning,
        not meaning if sheet.is_name(position) else bool((sheet.account.fates[position] == Fate.DOUBTED).any()),
        unit,
        wanted,
        list(dict.fromkeys(filter(None, [unit, wanted, *units]))) if has_unit else [],
        (name, quantity) if isinstance(quantity, Condition) else None,
    )


def _line(look: Look, sheet: Sheet, row: int) -> Line:
    table = sheet.table
    number = int(table.lines[row])
    reasons = {}
    if look.ingested:
        rejected = look.ingested.inputs.rejected
        own = rejected[(rejected["line"] == number) & (rejected["file"] == table.file)]
        reasons = dict(zip(own["column"], own["reason"], strict=True))
    cells = [
        Cell(text[:_LONGEST_TEXT], Fate(sheet.account.fates[position, row]), reasons.get(table.headers[position]))
        for position, text in enumerate(table.cells(row))
    ]
    return Line(number, cells, [*reasons.values(), *_notices(look, sheet, number)])


def _line_above(look: Look, sheet: Sheet, number: int) -> Line:
    fates = [fate for (line, _), (_, fate) in sheet.account.outside.items() if line == number]
    text = " ".join(filter(None, sheet.table.above[number]))[:_LONGEST_TEXT]
    return Line(number, [Cell(text, max(fates, default=Fate.OPEN))], _notices(look, sheet, number))


def _notices(look: Look, sheet: Sheet, number: int) -> list[str]:
    if not look.ingested:
        return []
    notices = look.ingested.inputs.notices
    own = notices[(notices["line"] == number).fillna(False)]
    own = own[own["file"] == sheet.table.file]
    # What follows on further lines tells how to settle an unread cell in the config. The page has its lists for that.
    texts = (
        text.partition("\n")[0] if rule == "unread" else text
        for text, rule in zip(own["text"], own["rule"], strict=True)
    )
    return list(dict.fromkeys(texts))
