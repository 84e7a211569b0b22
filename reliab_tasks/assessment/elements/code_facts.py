"""What the pages say of a type's code check, and of its variables that are given as a code gives them."""

from typing import Any

from ...model.batch import Batch
from ...model.code import CodeCheck
from ...model.materials import materials
from ...model.problem import built_in
from ...model.variable import Variable
from ..evidence.code_rules import CodeRules


def describe_check(rules: CodeRules) -> dict[str, Any]:
    """Its formulas and factors. A built-in type's source is not claimed for formulas that the config has changed."""
    model = rules.model
    problem = model.problem
    check = problem.code_check or CodeCheck()
    packaged = built_in(problem.model)["variables"] if problem.model else {}
    used = {
        name: own for name, own, is_used in zip(model.names, model.variables, rules.is_used, strict=True) if is_used
    }
    return {
        "resistance": check.resistance or problem.resistance,
        "load": check.load or problem.load,
        "let": check.let,
        "source": None if problem.rewritten and problem.has_packaged_check else check.source,
        "assumptions": check.assumptions,
        "gamma": dict(zip(model.names, rules.gamma, strict=True)),
        "own_gamma": [
            name for name, own in used.items() if own.gamma not in (None, packaged.get(name, {}).get("gamma"))
        ],
        "by_material": [name for name, own in used.items() if own.material and not own.gamma],
    }


def describe_given(variable: Variable) -> dict[str, Any] | None:
    """Its class or characteristic value in the config, and what follows. None for a model error, or with neither."""
    if variable.characteristic is None or variable.kind == "model":
        return None
    is_listed = variable.strength_class and variable.material and not variable.classes
    return {
        "characteristic": variable.characteristic,
        "strength_class": variable.strength_class,
        "source": materials()[variable.material].source if is_listed and variable.material else None,
        "is_derived": variable.is_by_characteristic,
        "std": variable.design_std,
    }


def derived_means(element: Batch) -> dict[str, dict[str, float | None]]:
    """The `characteristic`, `mean` and `std` of each variable that is given by a class or a characteristic value."""
    return {
        name: {"characteristic": own.characteristic, "mean": own.design_mean, "std": own.design_std}
        for name, own in element.model.problem.variables.items()
        if own.is_by_characteristic
    }
