"""The next record's quantiles, tabulated by level and by wear: an element's pace times the years that pass.

Every law is such a table and a pace for each element, so a forecast is a look-up. A grade stands for the damage within
half a step of it, which makes its quantiles continuous; they are rounded last.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats
from ..calibration import Stretch
from ..scores import ROUNDING

# The grids are our own choice.
SCORES = np.linspace(-4, 4, 81)  # the quantiles, as standard normal scores
CHANCES = ndtr(SCORES)
MEDIAN = len(SCORES) // 2
KNOTS_A_DOUBLING = 3
WEAR = np.append(0, 2.0 ** (np.arange(-33, 10) / KNOTS_A_DOUBLING))  # from 1/2048 of the scale to 8 scales
_CONTINUOUS_LEVELS = 101


def levels_of(step: float) -> Floats:
    """The damage at each row of a table: every grade, or a grid for an index."""
    return np.linspace(0, 1, round(1 / step) + 1 if step else _CONTINUOUS_LEVELS)


@dataclass(frozen=True)
class WearTable:
    """Quantiles of the next record's damage."""

    step: float
    levels: Floats
    damage: Floats  # (levels, WEAR, SCORES); it may run past the ends of the scale

    def at_score(self, score: float) -> Floats:
        """The quantile at a normal score, (levels, WEAR)."""
        return _between(np.moveaxis(self.damage, -1, 0), SCORES, np.asarray(score))

    def stretched(self, stretch: Stretch) -> "WearTable":
        """Each side widened by a factor on its normal scores."""
        scores = SCORES * np.where(SCORES > 0, stretch.worse, stretch.better)
        return replace(self, damage=np.moveaxis(_between(np.moveaxis(self.damage, -1, 0), SCORES, scores), 0, -1))

    def band(self, score: float) -> Floats:
        """The better end, the median and the worse end, (3, levels, WEAR). It never narrows as wear goes on."""
        better, median, worse = (self.at_score(side * score) for side in (-1, 0, 1))
        return np.stack([worse - np.maximum.accumulate(worse - better, axis=1), median, worse])

    def chance(self, threshold: float) -> Floats:
        """Of a record at the threshold or worse, (levels, WEAR)."""
        score = _crossing(self.damage, SCORES, self._edge(threshold))
        return np.maximum.accumulate(np.where(score > SCORES[0], ndtr(-score), 1.0), axis=1)

    def wear_to(self, threshold: float, score: float) -> Floats:
        """The wear at which a quantile reaches the threshold, by level."""
        return _crossing(np.maximum.accumulate(self.at_score(score), axis=1), WEAR, self._edge(threshold))

    def look_up(self, values: Floats, level: Floats, wear: Floats) -> Floats:
        """Interpolates values that are given by (..., levels, WEAR)."""
        row, down = _place(self.levels, level)
        column, across = _place(WEAR, wear)
        rows = (values[..., r, column] * (1 - across) + values[..., r, column + 1] * across for r in (row, row + 1))
        return next(rows) * (1 - down) + next(rows) * down

    def recorded(self, damage: Floats) -> Floats:
        """As an inspector would write it down."""
        return np.clip(np.round(damage / self.step) * self.step if self.step else damage, 0, 1)

    def _edge(self, threshold: float) -> float:
        return (np.ceil(threshold / self.step - ROUNDING) - 0.5) * self.step if self.step else threshold - ROUNDING


def unchanged(step: float) -> Floats:
    """The quantiles of a change of nothing: the place within a grade."""
    return (CHANCES - 0.5) * step


def quantiles(values: Floats, weights: Floats, step: float) -> Floats:
    """At CHANCES. The values are sorted, and grades are spread evenly over their step."""
    if not step:
        return np.interp(CHANCES, (np.cumsum(weights) - weights / 2) / weights.sum(), values)
    grade = np.round(values / step).astype(int)
    shares = np.bincount(grade - grade[0], weights)
    edges = (grade[0] + np.arange(len(shares) + 1) - 0.5) * step
    return np.interp(CHANCES, np.append(0, np.cumsum(shares)) / shares.sum(), edges)


def grade_quantiles(shares: Floats, step: float) -> Floats:
    """Quantiles (..., SCORES) from the share in each grade, (..., grades). Each is spread evenly over its step."""
    below = np.cumsum(shares, axis=-1)
    grade = (below[..., None, :-1] < CHANCES[:, None]).sum(axis=-1)
    beyond = np.take_along_axis(below, grade, -1) - CHANCES
    return (grade + 0.5 - beyond / np.take_along_axis(shares, grade, -1)) * step


def followed_by(first: Floats, second: Floats, step: float) -> Floats:
    """Quantiles (rows, SCORES) after a further, independent change, whose quantiles are (levels, SCORES)."""
    levels = levels_of(step)
    edges = np.append(levels, 1 + levels[1]) - levels[1] / 2

    def shares(table: Floats) -> Floats:
        below = [np.interp(edges[1:-1], row, CHANCES, left=0, right=1) for row in table]
        return np.diff(below, prepend=0, append=1, axis=1)

    below = np.pad(np.cumsum(shares(first) @ shares(second), axis=1), ((0, 0), (1, 0)))
    return np.array([np.interp(CHANCES, row, edges) for row in below])


def evened(values: Floats, axis: int) -> Floats:
    """Made to rise along an axis: halfway between the least rising bound above and the greatest below."""
    from_above = np.flip(np.minimum.accumulate(np.flip(values, axis), axis), axis)
    return (np.maximum.accumulate(values, axis) + from_above) / 2


def _place(knots: Floats, at: Floats) -> tuple[np.ndarray, Floats]:
    index = np.clip(np.searchsorted(knots, at, "right") - 1, 0, len(knots) - 2)
    return index, np.clip((at - knots[index]) / (knots[index + 1] - knots[index]), 0, 1)


def _between(values: Floats, knots: Floats, at: Floats) -> Floats:
    index, part = _place(knots, at)
    part = part[..., None, None]
    return values[index] * (1 - part) + values[index + 1] * part


def _crossing(rising: Floats, knots: Floats, edge: float) -> Floats:
    """Where along the last axis the values first reach the edge; the last knot if they never do."""
    after = np.clip((rising < edge).sum(axis=-1, keepdims=True), 1, len(knots) - 1)
    low, high = (np.take_along_axis(rising, index, -1) for index in (after - 1, after))
    part = np.clip((edge - low) / np.maximum(high - low, 1e-300), 0, 1)
    return (knots[after - 1] + part * (knots[after] - knots[after - 1]))[..., 0]
