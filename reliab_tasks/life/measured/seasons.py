"""The part of a track that comes and goes with the year, as a crack that opens each winter."""

import numpy as np
from scipy.special import fdtrc

from ...arrays import Floats
from .losses import Losses
from .windows import Windows, windows_of

# These are our own choices.
_FEWEST_VISITS = 7
_SHORTEST = 0.8  # years
_SEEN_TWICE = 1.5  # years. In less, a track has a season only if it was seen to go back.
_BY_CHANCE = 0.01  # how often a track with no season may be given one
_LEAST_SPREAD = 0.3  # of the visits about the year: 0 if all are in one month, and 1 if they are spread evenly
_RIDGE = 0.01  # holds the part of the wave that the visits do not show


def seasons_of(losses: Losses, year: Floats) -> tuple[Floats, Floats]:
    """Each visit's share of a yearly wave, and each track's half swing. Both are 0 where no wave is plain."""
    wave = np.zeros(len(year))
    swing = np.zeros(len(losses.first))
    for windows in windows_of(losses, np.flatnonzero((losses.count >= _FEWEST_VISITS) & (losses.years >= _SHORTEST))):
        wave[windows.rows], swing[windows.tracks] = _wave(windows, 2 * np.pi * year[windows.rows])
    return wave, swing


def _wave(windows: Windows, angle: Floats) -> tuple[Floats, Floats]:
    """The best shape with a wave is tested against the best without one."""
    visits = angle.shape[1]
    parts = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
    residual = windows.less_shapes(windows.loss)[1]
    along = np.stack([windows.less_shapes(parts[..., part])[1] for part in range(2)], axis=-1)
    ridge = _RIDGE * (windows.error**-2).mean(axis=1)[:, None, None, None] * np.eye(2)
    sizes = np.linalg.solve(along.swapaxes(2, 3) @ along + ridge, along.swapaxes(2, 3) @ residual[..., None])
    left = ((residual - (along @ sizes)[..., 0]) ** 2).sum(axis=-1)
    size = sizes[np.arange(len(left)), left.argmin(axis=1), :, 0]

    freedom = visits - 5  # a level, a shape and its size, and the wave's two parts
    gain = (residual**2).sum(axis=-1).min(axis=1) / np.maximum(left.min(axis=1), 1e-12) - 1
    is_plain = fdtrc(2, freedom, np.maximum(gain, 0) * freedom / 2) < _BY_CHANCE
    swing = np.hypot(*size.T)
    went_back = (np.maximum.accumulate(windows.loss, axis=1) - windows.loss).max(axis=1) > swing
    is_kept = is_plain & (parts.var(axis=1).sum(axis=1) > _LEAST_SPREAD) & (went_back | (windows.years >= _SEEN_TWICE))
    return (parts @ size[..., None])[..., 0] * is_kept[:, None], swing * is_kept
