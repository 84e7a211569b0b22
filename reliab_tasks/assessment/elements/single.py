"""One element, as a batch of one."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ...errors import InputError
from ...messages import message
from ...model.batch import Batch
from ...model.compiled import compile_problem
from ...model.decisions import USUAL_PERIOD, Targets
from ...model.periods import for_reference_period
from ...model.portfolio import Method, SolverOptions
from ...model.problem import Problem
from ...model.state import State
from ...plain import plain
from ...reliability.curve import curve_of
from ...reliability.linear import linearise
from ...reliability.solver import solve_batch
from ...uncertainty.readings import Knowledge
from ..evidence.targets import DEFAULT_CLASS, type_targets
from .factors import factor_table
from .ranges import out_of_range

_DISAGREEMENT = 0.1


@dataclass(frozen=True)
class Factor:
    factor: str
    kind: str
    partial_std: float | None
    weight: float | None
    share: float | None
    alpha: float | None
    rank: int
    strength_loss: float | None
    money_loss: float | None
    share_at_failure: float | None = None


@dataclass(frozen=True)
class Result:
    """`status` is ok, unverified or failed; the last two come with a `reason`. None stands for not applicable."""

    method: str
    status: str
    reason: str | None
    beta: float | None
    pf: float | None
    pf_low: float | None
    pf_high: float | None
    gamma: float | None
    xi: float | None
    factors: tuple[Factor, ...]


def element_of(problem: Problem, period: float = USUAL_PERIOD) -> Batch:
    """With each load that states its `period` converted to this one, as in a run."""
    for name, variable in problem.variables.items():
        if variable.maxima:
            raise InputError(
                f"{name} takes its law from `maxima`, which needs a portfolio. Give loc and scale from fit-load."
            )
    model = compile_problem(problem)
    return Batch.of(model, *for_reference_period(model, *model.design(), period))


def usual_target(element: Batch, period: float) -> float:
    """What a run that sets no target gives this type, in a structure of no stated class."""
    classes = np.array([DEFAULT_CLASS])
    return float(type_targets(element.model.problem, Targets(name="en1990"), classes, period, period)[0])


def solve_element(element: Batch, method: Method, options: SolverOptions) -> Result:
    solution, linear = solve_batch(element, method, options), linearise(element)
    estimate = solution.estimate
    for text in out_of_range(element)["text"].head(1):
        estimate = estimate.doubt(np.ones(1, bool), text.replace("\n", " "))
    nothing = np.zeros_like(linear.std)
    known = Knowledge(element.moments[0], linear.std, nothing, nothing, nothing, nothing)
    factors = factor_table(element.model, np.zeros(1, int), linear, known, solution.alpha).drop(columns="element")
    rows = tuple(Factor(**plain(row)) for row in factors.to_dict("records"))
    numbers = (estimate.beta, estimate.pf, ndtr(-estimate.beta_high), ndtr(-estimate.beta_low), linear.gamma, linear.xi)
    beta, pf, pf_low, pf_high, gamma, xi = (_number(values) for values in numbers)
    return Result(
        estimate.method[0], estimate.status[0], estimate.reason[0], beta, pf, pf_low, pf_high, gamma, xi, rows
    )


def solve_checked(element: Batch, method: Method, options: SolverOptions) -> Result:
    result = solve_element(element, method, options)
    return result if method == "auto" else cross_checked(result, solve_element(element, "auto", options))


def cross_checked(result: Result, reference: Result) -> Result:
    """A method that was asked for by name keeps its number, but not its `ok` if `auto` finds another."""
    if result.status != "ok" or result.beta is None or reference.beta is None:
        return result
    if abs(result.beta - reference.beta) <= _DISAGREEMENT:
        return result
    return replace(
        result, status="unverified", reason=message("The auto method gives β = {beta:.2f}.", beta=reference.beta)
    )


def extra_load(element: Batch, result: Result, method: Method, options: SolverOptions, target: float) -> float | None:
    """The share by which the whole load may grow before β reaches the target."""
    if result.beta is None or not element.model.has_load:
        return None
    needed = curve_of(State(element), np.array([result.beta]), method, options).scale_for(np.array([target]))
    return _number(np.where(np.isfinite(needed), 1 / needed - 1, np.nan))


def _number(values: np.ndarray) -> float | None:
    return float(values[0]) if np.isfinite(values[0]) else None
