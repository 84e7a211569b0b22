"""Which built-in type the measured quantities plainly are, and which of its variables each one is."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...model.problem import Problem, built_in_names
from ...model.variable import Variable
from ..cells.units import conversion
from ..words.spelling import latin, squash
from .concepts import MATERIALS, QUANTITIES, SUBJECTS, concepts, hints, unknown_words
from .measures import Measure

_MEMBERS = frozenset({"tie", "beam", "slab", "column", "pier", "joint"})
_SPECIAL = frozenset({"joint", "shear", "punching", "pier", "column"})  # checks that need a word of them
_COMMON = frozenset({"count", "area", "length", "ratio"})  # of which a register has many that are no variable
# How well a column fits a variable. Both are our own choice.
SURE = 2.0  # it is taken with no question
_PLAIN = 1.5  # it counts towards drafting the formula


@dataclass(frozen=True)
class Suggestion:
    model: str
    merit: float
    variables: dict[Measure, tuple[str, float]]  # the variable, and how well it fits
    is_plain: bool  # whether its variables are plainly there


@cache
def built_in_types() -> dict[str, Problem]:
    return {name: Problem.model_validate({"model": name}) for name in built_in_names()}


def suggestions(measures: list[Measure], context: str, own_words: str = "") -> list[Suggestion]:
    """The best first. `context` is the titles around the measures, and `own_words` what their elements are called."""
    found, said = [], concepts(f"{context} {own_words}")
    for model, problem in built_in_types().items():
        about = concepts(f"{model} {problem.label}")
        about |= {"beam", "slab"} if "bending" in about and "beam" not in about else set()
        variables = assigned(measures, problem, about)
        if not variables:
            continue
        fits = {(measure.is_design, name): fit for measure, (name, fit) in variables.items()}
        merit = sum((0.5 if is_design else 1) * (1 + fit) for (is_design, _), fit in fits.items())
        for words, weight in ((concepts(context), 0.4), (concepts(own_words), 1.0)):
            merit += weight * (len(words & about) - 2 * _other_material(words, about))
        merit -= 0.4 * len(about & _SPECIAL - said)
        is_plain = _is_plain(variables, problem, about, said) and not _other_material(concepts(own_words), about)
        # Of two that fit alike, the one that leaves less to guess.
        found.append(Suggestion(model, merit - 0.03 * len(problem.variables), variables, is_plain))
    return sorted(found, key=lambda suggestion: (not suggestion.is_plain, -suggestion.merit))


def fits_any(measure: Measure) -> bool:
    return bool(suggestions([measure], ""))


def in_unit_of(measure: Measure, variable: Variable) -> float | None:
    """What its values are multiplied by, or None where they cannot be this variable's."""
    if not measure.unit:
        return 1.0
    if "ton" in measure.unit.lower():  # whichever ton it is, which is asked later
        return conversion(measure.unit.lower().replace("tons", "t").replace("ton", "t"), variable.unit or "1")
    return conversion(measure.unit, variable.unit) if variable.unit else None


def assigned(measures: list[Measure], problem: Problem, about: frozenset[str]) -> dict[Measure, tuple[str, float]]:
    """The variable of each measure that fits one. Two columns of a sheet share one only as reading and design."""
    pairs = [
        (fit, measure, name)
        for measure in measures
        for name, variable in problem.variables.items()
        if measure.is_numeric and measure.name in (None, name) and (fit := _fit(measure, name, variable, about)) > 0
    ]
    found: dict[Measure, tuple[str, float]] = {}
    taken: dict[tuple[object, ...], object] = {}
    for fit, measure, name in sorted(pairs, key=lambda pair: -pair[0]):
        words = concepts(measure.label) or measure.label
        if measure not in found and taken.setdefault((measure.sheet, measure.is_design, name), words) == words:
            found[measure] = name, fit
    return found


def _is_plain(
    variables: dict[Measure, tuple[str, float]], problem: Problem, about: frozenset[str], said: frozenset[str]
) -> bool:
    """Something is plainly measured, and the sheets name such a member or hold two of its variables.

    A thickness alone may be that of a tie, a mast or a tank, whose formulas have nothing in common.
    """
    plain = {measure: name for measure, (name, fit) in variables.items() if fit >= _PLAIN}
    measured = [
        measure for measure, name in plain.items() if not (measure.is_design or problem.variables[name].is_constant)
    ]
    in_headers = frozenset().union(*(concepts(measure.label) for measure in measured))
    if about & (said | in_headers) & SUBJECTS or "masonry" in about & in_headers:
        return bool(measured)
    is_named = bool(about & _MEMBERS & (said | in_headers)) and about & _SPECIAL <= said | in_headers
    if not measured:
        return is_named and len(plain) > 1 and all(measure.sheet.has_elements for measure in plain)
    return is_named or (len(set(plain.values())) > 1 and not about & _SPECIAL and not said & _MEMBERS)


def _fit(measure: Measure, name: str, variable: Variable, about: frozenset[str]) -> float:
    factor = in_unit_of(measure, variable)
    if factor is None or variable.kind == "model":
        return 0
    size, design = abs(float(np.median(measure.numbers))) * factor, abs(variable.design_mean)
    off = min(abs(float(np.log10(size / design))), 2) if size > 0 and design > 0 else 0.5
    theirs, ours = concepts(measure.label), concepts(variable.label or name)
    if squash(measure.label) == squash(variable.label or ""):
        return 3 - off / 2
    parts = (measure.stem or measure.label).split()
    symbol = "".join(word for word in parts if not hints(word) & {"design", "measured"})
    if re.sub(r"[\W_]", "", latin(symbol)) == name.replace("_", ""):
        return 3 - off
    if not theirs & ours & QUANTITIES or (theirs & SUBJECTS) - ours - about or _other_material(theirs, ours, about):
        return 0
    if ours & SUBJECTS - theirs and "depth" in ours and "carbonation" not in concepts(measure.sheet.heading):
        return 0.2
    unmatched = (
        0.3 * len(ours - theirs - (MATERIALS - {"mortar"}))
        + 0.5 * ("mortar" in ours - theirs)
        + 0.4 * len(theirs - ours - about - ({"bar"} if "cover" in ours else set()))
    )
    fit = max(1.7 + 0.5 * len(theirs & ours) - unmatched - 0.6 * max(off - 0.3, 0), 0.1)
    if not measure.by_date and unknown_words(measure.stem or measure.label):
        return 0 if theirs & _COMMON else min(fit, _PLAIN - 0.1)
    return fit


def _other_material(words: frozenset[str], *about: frozenset[str]) -> bool:
    """Whether the words name a material, and the first of `about` that names any names another."""
    stated = next((each & MATERIALS for each in about if each & MATERIALS), frozenset())
    return bool(words & MATERIALS and stated and not words & stated)
