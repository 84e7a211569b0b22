"""Where a survey table keeps its readings: long or wide, in numbered columns, or in a column for each year."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ...errors import InputError, did_you_mean, nearest
from ...messages import message
from ..cells.dates import parse_dates
from ..cells.numbers import likely_numbers
from ..cells.units import conversion, split_unit
from ..files.table import FileColumn, Place
from ..sheets.fields import state_grades
from ..sheets.harmless import is_our_guidance
from ..sheets.headers import GUIDING
from ..sheets.ledger import Fate, names_table
from ..sheets.log import text_dismissed
from ..sheets.summaries import statistic_within
from ..sheets.titles import name_of, units_above
from ..words import words
from .elements import types_of
from .given_once import supply_date, supply_structure
from .ids import Register, plain_ids
from .named import combinations
from .quantities import Quantities
from .rows import Rows
from .states import state_columns
from .values import declared_missing

KEYS = ("structure_id", "element_id", "date", "variable", "unit")


@dataclass(frozen=True)
class Cells:
    """A column of readings."""

    position: int
    names: FileColumn  # of what each row reads
    given: Bools
    unseen: Bools  # the cells that say "no access"
    coded: Bools  # those that hold the user's own code for no reading
    date: np.datetime64 | None  # from its header
    is_long: bool


@dataclass(frozen=True)
class Survey:
    rows: Rows
    structure: Ints
    cells: list[Cells]


def lay_out(rows: Rows, register: Register, quantities: Quantities) -> Survey:
    """Raises MissingColumn for a table that lacks what a survey needs."""
    supply_structure(rows, register)
    rows.require("structure_id")
    _name_year_columns(rows, quantities)
    wide, long = rows.variables(), rows.positions("value")
    if not (wide or long or state_columns(rows)) or ("variable" in rows.names and not wide):
        rows.require("variable", "value")
    if long and "variable" not in rows.names and not wide:
        rows.require("variable")
    for position in long if "variable" not in rows.names else []:
        rows.release(position)
    columns = [(None, position) for position in rows.positions("value")] + wide
    if any(position not in rows.dated for _, position in columns):
        supply_date(rows)
        rows.require("date")
    rows.tidy()
    _pass_over_guidance(rows)
    _ask_about_unknown_names(rows, quantities)
    if not long:
        columns += _misspelt_columns(rows, quantities)  # whose cells are rejected

    cells = [_cells(rows, name, position, quantities) for name, position in columns]
    has_reading = np.logical_or.reduce([own.given for own in cells], initial=False)
    unfilled = rows.live & rows.column("date").blank & ~has_reading
    if unfilled.any():  # a text that is no known id may be anything
        ids = rows.column("structure_id")
        unfilled &= ids.blank | (register.owners(ids) >= 0)
    for position in state_columns(rows):
        unfilled &= rows.missing(position)
    if unfilled.any() and not rows.siblings:
        text = message(
            "{count:d} rows have neither date nor value, as on a sheet not yet filled in.", count=unfilled.sum()
        )
        rows.log.note(rows.table.file, None, text)
    for name in (*KEYS, "type"):
        rows.enter(name, unfilled & (not rows.siblings), Fate.HARMLESS)
    for own in cells:
        rows.enter(own.position, rows.live & own.coded, Fate.DISMISSED)
        rows.enter(own.position, unfilled & own.unseen, Fate.HARMLESS)
    rows.live &= ~unfilled
    # The register's own reading has rejected its faulty rows already.
    is_register = any("built" in own.names for own in rows.siblings)
    structure = register.find_structures(rows, usable_only=not is_register)
    rows.live &= ~register.unusable[structure]
    return Survey(rows, structure, cells)


def things_read(surveys: list[Survey], quantities: Quantities, has_type: Bools | None = None) -> pd.DataFrame:
    """Each structure, element id and name that the surveys read, once for each type that has such a thing.

    With `has_type`, (types, structures), what one of the structure's own types has is left out.
    """
    parts = []
    for survey in surveys:
        rows = survey.rows
        stated, ids = types_of(rows, quantities, rows.live), rows.column("element_id")
        # An element that could not be reached exists all the same.
        unseen = ~ids.blank & ~np.logical_or.reduce([cells.given for cells in survey.cells], initial=False)
        for cells in survey.cells:
            own = np.flatnonzero(rows.live & (cells.given | unseen))
            key = (survey.structure[own].astype(np.int64) * len(ids.distinct) + ids.codes[own]) * len(
                cells.names.distinct
            )
            own = own[np.unique(key + cells.names.codes[own], return_index=True)[1]]
            table = quantities.table(cells.names)
            if has_type is not None:
                is_its_own = (table >= 0)[:, cells.names.codes[own]] & has_type[:, survey.structure[own]]
                is_its_own &= (stated[own] < 0) | (stated[own] == np.arange(len(table))[:, None])
                own = own[~is_its_own.any(axis=0)]
            for kind, numbers in enumerate(table):
                fits = own[np.where(stated[own] < 0, numbers[cells.names.codes[own]] >= 0, stated[own] == kind)]
                about = {
                    "structure": survey.structure[fits],
                    "element_id": plain_ids(FileColumn(ids.codes[fits], ids.distinct)),
                }
                about |= {"name": cells.names.texts[cells.names.codes[fits]], "type": quantities.types[kind]}
                parts.append(pd.DataFrame(about | {"file": rows.table.file, "line": rows.table.lines[fits]}))
    columns = {"structure": int, "element_id": str, "name": str, "type": str, "file": str, "line": int}
    return (pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=list(columns))).astype(columns)


def units_in(names: FileColumn, quantities: Quantities) -> list[FileColumn]:
    """Those in a column of variables, as in "Thickness, mm"."""
    known = {*quantities.names, *quantities.labels}
    units = ["" if text in known else split_unit(text)[1] or "" for text in names.texts]
    return [names.rewritten(units)] if any(units) else []


def _pass_over_guidance(rows: Rows) -> None:
    """What a run wrote for the surveyor is no reading. Any other text in those columns stays open, and is doubted."""
    for name in rows.names.keys() & set(GUIDING):
        column = rows.column(name)
        if name == "guidance":
            variables = rows.column("variable")
            codes, first = combinations([column, variables])
            is_ours = np.array([is_our_guidance(column[row], variables[row]) for row in first], bool)[codes]
        else:
            is_ours = np.isfinite(likely_numbers(column).exact)
        rows.use(name, among=is_ours)


def _ask_about_unknown_names(rows: Rows, quantities: Quantities) -> None:
    """A long table's rows that read no variable or condition are rejected later, unless that name is dismissed."""
    names = rows.column("variable")
    if "variable" not in rows.names or "value" not in rows.names:
        return
    header = rows.header("variable")
    is_unknown = rows.live & ~names.blank & names.rows_of(quantities.table(names).max(axis=0) < 0)
    if not is_unknown.any():
        return
    is_unknown &= state_grades(rows.column("value")) < 0
    is_dismissed = is_unknown & rows.dismissed_texts(names, header)
    ask = message('These names under "{header}" are not read. Which of them say nothing of safety?', header=header)
    for text in names.texts[names.used(is_unknown & ~is_dismissed)]:
        rows.log.offer_to_dismiss(ask, text, {"name": header, "text": text}, name_of(rows.table))
    for position in (own for name in (*KEYS, "value") for own in rows.positions(name)):
        rows.enter(position, is_dismissed, Fate.DISMISSED)
    for text in names.texts[names.used(is_dismissed)]:
        rows.log.note(rows.table.file, None, text_dismissed(text, rows.dismissal_of(text, header)))
    rows.live &= ~is_dismissed


