"""The schema of a problem, which is also that of an element type."""

import math
import re
from copy import deepcopy
from functools import cache
from importlib.resources import files
from typing import Any, Literal, Self

from pydantic import Field, NonNegativeFloat, model_validator

from .. import limits
from ..errors import did_you_mean
from ..messages import message
from .code import CodeCheck
from .condition import Condition
from .decisions import DEFECTS, Repair, Targets
from .formula import FUNCTIONS, NAME, names_in
from .partial_factors import PartialFactors
from .settings import SettingError, Settings
from .variable import Variable
from .variable_forms import overridden
from .yaml_text import parse_yaml

MODEL_ERROR = "model_error"
Deterioration = Literal["auto", "parabola", "linear", "exponential", "learned"]
_HIGHEST_BETA = 9.0  # our own choice: full designs reach 4 to 6, and loads in tonnes for kN give 10 or more
_BUILT_IN = files(__package__) / "builtin"


class ModelError(Settings):
    """θ = test / prediction, lognormal: given by its moments, or estimated from a table of tests."""

    mean: float | None = Field(default=None, gt=0, title=message("Mean of test over prediction"))
    cov: float | None = Field(default=None, ge=0, title=message("Coefficient of variation (0.1 is 10%)"))
    on: Literal["resistance", "load"] = Field(default="resistance", title=message("What the error multiplies"))
    tests: str | None = Field(
        default=None,
        title=message("File of test results"),
        description=message("In place of the mean and the coefficient of variation."),
    )
    observed: str | None = Field(default=None, title=message("Column of the tested values"))
    predicted: str | None = Field(default=None, title=message("Column or formula of the predicted values"))
    group: str | None = Field(default=None, title=message("Column that groups the tests"))
    test_cov: float = Field(default=0.0, ge=0, title=message("Scatter of the testing itself (0.05 is 5%)"))

    @model_validator(mode="after")
    def _check(self) -> Self:
        from_tests = [self.tests, self.observed, self.predicted]
        if not (all(from_tests) and self.cov is None and self.mean is None) and (self.cov is None or any(from_tests)):
            raise SettingError("give mean and cov; or tests, observed and predicted.")
        return self

    def as_variable(self) -> Variable:
        return Variable(dist="lognormal", mean=self.mean or 1.0, cov=self.cov or 0.0, kind="model")


class FinerMethod(Settings):
    """The model error of a design method that might replace the present one."""

    mean: float = Field(default=1.0, gt=0, title=message("Mean of test over prediction"))
    cov: float = Field(ge=0, title=message("Coefficient of variation (0.1 is 10%)"))


class Corridor(Settings):
    cov_r: tuple[NonNegativeFloat, NonNegativeFloat] | None = Field(
        default=None, title=message("Range of the resistance’s coefficient of variation")
    )
    cov_q: tuple[NonNegativeFloat, NonNegativeFloat] | None = Field(
        default=None, title=message("Range of the load’s coefficient of variation")
    )


class Step(Settings):
    """How the working names the result of a sub-formula. Its unit is only printed: nothing is converted."""

    label: str | None = Field(default=None, title=message("Name shown in the report"))
    symbol: str | None = Field(default=None, title=message("Symbol in the working"))
    unit: str | None = Field(
        default=None, title=message("Unit to print"), description=message("Nothing is converted to it.")
    )


