"""The part of a track that comes and goes with the year, as a crack that opens each winter."""

import numpy as np
from scipy.special import fdtrc

from ...arrays import Floats
from .losses import Losses
from .shapes import STRAIGHT
from .windows import Windows, windows_of

# These are our own choices.
_SEEN_ONCE = (7, 0.8)  # the fewest visits, and years, that can show a season. The track must then have gone back.
_SEEN_TWICE = (5, 1.5)
_LONGEST_GAP = 0.75  # years. A longer one between two visits shows nothing of the seasons within it.
_BY_CHANCE = 0.01  # how often a track with no season may be given one
_WENT_BACK = 0.3  # of the half swing
_LEAST_SPREAD = 0.3  # of the visits about the year: 0 if all are in one month, and 1 if they are spread evenly
_UNSEEN = 0.05  # a spread so small that a part of the wave does not show, as with visits in January and July alone
_RIDGE = 0.001  # holds a part that the visits or a shape leave open
_CLEARLY = 0.5  # of the squares that any path without a wave leaves


def seasons_of(losses: Losses, year: Floats) -> tuple[Floats, Floats, Floats]:
    """Each visit's share of a yearly wave, each track's half swing, and the factor on the error of its trend.

    A part of a trend looks like a part of the wave, above all within one year. With no plain wave they are 0, 0 and 1.
    """
    wave = np.zeros(len(year))
    swing = np.zeros(len(losses.first))
    widening = np.ones(len(losses.first))
    gap = np.diff(losses.age, prepend=0)
    gap[losses.first] = 0
    seen = np.bincount(losses.track, gap * (gap <= _LONGEST_GAP)).astype(float)
    could_show = [(losses.count >= visits) & (seen >= years) for visits, years in (_SEEN_ONCE, _SEEN_TWICE)]
    for windows in windows_of(losses, np.flatnonzero(np.any(could_show, axis=0))):
        tracks = windows.tracks
        parts, spreads = _parts_seen(2 * np.pi * year[windows.rows])
        wave[windows.rows], swing[tracks] = _wave(windows, parts, spreads, seen[tracks])
        widening[tracks] = np.where(swing[tracks] > 0, _widening(windows, parts), 1)
    return wave, swing, widening


def _parts_seen(angle: Floats) -> tuple[Floats, Floats]:
    """Two waves a quarter apart, (tracks, visits, 2), and how far each varies among the visits. One unseen is 0."""
    parts = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    centred = parts - parts.mean(axis=1, keepdims=True)
    spreads, axes = np.linalg.eigh(centred.swapaxes(1, 2) @ centred / angle.shape[1])
    return parts @ (axes * (spreads > _UNSEEN)[:, None]), spreads


def _widening(windows: Windows, parts: Floats) -> Floats:
    """The root of the variance inflation of a straight line beside these waves."""
    line = windows.centred(windows.time[:, None]).swapaxes(1, 2)
    waves = windows.centred(parts.swapaxes(1, 2)).swapaxes(1, 2)
    apart = line - waves @ (np.linalg.pinv(waves) @ line)
    return np.sqrt((line**2).sum(axis=(1, 2)) / (apart**2).sum(axis=(1, 2)))


def _wave(windows: Windows, parts: Floats, spreads: Floats, years: Floats) -> tuple[Floats, Floats]:
    """A wave is tried on a straight line, and on the best of all shapes, which needs more visits to be believed."""
    residual = windows.less_shapes(windows.loss)[1]
    along = np.stack([windows.less_shapes(parts[..., part])[1] for part in range(2)], axis=-1)
    ridge = _RIDGE * (windows.error**-2).mean(axis=1)[:, None, None, None] * np.eye(2)
    sizes = np.linalg.solve(along.swapaxes(2, 3) @ along + ridge, along.swapaxes(2, 3) @ residual[..., None])
    left = ((residual - (along @ sizes)[..., 0]) ** 2).sum(axis=-1)
    without = (residual**2).sum(axis=-1)

    seen = np.maximum((spreads > _UNSEEN).sum(axis=1), 1)
    freedom = parts.shape[1] - 2 - seen
    on_a_line = _by_chance(without[:, STRAIGHT], left[:, STRAIGHT], seen, freedom)
    on_any = _by_chance(without.min(axis=1), left.min(axis=1), seen, freedom - 1)
    each = np.arange(len(left))
    shape = np.where(on_any < np.minimum(on_a_line, _BY_CHANCE), left.argmin(axis=1), STRAIGHT)
    size = sizes[each, shape, :, 0]
    swing = np.hypot(*size.T)

    is_plain = np.minimum(on_a_line, on_any) < _BY_CHANCE
    is_plain &= left[each, shape] < _CLEARLY * np.minimum(without.min(axis=1), _left_by_a_step(windows))
    went_back = (np.maximum.accumulate(windows.loss, axis=1) - windows.loss).max(axis=1) > _WENT_BACK * swing
    is_kept = is_plain & (spreads.sum(axis=1) > _LEAST_SPREAD) & (went_back | (years >= _SEEN_TWICE[1]))
    return (parts @ size[..., None])[..., 0] * is_kept[:, None], swing * is_kept


def _by_chance(without: Floats, left: Floats, parts: np.ndarray, freedom: np.ndarray) -> Floats:
    """The F test of the squares that a wave removes."""
    gain = np.maximum(without / np.maximum(left, 1e-12) - 1, 0)
    return fdtrc(parts, freedom, gain * freedom / parts)


def _left_by_a_step(windows: Windows) -> Floats:
    """The squares about a line with one step up or down, as where a gauge was set back."""
    visits = windows.loss.shape[1]
    line = windows.centred(windows.time[:, None])
    steps = windows.centred(np.triu(np.ones((visits, visits)), 1)[None, :-1])
    steps -= line * (steps * line).sum(axis=-1, keepdims=True) / (line**2).sum(axis=-1, keepdims=True)
    residual = windows.less_shapes(windows.loss)[1][:, STRAIGHT, None]
    removed = (steps * residual).sum(axis=-1) ** 2 / np.maximum((steps**2).sum(axis=-1), 1e-300)
    return (residual[:, 0] ** 2).sum(axis=-1) - removed.max(axis=1)
