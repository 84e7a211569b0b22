"""Which built-in type the measured quantities plainly are, and which of its variables each one is."""

import re
from dataclasses import dataclass
from functools import cache

import numpy as np

from ...model.problem import Problem, built_in_names
from ...model.variable import Variable
from ..cells.units import conversion
from ..sheets.headers import symbol_with_k
from ..words.spelling import latin, squash
from .concepts import MATERIALS, QUANTITIES, SUBJECTS, concepts, hints, unknown_words
from .measures import Measure
from .merit import weighed

_MEMBERS = frozenset({"tie", "beam", "slab", "column", "pier", "joint", "pole", "stirrup"})
# Checks that need a word of them.
_SPECIAL = frozenset({"joint", "shear", "punching", "pier", "column", "pole", "stirrup"})
_BRICKWORK = frozenset({"brick", "masonry"})  # either names a wall of both types
_COMMON = frozenset({"count", "area", "length", "ratio"})  # of which a register has many that are no variable
# How well a column fits a variable. All the figures here are our own choice.
_NAMED = 3.0  # its header is the variable's label or symbol
SURE = 2.0  # it is taken with no question
_SAME_QUANTITY = 1.7  # before the words and the size of the values are weighed
_PLAIN = 1.5  # it counts towards drafting the formula
_POOR = 0.1
_NEAR = 0.3  # decades between a column's values and a type's example, which cost nothing
_UNSIZED = 0.5  # decades, where either is zero
_ANOTHER_THING = 1.0  # decades
_FARTHEST = 2.0  # decades
_FIT = {
    "each shared word": 0.5,
    "each word that the header lacks": -0.3,
    "each word that the label lacks": -0.4,
    "mortar is not named": -0.5,
    "a variable load is not named": -0.4,  # so that a bare "load" is the permanent one
    "each decade apart": -0.6,
}
# How well a type fits, besides its variables.
_DESIGN_WORTH = 0.5  # of a reading
_MERIT = {
    "each word in the elements' names": 1.0,
    "each word in the titles": 0.4,
    "each variable": -0.03,  # of two that fit alike, the one that leaves less to guess
    "each special check that is not named": -0.4,
    "other material in the titles": -0.8,
    "other material in the elements' names": -2.0,
}


@dataclass(frozen=True)
class Suggestion:
    """A built-in type that some measures may be of."""

    model: str
    merit: float
    variables: dict[Measure, tuple[str, float]]  # the variable, and how well it fits
    is_plain: bool  # whether its variables are plainly there


@cache
def built_in_types() -> dict[str, Problem]:
    """Each by its name."""
    return {name: Problem.model_validate({"model": name}) for name in built_in_names()}


def suggestions(measures: list[Measure], context: str, own_words: str = "") -> list[Suggestion]:
    """The best first. `context` is the titles around the measures, and `own_words` what their elements are called."""
    in_titles = concepts(context)
    in_names = concepts(own_words)
    said = concepts(f"{context} {own_words}")
    said |= {"pole"} & concepts(" ".join(measure.label for measure in measures))  # as "Lantern area" does
    if "pole" in said:  # a lighting column is no strut
        said -= {"column"}
    found = []
    for model, problem in built_in_types().items():
        about = concepts(f"{model} {problem.label}")
        if "bending" in about and "beam" not in about:
            about |= {"beam", "slab"}
        if about & _BRICKWORK:
            about |= _BRICKWORK
        variables = assigned(measures, problem, about)
        if not variables:
            continue
        fits = {(measure.is_design, name): fit for measure, (name, fit) in variables.items()}
        merit = sum((_DESIGN_WORTH if is_design else 1) * (1 + fit) for (is_design, _), fit in fits.items())
        signs = {
            "each word in the elements' names": len(in_names & about),
            "each word in the titles": len(in_titles & about),
            "each variable": len(problem.variables),
            "each special check that is not named": len(about & _SPECIAL - said),
            "other material in the titles": _other_material(in_titles, about),
            "other material in the elements' names": _other_material(in_names, about),
        }
        merit += weighed(signs, _MERIT)
        is_plain = _is_plain(variables, problem, about, said) and not _other_material(in_names, about)
        found.append(Suggestion(model, merit, variables, is_plain))
    return sorted(found, key=lambda suggestion: (not suggestion.is_plain, -suggestion.merit))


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
        if measure.name in (None, name) and (fit := _fit(measure, name, variable, about)) > 0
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
    plain = {measure: name for measure, (name, fit) in variables.items() if fit >= _PLAIN and not measure.class_of}
    readings = [measure for measure in plain if not measure.is_design]
    measured = [measure for measure in readings if not problem.variables[plain[measure]].is_constant]
    in_headers = frozenset().union(*(concepts(measure.label) for measure in measured))
    named = said | in_headers
    if about & named & SUBJECTS or "masonry" in about & in_headers or {"brick", "mortar"} <= about & in_headers:
        return bool(measured)
    names_member = bool(about & _MEMBERS & named) and about & _SPECIAL <= named
    if not measured:
        return names_member and len(plain) > 1 and all(measure.sheet.has_elements for measure in plain)
    has_two = len(set(plain.values())) > 1
    return names_member or (has_two and not about & _SPECIAL and not said & _MEMBERS)


