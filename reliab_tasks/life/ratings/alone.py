"""The law that goes by the rating alone: elements with the same rating share one forecast.

Each step of the scale is left at its own yearly rate, as in a Markov chain. The rates are set so that as many elements
are expected to pass each step as were seen to: first since they were new, then between repeated records.

Repairs remove the worst ratings, so a single survey makes the last steps look slow. Only repeated records may show a
step to be slower than the stated `pace` times the lifelong pace of the elements that stand on it.
"""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from .history import Records, Traits
from .paths import PACE_SCATTER, POOL_YEARS, PRIOR_PACE, SHOCK_SIZE, SHOCKS, damage_as_new
from .table import KNOTS_A_DOUBLING, WEAR, WearTable, grade_quantiles, levels_of

# Our own choices.
_PRIOR_FALLS = 2.0  # what was believed of a step's rate counts as so many falls seen
_USUAL_GAINS = 0.05  # of the ratings that do not fall, the share that the next inspector puts a step higher
_PRIOR_RATINGS = 20.0  # that share counts as so many ratings seen
_MOST_GAINS = 0.4  # so that the median never counts on one
_GAIN_YEARS = 1.0  # two inspectors differ more as time passes between them, for this long
_MOST_PAIRS = 100_000
_LONGEST_PAIR = 10.5  # years, unless no record lies between
_PACE_KNOTS = 8  # each way: 2.6 deviations of an element's own pace
_LOWEST_LN_FACTOR = -5.0  # no step is slower than this against what was believed, even if shocks explain all its falls
_LN_RATE_TOLERANCE = 1e-3

_YEARS = WEAR / PRIOR_PACE


@dataclass(frozen=True)
class RatingAlone:
    """Every element has the same pace, so the table is one of years."""

    table: WearTable
    longest_gap: float = np.inf
    typical_pace: float = 0.0

    def pace(self, traits: Traits) -> Floats:
        """The same for all."""
        return np.full(len(traits.damage), PRIOR_PACE)


@dataclass(frozen=True)
class _Moves:
    """For each step, the elements that set out to pass it, and how many did. Step 0 leads out of the best grade."""

    start: Ints  # the grade from which they set out
    seen_after: Floats  # how many were seen again after so long: (_YEARS, steps)
    passed: Floats

    @classmethod
    def since_new(cls, grade: Ints, age: Floats, steps: int) -> "_Moves":
        """Every element set out from the best grade to pass every step."""
        seen_after = np.tile(_on_knots(age, np.ones(len(age)))[:, None], steps)
        passed = [np.sum(grade > step) for step in range(steps)]
        return cls(np.zeros(steps, int), seen_after, np.array(passed, float))

    @classmethod
    def between(cls, start: Ints, end: Ints, gap: Floats, weights: Floats, steps: int) -> "_Moves":
        """Each pair of records speaks for the step on which it began."""
        seen_after = [_on_knots(gap, weights * (start == step)) for step in range(steps)]
        passed = np.bincount(start, weights * (end > start), steps)[:steps]
        return cls(np.arange(steps), np.transpose(seen_after), passed.astype(float))

    def expected(self, chances: Floats) -> Floats:
        """How many would pass each step, by chances as `transitions` gives them."""
        ends = np.einsum("ys,yse->se", self.seen_after, chances[:, self.start])
        return np.triu(ends, 1).sum(axis=1)


def fit_rating_alone(records: Records) -> RatingAlone | None:
    """None for a continuous index, which has no steps."""
    if not records.step:
        return None
    levels = levels_of(records.step)
    grade = np.round(records.damage / records.step).astype(int)
    age = records.year - records.elements.built[records.element]
    aged = records.latest[age[records.latest] >= 0]

    lifelong, type_pace = _lifelong_paces(grade[aged], age[aged], levels)
    shocks = _shocks(records.step, records.pace * type_pace)
    slowest = records.pace * lifelong[:-1] / records.step
    since_new = _Moves.since_new(grade[aged], age[aged], len(slowest))
    # With scatter, the worst ratings would be put down to quick elements, whose quickness the forecast then forgets.
    rates = np.maximum(_matched(since_new, slowest, shocks, scatter=0), slowest)

    earlier, later, weights = _repeats(records)
    if len(later):
        gap = records.year[later] - records.year[earlier]
        repeated = _Moves.between(grade[earlier], grade[later], gap, weights, len(slowest))
        # Steps on which few have stood follow the others.
        expected = repeated.expected(transitions(rates, shocks)).sum()
        quickening = (repeated.passed.sum() + _PRIOR_FALLS) / (expected + _PRIOR_FALLS)
        shocks = quickening * shocks
        rates = _matched(repeated, quickening * rates, shocks, PACE_SCATTER)

    chances = transitions(rates, shocks)
    if records.reading_error:
        chances = _with_gains(chances, grade[earlier], grade[later], weights)
    damage = grade_quantiles(chances.swapaxes(0, 1), records.step)
    return RatingAlone(WearTable(records.step, levels, np.maximum.accumulate(damage, axis=0)))


