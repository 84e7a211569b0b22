import numpy as np
import openturns as ot
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from reliab_tasks import solve
from reliab_tasks.api import METHODS, load_element
from reliab_tasks.model.batch import Batch
from reliab_tasks.model.portfolio import SolverOptions
from reliab_tasks.model.state import State
from reliab_tasks.reliability.count import upper_bound
from reliab_tasks.reliability.curve import curve_of
from reliab_tasks.reliability.solver import solve_batch

U = {"mean": 0, "std": 1}


def lognormals(resistance, load, **more):
    laws = {
        "R": {"dist": "lognormal", "mean": resistance, "cov": 0.15},
        "Q": {"dist": "lognormal", "mean": load, "cov": 0.25},
    }
    return {"resistance": "R", "load": "Q", "variables": laws} | more


def lognormal_beta(resistance, load, pearson=0.0):
    r, q = np.log1p(0.15**2), np.log1p(0.25**2)
    return (np.log(resistance / load) - r / 2 + q / 2) / np.sqrt(r + q - 2 * np.log1p(pearson * 0.15 * 0.25))


@pytest.mark.parametrize("method", [method for method in METHODS if method != "linear"])
@pytest.mark.parametrize("resistance", [2.2, 0.55])
def test_every_method_finds_a_closed_form(method, resistance):
    result, exact = solve(lognormals(resistance, 1), method), lognormal_beta(resistance, 1)
    assert (result.status, result.beta) == ("ok", pytest.approx(exact, abs=0.04))
    if result.pf_high is not None:  # twice a 95% interval is four standard errors
        assert abs(result.pf - stats.norm.sf(exact)) <= result.pf_high - result.pf_low + 1e-9


@given(st.floats(0.3, 20), st.floats(-0.7, 0.8))
def test_form_is_exact_for_correlated_lognormals(resistance, pearson):
    batch = load_element(lognormals(resistance, 1, correlation=[["R", "Q", pearson]]))
    beta = solve_batch(batch, "form", SolverOptions()).estimate.beta
    assert beta == pytest.approx(lognormal_beta(resistance, 1, pearson), abs=1e-4)


def test_form_agrees_with_openturns_on_mixed_laws():
    laws = {
        "a": {"dist": "weibull", "mean": 30, "std": 4},
        "b": {"dist": "gumbel", "mean": 8, "std": 2},
        "c": {"dist": "gamma", "mean": 2, "std": 0.5},
    }
    theirs = [ot.WeibullMinMuSigma(30, 4, 0), ot.GumbelMuSigma(8, 2), ot.GammaMuSigma(2, 0.5, 0)]
    joint = ot.JointDistribution([law.getDistribution() for law in theirs])
    margin = ot.CompositeRandomVector(ot.SymbolicFunction(list("abc"), ["a - b * sqrt(c)"]), ot.RandomVector(joint))
    optimiser = ot.AbdoRackwitz()
    optimiser.setStartingPoint(joint.getMean())
    analysis = ot.FORM(optimiser, ot.ThresholdEvent(margin, ot.Less(), 0.0))
    analysis.run()
    result = solve({"limit_state": "a - b * sqrt(c)", "variables": laws}, "form")
    point = np.array(analysis.getResult().getStandardSpaceDesignPoint())
    assert result.beta == pytest.approx(np.linalg.norm(point), abs=1e-4)
    assert {f.factor: f.alpha for f in result.factors} == pytest.approx(
        dict(zip("abc", point / result.beta, strict=True)), abs=3e-3
    )


def test_sorm_corrects_for_curvature():
    exact = integrate.quad(lambda v: stats.norm.pdf(v) * stats.norm.sf(4 + 0.2 * v * v), -9, 9)[0]
    result = solve({"limit_state": "4 - u + 0.2 * v**2", "variables": {"u": U, "v": U}}, "sorm")
    assert result.beta == pytest.approx(stats.norm.isf(exact), abs=0.005)


def test_count_gives_the_papers_bound_and_never_zero():
    assert upper_bound(np.array([18.0]), 10_000, 0.95) == pytest.approx(2.669e-3, rel=1e-3)
    result = solve({"limit_state": "7 - u", "variables": {"u": U}}, "count", samples=10_000)
    assert (result.status, result.pf_high) == ("unverified", pytest.approx(stats.chi2(2).ppf(0.95) / 20_000))


def test_a_named_method_that_is_wrong_is_not_called_ok():
    result = solve({"limit_state": "3 - abs(u)", "variables": {"u": U}}, "form")
    assert (result.beta, result.status) == (pytest.approx(3), "unverified")
    assert "2.78" in result.reason


def joints(count):
    model = load_element({"model": "platform_joint"}).model
    mean, std = model.design(count)
    mean[:5] *= np.random.default_rng(3).uniform(0.6, 1.3, (5, count))
    std = model.std_at(mean, std)
    std[model.names.index("bpl"), ::3] = 5  # a constant that was read on some
    return Batch.of(model, mean, std)


@pytest.mark.parametrize("method", METHODS)
def test_results_do_not_depend_on_company_or_order(method):
    batch, options = joints(9), SolverOptions(samples=2000)
    together = solve_batch(batch, method, options).estimate
    for index in (np.arange(9)[::-1], np.array([4]), np.array([6, 1])):
        apart = solve_batch(batch.take(index), method, options).estimate
        assert apart.beta == pytest.approx(together.beta[index], abs=1e-9, nan_ok=True)
        assert list(apart.method) == list(together.method[index])


@pytest.mark.parametrize("method", METHODS)
def test_one_bad_element_does_not_stop_a_batch(method):
    batch = load_element(lognormals(2, 1)).take(np.zeros(4, int))
    batch.mean[1, 1], batch.mean[0, 2], batch.std[:, 3] = -5, np.nan, 0
    estimate = solve_batch(batch, method, SolverOptions(samples=20_000)).estimate
    assert list(estimate.status) == ["ok", "failed", "failed", "failed"]
    assert all(estimate.reason[1:])


def test_form_converges_on_every_joint():
    assert set(solve_batch(joints(20_000), "form", SolverOptions()).estimate.status) == {"ok"}


def test_the_resistance_curve_follows_the_closed_form():
    batch, scale = load_element(lognormals(3, 1)), np.array([[0.11], [0.37], [0.83], [1.0], [1.6]])
    curve = curve_of(State(batch), np.array([lognormal_beta(3, 1)]), "form", SolverOptions())
    assert curve.at(scale) == pytest.approx(lognormal_beta(3 * scale, 1), abs=0.005)
    assert lognormal_beta(3 * curve.scale_for(np.array([2.5])), 1) == pytest.approx(2.5, abs=0.005)
