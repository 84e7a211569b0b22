"""A proof load conditions on the limit state of its own day. The first cases are those of docs/decisions.md."""

import numpy as np
import pytest
from bars import BAR, VARIABLES, beta, estate_of, strength_law
from pytest import approx
from scipy import stats

THICKNESS = {"mean": 10, "std": 0, "reading_cov": 0, "kind": "geometry"}
SPAN = {"mean": 1, "std": 0, "wear": "none", "kind": "geometry"}
TIE = BAR | {"resistance": "R * t / 10 / L", "variables": VARIABLES | {"t": THICKNESS, "L": SPAN}}
TEST = ("2010-06-01", "proof_load", None, None, 260)
SOUND = ("2010-06-01", "t", [10])
RUSTED = ("2026-01-01", "t", [8.5])
LONGER = ("2015-01-01", "load_change", 1.2, "L")
AS_NEW = ("2026-01-01", "t", [10])
# The events and the readings of each tie.
TIES = {
    "tested": ([TEST], [SOUND, RUSTED]),
    "untested": ([], [SOUND, RUSTED]),
    "loaded": ([TEST, ("2020-01-01", "load_change", None, "G", 25)], [SOUND, RUSTED]),
    "unseen": ([TEST], [RUSTED]),
    "longer": ([TEST, LONGER], [SOUND, AS_NEW]),
    "longer_and_read": ([TEST, LONGER], [SOUND, AS_NEW, ("2026-01-01", "L", [1.2])]),
}


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    events = [(name, *event) for name, (own, _) in TIES.items() for event in own]
    readings = [(name, *reading) for name, (_, own) in TIES.items() for reading in own]
    settings = {"deterioration": "linear", "beta_target": 3.3, "reading_cov": 1e-6}
    folder = tmp_path_factory.mktemp("ties")
    return estate_of(folder, {name: {} for name in TIES}, events, readings, types={"bar": TIE}, **settings)


@pytest.mark.parametrize(
    ("name", "case"),
    [
        ("tested", {"carried": 260, "left": 0.85}),
        ("untested", {"left": 0.85}),
        ("loaded", {"carried": 260, "left": 0.85, "dead": 65}),
        ("longer", {"carried": 260, "left": 1 / 1.2}),
        ("longer_and_read", {"carried": 260, "left": 1 / 1.2}),
    ],
)
def test_what_came_after_a_test_was_not_tested(estate, name, case):
    assert estate.element(name)["beta_projected"] == approx(beta(**case), abs=0.03)


def test_the_history_has_the_test_from_its_day(estate):
    first = estate.table("history").groupby("structure_id")["beta"].first()
    assert first[["untested", "tested"]].tolist() == approx([beta(), beta(carried=260)], abs=0.03)


def test_a_target_that_is_met_only_by_assumed_wear_is_doubted(estate):
    worn_then = 1 - 0.15 * 34.4 / 50
    assert estate.element("unseen")["beta_projected"] == approx(beta(carried=260 / worn_then, left=0.85), abs=0.04)
    assert "only if it had worn already" in estate.structure("unseen")["reasons"]


def test_timber_is_stronger_in_a_short_test(tmp_path):
    fixed = {name: {"std": 0, "wear": "none"} for name in ("b", "h", "g")} | {"theta_E": 1}
    kind = {"model": "timber_beam", "variables": fixed}
    events = [("A", "2026-01-01", "proof_load", None, None, 24)]
    estate = estate_of(
        tmp_path, {"A": {}}, events, [("A", "2026-01-01", "b", [100])], types={"bar": kind}, reading_cov=1e-6
    )

    modulus = 100 * 220**2 / 6e6
    strength = strength_law(37, np.sqrt(1.0625 * 1.01 - 1))
    scale = 0.375 * 6**0.5 / np.pi
    live = stats.gumbel_r(1.5 - np.euler_gamma * scale, scale)
    proved = np.linspace(24 / (1.1 * modulus), 150, 20_001)
    fails = live.sf(0.8 * modulus * proved / (0.8 * 4.5**2 / 8) - 1.5)
    pf = np.trapezoid(strength.pdf(proved) * fails, proved) / strength.sf(proved[0])
    assert estate.element("A")["beta_projected"] == approx(stats.norm.isf(pf), abs=0.1)
