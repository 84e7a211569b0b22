"""From the paths that a track may be on to the quantiles of its loss in the years ahead."""

from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Floats, Ints, Singles
from ..quantiles import LEVELS, SCORES, between
from .grid import SPREADS, Grid
from .losses import Losses, fit_paths

# These are our own choices, shaped on benchmarks/wear.py.
YEARS = np.array([0, 1.5, 3, 6, 10, 15, 22, 35, 55, 90, 160, 300, 700])  # after the last survey
_LOG_RATES = np.log(np.geomspace(0.01, 200, 30))  # of the mean loss in 50 years, up to one of those times
_DRIFT = 0.55  # a path's future rate lies within this of its own, in logarithms
_WORN_MORE_WEARS_FASTER = 0.5  # the correlation of the loss at the last survey with that after it
_NEGLIGIBLE = 1e-12  # products of smaller chances underflow, which is slow
_AT_A_TIME = 64  # their arrays fit the processor's cache


@dataclass(frozen=True)
class Future:
    """Each track's loss at its last survey, and the quantiles of what is added to it, (LEVELS, knots, tracks)."""

    mean: Floats
    std: Floats
    added: Floats | Singles
    knots: Floats = field(default_factory=lambda: YEARS)
    unit: Floats | float = 1.0  # of the knots, in years

    def take(self, index: Ints) -> "Future":
        """Some tracks of one whose knots are in years."""
        return replace(self, mean=self.mean[index], std=self.std[index], added=self.added[..., index])

    def stretched(self, worse: float, better: float) -> "Future":
        """With each side of what is added moved away from the median by a factor."""
        if worse == better == 1:
            return self
        median, factor = self.added[LEVELS == 0.5], np.where(LEVELS < 0.5, worse, better)[:, None, None]
        return replace(self, added=np.maximum.accumulate(median + factor * (self.added - median), axis=1))

    def median(self, years: Floats) -> Floats:
        """The median of `loss`: (times, tracks)."""
        return self.mean + between(self.knots, self.added[LEVELS == 0.5], years / self.unit)[0]

    def loss(self, years: Floats) -> Floats:
        """(levels, times, tracks) at these years after the last survey, (times, tracks). Low levels are the worst."""
        added = between(self.knots, self.added, years / self.unit)
        doubt = (-SCORES[:, None, None] * self.std).astype(added.dtype)
        median = added[LEVELS == 0.5]
        spread = added - median
        both = np.sqrt(spread**2 + doubt**2 + 2 * _WORN_MORE_WEARS_FASTER * spread * doubt)
        # Nothing is ever regained.
        both[SCORES > 0] *= -1
        return self.mean + np.maximum(median + both, doubt)


def future_of(grid: Grid, losses: Losses, weights: Floats, series: Ints) -> Future:
    count = len(series)
    mean, variance, added = np.empty(count), np.empty(count), np.empty((len(LEVELS), len(YEARS), count), np.float32)
    age, weights = np.rint(losses.age[losses.last]), weights.astype(np.float32)
    for year in np.unique(age):
        alike, slower = np.flatnonzero(age == year), _chances_of_rates(grid, year)
        chances = np.empty((len(alike), weights.shape[1]), np.float32)
        for start in range(0, len(alike), _AT_A_TIME):
            some = alike[start : start + _AT_A_TIME]
            fit = fit_paths(grid, losses.take(some))
            chance = fit.likelihood * weights[series[some]]
            chance /= chance.sum(axis=1, keepdims=True)
            mean[some] = expected = np.einsum("tp,tp->t", chance, fit.mean)
            variance[some] = np.einsum("tp,tp->t", chance, fit.variance + (fit.mean - expected[:, None]) ** 2)
            chances[start : start + _AT_A_TIME] = chance * (chance > _NEGLIGIBLE)
        added[:, :, alike] = _quantiles(chances @ slower)
    return Future(mean, np.sqrt(variance), added)


def future_unread(grid: Grid, as_built: Floats, weights: Floats, series: Ints) -> Future:
    """Of tracks with no survey, from the day on which they were new."""
    distinct, place = np.unique(series, return_inverse=True)
    added = _quantiles(weights[distinct] @ _chances_of_rates(grid, 0.0))
    return Future(np.zeros(len(series)), SPREADS[0] * as_built, added[:, :, place])


def _chances_of_rates(grid: Grid, age: float) -> Floats:
    """For each path, the chance that the mean rate from this age to each of the YEARS is below each of the rates."""
    loss = grid.loss(age + YEARS)
    rate = np.log(np.maximum((loss[1:] - loss[0]).T * 50 / YEARS[1:], 1e-9)) / (2 * _DRIFT)
    below = (_LOG_RATES / (2 * _DRIFT) + 0.5).astype(np.float32) - rate.astype(np.float32)[:, :, None]
    return np.clip(below, 0, 1).reshape(len(rate), -1)


def _quantiles(below: Floats) -> Floats:
    below, wanted = below.reshape(-1, len(_LOG_RATES)), 1 - LEVELS
    # Each row rises from 0 to 1, so with its number added they all make one sorted list.
    row = np.arange(len(below))[:, None]
    place = np.searchsorted((below + 2.0 * row).ravel(), wanted[::-1] + 2.0 * row)[:, ::-1]
    upper = np.clip(place - row * len(_LOG_RATES), 1, len(_LOG_RATES) - 1)
    low, high = (below.take(row * len(_LOG_RATES) + place) for place in (upper - 1, upper))
    share = np.clip((wanted - low) / np.maximum(high - low, 1e-12), 0, 1)
    rate = np.exp(_LOG_RATES[upper - 1] + share * (_LOG_RATES[1] - _LOG_RATES[0])) - np.exp(_LOG_RATES[0])
    rate = np.maximum(rate, 0).reshape(-1, len(YEARS) - 1, len(LEVELS)).T
    added = np.zeros((len(LEVELS), len(YEARS), rate.shape[2]), np.float32)
    for time, years in enumerate(YEARS[1:], 1):
        added[:, time] = np.maximum(added[:, time - 1], rate[:, time - 1] * (years / 50))
    return added
