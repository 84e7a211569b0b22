"""An element type's model and variables, as the page shows and changes them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..assessment.evidence.wearing import can_wear
from ..ingest.cells.numbers import is_bare_number
from ..ingest.cells.sizes import named_sides
from ..ingest.drafts.asking import Asker
from ..ingest.drafts.built_in import built_in_types
from ..ingest.drafts.config_text import Line
from ..ingest.drafts.formulas import is_coded, is_users
from ..ingest.drafts.variables import Wanted, variable_entry
from ..messages import message
from ..model.code import EN_1990
from ..model.compiled import compile_problem
from ..model.materials import materials
from ..model.variable import Variable
from ..model.variable_forms import spelt_out
from .blocks import Block, block_at, confirm, dotted, guesses, mark_as_guess, number_typed, refusal, types_in, value_at
from .look import Look
from .sheet import DESIGNED, READ

CHARACTERISTIC, MEAN = "characteristic", "mean"  # the terms in which a value is given
_OF_FORMULAS = (
    "model", "resistance", "load", "limit_state", "partial_factors", "corridor", "let", "steps", "variables", "holds",
    "code_load", "code_check", "model_error", "finer_method", "correlation", "unit", "source", "assumptions",
)  # fmt: skip


@dataclass(frozen=True)
class Value:
    """A variable that is the owner's to give."""

    name: str
    variable: Variable
    is_own: bool  # whether the config gives it, and not the built-in example
    is_guess: bool
    designed_in: list[str]  # the headers of the columns that give each element its own
    read_in: list[str]

    @property
    def given(self) -> str | float | None:
        """Its class, its characteristic value or its mean."""
        variable = self.variable
        return (variable.strength_class or variable.characteristic) if variable.is_by_characteristic else variable.mean

    @property
    def terms(self) -> str | None:
        """None for one that has no characteristic value."""
        if self.variable.kind not in ("strength", "load") or (self.variable.is_constant and self.variable.mean):
            return None
        return CHARACTERISTIC if self.variable.is_by_characteristic or not self.variable.mean else MEAN

    @property
    def classes(self) -> list[str]:
        material = self.variable.material
        return [*self.variable.classes, *materials()[material].classes] if material else []


def values_of(look: Look, kind: str) -> list[Value]:
    """Those that one number gives. The others are among the type's further settings."""
    assert look.config
    problem = look.config.portfolio.element_types[kind]
    packaged = built_in_types()[problem.model].variables if problem.model else {}
    return [
        Value(
            name,
            variable,
            value_at(look.settings, "element_types", kind, "variables", name) is not None,
            dotted("element_types", kind, "variables", name) in guesses(look.settings),
            _headers(look, DESIGNED, name),
            _headers(look, READ, name),
        )
        for name, variable in problem.variables.items()
        if name not in packaged or is_users(packaged[name])
        if not problem.partial_factors and (variable.mean is not None or variable.is_by_characteristic)
    ]


def unread_wearing(look: Look, kind: str) -> dict[str, Variable]:
    """The type's sizes and strengths that can wear, and that no column reads."""
    assert look.config
    problem = look.config.portfolio.element_types[kind]
    if not problem.has_formulas:
        return {}
    model = compile_problem(problem)
    wears = can_wear(model, np.array([not own.is_constant and own.measurable is not False for own in model.variables]))
    names = (name for name, role, own in zip(model.names, model.kinds, wears, strict=True) if own and role != "load")
    return {name: problem.variables[name] for name in names if not _headers(look, READ, name)}


def is_measured(look: Look, kind: str) -> bool:
    """Whether any column reads one of the type's variables."""
    assert look.config
    portfolio = look.config.portfolio
    return any(
        _headers(look, READ, name) for name in (*portfolio.element_types[kind].variables, *portfolio.calibrations)
    )


def _headers(look: Look, how: str, name: str) -> list[str]:
    """Of the columns that hold this variable, as READ or as DESIGNED."""
    found = []
    for sheet in look.sheets:
        for position, meaning in sheet.meanings.items():
            kind, _, names = meaning.partition(":")
            if kind == how and name in named_sides(names):
                found.append(sheet.headers[position])
    return list(dict.fromkeys(found))


