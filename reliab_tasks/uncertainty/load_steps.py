"""Changes of load, past and planned, as steps in time."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..arrays import Floats, Ints


class Declining(Protocol):
    """A forecast of k under the design's load."""

    def years_to(self, level: Floats) -> Floats:
        """Years until k falls to a level, (3, elements)."""


@dataclass(frozen=True)
class LoadSteps:
    """(steps, elements): from `start` on, the load is `factor` times that of the design. Unused steps never start."""

    start: Floats
    factor: Floats

    @classmethod
    def of(cls, size: int, element: Ints, when: Floats, change: Floats) -> "LoadSteps":
        order = np.lexsort((when, element))
        element, when, change = element[order], when[order], change[order]
        step = np.arange(len(element)) - np.searchsorted(element, element) + 1
        start = np.full((step.max(initial=0) + 1, size), np.inf)
        factor = np.ones(start.shape)
        start[0], start[step, element], factor[step, element] = -np.inf, when, change
        return cls(start, factor.cumprod(axis=0))

    def take(self, index: Ints) -> "LoadSteps":
        return LoadSteps(self.start[:, index], self.factor[:, index])

    def counted_from(self, origin: Floats) -> "LoadSteps":
        return LoadSteps(self.start - origin, self.factor)

    def at(self, when: Floats) -> Floats:
        step = np.maximum((self.start <= when).sum(axis=0) - 1, 0)
        return self.factor[step, np.arange(self.start.shape[1])]

    def greatest(self, since: float, until: float) -> Floats:
        """Of each element, at any time in between."""
        ends = np.vstack([self.start[1:], np.full(self.start.shape[1], np.inf)])
        return np.where((self.start <= until) & (ends > since), self.factor, 0).max(axis=0)

    def years_to(self, forecaster: Declining, level: Floats, elapsed: Floats) -> Floats:
        """Years after `elapsed` until k under the load of the day falls to a level, (3, elements)."""
        ends = np.vstack([self.start[1:], np.full(len(level), np.inf)])
        first = np.full((3, len(level)), np.inf)
        for start, end, factor in zip(self.start, ends, self.factor, strict=True):
            crossing = np.maximum(forecaster.years_to(level * factor), np.maximum(start, elapsed))
            first = np.minimum(first, np.where(crossing >= end, np.inf, crossing))
        return first - elapsed
