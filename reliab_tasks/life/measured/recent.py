"""Paths on the scale of a track's own visits: how well each explains them, and what it adds after them.

loss = level + size · shape(time) + a random walk + error. The level is free, so that neither the design value nor the
element's age has a say. Everything else is in proportion to the change that was seen.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, softmax

from ...arrays import Floats, Ints
from ..quantiles import LEVELS, quantiles_from
from .shapes import QUICKENS, SHAPE_PRIOR, Shapes
from .windows import Windows

# These are our own choices, shaped on benchmarks/monitoring.py.
SIZES = 2.0 ** np.arange(-2, 3)  # of the change over the window, against the one that is expected
BETWEEN_SIZES = 0.35  # each stands for the sizes about it, with this relative deviation
# The deviations of the random walk over the window, and of an offset at each visit, as shares of the size.
_WALK = np.array([0.03, 0.1, 0.25, 0.05, 0.05])
_OFFSET = np.array([0, 0, 0, 0.08, 0.25])
PRIOR = np.outer(SHAPE_PRIOR, [0.3, 0.3, 0.15, 0.15, 0.1])  # of each shape and roughness
_MOST_SAY = 8  # visits. No shape is exact, so more of them do not make one surer against the others.
_DOUBT_OF_A_DOUBLING = 0.35  # of ln of what is to come, once the window's length has passed again
# Whatever its shape so far, a track may go on at this share of its mean rate. So a pause never reads as an end.
_RESUMES, _RESUMED_RATE = 0.05, 0.7
REACHES = np.array([0, 0.1, 0.25, 0.5, 0.75, 1, 1.4, 2, 2.8, 4, 6, 10, 17, 30, 60, 150, 600, 5e3, 3e5])  # in windows
_LEAST_SIGMA = 1e-3
# Where a mixture's chance is worked out, in its own deviations from its mean.
_TRIED = np.array([6, 4.2, 3.2, 2.5, 1.9, 1.3, 0.7, 0.2, -0.2, -0.7, -1.3, -2, -3, -5.5], np.float32)


@dataclass(frozen=True)
class RecentFit:
    """Of each path, (tracks, shapes, roughnesses, sizes)."""

    log_likelihood: Floats  # of the later visits, given the first
    level: Floats  # the loss at the last visit
    level_variance: Floats
    size: Floats
    size_variance: Floats
    walk_variance: Floats  # over one window
    say: float  # the power to which the likelihoods of the paths against each other are taken

    def by_shape(self, chance: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """(tracks, shapes): the chance, the size, and the relative variances of that size and of the walk."""
        of_shape = chance.sum(axis=(2, 3))
        within = chance / np.maximum(of_shape, 1e-300)[..., None, None]
        size = np.maximum((within * self.size).sum(axis=(2, 3)), 1e-12)
        size_variance = (within * (self.size_variance + (self.size - size[..., None, None]) ** 2)).sum(axis=(2, 3))
        return of_shape, size, size_variance / size**2, (within * self.walk_variance).sum(axis=(2, 3)) / size**2


def fit_recent(windows: Windows, expected: Floats) -> RecentFit:
    """By a Kalman filter of the level and the size. `expected` is each track's change over its window."""
    shape = (len(expected), *PRIOR.shape, len(SIZES))
    scale = expected[:, None, None, None] * SIZES
    walk = (_WALK[:, None] * scale) ** 2
    noise = windows.error.T[..., None, None, None] ** 2 + (_OFFSET[:, None] * scale) ** 2
    seen = windows.loss.T[..., None, None, None]

    level = seen[0] + np.zeros(shape)
    size = scale + np.zeros(shape)
    of_level = noise[0] + np.zeros(shape)
    of_size = (BETWEEN_SIZES * size) ** 2
    of_both = np.zeros(shape)
    misfit = np.zeros(shape)
    steps = np.diff(windows.paths, axis=-1).transpose(2, 0, 1)[..., None, None]
    for step, loss, error in zip(steps, seen[1:], noise[1:], strict=True):
        level += size * step
        of_level += step * (2 * of_both + step * of_size + walk)
        of_both += step * of_size
        variance = of_level + error
        surprise = (loss - level) / variance
        misfit += surprise**2 * variance + np.log(2 * np.pi * variance)
        level += of_level * surprise
        size += of_both * surprise
        of_size -= of_both**2 / variance
        of_both *= error / variance
        of_level *= error / variance
    best = misfit.min(axis=(1, 2, 3), keepdims=True)
    say = min(1, _MOST_SAY / len(seen))
    misfit = best + (misfit - best) * say
    return RecentFit(-misfit / 2, level, of_level, size, of_size, walk + np.zeros(shape), say)


