"""What the visits say of one quantity's loss, and how well each lifelong path explains them."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints, Singles
from .grid import Grid

# These are our own choices.
_BETWEEN_RATES = 0.25  # each path stands for the rates around its own, with this relative deviation
_FINEST = 0.02  # of the typical loss: no lifelong path follows a visit or a design more closely
_WORST_MISFIT = 70  # over the best path's. It keeps every path possible, and the arithmetic clear of underflow.


@dataclass(frozen=True)
class Losses:
    """One entry a visit, sorted by track and age. A track is one element's quantity. Each has a visit."""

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

    @cached_property
    def count(self) -> Ints:
        """Of each track's visits."""
        return self.last - self.first + 1

    @cached_property
    def years(self) -> Floats:
        """From each track's first visit to its last."""
        return self.age[self.last] - self.age[self.first]

    def only(self, visits: Bools | Ints) -> "Losses":
        """With these visits alone. Each track must keep one."""
        return Losses(*(getattr(self, own.name)[visits] for own in fields(self)))

    def take(self, tracks: Ints) -> "Losses":
        count = self.count[tracks]
        rows = np.repeat(self.first[tracks] - (count.cumsum() - count), count) + np.arange(count.sum())
        own = np.repeat(np.arange(len(tracks)), count)
        return Losses(own, self.age[rows], self.loss[rows], self.error[rows], self.as_built[rows])


@dataclass(frozen=True)
class PathsFit:
    """(tracks, paths): each path's likelihood up to a factor, and the loss at the last survey if it is the true one."""

    likelihood: Floats
    mean: Floats
    variance: Floats
    log_factor: Floats  # of each track: ln of that factor


def fit_paths(grid: Grid, losses: Losses) -> PathsFit:
    """loss = u + (1 + c) · path(age) + error. The as-built u and the c are normal, and integrated in closed form.

    The surveys' differences tell of c alone, and their mean then of both. So split, it is exact in single precision.
    """
    first = losses.first
    last = losses.last
    weight = np.maximum(losses.error, _FINEST) ** -2
    total = np.add.reduceat(weight, first)
    mean_loss = np.add.reduceat(weight * losses.loss, first) / total
    # One that reads better than designed shows that the design says little of how it was built.
    better = -np.minimum.reduceat(losses.loss, first)
    as_built = np.maximum(_column(np.maximum(losses.as_built[first], _FINEST)) * grid.spread, _column(better)) ** 2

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

    least = misfit.min(axis=1, keepdims=True)
    likelihood = np.exp(-0.5 * np.minimum(misfit - least, _WORST_MISFIT))
    of_errors = np.add.reduceat(np.log(weight / (2 * np.pi)), first) - np.log(total * _BETWEEN_RATES**2)
    now = paths[-1]
    shared = as_built + now * lever
    return PathsFit(
        likelihood / np.sqrt(precision * variance),
        (1 + c) * now + shared * surprise,
        np.maximum(as_built + now * now / precision - shared * shared / variance, 0),
        (of_errors - least[:, 0]) / 2,
    )


def log_evidence(grid: Grid, losses: Losses) -> Floats:
    """ln of the density of each track's later visits, given its first, under the prior of the lifelong paths."""
    first = losses.only(losses.first)
    prior = grid.prior().of_paths()[0]
    fits = (fit_paths(grid, own) for own in (losses, first))
    whole, opening = (np.log(fit.likelihood @ prior) + fit.log_factor for fit in fits)
    return whole - opening


def _column(values: Floats) -> Singles:
    return values.astype(np.float32)[:, None]
