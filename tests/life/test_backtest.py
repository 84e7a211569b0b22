"""The one back-test and the one calibration, on laws so plain that the answers have closed forms."""

import numpy as np
import pytest
from scipy import stats

from reliab_tasks.life.backtest import Backtest, Observed, Said, summary
from reliab_tasks.life.calibration import OF_DISTANCES, OF_SCORES, calibrate
from reliab_tasks.life.scores import Outcomes, auc, ranks_better

Z = stats.norm.ppf(0.975)


def standard_band(cases):
    return lambda stretch: np.array([[-Z * stretch.worse], [0], [Z * stretch.better]]) + np.zeros(cases)


def normal_quantiles(count):
    return stats.norm.ppf((np.arange(count) + 0.5) / count)


def keys(structure):
    return np.array(structure, np.uint64) << np.uint64(32)


def three_elements():
    """The second was repaired before its last record, and the third has only one."""
    element = np.array([0, 0, 0, 1, 1, 1, 2])
    year = np.array([2000.0, 2010, 2020, 2000, 2010, 2020, 2020])
    return Observed(element, year, -year, keys(element), restarts=np.arange(7) == 5)


@pytest.mark.parametrize(("cutoff", "earlier", "later"), [(None, [1], [2]), (2005, [0, 0, 3], [1, 2, 4])])
def test_a_case_starts_from_the_last_visible_record_and_spans_no_repair(cutoff, earlier, later):
    test = Backtest.of(three_elements(), cutoff, folds=1)
    assert (test.earlier.tolist(), test.later.tolist()) == (earlier, later)


def test_a_turn_hides_one_fold_of_the_structures():
    turns = Backtest.of(three_elements(), 2005, folds=2).turns()
    assert [np.flatnonzero(~turn.visible).tolist() for turn in turns] == [[1, 2, 6], [4, 5]]


def test_a_law_that_cannot_be_fitted_in_one_turn_says_nothing():
    def law(turn):
        return None if 4 in turn.later else lambda stretch: Said.unknown(len(turn.later))

    assert Backtest.of(three_elements(), 2005, folds=2).forecast(law) is None


def test_a_new_law_is_forecast_calibrated_and_scored():
    """Values fall by 1, and scatter by 1.28 on the worse side where the law says 1."""
    count = 4000
    scatter = normal_quantiles(count)
    after = 9 + scatter * np.where(scatter < 0, 1.28, 1)
    element = np.repeat(np.arange(count), 2)
    value = np.column_stack([np.full(count, 10.0), after]).ravel()
    test = Backtest.of(Observed(element, np.tile([2020.0, 2021], count), value, keys(element)), None, folds=3)

    def law(turn):
        median = value[turn.earlier] - 1
        band = standard_band(len(median))
        return lambda stretch: Said(median + band(stretch), stats.norm.cdf(7, median, stretch.worse))

    says = test.forecast(law)
    stretch = test.calibrate(says, 0.95, OF_SCORES)
    assert stretch == (1.3, 1)
    scores = summary({"new": says(stretch)}, test.outcomes(limit=7.0), 0.95, unit=10)
    row = scores["laws"][0]
    assert scores["events"] == pytest.approx(count * stats.norm.cdf(-2 / 1.28), abs=1)
    assert row["error"] == pytest.approx(10 * np.sqrt(2 / np.pi) * (1.28 + 1) / 2, rel=1e-3)
    assert row["below"] == pytest.approx(stats.norm.cdf(-Z * 1.3 / 1.28), abs=1 / count)
    assert row["stated"] == pytest.approx(stats.norm.cdf(-2 / 1.3))


def test_each_case_may_have_its_own_limit():
    test = Backtest.of(three_elements(), 2005, folds=1)
    assert test.outcomes(np.array([-2005.0, -2030, -2010])).reached.tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("scatter", "widening", "factor"), [(1.08, OF_SCORES, 1.1), (1.08, OF_DISTANCES, 1), (2, OF_DISTANCES, 2.25)]
)
def test_large_steps_are_not_set_off_by_chance(scatter, widening, factor):
    """At 1.08, 14 of 400 miss each side, against 10 ± 3.2."""
    found = scatter * normal_quantiles(400)
    assert calibrate(standard_band(400), found, 0.95, widening) == (factor, factor)


def test_where_no_factor_is_enough_only_the_worse_side_goes_to_the_largest():
    found = np.repeat([-100.0, 0, 100], 30)
    assert calibrate(standard_band(90), found, 0.95, OF_SCORES) == (2, 1)


def test_too_few_cases_calibrate_nothing():
    assert calibrate(standard_band(39), np.full(39, -3.0), 0.95, OF_SCORES) == (1, 1)


def test_auc_is_the_mann_whitney_statistic():
    rng = np.random.default_rng(2)
    happened = rng.random(200) < 0.2
    risk = (rng.normal(size=200) + happened).round(1)
    expected = stats.mannwhitneyu(risk[happened], risk[~happened]).statistic / happened.sum() / (~happened).sum()
    assert auc(risk, happened, np.ones((1, 200))) == pytest.approx(expected)


@pytest.mark.parametrize(("events", "signal", "better"), [(100, 1, True), (100, 0, False), (5, 10, False)])
def test_a_ranking_is_better_only_beyond_chance(events, signal, better):
    noise, rival = np.random.default_rng(0).standard_normal((2, 1000))
    happened = np.arange(1000) < events
    ones = np.ones(1000)
    outcomes = Outcomes(2 * ones, np.where(happened, 0.0, 2), np.arange(1000), ones, ones)
    assert ranks_better(noise + signal * happened, [rival], outcomes, 200) == better
