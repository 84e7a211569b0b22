"""The paths that take their scale from the readings, against dense linear algebra and a known truth."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from simulated_readings import BETTER, MECHANISMS, WORSE, fan_of, trial

from reliab_tasks.life.measured import recent
from reliab_tasks.life.measured.losses import Losses
from reliab_tasks.life.measured.seasons import seasons_of
from reliab_tasks.life.measured.turns import since_turns
from reliab_tasks.life.measured.windows import windows_of
from reliab_tasks.life.quantiles import MEDIAN

MONTHS = np.arange(12) / 12


def track(age, loss, error=0.1):
    same = np.ones(len(age))
    return Losses(np.zeros(len(age), int), np.array(age, float), np.array(loss, float), error * same, same)


def ahead(fan, years):
    return fan.loss(np.tile(np.array(years, float)[:, None], len(fan.std)))


def test_the_filter_is_the_multivariate_normal_of_the_changes():
    loss = np.array([5, 5.4, 6.3, 6.6, 8])
    windows = next(windows_of(track([1, 2, 4, 5, 8], loss), np.zeros(1, int)))
    fit = recent.fit_recent(windows, np.array([3.0]))
    for shape, roughness, size in [(0, 0, 2), (5, 1, 1), (17, 3, 3), (20, 4, 2)]:
        path = windows.paths[0, shape, 1:]
        scale = 3 * recent.SIZES[size]
        noise = 0.01 + (recent._OFFSET[roughness] * scale) ** 2
        walk = recent._WALK[roughness] ** 2 * np.minimum.outer(path, path)
        covariance = scale**2 * (recent.BETWEEN_SIZES**2 * np.outer(path, path) + walk) + noise * (1 + np.eye(4))
        exact = stats.multivariate_normal(scale * path, covariance).logpdf(loss[1:] - loss[0])
        assert fit.log_likelihood[0, shape, roughness, size] == approx(exact)


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_the_same_readings_over_days_or_decades_in_any_unit_give_the_same_forecast(mechanism):
    rng = np.random.default_rng(1)
    time = np.linspace(0.05, 0.5, 10)
    loss = MECHANISMS[mechanism](rng, 5, np.append(time, 1))[:, :-1]
    loss = loss + time + rng.normal(0, 0.005, loss.shape)
    days, decades = (
        ahead(fan_of(years * time, size * loss, size * 0.005, year=0 * time), years * np.array([0, 0.2, 1])) / size
        for years, size in ((0.05, 1000), (80, 10))
    )
    assert days[WORSE : BETTER + 1] == approx(decades[WORSE : BETTER + 1], rel=0.05)


@pytest.mark.parametrize("mechanism", [name for name in MECHANISMS if name != "after a delay"])
def test_months_of_readings_forecast_better_than_no_change_and_the_band_holds(mechanism):
    rng = np.random.default_rng(2)
    error, worse, _, reach = np.median([trial(rng, mechanism, 10, 8, 0.4, 1, 0.01) for _ in range(15)], axis=0)
    assert error < 0.7
    assert worse < 0.08
    assert reach < 4


def test_the_band_widens_with_its_reach_beyond_the_readings():
    said = ahead(fan_of(50 + MONTHS, 12 * MONTHS, 0.05), [0.5, 2, 8])[..., 0] - 11
    assert said[MEDIAN, :2] == approx([6, 24], rel=0.1)
    assert (np.diff(said[WORSE] / said[MEDIAN]) > 0.1).all()


def test_two_visits_are_enough_where_no_life_wears_so_fast():
    assert ahead(fan_of([50, 50.25], [1, 3], 0.05), [0.25])[MEDIAN, 0, 0] == approx(5, abs=0.6)


def test_a_year_of_still_readings_is_not_taken_for_a_trend():
    rng = np.random.default_rng(3)
    fans = [fan_of(50 + MONTHS, rng.normal(1, 0.3, 12), 0.3) for _ in range(100)]
    assert np.mean([ahead(fan, [10])[MEDIAN, 0, 0] > 2 for fan in fans]) <= 0.02


def test_a_start_after_years_of_rest_sets_the_rate():
    age = 50 + np.arange(48) / 12
    loss = 1 + 4 * np.maximum(age - age[-6], 0) + np.random.default_rng(0).normal(0, 0.03, 48)
    assert ahead(fan_of(age, loss, 0.03), [1])[MEDIAN, 0, 0] - loss[-1] == approx(4, rel=0.35)


@pytest.mark.parametrize(("growth", "pause", "visits_a_year"), [(1, 3, 12), (0.5, 5, 12), (2, 8, 4), (3, 2, 4)])
@pytest.mark.parametrize("earlier_rate", [0.5, 1.5, 4])
def test_a_restart_after_a_pause_sets_the_rate(growth, pause, visits_a_year, earlier_rate):
    """It is three visits old, and adds 1.5 a year."""
    time = np.arange((growth + pause) * visits_a_year + 4) / visits_a_year
    loss = 1 + earlier_rate * np.minimum(time, growth) + 1.5 * np.maximum(time - growth - pause, 0)
    reads = loss + np.random.default_rng(0).normal(0, 0.02, (5, len(time)))
    added = [ahead(fan_of(50 + time, read, 0.02), [1])[MEDIAN, 0, 0] - loss[-1] for read in reads]
    assert np.median(added) == approx(1.5, rel=0.2)
    assert min(added) > 0.9


@pytest.mark.parametrize("visits", [8, 24, 60])
@pytest.mark.parametrize("rate", [0, 0.1, 1])
def test_scatter_about_a_steady_course_is_seldom_taken_for_a_turn(visits, rate):
    age = np.tile(np.arange(visits) / 12, 500)
    loss = rate * age + np.random.default_rng(0).normal(0, 0.03, len(age))
    error = np.full(len(age), 0.03)
    kept = since_turns(Losses(np.repeat(np.arange(500), visits), age, loss, error, error))
    assert kept[::visits].mean() > 0.98


def test_one_old_reading_hides_no_growth_and_makes_no_season():
    rng = np.random.default_rng(6)
    age = np.append(35, 50 + MONTHS[:6])
    for _ in range(20):
        loss = np.append(1, 1.2 + 1.5 * MONTHS[:6]) + rng.normal(0, 0.03, 7)
        assert ahead(fan_of(age, loss, 0.03), [1])[MEDIAN, 0, 0] - loss[-1] == approx(1.5, rel=0.45)


def test_a_crack_that_stopped_long_ago_has_no_rate_now():
    time = np.arange(36) / 12
    loss = np.minimum(time, 1.5) + np.random.default_rng(7).normal(0, 0.03, 36)
    windows = next(windows_of(track(50 + time, loss, 0.03), np.zeros(1, int)))
    fit = recent.fit_recent(windows, np.array([1.5]))
    chance = np.exp(fit.log_likelihood) * recent.PRIOR[..., None]
    course = recent.course_of(fit, chance / chance.sum(), windows.years, windows.shapes)
    assert course.rate[MEDIAN] < 0.1


def test_a_slip_of_the_pen_among_many_visits_is_no_step():
    loss = np.where(np.arange(12) == 7, 10.0, 1.0)
    assert ahead(fan_of(50 + MONTHS, loss, 0.05), [5])[MEDIAN, 0, 0] == approx(1, abs=0.2)


def test_a_loggers_readings_give_its_rate():
    age = 50 + np.arange(1000) / 365
    loss = 2 * (age - 50) + np.random.default_rng(0).normal(0, 0.05, 1000)
    assert ahead(fan_of(age, loss, 0.05), [1])[MEDIAN, 0, 0] == approx(2 * (age[-1] - 49), rel=0.05)


def test_many_positions_on_one_structure_do_not_speak_for_the_others():
    rng = np.random.default_rng(4)
    loss = np.vstack([1 + np.tile(8 * MONTHS, (30, 1)), np.ones((3, 12))]) + rng.normal(0, 0.2, (33, 12))
    fan = fan_of(50 + MONTHS, loss, 0.2, structure=[0] * 30 + [1, 2, 3])
    assert fan.place.tolist() == list(range(30))
    assert ahead(fan, [10])[MEDIAN, 0, 30:] == approx(1.2, abs=0.3)


@pytest.mark.parametrize("months", [12, 30])
def test_a_season_is_told_from_the_growth_beneath_it(months):
    year = np.arange(months) / 12
    wave = 0.3 * np.cos(2 * np.pi * year)
    loss = 0.2 * year + wave + np.random.default_rng(0).normal(0, 0.02, months)
    found, swing, _ = seasons_of(track(50 + year, loss, 0.02), year)
    assert swing == approx(0.3, abs=0.04)
    assert found == approx(wave, abs=0.06)


def test_one_year_of_a_season_leaves_its_trend_as_unsure_as_a_regression_does():
    angle = 2 * np.pi * MONTHS
    terms = np.column_stack([np.ones(12), MONTHS, np.cos(angle), np.sin(angle)])
    with_wave, without = (np.linalg.inv(own.T @ own)[1, 1] for own in (terms, terms[:, :2]))
    loss = 0.3 * np.cos(angle) + np.random.default_rng(0).normal(0, 0.02, 12)
    assert seasons_of(track(50 + MONTHS, loss, 0.02), MONTHS)[2] == approx(np.sqrt(with_wave / without))


def test_visits_in_two_months_show_no_swing_in_the_others():
    year = np.array([0, 0.5, 1, 1.5, 1.92])
    for loss in np.random.default_rng(0).normal(1, 0.02, (200, 5)):
        assert seasons_of(track(50 + year, loss, 0.02), year)[1] < 0.06


@pytest.mark.parametrize("mechanism", ["steady", "in steps", "by fatigue", "at a wandering rate"])
def test_a_year_of_growth_is_never_put_down_to_the_season(mechanism):
    rng = np.random.default_rng(5)
    for loss in MECHANISMS[mechanism](rng, 40, MONTHS):
        assert seasons_of(track(50 + MONTHS, loss + rng.normal(0, 0.01, 12), 0.01), MONTHS)[1] < 0.03


@pytest.mark.parametrize("visits", [2, 3, 4, 6, 12, 24])
@pytest.mark.parametrize("change", [0, 0.2, 2])
def test_a_worse_latest_reading_forecasts_no_less_beyond_its_error(visits, change):
    time = np.linspace(0, 1, visits)
    loss = 1 + change * time + np.random.default_rng(visits).normal(0, 0.05, visits)
    said = [ahead(fan_of(50 + 2 * time, loss + more * (time == 1), 0.05), [3])[MEDIAN] for more in (0, 0.1, 0.3, 1, 3)]
    assert np.diff(np.ravel(said)).min() > -0.05
