"""A load that is the largest in so many years, restated for another number of years."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ..arrays import Bools, Floats
from .compiled import Model
from .laws import Law
from .marginal import Marginal

_MATCHED_SCORES = np.array([[0.5, 3.0]])  # of the longer period's law; a design point lies between them
_STEP = 1e-6


def recurs(model: Model) -> Bools:
    """Which variables come anew each year: those with a `period`, and loads with a law of maxima."""
    return np.array(
        [
            not variable.is_constant
            and bool(variable.period or (role == "load" and variable.dist in ("gumbel", "gev")))
            for variable, role in zip(model.variables, model.kinds, strict=True)
        ]
    )


def for_reference_period(model: Model, mean: Floats, std: Floats, period: float) -> tuple[Floats, Floats]:
    """Means and deviations, (variables, elements), with every stated `period` converted to this one."""
    mean, std = mean.copy(), std.copy()
    for row, variable in enumerate(model.variables):
        if variable.period not in (None, period) and not variable.maxima and not variable.is_constant:
            ratio = period / (variable.period or period)
            mean[row], std[row] = maximum_over(model.laws[row], mean[row], std[row], ratio)
    return mean, std


def gain_of_one(model: Model) -> tuple[Floats, Floats]:
    """What each variable's mean and deviation gain as 1 is added to it, in the terms in which the config gives it."""
    mean, std = (values[:, 0] for values in for_reference_period(model, *model.design(), model.period))
    gains = [
        (own_mean / variable.characteristic, own_std / variable.characteristic)
        if variable.characteristic and variable.is_by_characteristic and variable.cov is not None
        else (1.0, np.nan_to_num(variable.relative_std))
        for variable, own_mean, own_std in zip(model.variables, mean, std, strict=True)
    ]
    of_mean, of_std = np.array(gains).T
    return of_mean, of_std


def maximum_over(law: Law, mean: Floats, std: Floats, ratio: Floats | float) -> tuple[Floats, Floats]:
    """The mean and deviation of the maximum over a period `ratio` times as long, whose law is F^ratio.

    The family is kept, and two upper quantiles are matched. For Gumbel that is exact, and adds scale · ln(ratio) to
    the mean; it is exact for the GEV too. Where no law of the family fits, the moments are NaN.
    """

    def quantiles(mean: Floats, std: Floats, scores: Floats) -> Floats:
        return Marginal.of(law, mean, std).value(scores).T

    ratio = np.reshape(ratio, (-1, 1))
    new, old = (ndtri_exp(log_ndtr(_MATCHED_SCORES) * np.minimum(own, 1)) for own in (ratio, 1 / ratio))
    with np.errstate(all="ignore"):
        wanted = quantiles(mean, std, old)
        new_mean, new_std, step = mean, std, _STEP * std
        for _ in range(40):  # Newton's method, held back from a negative deviation or mean
            found = quantiles(new_mean, new_std, new)
            miss = wanted - found
            if not (unsettled := np.abs(miss).max(axis=0) > 1e-8 * std).any():
                break
            a, c = (quantiles(new_mean + step, new_std, new) - found) / step
            b, d = (quantiles(new_mean, new_std + step, new) - found) / step
            shift, widening = np.array([d * miss[0] - b * miss[1], a * miss[1] - c * miss[0]]) / (a * d - b * c)
            new_mean = np.maximum(new_mean + shift, new_mean / 2 if law.positive else -np.inf)
            new_std = np.maximum(new_std + widening, new_std / 2)
    return np.where(std > 0, np.where(unsettled, np.nan, new_mean), mean), np.where(std > 0, new_std, std)
