"""Whole-number ratings: the chance of turning poor is as often borne out as stated, and ranks as well as the rating."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from simulated_records import MECHANISMS, simulate, simulate_chain

from reliab_tasks.life.ratings.alone import transitions
from reliab_tasks.life.ratings.fit import forecast_records
from reliab_tasks.life.ratings.forecast import RatingForecast
from reliab_tasks.life.ratings.history import Elements, Records
from reliab_tasks.life.ratings.paths import PACE_SCATTER, PRIOR_PACE
from reliab_tasks.life.ratings.table import WEAR

POOR = 5 / 9
EVEN = [0.05] * 9
LINGERING = [0.3, 0.12, 0.04, 0.025, 0.01, 0.03, 0.03, 0.03, 0.03]
ONE, TWO, FOUR = (2020,), (2015, 2020), (2008, 2012, 2016, 2020)


def stated_and_observed(records, later, year, steps_short=1):
    """The law, and for those so many steps short of poor: the mean chance, the share that turned, and their number."""
    fitted = forecast_records(records, 2020, threshold=POOR)
    among = np.isclose(records.damage[records.latest], POOR - steps_short / 9)
    stated = fitted.forecasts[0].chance(POOR, year)[among].mean()
    return fitted.choice.law, stated, np.mean(later[among] > POOR - 1e-9), among.sum()


def test_equal_rates_give_poissons_chances_mixed_over_the_pace():
    knot = np.argmin(np.abs(WEAR / PRIOR_PACE - 10))
    mean = 0.05 * WEAR[knot] / PRIOR_PACE
    pace = stats.lognorm(PACE_SCATTER, scale=np.exp(-(PACE_SCATTER**2) / 2))
    expected = [pace.expect(lambda own, falls=falls: stats.poisson.pmf(falls, mean * own)) for falls in range(3)]
    assert transitions(np.array(EVEN), np.zeros((10, 10)))[knot, 2, 2:5] == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("years", [TWO, FOUR])
@pytest.mark.parametrize("rates", [EVEN, LINGERING])
def test_from_repeated_records_stated_and_observed_agree(rates, years):
    """Within four standard errors of the difference: the rate is itself drawn from about as many cases."""
    records, later = simulate_chain(rates, 8000, years)
    for steps_short in (1, 2):
        law, stated, observed, count = stated_and_observed(records, later, 2025, steps_short)
        assert law == "rating_alone"
        assert abs(stated - observed) < 4 * np.sqrt(2 * observed * (1 - observed) / count)
    assert stated_and_observed(records, later, 2025)[1] == pytest.approx(-np.expm1(-5 * rates[4]), rel=0.3)


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_they_agree_whatever_the_mechanism_of_wear(mechanism):
    records, later = simulate(mechanism, 4000, TWO, step=1 / 9, noise=0.03, seed=1)
    _, stated, observed, _ = stated_and_observed(records, later, 2026)
    assert stated == pytest.approx(observed, rel=0.3)


@pytest.mark.parametrize(("rates", "pace"), [(EVEN, 1), (LINGERING, 0.1)])
def test_from_one_edition_the_chance_is_near_and_errs_high(rates, pace):
    records, later = simulate_chain(rates, 8000, ONE)
    law, stated, _, _ = stated_and_observed(replace(records, pace=pace), later, 2025)
    assert law == "rating_alone"
    assert 0.85 < stated / -np.expm1(-5 * rates[4]) < 1.6


def test_a_low_stated_pace_gives_way_to_an_edition_with_many_poor_ratings():
    records, later = simulate_chain(EVEN, 8000, ONE)
    _, stated, observed, _ = stated_and_observed(replace(records, pace=0.1), later, 2025)
    assert stated == pytest.approx(observed, rel=0.35)


def test_with_no_back_test_equal_ratings_have_equal_chances():
    records, _ = simulate_chain(EVEN, 500, ONE, series_paces=(0.3, 2))
    chance = forecast_records(records, 2020, threshold=POOR).forecasts[0].chance(POOR, 2025)
    assert np.array_equal(stats.rankdata(chance), stats.rankdata(np.minimum(records.damage, POOR)))


def test_a_law_that_ranks_clearly_better_is_kept():
    """Half the elements wear five times as fast, and their series tells which."""
    records, _ = simulate_chain(EVEN, 6000, FOUR, series_paces=(0.4, 2))
    records = records.only(records.damage < 8 / 9)
    fitted = forecast_records(records, 2020, threshold=2 / 9)
    (forecast,) = (own for own in fitted.forecasts if own.seen)
    chance = forecast.chance(2 / 9, 2025)
    series = records.elements.series[forecast.element]
    slow, fast = (chance[np.isclose(forecast.level, 1 / 9) & (series == own)].mean() for own in (0, 1))
    assert fitted.choice.law != "rating_alone"
    assert fast > 2 * slow


@pytest.mark.parametrize("pace", [0.01, 1, 100])
@pytest.mark.parametrize(("rates", "years"), [(LINGERING, ONE), (LINGERING, TWO), ([0.1], TWO), ([2, 0.001, 2], FOUR)])
def test_neither_a_worse_record_nor_time_lowers_the_chance(rates, years, pace):
    records, _ = simulate_chain(rates, 30, years)
    law = forecast_records(replace(records, pace=pace), 2020).forecasts[0].law
    levels = law.table.levels
    ones = np.ones(len(levels))
    forecast = RatingForecast(np.arange(len(levels)), law.table, levels, 2020 * ones, PRIOR_PACE * ones, law, 0.95)
    for threshold in levels[1:]:
        chances = np.array([forecast.chance(threshold, 2020 + ahead) for ahead in (0, 0.01, 0.5, 2, 5, 20, 120)])
        assert np.diff(chances, axis=0).min() > -1e-9
        assert np.diff(chances, axis=1).min() > -1e-9


@pytest.mark.parametrize("built", [np.nan, 1950, 2005])
@pytest.mark.parametrize("earlier", [(), (2, 2), (1, 3)])
def test_a_worse_record_never_lowers_the_chance_though_the_law_is_fitted_anew(built, earlier):
    elements = Elements(np.zeros(1, np.uint64), np.full(1, -1), np.array([built], float))
    year = 2020.0 - 4 * np.arange(len(earlier), -1, -1)
    chances = []
    for grade in range(6):
        damage = np.array([*earlier, grade]) / 9
        records = Records(elements, 1 / 9, np.zeros(len(year), int), year, damage, np.full(len(year), -np.inf))
        (forecast,) = forecast_records(records, 2020, threshold=POOR).forecasts
        chances.append([forecast.chance(POOR, 2020 + ahead)[0] for ahead in (1, 5, 20)])
    assert np.diff(chances, axis=0).min() > -1e-9
