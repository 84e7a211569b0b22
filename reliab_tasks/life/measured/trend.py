"""What each track's visits show as they stand: its rate, and whether it is stable."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ...arrays import Floats, Ints
from ..quantiles import MEDIAN, at_levels, interval
from .cleaning import Cleaned
from .outweighing import Recent
from .windows import trends_of

TRENDS = ("stable", "worsening", "quickening", "unknown")
# These are our own choices.
MOVES = 3.0  # standard errors of the change
_STILL = 2.0  # likewise; between the two, the trend is unknown
_SURELY_QUICKENS = 0.95
_FEWEST_TO_BEND = 4  # visits
_HAS_STOPPED = 0.2  # its present rate, over its mean one
_LONG_ENOUGH = {2: 1.0, 3: 0.25}  # the years that so many visits must span to show that it is stable


@dataclass(frozen=True)
class TrackTrend:
    """Of each track."""

    rate: Floats  # a year at its last visit: the low end, the median and the high end. NaN with one visit.
    kind: Ints  # its place in TRENDS


def trend_of(clean: Cleaned, recent: Recent, confidence: float) -> TrackTrend:
    """The rate is that of the recent paths where they are the likelier, and else that of a straight line."""
    losses = clean.losses
    seen = trends_of(losses, np.arange(len(losses.first)))
    rate = seen.rate - clean.easing + ndtri(interval(confidence))[:, None] * seen.error
    moving = recent.take(np.flatnonzero((recent.share > 0.5) & (seen.score[recent.tracks] > MOVES)))
    course, tracks = moving.course, moving.tracks
    rate[:, tracks] = at_levels(course.rate, interval(confidence))[::-1]

    is_watched = np.any([(losses.count >= n) & (losses.years >= years) for n, years in _LONG_ENOUGH.items()], axis=0)
    kind = np.full(len(losses.first), TRENDS.index("unknown"))
    kind[is_watched & (seen.score < _STILL)] = TRENDS.index("stable")
    kind[seen.score > MOVES] = TRENDS.index("worsening")
    can_bend = losses.count[tracks] >= _FEWEST_TO_BEND
    has_stopped = course.rate[MEDIAN] * course.years < _HAS_STOPPED * seen.change[tracks]
    rise = np.diff(losses.loss, prepend=0)
    lately = np.maximum(rise[losses.last], rise[losses.last - 1])[tracks]
    has_stopped &= lately < _HAS_STOPPED * seen.change[tracks]
    kind[tracks[can_bend & has_stopped]] = TRENDS.index("stable")
    kind[tracks[can_bend & (course.quickens > _SURELY_QUICKENS)]] = TRENDS.index("quickening")
    return TrackTrend(rate, kind)
