"""Writes a type with formulas, with its guesses marked."""

from ...messages import message
from ...model.problem import Problem
from ...model.variable import Variable
from ..sheets.questions import Question
from .asking import NONE, Asker
from .built_in import SURE, Suggestion, built_in_types
from .concepts import concepts
from .config_text import Line
from .measures import Element, Measure
from .variables import Wanted, variable_entry

_MOST_CHOICES = 4


def with_formulas(
    name: str, ranked: list[Suggestion], measures: list[Measure], elements: set[Element], asker: Asker
) -> dict[str, object]:
    """The type's entry, or an empty one if the user wants no formula. Its measures get their names."""
    models = [suggestion.model for suggestion in ranked if suggestion.is_plain][:_MOST_CHOICES]
    read = ", ".join(dict.fromkeys(f'"{own.called}"' for own in ranked[0].variables))
    evidence = [message("Its variables are taken from {headers}.", headers=read)]
    if len(models) > 1:
        evidence.append(message("Others that fit: {models}.", models=", ".join(models[1:])))
    evidence += _about_the_unmeasured(list(ranked[0].variables), elements)
    evidence.append(message("If no formula suits, a new draft can take none, and its readings are then conditions."))
    ask = message('Is "{label}" the right model?', label=built_in_types()[models[0]].label)
    model, comment = asker.settle(Question(ask, f"element_types.{name}.model", [*models, NONE], evidence, models[0]))
    if model == NONE:
        return {}
    problem = built_in_types()[model]
    name_variables(ranked[models.index(model)].variables, problem)
    _name_sections(measures, problem)
    variables = {}
    for variable, about in problem.variables.items():
        key = f"element_types.{name}.variables.{variable}"
        wanted = Wanted(key, variable, about, is_coded(about, problem), measures, elements)
        for column in wanted.columns:
            column.is_characteristic = wanted.is_coded
        if is_users(about) and (entry := variable_entry(wanted, asker)):
            variables[variable] = entry
    return {"model": Line(model, comment), "variables": variables}


def checks_strength(entry: dict[str, object]) -> bool:
    """Whether a drafted type has a formula of strength, which a code can check."""
    model = entry.get("model")
    return isinstance(model, Line) and built_in_types()[str(model.value)].limit == "collapse"


def name_variables(fits: dict[Measure, tuple[str, float]], problem: Problem) -> None:
    """Gives each measure the name of the variable that it fits."""
    for measure, (name, fit) in fits.items():
        # What a register says of a whole structure need not be so of its members.
        is_of_whole = measure.sheet.is_register and any(own.sheet.has_elements for own in fits)
        measure.be(name, problem.variables[name], is_sure=fit >= SURE and not is_of_whole)


def _about_the_unmeasured(measures: list[Measure], elements: set[Element]) -> list[str]:
    """With no column of types, every structure whose row has a design value gets such an element."""
    columns = [own for own in measures if own.is_design and own.sheet.is_register and not own.sheet.meaning("type")]
    others = {owner for own in columns for owner, _ in own.elements} - {owner for owner, _ in elements}
    if not others:
        return []
    return [
        message('{count:,} with none of its readings get it too, as "{id}" does.', count=len(others), id=min(others)),
        message("If they have no such member, give the list of structures a column `type`."),
    ]


def _name_sections(measures: list[Measure], problem: Problem) -> None:
    """A size such as 47x220 is the width and the depth, where the type has one of each."""
    about = {name: concepts(own.label or "") for name, own in problem.variables.items()}
    widths = [name for name in about if "width" in about[name] and "effective" not in about[name]]
    depths = [name for name in about if "depth" in about[name] and "effective" not in about[name]]
    if len(widths) != 1 or len(depths) != 1:
        return
    for measure in measures:
        if measure.fields[0].sides == 2 and not measure.name:
            both = problem.variables[widths[0]].model_copy(update={"label": message("Width x depth")})
            measure.be(f"{widths[0]} x {depths[0]}", both, is_sure=False)


def is_coded(variable: Variable, problem: Problem) -> bool:
    """Whether drawings give it by a class or a characteristic value."""
    return problem.limit == "collapse" and variable.kind in ("strength", "load") and not variable.is_constant


def is_users(variable: Variable) -> bool:
    """Whether its value is the structure's own, unlike a material's constant or a front that grows from nothing."""
    if variable.kind == "model" or not variable.mean:
        return False
    if variable.kind == "strength" and (variable.is_constant or variable.measurable is False):
        return False
    return (variable.typical_loss or 0) < variable.design_mean
