"""The cells in which an element sets a variable for itself: by a mean, a characteristic value or a class."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints, Texts
from ...messages import message
from ...model.materials import CLASS_UNITS, materials
from ...model.variable import Variable
from ..cells.numbers import likely_numbers
from ..cells.units import conversion, is_unit, split_unit
from ..files.table import FileColumn
from ..sheets.headers import CHARACTERISTIC, terms_of
from ..words.spelling import squash
from .quantities import Quantities, Quantity
from .rows import Rows
from .values import read_values

_CLASS_UNIT = CLASS_UNITS[0]
_LONGEST_QUOTED = 40  # characters


@dataclass(frozen=True)
class DesignValues:
    """Those of one column, by row."""

    mean: Floats
    stated: Floats  # what the cell gives, in the variable's unit
    is_characteristic: Bools
    strength_class: Texts  # as it is typed; empty for a number


def design_values(rows: Rows, position: int, quantities: Quantities, quantity: Ints, live: Bools) -> DesignValues:
    """What the column gives. A row whose cell cannot be used leaves `live`."""
    column = rows.column(position)
    present = {number: quantities.all[number] for number in np.unique(quantity[live]).tolist()}
    variables = {number: own.variable for number, own in present.items() if own.variable}
    is_class = np.zeros(len(live), bool)
    for number, variable in variables.items():
        is_class |= _holds_a_class(column, variable, live & (quantity == number))

    numeric = live & ~is_class
    stated = np.array(_numbers(rows, position, quantities, quantity, numeric))
    live &= numeric | is_class
    is_characteristic = is_class.copy()
    mean = stated.copy()
    for number, variable in variables.items():
        own = quantity == number
        name = present[number].name
        classes = own & is_class
        stated[classes] = _strengths(rows, position, name, variable, classes, live)[classes]
        if (own & numeric).any() and _is_characteristic(rows, position, present[number], variable):
            is_characteristic |= own
        derived = own & live & is_characteristic
        mean[derived] = variable.mean_for(stated[derived])
        reason = message("No mean of {name} has this characteristic value, under its law and scatter.", name=name)
        rows.reject(derived & np.isnan(mean), position, reason, live)
    return DesignValues(mean, stated, is_characteristic, np.where(is_class, column.cells(), ""))


def _numbers(rows: Rows, position: int, quantities: Quantities, quantity: Ints, live: Bools) -> Floats:
    """The cells' numbers. A bound or a code for no data is rejected, lest it read as the type's own value."""
    given = live.copy()
    earlier = len(rows.log.rejected)
    typed = read_values(rows, position, quantities, quantity, live, [])
    unusable = given & ~live & ~np.isin(rows.table.lines, [line for _, line, *_ in rows.log.rejected[earlier:]])
    unusable |= live & (False if typed.bounds is None else typed.bounds != 0)
    rows.reject(
        unusable, position, lambda row: message('"{text}" is not a number.', text=rows.column(position)[row]), given
    )
    live &= given
    return typed.values


def _holds_a_class(column: FileColumn, variable: Variable, among: Bools) -> Bools:
    """The cells that are meant as a class: the variable's own names, and any name that is no number or stress."""
    if not variable.material:
        return np.zeros(len(among), bool)
    numbers = likely_numbers(column)
    is_number = np.isfinite(numbers.values)
    if units := numbers.units:  # the steel 43A is not 43 amperes
        is_number &= units.rows_of(np.array([not unit or bool(conversion(unit, _CLASS_UNIT)) for unit in units.texts]))
    is_name = column.where(lambda text: not text.startswith("#"), among & ~is_number)  # "#" begins a formula's error
    if not variable.classes:
        return is_name
    material = materials()[variable.material]
    is_own = column.rows_of(np.array([bool(material.strength(text, variable.classes)) for text in column.texts]))
    return is_name | (is_own & among)


def _strengths(rows: Rows, position: int, name: str, variable: Variable, classes: Bools, live: Bools) -> Floats:
    """What these cells name, in the variable's unit. Those that name nothing leave `live`."""
    column = rows.column(position)
    strengths = np.full(len(column.distinct), np.nan)
    if not variable.material:
        return strengths[column.codes]
    material = variable.material
    factor = conversion(_CLASS_UNIT, variable.unit) if variable.unit else None
    if factor is None:
        reason = message("A class names a strength in MPa. Give {name} a `unit` that MPa converts to.", name=name)
        rows.reject(classes, position, reason, live)
        return strengths[column.codes]
    for code in np.flatnonzero(column.used(classes)):
        strengths[code] = factor * (materials()[material].strength(column.texts[code], variable.classes) or np.nan)
    unknown = classes & np.isnan(strengths[column.codes])
    rows.reject(unknown, position, lambda row: _why_no_class(column[row][:_LONGEST_QUOTED], name, material), live)
    return strengths[column.codes]


def _why_no_class(text: str, name: str, material: str) -> str:
    if unclear := materials()[material].ambiguity(text):
        return message(
            '"{text}" may stand for several strengths. Say which under `classes` of {name}: {entries}.',
            text=text,
            name=name,
            entries=" / ".join(f"{{{text}: {each}}}" for each in unclear.choices),
        )
    return message(
        '"{text}" is neither a number nor a known class of {name}. Give its class or its strength in MPa under '
        "`classes` of that variable: {entry}.",
        text=text,
        name=name,
        entry=f"{{{text}: …}}",
    )


def _is_characteristic(rows: Rows, position: int, quantity: Quantity, variable: Variable) -> bool:
    """Whether the column's numbers are: as its header says, or else as the config gives the variable."""
    header = rows.header(position)
    bare, unit = split_unit(header)
    wording = bare if unit and is_unit(unit) else header
    is_only_its_name = squash(wording) in map(squash, [quantity.name, *quantity.labels])
    said = None if is_only_its_name else terms_of(header, quantity.name)
    place = (rows.table.file, rows.table.header_line)
    about = {"header": header, "name": quantity.name}
    if said == CHARACTERISTIC and variable.kind is None:
        text = message(
            'The column "{header}" is read as means. For characteristic values, give {name} its `kind`.', **about
        )
        rows.log.note(*place, text)
        return False
    is_characteristic = said == CHARACTERISTIC if said else variable.is_by_characteristic
    if is_characteristic:
        rows.log.note(*place, message('The column "{header}" is read as characteristic values of {name}.', **about))
    elif variable.is_by_characteristic:
        rows.log.note(*place, message('The column "{header}" is read as means of {name}, as its header says.', **about))
    return is_characteristic
