"""A problem made ready for computing: its formulas compiled and its variables in rows."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from ..arrays import Bools, Floats
from .code import CodeCheck
from .decisions import USUAL_PERIOD
from .formula import FormulaError, ProgramBuilder
from .laws import Law
from .problem import MODEL_ERROR, Problem
from .program import Program
from .settings import SettingError
from .variable import Variable

CODE_VIEWS = ("mean", "characteristic", "gamma")


@dataclass(frozen=True, eq=False)
class Model:
    """`sides` gives resistance and load, model error included. A lone limit state is a resistance against no load."""

    problem: Problem
    names: tuple[str, ...]
    variables: tuple[Variable, ...]
    sides: Program
    resistance: Program
    reserve: Program | None  # k = resistance / code load
    pairs: tuple[tuple[int, int, float], ...]
    against_one: Program  # the resistance, and a load of 1
    holds: dict[str, Program]  # each condition of the formula's range: 1 at means that lie within it
    by_code: Program  # resistance and load with no model error, from design values and then each of CODE_VIEWS
    period: float = USUAL_PERIOD  # the years that the maxima in its batches are over

    @property
    def has_load(self) -> bool:
        return self.reserve is not None

    @cached_property
    def laws(self) -> tuple[Law, ...]:
        return tuple(variable.law for variable in self.variables)

    @cached_property
    def under_test(self) -> "Model":
        """The same resistance against a proof load, which a batch gives as its `load_factor`."""
        return replace(self, sides=self.against_one)

    def design(self, count: int = 1) -> tuple[Floats, Floats]:
        """The type's own means and deviations, for so many elements."""
        values = np.array([(variable.design_mean, variable.design_std) for variable in self.variables])
        return np.repeat(values[:, :1], count, axis=1), np.repeat(values[:, 1:], count, axis=1)

    def with_design_copies(self, mean: Floats, is_own: Bools) -> Floats:
        """Design means in which each `design_of` follows its variable, unless the element has its own value."""
        mean = mean.copy()
        for row, variable in enumerate(self.variables):
            if variable.design_of:
                mean[row] = np.where(is_own[row], mean[row], mean[self.names.index(variable.design_of)])
        return mean

    def std_at(self, mean: Floats, design_std: Floats) -> Floats:
        """The deviation at another mean: a cov is kept as a ratio, a std as it is."""
        cov = np.array([variable.relative_std for variable in self.variables])[:, None]
        return np.where(np.isnan(cov), design_std, cov * np.abs(mean))

    def reading_covs(self, default: float) -> Floats:
        """The scatter of one reading of a constant, relative to its value: (variables, 1)."""
        return np.array([[default if v.reading_cov is None else v.reading_cov] for v in self.variables])

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """As given; else `load` for what raises the load or lowers a lone limit state, and `strength` otherwise."""
        mean = np.nan_to_num(self.design()[0], nan=1.0)
        slopes = self.sides.differentiate(mean, (0.0, 1.0) if self.has_load else (-1.0, 0.0))[1]
        return tuple(
            variable.kind or ("load" if variable.maxima or np.all(slopes.get(row, 0.0) > 0) else "strength")
            for row, variable in enumerate(self.variables)
        )


def _with_design_value(name: str, variables: dict[str, Variable]) -> Variable:
    """A constant that follows another variable gets its value as designed: no reading has an error yet."""
    variable = variables[name]
    if variable.follows is None:
        return variable
    key = "design_of" if variable.design_of else "error_of"
    if variable.follows not in variables or variables[variable.follows].follows:
        raise SettingError(f"{key} names another variable, with a law of its own.", "variables", name, key)
    mean = variables[variable.follows].design_mean if variable.design_of else 0.0
    return variable.model_copy(update={"mean": mean, "std": 0.0})


def compile_problem(problem: Problem) -> Model:
    variables = {name: _with_design_value(name, problem.variables) for name in problem.variables}
    if problem.model_error:
        variables[MODEL_ERROR] = problem.model_error.as_variable()
    names = tuple(variables)
    builder = ProgramBuilder(names, problem.let, views=("mean",))
    add = partial(_add, builder, ())
    for name in problem.let:
        add("let", name)
    resistance = problem.resistance or problem.limit_state or ""
    load = problem.load or "0"
    sides = {"resistance": add("resistance" if problem.load else "limit_state", resistance), "load": add("load", load)}
    if problem.model_error:
        sides[problem.model_error.on] = builder.step("*", builder.named(MODEL_ERROR), sides[problem.model_error.on])
    reserve = None
    if problem.load:
        code_load = add("code_load", problem.code_load) if problem.code_load else sides["load"]
        try:
            reserve = builder.program_of_means(builder.step("/", sides["resistance"], code_load))
        except FormulaError:
            raise SettingError("the load must not be 0.", "load") from None
    pairs = tuple((names.index(first), names.index(second), rho) for first, second, rho in problem.correlation)
    programs = builder.program(*sides.values()), builder.program(sides["resistance"])
    conditions = (condition for condition, why in problem.holds.items() if why is not None)
    holds = {condition: builder.program_of_means(add("holds", condition, condition)) for condition in conditions}
    for condition, program in holds.items():
        if not program.is_comparison:
            raise SettingError("a condition compares two things, as in d <= 2000.", "holds", condition)
    against_one = builder.program(sides["resistance"], builder.add("1"))
    by_code = _by_code(names, problem.let, resistance, load, problem.code_check or CodeCheck())
    return Model(problem, names, tuple(variables.values()), *programs, reserve, pairs, against_one, holds, by_code)


def _by_code(names: tuple[str, ...], let: dict[str, str], resistance: str, load: str, check: CodeCheck) -> Program:
    builder = ProgramBuilder(names, let | check.let, CODE_VIEWS)
    add = partial(_add, builder, ("code_check",))
    for name in check.let:
        add("let", name)
    return builder.program(add("resistance", check.resistance or resistance), add("load", check.load or load))


def _add(builder: ProgramBuilder, block: tuple[str, ...], key: str, text: str, *within: str) -> int:
    """The position of a formula's value. A fault names its key, which lies in this block of the type."""
    try:
        return builder.add(text)
    except FormulaError as error:
        raise SettingError(str(error), *block, *(("let", error.let) if error.let else (key, *within))) from None
