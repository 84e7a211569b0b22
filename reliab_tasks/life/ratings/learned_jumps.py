"""The change in k as the portfolio's own repeated surveys show it: mostly none, sometimes a jump.

Changes arrive at a yearly rate λ(x), so one comes within h years with probability 1 − exp(−λh). It is a fall with
probability q(x). Its size |Δ ln k| is N(h) · exp(μ(x) + ε), where N(h) = λh / (1 − exp(−λh)) counts the jumps in a
change and ε follows the residuals that were seen. Steady wear is the case of a large λ.

Falls through k = 1 matter most, and are not just the tail of the ordinary ones. Where enough were seen they get a
yearly rate of their own, and where many were seen, boosted trees have an equal say in it.

Ratings are revised in waves, which the years before them do not foretell. So each end of the interval allows for
changes half again as frequent as the element's own rate or the portfolio's, whichever is greater.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit, ndtr, ndtri

from ...arrays import Bools, Floats, Ints
from ..calibration import Stretch
from ..scores import ROUNDING
from .regression import Encoder, ridge
from .trees import Trees, fit_trees

# All our own choices.
FEWEST_PAIRS = 50
FEWEST_FALLS = 10
LONGEST_FORECAST = 500.0  # years
_HALVINGS = 20  # of that, in the search for a year: to four hours
_FEWEST_FOR_TREES = 20  # falls through the limit
_CAUTION = 5.0  # events' worth of shrinkage in a leaf
_TREE_RANGE = 6  # deviations each way that the trees tell apart
_TREE_BINS = 20  # to a deviation, so that all fit in scikit-learn's 255
_NEAR_LIMIT = 0.1  # in k: from this far above the limit, the ordinary falls count in full
_STEADINESS = 3  # the power of the share that fell, by which wear counts as steady
_WAVE = 1.5  # times as many changes
_LARGEST_RISE = 5.0  # in ln k, against overflow
_ROWS_AT_ONCE = 50_000
_UNCHANGED = 1e-6  # in ln k
_LIMIT = 1 + ROUNDING
_LEVELS = np.linspace(0, 1, 401)  # at which quantiles are kept


@dataclass(frozen=True)
class Regressed:
    """The coefficients of a regression, and the quantiles of what it leaves open."""

    coefficients: Floats
    quantiles: Floats


@dataclass(frozen=True)
class JumpModel:
    """How often k changes, which way and by how much, given what is known of an element."""

    encoder: Encoder
    rate: Floats
    falling: Floats
    falls: Regressed  # μ and ε
    rises: Regressed
    breaches: Regressed | None  # the rate of falls through the limit, and the k at which they end
    pairs: int
    longest_gap: float
    usual_rates: tuple[float, float]  # of falls and of rises, a year
    share_fallen: float
    highest: float  # k that was seen
    breach_trees: Trees | None = None
    breach_unit: float = 0.0

    def forecaster(self, k: Floats, features: pd.DataFrame, confidence: float) -> "JumpForecast":
        """The forecast for elements with these k and features."""
        starts = range(0, max(len(k), 1), _ROWS_AT_ONCE)
        tail = (1 - confidence) / 2
        rate, fall_share, fall_size, rise_size, breach_rate = np.hstack(
            [self._predict(self.encoder.encode(features.iloc[start : start + _ROWS_AT_ONCE])) for start in starts]
        )
        chances = np.array([[tail], [0.5], [1 - tail]])
        return JumpForecast(self, k, rate, fall_share, fall_size, rise_size, breach_rate * (k > _LIMIT), chances)

    def _predict(self, x: Floats) -> Floats:
        breach_rate = np.exp(x @ self.breaches.coefficients) if self.breaches else np.zeros(len(x))
        if self.breach_trees and len(x):
            breach_rate = np.sqrt(breach_rate * self.breach_unit * self.breach_trees.predict(*_for_trees(x)))
        sizes = x @ self.falls.coefficients, x @ self.rises.coefficients
        return np.array([np.exp(x @ self.rate), expit(x @ self.falling), *sizes, breach_rate])


@dataclass(frozen=True)
class JumpForecast:
    """A `Forecaster`. Rates are yearly, and sizes are μ."""

    model: JumpModel
    k: Floats
    rate: Floats
    fall_share: Floats
    fall_size: Floats
    rise_size: Floats
    breach_rate: Floats
    chances: Floats  # of the interval's ends and the median

    def stretched(self, stretch: Stretch) -> "JumpForecast":
        """With each end of the interval further into its tail, by a factor on its normal score."""
        factors = np.array([[stretch.worse], [1], [stretch.better]])
        return replace(self, chances=ndtr(factors * ndtri(self.chances)))

    def band(self, years: Floats) -> Floats:
        """k after so many years, (3, elements)."""
        changed, jumps = _changes(self.rate, years)
        chance = self.chances
        fall = self._in_a_wave(changed * self.fall_share, 0, years, chance < 0.5)
        rise = self._in_a_wave(changed * (1 - self.fall_share), 1, years, chance > 0.5)
        down = jumps * np.exp(self.fall_size + np.interp(1 - chance / fall, _LEVELS, self.model.falls.quantiles))
        # Rises are repairs and new ratings. They do not pile up as wear does, and the median does not count on them.
        up = np.minimum(jumps, _changes(self.rate, np.asarray(self.model.longest_gap))[1]) * (chance > 0.5)
        up = up * np.exp(self.rise_size + np.interp(1 - (1 - chance) / rise, _LEVELS, self.model.rises.quantiles))
        k = self.k * np.exp(
            np.where(chance < fall, -down, np.where(1 - chance < rise, np.minimum(up, _LARGEST_RISE), 0))
        )
        k = np.minimum(k, np.maximum(self.k, self.model.highest))
        if not self.model.breaches:
            return k
        breached = _changes(self.breach_rate, years)[0]
        return np.where(
            chance < breached, np.minimum(k, np.interp(chance / breached, _LEVELS, self.model.breaches.quantiles)), k
        )

    def chance_below(self, level: Floats, years: Floats, wary: Bools | bool = False) -> Floats:
        """P(k ≤ level) after so many years. Where `wary`, it allows for a wave of changes."""
        changed, jumps = _changes(self.rate, years)
        with np.errstate(all="ignore"):
            residual = np.log(np.abs(np.log(self.k / level)) / jumps) - self.fall_size
        fall = self._in_a_wave(changed * self.fall_share, 0, years, wary)
        chance = fall * (1 - np.interp(residual, self.model.falls.quantiles, _LEVELS))
        if self.model.breaches:
            deep_enough = np.where(level >= 1, 1.0, np.interp(level, self.model.breaches.quantiles, _LEVELS))
            breached = _changes(self.breach_rate, years)[0] * deep_enough
            chance = breached + np.where(wary, 1, self._say_of_falls(level, years)) * np.maximum(chance - breached, 0)
        # One that is at the level already stays there: a repair is the owner's decision, not a forecast.
        return np.where(self.k <= level * _LIMIT, 1.0, chance)

    def years_to(self, level: Floats) -> Floats:
        """Years until k falls to a level, (3, elements), by bisection."""
        low = np.zeros((3, len(self.k)))
        high = np.full((3, len(self.k)), LONGEST_FORECAST)
        wary = self.chances < 0.5
        never = self.chance_below(level, high, wary) < self.chances
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            reached = self.chance_below(level, middle, wary) >= self.chances
            low = np.where(reached, low, middle)
            high = np.where(reached, middle, high)
        return np.where(np.isnan(level), np.nan, np.where(never, np.inf, low))

    def _say_of_falls(self, level: Floats, years: Floats) -> Floats:
        """How far the ordinary falls count where they give a greater chance than the falls through the limit.

        Rare jumps overstate it. They count where wear is steady, beyond the gaps seen, and for levels above the limit.
        """
        beyond = 1 - self.model.longest_gap / np.maximum(years, ROUNDING)
        return np.clip(
            np.maximum(np.maximum(self.model.share_fallen**_STEADINESS, beyond), (level - 1) / _NEAR_LIMIT), 0, 1
        )

    def _in_a_wave(self, chance: Floats, side: int, years: Floats, wary: Bools | bool) -> Floats:
        usual = _changes(np.asarray(self.model.usual_rates[side]), years)[0]
        return np.maximum(np.where(wary, 1 - (1 - np.maximum(chance, usual)) ** _WAVE, chance), 1e-300)


def learn_jumps(
    before: Floats, after: Floats, gap: Floats, features: pd.DataFrame, half: Ints | None = None
) -> JumpModel | None:
    """The model of successive surveys, `gap` years apart; None if they are too few. `half` splits the structures."""
    change = np.log(after / before)
    changed = np.abs(change) > _UNCHANGED
    fell = change < -_UNCHANGED
    if len(change) < FEWEST_PAIRS or fell.sum() < FEWEST_FALLS:
        return None
    encoder = Encoder.of(features)
    x = encoder.encode(features)
    rate = ridge("hazard", changed, x, np.log(gap))
    with np.errstate(divide="ignore"):
        size = np.log(np.abs(change) / _changes(np.exp(x @ rate), gap)[1])

    def jumps(seen: Bools) -> Regressed:
        if seen.sum() < FEWEST_FALLS:
            seen = changed
        coefficients = ridge("linear", size[seen], x[seen])
        # Residuals understate the error of a forecast by the degrees of freedom that the fit has used.
        used = min(np.count_nonzero(np.ptp(x[seen], axis=0)) + 1, seen.sum() / 2)
        residuals = (size[seen] - x[seen] @ coefficients) * np.sqrt((seen.sum() + used) / (seen.sum() - used))
        return Regressed(coefficients, np.quantile(residuals, _LEVELS))

    at_risk = before > _LIMIT
    breaches = None
    if (breached := at_risk & (after <= _LIMIT)).sum() >= FEWEST_FALLS:
        breach_rate = ridge("hazard", breached[at_risk], x[at_risk], np.log(gap[at_risk]))
        breaches = Regressed(breach_rate, np.quantile(after[breached], _LEVELS))
    falling = ridge("logistic", fell[changed], x[changed])
    usual = float(fell.sum() / gap.sum()), float((changed & ~fell).sum() / gap.sum())
    sizes = jumps(fell), jumps(changed & ~fell)
    highest = float(np.maximum(before, after).max())
    model = JumpModel(
        encoder, rate, falling, *sizes, breaches, len(change), float(gap.max()), usual, float(fell.mean()), highest
    )
    if breached.sum() < _FEWEST_FOR_TREES:
        return model
    half = np.arange(len(gap)) % 2 if half is None else half
    yearly = (breached / gap)[at_risk]
    trees = fit_trees(*_for_trees(x[at_risk]), yearly, gap[at_risk], half[at_risk], rising=(0,), caution=_CAUTION)
    return replace(model, breach_trees=trees, breach_unit=float(yearly.mean()))


def _for_trees(x: Floats) -> tuple[Floats, Ints]:
    """Rounded, and negated so that the rate may be made to rise as the first feature, ln k, falls."""
    return -np.round(_TREE_BINS * np.clip(x[:, 1:].T, -_TREE_RANGE, _TREE_RANGE)), np.full(len(x), -1)


def _changes(rate: Floats, years: Floats) -> tuple[Floats, Floats]:
    """The chance of any change within so many years, and the mean number of jumps if there is one."""
    expected = np.maximum(rate * years, 1e-12)
    chance = -np.expm1(-expected)
    return chance, expected / chance
