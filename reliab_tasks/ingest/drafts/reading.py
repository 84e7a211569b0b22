"""The `reading` block of a draft: dates, signs, units and codes that the tables leave unclear."""

import re
from collections import Counter
from datetime import date
from functools import partial

import numpy as np

from ..cells.dates import AmbiguousDates, date_in, evident_order, parse_dates
from ..cells.numbers import AmbiguousNumbers, parse_numbers
from ..cells.units import conversion, says_tons
from ..sheets.questions import Question
from .asking import Asker
from .config_text import Line
from .earlier import Earlier
from .findings import Findings
from .layout import needs_filling_down
from .measures import Measure
from .scales import lone_negative
from .sheets import Sheet

_EARLIEST = 1600
_USUAL_UNITS = ("mm", "cm", "m", "in", "MPa", "kgf/cm2", "psi", "ksi", "kN", "tf", "kip", "kPa", "kgf/m2", "psf")


def reading_of(
    sheets: list[Sheet], findings: Findings, day: date | None, earlier: Earlier | None, asker: Asker
) -> dict[str, object]:
    """What a config that exists has settled is not asked again."""
    used, settled = findings.used, earlier.portfolio.reading if earlier else None
    reading = _dates(sheets, findings, day, earlier is not None, asker)
    reading |= {} if settled and settled.date_order else _date_order(sheets, asker)
    reading |= {} if settled and settled.decimal else _decimal(used, asker)
    if any(needs_filling_down(sheet) for sheet in sheets if sheet.roles):
        reading["fill_down"] = Line(True, "an empty id or date means the one above")
    by_date = {
        own.sheet.path: Line(own.name, own.comment or "what the column of each date holds")
        for own in used
        if own.by_date
    }
    reading |= {"year_columns": by_date} if by_date else {}
    if any(
        (built.numbers[built.numbers >= 1000] < _EARLIEST).any()
        for sheet in sheets
        if (built := sheet.meaning("built"))
    ):
        reading["earliest_built"] = Line(_EARLIEST, "guess: earlier years are slips")
    return reading | {"units": _units(used, asker), "missing": _codes(findings, asker)}


def _dates(
    sheets: list[Sheet], findings: Findings, day: date | None, is_later: bool, asker: Asker
) -> dict[str, object]:
    """A later sheet gets a date of its own, lest it join the earlier survey."""
    measures = [measure for measure in (*findings.used, *findings.states) if not measure.is_design]
    undated = {measure.sheet for measure in measures if not measure.is_dated}
    for sheet in (sheet for sheet in sheets if not sheet.is_dated):
        if any(not field.known.date for field in (*sheet.all_meaning("known"), *sheet.all_meaning("value"))):
            undated.add(sheet)
    in_order = [sheet for sheet in sheets if sheet in undated]
    if is_later:
        keys = {sheet.path: f"reading.dates.{sheet.path}" for sheet in in_order}
        return {"dates": {sheet.path: _date(sheet, keys[sheet.path], day, asker) for sheet in in_order}}
    if day or in_order:
        return {"date": _date((in_order or sheets)[0], "reading.date", day, asker)}
    return {}


def _date(sheet: Sheet, key: str, day: date | None, asker: Asker) -> Line:
    def typed(answer: str) -> date:
        found = date_in(answer)
        if found is None or found > date.today():
            raise ValueError("Type a past date as YYYY-MM-DD.")
        return found

    if day:
        return Line(day, "of readings that have none")
    ask, evidence = (
        f'"{sheet.title}" has no dates. When were its readings taken?',
        ["The guess is when its file was saved."],
    )
    answer, comment = asker.settle(Question(ask, key, [], evidence, sheet.saved.isoformat()), typed)
    return Line(typed(answer), comment or "of readings that have none")


def _date_order(sheets: list[Sheet], asker: Asker) -> dict[str, object]:
    dated = ("date", "built", "mended", "repair")
    fields = [field for sheet in sheets if sheet.roles for field in sheet.fields if field.meaning in dated]
    for field in fields:
        try:
            parse_dates(field.column, field.live, field.table.place(field.header), None)
        except AmbiguousDates:
            if order := evident_order([each.column for each in fields]):
                return {"date_order": Line(order, "as the other columns of dates show")}
            ask, evidence = (
                f'Does the day or the month come first in "{field.header}"?',
                [f"It holds {field.examples()}."],
            )
            question = Question(ask, "reading.date_order", ["day_first", "month_first"], evidence, "day_first")
            return {"date_order": Line(*asker.settle(question))}
    return {}


