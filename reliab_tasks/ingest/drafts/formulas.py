"""Writes a type with formulas, with its guesses marked."""

import math
from typing import Any

import numpy as np

from ...model.problem import Problem
from ...model.variable import Variable
from ..sheets.questions import Question
from .asking import Asker, typed_number
from .built_in import SURE, Suggestion, built_in_types, in_unit_of
from .concepts import concepts
from .config_text import Line
from .dating import NONE
from .measures import Measure, elements_of

_MOST_CHOICES = 4


def with_formulas(
    name: str, ranked: list[Suggestion], measures: list[Measure], elements: set[tuple[str, str]], asker: Asker
) -> dict[str, object]:
    """The type's entry, or an empty one if the user wants no formula. Its measures get their names."""
    models = [suggestion.model for suggestion in ranked if suggestion.is_plain][:_MOST_CHOICES]
    read = ", ".join(dict.fromkeys(f'"{own.called}"' for own in ranked[0].variables))
    question = Question(
        f'Is "{built_in_types()[models[0]].label}" the right model?',
        f"element_types.{name}.model",
        [*models, NONE],
        [f"Its variables are taken from {read}.", *[f"Others that fit: {', '.join(models[1:])}."] * (len(models) > 1)],
        models[0],
    )
    model, comment = asker.settle(question)
    if model == NONE:
        return {}
    problem, chosen = built_in_types()[model], ranked[models.index(model)]
    name_variables(chosen.variables, problem)
    _name_sections(measures, problem)
    variables = {}
    for variable, about in problem.variables.items():
        own = [measure for measure in measures if variable in (measure.name or "").split(" x ")]
        if _is_users(about) and not any(measure.is_design and _covers(measure, elements) for measure in own):
            variables[variable] = _design_value(f"element_types.{name}.variables.{variable}", about, own, asker)
    return {"model": Line(model, comment), "variables": variables}


def name_variables(fits: dict[Measure, tuple[str, float]], problem: Problem) -> None:
    """Gives each measure the name of the variable that it fits."""
    for measure, (name, fit) in fits.items():
        measure.name, measure.variable, measure.is_sure = name, problem.variables[name], fit >= SURE


def _name_sections(measures: list[Measure], problem: Problem) -> None:
    """A size such as 47x220 is the width and the depth, where the type has one of each."""
    sides = [
        [
            name
            for name, own in problem.variables.items()
            if side in concepts(own.label or "") and "effective" not in concepts(own.label or "")
        ]
        for side in ("width", "depth")
    ]
    for measure in measures:
        if measure.fields[0].sides == 2 and not measure.name and all(len(names) == 1 for names in sides):
            measure.name = " x ".join(names[0] for names in sides)
            measure.variable = problem.variables[sides[0][0]].model_copy(update={"label": "Width x depth"})
            measure.is_sure = False


def _covers(measure: Measure, elements: set[tuple[str, str]]) -> bool:
    return elements & set(elements_of(measure.sheet, measure.sheet.live)) <= measure.elements


def _is_users(variable: Variable) -> bool:
    """Whether its value is the structure's own, unlike a material's constant or a front that grows from nothing."""
    is_constant = variable.kind == "model" or (
        variable.kind == "strength" and (variable.is_constant or variable.measurable is False)
    )
    return bool(variable.mean) and not is_constant and (variable.typical_loss or 0) < variable.design_mean


def _design_value(key: str, variable: Variable, own: list[Measure], asker: Asker) -> Line:
    """A built-in type's values are an example's, so each is a guess until the user gives their own."""
    readings = [measure.numbers * (in_unit_of(measure, variable) or 1) for measure in own if not measure.is_design]
    mean, evidence = variable.design_mean, []
    if readings:
        low, middle, high = np.quantile(np.concatenate(readings), [0, 0.5, 1])
        evidence.append(f"The readings run from {low:.3g} to {high:.3g}.")
        mean = mean if middle <= 0 or abs(math.log(middle / mean)) < 0.4 else float(f"{middle:.2g}")
    what = "its mean, with no partial factor" if variable.kind == "load" else "its mean as designed"
    what = f"the mean of its largest value in {variable.period:g} years" if variable.period else what
    unit = f", in {variable.unit}" if variable.unit else ""
    question = Question(f"{variable.label}{unit}: what is {what}?", key, [], evidence, f"{mean:g}")
    answer, comment = asker.settle(question, typed_number)
    settings: dict[str, Any] = {"mean": typed_number(answer)}
    if variable.kind == "load" and not variable.is_constant:
        settings["cov"] = round(variable.design_std / variable.design_mean, 3)
    return Line(settings, comment or f"{variable.label}{unit}")
