"""What the project itself offers in the page's lists."""

from dataclasses import dataclass

from ..ingest.drafts.built_in import built_in_types
from ..ingest.drafts.formulas import is_users
from ..model.compiled import compile_problem
from ..model.condition import Condition
from ..model.decisions import DEFECTS, TARGET_SETS
from ..model.materials import materials
from ..model.variable import Variable
from ..model.yaml_text import Keys
from ..scenarios.elements import Change
from .blocks import types_in
from .look import Look


@dataclass(frozen=True)
class Offered:
    change: Change  # with no amount
    label: str
    unit: str | None = None


def quantities_of(look: Look) -> dict[str, Variable | Condition]:
    """What a column may hold, by name."""
    if not (look.config and types_in(look.settings)):
        return {}
    problems = look.config.portfolio.element_types.values()
    conditions: dict[str, Variable | Condition] = {
        name: own for kind in problems for name, own in kind.conditions.items()
    }
    return conditions | {name: own for kind in problems for name, own in kind.variables.items() if not own.follows}


def headers_of_amounts(look: Look) -> list[str]:
    """The user's own columns of numbers, in the lists of structures and elements."""
    listing = (sheet for sheet in look.sheets if {"structures", "elements"} & set(sheet.roles))
    columns = ((sheet, place) for sheet in listing for place, header in enumerate(sheet.table.headers) if header)
    free = (sheet.field(place) for sheet, place in columns if place not in sheet.meanings)
    return list(dict.fromkeys(own.header for own in free if own.is_numeric))


def offers_of(look: Look, keys: Keys) -> list[str]:
    """The likely values of a key that the schema takes as any text."""
    types = look.config.portfolio.element_types if look.config else {}
    match keys:
        case (*_, "targets", "name"):
            return list(TARGET_SETS)
        case (*_, "variables", _, "material"):
            return list(materials())
        case ("element_types", _, "repairs", _, "per"):
            return headers_of_amounts(look)
        case ("element_types", str(kind), "repairs", _, "restores") if kind in types:
            problem = types[kind]
            worn = [name for name, own in problem.variables.items() if own.kind in (None, "strength", "geometry")]
            return [*(name for name in worn if problem.variables[name].wear != "none"), *problem.conditions, DEFECTS]
        case ("reading", "built"):
            return ["unknown"]
    return []


def changes_offered(look: Look) -> list[Offered]:
    """Each type's loads, sizes, strengths and repairs."""
    offered = []
    for kind, problem in look.config.portfolio.element_types.items() if look.config else ():
        packaged = built_in_types()[problem.model].variables if problem.model else {}
        model = compile_problem(problem) if problem.has_formulas else None
        for name, role in zip(model.names, model.kinds, strict=True) if model else ():
            variable = problem.variables.get(name)
            is_worn = variable and name in packaged and bool(packaged[name].typical_loss)
            if (
                variable
                and role != "model"
                and not variable.follows
                and (name not in packaged or is_worn or is_users(packaged[name]))
            ):
                change = Change("load" if role == "load" else "value", kind, name)
                offered.append(Offered(change, variable.label or name, variable.unit))
        offered += [
            Offered(Change("repair", kind, name), own.label or name) for name, own in problem.repairs.items() if model
        ]
    return offered
