"""The law that needs no history: wear comes in random increments, at a pace that is only roughly known.

The pace is damage since new over age, shrunk from the element to its series, to the type, and to one scale a century.
The element's recent trend then moves it. Around that pace lie paths of a gamma process, with rare sudden damage.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ...arrays import Floats
from .history import USUAL_ERROR, Records, Traits
from .table import CHANCES, WEAR, Table, levels_of, unchanged

PRIOR_PACE = 0.01  # of the scale, a year
_OWN_YEARS = 25.0  # the series' pace counts as so many years of the element's own life
_POOL_YEARS = 200.0  # and the type's as so many of the series', the prior's as so many of the type's
_PACE_SCATTER = 0.7  # of ln pace
_INCREMENT = 0.02
_SHOCKS, _SHOCK = 0.4, 0.2  # how many while the whole scale wears away, and their mean size
_YOUNG, _FEWEST_YOUNG = 10.0, 20
_PATHS = 10_000


@dataclass(frozen=True)
class Paths:
    table: Table
    as_new: float  # the damage that is recorded before any wear
    series_pace: Floats  # the last entry is the type's
    quickening: float  # the portfolio's recent losses over those of its lifelong paces
    longest_gap: float = np.inf
    typical_pace: float = 0.0

    def pace(self, traits: Traits) -> Floats:
        usual = self.quickening * _lifelong_pace(self.as_new, self.series_pace, traits)
        # A gamma prior, worth two increments. One step of a coarse scale says little.
        prior_loss = 2 * _INCREMENT + 1.5 * self.table.step
        loss, years = np.nan_to_num(np.maximum(traits.trend_loss, 0)), np.nan_to_num(traits.trend_years)
        return np.maximum((prior_loss + loss) / (prior_loss / usual + years), usual / 2)


def fit_paths(records: Records) -> Paths:
    traits = records.traits(records.latest)
    aged = np.isfinite(traits.age)
    young = traits.damage[traits.age <= _YOUNG]
    as_new = float(np.quantile(young, 0.25)) if len(young) >= _FEWEST_YOUNG else 0.0
    damage, age, series = np.maximum(traits.damage[aged] - as_new, 0), traits.age[aged], traits.series[aged]
    type_pace = (damage.sum() + PRIOR_PACE * _POOL_YEARS) / (age.sum() + _POOL_YEARS)
    count, named = records.elements.series.max(initial=-1) + 2, series >= 0
    lost, lived = (np.bincount(series[named], values[named], count) for values in (damage, age))
    series_pace = (lost + type_pace * _POOL_YEARS) / (lived + _POOL_YEARS)

    trend = np.isfinite(traits.trend_loss)
    expected = (_lifelong_pace(as_new, series_pace, traits) * traits.trend_years)[trend].sum()
    found = np.maximum(traits.trend_loss[trend], -records.reading_error).sum()
    quickening = max((found + records.pace) / (expected + 1), min(records.pace, 0.5))
    levels = levels_of(records.step)
    table = Table(records.step, levels, levels[:, None, None] + changes(records.step, records.reading_error))
    return Paths(table, as_new, series_pace, float(quickening))


@lru_cache(maxsize=16)
def changes(step: float, reading_error: float) -> Floats:
    """Quantiles of the change in the record, (WEAR, SCORES)."""
    rng = np.random.default_rng(0)
    worn = np.diff(WEAR)[:, None] * np.exp(_PACE_SCATTER * rng.standard_normal(_PATHS))
    loss = rng.gamma(worn / _INCREMENT, _INCREMENT) + rng.gamma(rng.poisson(_SHOCKS * worn), _SHOCK)
    # Two inspectors differ more as time passes between them, up to the reading error.
    error = (
        (reading_error or USUAL_ERROR)
        / 3
        * np.sqrt(np.minimum(WEAR[1:, None] / PRIOR_PACE, 1))
        * rng.standard_normal(_PATHS)
    )
    change = np.cumsum(loss, axis=0) + error + step * rng.uniform(-0.5, 0.5, _PATHS)
    change = np.vstack([unchanged(step), np.quantile(change, CHANCES, axis=1).T])
    worse = np.maximum.accumulate(change, axis=0)
    return np.where((worse > 0) | (CHANCES >= 0.5), worse, change)


def _lifelong_pace(as_new: float, series_pace: Floats, traits: Traits) -> Floats:
    usual, lost = series_pace[traits.series], np.maximum(traits.damage - as_new, 0)
    own = (lost + usual * _OWN_YEARS) / (traits.age + _OWN_YEARS)
    # An old element that looks new may have been repaired, or be about to start wearing.
    return np.where(np.isnan(traits.age), usual, np.maximum(own, usual / 2))
