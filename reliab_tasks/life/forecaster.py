"""What every forecast of k can answer, whichever law made it."""

from typing import Protocol

from ..arrays import Floats


class Forecaster(Protocol):
    """Years count from each element's latest survey. Triples are the interval's low end, the median, its high end."""

    def band(self, years: Floats) -> Floats:
        """k after so many years, (3, elements)."""

    def years_to(self, level: Floats) -> Floats:
        """Years until k falls to a level, (3, elements). Infinite where it never does."""

    def chance_below(self, level: Floats, years: Floats) -> Floats:
        """P(k ≤ level) after so many years."""
