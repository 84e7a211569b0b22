"""`learned` for a condition: the law that the portfolio's own repeated records show.

Trees give each element a pace, from its age, series, last repair and own trend. The table holds the changes that were
seen near each level and wear. The level enters only there, where it is easy to keep a worse record from looking better.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..folds import half_of
from ..scores import ROUNDING
from .history import Records, Traits
from .paths import changes
from .table import (
    CHANCES,
    KNOTS_A_DOUBLING,
    MEDIAN,
    SCORES,
    WEAR,
    WearTable,
    evened,
    followed_by,
    levels_of,
    quantiles,
    unchanged,
)
from .trees import Trees, fit_trees

# All our own choices.
FEWEST_PAIRS = 100
FEWEST_FALLS = 20
_MOST_PAIRS = 30_000
_LONGEST_GAP_QUANTILE = 0.99  # so that a stray date does not set it
_WEAR_SEEN = 0.05, 0.95  # the quantiles of wear between which the table holds what was seen
_LEVEL_KNOTS = 16
_RANK_WIDTH = 0.05  # of the kernel, in the share of the pairs
_LEVEL_WIDTH = 0.05  # in damage, or half a step if that is more
_WEAR_WIDTH = 0.25  # in ln wear
_REACH = 3  # widths, within which no pair is dropped for speed
_NEIGHBOURS = 60
_MOST_NEAR = 4000
_LOSS_POWER = 0.7  # a loss grows as this power of wear: between a random walk's 0.5 and a steady pace's 1
_PRIOR_PAIRS = 1.0  # the paths count as so many, so that what was never seen is not impossible
_FAN = 0.3  # doublings of wear by which the worse side is read further on, for each normal score
_LEAST_TREND = 0.001  # of the scale, a year: the trees tell greater trends apart by their ratio
_TREND_BINS = 8  # to a factor of e
_LEVEL_BINS = 100  # to the scale
_GAP_BINS = 2  # to a year


@dataclass(frozen=True)
class LearnedTable:
    """The changes that were seen, and trees for each element's pace."""

    table: WearTable
    trees: Trees
    reference: tuple[float, float]  # the level and gap at which the trees are asked
    unit: float
    typical_pace: float
    longest_gap: float

    def pace(self, traits: Traits) -> Floats:
        """Damage a year."""
        return self.unit * self.trees.predict(_numbers(traits, *self.reference), traits.series)


def learn_table(records: Records) -> LearnedTable | None:
    """The law that the pairs of records show. None where there is too little history."""
    earlier, later = records.pairs(_MOST_PAIRS)
    change = records.damage[later] - records.damage[earlier]
    gap = records.year[later] - records.year[earlier]
    element = records.element[later]
    if len(np.unique(later)) < FEWEST_PAIRS or len(np.unique(element[change > ROUNDING])) < FEWEST_FALLS:
        return None
    traits = records.traits(earlier)
    half = half_of(records.key[later])
    weights = records.recency(later)
    loss = np.maximum(change, 0) / gap
    numbers = _numbers(traits, traits.damage, gap)
    trees = fit_trees(numbers, traits.series, loss, weights * gap, half, rising=(2, 3), apart=2)
    if trees is None:
        return None
    reference = float(np.median(traits.damage)), float(np.median(gap))
    pace = trees.predict(_numbers(traits, *reference), traits.series, half)
    unit = float((loss * gap).sum() / (pace * gap).sum())
    table = _tabulate(records, traits.damage, unit * pace * gap, change, weights)
    return LearnedTable(
        table, trees, reference, unit, unit * float(np.median(pace)), float(np.quantile(gap, _LONGEST_GAP_QUANTILE))
    )


def _numbers(traits: Traits, level: Floats | float, gap: Floats | float) -> Floats:
    """Rounded to fewer values than the trees have bins, which spares them slow weighted quantiles."""
    trends = np.array([traits.trend_loss / np.maximum(traits.trend_years, 1), traits.last_loss])
    trends = np.round(_TREND_BINS * np.arcsinh(trends / _LEAST_TREND))
    years = np.round([traits.trend_years, traits.age, traits.since_repair])
    return np.array(np.broadcast_arrays(np.round(_LEVEL_BINS * level), np.round(_GAP_BINS * gap), *trends, *years))


