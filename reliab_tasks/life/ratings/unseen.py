"""Elements that nobody has seen: what the others of their age and series were found to be, and then the same wear."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ..folds import half_of
from .forecast import Law, RatingForecast
from .history import Records, Traits
from .paths import RatingPaths
from .table import CHANCES, MEDIAN, WEAR, WearTable, evened, followed_by, quantiles
from .trees import Trees, fit_trees

# All our own choices.
FEWEST_SEEN = 60
_KNOTS = 24
_NEIGHBOURS = 40
_WIDTH = 0.03  # of the kernel, in the share of the elements
_DAMAGE_WIDTH = 0.03  # and in damage
_PRIOR_ELEMENTS = 1.0  # a state anywhere on the scale counts as so many
_LEAST_DAMAGE = 0.01  # added, since the trees need a positive outcome
_LEVEL_BINS = 100  # to the scale


@dataclass(frozen=True)
class Census:
    """The latest records by age and series. Trees give the expected damage, and the records around it the scatter."""

    trees: Trees
    unit: float
    expected: Floats
    damage: Floats  # (expected, SCORES)
    year: float
    oldest: float
    others: Floats | None  # of every element: the damage that its other conditions show, if that is used

    def expect(self, element: Ints, age: Floats, series: Ints) -> Floats:
        """The damage expected of these elements."""
        return (self.unit * self.trees.predict(_numbers(age, self.others, element), series)) ** 2


def take_census(records: Records, others: Floats | None = None) -> Census | None:
    """None where too few elements were seen whose age is known, and whose other conditions are, if those are given."""
    known = np.isfinite(records.elements.built + (0 if others is None else others))
    latest = records.latest[known[records.element[records.latest]]]
    latest = latest[np.argsort(records.key[latest], kind="stable")]
    if len(latest) < FEWEST_SEEN:
        return None
    traits = records.traits(latest)
    half = half_of(records.key[latest])
    # Square roots, so that a few ruins do not set what is expected of the rest.
    numbers = _numbers(traits.age, others, records.element[latest])
    root = np.sqrt(traits.damage + _LEAST_DAMAGE)
    if (trees := fit_trees(numbers, traits.series, root, np.ones(len(root)), half, range(len(numbers)))) is None:
        return None
    expected = (root.mean() * trees.predict(numbers, traits.series, half)) ** 2
    ordered = np.sort(expected)
    knots = np.unique(np.append(np.quantile(expected, np.linspace(0, 1, _KNOTS)), ordered[-1] + 1e-6))
    ranks = np.searchsorted(ordered, expected) / len(ordered)
    rows = []
    for knot in knots:
        distance = ((ranks - np.searchsorted(ordered, knot) / len(ordered)) / _WIDTH) ** 2
        distance += ((expected - knot) / _DAMAGE_WIDTH) ** 2
        distance -= distance.min()
        near = np.exp(-distance / (2 * max(np.partition(distance, _NEIGHBOURS)[_NEIGHBOURS], 1)))
        rows.append(_with_any_state(traits.damage + (0 if records.step else knot - expected), near, records.step))
    year = float(np.median(records.year[latest]))
    return Census(
        trees, float(root.mean()), knots, evened(np.array(rows), axis=0), year, float(numbers[0].max()), others
    )


def estimate(
    element: Ints,
    records: Records,
    paths: RatingPaths,
    law: Law,
    census: Census | None,
    today: float,
    confidence: float,
) -> list[RatingForecast]:
    """Without a census an element wears from new, by the paths. One of unknown age is like any that was seen."""
    built = records.elements.built[element]
    series = records.elements.series[element]
    forecasts = []

    def add(which: np.ndarray, by: Law, table: WearTable, level: Floats, start: Floats, damage: Floats) -> None:
        pace = by.pace(Traits.unseen(damage, start - built[which], series[which]))
        forecasts.append(RatingForecast(element[which], table, level, start, pace, by, confidence, seen=False))

    if (aged := np.isfinite(built)).any() and census:
        # No trend is carried beyond the oldest that was seen: wear goes on from there.
        start = np.clip(census.year, built[aged], built[aged] + census.oldest)
        expected = census.expect(element[aged], start - built[aged], series[aged])
        add(aged, law, _worn(census.expected, census.damage, law.table), expected, start, expected)
    elif aged.any():
        new = np.zeros(aged.sum())
        add(aged, paths, paths.table, new, built[aged], new)
    if (ageless := ~aged).any():
        found = records.damage[records.latest]
        row = _with_any_state(found, np.ones(len(found)), records.step)
        start = np.full(ageless.sum(), np.median(records.year[records.latest]) if len(found) else today)
        table = _worn(np.array([0.0, 1.0]), np.array([row, row]), law.table)
        add(ageless, law, table, np.zeros(len(start)), start, np.full(len(start), row[MEDIAN]))
    return forecasts


def _numbers(age: Floats, others: Floats | None, element: Ints) -> Floats:
    return np.round([age] if others is None else [age, _LEVEL_BINS * others[element]])


def _with_any_state(damage: Floats, weights: Floats, step: float) -> Floats:
    """Quantiles of records, among them a little of the whole scale, so that no state is ruled out."""
    values = np.append(damage, np.linspace(0, 1, len(CHANCES)))
    weights = np.append(weights, np.full(len(CHANCES), _PRIOR_ELEMENTS / len(CHANCES)))
    order = np.argsort(values, kind="stable")
    return quantiles(values[order], weights[order], step)


def _worn(levels: Floats, damage: Floats, table: WearTable) -> WearTable:
    later = [followed_by(damage, table.damage[:, column], table.step) for column in range(1, len(WEAR))]
    return replace(table, levels=levels, damage=np.maximum.accumulate(np.stack([damage, *later], axis=1), axis=1))
