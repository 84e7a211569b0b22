import numpy as np
import pytest
from scipy import stats
from scipy.interpolate import CubicHermiteSpline

from reliab_tasks.api import load_element
from reliab_tasks.model.portfolio import SolverOptions
from reliab_tasks.model.state import State
from reliab_tasks.reliability.curve import NODES, Curve, curve_of


def rising_curves(count):
    rng = np.random.default_rng(2)
    start, rate, bend = rng.uniform([[1], [3], [-0.3]], [[5], [6], [0.3]], (3, count))
    nodes = NODES[:, None]
    return Curve(
        start + rate * nodes + bend * nodes**2, rate + 2 * bend * nodes + rng.normal(0, 0.1, (len(NODES), count))
    )


def test_between_the_nodes_it_is_hermites_cubic_and_beyond_them_it_is_held():
    curve, position = rising_curves(5), np.concatenate([NODES, np.linspace(-4, 2, 61)])
    expected = CubicHermiteSpline(NODES, curve.beta, curve.slope)(np.clip(position, NODES[0], NODES[-1]))
    assert curve.at(np.exp(position)[:, None] * np.ones(5)) == pytest.approx(expected)


def test_scale_for_undoes_at():
    curve, scale = rising_curves(500), np.exp(np.linspace(-2.99, 0.79, 500))
    assert curve.scale_for(curve.at(scale)) == pytest.approx(scale, rel=1e-6)


def test_scale_for_out_of_reach_and_in_a_gap():
    curve = rising_curves(4)
    curve.beta[:, 2] = np.nan
    got = curve.scale_for(np.array([50, -50, 3, np.nan]))
    assert got == pytest.approx([np.inf, np.exp(NODES[0]), np.nan, np.nan], nan_ok=True)


def test_each_element_has_both_its_modes_at_every_node():
    """The modes are taken as independent. These exclude each other, which shows only where β is under 1."""
    batch = load_element({"resistance": "r", "load": "abs(u)", "variables": {"r": 2, "u": {"mean": 0, "std": 1}}})
    batch = batch.take(np.zeros(2, int))
    batch.mean[0] = resistance = np.array([1.5, 2.0])

    def exact(scale):
        return stats.norm.isf(2 * stats.norm.sf(resistance * scale))

    curve = curve_of(State(batch), exact(1), "auto", SolverOptions())
    expected = exact(np.exp(NODES[3:, None]))
    assert (np.abs(curve.beta[3:] - expected) < np.where(expected > 1, 0.04, 0.12)).all()
