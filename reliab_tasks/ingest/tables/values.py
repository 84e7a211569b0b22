"""A quantity's cells: brought to its unit or its scale, and held against what it can be."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...errors import InputError
from ...messages import message
from ..cells.findings import is_missing, missing_texts
from ..cells.missing_codes import looks_like_code
from ..cells.numbers import Numbers, likely_numbers
from ..cells.units import conversion, normal_form, says_tons, split_unit
from ..files.table import FileColumn
from ..sheets.ledger import names_header
from ..words import is_usual_unit
from ..words.spelling import squash
from .cubes import to_cylinders
from .grades import read_grades
from .odd_measurements import falls_below_zero, usual_sizes
from .quantities import Quantities, Quantity
from .rows import Rows

_LARGEST_FRACTION = 1.5  # a quantity with no unit that stays below this is a ratio, and 30% of it is 0.3


def read_values(
    rows: Rows,
    position: int,
    quantities: Quantities,
    quantity: Ints,
    live: Bools,
    units: list[FileColumn],
    names: FileColumn | None = None,
) -> Numbers:
    """The cells' values. Those that cannot be leave `live`.

    Of the `units`, the first that a row has counts; its header's comes last. `names` are those of a long table.
    """
    grades = read_grades(rows, position, quantities, quantity, live)
    numeric = live & np.isnan(grades)
    before = numeric.copy()
    typed = rows.typed(position, numeric)
    factors = _factors(rows, position, quantities, quantity, numeric, units, typed.units)
    factors = factors * to_cylinders(rows, position, names, quantities, quantity, numeric)
    _skip_codes(rows, position, quantities, quantity, numeric, typed.values, factors)
    live &= numeric | ~before
    values = np.where(before, typed.values * factors, grades)
    by_size = [bool(own.condition and own.condition.either_side) for own in quantities.all]
    if any(by_size):
        sign = np.where((quantities.column(list(map(float, by_size)), quantity) == 1) & (values < 0), -1, 1)
        values = values * sign
        typed = replace(typed, bounds=None if typed.bounds is None else typed.bounds * sign)
    low, high = (quantities.column([q.ends[end] for q in quantities.all], quantity) for end in (0, 1))

    def reason(row: int) -> str:
        own = quantities.all[quantity[row]]
        if own.condition and not own.scale:
            return message('"{text}" is not a number.', text=rows.column(position)[row][:80])
        if own.scale:
            return message(
                "{value:g} is off the scale of {name}, {low:g} to {high:g}.",
                value=values[row],
                name=own.name,
                low=low[row],
                high=high[row],
            )
        return message("{name} cannot be {value:g} under its law.", name=own.name, value=values[row])

    rows.reject((values < low) | (values > high) | (np.abs(values) > 1e100), position, reason, live)
    return replace(typed, values=values, half_ranges=None if typed.half_ranges is None else typed.half_ranges * factors)


def declared_missing(rows: Rows, position: int, names: FileColumn, quantities: Quantities) -> Bools:
    """The cells that hold one of the user's own codes. The code 0 is also 0.00%."""
    column, declared = rows.column(position), rows.reading.missing
    found = np.zeros(rows.table.size, bool)
    for key, codes in declared.items() if isinstance(declared, dict) else [(None, declared)]:
        if codes:
            numbers = likely_numbers(FileColumn.of(codes)).exact
            cells = np.isin(likely_numbers(column).exact, numbers) | column.lowered.among(
                [own.lower() for own in codes]
            )
            if key is not None and not names_header(key, rows.header(position)):
                is_it = np.array([*(quantity.name == key for quantity in quantities.all), False])
                cells &= names.rows_of(np.asarray(is_it[quantities.table(names)].any(axis=0)))
            found |= cells
    return found


def _skip_codes(
    rows: Rows,
    position: int,
    quantities: Quantities,
    quantity: Ints,
    live: Bools,
    typed: Floats,
    factors: Floats | float,
) -> None:
    """Numbers such as 9999 leave `live`, where they are far from what is usual for their quantity."""
    codes = live & looks_like_code(typed)
    if not codes.any():
        return
    values = typed * factors
    others = live & ~codes
    medians = pd.Series(np.abs(values)).where(others).groupby(quantity).transform("median")
    usual = np.fmax(quantities.column([_usual_size(own) for own in quantities.all], quantity), medians.to_numpy())
    signed = np.zeros(len(live), bool)
    for number, condition in quantities.measurements.items():
        own = quantity == number
        usual[own & codes] = usual_sizes(condition, values[own & codes], values[own & others])
        signed[own] = falls_below_zero(condition, values[own & others])
    rows.skip_codes(position, typed, usual / factors, live, signed)


