"""A forecast for some elements, under whatever law."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats, Ints
from ...life.forecaster import Forecaster
from ...life.quantiles import KQuantiles

_ALL_BUT_GONE = 1e-3  # the share of the resistance that is left of what has worn to nothing

SOON = 5.0  # the years within which a crossing is called soon; our own choice


@dataclass(frozen=True)
class Forecast:
    """Times are in years. A law of k scales the resistance, so β feels k itself; under `auto` it feels `felt`."""

    element: Ints
    law: str | None  # None: nothing to forecast from, so k is held
    forecaster: Forecaster  # of k under the design load
    start: Floats  # the latest survey, since 1970
    elapsed: Floats  # from then to the as-of date
    longest_seen: float = np.inf
    confidence: float = 0.95
    surveyed: Floats | None = None  # under a law of k: k at that survey, under the design load
    felt: KQuantiles | None = None  # the share of today's resistance that would give the same β

    def median_k(self, years: Floats) -> Floats:
        """At years after the latest survey. A law of k never credits a gain that no survey has shown."""
        median = self.forecaster.band(years)[1]
        return median if self.surveyed is None else np.minimum(median, self.surveyed)

    def share_of_surveyed(self, years: Floats) -> Floats:
        """Under a law of k: the median share of the surveyed resistance that is left."""
        assert self.surveyed is not None
        with np.errstate(all="ignore"):
            share = np.where(self.surveyed > 0, self.median_k(years) / self.surveyed, 1.0)
        return np.maximum(np.nan_to_num(share, nan=1.0), _ALL_BUT_GONE)

    @cached_property
    def for_beta(self) -> tuple[Forecaster, Floats]:
        """What β feels, and the value that this has in today's state."""
        if self.felt:
            return self.felt, np.ones(len(self.element))
        assert self.surveyed is not None
        return self.forecaster, self.share_of_surveyed(self.elapsed) * self.surveyed

    def shares_ahead(self, levels: Floats, years: Floats) -> Floats:
        """Paths of the share of today's resistance, at years after the as-of date: (levels, years, elements)."""
        times = self.elapsed + np.asarray(years, float)[:, None]
        if self.felt:
            return self.felt.quantiles(np.asarray(levels), times)
        low, median, high = np.stack([self.forecaster.band(time) for time in times], axis=1)
        reach = (ndtri(levels) / ndtri((1 + self.confidence) / 2))[:, None, None]
        k = np.maximum(median + reach * np.where(reach < 0, median - low, high - median), 0)
        with np.errstate(all="ignore"):
            return np.where(self.for_beta[1] > 0, k / self.for_beta[1], 1.0)