def set_value(look: Look, settings: Block, kind: str, name: str, text: str, terms: str) -> None:
    """A class, or a number in those terms. Its scatter and all else stay."""
    assert look.config
    keys = ("element_types", kind, "variables", name)
    problem = look.config.portfolio.element_types[kind]
    variable = problem.variables[name]
    variables = block_at(settings, *keys[:-1])
    was_bare = isinstance(variables.get(name), int | float)
    own = {} if was_bare or variables.get(name) is None else spelt_out(variables[name])
    own = {key: value for key, value in own.items() if key not in ("class", CHARACTERISTIC, MEAN)}
    if variable.material and text and not is_bare_number(text):
        variables[name] = own | {"class": text}
    elif (number := number_typed(text, *keys)) == 0 and variable.kind == "load":
        if _headers(look, DESIGNED, name):  # a bare 0 is a constant, and so would be the column's numbers
            raise refusal(message("A column gives this load. For its empty cells, type a number above 0."))
        variables[name] = number
    elif was_bare and variable.mean:
        variables[name] = number
    elif terms == CHARACTERISTIC:
        variables[name] = own | {CHARACTERISTIC: number}
    else:
        variables[name] = own | {MEAN: number} | _scatter_of_mean(variable, own, problem.model)
    confirm(settings, *(key for key in guesses(settings, *keys) if ".classes." not in key))


def _scatter_of_mean(variable: Variable, own: Block, model: str | None) -> Block:
    """What a characteristic value implied, or an example's deviation meant, a mean must say."""
    if own.keys() & {"std", "cov"} or variable.is_constant or (model and variable.kind != "load"):
        return {}
    law = {} if model else {"dist": variable.dist}
    return law | {"cov": round(variable.design_std / variable.design_mean, 3)}


def set_model(settings: Block, kind: str, model: str) -> None:
    """A built-in type, whose values are guesses until they are given; or with no model, conditions alone."""
    keys = ("element_types", kind)
    entry = block_at(settings, *keys)
    had_formulas = any(own.keys() & {"model", "resistance"} for own in types_in(settings).values())
    if entry.get("model") != model:
        confirm(settings, *guesses(settings, *keys, "variables"))
        for key in _OF_FORMULAS:
            entry.pop(key, None)
        if model:
            entry |= {"model": model, "variables": _examples(settings, kind, model)}
            for name in entry.get("conditions", {}).keys() & built_in_types()[model].variables.keys():
                raise refusal(message('This type has a condition "{name}", as the model calls a variable.', name=name))
        elif not entry.get("conditions"):
            remove_type(settings, kind)
    confirm(settings, *guesses(settings, *keys, "model"))
    if model and not had_formulas and built_in_types()[model].limit == "collapse":
        settings.setdefault("code", EN_1990)


def _examples(settings: Block, kind: str, model: str) -> Block:
    """As a draft would guess them with no column to go by."""
    problem = built_in_types()[model]
    examples: dict[str, Any] = {}
    for name, variable in problem.variables.items():
        if is_users(variable):
            line = variable_entry(Wanted("", name, variable, is_coded(variable, problem), [], set()), Asker())
            assert isinstance(line, Line)
            examples[name] = line.value
            mark_as_guess(settings, "element_types", kind, "variables", name)
    return examples


def remove_type(settings: Block, kind: str) -> None:
    """With its guesses."""
    longer = [own for own in types_in(settings) if own.startswith(f"{kind}.")]
    others = {key for own in longer for key in guesses(settings, "element_types", own)}
    confirm(settings, *set(guesses(settings, "element_types", kind)) - others)
    settings["element_types"].pop(kind, None)


def names_in(settings: Block) -> set[str]:
    """Of all the types' variables and conditions."""
    names: set[str] = set()
    for entry in types_in(settings).values():
        packaged = built_in_types().get(str(entry.get("model")))
        names |= {*(packaged.variables if packaged else ())}
        names |= {
            name for key in ("variables", "conditions") if isinstance(entry.get(key), dict) for name in entry[key]
        }
    return names


def forget_lost_names(before: Block, settings: Block) -> None:
    """The columns of variables and conditions that are gone become unread, and so are asked about."""
    lost = names_in(before) - names_in(settings)
    columns = settings.get("columns")
    blocks = [columns, *columns.values()] if isinstance(columns, dict) else []
    for block in (*blocks, value_at(settings, "reading", "year_columns")):
        for header, name in list(block.items()) if isinstance(block, dict) else ():
            if isinstance(name, str) and lost & set(named_sides(name)):
                del block[header]
                confirm(settings, *guesses(settings, "columns", header))
    for name in lost:
        confirm(settings, *guesses(settings, "reading", "missing", name), *guesses(settings, "reading", "units", name))