def _decimal(measures: list[Measure], asker: Asker) -> dict[str, object]:
    for field in (field for measure in measures if measure.is_numeric for field in measure.fields):
        try:
            parse_numbers(field.column, field.live, field.table.place(field.header), None)
        except AmbiguousNumbers:
            ask, evidence = f'Which is the decimal sign in "{field.header}"?', [f"It holds {field.examples()}."]
            question = Question(ask, "reading.decimal", [".", ","], evidence, "." if field.header.isascii() else ",")
            return {"decimal": Line(*asker.settle(question))}
    return {}


def _units(measures: list[Measure], asker: Asker) -> dict[str, object]:
    """For a column that gives none, the unit in which its values are nearest to the variable's usual size."""
    units: dict[str, object] = {}
    for measure in measures:
        wanted = measure.variable.unit if measure.variable else None
        names = [measure.name or ""] if measure.sheet.meaning("variable") or measure.by_date else measure.spellings
        if not (measure.variable and wanted and measure.is_numeric) or names[0] in units:
            continue
        if measure.unit and not says_tons(measure.unit):
            units |= {} if measure.unit_is_read else dict.fromkeys(names, Line(measure.unit))
            continue
        if measure.unit:
            ask = f'Which ton is meant in "{measure.called}"?'
            choices = [re.sub(r"(?i)tons?", ton, measure.unit) for ton in ("t", "short ton", "long ton")]
        else:
            usual = measure.variable.mean or measure.variable.typical_loss
            size = abs(float(np.median(measure.numbers)) / (usual or 1)) or 1.0
            factors = {unit: conversion(unit, wanted) for unit in (wanted, *_USUAL_UNITS)}
            off = {unit: abs(np.log10(size * factor)) for unit, factor in factors.items() if factor} or {wanted: 0.0}
            if off[wanted] < 0.3:
                units |= dict.fromkeys(names, Line(wanted, "guess: by the size of its values"))
                continue
            ask = f'What is the unit of "{measure.called}"?'
            choices = sorted(off, key=lambda unit: 0 if unit == wanted and off[unit] < 0.6 else off[unit])
        evidence = [f"It holds {measure.fields[0].examples()}."]
        question = Question(ask, f"reading.units.{names[0]}", choices, evidence, choices[0])
        unit, comment = asker.settle(question, partial(_converts, wanted))
        units |= {name: Line(unit, "" if later else comment) for later, name in enumerate(names)}
    return units


def _converts(wanted: str, unit: str) -> None:
    if conversion(unit, wanted) is None:
        raise ValueError(f"Type a unit that converts to {wanted}.")


def _codes(findings: Findings, asker: Asker) -> dict[str, object]:
    """A register often holds −1 or 0 where nothing was entered: 0 then stands far more often than its neighbours.

    The conditions that have one code are one question.
    """
    found: dict[float, dict[str, int]] = {}
    for measure, scale in findings.scales.items():
        ends = [scale.settings.get(end, -1) for end in ("best", "worst")]
        if not (measure.name and measure.is_numeric and min(ends) >= 0):
            continue
        counts = Counter(measure.numbers.tolist())
        near = sum(count for value, count in counts.items() if 0 < value <= max(ends) / 20)
        if (code := lone_negative(measure.numbers)) is not None:
            found.setdefault(code, {})[measure.name] = counts[code]
        if max(ends) == 100 and scale.name != "loss" and counts[0] > max(near / 2, 2):
            found.setdefault(0, {})[measure.name] = counts[0]
    missing: dict[str, list[float]] = {}
    comments = {}
    for code, counts_by_name in found.items():
        first = next(iter(counts_by_name))
        evidence = [f'"{name}" is {code:g} in {count:,} cells.' for name, count in counts_by_name.items()]
        question = Question(
            f"Does {code:g} mean that nothing was recorded?", f"reading.missing.{first}", ["yes", "no"], evidence, "yes"
        )
        answer, comments[first] = asker.settle(question)
        for name in counts_by_name if answer == "yes" else ():
            missing.setdefault(name, []).append(code)
    return {name: Line(codes, comments.get(name, "")) for name, codes in missing.items()}