class Problem(Settings):
    model: str | None = Field(
        default=None,
        title=message("Built-in type to start from"),
        description=message("What you give here replaces its own settings."),
    )
    label: str | None = Field(default=None, title=message("Name shown in the report"))
    source: str | None = Field(default=None, title=message("Source of the formulas"))
    assumptions: tuple[str, ...] = Field(default=(), title=message("Assumptions to state in the report"))
    resistance: str | None = Field(default=None, title=message("Formula of the resistance"))
    load: str | None = Field(default=None, title=message("Formula of the load effect"))
    limit_state: str | None = Field(
        default=None,
        title=message("Formula of the limit state"),
        description=message("In place of the resistance and the load. The element fails below 0."),
    )
    code_load: str | None = Field(
        default=None,
        title=message("Formula of the load for the reserve k"),
        description=message("If empty, k is measured against the mean load."),
    )
    code_check: CodeCheck | None = Field(default=None, title=message("Formulas for the code’s check"))
    unit: str | None = Field(default=None, title=message("Unit of the resistance and the load"))
    let: dict[str, str] = Field(default_factory=dict, title=message("Named sub-formulas"))
    steps: dict[str, Step] = Field(default_factory=dict, title=message("How the working shows the sub-formulas"))
    variables: dict[str, Variable] = Field(default_factory=dict, title=message("Variables of the formulas"))
    holds: dict[str, str | None] = Field(
        default_factory=dict,
        title=message("Where the formulas hold"),
        description=message("A rule such as d <= 2000, and its reason. A built-in rule with no reason is lifted."),
    )
    highest_beta: float | None = Field(
        default=None,
        gt=0,
        title=message("Highest believable β"),
        description=message(
            "A higher β is taken for a slip in the data. If empty, it is 9, with no limit for durability."
        ),
    )
    conditions: dict[str, Condition] = Field(default_factory=dict, title=message("Grades, ratings and measurements"))
    model_error: ModelError | None = Field(default=None, title=message("Error of the design model"))
    correlation: tuple[tuple[str, str, float], ...] = Field(
        default=(),
        title=message("Correlations between variables"),
        description=message("Two variables and their Pearson coefficient, between -1 and 1."),
    )
    partial_factors: PartialFactors | None = Field(
        default=None,
        title=message("Partial factors, in place of formulas"),
        description=message("For an element of which only the design code is known."),
    )
    corridor: Corridor | None = Field(
        default=None,
        title=message("Ranges for the reliability corridor"),
        description=message("Only with partial factors. If empty, each range is ±25%."),
    )
    finer_method: FinerMethod | None = Field(default=None, title=message("Model error of a finer design method"))
    deterioration: Deterioration | None = Field(default=None, title=message("Law of deterioration for this type"))
    unit_cost: float | None = Field(default=None, gt=0, title=message("Cost of one unit of resistance"))
    limit: Literal["collapse", "durability"] = Field(
        default="collapse",
        title=message("Kind of limit state"),
        description=message("A limit of durability has a lower target, and is never critical."),
    )
    beta_target: float | None = Field(
        default=None,
        gt=0,
        lt=10,
        title=message("One target β for this type"),
        description=message("Give this or the targets by consequence class, not both."),
    )
    targets: Targets | None = Field(default=None, title=message("Targets by consequence class for this type"))
    repairs: dict[str, Repair] = Field(default_factory=dict, title=message("Repairs that the plan may choose"))

    @classmethod
    def _expand(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if given.get("model") is not None:
            given = _merged(built_in(str(given["model"])), given)
        if given.get("partial_factors") is not None:
            base = PartialFactors.problem_from(given["partial_factors"])
            for key in ("resistance", "load", "limit_state"):
                if given.get(key, base.get(key)) != base.get(key):
                    raise SettingError("partial_factors replaces the formulas: give one or the other.", key)
            given = _merged(base, given)
        return _with_kinds(given)

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in self.conditions.keys() & self.variables.keys():
            raise SettingError(f'"{name}" is a variable already.', "conditions", name)
        if self.targets and self.beta_target:
            raise SettingError("give beta_target or targets, not both.", "targets")
        self._check_repairs()
        self._check_lifted()
        self._check_steps()
        for name, condition in self.conditions.items():
            if condition.bears_on and (variable := condition.bears_on.variable) not in self.variables:
                hint = did_you_mean(variable, self.variables)
                raise SettingError(f'"{variable}" is not a variable.{hint}', "conditions", name, "bears_on", "variable")
        if self.conditions and not (self.has_formulas or self.variables or self.model_error):
            return self
        if [bool(self.resistance), bool(self.load)] != [not self.limit_state] * 2:
            raise SettingError(
                "give resistance and load, or a single limit_state, or model, or partial_factors, or conditions alone."
            )
        for key in ("model_error", "code_load", "code_check"):
            if self.limit_state and getattr(self, key):
                raise SettingError(f"{key} needs resistance and load in place of limit_state.", key)
        for key, needed in (("finer_method", "model_error"), ("corridor", "partial_factors")):
            if getattr(self, key) and not getattr(self, needed):
                raise SettingError(f"{key} needs {needed}.", key)
        if not 0 < len(self.variables) <= limits.VARIABLES:
            raise SettingError(f"a problem has from 1 to {limits.VARIABLES} variables.", "variables")
        for block, names in (("variables", self.variables), ("let", self.let)):
            for name in names:
                if not re.fullmatch(NAME, name) or name in (*FUNCTIONS, "pi", MODEL_ERROR):
                    raise SettingError(f'"{name}" cannot be a name: it is reserved, or not a single word.', block, name)
                if block == "let" and name in self.variables:
                    raise SettingError(f'"{name}" is a variable already.', block, name)
        for name in (self.code_check.let.keys() if self.code_check else set()) & self.variables.keys():
            raise SettingError(f'"{name}" is a variable already.', "code_check", "let", name)
        self._check_pairs()
        return self

    @property
    def has_formulas(self) -> bool:
        """A type without them has conditions alone, and no β."""
        return bool(self.resistance or self.load or self.limit_state)

    @property
    def is_gauge(self) -> bool:
        """Whether it has measurements alone, as a tell-tale or a levelling mark does."""
        return not self.has_formulas and all(own.is_measurement for own in self.conditions.values())

    @property
    def questioned_above(self) -> float:
        """The β above which a result is a question. A new element is rightly far from a limit of durability."""
        return self.highest_beta or (math.inf if self.limit == "durability" else _HIGHEST_BETA)

    @property
    def rewritten(self) -> dict[str, str | None]:
        """The formulas of a built-in type that the config has changed: `resistance`, `load`, or those of `let`."""
        packaged = built_in(self.model) if self.model else {}
        before = {key: packaged.get(key) for key in ("resistance", "load")} | packaged.get("let", {})
        now = {"resistance": self.resistance, "load": self.load} | self.let
        return {key: now[key] for key in before if self.model and now[key] != before[key]}

    @property
    def has_packaged_check(self) -> bool:
        """Whether its `code_check` is that of its built-in type."""
        packaged = built_in(self.model).get("code_check") if self.model else None
        return packaged is not None and CodeCheck.model_validate(packaged) == self.code_check

    def restored_by(self, repair: Repair) -> set[str]:
        """The variables and conditions that it brings back. A condition takes with it the variable that it bears on."""
        names = {*self.variables, *self.conditions, DEFECTS} if repair.restores == "all" else set(repair.restores)
        return names | {
            own.bears_on.variable for name, own in self.conditions.items() if own.bears_on and name in names
        }

    def _check_lifted(self) -> None:
        known = built_in(self.model).get("holds", {}) if self.model else {}
        for condition in (own for own, why in self.holds.items() if why is None and own not in known):
            hint = did_you_mean(condition, known)
            raise SettingError(
                f"say why it must hold. Only a built-in condition can be lifted.{hint}", "holds", condition
            )

    def _check_steps(self) -> None:
        known = self.let | (self.code_check.let if self.code_check else {})
        for name in (name for name in self.steps if name not in known):
            raise SettingError(f'"{name}" is not a name of `let`.{did_you_mean(name, known)}', "steps", name)

    def _check_repairs(self) -> None:
        known = [*self.variables, *self.conditions, DEFECTS]
        for action, repair in self.repairs.items():
            if repair.factor > 1 and not self.resistance:
                cause = message(
                    "a factor multiplies the resistance, and this type has none. Say what the repair restores."
                )
                raise SettingError(cause, "repairs", action, "factor")
            for name in () if repair.restores == "all" else repair.restores:
                if name not in known:
                    cause = f'"{name}" is neither a variable nor a condition.{did_you_mean(name, known)}'
                    raise SettingError(cause, "repairs", action, "restores")

    def _check_pairs(self) -> None:
        seen = set()
        for position, (first, second, pearson) in enumerate(self.correlation):
            where = ("correlation", position)
            for name in (first, second):
                if name not in self.variables:
                    raise SettingError(f'"{name}" is not a variable.{did_you_mean(name, self.variables)}', *where)
            if first == second or frozenset((first, second)) in seen:
                raise SettingError(f"{first} and {second} must be two variables, paired once.", *where)
            if not -1 < pearson < 1:
                raise SettingError("a correlation lies strictly between -1 and 1.", *where)
            seen.add(frozenset((first, second)))


def built_in_names() -> list[str]:
    return sorted(entry.name.removesuffix(".yaml") for entry in _BUILT_IN.iterdir() if entry.name.endswith(".yaml"))


def built_in(name: str) -> dict[str, Any]:
    if name not in built_in_names():
        raise SettingError(f'"{name}" is not a built-in type. Known: {", ".join(built_in_names())}.', "model")
    return deepcopy(_packaged(name))


@cache
def _packaged(name: str) -> dict[str, Any]:
    return parse_yaml((_BUILT_IN / f"{name}.yaml").read_text(encoding="utf-8"), name).value


def _with_kinds(given: dict[str, Any]) -> dict[str, Any]:
    """A variable with a characteristic value or a factor, and no `kind`, is a strength or a load as its side is."""
    variables = given.get("variables")
    let = given.get("let", {})
    if not (isinstance(variables, dict) and isinstance(let, dict) and given.get("load")):
        return given
    resisting = names_in(str(given.get("resistance")), let)
    loading = names_in(str(given["load"]), let)
    kinds = dict.fromkeys(resisting - loading, "strength") | dict.fromkeys(loading - resisting, "load")
    blocks = {name: own for name, own in variables.items() if name in kinds and isinstance(own, dict)}
    implied = {
        name: {"kind": kinds[name], **own}
        for name, own in blocks.items()
        if own.keys() & {"characteristic", "gamma"}
        if not (own.keys() & {"material", "class", "action"} or (name in resisting and _is_under_one(own.get("gamma"))))
    }
    return given | {"variables": variables | implied}


def _is_under_one(factor: Any) -> bool:
    return isinstance(factor, int | float) and factor < 1


def _without_ranges(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    """For a resistance of the user's own: the conditions were another formula's, and a range is in its old unit."""
    given = own["variables"] if isinstance(own.get("variables"), dict) else {}
    variables = dict(base["variables"])
    for name, packaged in base["variables"].items():
        if isinstance(given.get(name), dict) and given[name].get("unit", packaged.get("unit")) != packaged.get("unit"):
            variables[name] = packaged | {"plausible": None}
    return base | {"holds": {}, "variables": variables}


def _steps_kept(base: dict[str, Any], merged: dict[str, Any]) -> dict[str, Any]:
    """The built-in names of results whose formulas are as they were. Another formula may give another unit."""

    def formula(problem: dict[str, Any], name: str) -> Any:
        blocks = (own.get("let") for own in (problem, problem.get("code_check")) if isinstance(own, dict))
        return next((let[name] for let in blocks if isinstance(let, dict) and name in let), None)

    steps = base.get("steps", {})
    return {name: step for name, step in steps.items() if formula(base, name) == formula(merged, name)}


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = base | own
    if own.get("targets") is not None and "beta_target" not in own:
        merged.pop("beta_target", None)
    if isinstance(own.get("let"), dict):
        merged["let"] = base.get("let", {}) | own["let"]
    if isinstance(own.get("steps", {}), dict):
        merged["steps"] = _steps_kept(base, merged) | own.get("steps", {})
    if own.get("resistance", base.get("resistance")) != base.get("resistance"):
        base = _without_ranges(base, own)
    if isinstance(own.get("holds", {}), dict):
        merged["holds"] = base.get("holds", {}) | own.get("holds", {})
    if isinstance(own.get("variables"), dict):
        inherited = base["variables"]
        merged["variables"] = inherited | {
            name: overridden(inherited.get(name), given) for name, given in own["variables"].items()
        }
    return merged
