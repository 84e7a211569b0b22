"""β of steel_pole, rc_shear_stirrups and brick_pier against simulations written apart from their formulas."""

import numpy as np
import pytest
from real_tests import resistance, stirrup_tests
from scipy import stats

from reliab_tasks import solve

COUNT = 400_000


def lognormal(rng, mean, cov):
    variance = np.log1p(cov**2)
    return rng.lognormal(np.log(mean) - variance / 2, np.sqrt(variance), COUNT)


def gumbel(rng, mean, cov):
    scale = mean * cov * np.sqrt(6) / np.pi
    return rng.gumbel(mean - np.euler_gamma * scale, scale, COUNT)


def beta_of(capacity, load, mean, *covs):
    """The lognormal model errors, of this joint mean, are integrated exactly. The rest is sampled."""
    variance = sum(np.log1p(cov**2) for cov in covs)
    scores = (np.log(load / capacity / mean) + variance / 2) / np.sqrt(variance)
    return stats.norm.isf(stats.norm.cdf(scores).mean())


def over(cov):
    """The mean of 1 / θ, for a lognormal θ of mean 1."""
    return 1 + cov**2


@pytest.mark.parametrize("wall", [4, 2.2, 1.6])
def test_a_poles_beta(wall):
    rng = np.random.default_rng(1)
    t = rng.normal(wall, 0.04 * wall, COUNT)
    modulus = np.pi / 4 * (84.15**4 - (84.15 - t) ** 4) / 84.15
    capacity = np.minimum(lognormal(rng, 280, 0.08), 21150 * t / 168.3) * modulus / 1e6
    moment = 1.1 * gumbel(rng, 0.75, 0.14) * (0.8 * 1.683 * 5 + 2.5)
    result = solve({"model": "steel_pole", "variables": {"t": {"mean": wall}, "t0": 4}})
    assert result.status == "ok"
    assert result.beta == pytest.approx(beta_of(capacity, moment, over(0.23) / 0.8, 0.23, 0.05), abs=0.05)


def test_the_poles_wind_is_a_yearly_maximum_with_a_quarter_of_scatter():
    scale = 0.25 * np.sqrt(6) / np.pi
    yearly = stats.gumbel_r(1 - np.euler_gamma * scale, scale)
    mean = 1 + scale * np.log(50)
    by_hand = {"mean": 0.7 * mean / yearly.ppf(0.98), "cov": 0.25 / mean}
    betas = [solve({"model": "steel_pole", "variables": {"q": q}}).beta for q in (by_hand, {"characteristic": 0.7})]
    assert betas[1] == pytest.approx(betas[0], abs=0.02)


@pytest.mark.parametrize(
    ("name", "size", "most", "more"),
    [
        ("steel_pole", "t", 12, {}),
        ("rc_shear_stirrups", "dw", 32, {}),
        ("rc_shear_stirrups", "dw", 32, {"fc": 8, "s": 50}),
    ],
)
def test_less_steel_is_never_stronger_even_past_nothing(name, size, most, more):
    capacity = resistance(name, **{size: np.linspace(-3, most, 2000)}, **more)
    assert (np.diff(capacity) >= -1e-9).all()
    assert capacity[0] < 0


def test_a_pole_worn_thin_keeps_its_beta_and_one_built_thin_does_not():
    short = {"H": 4, "t": {"mean": 1.6}}
    assert solve({"model": "steel_pole", "variables": short | {"t0": 4}}).status == "ok"
    assert solve({"model": "steel_pole", "variables": short}).status == "unverified"


@pytest.mark.parametrize(("dw", "fc"), [(8, 30), (6, 30), (14, 6)])
def test_the_beta_of_stirrups(dw, fc):
    rng = np.random.default_rng(2)
    smeared = 2 * np.pi * rng.normal(dw, 0.02 * dw, COUNT) ** 2 / 4 * lognormal(rng, 450, 0.07) / (300 * 200)
    ties = np.minimum(smeared, np.sqrt(0.75 * smeared))
    concrete = lognormal(rng, fc, 0.15)
    struts = 0.6 * (1 - concrete / 250) * concrete
    stress = np.zeros(COUNT)
    for angle in np.linspace(np.arctan(0.4), np.pi / 4, 60):
        stress = np.maximum(stress, np.minimum(ties / np.tan(angle), struts * np.sin(2 * angle) / 2))
    capacity = stress * 0.27 * rng.normal(450, 10, COUNT)
    load = rng.normal(46, 4.6, COUNT) + gumbel(rng, 23, 0.25)
    result = solve({"model": "rc_shear_stirrups", "variables": {"dw": {"mean": dw}, "fc": {"mean": fc}}})
    assert result.beta == pytest.approx(beta_of(capacity, load, 1.4 * over(0.1), 0.3, 0.1), abs=0.05)


def test_the_model_error_of_stirrups_covers_short_beams_and_does_not_flatter_slender_ones(shared_data):
    tests = stirrup_tests(shared_data)
    assert tests.theta[tests.is_fitted].mean() == pytest.approx(1.4, abs=0.03)
    assert tests.score[tests.span >= 2.5].min() > stats.norm.ppf(0.05)
    assert tests.score.min() > stats.norm.ppf(0.001)
    assert (tests.score < stats.norm.ppf(0.05)).mean() < 0.07


@pytest.mark.parametrize(("fb", "fmo"), [(10, 10), (5, 1)])
def test_a_brick_piers_beta_has_the_scatter_of_masonry_once(fb, fmo):
    rng = np.random.default_rng(3)
    t = rng.normal(250, 5, COUNT)
    ratio = np.maximum(np.abs(rng.normal(25, 10, COUNT)) / t, 0.05)
    u = (3000 / t / np.sqrt(1000) - 0.063) / (0.73 - 1.17 * ratio)
    capacity = (1 - 2 * ratio) * np.exp(-(u**2) / 2) * 0.51 * t * 0.73 * fb**0.73 * fmo**0.16
    load = rng.normal(60, 6, COUNT) + gumbel(rng, 50, 0.25)
    result = solve({"model": "brick_pier", "variables": {"fb": {"mean": fb}, "fmo": {"mean": fmo}}})
    assert result.beta == pytest.approx(beta_of(capacity, load, 1.16 * over(0.1), 0.18, 0.17, 0.1), abs=0.06)
