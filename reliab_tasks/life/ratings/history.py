"""The records of one condition on the elements of one type, and what each element's past says at each record."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..folds import Keys

ROUNDING = 1e-9
_TREND_YEARS = 10.0
USUAL_ERROR = 0.075
_LEAST_ERROR, _MOST_ERROR = 0.03, 0.125
_SHORTEST_GAP = 0.5
_MOST_LAGS = 24


@dataclass(frozen=True)
class Elements:
    """`key` draws samples and folds, so that row order does not. Its high 32 bits stand for the structure."""

    key: Keys
    series: Ints  # from 0; −1 for none
    built: Floats  # or last replaced; NaN if unknown


@dataclass(frozen=True)
class Traits:
    """What is known of elements at a date. The trend is NaN where there is no earlier record to draw it from."""

    damage: Floats
    age: Floats
    series: Ints
    since_repair: Floats  # or since it was built
    trend_loss: Floats
    trend_years: Floats
    last_loss: Floats  # a year, since the record before

    @classmethod
    def unseen(cls, damage: Floats, age: Floats, series: Ints) -> "Traits":
        unknown = np.full(len(age), np.nan)
        return cls(damage, age, series, age, unknown, unknown, unknown)


@dataclass(frozen=True)
class Records:
    """One entry a record, sorted by element and year. An element may have none."""

    elements: Elements
    step: float  # between two grades; 0 for a continuous index
    element: Ints
    year: Floats
    damage: Floats
    repaired: Floats  # the year of the latest recorded repair before it; −inf for none
    pace: float = 1.0  # what is believed of the present pace over the lifelong one

    def __len__(self) -> int:
        return len(self.element)

    @cached_property
    def key(self) -> Keys:
        return self.elements.key[self.element]

    def only(self, kept: Bools | Ints) -> "Records":
        names = "element", "year", "damage", "repaired"
        return replace(self, **{name: getattr(self, name)[kept] for name in names})

    def sample(self, most: int) -> "Records":
        """The records of the elements with the smallest keys."""
        return self if len(self) <= most else self.only(self.key <= np.partition(self.key, most - 1)[most - 1])

    @cached_property
    def latest(self) -> Ints:
        return np.flatnonzero(np.diff(self.element, append=-1))

    @cached_property
    def reading_error(self) -> float:
        """The largest gain that is put down to the inspector. A larger one is a repair that nobody recorded."""
        if self.step:
            return self.step if self.step <= _MOST_ERROR else 0.0
        change = np.diff(self.damage, prepend=0)[self._follows]
        gains = -change[(change < -ROUNDING) & (change > -_MOST_ERROR)]
        if len(change) < 30:
            return USUAL_ERROR
        if len(gains) < max(5, 0.05 * len(change)):
            return _LEAST_ERROR
        # Three deviations of a normal error, whose gains have their lower quartile at a third of one.
        return float(np.clip(9 * np.quantile(gains, 0.25), _LEAST_ERROR, _MOST_ERROR))

    @cached_property
    def first_unrepaired(self) -> Ints:
        """For each record, the first of its element's since the last repair, recorded or not."""
        restarts = ~self._follows | self._gained
        return np.flatnonzero(restarts)[np.cumsum(restarts) - 1]

    def pairs(self, most: int) -> tuple[Ints, Ints]:
        """Earlier and later records with no repair between them, in an order that the rows' does not affect."""
        index = np.arange(len(self))
        ends = [np.flatnonzero(index - lag >= self.first_unrepaired) for lag in range(1, _MOST_LAGS + 1)]
        later = np.concatenate(ends)
        earlier = later - np.repeat(np.arange(1, _MOST_LAGS + 1), [len(end) for end in ends])
        order = np.lexsort((later, earlier, self.key[later]))
        order = order[(self.year[later] - self.year[earlier])[order] >= _SHORTEST_GAP]
        if len(order) > most:
            order = order[np.sort(np.random.default_rng(0).choice(len(order), most, replace=False))]
        return earlier[order], later[order]

    def traits(self, at: Ints) -> Traits:
        """Only earlier records say where a trend starts, so a worse record can only steepen it."""
        element, year, damage, follows = self.element[at], self.year[at], self.damage[at], self._follows[at]
        before = np.where(follows, at - 1, at)
        first, start = self.first_unrepaired[before], before
        for _ in range(_MOST_LAGS):
            if not (further := (start > first) & (year - self.year[start - 1] <= _TREND_YEARS + 0.5)).any():
                break
            start = start - further
        built = self.elements.built[element]
        unrecorded = np.where(follows & self._gained[first], (self.year[first] + self.year[first - 1]) / 2, -np.inf)
        renewed = np.fmax(built, np.maximum(self.repaired[at], unrecorded))
        known = np.where(follows, 1.0, np.nan)
        return Traits(
            damage=damage,
            age=np.maximum(year - built, 0),
            series=self.elements.series[element],
            since_repair=np.where(np.isfinite(renewed), np.maximum(year - renewed, 0), np.nan),
            trend_loss=known * (damage - self.damage[start]),
            trend_years=known * (year - self.year[start]),
            last_loss=known * (damage - self.damage[before]) / np.maximum(year - self.year[before], 1),
        )

    @cached_property
    def _follows(self) -> Bools:
        """Whether a record follows one of the same element, with no recorded repair between."""
        return (np.diff(self.element, prepend=-1) == 0) & (self.repaired == np.roll(self.repaired, 1))

    @cached_property
    def _gained(self) -> Bools:
        return self._follows & (np.diff(self.damage, prepend=0) < -self.reading_error - ROUNDING)