@dataclass(frozen=True)
class Course:
    """What the recent paths say of each track."""

    years: Floats  # of its window
    mean: Floats  # the loss at its last visit
    std: Floats
    added: Floats  # the quantiles of what follows, (LEVELS, REACHES, tracks)
    rate: Floats  # the quantiles of its rate a year at the last visit, (LEVELS, tracks)
    quickens: Floats  # the chance that it does

    def take(self, index: Ints) -> "Course":
        return Course(*(values[..., index] for values in vars(self).values()))

    @classmethod
    def joined(cls, parts: list["Course"]) -> "Course":
        """The tracks of all the parts."""
        none = np.zeros(0)
        empty = cls(none, none, none, np.zeros((len(LEVELS), len(REACHES), 0)), np.zeros((len(LEVELS), 0)), none)
        columns = zip(*(vars(part).values() for part in (empty, *parts)), strict=True)
        return cls(*(np.concatenate(column, axis=-1) for column in columns))


def course_of(fit: RecentFit, chance: Floats, years: Floats, shapes: Shapes) -> Course:
    """Over the paths, by their `chance`. What is to come is lognormal under a shape, and less sure as it reaches on."""
    mean = (chance * fit.level).sum(axis=(1, 2, 3))
    variance = (chance * (fit.level_variance + (fit.level - mean[:, None, None, None]) ** 2)).sum(axis=(1, 2, 3))
    of_shape, size, unsure, walk = fit.by_shape(chance)

    to_come = shapes.to_come(REACHES[1:])
    spread = np.log1p(unsure[..., None] + walk[..., None] * np.maximum(REACHES[1:], to_come) / to_come**2)
    of_reach = _DOUBT_OF_A_DOUBLING**2 * np.log2(1 + REACHES[1:])
    spread += of_reach
    resumed = _RESUMED_RATE * (of_shape * size).sum(axis=1)[:, None, None] * REACHES[1:]
    added = _quantiles(
        np.pad(of_shape * (1 - _RESUMES), ((0, 0), (0, 1)), constant_values=_RESUMES),
        np.concatenate([size[..., None] * to_come, resumed], axis=1),
        np.sqrt(np.concatenate([spread, of_reach + 0 * resumed], axis=1)),
    )
    added = np.maximum.accumulate(np.pad(added, ((0, 0), (1, 0), (0, 0))), axis=1)
    rate, quickens = _as_it_stands(fit, chance, shapes)
    return Course(years, mean, np.sqrt(variance), added, rate / years, quickens)


def _as_it_stands(fit: RecentFit, chance: Floats, shapes: Shapes) -> tuple[Floats, Floats]:
    """The quantiles of the slope at the last visit, and the chance that it has risen.

    A shape may not go on, but on what has happened every visit has its full say.
    """
    log_chance = np.log(np.maximum(chance, 1e-300)) + fit.log_likelihood * (1 / fit.say - 1)
    of_shape, size, unsure, walk = fit.by_shape(softmax(log_chance, axis=(1, 2, 3)))
    slope = (size * shapes.slope_at(1.0))[..., None]
    return _quantiles(of_shape, slope, np.sqrt(np.log1p(unsure + walk))[..., None])[:, 0], of_shape @ QUICKENS


def _quantiles(chance: Floats, median: Floats, sigma: Floats) -> Floats:
    """Of a mixture of lognormals, each (tracks, shapes, times): (LEVELS, times, tracks), the greatest first."""
    weight = chance[..., None].astype(np.float32)
    centre = np.log(median).astype(np.float32)
    sigma = np.maximum(sigma, _LEAST_SIGMA).astype(np.float32)
    mean = (weight * centre).sum(axis=1)
    spread = np.sqrt((weight * (sigma**2 + (centre - mean[:, None]) ** 2)).sum(axis=1))
    values = mean + _TRIED[:, None, None] * spread
    below = np.array([(weight * ndtr((centre - own[:, None]) / sigma)).sum(axis=1) for own in values])
    return np.exp(-quantiles_from(-values, below).astype(float)).transpose(0, 2, 1)
