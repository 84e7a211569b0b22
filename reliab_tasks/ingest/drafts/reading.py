"""The `reading` block of a draft: dates, signs, units and codes that the tables leave unclear."""

import re
from collections.abc import Iterator
from datetime import date
from functools import partial

import numpy as np

from ...messages import message
from ...model.reading import Reading
from ...model.variable import Variable
from ..cells.dates import FIRST_YEAR, AmbiguousDates, date_in, evident_order, parse_dates
from ..cells.numbers import AmbiguousNumbers, parse_numbers
from ..cells.units import conversion, says_tons
from ..sheets.fields import MOSTLY
from ..sheets.questions import Question
from .asking import Asker, it_holds
from .config_text import Line
from .earlier import Earlier
from .findings import Findings
from .measurements import likely_code
from .measures import Measure
from .numbered_scales import lone_negative
from .scale import Scale
from .sheets import KNOWN, Sheet

_EARLIEST = 1600  # year built; this and the rest are our own choice
_USUAL_UNITS = ("mm", "cm", "m", "in", "MPa", "kgf/cm2", "psi", "ksi", "kN", "tf", "kip", "kPa", "kgf/m2", "psf")
# Decades between a column's values and the variable's usual size, if they are in the variable's own unit.
_SURELY_OWN = 0.3
_LIKELY_OWN = 0.6
_NEAR_ZERO = 5  # on a scale of 100


def reading_of(
    sheets: list[Sheet], findings: Findings, day: date | None, earlier: Earlier | None, asker: Asker
) -> dict[str, object]:
    """The config's `reading`. What a config that exists has settled is not asked again."""
    used = findings.used
    settled = earlier.portfolio.reading if earlier else Reading()
    reading = _dates(sheets, findings, day, earlier is not None, asker)
    if not settled.date_order:
        reading |= _date_order(sheets, asker)
    if not settled.decimal:
        reading |= _decimal(used, asker)
    if any(_needs_filling_down(sheet) for sheet in sheets if sheet.roles):
        reading["fill_down"] = Line(True, "an empty id or date means the one above")
    if by_date := [own for own in used if own.by_date]:
        plainly = "what the column of each date holds"
        reading["year_columns"] = {own.sheet.path: Line(own.name, own.comment or plainly) for own in by_date}
    if any(map(_has_too_early_years, sheets)):
        reading["earliest_built"] = Line(_EARLIEST, "guess: earlier years are slips")
    return reading | {"units": _units(used, asker), "missing": _codes(findings, asker)}


def _needs_filling_down(sheet: Sheet) -> bool:
    """Whether ids are written once for a block of rows."""
    key = sheet.meaning("structure_id") or sheet.meaning("element_id")
    return bool(key and key.filled[sheet.live][:1].all() and key.column.blank[sheet.live].mean() >= 1 - MOSTLY)


def _has_too_early_years(sheet: Sheet) -> bool:
    built = sheet.meaning("built")
    return bool(built and ((built.numbers >= FIRST_YEAR) & (built.numbers < _EARLIEST)).any())


def _dates(
    sheets: list[Sheet], findings: Findings, day: date | None, is_later: bool, asker: Asker
) -> dict[str, object]:
    """The dates of readings that have none. A further survey gets its own, lest it join the earlier one."""
    readings = [measure for measure in (*findings.used, *findings.states) if not measure.is_design]

    def lacks_date(sheet: Sheet) -> bool:
        known = (*sheet.all_meaning(KNOWN), *sheet.all_meaning("value"))
        if not sheet.is_dated and not all(field.known.date for field in known):
            return True
        return any(measure.sheet is sheet and not measure.is_dated for measure in readings)

    undated = list(filter(lacks_date, sheets))
    if is_later or (not day and _repeat_each_other(undated)):
        return {"dates": {sheet.path: _date(sheet, f"reading.dates.{sheet.path}", day, asker) for sheet in undated}}
    if day or undated:
        return {"date": _date((undated or sheets)[0], "reading.date", day, asker)}
    return {}


def _repeat_each_other(sheets: list[Sheet]) -> bool:
    """Whether two of them have the same columns for the same structure, as the sheets of two years do."""
    read = [(tuple(sheet.table.headers), owner) for sheet in sheets for owner in set(sheet.owners[sheet.live])]
    return len(set(read)) < len(read)


def _date(sheet: Sheet, key: str, day: date | None, asker: Asker) -> Line:
    plainly = "of readings that have none"
    if day:
        return Line(day, plainly)
    seen = message('"{sheet}" has no dates.', sheet=sheet.title)
    ask = " ".join([seen, message("When were its readings taken?")])
    question = Question(ask, key, [], [message("The guess is when its file was saved.")], sheet.saved.isoformat())
    answer, comment = asker.settle(question, _typed_date)
    return Line(_typed_date(answer), comment or plainly)


def _typed_date(answer: str) -> date:
    found = date_in(answer)
    if found is None or found > date.today():
        raise ValueError("Type a past date as YYYY-MM-DD.")
    return found


def _date_order(sheets: list[Sheet], asker: Asker) -> dict[str, object]:
    dated = ("date", "built", "mended", "repair")
    fields = [field for sheet in sheets if sheet.roles for field in sheet.fields if field.meaning in dated]
    for field in fields:
        try:
            parse_dates(field.column, field.live, field.table.place(field.header), None)
        except AmbiguousDates:
            if order := evident_order([each.column for each in fields]):
                return {"date_order": Line(order, "as the other columns of dates show")}
            ask = message('Does the day or the month come first in "{header}"?', header=field.header)
            question = Question(ask, "reading.date_order", ["day_first", "month_first"], [it_holds(field)], "day_first")
            return {"date_order": Line(*asker.settle(question))}
    return {}


