"""From β over the reference period, as it changes through time, to the chance of failure by any date.

Let Y be the load's maximum over the reference period, P, on the scale that makes it standard Gumbel, and let the
capacity left for it be A − B·U on that scale, where U is standard normal and stands for all that persists. Then

    Pf(T) = 1 − E[exp(−∫₀ᵀ exp(B·U − A(t)) dt / P)],

which is the Pf of one reference period at A = −ln(∫₀ᵀ exp(−A(t)) dt / P). B, the `persistence`, is large where the
yearly load hardly matters; the worst moment then decides alone.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from ..arrays import Floats, Ints

_PERSISTENCES = np.concatenate([np.geomspace(0.2, 30, 120), np.geomspace(36, 2000, 12)])
_LOWEST, _HIGHEST, _POINTS = -6.0, 10.0, 321  # of β in the tables


@dataclass(frozen=True)
class YearlyLoad:
    """Arrays are (..., elements). `row` is each element's place among the tabled persistences."""

    row: Ints

    @classmethod
    def fitted(cls, beta: Floats, other: Floats, ratio: Floats) -> "YearlyLoad":
        """From β, and the `other` β of a period `ratio` times as long. Where one is missing, the worst is assumed."""
        low, high = np.zeros(len(beta), int), np.full(len(beta), len(_PERSISTENCES) - 1)
        known = np.isfinite(beta + other)
        beta, other = np.clip(np.nan_to_num(beta), -4, 8), np.nan_to_num(other - beta)
        while (low < high).any():
            middle = cls((low + high) // 2)
            moves = np.abs(-ndtri(middle.chance(np.log(ratio) - middle.capacity(beta))) - beta)
            too_much = (moves > np.abs(other)) & (low < high)
            low, high = np.where(too_much, middle.row + 1, low), np.where(too_much, high, middle.row)
        return cls(np.where(known, low, np.where(ratio > 1, 0, len(_PERSISTENCES) - 1)))

    def take(self, index: Ints) -> "YearlyLoad":
        return YearlyLoad(self.row[index])

    def capacity(self, beta: Floats) -> Floats:
        """The A that gives this β."""
        return _looked_up(_tables()[0], self.row, (beta - _LOWEST) / (_HIGHEST - _LOWEST))

    def in_terms_of(self, other: "YearlyLoad", log_exposure: Floats) -> Floats:
        """The exposure that gives the same chance under the other load."""
        return np.where(self.row == other.row, log_exposure, -other.capacity(-ndtri(self.chance(log_exposure))))

    def chance(self, log_exposure: Floats) -> Floats:
        """Pf, from ln(∫ exp(−A) dt / P)."""
        ends = _squeezed(_tables()[0][:, [0, -1]], _PERSISTENCES[:, None])[self.row].T
        share = (_squeezed(-log_exposure, _PERSISTENCES[self.row]) - ends[0]) / (ends[1] - ends[0])
        return np.where(log_exposure == -np.inf, 0.0, np.exp(_looked_up(_tables()[1], self.row, share)))


def log_exposure(first: Floats, last: Floats, periods: Floats) -> Floats:
    """ln ∫ exp(−A) dt over so many reference periods, while A goes evenly from `first` to `last`."""
    change = np.maximum(np.abs(last - first), 1e-6)
    with np.errstate(divide="ignore"):
        return np.log(periods * -np.expm1(-change) / change) - np.minimum(first, last)


def _squeezed(capacity: Floats, persistence: Floats) -> Floats:
    """A scale of A along which β runs almost evenly."""
    return np.arcsinh(capacity / (3 * np.hypot(1, persistence)))


def _looked_up(table: Floats, row: Ints, share: Floats) -> Floats:
    place = np.clip(share, 0, 1) * (_POINTS - 1.000001)
    with np.errstate(invalid="ignore"):
        left = place.astype(np.intp)
    index = left + row * _POINTS
    start = table.take(index, mode="clip")
    return start + (place - left) * (table.take(index + 1, mode="clip") - start)


@cache
def _tables() -> tuple[Floats, Floats]:
    """For each persistence: A at even steps of β, and ln Pf at even steps of the squeezed A."""
    z, betas = np.arange(-9, 13, 0.2)[:, None], np.linspace(_LOWEST, _HIGHEST, _POINTS)
    weight, gumbel = np.exp(-(z[:, 0] ** 2) / 2) * 0.2 / np.sqrt(2 * np.pi), -np.log(-log_ndtr(z))
    capacities, log_chances = np.empty((2, len(_PERSISTENCES), _POINTS))
    for row, b in enumerate(_PERSISTENCES):
        a = 3 * np.hypot(1, b) * np.sinh(np.linspace(-1.7, 3.7 if b < 10 else 2.3, 240))
        # Summed over whichever of U and Y leaves the smoother integrand.
        chance = weight @ (-np.expm1(-np.exp(b * z - a)) if b < 2 else ndtr((gumbel - a) / b))
        beta, squeezed = -ndtri(np.clip(chance, 1e-300, 1 - 1e-13)), _squeezed(a, b)
        along = np.interp(betas, beta, squeezed)
        capacities[row] = 3 * np.hypot(1, b) * np.sinh(along)
        log_chances[row] = log_ndtr(-np.interp(np.linspace(along[0], along[-1], _POINTS), along, betas))
    return capacities, log_chances
