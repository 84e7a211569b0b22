"""Widens each side of a forecast's interval until hidden records miss it no more often than stated."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .scores import BEYOND_CHANCE, misses

FEWEST_CASES = 40  # our own choice: each side of a 95% interval then expects one miss


class Stretch(NamedTuple):
    """The factor by which each side of an interval is widened."""

    worse: float = 1.0
    better: float = 1.0


class Widening(NamedTuple):
    """The factors to try, rising; and by how many standard errors a side may miss too often and be left alone."""

    factors: tuple[float, ...]
    slack: float


AS_IT_IS = Stretch()
# Both are our own choice. The first multiplies the normal score of each end: 2 takes a 2.5% tail to 0.004%.
OF_SCORES = Widening(tuple(np.linspace(1.05, 2, 20).round(2).tolist()), slack=0.0)
# This multiplies each end's distance from the median. Its steps are large, so chance alone must not set one off.
OF_DISTANCES = Widening(tuple(1.5**power for power in range(1, 5)), slack=BEYOND_CHANCE)


def calibrate(band_at: Callable[[Stretch], Floats], found: Floats, confidence: float, widening: Widening) -> Stretch:
    """The least stretch of each side at which it misses no more of `found` than stated.

    `band_at` gives the worse end, the median and the better end, (3, cases). Smaller values are worse.
    Where no factor is enough, the worse side takes the largest, and the better side the least that does as well as any.
    """
    if len(found) < FEWEST_CASES:
        return AS_IT_IS
    allowed = len(found) * (1 - confidence) / 2
    fewest = misses(band_at(AS_IT_IS), found).sum(axis=1)
    failing = fewest > allowed + widening.slack * np.sqrt(allowed)
    chosen = np.ones(2)
    for factor in widening.factors:
        if not failing.any():
            break
        tried = Stretch(*np.where(failing, factor, chosen).tolist())
        missed = misses(band_at(tried), found).sum(axis=1)
        helped = np.array([True, missed[1] < fewest[1]])
        chosen[failing & helped] = factor
        fewest = np.minimum(fewest, missed)
        failing &= missed > allowed
    return Stretch(*chosen.tolist())
