"""The lifelong paths that a loss may follow, and how likely each is before any reading."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ...arrays import Floats

# A steady path is rate · (age / 50)^power, from an as-built value that is scattered by `spread` design deviations.
RATES = np.array([0, *np.geomspace(0.08, 36, 14)])
SPREADS = np.array([0.6, 1.3, 3.0])
# A changing path is linear at its first rate, and gains an added rate at its onset: a coating fails, a roof leaks.
FIRST_RATES = np.array([0, 0.5, 1.5, 4.0])
ADDED_RATES = np.array([1.0, 2.2, 5.0, 11.0, 30.0])
ONSETS = np.array([*range(5, 85, 5), 90, 100, 112, 125, 140, 160, 185, 220], float)

_POWERS = (0.5, 1.0, 2.0)
_AGE_STEP = 0.25  # years
_OLDEST = 400  # years

# What is believed before any reading. All are our own choices, shaped on benchmarks/wear.py.
_STEADY_OR_CHANGING = (0.75, 0.25)
_OF_POWERS = (0.3, 0.5, 0.2)
_OF_STATED_POWER, _OF_ANOTHER_POWER = 0.84, 0.08
_OF_SPREADS = (0.83, 0.16, 0.01)
_OF_FIRST_RATES = (0.4, 0.35, 0.2, 0.05)
# With no stated shape, and with one.
_UNWORN = (0.2, 0.05)
_SIGMA_OF_RATES = (1.0, 0.85)  # in logarithms, about the typical loss
# No rate is so unlikely that a young element's large loss must be put down to how it was built.
_OF_ANY_RATE = 0.0025
_USUAL_ADDED_RATE, _SIGMA_OF_ADDED_RATES = 2.8, 0.8
_MEAN_ONSET = 45.0  # years


@dataclass(frozen=True)
class Weights:
    """The chance of each family, and within it of each value of each parameter. Arrays are (series, values)."""

    family: Floats  # steady, changing
    power: Floats
    rate: Floats
    spread: Floats
    first_rate: Floats
    added_rate: Floats
    onset: Floats

    def of_paths(self) -> Floats:
        """(series, paths)"""
        steady = np.einsum("s,sa,sb,sc->sabc", self.family[:, 0], self.power, self.rate, self.spread)
        changing = np.einsum("s,sa,sb,sc->sabc", self.family[:, 1], self.first_rate, self.added_rate, self.onset)
        return np.hstack([part.reshape(len(part), -1) for part in (steady, changing)])


@dataclass(frozen=True)
class Grid:
    stated_power: float | None

    @cached_property
    def powers(self) -> Floats:
        """The stated power takes the place of the usual one nearest to it."""
        powers = np.array(_POWERS)
        if self.stated_power:
            powers[np.argmin(np.abs(np.log(powers / self.stated_power)))] = self.stated_power
        return powers

    @cached_property
    def spread(self) -> Floats:
        steady = np.tile(SPREADS, len(self.powers) * len(RATES))
        return np.append(steady, np.full(len(FIRST_RATES) * len(ADDED_RATES) * len(ONSETS), SPREADS[0])).astype(
            np.float32
        )

    def loss(self, age: Floats) -> Floats:
        """(ages, paths)"""
        years = age[:, None]
        steady = np.repeat((years[:, :, None] / 50) ** self.powers[:, None] * RATES, len(SPREADS), axis=2)
        # An onset stands for any age between its neighbours, so the corner is rounded over that width.
        width = np.gradient(ONSETS)
        ramp = np.clip(years - ONSETS + width / 2, 0, width)
        since = (ramp**2 / (2 * width) + np.maximum(years - ONSETS - width / 2, 0))[:, None, None, :]
        changing = (FIRST_RATES[:, None, None] * years[:, :, None, None] + ADDED_RATES[:, None] * since) / 50
        return np.hstack([part.reshape(len(age), -1) for part in (steady, changing)])

    def loss_near(self, age: Floats) -> Floats:
        """As `loss`, at the nearest quarter of a year."""
        return self._table[np.rint(np.clip(age, 0, _OLDEST) / _AGE_STEP).astype(int)]

    @cached_property
    def _table(self) -> Floats:
        return self.loss(np.arange(0, _OLDEST + _AGE_STEP, _AGE_STEP)).astype(np.float32)

    def prior(self) -> Weights:
        """A stated shape is favoured, and rules out neither another shape nor a change."""
        stated = self.stated_power is not None
        rate = _lognormal(RATES[1:], 1.0, _SIGMA_OF_RATES[stated]) + _OF_ANY_RATE
        parts = (
            _STEADY_OR_CHANGING,
            np.where(self.powers == self.stated_power, _OF_STATED_POWER, _OF_ANOTHER_POWER) if stated else _OF_POWERS,
            [_UNWORN[stated], *(1 - _UNWORN[stated]) * rate],
            _OF_SPREADS,
            _OF_FIRST_RATES,
            _lognormal(ADDED_RATES, _USUAL_ADDED_RATE * min(self.stated_power or 1, 1), _SIGMA_OF_ADDED_RATES),
            np.gradient(ONSETS) * np.exp(-ONSETS / _MEAN_ONSET),
        )
        return Weights(*(np.array([part]) / np.sum(part) for part in parts))

    def tally(self, counts: Floats) -> Weights:
        """Counts of paths, (series, paths), as counts of each parameter's values."""
        steady, changing = np.split(counts, [len(self.powers) * len(RATES) * len(SPREADS)], axis=1)
        steady = steady.reshape(-1, len(self.powers), len(RATES), len(SPREADS))
        changing = changing.reshape(-1, len(FIRST_RATES), len(ADDED_RATES), len(ONSETS))
        family = np.stack([part.sum(axis=(1, 2, 3)) for part in (steady, changing)], axis=1)
        return Weights(family, *(part.sum(axis=o) for part in (steady, changing) for o in ((2, 3), (1, 3), (1, 2))))


@cache
def grid_for(stated_power: float | None) -> Grid:
    return Grid(stated_power)


def _lognormal(values: Floats, median: float, sigma: float) -> Floats:
    density = np.exp(-0.5 * (np.log(values / median) / sigma) ** 2)
    return density / density.sum()