def _cells(rows: Rows, name: str | None, position: int, quantities: Quantities) -> Cells:
    names = rows.column("variable") if name is None else FileColumn.filled(name, rows.table.size)
    coded = declared_missing(rows, position, names, quantities) & ~rows.missing(position)
    if (coded & rows.live).any():
        rows.log.note(rows.table.file, None, message("Some cells hold a code that means no data, as the config says."))
    unseen = rows.column(position).where(words("finding.no_access").fit, rows.live)
    day = _header_date(rows, position) if position in rows.dated else None
    return Cells(position, names, ~(rows.missing(position) | coded | unseen), unseen, coded, day, name is None)


def _header_date(rows: Rows, position: int) -> np.datetime64:
    headers = FileColumn.of(list(rows.dated.values()))
    place = Place(rows.table.file, "", np.full(len(rows.dated), rows.table.header_line))
    days = parse_dates(headers, np.ones(len(rows.dated), bool), place, rows.reading.date_order)
    day = days[list(rows.dated).index(position)]
    if np.isnat(day):
        raise InputError("this is not a possible date.", rows.table.file, rows.table.header_line, rows.header(position))
    return day


def _name_year_columns(rows: Rows, quantities: Quantities) -> None:
    bare = [position for position in rows.dated if not set(rows.sources(position)) & rows.taken()]
    if not bare:
        return
    name = "value" if "variable" in rows.names else _held_by_years(rows, quantities)
    if name not in (None, "value", *quantities.names):
        raise InputError(
            f'reading.year_columns: "{name}" is not a variable or a condition.'
            f"{did_you_mean(name or '', quantities.names)}"
        )
    conditions = {quantity.name for quantity in quantities.all if quantity.condition}
    if name is None and len(quantities.names) == len(conditions) == 1:
        name = conditions.pop()
        rows.log.note(rows.table.file, None, message("The columns headed by years are read as {name}.", name=name))
    if name is None and not rows.variables():
        raise InputError(
            "there is a column for each year or date. "
            "Set reading.year_columns to the variable or condition that they hold.",
            rows.table.file,
            rows.table.header_line,
        )
    if unit := _unit_above(rows, quantities, name):
        rows.units = dict.fromkeys(bare, unit) | rows.units
    for position in bare if name else []:
        if rows.names.setdefault(name or "", position) != position:
            rows.repeats.append((name or "", position))


