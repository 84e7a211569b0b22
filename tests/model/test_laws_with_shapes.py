"""GEV, beta, and Weibull by scale and shape, against scipy and quadrature."""

import numpy as np
import pytest
from scipy import integrate, stats

from reliab_tasks import solve
from reliab_tasks.errors import InputError
from reliab_tasks.model.marginal import Marginal, mean_before_cut
from reliab_tasks.model.nataf import score_correlation
from reliab_tasks.model.variable import Variable
from reliab_tasks.model.variable_forms import overridden

CASES = [
    *(
        ({"dist": "gev", "loc": 25, "scale": 3, "shape": shape}, stats.genextreme(-shape, 25, 3))
        for shape in (-0.3, 0, 2e-5, 0.12, 0.3)
    ),
    *(({"dist": "weibull", "scale": 30, "shape": shape}, stats.weibull_min(shape, scale=30)) for shape in (0.8, 6, 40)),
    ({"dist": "beta", "mean": 40, "std": 8, "low": 0, "high": 80}, stats.beta(12, 12, 0, 80)),
    ({"dist": "beta", "mean": 30, "cov": 0.2, "low": 20, "high": 56}, stats.beta(140 / 81, 364 / 81, 20, 36)),
]
every_law = pytest.mark.parametrize(("given", "law"), CASES)


def marginal(given, bounds=(None, None), mean=None):
    variable = Variable(**given)
    return Marginal.of(variable.law, np.array([mean or variable.design_mean]), np.array([variable.design_std]), bounds)


@every_law
def test_moments_quantiles_and_slopes_match_scipy_far_into_both_tails(given, law):
    variable, z = Variable(**given), np.array([-10.0, -5, -0.3, 0, 2, 6, 12])
    assert (variable.design_mean, variable.design_std) == pytest.approx((law.mean(), law.std()), rel=1e-5)
    x, slope = (values[0] for values in marginal(given).value_and_slope(z[None]))
    assert x == pytest.approx(np.where(z < 0, law.ppf(stats.norm.cdf(z)), law.isf(stats.norm.sf(z))), rel=1e-6)
    assert slope[1:-1] == pytest.approx(stats.norm.pdf(z[1:-1]) / law.pdf(x[1:-1]), rel=1e-5)
    far = marginal(given).value(np.linspace(-36, 36, 145)[None])
    assert (np.diff(far) >= 0).all()


@every_law
@pytest.mark.parametrize("bounds", [(24, 31), (-100, 31), (24, 1e3)])
def test_truncation_matches_scipy_even_beyond_the_law_s_own_ends(given, law, bounds):
    below, above = law.cdf(bounds)
    z = np.array([-2.0, 0, 1.5])
    assert marginal(given, bounds).value(z[None])[0] == pytest.approx(
        law.ppf(below + (above - below) * stats.norm.cdf(z))
    )


@pytest.mark.parametrize("given", [CASES[3][0], CASES[-1][0]])
def test_a_truncated_law_can_be_given_its_measured_mean(given):
    variable, bounds = Variable(**given), (24, 45)
    parent = mean_before_cut(variable.law, np.array([32.0]), np.array([variable.design_std]), bounds)[0]
    assert marginal(given, bounds, parent).moments()[0] == pytest.approx(32, abs=1e-4)


def test_a_moved_mean_keeps_the_shape_of_a_gev_and_the_ends_of_a_beta():
    z = np.array([[-30.0, 0, 30]])
    gev, law = CASES[3]
    assert marginal(gev, mean=law.mean() + 5).value(z) == pytest.approx(marginal(gev).value(z) + 5)
    moved = marginal(CASES[-1][0], mean=38)
    assert moved.value(z)[0] == pytest.approx([20, 38, 56])
    assert np.isnan(marginal(CASES[-1][0], mean=57).parameters).all()


def test_correlated_scores_give_the_stated_correlation():
    first, second = marginal(CASES[3][0]), marginal(CASES[-1][0])
    r = score_correlation(first, second, 0.6)[0]
    z = stats.norm.cdf(np.random.default_rng(1).multivariate_normal([0, 0], [[1, r], [r, 1]], 100_000).T)
    assert np.corrcoef(CASES[3][1].ppf(z[0]), CASES[-1][1].ppf(z[1]))[0, 1] == pytest.approx(0.6, abs=0.008)


@pytest.mark.parametrize(("given", "law"), [CASES[i] for i in (0, 3, 4, 6, -1)])
def test_beta_matches_quadrature(given, law):
    resistance = stats.norm(70, 9)
    exact = integrate.quad(lambda r: resistance.pdf(r) * law.sf(r), 0, 140, points=[30, 40, 70], epsabs=0)[0]
    got = solve({"resistance": "R", "load": "X", "variables": {"X": given, "R": {"mean": 70, "std": 9}}})
    assert got.beta == pytest.approx(stats.norm.isf(exact), abs=0.03)


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"dist": "gev", "loc": 1, "scale": 1}, "loc and scale and shape"),
        ({"dist": "gev", "loc": 1, "scale": 1, "shape": 0.5}, "infinite"),
        ({"dist": "weibull", "scale": 1, "shape": -2}, "from 0.1"),
        ({"dist": "beta", "mean": 3, "std": 1, "low": 0, "high": 2}, "between low and high"),
        ({"dist": "beta", "mean": 1, "std": 1, "low": 0, "high": 2}, "must be below 1"),
        ({"mean": 1, "std": 1, "shape": 2}, "a normal variable is given by"),
    ],
)
def test_an_impossible_law_is_refused(given, said):
    with pytest.raises(InputError, match=said):
        solve({"limit_state": "X", "variables": {"X": given}})


BETA = {"dist": "beta", "mean": 0.6, "std": 0.15, "low": 0.2, "high": 2}
LOAD = {"dist": "gumbel", "mean": 120, "cov": 0.25, "period": 50}


@pytest.mark.parametrize(
    ("packaged", "own", "inherited"),
    [
        (BETA, {"cov": 0.1}, {"dist", "mean", "low", "high"}),
        (BETA, {"low": 0.1}, {"dist", "mean", "std", "high"}),
        (BETA, {"dist": "lognormal"}, {"mean", "std"}),
        (LOAD, {"dist": "weibull", "scale": 100, "shape": 5}, set()),
        (LOAD, {"dist": "beta", "low": 0, "high": 400}, {"mean", "cov"}),
        (LOAD, {"dist": "gev", "shape": 0.1}, {"mean", "cov"}),
        (LOAD, {"cov": 0.3}, {"dist", "mean", "period"}),
        (LOAD, {"mean": 60}, {"dist", "cov"}),
    ],
)
def test_a_built_in_variable_keeps_only_the_keys_that_still_fit(packaged, own, inherited):
    merged = overridden(packaged, own)
    assert merged == {key: packaged[key] for key in inherited} | own
    assert Variable(**merged).design_std > 0
