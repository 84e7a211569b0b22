"""A forecast of k that is held as a table of quantiles. No path rises, so they give the quantiles of the years too."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtr, ndtri

from ..arrays import Floats

LEVELS = np.array([0.0025, 0.01, 0.025, 0.1, 0.25, 0.5, 0.75, 0.9, 0.975, 0.995])
SCORES = ndtri(LEVELS)
# Years from the as-of date. The table begins with two more times: the latest survey, and halfway from it.
AHEAD = np.array([0, 2, 5, 7.5, 10, 15, 20, 28, 38, 50, 65, 85, 110, 145, 200, 300, 500])
MEDIAN = int(np.flatnonzero(LEVELS == 0.5)[0])
TODAY = 2  # the as-of date's place among a table's times
_DRAWS, _GENERATOR, _SHIFT = 251, 151, 37  # a Korobov lattice, which spreads evenly in two to four dimensions
_AT_A_TIME = 20  # elements, whose draws fit the processor's cache
_RAREST = 1e-6  # a chance that single precision still holds


def between(knots: Floats, table: Floats, places: Floats) -> Floats:
    """Interpolates (levels, knots, elements) at (times, elements). Beyond the ends, their values are held."""
    if not table.strides[1]:  # the same at every knot
        return table[:, :1] + np.zeros(np.shape(places), table.dtype)
    position = np.interp(places, knots, np.arange(len(knots)))
    left = np.minimum(np.nan_to_num(position).astype(int), len(knots) - 2)
    flat, cell = table.reshape(len(table), -1), left * table.shape[2] + np.arange(table.shape[2])
    low = flat.take(cell, axis=1)
    return low + (position - left).astype(table.dtype) * (flat.take(cell + table.shape[2], axis=1) - low)


def table_times(elapsed: Floats, ease: Floats | float = 1.0) -> Floats:
    """Those of a table, in years from the latest survey: (times, elements).

    An `ease` under 1 draws the early ones towards the as-of date, for what moves within months. The last stays.
    """
    ahead = AHEAD[:, None] * (ease + (1 - ease) * AHEAD[:, None] / AHEAD[-1])
    return np.vstack([0 * elapsed, elapsed / 2, elapsed + ahead])


def at_years(table: Floats, years: Floats, elapsed: Floats, ease: Floats | float = 1.0) -> Floats:
    """A table at `table_times`, at other years from the latest survey, (times, elements)."""
    ahead = years - elapsed
    places = np.where(ahead < 0, 2 * ahead / np.maximum(elapsed, 1e-9), ahead)
    if (hurried := np.flatnonzero(np.asarray(ease) < 1)).size:
        knots = table_times(np.zeros(len(elapsed)), ease)[TODAY:, hurried]
        own = places[:, hurried]
        passed = ((own[:, None] - knots[:-1]) / np.diff(knots, axis=0)).clip(0, 1)
        places[:, hurried] = np.where(own < 0, own, np.einsum("tke,k->te", passed, np.diff(AHEAD)))
    return between(np.array([-2, -1, *AHEAD]), table, places)


def at_levels(table: Floats, levels: Floats) -> Floats:
    """A table of the LEVELS, at others."""
    return np.tensordot(_mixing(levels), table, 1)


def interval(confidence: float) -> Floats:
    return np.array([1 - confidence, 1, 1 + confidence]) / 2


def chance_below(table: Floats, value: Floats) -> Floats:
    """From quantiles that rise along the first axis. Beyond them, the tail is normal."""
    upper = np.clip((table <= value).sum(axis=0), 1, len(LEVELS) - 1)
    low, high = (np.take_along_axis(table, place[None], axis=0)[0] for place in (upper - 1, upper))
    with np.errstate(invalid="ignore"):
        share = (value - low) / np.maximum(high - low, 1e-9)
    return ndtr(
        SCORES[upper - 1] + np.where(value >= table[-1], np.maximum(share, 1), share) * np.diff(SCORES)[upper - 1]
    )


def mixture(first: Floats, second: Floats, share: Floats) -> Floats:
    """The quantiles of what is `second` with this chance, and else `first`. All rise along the first axis."""
    values = np.sort(np.concatenate([first, second]), axis=0)
    below = np.array([(1 - share) * chance_below(first, own) + share * chance_below(second, own) for own in values])
    return quantiles_from(values, below)


def quantiles_from(values: Floats, below: Floats) -> Floats:
    """At the LEVELS, from the chance of being `below` each of these rising values. Between them, the law is normal."""
    scores = ndtri(np.clip(below, _RAREST, 1 - _RAREST))
    wanted = SCORES.reshape(-1, *[1] * (values.ndim - 1))
    upper = np.clip(sum(own < wanted for own in scores), 1, len(values) - 1)
    low, high = (np.take_along_axis(scores, place, axis=0) for place in (upper - 1, upper))
    first, last = (np.take_along_axis(values, place, axis=0) for place in (upper - 1, upper))
    return first + (last - first) * np.clip((wanted - low) / np.maximum(high - low, 1e-12), 0, 1)


def sum_of(tables: list[Floats]) -> Floats:
    """The quantiles of a sum of independent parts, from a fixed lattice of draws, so that they are smooth in each."""
    if len(tables) == 1:
        return tables[0]
    stacked, total = np.concatenate(tables).astype(np.float32), np.empty(tables[0].shape)
    draws, picked = _lattice(len(tables))
    for start in range(0, stacked.shape[-1], _AT_A_TIME):
        some = stacked[:, :, start : start + _AT_A_TIME]
        sums = some.reshape(len(some), -1).T @ draws
        sums.sort(axis=1)
        total[:, :, start : start + _AT_A_TIME] = (sums @ picked).T.reshape(len(LEVELS), *some.shape[1:])
    return total


@dataclass(frozen=True)
class KQuantiles:
    """A `Forecaster`: k = `surveyed` · exp(`change`), with `change` as (LEVELS, times, elements)."""

    surveyed: Floats
    change: Floats
    elapsed: Floats  # from the latest survey to the as-of date
    confidence: float
    ease: Floats | float = 1.0  # of `table_times`

    def quantiles(self, levels: Floats, years: Floats) -> Floats:
        """k at (times, elements): (levels, times, elements)."""
        return self.surveyed * np.exp(at_levels(self._change(years), levels))

    def band(self, years: Floats) -> Floats:
        return self.quantiles(interval(self.confidence), years[None])[:, 0]

    def chance_below(self, level: Floats, years: Floats) -> Floats:
        return chance_below(self._change(years[None])[:, 0], self._change_to(level))

    def years_to(self, level: Floats) -> Floats:
        room = at_levels(self.change, interval(self.confidence)) - self._change_to(level)
        above, times, element = (room > 0).sum(axis=1), table_times(self.elapsed, self.ease), np.arange(room.shape[2])
        after, row = np.clip(above, 1, len(times) - 1), np.arange(3)[:, None]
        before, then = room[row, after - 1, element], room[row, after, element]
        with np.errstate(all="ignore"):
            years = times[after - 1, element] + before / (before - then) * np.diff(times, axis=0)[after - 1, element]
        return np.where(np.isnan(room[:, 0]), np.nan, np.select([above == 0, above == len(times)], [0, np.inf], years))

    def _change(self, years: Floats) -> Floats:
        return at_years(self.change, years, self.elapsed, self.ease)

    def _change_to(self, level: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.log(level / self.surveyed)


def _mixing(levels: Floats) -> Floats:
    """(levels, LEVELS): linear in the normal score."""
    return np.array([np.interp(ndtri(levels), SCORES, unit) for unit in np.eye(len(LEVELS))]).T


@cache
def _lattice(parts: int) -> tuple[Floats, Floats]:
    middles = (np.arange(_DRAWS) + 0.5) / _DRAWS
    orders = [(np.arange(_DRAWS) * pow(_GENERATOR, part, _DRAWS) + _SHIFT * part) % _DRAWS for part in range(parts)]
    draws = np.vstack([_mixing(middles[order]).T for order in orders])
    picked = np.array([np.interp(LEVELS, middles, unit) for unit in np.eye(_DRAWS)])
    return draws.astype(np.float32), picked.astype(np.float32)
