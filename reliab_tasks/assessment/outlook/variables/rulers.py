"""Doubts a forecast that a ruler laid on the last few visits plainly contradicts."""

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ....arrays import Floats
from ....messages import message
from ...evidence.batches import ElementBatch
from ...evidence.notes import notes_on, worded
from ...evidence.repeated import Repeated
from ...evidence.timeline import YEAR
from .tracks import Track

# These are our own choices.
_LAST_VISITS = (3, 4, 5)  # more of them on a line outweigh the variable's scatter by themselves
_BY_CHANCE = 0.05  # how often scatter alone lies so close to a line that harms
_SHORTEST = 28  # days
_FASTER = 3.0  # times the loss that is forecast


def outrun_by_a_ruler(batch: ElementBatch, track: Track, at_target: Floats) -> pd.DataFrame:
    """Notes on the elements whose last visits lie on a line that soon reaches the target, though the forecast does not.

    Beside the scatter of a whole element such a change is nothing. But one spot that is read again has less.
    """
    years = batch.portfolio.categories.watch_years
    side = np.sign(track.unit)
    rate = np.max([_plain_rate(track.surveys, side, visits) for visits in _LAST_VISITS], axis=0)
    if not rate.any():
        return notes_on(batch.element[:0], [])
    then, later = track.median(track.since + np.array([[0], [years * YEAR]]))
    room = (at_target - then) * side
    is_outrun = (room > 0) & (rate * years > np.maximum(room, _FASTER * (later - then) * side))
    name = batch.design.model.names[track.row]
    texts = worded(lambda own: _outrun(name, own), rate[is_outrun].astype(np.float32))
    return notes_on(batch.element[is_outrun], texts.tolist(), doubt=True)


def _plain_rate(surveys: Repeated, side: Floats, visits: int) -> Floats:
    """The harm a year along the line through each element's last visits. 0 unless they lie close to it."""
    place, day, mean, _ = surveys
    count = np.bincount(place, minlength=len(side))
    own = np.flatnonzero(count >= visits)
    rows = count.cumsum()[own, None] - visits + np.arange(visits)
    time, harm = (values - values.mean(axis=1, keepdims=True) for values in (day[rows], mean[rows] * side[own, None]))
    spread = (time**2).sum(axis=1)
    slope = (time * harm).sum(axis=1) / spread
    scatter = np.sqrt(((harm - slope[:, None] * time) ** 2).sum(axis=1) / (visits - 2))
    is_plain = slope * np.sqrt(spread) > stdtrit(visits - 2, 1 - _BY_CHANCE) * scatter
    rate = np.zeros(len(side))
    rate[own] = np.where(is_plain & (np.ptp(time, axis=1) >= _SHORTEST), slope * YEAR, 0)
    return rate


def _outrun(name: str, rate: float) -> str:
    return message(
        "The last readings of {name} worsen steadily, by {rate:.2g} a year, which would soon reach the target. "
        "They are too few to tell from scatter: read it again now.",
        name=name,
        rate=rate,
    )