def _usual_size(quantity: Quantity) -> float:
    if variable := quantity.variable:
        return variable.cap or abs(variable.design_mean) + (variable.typical_loss or 0) or np.nan
    return max(map(abs, quantity.scale.ends)) if quantity.scale else np.nan


def _factors(
    rows: Rows,
    position: int,
    quantities: Quantities,
    quantity: Ints,
    live: Bools,
    units: list[FileColumn],
    typed: FileColumn | None,
) -> Floats | float:
    stated = rows.reading.units
    of_column = next((unit for key, unit in stated.items() if names_header(key, rows.header(position))), None)
    of_header = rows.units.get(position) or _sign_in_header(rows.header(position))
    if not (units or typed or stated or of_header):
        return 1.0
    texts, codes = [of_header], np.zeros(len(live), np.int64)
    for column in reversed([*([typed] if typed else []), *units]):
        codes = np.where(is_missing(column), codes, column.codes + len(texts))
        texts += list(column.texts)
    first_typed = len(texts) - (len(typed.distinct) if typed else 0)
    pair = codes * len(quantities.all) + quantity
    factors, used = np.ones(len(texts) * len(quantities.all)), {}
    for row, key in pd.Series(pair)[live].drop_duplicates().items():
        code, number = divmod(key, len(quantities.all))
        unit, own = texts[code], quantities.all[number]
        if unit.lower() in missing_texts() or says_tons(unit):
            unit = of_column or stated.get(own.name) or unit
        elif code == 0:
            unit = of_column or unit
        if unit == "%" and code >= first_typed and (own.unit is None or own.scale):
            factors[key] = _per_cent(rows, quantities, number, live & (pair == key))
        elif code >= first_typed and own.condition and own.unit is None and not is_usual_unit(unit):
            factors[key] = np.nan  # the U of "3U" is a mark of the inspector's, though pint knows such a unit
        elif unit.lower() not in missing_texts():
            factors[key], used[key] = _factor(rows, position, quantities, unit, number, int(row)), unit

    def reason(row: int) -> str:
        wanted = quantities.all[quantity[row]].unit
        if wanted is None:
            return message('"{text}" is not a number.', text=rows.column(position)[row][:80])
        return message('"{unit}" cannot be converted to {wanted}.', unit=used[pair[row]][:40], wanted=wanted)

    rows.reject(np.isnan(factors[pair]), position, reason, live)
    return factors[pair]


def _sign_in_header(header: str) -> str:
    """The unit of a header such as "loss (%)", which passes for the bare name, signs being forgiven."""
    unit = split_unit(header)[1]
    return unit if unit and not squash(unit) and is_usual_unit(unit) else ""


def _per_cent(rows: Rows, quantities: Quantities, number: int, mask: Bools) -> float:
    own = quantities.all[number]
    if not own.variable:
        return 0.01 if own.scale and max(map(abs, own.scale.ends)) <= _LARGEST_FRACTION else 1.0
    factor = 0.01 if abs(own.variable.design_mean) + 2 * own.variable.design_std <= _LARGEST_FRACTION else 1.0
    text = message(
        '{name} has no unit in the config, so 30% is read as {value:g}. Set its unit to "%" or "-".',
        name=own.name,
        value=30 * factor,
    )
    rows.note_each(mask, text, None if own.variable.design_mean > 0 else "unit")
    return factor


def _factor(rows: Rows, position: int, quantities: Quantities, unit: str, number: int, row: int) -> float:
    quantity, place = quantities.all[number], (rows.table.file, int(rows.table.lines[row]))
    if quantity.unit is not None:
        factor = conversion(unit, quantity.unit.strip("-") or "dimensionless")
        if factor is None and says_tons(unit):
            raise InputError(
                f'"{unit}" may be short tons (907 kg) or tonnes (1000 kg). '
                f"Say which: set reading.units to {{{quantity.name}: short ton}} or {{{quantity.name}: tonne}}.",
                *place,
                rows.header(position),
            )
        return factor or np.nan
    if quantity.condition:
        return 1.0
    if number not in quantities.undeclared_units:
        text = message(
            '{name} has no unit in the config, so its values in "{unit}" are used as given.',
            name=quantity.name,
            unit=unit,
        )
        rows.log.note(*place, text)
    first = quantities.undeclared_units.setdefault(number, unit)
    if normal_form(first) != normal_form(unit) and conversion(first, unit) != 1:
        raise InputError(
            f'{quantity.name} is given in both "{first}" and "{unit}", and the config does not say which its '
            f"formulas use. Set `unit` on that variable of type {quantity.type}.",
            *place,
        )
    return 1.0
