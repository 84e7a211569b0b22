"""From the visits as read to what a path must explain: no repairs, no season, and the errors that they show."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri, softmax

from ...arrays import Bools, Floats
from .losses import Losses
from .seasons import seasons_of
from .turns import since_turns
from .windows import trends_of

# These are our own choices.
_MANY_VISITS = 6  # from so many, a track can show that its error is larger than stated; from four, that it is smaller
_MOST_VISITS = 60  # neighbours are averaged beyond this, as a logger's are
_FACTORS = np.geomspace(0.02, 20, 25)  # on the stated error
# It is mostly about right. But one spot that is read again scatters far less than the element does.
_OF_FACTORS = 0.85 * np.exp(-((np.log(_FACTORS) / 0.35) ** 2) / 2) / (0.35 * np.sqrt(2 * np.pi)) + 0.15 / np.log(1000)
_TAIL = 4.0  # Student's degrees of freedom for a `roughness`, so that one jump does not pass for scatter
_WORTH = 0.7  # of each, since neighbours share visits
_GAIN_BEYOND_ERROR = 2.5  # standard errors
_PLAIN = 5.0  # the same among many visits, some of which would pass that by chance
_MOST_REPAIRS = 2  # a track with more gains goes up and down of itself
_DWARFS = 3.0  # times
_FEWEST_TOGETHER = 3  # tracks that show an offset

_FEWEST_TO_ZIGZAG = 4  # visits
_OF_NEIGHBOURS = -0.72  # the mean of min(ab, 0) for successive values of `roughness`, whose correlation is −2/3
ROUNDING_ERROR = 0.5  # of the last digit written, as the least error of a visit
_MEDIAN_TO_STD = float(1 / ndtri(0.75))


@dataclass(frozen=True)
class Cleaned:
    """The arrays have an entry for each track."""

    losses: Losses
    restored: Floats  # what recorded repairs and a steady easing took off the loss
    unexplained: Floats  # what sudden gains with no repair did
    easing: Floats  # the part of `restored` a year that came steadily
    season: Floats  # what the worst time of the year adds to it
    shared: Floats  # the share of its error's variance that others have too


def cleaned(losses: Losses, year: Floats, repaired: Bools, rounding: Floats | float = 0.0) -> Cleaned:
    """What any gain took off the loss is put back, since no path falls, and the rate before it still counts.

    `year` is each visit's calendar year, and `repaired` whether a repair is recorded since the one before.
    No track's error is found to be under its `rounding`.
    """
    losses, recorded = _put_back(losses, -np.diff(losses.loss, prepend=0) * repaired)
    losses, set_back = _put_back(losses, _set_backs(losses))
    losses, year = _thinned(losses, year)
    wave, season, widening = seasons_of(losses, year)
    losses, is_spike = _with_own_errors(replace(losses, loss=losses.loss - wave), rounding)
    offset = _shared_offsets(losses, year)
    losses = replace(losses, error=np.hypot(losses.error, offset))
    losses, unexplained = _put_back(losses, _unrecorded_gains(losses) * ~is_spike * ~np.roll(is_spike, 1))
    easing = _easing(losses)
    losses, eased = _put_back(losses, easing[losses.track] * np.diff(losses.age, prepend=0))
    shared = (offset / losses.error)[losses.last] ** 2
    losses = replace(losses, error=losses.error * widening[losses.track])
    return Cleaned(losses.only(since_turns(losses)), recorded + eased, set_back + unexplained, easing, season, shared)


def last_digit(values: Floats) -> float:
    """The largest power of ten of which all are multiples."""
    finest = 10.0 ** (np.floor(np.log10(np.abs(values).max(initial=0) or 1.0)) - 6)
    digits = finest * 10.0 ** np.arange(7)
    fitting = [digit for digit in digits if np.allclose(values / digit, np.round(values / digit), rtol=0, atol=1e-3)]
    return float(max(fitting, default=finest))


def roughness(losses: Losses) -> Floats:
    """How far each visit lies from the line between its neighbours, as the error of one visit. NaN at a track's ends.

    After Gasser, Sroka and Jennen-Steinmetz (1986).
    """
    before, after = (np.roll(losses.age, step) for step in (1, -1))
    with np.errstate(all="ignore"):
        share = (losses.age - before) / (after - before)
        between = (1 - share) * np.roll(losses.loss, 1) + share * np.roll(losses.loss, -1)
        departure = (losses.loss - between) / np.sqrt(1 + share**2 + (1 - share) ** 2)
    departure[losses.first] = np.nan
    departure[losses.last] = np.nan
    return departure


def usual_error(departures: Floats) -> float:
    """The deviation that these values of `roughness` show, whatever a few of them do."""
    return float(_MEDIAN_TO_STD * np.median(np.abs(departures)))


def _put_back(losses: Losses, gain: Floats) -> tuple[Losses, Floats]:
    restored = np.maximum(gain, 0)
    restored[losses.first] = 0
    total = restored.cumsum()
    total -= total[losses.first][losses.track]
    return replace(losses, loss=losses.loss + total), total[losses.last]


def _set_backs(losses: Losses) -> Floats:
    """The gains that dwarf every rise of their track. No season or scatter gives those, however often they come."""
    step = np.diff(losses.loss, prepend=np.nan)
    step[losses.first] = np.nan
    by_track = pd.DataFrame({"rise": step, "size": np.abs(step)}).groupby(losses.track)
    usual = np.fmax(by_track["rise"].max(), by_track["size"].median()).to_numpy()[losses.track]
    least = np.maximum(_DWARFS * usual, _PLAIN * np.hypot(losses.error, np.roll(losses.error, 1)))
    return np.where((-step > least) & (losses.count[losses.track] >= _MANY_VISITS), -step, 0.0)


def _unrecorded_gains(losses: Losses) -> Floats:
    """A gain beyond reading error is a repair that nobody recorded. It is phased in, so that no result jumps."""
    gain = -np.diff(losses.loss, prepend=0)
    least = np.where(losses.count[losses.track] < _MANY_VISITS, _GAIN_BEYOND_ERROR, _PLAIN)
    beyond = gain - least * np.hypot(losses.error, np.roll(losses.error, 1))
    gain = np.minimum(2 * beyond, gain).clip(min=0)
    gain[losses.first] = 0
    return gain * (np.bincount(losses.track, gain > 0) <= _MOST_REPAIRS)[losses.track]


def _easing(losses: Losses) -> Floats:
    """The rate at which each track steadily improves, beyond one standard error."""
    improves = (losses.count > 2) & (losses.loss[losses.last] < losses.loss[losses.first])
    seen = trends_of(losses, np.flatnonzero(improves))
    return np.nan_to_num(-seen.rate - seen.error).clip(min=0)


def _shared_offsets(losses: Losses, year: Floats) -> Floats:
    """The deviation of what each visit adds to all the tracks that were read on the same days.

    It shows as a zigzag in their common `roughness`. A bend or a start that they share has none.
    """
    offset = np.zeros(len(year))
    tracks = np.flatnonzero(losses.count >= _FEWEST_TO_ZIGZAG)
    if len(tracks) < _FEWEST_TOGETHER:
        return offset
    days = np.array([losses.count[tracks], year[losses.first[tracks]], year[losses.last[tracks]]])
    departure = roughness(losses)
    for alike in pd.Series(tracks).groupby(np.unique(days, axis=1, return_inverse=True)[1].ravel()).groups.values():
        if len(alike) >= _FEWEST_TOGETHER:
            together = tracks[alike]
            rows = losses.first[together][:, None] + np.arange(losses.count[together[0]])
            common = np.median(departure[rows[:, 1:-1]], axis=0)
            zigzag = np.mean(np.minimum(common[1:] * common[:-1], 0)) / _OF_NEIGHBOURS
            offset[rows] = np.sqrt(max(zigzag - np.mean(losses.error[rows] ** 2) / len(together), 0))
    return offset


def _thinned(losses: Losses, year: Floats) -> tuple[Losses, Floats]:
    """The last visit stays as it is."""
    count = losses.count[losses.track]
    if not (count > _MOST_VISITS).any():
        return losses, year
    place = np.arange(len(count)) - losses.first[losses.track]
    part = np.where(count > _MOST_VISITS, place * (_MOST_VISITS - 1) // np.maximum(count - 1, 1), place)
    opening = np.flatnonzero(np.diff(losses.track * _MOST_VISITS + part, prepend=-1))
    size = np.diff(opening, append=len(count))
    age, loss, error, year = (
        np.add.reduceat(values, opening) / size for values in (losses.age, losses.loss, losses.error, year)
    )
    return Losses(losses.track[opening], age, loss, error, losses.as_built[opening]), year


def _with_own_errors(losses: Losses, rounding: Floats | float) -> tuple[Losses, Bools]:
    """With the errors that the visits show; and the lone visits that stand apart, which are all but left out."""
    count = losses.count[losses.track]
    departure = np.where(count >= _FEWEST_TO_ZIGZAG, np.abs(roughness(losses)), np.nan)
    if not (inner := np.flatnonzero(np.isfinite(departure))).size:
        return losses, np.zeros(len(count), bool)
    track, opening = np.unique(losses.track[inner], return_index=True)
    score = (departure / losses.error)[inner, None] / _FACTORS
    log_density = -np.log(_FACTORS) - (_TAIL + 1) / 2 * np.log1p(score**2 / (_TAIL - 1))
    chance = softmax(_WORTH * np.add.reduceat(log_density, opening) + np.log(_OF_FACTORS), axis=1)
    factor = np.ones(len(losses.first))
    factor[track] = np.exp(chance @ np.log(_FACTORS))
    factor = np.where(losses.count < _MANY_VISITS, np.minimum(factor, 1), factor)
    least = np.minimum(losses.error, np.broadcast_to(rounding, factor.shape)[losses.track])
    error = np.maximum(losses.error * factor[losses.track], least)

    neighbours_differ = np.abs(np.roll(losses.loss, 1) - np.roll(losses.loss, -1))
    is_spike = (departure > np.maximum(_PLAIN * error, 2 * neighbours_differ)) & (count >= _MANY_VISITS)
    return replace(losses, error=np.where(is_spike, departure, error)), is_spike