def _decimal(measures: list[Measure], asker: Asker) -> dict[str, object]:
    for field in (field for measure in measures if measure.is_numeric for field in measure.fields):
        try:
            parse_numbers(field.column, field.live, field.table.place(field.header), None)
        except AmbiguousNumbers:
            ask = message('Which is the decimal sign in "{header}"?', header=field.header)
            guess = "." if field.header.isascii() else ","
            question = Question(ask, "reading.decimal", [".", ","], [it_holds(field)], guess)
            return {"decimal": Line(*asker.settle(question))}
    return {}


def _units(measures: list[Measure], asker: Asker) -> dict[str, object]:
    """The units of the columns of variables and measurements, where the readers would not find them."""
    units: dict[str, object] = {}
    for measure in measures:
        is_by_name = measure.sheet.meaning("variable") or measure.by_date
        names = [measure.name or ""] if is_by_name else measure.spellings
        if _needs_converting(measure):
            units |= dict.fromkeys(names, Line(measure.unit))
        if not (measure.variable and measure.is_numeric) or names[0] in units:
            continue
        if line := _unit(measure, measure.variable, f"reading.units.{names[0]}", asker):
            units[names[0]] = line
            units |= dict.fromkeys(names[1:], Line(line.value))
    return units


def _needs_converting(measure: Measure) -> bool:
    """Whether it is in another unit than its measurement, and says so only as "Sag cm" does."""
    if not (measure.unit and measure.read_in) or measure.unit_is_read or measure.by_date:
        return False
    return conversion(measure.unit, measure.read_in) not in (1, None)


def _unit(measure: Measure, variable: Variable, key: str, asker: Asker) -> Line | None:
    wanted = variable.unit
    if not wanted:
        return None
    if measure.unit and not says_tons(measure.unit):
        return None if measure.unit_is_read else Line(measure.unit)
    if measure.unit:
        ask = message('Which ton is meant in "{header}"?', header=measure.called)
        choices = [re.sub(r"(?i)tons?", ton, measure.unit) for ton in ("t", "short ton", "long ton")]
    else:
        apart = _decades_apart(measure, variable, wanted)
        if apart[wanted] < _SURELY_OWN:
            return Line(wanted, "guess: by the size of its values")
        if apart[wanted] < _LIKELY_OWN:
            apart[wanted] = 0
        ask = message('What is the unit of "{header}"?', header=measure.called)
        choices = sorted(apart, key=apart.__getitem__)
    question = Question(ask, key, choices, [it_holds(measure.fields[0])], choices[0])
    return Line(*asker.settle(question, partial(_converts, wanted)))


def _decades_apart(measure: Measure, variable: Variable, wanted: str) -> dict[str, float]:
    """For each unit that the values may be in, how far they then are from the variable's usual size."""
    usual = variable.mean or variable.typical_loss or 1
    ratio = abs(float(np.median(measure.numbers)) / usual) or 1.0
    factors = {unit: conversion(unit, wanted) for unit in (wanted, *_USUAL_UNITS)}
    return {unit: abs(float(np.log10(ratio * factor))) for unit, factor in factors.items() if factor}


def _converts(wanted: str, unit: str) -> None:
    if conversion(unit, wanted) is None:
        raise ValueError(f"Type a unit that converts to {wanted}.")


def _codes(findings: Findings, asker: Asker) -> dict[str, object]:
    """The config's `reading.missing`. The conditions that have one code are one question."""
    found: dict[float, dict[str, int]] = {}  # by code and condition, its cells
    for measure, scale in findings.scales.items():
        if measure.name and measure.is_numeric:
            for code in _likely_codes(measure.numbers, scale):
                found.setdefault(code, {})[measure.name] = int((measure.numbers == code).sum())
    missing: dict[str, list[float]] = {}
    comments = {}
    for code, counts in found.items():
        first = next(iter(counts))
        ask = message("Does {code:g} mean that nothing was recorded?", code=code)
        evidence = [
            message('"{name}" is {code:g} in {count:,} cells.', name=name, code=code, count=count)
            for name, count in counts.items()
        ]
        question = Question(ask, f"reading.missing.{first}", ["yes", "no"], evidence, "yes")
        answer, comments[first] = asker.settle(question)
        for name in counts if answer == "yes" else ():
            missing.setdefault(name, []).append(code)
    return {name: Line(codes, comments.get(name, "")) for name, codes in missing.items()}


def _likely_codes(values: np.ndarray, scale: Scale) -> Iterator[float]:
    """A register often holds −1 or 0 where nothing was entered: 0 then stands far more often than its neighbours."""
    if scale.is_measurement:
        yield from filter(None, [likely_code(values)])
        return
    bottom, top = sorted(scale.settings.get(end, -1) for end in ("best", "worst"))
    if bottom < 0:
        return
    if (code := lone_negative(values)) is not None:
        yield code
    neighbours = ((values > 0) & (values <= _NEAR_ZERO)).sum()
    if top == 100 and scale.name != "loss" and (values == 0).sum() > max(neighbours / 2, 2):
        yield 0
