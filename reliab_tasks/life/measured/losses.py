"""What the surveys say of one variable's loss, and how well each path explains them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints, Singles
from .grid import Grid

_BETWEEN_RATES = 0.25  # each path stands for the rates around its own
_GAIN_BEYOND_ERROR = 2.5  # standard errors


@dataclass(frozen=True)
class Losses:
    """One entry a survey, sorted by track and age. A track is one element's variable. Each has a survey."""

    track: Ints  # from 0
    age: Floats
    loss: Floats
    error: Floats
    as_built: Floats  # the variable's design deviation

    @cached_property
    def first(self) -> Ints:
        return np.flatnonzero(np.diff(self.track, prepend=-1))

    @cached_property
    def last(self) -> Ints:
        return np.flatnonzero(np.diff(self.track, append=-1))

    def take(self, tracks: Ints) -> "Losses":
        count = self.last[tracks] - self.first[tracks] + 1
        rows = np.repeat(self.first[tracks] - (count.cumsum() - count), count) + np.arange(count.sum())
        own = np.repeat(np.arange(len(tracks)), count)
        return Losses(own, self.age[rows], self.loss[rows], self.error[rows], self.as_built[rows])


def without_gains(losses: Losses, repaired: Bools) -> tuple[Losses, Floats]:
    """Puts back what repairs have restored, so that the rate before them still counts. Gives each track's total.

    A gain beyond reading error is a repair that nobody recorded. It is phased in, so that no result jumps.
    """
    gain = -np.diff(losses.loss, prepend=0)
    beyond = gain - _GAIN_BEYOND_ERROR * np.hypot(losses.error, np.roll(losses.error, 1))
    restored = np.maximum(np.where(repaired, gain, np.minimum(2 * beyond, gain)), 0)
    restored[losses.first] = 0
    total = restored.cumsum()
    total -= total[losses.first][losses.track]
    return replace(losses, loss=losses.loss + total), total[losses.last]


@dataclass(frozen=True)
class Fit:
    """(tracks, paths): each path's likelihood up to a factor, and the loss at the last survey if it is the true one."""

    likelihood: Floats
    mean: Floats
    variance: Floats


def fit_paths(grid: Grid, losses: Losses) -> Fit:
    """loss = u + (1 + c) · path(age) + error. The as-built u and the c are normal, and integrated in closed form.

    The surveys' differences tell of c alone, and their mean then of both. So split, it is exact in single precision.
    """
    first, last, weight = losses.first, losses.last, losses.error**-2
    total = np.add.reduceat(weight, first)
    mean_loss = np.add.reduceat(weight * losses.loss, first) / total
    # One that reads better than designed shows that the design says little of how it was built.
    better = -np.minimum.reduceat(losses.loss, first)
    as_built = np.maximum(_column(losses.as_built[first]) * grid.spread, _column(better)) ** 2

    # The n-th survey of every track. One that has no more repeats its last, with no weight.
    surveys = [(np.minimum(first + n, last), first + n <= last) for n in range(int((last - first).max()) + 1)]
    paths = [grid.loss_near(losses.age[row]) for row, _ in surveys]
    weights = [weight[row] * exists for row, exists in surveys]
    mean_path = sum(_column(own / total) * path for own, path in zip(weights, paths, strict=True))
    precision, pull, misfit = (_column(np.array([start])) for start in (_BETWEEN_RATES**-2, 0, 0))
    for (row, _), own, path in zip(surveys, weights, paths, strict=True) if len(surveys) > 1 else ():
        along = _column(own**0.5) * (path - mean_path)
        residual = _column(own**0.5 * (losses.loss[row] - mean_loss)) - along
        precision, pull, misfit = precision + along * along, pull + along * residual, misfit + residual * residual
    c = pull / precision
    lever = mean_path / precision
    variance, residual = as_built + _column(1 / total) + mean_path * lever, _column(mean_loss) - (1 + c) * mean_path
    surprise = residual / variance
    misfit = misfit - pull * c + residual * surprise

    # The floor keeps every path possible, and the arithmetic clear of underflow.
    likelihood = np.exp(-0.5 * np.minimum(misfit - misfit.min(axis=1, keepdims=True), 70))
    now = paths[-1]
    shared = as_built + now * lever
    return Fit(
        likelihood / np.sqrt(precision * variance),
        (1 + c) * now + shared * surprise,
        np.maximum(as_built + now * now / precision - shared * shared / variance, 0),
    )


def _column(values: Floats) -> Singles:
    return values.astype(np.float32)[:, None]
