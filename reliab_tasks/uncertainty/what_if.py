"""What-if questions on the two-moment model."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..model.batch import Batch
from ..model.partial_factors import PartialFactors
from ..model.problem import MODEL_ERROR, Corridor
from ..reliability.linear import linearise

SWEEP_STEPS = (-3, -2, -1, 0, 1, 2, 3)
_NOTICEABLE = 0.1  # a change in γ that matters


@dataclass(frozen=True)
class SweepRow:
    variable: str
    sigmas: int
    value: float
    resistance: float
    load: float
    std: float
    gamma: float
    pf: float


@dataclass(frozen=True)
class CorridorEnd:
    cov_r: float
    cov_q: float
    xi: float
    gamma: float
    reliability: float


@dataclass(frozen=True)
class MethodComparison:
    verdict: str  # favourable, useless, removes_reserves or mixed
    gamma_before: float
    gamma_less_scatter: float
    gamma_after: float


def sweep(element: Batch) -> list[SweepRow]:
    """Fixes each random variable in turn from −3σ to +3σ, leaving its scatter out of S."""
    mean, std = (values[:, 0] for values in element.moments)
    cases = [(row, step) for row in np.flatnonzero(std > 0) for step in SWEEP_STEPS]
    batch = element.take(np.zeros(len(cases), int))
    values = [mean[row] + step * std[row] for row, step in cases]
    for case, (row, _) in enumerate(cases):
        batch.mean[row, case], batch.std[row, case] = values[case], 0.0
    linear = linearise(batch)
    figures = np.array([values, linear.resistance, linear.load, linear.margin_std, linear.gamma, ndtr(-linear.gamma)])
    return [SweepRow(element.model.names[r], step, *f) for (r, step), f in zip(cases, figures.T.tolist(), strict=True)]


def corridor(factors: PartialFactors, ranges: Corridor) -> list[CorridorEnd]:
    """The least and the most reliable design with these partial factors: γ = (ξ − 1) / √(ξ²V_R² + V_Q²).

    A range that is not stated runs from 0.75 to 1.25 times the type's own V.
    """
    cov_r, cov_q = (
        grid.ravel()
        for grid in np.meshgrid(
            np.linspace(*(ranges.cov_r or (0.75 * factors.cov_r, 1.25 * factors.cov_r)), 41),
            np.linspace(*(ranges.cov_q or (0.75 * factors.cov_q, 1.25 * factors.cov_q)), 41),
        )
    )
    with np.errstate(all="ignore"):
        xi = factors.safety_factor(cov_r, cov_q)
        gamma = np.where(xi > 0, (xi - 1) / np.hypot(xi * cov_r, cov_q), np.nan)
    figures = np.array([cov_r, cov_q, xi, gamma, ndtr(gamma)]).T
    if np.isnan(gamma).all():
        return []
    return [CorridorEnd(*figures[end].tolist()) for end in (np.nanargmin(gamma), np.nanargmax(gamma))]


def replace_method(element: Batch, mean: float, cov: float) -> MethodComparison:
    """Designing to the same calculated margin by a method whose model error has this mean and cov."""
    row = element.model.names.index(MODEL_ERROR)
    cases = element.take(np.zeros(3, int))
    cases.mean[row, 2] = mean
    cases.std[row, 1:] = cov * cases.mean[row, 1:]
    before, less_scatter, after = linearise(cases).gamma.tolist()
    gains, spends = less_scatter - before > _NOTICEABLE, less_scatter - after > _NOTICEABLE
    if spends or before - after > _NOTICEABLE:
        verdict = "mixed" if gains else "removes_reserves"
    else:
        verdict = "favourable" if after - before > _NOTICEABLE else "useless"
    return MethodComparison(verdict, before, less_scatter, after)
