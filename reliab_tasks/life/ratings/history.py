"""The records of one condition on the elements of one type, and what each element's past says at each record."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..folds import Keys
from ..scores import ROUNDING

# All our own choices. Errors are in shares of the scale.
USUAL_ERROR = 0.075
DEVIATIONS_IN_AN_ERROR = 3  # a reading error is so many deviations of a normal one
_LEAST_ERROR = 0.03
_MOST_ERROR = 0.125
_FEWEST_CHANGES = 30  # to judge the reading error by
_FEWEST_GAINS = 5
_LEAST_SHARE_OF_GAINS = 0.05
_TREND_YEARS = 10.5  # ten, and some play in the dates
_SHORTEST_GAP = 0.5  # years
_MOST_LAGS = 24
_HALF_LIFE = 5.0  # years: inspection practice drifts, so old pairs count for less
_RECENT_QUANTILE = 0.9  # of the pairs' years, from which on they count in full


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
        if len(change) < _FEWEST_CHANGES:
            return USUAL_ERROR
        if len(gains) < max(_FEWEST_GAINS, _LEAST_SHARE_OF_GAINS * len(change)):
            return _LEAST_ERROR
        # The gains of a normal error have their lower quartile at a third of its deviation.
        deviation = 3 * np.quantile(gains, 0.25)
        return float(np.clip(DEVIATIONS_IN_AN_ERROR * deviation, _LEAST_ERROR, _MOST_ERROR))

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

    def recency(self, later: Ints) -> Floats:
        """The weight of pairs that end in these records: 1 for the most recent, and less for the older."""
        year = self.year[later]
        recent = np.quantile(year, _RECENT_QUANTILE) if len(year) else 0.0
        return 0.5 ** (np.maximum(recent - year, 0) / _HALF_LIFE)

    def traits(self, at: Ints) -> Traits:
        """What was known at these records. Earlier ones say where a trend starts, so a worse one only steepens it."""
        element = self.element[at]
        year = self.year[at]
        damage = self.damage[at]
        follows = self._follows[at]
        before = np.where(follows, at - 1, at)
        first = self.first_unrepaired[before]
        start = before
        for _ in range(_MOST_LAGS):
            if not (further := (start > first) & (year - self.year[start - 1] <= _TREND_YEARS)).any():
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
