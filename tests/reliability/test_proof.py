"""β given that a proof load was carried, against quadrature and plain simulation."""

from dataclasses import replace

import numpy as np
import pytest
from bars import strength_law
from pytest import approx
from scipy import stats

from reliab_tasks.api import load_element
from reliab_tasks.model.portfolio import SolverOptions
from reliab_tasks.model.state import Proof, State
from reliab_tasks.reliability.solver import solve_state

GRID = np.linspace(0.01, 2500, 200_000)


def proved(batch, loads, shared=1.0, then=None):
    """The batch, once for each proof load."""
    index = np.zeros(len(loads), int)
    test = replace((then or batch).take(index), model=batch.model.under_test, load_factor=np.array(loads, float))
    return State(batch.take(index), (Proof(test, np.broadcast_to(shared, test.mean.shape)),))


def solved(state):
    return solve_state(state, "auto", SolverOptions()).estimate


def weakest_of(modes, dead, live, cov):
    variables = {f"R{n}": {"dist": "lognormal", "mean": mean, "cov": own} for n, (mean, own) in enumerate(modes)}
    loads = {"G": dead, "Q": {"dist": "gumbel", "mean": live, "cov": cov}}
    resistance = f"min({', '.join(variables)}, 1e4)"
    return load_element({"resistance": resistance, "load": "G + Q", "variables": variables | loads})


@pytest.mark.parametrize("seed", range(12))
def test_random_modes_and_loads_against_quadrature(seed):
    rng = np.random.default_rng(seed)
    covs = rng.uniform(0.05, 0.35, rng.integers(1, 5))
    modes = [(105 * np.exp(cov * rng.uniform(1.5, 3.5)), cov) for cov in covs]
    live, cov = rng.uniform(10, 60), rng.uniform(0.15, 0.35)
    scale = live * cov * 6**0.5 / np.pi
    load = stats.gumbel_r(100 - np.euler_gamma * scale, scale)
    standing = np.prod([strength_law(*mode).sf(GRID) for mode in modes], axis=0)
    carried = np.interp([0.002, 0.03, 0.3, 0.9], 1 - standing, GRID)
    weights = -np.diff(standing) * (GRID[1:] > carried[:, None])
    exact = stats.norm.isf(weights @ load.sf(GRID[1:]) / weights.sum(axis=1))
    estimate = solved(proved(weakest_of(modes, 100 - live, live, cov), carried))
    for highest, close in ((5, 0.05), (6, 0.1)):
        assert np.minimum(estimate.beta, highest) == approx(np.minimum(exact, highest), abs=close)
    assert estimate.undoubted.all()


def test_a_variable_on_both_sides():
    """The depth h adds both strength and weight."""
    laws = {"f": (25, 3), "h": (10, 0.8), "Q": (70, 20)}
    variables = {name: {"mean": mean, "std": std} for name, (mean, std) in laws.items()}
    batch = load_element({"resistance": "f * h", "load": "9 * h + Q", "variables": variables})
    f, h, q = (np.random.default_rng(seed).normal(*law, 2_000_000) for seed, law in enumerate(laws.values()))
    fails = f * h < 9 * h + q
    assert solved(proved(batch, [210])).beta[0] == approx(stats.norm.isf(fails[f * h > 210].mean()), abs=0.03)


def test_scatter_that_arose_since_the_test_is_not_proved():
    """A loss of 20 ± 12 has come on top of 200 ± 16, which makes 180 ± 20 with a correlation of 0.8."""
    now, then = (
        load_element({"resistance": "R", "load": "Q", "variables": {"R": law, "Q": {"mean": 130, "std": 10}}})
        for law in ({"mean": 180, "std": 20}, {"mean": 200, "std": 16})
    )
    strength = np.linspace(190, 300, 5000)
    density = stats.norm(200, 16).pdf(strength)
    exact = stats.norm.isf(density @ stats.norm(150, np.hypot(12, 10)).sf(strength) / density.sum())
    assert solved(proved(now, [190], np.array([[0.8], [1.0]]), then)).beta[0] == approx(exact, abs=0.03)


def test_under_a_fixed_load_a_proof_never_promises_too_much():
    batch = load_element({"resistance": "R", "load": "G", "variables": {"R": {"mean": 150, "std": 20}, "G": 100}})
    carried, law = np.array([80, 95, 99, 99.9, 99.9999]), stats.norm(150, 20)
    exact = stats.norm.isf(1 - law.sf(100) / law.sf(carried))
    found = solved(proved(batch, carried)).beta
    assert found[:3] == approx(exact[:3], abs=0.04)
    assert (found < exact + 0.1).all()
    assert solved(proved(batch, [120])).beta[0] > 4


def test_no_result_depends_on_its_company():
    batch = weakest_of([(125, 0.07), (230, 0.3)], 85, 15, 0.25)
    loads = [100, 105, np.nan, 110, 115, 120, 125]
    alone = [solved(proved(batch, [load])).beta[0] for load in loads]
    assert solved(proved(batch, loads)).beta == approx(alone, abs=1e-9)
