"""A condition's cells that are in words: named grades, and numbers with a label, as in "4-Poor condition"."""

import re

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...messages import message
from ...model.condition import THRESHOLDS, Condition
from ..cells.findings import split_grade, state_in, warns
from ..cells.units import is_unit
from ..words import words
from ..words.spelling import Names, spelt_out, squash
from .quantities import Quantities
from .rows import Rows


def read_grades(rows: Rows, position: int, quantities: Quantities, quantity: Ints, live: Bools) -> Floats:
    """The level of each such cell, and NaN for the rest. A text that is none of the named grades is rejected."""
    column, levels = rows.column(position), np.full(len(live), np.nan)
    for number, own in enumerate(quantities.all):
        if not own.condition or not (mask := live & (quantity == number)).any():
            continue
        found = np.full(len(column.distinct), np.nan)
        worded = mask if own.condition.grades or own.condition.words else column.where(bool, mask)
        for code in np.flatnonzero(column.used(worded)):
            found[code] = level_of(own.condition, column.texts[code])
        levels[mask] = found[column.codes[mask]]
        if own.condition.grades:
            known = ", ".join(own.condition.grades)
            rows.reject(
                mask & np.isnan(levels),
                position,
                lambda row, name=own.name, known=known: message(  # type: ignore[misc]
                    '"{text}" is not a grade of {name}: {grades}.', text=column[row][:80], name=name, grades=known
                ),
                live,
            )
    return levels


def level_of(condition: Condition, text: str) -> float:
    """The place on the condition's scale that the text gives in words, or NaN."""
    stated = {spelt_out(word): level for word, level in condition.words.items()}
    if spelt_out(text) in stated:
        return _or_nan(condition.level_of(stated[spelt_out(text)]))
    if condition.is_measurement:  # "2 - through crack" is more than a reading
        return np.nan
    code, label = split_grade(text)
    if condition.grades:
        whole = _named(condition, text)
        by_parts = {_named(condition, part) for part in (code, label) if code} - {None}
        level = _or_nan(by_parts.pop() if whole is None and len(by_parts) == 1 else whole)
        is_labelled = whole is None and _named(condition, label) is None
    else:
        is_labelled = bool(code) and not is_unit(label) and not re.match(rf"{words('number.to').pattern}\s*\d", label)
        level = float(code) if is_labelled else np.nan
    return np.nan if is_labelled and warns(label) and _is_sound(condition, level) else level


def _named(condition: Condition, text: str) -> int | None:
    number = condition.grade_number(re.sub(r"(?<=[0-9])[.,]0+$", "", text))
    # "B-" is not "B", nor "2.5" "25".
    if number is None and not re.search(r"[-+]$|^[-+]|[0-9]", text) and (name := Names(condition.grades).find(text)):
        number = condition.grades.index(name)
    state = state_in(text)
    if number is None and state.is_all:
        alike = [place for place, grade in enumerate(condition.grades) if state_in(grade).grade == state.grade]
        same = [place for place in alike if squash(condition.grades[place])[:4] == squash(text)[:4]]
        number = next(iter(same), alike[-1] if alike else None)
    return number


def _is_sound(condition: Condition, level: float) -> bool:
    """Whether it is better than every threshold, so that a label such as "7 - through crack" contradicts it."""
    thresholds = [damage for name in THRESHOLDS if (damage := condition.damage_at(name)) is not None]
    return bool(thresholds) and condition.damage(level) < min(thresholds)


def _or_nan(level: float | None) -> float:
    return np.nan if level is None else float(level)
