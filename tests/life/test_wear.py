import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from simulations import residual_coverage

from reliab_tasks.life.named.history import History
from reliab_tasks.life.named.wear import WEAR_LAWS, fit_wear
from reliab_tasks.uncertainty.load_steps import LoadSteps

ONE = np.ones(1)


def wear(law, k0, ages, ks, error=0.05):
    size = len(ages)
    history = History(
        np.zeros(size, int), np.array(ages, float), np.array(ks), np.full(size, error), np.full(size, 7.0)
    )
    return fit_wear(law, np.array([k0]), history, 0.95)


@given(st.floats(1.3, 1.8), st.floats(5, 80))
def test_one_survey_gives_the_papers_formula_at_k_and_at_both_ends(k, age):
    ends = k + np.array([-1, 0, 1]) * stats.t(7).ppf(0.975) * 0.05
    assert wear("parabola", 2, [age], [k]).years_to(ONE)[:, 0] == pytest.approx(age * (ends**2 - 1) / (4 - ends**2))


@pytest.mark.parametrize(("law", "f"), [("parabola", np.square), ("linear", np.array), ("exponential", np.log)])
def test_several_surveys_are_fitted_through_the_design_value(law, f):
    ages, ks = np.array([20, 35, 50]), np.array([1.9, 1.7, 1.6])
    rate = np.linalg.lstsq(ages[:, None], f(2.0) - f(ks))[0][0]
    assert wear(law, 2, ages, ks).years_to(ONE)[1] == pytest.approx((f(1.6) - f(1.0)) / rate)


def test_the_first_order_deviation_is_the_papers():
    slope = 2 * 1.6 * 40 * (4 - 1) / (4 - 1.6**2) ** 2
    assert wear("parabola", 2, [40], [1.6]).first_order_std() == pytest.approx(slope * 0.05)


def test_an_element_built_stronger_can_still_wear():
    assert wear("parabola", 2, [30, 40], [2.8, 2.4]).years_to(ONE)[1] == pytest.approx(
        (2.4**2 - 1) / ((2.8**2 - 2.4**2) / 10)
    )
    assert np.isinf(wear("parabola", 2, [30, 40], [2.45, 2.4]).years_to(ONE)[1])


@pytest.mark.parametrize("law", WEAR_LAWS)
def test_band_years_and_probability_tell_one_story(law):
    fitted = wear(law, 2, [30, 45], [1.7, 1.5])
    for end, (years, chance) in enumerate(zip(fitted.years_to(ONE), (0.025, 0.5, 0.975), strict=True)):
        assert fitted.band(years)[end] == pytest.approx(1)
        assert fitted.chance_below(ONE, years) == pytest.approx(chance)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ([], 50),
        ([(10, 1.2)], 30),
        ([(10, 1.45)], 10),
        ([(70, 1.2)], 50),
        ([(5, 1.2), (20, 1 / 1.2)], 50),
        ([(-3, 0.9)], 60),
    ],
)
def test_changes_of_load_move_the_limit(steps, expected):
    when, factor = np.array(steps, float).reshape(-1, 2).T
    loads = LoadSteps.of(1, np.zeros(len(steps), int), when, factor)
    assert loads.years_to(wear("linear", 2, [50], [1.5]), ONE, np.array([2.0]))[1] == pytest.approx(expected - 2)


@pytest.mark.parametrize(
    ("law", "surveys", "settings"),
    [
        ("parabola", [2024], ""),
        ("exponential", [2024], ""),
        ("linear", [2000, 2012, 2024], "residual_interval: all_surveys"),
    ],
)
def test_the_interval_covers_the_true_years(tmp_path, law, surveys, settings):
    assert 0.93 <= residual_coverage(tmp_path, law, surveys, 3000, settings) <= 0.97
