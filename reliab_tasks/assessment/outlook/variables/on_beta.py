"""The tracks as β feels them: as the share of today's resistance that would give the same β."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Floats
from ....life.quantiles import AHEAD, LEVELS, MEDIAN, SCORES, TODAY, KQuantiles
from ....reliability.curve import NODES
from ...evidence.batches import ElementBatch
from ...evidence.timeline import YEAR
from .auto_law import Followed, never_rising
from .ladder import Ladder, Today
from .tracks import Track

_BAD, _WORSE = (int(np.flatnonzero(level == LEVELS)[0]) for level in (0.1, 0.025))
# Places in a forecast's table. They are our own choices, which spread the rungs about evenly in the loss's logarithm.
_RUNGS = TODAY + np.searchsorted(AHEAD, [5, 20, 65, 200])
_TOGETHER = TODAY + np.searchsorted(AHEAD, [10, 38, 110])
_IN_20_YEARS = TODAY + np.searchsorted(AHEAD, 20)


@dataclass(frozen=True)
class Wearing:
    """A track with its bearing on β."""

    track: Track
    ladder: Ladder
    added: Floats  # to the track's values in today's state, by changes of load
    effect: Floats  # of the track on the table's days
    doubt: Floats  # the deviation, in β, that has grown since its last survey

    @property
    def harm(self) -> Floats:
        """What it may do in 20 years."""
        return self.effect[MEDIAN, TODAY] - self.effect[_WORSE, _IN_20_YEARS]


def on_beta(batch: ElementBatch, followed: Followed, track: Track, values: Floats, today: Today) -> Wearing:
    """`values` holds the track on the table's days."""
    unchanged = np.where(
        track.counts & followed.is_forecast, values[MEDIAN, TODAY], batch.current.moments[0][track.row]
    )
    added = today.state.batch.moments[0][track.row] - unchanged
    side = np.sign(track.unit)
    best = side * np.minimum(side * values[-1, 0], side * track.design)
    rungs = np.vstack([best, values[_WORSE, _RUNGS], values[0, -1]]) + added
    ladder = Ladder.of(today, track.row, side, rungs, batch.target)
    doubt = _grown_doubt(track, ladder, added, today, followed.start + followed.elapsed * YEAR)
    counted = track.was_read & followed.is_forecast
    return Wearing(track, ladder, added, never_rising(ladder.effect(values + added)), np.where(counted, doubt, 0))


def felt_forecast(batch: ElementBatch, followed: Followed, wearing: list[Wearing], today: Today) -> KQuantiles:
    """Of all the tracks together, for the elements that are forecast."""
    shift = _joint_shift(followed, wearing, today)
    change = followed.summed([own.effect for own in wearing], shift)
    known = followed.is_forecast
    return KQuantiles(
        np.ones(known.sum()), change, followed.elapsed[known], batch.portfolio.confidence, followed.ease[known]
    )


def _joint_shift(followed: Followed, wearing: list[Wearing], today: Today) -> Floats:
    """What the sum of the tracks' medians lacks of the states in which they are solved together, (times, elements)."""
    days = followed.days
    counts = np.array([own.track.counts for own in wearing]).reshape(len(wearing), days.shape[1])
    is_joint = (counts.sum(axis=0) > 1) & followed.is_forecast & np.isfinite(today.beta)
    if not is_joint.any():
        return np.zeros(days.shape)
    now = today.state.batch.moments[0]
    means = {
        own.track.row: np.where(own.track.counts, own.track.median(days[_TOGETHER]) + own.added, now[own.track.row])
        for own in wearing
    }
    together = np.log(today.share_for(today.beta_with(means, np.tile(is_joint, (len(_TOGETHER), 1)))))
    apart = sum(own.effect[MEDIAN, _TOGETHER] * own.track.counts for own in wearing)
    lacking = np.where(is_joint, together - np.maximum(apart, NODES[0]), 0)
    times = np.append([0] * TODAY, AHEAD)
    weights = [np.interp(times, times[[TODAY, *_TOGETHER]], unit) for unit in np.eye(len(_TOGETHER) + 1)[1:]]
    return np.array(weights).T @ lacking


def _grown_doubt(track: Track, ladder: Ladder, added: Floats, today: Today, day: Floats) -> Floats:
    """As the deviation of the normal law that has the same harmful tenth."""
    reach = -SCORES[_BAD]
    loss = track.future.loss(((day - track.since) / YEAR)[None])[:, 0]
    grown = np.sqrt(np.maximum((loss[_BAD] - loss[MEDIAN]) ** 2 - (reach * track.future.std) ** 2, 0))
    values = track.value(np.array([loss[MEDIAN], loss[MEDIAN] + grown])) + added
    median, worse = today.curve.at(np.exp(ladder.effect(values).astype(float)))
    return np.nan_to_num(np.maximum(median - worse, 0)) / reach
