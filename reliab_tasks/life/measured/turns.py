"""Where a track has lately turned for the worse, as after a pause. Its older course then says little of its pace."""

import numpy as np

from ...arrays import Bools, Floats
from .losses import Losses
from .windows import Windows, windows_of

# These are our own choices, shaped on benchmarks/monitoring.py.
_FEWEST_SINCE = 2  # visits after a turn: one alone may be a slip
_MOST_SINCE = 16  # an older turn is among the shapes of a whole window
_FEWEST_BEFORE = 4  # visits that show the slower course before it
_LONG_GAP = 2.0  # times as long as all since. Across such a gap, one old reading shows that course.
_KEPT_BEFORE = 2.2  # likewise: what is kept of that course
# Standard errors of the gain in rate. Less is asked where readings were taken up again, as they are for a reason.
_PLAIN = 3.5
_PLAIN_AFTER_A_GAP = 2.0
_FASTER = 4.0  # times


def since_turns(losses: Losses) -> Bools:
    """The visits that set each track's pace: its latest turn and some of the course before; or else all of them."""
    earliest = np.full(len(losses.first), -np.inf)
    for windows in windows_of(losses, np.flatnonzero(losses.count > _FEWEST_SINCE + 1)):
        legs = np.array(_legs(windows.loss.shape[1]))
        scores = np.array([_score_of_a_turn(windows, *own) for own in legs])
        before, since = legs[scores.argmax(axis=0)].T
        opening, turn, end = np.take_along_axis(windows.age, -1 - np.array([before + since, since, 0 * since]).T, 1).T
        kept_from = np.maximum(opening, turn - _KEPT_BEFORE * (end - turn))
        earliest[windows.tracks] = np.where(scores.max(axis=0) > 1, kept_from, -np.inf)
    return losses.age >= earliest[losses.track]


def years_watched(losses: Losses) -> Floats:
    """Of each track: from its first visit to its last, or from where its readings were taken up again after a gap."""
    since = losses.age[losses.last][losses.track] - losses.age
    is_taken_up = (np.diff(losses.age, prepend=0) > _LONG_GAP * since) & (since > 0)
    return np.fmin(losses.years, np.minimum.reduceat(np.where(is_taken_up, since, np.inf), losses.first))


def _legs(visits: int) -> list[tuple[int, int]]:
    """The numbers of visits before a turn and since it that are tried."""
    return [
        (before, since)
        for since in range(_FEWEST_SINCE, min(visits - 1, _MOST_SINCE))
        for before in sorted({min(max(times * since, _FEWEST_BEFORE), visits - 1 - since) for times in (1, 2, 4)})
    ]


def _score_of_a_turn(windows: Windows, before: int, since: int) -> Floats:
    """The gain in rate of a broken line through the last visits, over what is plain. 0 unless it is far faster."""
    last = slice(-(before + since + 1), None)
    time = windows.time[:, last] - windows.time[:, -since - 1, None]
    time /= np.maximum(time[:, -1:], 1e-12)
    error = windows.error[:, last]
    seen = windows.loss[:, last] / error
    terms = np.stack([np.ones_like(time), time, np.maximum(time, 0)], axis=-1) / error[..., None]
    covariance = np.linalg.pinv(terms.swapaxes(1, 2) @ terms, hermitian=True)
    fitted = covariance @ (terms.swapaxes(1, 2) @ seen[..., None])
    residual = seen - (terms @ fitted)[..., 0]
    scatter = np.maximum((residual**2).sum(axis=1) / (before + since - 2), 1)
    _, rate, gain = fitted[..., 0].T
    gain_error = np.sqrt(scatter * np.abs(covariance[:, 2, 2]))
    follows_a_gap = -time[:, before - 1] > _LONG_GAP
    is_shown = follows_a_gap | (before >= max(since, _FEWEST_BEFORE))
    plain = np.where(follows_a_gap, _PLAIN_AFTER_A_GAP, _PLAIN)
    is_turn = is_shown & (rate + gain > _FASTER * np.abs(rate)) & (gain_error > 0)
    return np.divide(gain, plain * gain_error, out=np.zeros(len(gain)), where=is_turn)
