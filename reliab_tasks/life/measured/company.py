"""How much each track has to say of the others. Those on one structure, or read on one day, are not independent."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints

# The correlation of what two tracks show. Both are our own choices.
_ON_ONE_STRUCTURE = 0.5
_READ_TOGETHER = 1 / 8  # they share a crew and the weather, so any number of them counts as eight at most


@dataclass(frozen=True)
class Company:
    """Of each track."""

    series: Ints  # −1 for none
    structure: Ints
    last_day: Ints

    def take(self, index: Ints) -> "Company":
        return Company(self.series[index], self.structure[index], self.last_day[index])

    def say_in_a_rate(self) -> Floats:
        """Each track's weight, where the rates of a life are learned."""
        return _discounted(self.structure, np.ones(len(self.series)), _ON_ONE_STRUCTURE)

    def say_in_a_shape(self, shared: Floats | float = 0.0) -> Floats:
        """The same for the shape of a window, which an offset at one visit can bend for all of them.

        `shared` is the share of each track's error that is known to be common to those read with it.
        """
        alone = _discounted(self.structure, np.ones(len(self.series)), 1.0)
        return _discounted(self.last_day, alone, np.maximum(_READ_TOGETHER, shared))


def _discounted(group: Ints, weight: Floats, correlation: Floats | float) -> Floats:
    place = np.unique(group, return_inverse=True)[1]
    return weight / (1 + correlation * np.maximum(np.bincount(place, weight)[place] - 1, 0))
