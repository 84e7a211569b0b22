"""The shapes of a recent path. They have no scale: time runs from 0 at the first visit to 1 at the last."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats

# Each value, with its prior chance. All are our own choices, shaped on benchmarks/monitoring.py.
_POWERS = {0.25: 0.03, 0.4: 0.04, 0.55: 0.06, 0.7: 0.06, 0.85: 0.07, 1.0: 0.25, 1.25: 0.05, 1.5: 0.03, 2.0: 0.02}
# The k of exp(k t): below 0 it dies away, as clay settles, and above 0 it feeds on itself, as a fatigue crack does.
_GROWTHS = {-3.0: 0.015, -1.7: 0.02, -1.0: 0.03, -0.6: 0.04, -0.3: 0.05}
_GROWTHS |= {0.4: 0.05, 0.9: 0.035, 1.5: 0.02, 2.2: 0.012, 3.2: 0.008}
# It was all but still until then.
_STARTS = {0.3: 0.014, 0.5: 0.012, 0.68: 0.009, 0.8: 0.006, 0.88: 0.004, 0.93: 0.003, 0.965: 0.002, 0.985: 0.002}
_TRIPLINGS = dict.fromkeys((0.4, 0.7, 0.9), 0.007)  # of its rate
_STOPS = dict.fromkeys((0.25, 0.5, 0.75), 0.013)  # it has been all but still since
_PAUSES = {(stop, start): 0.002 for stop in (0.25, 0.5) for start in (0.7, 0.85, 0.93)}
_OF_A_JUMP = 0.005  # all but still, before and after the largest rise between two visits
_STILL = 0.05  # what moved meanwhile, as a share
_SLOWEST = 0.05  # of the mean rate so far: nothing is counted on to stop for good
_CURVES_UNTIL = 2.0  # a quickening shape goes on straight from this time
# Weather and offsets bend a track too. So a bend is carried on to this power only, unless it is a root of time.
_TRUST_IN_A_BEND = 0.7
EARLIEST_START = 0.3  # how long before the first visit a power of time begins, unless the element is younger

_FAMILIES = (_POWERS, _GROWTHS, _STARTS, _TRIPLINGS, _STOPS)
SHAPE_PRIOR = np.array([chance for part in _FAMILIES for chance in part.values()] + [*_PAUSES.values(), _OF_A_JUMP])
SHAPE_PRIOR /= SHAPE_PRIOR.sum()
STRAIGHT = list(_POWERS).index(1.0)
QUICKENS = np.array(
    [p > 1 for p in _POWERS]
    + [k > 0 for k in _GROWTHS]
    + [True] * (len(_STARTS) + len(_TRIPLINGS))
    + [False] * (len(_STOPS) + len(_PAUSES) + 1)
)
_IS_A_ROOT = np.arange(len(SHAPE_PRIOR)) <= STRAIGHT
_TRUST = np.where(_IS_A_ROOT, 1.0, _TRUST_IN_A_BEND)
_STEP = 1e-3  # of time, for a slope


@dataclass(frozen=True)
class Shapes:
    """As they lie on each of some tracks."""

    lead: Floats  # how long before time 0 its powers begin
    last_but_one: Floats  # the time of that visit. A later start cannot be told from one then, and would be far faster.

    jump: Floats  # the times of the visits before and after its largest rise, (2, tracks). Endless for none.

    def so_far(self, time: Floats) -> Floats:
        """Each shape from 0 to 1, (tracks, shapes, times)."""
        start, end = (self._raw(np.full((len(self.lead), 1), own)) for own in (0.0, 1.0))
        return (self._raw(time) - start) / (end - start)

    def to_come(self, reach: Floats) -> Floats:
        """What each shape adds from time 1 to 1 + `reach`, (tracks, shapes, reaches)."""
        time = np.tile(1 + reach, (len(self.lead), 1))
        with np.errstate(over="ignore", invalid="ignore"):
            whole = self.so_far(time) - 1
        for_a_while = self.so_far(time.clip(max=_CURVES_UNTIL)) - 1
        for_a_while += self.slope_at(_CURVES_UNTIL)[..., None] * (time - _CURVES_UNTIL).clip(min=0)[:, None]
        curved = np.where(QUICKENS[:, None], for_a_while, whole)
        straight = self.slope_at(1.0)[..., None] * reach
        added = straight * (curved / straight) ** _TRUST[:, None]
        return np.maximum(added, _SLOWEST * reach / np.sqrt(1 + reach / _CURVES_UNTIL))

    def slope_at(self, time: float) -> Floats:
        """(tracks, shapes)"""
        ends = self.so_far(np.tile([time, time + _STEP], (len(self.lead), 1)))
        return (ends[..., 1] - ends[..., 0]) / _STEP

    def _raw(self, time: Floats) -> Floats:
        time = time[:, None]
        powers, growths, starts, triplings, stops = (np.array(list(part))[:, None] for part in _FAMILIES)
        starts, triplings = (np.minimum(own, self.last_but_one[:, None, None]) for own in (starts, triplings))
        halts, restarts = np.array(list(_PAUSES)).T[..., None]
        restarts = np.maximum(np.minimum(restarts, self.last_but_one[:, None, None]), halts)
        before, after = self.jump[..., None, None]
        parts = [
            (time + self.lead[:, None, None]) ** powers,
            np.expm1(growths * time) / growths,
            np.maximum(time - starts, 0) + _STILL * (1 - starts) * time,
            2 * np.maximum(time - triplings, 0) + time,
            np.minimum(time, stops) + _STILL * time,
            np.minimum(time, halts) + np.maximum(time - restarts, 0) + _STILL * time,
            ((time - before) / np.maximum(after - before, _STEP)).clip(0, 1) + _STILL * time,
        ]
        return np.concatenate(parts, axis=1)
