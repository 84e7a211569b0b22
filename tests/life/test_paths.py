"""The grid of wear paths, against dense linear algebra and simulations with a known truth."""

import numpy as np
import pytest
from scipy import stats

from reliab_tasks.life import quantiles
from reliab_tasks.life.measured.cleaning import cleaned
from reliab_tasks.life.measured.future import future_of, future_unread
from reliab_tasks.life.measured.grid import grid_for
from reliab_tasks.life.measured.learning import learn_weights
from reliab_tasks.life.measured.losses import Losses, fit_paths, log_evidence
from reliab_tasks.life.quantiles import LEVELS, SCORES, KQuantiles, table_times

GRID = grid_for(1.0)
WORST, MEDIAN, BEST = (list(LEVELS).index(level) for level in (0.025, 0.5, 0.975))


def losses_of(age, loss, error=0.2, as_built=0.4):
    """`age` and `loss` are (tracks, surveys)."""
    age, loss = np.atleast_2d(np.array(age, float)), np.atleast_2d(np.array(loss, float))
    same = np.ones(age.size)
    return Losses(
        np.repeat(np.arange(len(age)), age.shape[1]), age.ravel(), loss.ravel(), error * same, as_built * same
    )


def without_gains(losses, repaired):
    clean = cleaned(losses, losses.age, repaired)
    return clean.losses, clean.restored + clean.unexplained


def alone(losses):
    return future_of(GRID, losses, GRID.prior().of_paths(), np.zeros(len(losses.last), int))


def test_the_closed_form_is_the_multivariate_normal():
    age, loss = np.array([10.0, 30, 45]), np.array([0.3, 0.5, 1.4])
    fit, paths = fit_paths(GRID, losses_of(age, loss)), GRID.loss(age)
    density, mean, variance = [], [], []
    for number in (chosen := [52, 61, 70, 200, 333]):
        path = paths[:, number]
        truth = (0.4 * GRID.spread[number]) ** 2 + 0.25**2 * np.outer(path, path)
        seen = truth + 0.2**2 * np.eye(3)
        density.append(stats.multivariate_normal(path, seen).pdf(loss))
        mean.append(path[-1] + truth[-1] @ np.linalg.solve(seen, loss - path))
        variance.append(truth[-1, -1] - truth[-1] @ np.linalg.solve(seen, truth[-1]))
    assert fit.likelihood[0, chosen] / fit.likelihood[0, chosen[0]] == pytest.approx(
        np.array(density) / density[0], rel=1e-4
    )
    assert (fit.mean[0, chosen], fit.variance[0, chosen]) == (
        pytest.approx(mean, rel=1e-4),
        pytest.approx(variance, rel=1e-4),
    )


def test_the_evidence_is_the_density_of_the_later_visits_given_the_first():
    age, loss = np.array([10.0, 30, 45]), np.array([0.3, 0.5, 1.4])

    def density(visits):
        each = [
            stats.multivariate_normal(path, (0.4 * spread) ** 2 + np.outer(path, path) / 16 + 0.04 * np.eye(visits))
            for path, spread in zip(GRID.loss(age[:visits]).T, GRID.spread, strict=True)
        ]
        return GRID.prior().of_paths()[0] @ [own.pdf(loss[:visits]) for own in each]

    assert log_evidence(GRID, losses_of(age, loss)) == pytest.approx(np.log(density(3) / density(1)), abs=1e-3)


MECHANISMS = {
    "steady": lambda rng, age: rng.lognormal(0, 0.6, (len(age), 1)) * age / 50,
    "slowing": lambda rng, age: rng.lognormal(0.5, 0.6, (len(age), 1)) * (age / 50) ** 0.4,
    "quickening": lambda rng, age: rng.lognormal(0, 0.6, (len(age), 1)) * (age / 50) ** 2.3,
    "late": lambda rng, age: 0.1 * np.maximum(age - rng.uniform(10, 90, (len(age), 1)), 0),
    "none": lambda rng, age: 0 * age,
}


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_a_series_teaches_intervals_that_hold_and_a_better_median(mechanism):
    rng, count = np.random.default_rng(2), 600
    age = rng.integers(20, 60, (count, 1)) + np.array([-10, 0, 15])
    truth = MECHANISMS[mechanism](rng, age) + rng.normal(0, 0.24, (count, 1))
    losses, series = losses_of(age[:, :2], truth[:, :2] + rng.normal(0, 0.2, (count, 2))), np.zeros(count, int)
    ahead = np.full((1, count), 15.0)
    learned = future_of(GRID, losses, learn_weights(GRID, losses, series, 1, np.ones(count)), series).loss(ahead)[:, 0]
    assert np.mean(truth[:, 2] > learned[WORST]) <= 0.04
    assert np.mean(truth[:, 2] < learned[BEST]) <= 0.05
    error = np.abs(learned[MEDIAN] - truth[:, 2]).mean()
    assert error < np.abs(losses.loss[losses.last] - truth[:, 2]).mean()
    assert error < 1.02 * np.abs(alone(losses).loss(ahead)[MEDIAN, 0] - truth[:, 2]).mean()


