"""Writes a type with formulas, with its guesses marked."""

from typing import Any

import numpy as np

from ...model.problem import Problem
from ...model.variable import Variable
from ..sheets.questions import Question
from .asking import NONE, Asker, typed_number
from .built_in import SURE, Suggestion, built_in_types, in_unit_of
from .concepts import concepts
from .config_text import Line
from .measures import Element, Measure, elements_of

_MOST_CHOICES = 4
_NEAR = 1.5  # times: readings further than that from a type's example replace it as the guess; our own choice


def with_formulas(
    name: str, ranked: list[Suggestion], measures: list[Measure], elements: set[Element], asker: Asker
) -> dict[str, object]:
    """The type's entry, or an empty one if the user wants no formula. Its measures get their names."""
    models = [suggestion.model for suggestion in ranked if suggestion.is_plain][:_MOST_CHOICES]
    read = ", ".join(dict.fromkeys(f'"{own.called}"' for own in ranked[0].variables))
    evidence = [f"Its variables are taken from {read}."]
    if len(models) > 1:
        evidence.append(f"Others that fit: {', '.join(models[1:])}.")
    evidence.append("For no formula, draft anew at a terminal and answer none.")
    ask = f'Is "{built_in_types()[models[0]].label}" the right model?'
    model, comment = asker.settle(Question(ask, f"element_types.{name}.model", [*models, NONE], evidence, models[0]))
    if model == NONE:
        return {}
    problem = built_in_types()[model]
    name_variables(ranked[models.index(model)].variables, problem)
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
        measure.name = name
        measure.variable = problem.variables[name]
        measure.is_sure = fit >= SURE


def _name_sections(measures: list[Measure], problem: Problem) -> None:
    """A size such as 47x220 is the width and the depth, where the type has one of each."""
    about = {name: concepts(own.label or "") for name, own in problem.variables.items()}
    widths = [name for name in about if "width" in about[name] and "effective" not in about[name]]
    depths = [name for name in about if "depth" in about[name] and "effective" not in about[name]]
    if len(widths) != 1 or len(depths) != 1:
        return
    for measure in measures:
        if measure.fields[0].sides == 2 and not measure.name:
            measure.name = f"{widths[0]} x {depths[0]}"
            measure.variable = problem.variables[widths[0]].model_copy(update={"label": "Width x depth"})
            measure.is_sure = False


def _covers(measure: Measure, elements: set[Element]) -> bool:
    """Whether it has a value for each of these elements that its sheet lists."""
    return elements & set(elements_of(measure.sheet, measure.sheet.live)) <= measure.elements


def _is_users(variable: Variable) -> bool:
    """Whether its value is the structure's own, unlike a material's constant or a front that grows from nothing."""
    if variable.kind == "model" or not variable.mean:
        return False
    if variable.kind == "strength" and (variable.is_constant or variable.measurable is False):
        return False
    return (variable.typical_loss or 0) < variable.design_mean


def _design_value(key: str, variable: Variable, own: list[Measure], asker: Asker) -> Line:
    """A built-in type's values are an example's, so each is a guess until the user gives their own."""
    readings = [measure.numbers * (in_unit_of(measure, variable) or 1) for measure in own if not measure.is_design]
    mean = variable.design_mean
    evidence = []
    if readings:
        low, middle, high = np.quantile(np.concatenate(readings), [0, 0.5, 1])
        evidence.append(f"The readings run from {low:.3g} to {high:.3g}.")
        if middle > 0 and not mean / _NEAR < middle < mean * _NEAR:
            mean = float(f"{middle:.2g}")
    what = "its mean, with no partial factor" if variable.kind == "load" else "its mean as designed"
    what = f"the mean of its largest value in {variable.period:g} years" if variable.period else what
    unit = f", in {variable.unit}" if variable.unit else ""
    question = Question(f"{variable.label}{unit}: what is {what}?", key, [], evidence, f"{mean:g}")
    answer, comment = asker.settle(question, typed_number)
    settings: dict[str, Any] = {"mean": typed_number(answer)}
    if variable.kind == "load" and not variable.is_constant:
        settings["cov"] = round(variable.design_std / variable.design_mean, 3)
    return Line(settings, comment or f"{variable.label}{unit}")
