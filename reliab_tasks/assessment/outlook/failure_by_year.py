"""The chance that an element has failed by each year, over its wear and its yearly loads."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ...arrays import Floats, Ints
from ...model.periods import maximum_over, recurs
from ...model.portfolio import Portfolio
from ...model.state import State
from ...reliability.curve import Curve
from ...reliability.guide import Guide
from ...reliability.proof import SAMPLES
from ...uncertainty.load_steps import LoadSteps
from ...uncertainty.yearly_load import YearlyLoad, log_exposure
from .forecast import Forecast
from .widening import widened

_STATIONS = np.array([0, 1, 3, 6, 10, 15, 20, 25, 30, 40, 50, 60, 80, 100, 130, 160, 200, 300, 500, 700, 1000.0])
_WORST_SCORE, MEDIAN = -3.6, -2  # the paths of wear run from the worst to the median, and then the better half
_FIT_ABOVE = 2.0  # the β below which wear is not followed to fit the yearly load


def stations(years: float) -> Floats:
    """The years at which the chance is found, ending at these."""
    return np.append(_STATIONS[years > _STATIONS], years)


def stations_beyond(years: float) -> Floats:
    """The usual ones, as far as they are needed: one element's life then sets no station for another's."""
    return _STATIONS[: np.searchsorted(_STATIONS, years) + 1] if years <= _STATIONS[-1] else stations(years)


def _wear_paths(count: int) -> tuple[Floats, Floats]:
    """Their normal scores and weights: the trapezoid rule on the side that fails, and one path for the rest."""
    scores, step = np.linspace(_WORST_SCORE, 0, count - 1, retstep=True)
    weights = step * np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
    rest = 1 - weights.sum()
    return np.append(scores, -(weights @ scores) / rest), np.append(weights, rest)


@dataclass(frozen=True)
class Paths:
    """Some elements' paths of wear, from the as-of date on."""

    years: Floats  # the stations
    left: Floats  # of the resistance of the curve's state, (paths, stations, elements)
    curve: Curve
    loads: LoadSteps  # over today's load, in years from the as-of date
    doubt: Floats  # in β, grown since the readings
    period: float
    yearly: YearlyLoad = YearlyLoad(np.zeros(0, int))  # noqa: RUF009  (frozen; `yearly_load` fits it to the rest)

    def take(self, index: Ints) -> "Paths":
        names = ("curve", "loads", "yearly") if self.yearly.row.size else ("curve", "loads")
        parts = {name: getattr(self, name).take(index) for name in names}
        return replace(self, left=self.left.take(index, axis=-1), doubt=self.doubt[index], **parts)

    def beta(self, scale: Floats) -> Floats:
        return widened(self.curve.at(scale), self.doubt)

    @property
    def median(self) -> Floats:
        """Of `left`: (stations, elements)."""
        return self.left[MEDIAN]

    def median_beta(self) -> Floats:
        """(stations, elements)."""
        loads = np.array([self.loads.at(np.full(len(self.doubt), year)) for year in self.years])
        return self.beta(self.median / loads)

    def exposures(self, until: Floats | float = np.inf) -> Floats:
        """ln ∫ exp(−A) dt / P from each station to the next, (paths, stations − 1, elements)."""
        start, length = self.years[:-1, None], np.diff(self.years)[:, None]
        total = np.full(self.left[:, 1:].shape, -np.inf)
        ends = np.minimum(np.vstack([self.loads.start[1:], np.full(len(self.doubt), np.inf)]), until)
        for first, last, factor in zip(self.loads.start, ends, self.loads.factor, strict=True):
            low, high = (np.clip((year - start) / length, 0, 1) for year in (first, last))
            if not (index := np.flatnonzero((high > low).any(axis=0))).size:
                continue
            everyone = len(index) == len(first)
            part, low, high = self if everyone else self.take(index), low[:, index], high[:, index]
            capacity = part.yearly.capacity(part.beta(part.left / factor[index]))
            opening, change = capacity[:, :-1], np.diff(capacity, axis=1)
            periods = np.maximum(high - low, 0) * length / self.period
            own = log_exposure(opening + low * change, opening + high * change, periods)
            if everyone and not (first > 0).any():
                total = own
            else:
                with np.errstate(invalid="ignore"):
                    total[..., index] = np.logaddexp(total[..., index], own)
        return total

    def chance(self, exposure: Floats) -> Floats:
        """Over all the paths, from the logarithm of the exposure so far."""
        return np.tensordot(_wear_paths(len(exposure))[1], self.yearly.chance(exposure), 1)


def paths_ahead(forecast: Forecast, years: Floats, count: int) -> Floats:
    """The share of today's resistance on each path, without the spread that today's β holds already."""
    shares = np.maximum(forecast.shares_ahead(ndtr(_wear_paths(count)[0]), years), 1e-9)
    off = np.nan_to_num(np.log(shares / shares[MEDIAN]))
    grown = np.sign(off) * np.sqrt(np.maximum(off**2 - off[:, :1] ** 2, 0))
    return np.fmin(shares[MEDIAN] / shares[MEDIAN, 0] * np.exp(grown), 1)


def yearly_load(paths: Paths, state: State, horizon: Floats, portfolio: Portfolio) -> YearlyLoad:
    """Fitted to how far β moves between the reference period and the `horizon`, at about the wear that decides."""
    batch = state.batch
    rows = np.flatnonzero(recurs(batch.model))
    unknown = np.full(batch.size, np.nan)
    if not rows.size:
        return YearlyLoad.fitted(unknown, unknown, np.ones(batch.size))
    everyone = np.arange(batch.size)
    now = paths.left[MEDIAN, 0] / paths.loads.at(0 * horizon)
    end = paths.left[MEDIAN, np.searchsorted(paths.years, horizon), everyone] / paths.loads.at(horizon)
    scale = np.fmin(now, np.fmax(end, paths.curve.scale_for(np.full(batch.size, _FIT_ABOVE))))
    ratio = horizon / paths.period
    # Two periods of about one length would show nothing, and wear shortens the time that counts.
    tried = np.where(np.abs(np.log(ratio)) < 0.7, 0.4, ratio)
    worn = state.scaled(np.maximum(scale, 0.05))
    mean = batch.mean.copy()
    std = batch.std.copy()
    for row in rows:
        mean[row], std[row] = maximum_over(batch.model.laws[row], mean[row], std[row], tried)
    over_other_period = replace(worn, batch=replace(worn.batch, mean=mean, std=std))
    # Only the difference counts, so FORM's own error need not be known.
    guide = Guide("auto", portfolio.solver, np.zeros(batch.size))
    beta, other = (guide.beta(own, everyone, SAMPLES) for own in (worn, over_other_period))
    return YearlyLoad.fitted(beta, other, np.where(np.isfinite(beta + other), tried, ratio))
