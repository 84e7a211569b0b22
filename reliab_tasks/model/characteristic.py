"""Characteristic values: which point of a variable's law each is, and the mean that gives one."""

from typing import Literal

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats
from .laws import Law
from .marginal import Bounds, Marginal

# What a characteristic value is the measure of: the three of EN 1990, and the mean for all else.
Basis = Literal["strength", "yearly", "permanent", "mean"]
STRENGTH_FRACTILE = 0.05
_YEARLY_FRACTILE = 0.98  # of the largest value of a year
# The scatter of a load that is given by its characteristic value alone. Our own choice, as in the built-in types.
PERMANENT_COV = 0.1
VARIABLE_COV = 0.25  # of the largest value in 50 years
_ROUNDS = 30
_STEP = 1e-6


def score_of(basis: Basis, period: float) -> float | None:
    """The characteristic value's normal score; None where it is the mean. A maximum is that of `period` years."""
    if basis == "yearly":
        return float(ndtri(_YEARLY_FRACTILE**period))
    return float(ndtri(STRENGTH_FRACTILE)) if basis == "strength" else None


def value_at(law: Law, mean: Floats, std: Floats, bounds: Bounds, score: Floats | float) -> Floats:
    """The law's value at a normal score. With no scatter, that is the mean."""
    with np.errstate(all="ignore"):
        return np.where(std > 0, Marginal.of(law, mean, std, bounds).value(score + np.zeros_like(mean)), mean)


def mean_giving(values: Floats, law: Law, bounds: Bounds, score: float, cov: float, std: float) -> Floats:
    """The means at which the law has these values at the score; NaN where none has. `std` counts if `cov` is NaN."""

    def found(mean: Floats) -> Floats:
        return value_at(law, mean, np.where(np.isnan(cov), std, cov * np.abs(mean)), bounds, score)

    mean = values.astype(float)
    step = _STEP * (np.abs(values) + np.nan_to_num(std))
    with np.errstate(all="ignore"):
        for _ in range(_ROUNDS):  # Newton's method. One round is enough where the law only shifts or scales.
            here = found(mean)
            if not (unsettled := ~np.isclose(here, values, rtol=1e-12, atol=0)).any():
                break
            moved = mean + (values - here) * step / (found(mean + step) - here)
            mean = np.where(unsettled, np.maximum(moved, mean / 2 if law.positive else -np.inf), mean)
    return np.where(np.isclose(found(mean), values), mean, np.nan)