def test_each_series_has_its_own_rate_and_a_small_one_follows_its_type():
    rng, series = np.random.default_rng(0), np.array([0] * 200 + [1] * 200 + [2] * 2)
    rate = np.array([0.5, 3.0, 9.0])[series]
    losses = losses_of(np.full((len(series), 1), 50), rng.normal(rate, 0.3)[:, None])
    weights = learn_weights(GRID, losses, series, 3, np.ones(len(series)))
    at_50 = future_unread(GRID, np.full(2, 0.4), weights, np.arange(2)).loss(np.full((1, 2), 50.0))[MEDIAN, 0]
    assert at_50 == pytest.approx([0.5, 3.0], rel=0.2)
    assert (weights[2] == weights[3]).all()


@pytest.mark.parametrize("earlier", [[], [0.0], [0.1, 0.2], [1.0, 2.0]])
def test_a_worse_latest_survey_never_forecasts_less_loss(earlier):
    latest = np.linspace(-2, 8, 101)
    age = np.tile([30, 40, 50][-len(earlier) - 1 :], (len(latest), 1))
    losses = losses_of(age, np.column_stack([np.tile(earlier, (len(latest), 1)), latest]))
    losses, restored = without_gains(losses, np.zeros(age.size, bool))
    future = alone(losses)
    future.mean[:] = np.maximum(future.mean - restored, latest)
    ahead = future.loss(np.tile([[0.0], [5], [20]], len(latest)))
    assert np.diff(ahead[MEDIAN]).min() > -0.01


def test_a_gain_beyond_error_is_a_repair_and_the_rate_before_it_still_counts():
    losses, restored = without_gains(losses_of([[20, 40, 45]] * 2, [[1, 3, 0], [1, 3, 2.8]]), np.zeros(6, bool))
    assert (restored.tolist(), losses.loss.tolist()) == ([3, 0], [1, 3, 3, 1, 3, 2.8])


def test_the_sum_of_normal_parts_is_normal():
    parts = [(mean + std * SCORES)[:, None, None] for mean, std in ((1, 3), (2, 4))]
    assert quantiles.sum_of(parts)[2:-1, 0, 0] == pytest.approx(3 + 5 * SCORES[2:-1], abs=0.4)


def test_a_mixture_has_the_quantiles_of_its_parts_together():
    mixed = quantiles.mixture(SCORES[:, None], 3 + 2 * SCORES[:, None], np.array([0.3]))[:, 0]
    assert 0.7 * stats.norm.cdf(mixed) + 0.3 * stats.norm.cdf(mixed, 3, 2) == pytest.approx(LEVELS, rel=0.04)


@pytest.mark.parametrize("ease", [1.0, np.array([0.01])])
def test_years_and_chances_from_a_table_match_the_closed_form(ease):
    # ln k falls by a rate that is normal, 0.02 ± 0.005 a year.
    elapsed = np.array([3.0])
    change = -(0.02 - 0.005 * SCORES)[:, None, None] * table_times(elapsed, ease)
    table = KQuantiles(np.array([2.0]), change, elapsed, 0.95, ease)
    rates = stats.norm.ppf([0.975, 0.5, 0.025], 0.02, 0.005)
    assert table.years_to(np.ones(1))[:, 0] == pytest.approx(np.log(2) / rates)
    assert table.chance_below(np.ones(1), np.array([30.0])) == pytest.approx(stats.norm.sf(np.log(2) / 30, 0.02, 0.005))
    assert table.band(np.array([1.0]))[1] == pytest.approx(2 * np.exp(-0.02))
