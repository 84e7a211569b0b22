"""The law that needs no history: wear comes in random increments, at a pace that is only roughly known.

The pace is damage since new over age, shrunk from the element to its series, to the type, and to one scale a century.
The element's recent trend then moves it. Around that pace lie paths of a gamma process, with rare sudden damage.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from .history import DEVIATIONS_IN_AN_ERROR, USUAL_ERROR, Records, Traits
from .table import CHANCES, WEAR, WearTable, levels_of, unchanged

# All our own choices. Damage is in shares of the scale.
PRIOR_PACE = 0.01  # a year
POOL_YEARS = 200.0  # the type's pace counts as so many of a series' years, and the prior as so many of the type's
PACE_SCATTER = 0.7  # of ln pace
SHOCKS = 0.4  # how many while the whole scale wears away
SHOCK_SIZE = 0.2  # their mean
_OWN_YEARS = 25.0  # the series' pace counts as so many years of the element's own life
_INCREMENT = 0.02  # the scale of the gamma process
_PRIOR_INCREMENTS = 2.0  # against an element's trend, its usual pace is worth so many increments
_PRIOR_STEPS = 1.5  # and so many steps, since one step of a coarse scale says little
_SLOWEST = 0.5  # of the usual pace: what looks sound may have been repaired, or be about to start wearing
_YOUNG = 10.0  # years
_FEWEST_YOUNG = 20
_AS_NEW_QUANTILE = 0.25  # of the young elements' damage
_PATHS = 10_000


@dataclass(frozen=True)
class RatingPaths:
    """Each element wears at a pace judged from its age, its series and its trend."""

    table: WearTable
    as_new: float  # the damage that is recorded before any wear
    series_pace: Floats  # the last entry is the type's
    quickening: float  # the portfolio's recent losses over those of its lifelong paces
    longest_gap: float = np.inf
    typical_pace: float = 0.0

    def pace(self, traits: Traits) -> Floats:
        """Damage a year: the mean of a gamma prior at the usual pace, updated by the element's trend."""
        usual = self.quickening * _lifelong_pace(self.as_new, self.series_pace, traits)
        prior_loss = _PRIOR_INCREMENTS * _INCREMENT + _PRIOR_STEPS * self.table.step
        loss = np.nan_to_num(np.maximum(traits.trend_loss, 0))
        years = np.nan_to_num(traits.trend_years)
        return np.maximum((prior_loss + loss) / (prior_loss / usual + years), _SLOWEST * usual)


def fit_paths(records: Records) -> RatingPaths:
    """The paces of the type and of each series, from each element's latest record."""
    traits = records.traits(records.latest)
    as_new = damage_as_new(traits.damage, traits.age)
    aged = np.isfinite(traits.age)
    damage = np.maximum(traits.damage[aged] - as_new, 0)
    age = traits.age[aged]
    type_pace = (damage.sum() + PRIOR_PACE * POOL_YEARS) / (age.sum() + POOL_YEARS)

    series = traits.series[aged]
    named = series >= 0
    count = records.elements.series.max(initial=-1) + 2
    lost = np.bincount(series[named], damage[named], count)
    lived = np.bincount(series[named], age[named], count)
    series_pace = (lost + type_pace * POOL_YEARS) / (lived + POOL_YEARS)

    trend = np.isfinite(traits.trend_loss)
    expected = (_lifelong_pace(as_new, series_pace, traits) * traits.trend_years)[trend].sum()
    found = np.maximum(traits.trend_loss[trend], -records.reading_error).sum()
    # The stated pace counts as one whole scale of wear.
    quickening = max((found + records.pace) / (expected + 1), min(records.pace, _SLOWEST))
    levels = levels_of(records.step)
    table = WearTable(records.step, levels, levels[:, None, None] + changes(records.step, records.reading_error))
    return RatingPaths(table, as_new, series_pace, float(quickening))


def damage_as_new(damage: Floats, age: Floats) -> float:
    """The damage that is recorded before any wear. It is 0 unless enough young elements show otherwise."""
    young = damage[age <= _YOUNG]
    return float(np.quantile(young, _AS_NEW_QUANTILE)) if len(young) >= _FEWEST_YOUNG else 0.0


@lru_cache(maxsize=16)
def changes(step: float, reading_error: float) -> Floats:
    """Quantiles of the change in the record, (WEAR, SCORES)."""
    rng = np.random.default_rng(0)
    worn = np.diff(WEAR)[:, None] * np.exp(PACE_SCATTER * rng.standard_normal(_PATHS))
    loss = rng.gamma(worn / _INCREMENT, _INCREMENT) + rng.gamma(rng.poisson(SHOCKS * worn), SHOCK_SIZE)
    # Two inspectors differ more as time passes between them, up to the reading error.
    deviation = (reading_error or USUAL_ERROR) / DEVIATIONS_IN_AN_ERROR
    error = deviation * np.sqrt(np.minimum(WEAR[1:, None] / PRIOR_PACE, 1)) * rng.standard_normal(_PATHS)
    change = np.cumsum(loss, axis=0) + error + step * rng.uniform(-0.5, 0.5, _PATHS)
    change = np.vstack([unchanged(step), np.quantile(change, CHANCES, axis=1).T])
    worse = np.maximum.accumulate(change, axis=0)
    return np.where((worse > 0) | (CHANCES >= 0.5), worse, change)


def _lifelong_pace(as_new: float, series_pace: Floats, traits: Traits) -> Floats:
    usual = series_pace[traits.series]
    lost = np.maximum(traits.damage - as_new, 0)
    own = (lost + usual * _OWN_YEARS) / (traits.age + _OWN_YEARS)
    return np.where(np.isnan(traits.age), usual, np.maximum(own, _SLOWEST * usual))
