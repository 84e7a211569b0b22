"""From the visits as read to what a path must explain: no repairs, no season, and the errors that they show."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...arrays import Bools, Floats
from .losses import Losses
from .seasons import seasons_of

# These are our own choices.
MANY_VISITS = 6  # from so many, a track shows its own reading error
_MOST_VISITS = 60  # neighbours are averaged beyond this, as a logger's are
_STATED_VISITS = 3.0  # the stated error counts as so many degrees of freedom
_LEAST_ERROR = 0.3  # of the stated one
_GAIN_BEYOND_ERROR = 2.5  # standard errors
_PLAIN = 5.0  # the same among many visits, some of which would pass that by chance
_MOST_REPAIRS = 2  # a track with more gains goes up and down of itself
_FEWEST_TOGETHER = 3  # tracks that show an offset

_FEWEST_TO_ZIGZAG = 4  # visits
_OF_NEIGHBOURS = -0.72  # the mean of min(ab, 0) for successive values of `roughness`, whose correlation is −2/3
_MEDIAN_TO_STD = float(1 / ndtri(0.75))


@dataclass(frozen=True)
class Cleaned:
    """The arrays have an entry for each track."""

    losses: Losses
    restored: Floats  # what repairs took off the loss
    season: Floats  # what the worst time of the year adds to it
    shared: Floats  # the share of its error's variance that others have too


def cleaned(losses: Losses, year: Floats, repaired: Bools) -> Cleaned:
    """`year` is each visit's calendar year, and `repaired` whether a repair is recorded since the one before.

    What a repair restored is put back, so that the rate before it still counts.
    """
    losses, recorded = _put_back(losses, -np.diff(losses.loss, prepend=0) * repaired)
    losses, year = _thinned(losses, year)
    wave, season = seasons_of(losses, year)
    losses, is_spike = _with_own_errors(replace(losses, loss=losses.loss - wave))
    offset = _shared_offsets(losses, year)
    losses = replace(losses, error=np.hypot(losses.error, offset))
    losses, unrecorded = _put_back(losses, _unrecorded_gains(losses) * ~is_spike * ~np.roll(is_spike, 1))
    return Cleaned(losses, recorded + unrecorded, season, (offset / losses.error)[losses.last] ** 2)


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


def _unrecorded_gains(losses: Losses) -> Floats:
    """A gain beyond reading error is a repair that nobody recorded. It is phased in, so that no result jumps."""
    gain = -np.diff(losses.loss, prepend=0)
    least = np.where(losses.count[losses.track] < MANY_VISITS, _GAIN_BEYOND_ERROR, _PLAIN)
    beyond = gain - least * np.hypot(losses.error, np.roll(losses.error, 1))
    gain = np.minimum(2 * beyond, gain).clip(min=0)
    gain[losses.first] = 0
    return gain * (np.bincount(losses.track, gain > 0) <= _MOST_REPAIRS)[losses.track]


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


def _with_own_errors(losses: Losses) -> tuple[Losses, Bools]:
    """With the errors that many visits show; and the lone visits that stand apart, which are all but left out."""
    count = losses.count[losses.track]
    if not (count >= MANY_VISITS).any():
        return losses, np.zeros(len(count), bool)
    departure = np.where(count >= MANY_VISITS, np.abs(roughness(losses)), np.nan)
    shown = _MEDIAN_TO_STD * pd.Series(departure / losses.error).groupby(losses.track).transform("median").to_numpy()
    freedom = (count - 2) / 2  # a median has about half the worth of a mean
    with np.errstate(invalid="ignore"):
        factor = np.sqrt((_STATED_VISITS + freedom * shown**2) / (_STATED_VISITS + freedom))
    error = losses.error * np.nan_to_num(factor, nan=1.0).clip(min=_LEAST_ERROR)
    neighbours_differ = np.abs(np.roll(losses.loss, 1) - np.roll(losses.loss, -1))
    is_spike = departure > np.maximum(_PLAIN * error, 2 * neighbours_differ)
    return replace(losses, error=np.where(is_spike, departure, error)), is_spike