def _fit(measure: Measure, name: str, variable: Variable, about: frozenset[str]) -> float:
    """How well the measure fits a variable of a type that is `about` these things. 0 where it cannot be that."""
    if measure.class_of:
        return _fit_of_classes(measure, variable)
    factor = in_unit_of(measure, variable) if measure.is_numeric else None
    if factor is None or variable.kind == "model" or variable.follows:
        return 0
    apart = _decades_apart(float(np.median(measure.numbers)) * factor, variable.design_mean)
    header = measure.stem or measure.label
    if squash(measure.label) == squash(variable.label or ""):
        return _NAMED - apart / 2
    is_coded = measure.is_design and variable.kind in ("strength", "load")
    if _symbol_in(header) == name.replace("_", "") or (is_coded and symbol_with_k(name).search(header)):
        return _NAMED - apart

    theirs = concepts(measure.label)
    if "wall" in theirs and measure.unit and not theirs & QUANTITIES:
        theirs |= {"thickness"}  # as in "Nominal wall (mm)"
    ours = concepts(variable.label or name)
    if variable.is_constant and not variable.design_mean and not ours <= theirs:
        return 0  # what most elements lack, as a banner, must be named in full
    is_of_other_subject = bool(theirs & SUBJECTS - ours - about)
    if not theirs & ours & QUANTITIES or is_of_other_subject or _other_material(theirs, ours, about):
        return 0
    # A bare "depth" is seldom that of carbonation.
    if ours & SUBJECTS - theirs and "depth" in ours and "carbonation" not in concepts(measure.sheet.heading):
        return 2 * _POOR
    implied = about | {"bar"} if "cover" in ours else about
    signs = {
        "each shared word": len(theirs & ours),
        "each word that the header lacks": len(ours - theirs - (MATERIALS - {"mortar"})),
        "each word that the label lacks": len(theirs - ours - implied),
        "mortar is not named": "mortar" in ours - theirs,
        "a variable load is not named": "variable" in ours - theirs,
        "each decade apart": max(apart - _NEAR, 0),
    }
    fit = max(_SAME_QUANTITY + weighed(signs, _FIT), _POOR)
    if not measure.by_date and unknown_words(header):
        return 0 if theirs & _COMMON else min(fit, _PLAIN - _POOR)
    # A wall of 12 mm is no masonry, whatever it is called.
    return min(fit, _PLAIN - _POOR) if measure.unit and apart > _ANOTHER_THING else fit


def _fit_of_classes(measure: Measure, variable: Variable) -> float:
    """Its values say of which materials it may be, and its header which of them is meant."""
    if variable.material not in measure.class_of:
        return 0
    theirs = concepts(measure.stem) - QUANTITIES
    ours = concepts(f"{variable.material} {variable.label}")
    return 0 if _other_material(theirs, ours) else _SAME_QUANTITY + _FIT["each shared word"] * len(theirs & ours)


def _decades_apart(first: float, second: float) -> float:
    if not (first and second):
        return _UNSIZED
    return min(abs(float(np.log10(abs(first / second)))), _FARTHEST)


def _symbol_in(header: str) -> str:
    """Of "t nominal" or "R_bw measured": t or Rbw."""
    own = [word for word in header.split() if not hints(word) & {"design", "measured"}]
    return re.sub(r"[\W_]", "", latin("".join(own)))


def _other_material(words: frozenset[str], *about: frozenset[str]) -> bool:
    """Whether the words name a material, and the first of `about` that names any names another."""
    stated = next((each & MATERIALS for each in about if each & MATERIALS), frozenset())
    return bool(words & MATERIALS and stated and not words & stated)
