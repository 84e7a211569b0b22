"""The forecast for a group of elements that share a table."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats, Ints
from ..calibration import AS_IT_IS, Stretch
from ..scores import ROUNDING
from .alone import RatingAlone
from .history import Records
from .learned_table import LearnedTable
from .paths import RatingPaths
from .table import WEAR, WearTable

Law = RatingPaths | LearnedTable | RatingAlone

# Our own choices.
LONGEST_FORECAST = 200.0  # years
_AT_A_TIME = 100_000
_OWN_PACE_YEARS = 10.0  # an element keeps its own pace for this long at least


@dataclass(frozen=True)
class RatingForecast:
    """Each element starts from a `level` of the table in the year `start`."""

    element: Ints
    table: WearTable
    level: Floats
    start: Floats
    pace: Floats
    law: Law
    confidence: float
    seen: bool = True  # whether the level is a record

    @classmethod
    def of(cls, law: Law, records: Records, at: Ints, confidence: float) -> "RatingForecast":
        """From some of the records, each knowing only those before it."""
        parts = np.split(at, range(_AT_A_TIME, len(at), _AT_A_TIME))
        pace = np.concatenate([law.pace(records.traits(part)) for part in parts])
        return cls(records.element[at], law.table, records.damage[at], records.year[at], pace, law, confidence)

    def stretched(self, stretch: Stretch) -> "RatingForecast":
        """With each side widened by a factor on its normal scores."""
        return self if stretch == AS_IT_IS else replace(self, table=self.table.stretched(stretch))

    def band(self, year: Floats | float) -> Floats:
        """The damage that a record in that year would show: the better end, the median and the worse end."""
        table = self.table
        return table.recorded(table.look_up(table.band(self._score), self.level, self._wear(year)))

    def chance(self, threshold: float, year: Floats | float) -> Floats:
        """Of the threshold or worse. One that is there already stays there: a repair is a decision, not a forecast."""
        wear = self._wear(year)
        chance = self.table.look_up(self.table.chance(threshold), self.level, wear)
        return np.where(self._reached(threshold), 1.0, np.where(self.seen & (wear == 0), 0.0, chance))

    def year_reached(self, threshold: float) -> Floats:
        """When the worse end and the median reach the threshold, (2, elements). Infinite if not in two centuries."""
        table = self.table
        early, late_pace = self._slowing
        wear = np.array([np.interp(self.level, table.levels, table.wear_to(threshold, s)) for s in (self._score, 0)])
        wear = np.where(self._reached(threshold), 0, wear)
        years = np.minimum(wear / self.pace, early) + np.maximum(wear - early * self.pace, 0) / late_pace
        return np.where((years > LONGEST_FORECAST) | (wear >= WEAR[-1]), np.inf, self.start + years)

    @property
    def _score(self) -> float:
        return float(ndtri((1 + self.confidence) / 2))

    @property
    def _slowing(self) -> tuple[float, Floats]:
        """For how long an element keeps its own pace, and its pace after that: no slower than the typical one."""
        years = min(max(self.law.longest_gap, _OWN_PACE_YEARS), LONGEST_FORECAST)
        return years, np.maximum(self.pace, self.law.typical_pace)

    def _wear(self, year: Floats | float) -> Floats:
        years = np.maximum(year - self.start, 0)
        early, late_pace = self._slowing
        return self.pace * np.minimum(years, early) + late_pace * np.maximum(years - early, 0)

    def _reached(self, threshold: float) -> np.ndarray:
        return self.seen & (self.level >= threshold - ROUNDING)