def _unit_above(rows: Rows, quantities: Quantities, name: str | None) -> str | None:
    """The unit that the sheet's name or title gives to this measurement, as "Crack widths, cm" does."""
    wanted = {own.unit for number, own in quantities.measurements.items() if quantities.all[number].name == name}
    units = units_above(rows.table) if wanted else []
    return next((unit for unit in units if all(conversion(unit, own) for own in wanted)), None)


def _held_by_years(rows: Rows, quantities: Quantities) -> str | None:
    """As the config says, or as the sheet is called."""
    stated, table = rows.reading.year_columns, rows.table
    if isinstance(stated, dict):
        stated = next((name for key, name in stated.items() if names_table(key, table)), None)
    called, unit = split_unit(table.sheet or "")
    numbers = [number for kind in quantities.types if (number := quantities.number(kind, called)) >= 0]
    if numbers and unit:
        rows.units = dict.fromkeys(rows.dated, unit) | rows.units
    if numbers and not (stated and isinstance(rows.reading.year_columns, dict)):
        return quantities.all[numbers[0]].name
    return stated


def _misspelt_columns(rows: Rows, quantities: Quantities) -> list[tuple[str, int]]:
    """Columns of numbers whose header is nearly a variable's name."""
    free = [] if rows.siblings else [p for p in rows.other_columns() if p not in rows.account.dismissed]
    names = {position: split_unit(rows.title(position))[0] for position in free}
    return [
        (name, position)
        for position, name in names.items()
        if len(name) > 2 and not statistic_within(name) and nearest(name, quantities.names, cutoff=0.65)
        if rows.field(position).is_numeric
    ]