def _tabulate(records: Records, level: Floats, wear: Floats, change: Floats, weights: Floats) -> WearTable:
    step = records.step
    levels = levels_of(records.step)
    first, last = np.clip(np.searchsorted(WEAR, np.quantile(wear, _WEAR_SEEN)) - [0, 1], 1, len(WEAR) - 1)
    last = max(first, last, KNOTS_A_DOUBLING)
    knots = levels if step else np.unique(np.quantile(level, np.linspace(0, 1, _LEVEL_KNOTS)))
    prior = changes(step, records.reading_error)

    table = np.empty((len(levels), len(WEAR), len(SCORES)))
    for column in range(first, last + 1):
        seen = _changes_near(knots, WEAR[column], level, wear, change, weights, prior[column], step)
        table[:, column] = np.transpose([np.interp(levels, knots, row) for row in seen.T])
    # Below the least wear seen, the median shrinks in proportion, and an index's scatter as its square root.
    part = (WEAR[:first] / WEAR[first])[:, None]
    least = table[:, first, None]
    median = least[..., MEDIAN, None]
    table[:, :first] = (
        part * least + (1 - part) * unchanged(step) if step else part * median + np.sqrt(part) * (least - median)
    )
    seen_part = _in_order(levels, table[:, : last + 1])
    return WearTable(step, levels, _extended(seen_part, step))


def _changes_near(
    knots: Floats, at: float, level: Floats, wear: Floats, change: Floats, weights: Floats, prior: Floats, step: float
) -> Floats:
    """Quantiles (knots, SCORES) of the changes near each level at one wear. The kernel widens where pairs are few."""
    along = (np.log(wear / at) / _WEAR_WIDTH) ** 2
    ordered = np.sort(level)
    if len(along) > _MOST_NEAR:
        kept = along <= max(np.partition(along, _MOST_NEAR)[_MOST_NEAR], _REACH**2)
        along, level, wear, change, weights = (values[kept] for values in (along, level, wear, change, weights))

    def rank(values: Floats) -> Floats:
        return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / (2 * len(ordered))

    values = np.append(change if step else np.where(change > 0, change * (at / wear) ** _LOSS_POWER, change), prior)
    order = np.argsort(values, kind="stable")
    prior_weights = _PRIOR_PAIRS * np.gradient(CHANCES)
    values = values[order]
    ranks = rank(level)
    rows = []
    for knot, knot_rank in zip(knots, rank(knots), strict=True):
        distance = (
            along + ((ranks - knot_rank) / _RANK_WIDTH) ** 2 + ((level - knot) / max(step / 2, _LEVEL_WIDTH)) ** 2
        )
        distance -= distance.min()
        near = weights * np.exp(-distance / (2 * max(np.partition(distance, _NEIGHBOURS)[_NEIGHBOURS], 1)))
        rows.append(quantiles(values, np.append(near, prior_weights)[order], step))
    return np.array(rows)


def _in_order(levels: Floats, change: Floats) -> Floats:
    """Damage that a worse level or more wear never lessens, and whose median never counts on a gain."""
    start = levels[:, None, None]
    change = evened(start + change, axis=0) - start
    loss = np.maximum(change, 0)
    loss[:, 1:] = np.maximum(evened(loss[:, 1:], axis=1), loss[:, :1])
    return np.maximum.accumulate(start + np.where((loss > 0) | (SCORES >= 0), loss, change), axis=0)


def _extended(seen: Floats, step: float) -> Floats:
    """Beyond the wear that was seen, a change is two of half the wear, one after the other."""
    last = seen.shape[1] - 1
    table = np.concatenate([seen, np.empty((len(seen), len(WEAR) - last - 1, len(SCORES)))], axis=1)
    for column in range(last + 1, len(WEAR)):
        half = table[:, column - KNOTS_A_DOUBLING]
        table[:, column] = np.maximum(followed_by(half, half, step), table[:, column - 1])
    # Independent steps forget that a quick element stays quick, so the worse quantiles are read further on.
    beyond = np.clip(np.arange(len(WEAR)) - last, 0, KNOTS_A_DOUBLING)[:, None]
    further = np.arange(len(WEAR))[:, None] + np.round(_FAN * beyond * np.maximum(SCORES, 0)).astype(int)
    return table[:, np.minimum(further, len(WEAR) - 1), np.arange(len(SCORES))]
