"""Importance sampling from a mixture of normals: one at each failure region, and a wide one that guards the rest."""

import numpy as np
from scipy.special import log_ndtr, ndtri, softmax

from ..arrays import Floats
from ..messages import message
from ..model.batch import Space
from ..model.portfolio import SolverOptions
from .estimate import Estimate, effective_count, student_margin
from .sampling import blocks, is_rare, sobol_normals
from .search import Regions

SAMPLES = 16_384
_PILOT = 4096
_WIDE_SHARE = 0.15
_FEWEST_EFFECTIVE = 50


def importance_sampling(space: Space, regions: Regions, side: Floats, options: SolverOptions) -> Estimate:
    samples = options.samples or SAMPLES
    pilot_size = _PILOT if samples > _PILOT else _PILOT // 2
    pilot = _by_first(sobol_normals(space.dimension + 1, pilot_size, options.seed + 2))
    normals = _by_first(sobol_normals(space.dimension + 1, samples, options.seed + 3))
    total, squares, undefined = np.zeros((3, space.size))
    for index, block in blocks(space, 4 * pilot_size):
        mixture = _Mixture(regions.take(index))
        for _ in range(2):
            u, weight, membership = mixture.draw(pilot)
            mixture.adapt(u, membership * (weight * is_rare(block.margin(u), side[index, None])))
        for start in range(0, samples, SAMPLES):
            u, weight, _ = mixture.draw(normals[:, start : start + SAMPLES])
            margin = block.margin(u)
            terms = weight * is_rare(margin, side[index, None])
            total[index] += terms.sum(axis=1)
            squares[index] += (terms**2).sum(axis=1)
            undefined[index] += (weight * np.isnan(margin)).sum(axis=1)
    margin = student_margin(total, squares, samples, options.confidence)
    uneven = (total > 0) & (effective_count(total, squares) < _FEWEST_EFFECTIVE)
    return (
        Estimate.from_mean("importance", side, total / samples, margin)
        .doubt(uneven, message("A few samples carry the whole estimate."))
        .allowing_for_undefined(undefined / samples)
    )


def _by_first(normals: Floats) -> Floats:
    """The first coordinate picks the region. Sorted by it, each region takes one run of samples."""
    return normals.take(np.argsort(normals[0]), axis=1)


class _Mixture:
    def __init__(self, regions: Regions) -> None:
        used = ~np.isnan(regions.distance)
        used[0] |= ~used.any(axis=0)  # with no region at all, sample about the origin
        slots = used.any(axis=1)
        used, distance = used[slots], np.nan_to_num(regions.distance[slots])
        self._centres = np.nan_to_num(regions.centres[slots])
        # The square root keeps the lesser regions well sampled.
        self._shares = softmax(np.where(used, log_ndtr(-distance) / 2, -np.inf), axis=0)
        self._spread = np.sqrt(1 + np.where(used, distance, np.inf).min(axis=0) ** 2 / self._centres.shape[1])[:, None]

    def draw(self, normals: Floats) -> tuple[Floats, Floats, Floats]:
        """Samples u, their weights φ(u) / q(u), and the part that each region has in q."""
        shares, z = (1 - _WIDE_SHARE) * self._shares, normals[1:, None, :]
        ends = np.searchsorted(normals[0], ndtri(shares.cumsum(axis=0)), side="right")
        counts = np.diff(ends, axis=0, prepend=0, append=z.shape[2]).T.ravel()
        centres = np.concatenate([self._centres, np.zeros_like(self._centres[:1])]).transpose(1, 2, 0)
        spreads = np.hstack([np.ones(shares.T.shape), self._spread])
        u = np.repeat(centres.reshape(len(z), -1), counts, axis=1).reshape(len(z), -1, z.shape[2])
        u += np.repeat(spreads, counts).reshape(u.shape[1:]) * z
        exponent = np.einsum("kde,des->kes", self._centres, u) - 0.5 * (self._centres**2).sum(axis=1)[..., None]
        parts = shares[..., None] * np.exp(np.minimum(exponent, 700))
        wide_exponent = 0.5 * np.einsum("des,des->es", u, u) * (1 - self._spread**-2) - len(u) * np.log(self._spread)
        weight = 1 / (parts.sum(axis=0) + _WIDE_SHARE * np.exp(np.minimum(wide_exponent, 700)))
        return u, weight, parts * weight

    def adapt(self, u: Floats, mass: Floats) -> None:
        """Moves each centre towards the mean of its failures, as far as their number warrants."""
        total = mass.sum(axis=2)
        relative = mass / np.maximum(total, 1e-300)[..., None]
        count = np.where(total > 1e-300, 1 / np.maximum((relative**2).sum(axis=2), 1e-300), 0.0)
        trust = (count / (count + 2 * len(u)))[:, None, :]
        self._centres = self._centres + trust * (np.einsum("kes,des->kde", relative, u) - self._centres)
        shares = self._shares + 2 * total / np.maximum(total.sum(axis=0), 1e-300)
        self._shares = shares / shares.sum(axis=0)