def transitions(rates: Floats, shocks: Floats, scatter: float = PACE_SCATTER) -> Floats:
    """The chance of going from each grade to each other, (_YEARS, grades, grades).

    It is the mean of exp(Q·Z·t). Q holds the `rates` of single steps and the `shocks`. Z, an element's own pace over
    the usual one, is lognormal with a mean of 1, and `scatter` is the deviation of its logarithm.
    """
    from scipy.linalg import expm

    generator = np.diag(rates, 1) + shocks
    generator -= np.diag(generator.sum(axis=1))
    shifts = np.arange(-_PACE_KNOTS, _PACE_KNOTS + 1)
    own_pace = 2.0 ** (shifts / KNOTS_A_DOUBLING)
    weights = np.exp(-((np.log(own_pace) / scatter) ** 2) / 2) if scatter else (shifts == 0).astype(float)
    weights /= weights.sum()
    shortest = _YEARS[1] * own_pace[:KNOTS_A_DOUBLING] / (weights @ own_pace)

    # The knots double at even intervals, so squaring gives them all, and another pace is a shift along them.
    knots = len(_YEARS) - 1
    doublings = [expm(generator * shortest[:, None, None])]
    while KNOTS_A_DOUBLING * len(doublings) < knots + len(shifts):
        doublings.append(doublings[-1] @ doublings[-1])
    at_knots = np.concatenate(doublings)
    mixed = sum(weight * at_knots[shift : shift + knots] for shift, weight in enumerate(weights))
    return np.concatenate([np.eye(len(generator))[None], np.maximum(mixed, 0)])


def _on_knots(years: Floats, weights: Floats) -> Floats:
    """The weights summed at _YEARS, each shared between the two knots about it."""
    knot = np.interp(years, _YEARS, np.arange(len(_YEARS)))
    below = np.minimum(knot.astype(int), len(_YEARS) - 2)
    to_below = np.bincount(below, weights * (below + 1 - knot), len(_YEARS))
    to_above = np.bincount(below + 1, weights * (knot - below), len(_YEARS))
    return (to_below + to_above).astype(float)


def _lifelong_paces(grade: Ints, age: Floats, levels: Floats) -> tuple[Floats, float]:
    """Damage since new over age: of the elements in each grade, and of all. A worse grade is never given less."""
    lost = np.maximum(levels[grade] - damage_as_new(levels[grade], age), 0)
    type_pace = float(lost.sum() + PRIOR_PACE * POOL_YEARS) / float(age.sum() + POOL_YEARS)
    lost_in_grade = np.bincount(grade, lost, len(levels)) + type_pace * POOL_YEARS
    lived_in_grade = np.bincount(grade, age, len(levels)) + POOL_YEARS
    return np.maximum.accumulate(np.maximum(lost_in_grade / lived_in_grade, type_pace)), type_pace


def _shocks(step: float, pace: float) -> Floats:
    """The yearly rate of sudden damage from each grade to each worse one. Its size is exponential."""
    grades = np.arange(len(levels_of(step)))
    fall = grades - grades[:, None]
    size = SHOCK_SIZE / step
    # It starts from anywhere within its grade.
    at_least = size * -np.expm1(-1 / size) * np.exp(-(fall - 1) / size)
    exactly = -np.diff(at_least, axis=1, append=0)
    return SHOCKS * pace * np.triu(exactly, 1)


def _matched(moves: _Moves, believed: Floats, shocks: Floats, scatter: float) -> Floats:
    """The rates at which as many pass each step as did, drawn towards those `believed` where few did."""
    from scipy.optimize import brentq

    rates = believed.copy()

    def excess(ln_factor: float, step: int) -> float:
        rates[step] = believed[step] * np.exp(ln_factor)
        expected = moves.expected(transitions(rates, shocks, scatter))[step]
        return float(expected - moves.passed[step] + _PRIOR_FALLS * np.expm1(ln_factor))

    # Who passes a step does not depend on the steps after it, so they are solved in turn.
    for step in range(len(rates)):
        # The prior's term alone outweighs all that passed at this factor.
        highest = np.log(2 + moves.passed[step] / _PRIOR_FALLS)
        ln_factor = _LOWEST_LN_FACTOR
        if excess(ln_factor, step) < 0:
            ln_factor = brentq(excess, ln_factor, highest, args=(step,), xtol=_LN_RATE_TOLERANCE)
        rates[step] = believed[step] * np.exp(ln_factor)
    return rates


def _repeats(records: Records) -> tuple[Ints, Ints, Floats]:
    """Earlier and later records, and weights by which a later record counts once at most."""
    earlier, later = records.pairs(_MOST_PAIRS)
    near = (later == earlier + 1) | (records.year[later] - records.year[earlier] <= _LONGEST_PAIR)
    earlier = earlier[near]
    later = later[near]
    return earlier, later, records.recency(later) / np.bincount(later)[later]


def _with_gains(chances: Floats, start: Ints, end: Ints, weights: Floats) -> Floats:
    """The chances, with some of the ratings that stay put recorded a step better."""
    grades = chances.shape[1]
    gained = np.bincount(start, weights * (end < start), grades) + _USUAL_GAINS * _PRIOR_RATINGS
    held = np.bincount(start, weights * (end <= start), grades) + _PRIOR_RATINGS
    share = np.minimum(gained / held, _MOST_GAINS) * np.minimum(_YEARS / _GAIN_YEARS, 1)[:, None]
    worn = np.arange(1, grades)
    moved = share[:, worn] * chances[:, worn, worn]
    chances = chances.copy()
    chances[:, worn, worn] -= moved
    chances[:, worn, worn - 1] += moved
    return chances
