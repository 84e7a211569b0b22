"""Tracks side by side, each on the clock of its own visits; and the trend that those show."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints
from .losses import Losses
from .shapes import EARLIEST_START, SHAPE_PRIOR, STRAIGHT, Shapes

_AT_A_TIME = 256  # tracks, whose paths fit the processor's cache
_STILL_SINCE = 3  # visits, before a rise can be taken for a jump that is over; our own choice
_UNCHANGED, _FINER = 1e-9, 0.75  # of a track's largest rise; our own choice
_MOST_CORRELATION = 0.8  # of successive residuals; our own choice


@dataclass(frozen=True)
class Windows:
    """Tracks with equally many visits. Arrays are (tracks, visits)."""

    tracks: Ints
    rows: Ints  # of the losses
    age: Floats
    loss: Floats
    error: Floats

    @cached_property
    def years(self) -> Floats:
        """From each track's first visit to its last."""
        return self.age[:, -1] - self.age[:, 0]

    @cached_property
    def time(self) -> Floats:
        """Of each visit, from 0 to 1."""
        return (self.age - self.age[:, :1]) / np.maximum(self.years, 1e-12)[:, None]

    @cached_property
    def shapes(self) -> Shapes:
        lead = np.fmin(self.age[:, 0] / np.where(self.years > 0, self.years, np.nan), EARLIEST_START)
        rise = np.diff(self.loss, prepend=np.inf)
        after = rise.argmax(axis=1)
        jump = self.time[np.arange(len(after)), np.array([np.maximum(after - 1, 0), after])]
        # Readings that never change by less may be rounded to that step, and a steady growth then looks like jumps.
        share = np.abs(rise) / np.maximum(rise.max(axis=1, keepdims=True), 1e-300)
        shows_less = ((share > _UNCHANGED) & (share < _FINER)).any(axis=1)
        jump[:, (after >= self.time.shape[1] - _STILL_SINCE) | ~shows_less] = [[0], [np.inf]]
        return Shapes(lead, self.time[:, max(self.time.shape[1] - 2, 0)], jump)

    @cached_property
    def paths(self) -> Floats:
        """Each shape at each visit, (tracks, shapes, visits)."""
        return self.shapes.so_far(self.time)

    def centred(self, values: Floats) -> Floats:
        """(tracks, any, visits), less their weighted mean and in units of each visit's error."""
        weight = self.error[:, None] ** -2
        mean = (weight * values).sum(axis=-1, keepdims=True) / weight.sum(axis=-1, keepdims=True)
        return (values - mean) / self.error[:, None]

    def less_shapes(self, values: Floats) -> tuple[Floats, Floats]:
        """Least squares of (tracks, visits) on each shape: the size (tracks, shapes), and the residuals in errors."""
        along = self.centred(self.paths)
        own = self.centred(values[:, None])
        size = (along * own).sum(axis=-1) / np.maximum((along**2).sum(axis=-1), 1e-300)
        return size, own - size[..., None] * along


def windows_of(losses: Losses, tracks: Ints) -> Iterator[Windows]:
    """These tracks, some at a time."""
    count = losses.count[tracks]
    for visits in np.unique(count):
        alike = tracks[count == visits]
        for start in range(0, len(alike), _AT_A_TIME):
            some = alike[start : start + _AT_A_TIME]
            rows = losses.first[some][:, None] + np.arange(visits)
            yield Windows(some, rows, losses.age[rows], losses.loss[rows], losses.error[rows])


@dataclass(frozen=True)
class Trends:
    """Of each track. With one visit, they are NaN."""

    rate: Floats  # of the straight line through its visits, a year
    error: Floats  # of that rate
    change: Floats  # from its first visit to its last, by the shape that fits best
    score: Floats  # that change, in its standard errors

    def take(self, index: Ints) -> "Trends":
        return Trends(*(values[index] for values in vars(self).values()))


def trends_of(losses: Losses, tracks: Ints) -> Trends:
    """Of these tracks, and NaN for the rest. Residuals that are large, or come in runs, widen the errors."""
    found = np.full((4, len(losses.first)), np.nan)
    for windows in windows_of(losses, tracks[losses.years[tracks] > 0]):
        size, residual = windows.less_shapes(windows.loss)
        error = (windows.centred(windows.paths) ** 2).sum(axis=-1) ** -0.5
        best = np.argmin((residual**2).sum(axis=-1) - 2 * np.log(SHAPE_PRIOR), axis=1)
        each = np.arange(len(best))
        error *= _widening(residual[each, best])[:, None]
        found[:2, windows.tracks] = np.array([size, error])[..., STRAIGHT] / windows.years
        found[2, windows.tracks] = size[each, best]
        found[3, windows.tracks] = (size / error)[each, best]
    return Trends(*found)


def _widening(residual: Floats) -> Floats:
    squares = (residual**2).sum(axis=1)
    scatter = np.maximum(squares / max(residual.shape[1] - 2, 1), 1)
    runs = (residual[:, 1:] * residual[:, :-1]).sum(axis=1) / np.maximum(squares, residual.shape[1])
    runs = runs.clip(0, _MOST_CORRELATION)
    return np.sqrt(scatter * (1 + runs) / (1 - runs))
