"""Where a track has lately turned for the worse, as after a pause. Its older course then says little of its pace."""

import numpy as np

from ...arrays import Bools, Floats
from .losses import Losses
from .windows import Windows, windows_of

# These are our own choices, shaped on benchmarks/monitoring.py.
_FEWEST_SINCE = 2  # visits after a turn: one alone may be a slip
_FEWEST_BEFORE = 4  # visits that show the slower course before it
_PLAIN = 3.5  # standard errors of the gain in rate
_FASTER = 4.0  # times


def since_turns(losses: Losses) -> Bools:
    """The visits that set each track's pace: its latest turn and the slow course before that, or else all of them."""
    first = losses.first.copy()
    for windows in windows_of(losses, np.flatnonzero(losses.count > _FEWEST_BEFORE + _FEWEST_SINCE + 1)):
        visits = windows.loss.shape[1]
        legs = [
            (before, since)
            for since in range(_FEWEST_SINCE, visits // 2)
            for before in (since, 2 * since)
            if _FEWEST_BEFORE <= before < visits - since - 1
        ]
        scores = np.array([_score_of_a_turn(windows, *own) for own in legs])
        kept = np.sum(legs, axis=1)[scores.argmax(axis=0)] + 1
        first[windows.tracks] += np.where(scores.max(axis=0) > _PLAIN, visits - kept, 0)
    return np.arange(len(losses.track)) >= first[losses.track]


def _score_of_a_turn(windows: Windows, before: int, since: int) -> Floats:
    """The gain in rate of a broken line through the last visits, in standard errors. 0 unless it is far faster."""
    last = slice(-(before + since + 1), None)
    time = windows.time[:, last] - windows.time[:, -since - 1, None]
    error = windows.error[:, last]
    seen = windows.loss[:, last] / error
    terms = np.stack([np.ones_like(time), time, np.maximum(time, 0)], axis=-1) / error[..., None]
    inverse = np.linalg.pinv(terms)
    fitted = inverse @ seen[..., None]
    residual = seen - (terms @ fitted)[..., 0]
    scatter = np.maximum((residual**2).sum(axis=1) / (before + since - 2), 1)
    _, rate, gain = fitted[..., 0].T
    gain_error = np.sqrt(scatter * (inverse[:, 2] ** 2).sum(axis=1))
    is_far_faster = rate + gain > _FASTER * np.abs(rate)
    return np.divide(gain, gain_error, out=np.zeros(len(gain)), where=is_far_faster & (gain_error > 0))
