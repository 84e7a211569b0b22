"""What keeps a measurement's readings from being taken at their word."""

import numpy as np

from ....arrays import Bools, Texts
from .gauges import Gauges

# These are our own choices.
_WRONG_SIDE = 0.1  # of the limit, beyond 0
_FAR = 100.0  # times
_EASED = 3.0  # errors of one reading


def doubt_of(gauges: Gauges) -> Texts:
    """For each element that was read: the first of `side`, `scale`, `gain` and `gauges` that holds, or None."""
    found = {
        "side": _is_on_the_wrong_side(gauges),
        "scale": _has_a_far_limit(gauges),
        "gain": _has_gained(gauges),
        "gauges": gauges.hides_growth,
    }
    return np.array([*found, None], object)[np.select(list(found.values()), range(len(found)), -1)]


def _is_on_the_wrong_side(gauges: Gauges) -> Bools:
    """A settlement that is written as negative never reaches a positive limit."""
    least = gauges.rows.groupby("place")["harm"].min().to_numpy()
    return (least < -_WRONG_SIDE * gauges.reference[gauges.read]) & gauges.grows_from_nothing[gauges.read]


def _has_a_far_limit(gauges: Gauges) -> Bools:
    """A formula puts the limit so far from all the type's readings that a unit must have slipped."""
    largest = np.abs(gauges.rows["value"].to_numpy()).max(initial=0)
    limit = np.abs(gauges.limit[gauges.read])
    is_far = np.where(gauges.grows_from_nothing[gauges.read], limit > _FAR * largest, _FAR * limit < largest)
    return is_far & (largest > 0) & (gauges.scale.limit in gauges.scale.formulas)


def _has_gained(gauges: Gauges) -> Bools:
    """Suddenly, with no repair; or steadily, which a crack may do and a thickness may not."""
    clean = gauges.clean
    has_eased = clean.easing * clean.losses.years > _EASED * clean.losses.error[clean.losses.last]
    return (clean.unexplained > 0) | (has_eased & ~gauges.grows_from_nothing[gauges.read])
