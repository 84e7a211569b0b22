"""What the surveys say of k over time."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ...arrays import Floats, Ints


@dataclass(frozen=True)
class History:
    """One entry a survey, sorted by element and age. Elements are numbered from 0, and each has a survey."""

    element: Ints
    age: Floats  # years since the element was built, repaired or replaced
    k: Floats
    error: Floats  # standard error of k
    dof: Floats

    @cached_property
    def first(self) -> Ints:
        return np.flatnonzero(np.diff(self.element, prepend=-1))

    @cached_property
    def last(self) -> Ints:
        return np.flatnonzero(np.diff(self.element, append=-1))

    def latest(self) -> "History":
        return History(*(getattr(self, field.name)[self.last] for field in fields(self)))

    def total(self, values: Floats) -> Floats:
        """The sum over each element's surveys."""
        return np.bincount(self.element, values, len(self.last)).astype(float)
