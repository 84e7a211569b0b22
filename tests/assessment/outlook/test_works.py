"""Strengthening, proof loads and added loads, done and planned, against quadrature."""

import numpy as np
import pytest
from bars import BAR, VARIABLES, beta, estate_of, strength_law
from pytest import approx
from scipy import optimize

PAST, LATER, SOON, NEXT = "2020-06-01", "2024-06-01", "2026-03-01", "2027-03-01"
# Each case's events, and the integral that today's β must equal.
DONE = {
    "strengthened": ([(PAST, "strengthening", 1.3)], {"strength": 364}),
    "repaired": ([(PAST, "repair", 1.2), (LATER, "strengthening", 1.1)], {"strength": 369.6}),
    "added": ([(PAST, "load_change", None, "G", 25), (LATER, "load_change", None, "G", 10)], {"dead": 75}),
    "doubled": ([(PAST, "load_change", 2, "G")], {"dead": 80}),
    "tested": ([(PAST, "proof_load", None, None, 260), (LATER, "proof_load", None, None, 200)], {"carried": 260}),
    "tested_plated": (
        [(PAST, "proof_load", None, None, 250), (LATER, "strengthening", 1.1)],
        {"carried": 250, "left": 1.1},
    ),
    "plated_tested": (
        [(PAST, "strengthening", 1.1), (LATER, "proof_load", None, None, 275)],
        {"carried": 250, "left": 1.1},
    ),
    "tested_loaded": (
        [(PAST, "proof_load", None, None, 260), (LATER, "load_change", None, "G", 30), (LATER, "load_change", 1.1)],
        {"carried": 260, "dead": 70, "more": 1.1},
    ),
    "replaced": (
        [
            (PAST, "strengthening", 1.3),
            (PAST, "proof_load", None, None, 330),
            (PAST, "load_change", None, "G", 20),
            (LATER, "replacement"),
        ],
        {"dead": 60},
    ),
    "wrong_unit": ([(PAST, "proof_load", None, None, 26000)], {}),
    "only_planned": ([(SOON, "strengthening", 1.3), (NEXT, "proof_load", None, None, 330)], {}),
}
PLANNED = {
    "too_much": [(SOON, "load_change", None, "G", 60)],
    "little": [(SOON, "load_change", None, "G", 5)],
    "whole": [(SOON, "load_change", 1.4)],
    "after_plate": [(SOON, "strengthening", 1.4), (NEXT, "load_change", None, "G", 60)],
    "new_one": [(PAST, "strengthening", 1.3), (SOON, "replacement")],
}
LONE = {"limit_state": "R - G - Q", "variables": VARIABLES}
WORN = BAR | {"resistance": "R * t / 10", "variables": VARIABLES | {"t": {"mean": 10, "std": 0, "reading_cov": 0}}}


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    cases = {name: events for name, (events, _) in DONE.items()} | PLANNED
    events = [(name, *event) for name, own in cases.items() for event in own]
    events += [("lone", PAST, "load_change", None, "G", 20), ("lone", SOON, "load_change", 1.3)]
    events += [("lone", PAST, "strengthening", 1.3), ("early", "2001-01-01", "proof_load", None, None, 250)]
    events += [("late", "2021-01-01", "proof_load", None, None, 230), ("late", "2036-01-01", "load_change", 1.05)]
    events += [("shown", "2020-01-01", "strengthening", 1.25), ("unshown", "2020-01-01", "strengthening", 1.25)]
    events += [("weighed", PAST, "load_change", None, "G", 20)]
    # Both lose 0.02 mm a year from 1976.
    readings = [
        ("early", "2026-01-01", "t", [9]),
        ("late", "2001-01-01", "t", [9.5]),
        ("weighed", LATER, "G", [60] * 30),
    ]
    readings += [(name, "2010-01-01", "t", [8]) for name in ("shown", "unshown")]
    readings += [("shown", "2026-01-01", "t", [10]), ("unshown", "2026-01-01", "t", [8])]
    elements = {name: {} for name in (*cases, "weighed")} | {"lone": {"type": "lone"}}
    elements |= {name: {"type": "worn"} for name in ("early", "late", "shown", "unshown")}
    types = {"bar": BAR, "lone": LONE, "worn": WORN | {"deterioration": "linear"}}
    return estate_of(tmp_path_factory.mktemp("works"), elements, events, readings, types=types, beta_target=2.8)


def planned(estate, name):
    return estate.table("planned").query("structure_id == @name").iloc[-1]


@pytest.mark.parametrize("name", DONE)
def test_todays_beta_holds_what_was_done(estate, name):
    assert estate.element(name)["beta_projected"] == approx(beta(**DONE[name][1]), abs=0.04)


def test_an_incredible_proof_load_is_questioned(estate):
    assert "the test is not counted" in estate.page("wrong_unit")


def test_wear_goes_on_after_a_proof_load(estate):
    assert estate.element("early")["beta_projected"] == approx(beta(carried=250 / 0.95, left=0.9), abs=0.04)
    assert estate.element("late")["beta_projected"] == approx(beta(carried=230 / 0.91, left=0.9), abs=0.04)
    assert planned(estate, "late")["beta_after"] == approx(beta(carried=230 / 0.91, left=0.88, more=1.05), abs=0.04)


def test_nothing_counts_twice(estate):
    for name in ("shown", "unshown"):
        assert estate.element(name)["beta_projected"] == approx(beta(), abs=0.04)
    assert estate.element("weighed")["beta_projected"] == approx(beta(dead=60), abs=0.04)


def test_a_load_that_crosses_the_target_is_refused_with_what_may_be_added(estate):
    row, most = planned(estate, "too_much"), optimize.brentq(lambda more: beta(dead=40 + more) - 2.8, 0, 60)
    assert (row["beta_before"], row["beta_after"]) == approx((beta(), beta(dead=100)), abs=0.03)
    assert (row["advice"], row["allowed"]) == ("refuse", approx(most, abs=1))
    assert planned(estate, "whole")["allowed"] == approx(optimize.brentq(lambda f: beta(more=f) - 2.8, 1, 2), abs=0.005)
    assert estate.structure("too_much")["years_to_target"] == approx(59 / 365.25, abs=1e-3)
    page = estate.page("too_much")
    assert "Do not apply the change" in page and f"at most {row['allowed']:g}" in page
    assert "llow for a repair in the coming years" not in page
    assert planned(estate, "little")["advice"] == "within_target"
    assert np.isnan(estate.structure("little")["years_to_target"])


def test_planned_works_are_shown_and_not_counted_on(estate):
    row = planned(estate, "after_plate")
    assert (row["advice"], row["beta_after"]) == ("after_works", approx(beta(strength=392, dead=100), abs=0.04))
    assert estate.structure("after_plate")["years_to_target"] < 1.2
    test = planned(estate, "only_planned")
    assert test["p_test_fails"] == approx(strength_law(364).cdf(330), abs=0.005)
    assert test["beta_after"] == approx(beta(strength=364, carried=330), abs=0.05)
    new = planned(estate, "new_one")
    assert (new["beta_before"], new["beta_after"]) == approx((beta(strength=364), beta()), abs=0.04)


def test_a_lone_limit_state_takes_loads_and_says_what_it_cannot_take(estate):
    row = planned(estate, "lone")
    assert estate.element("lone")["beta_projected"] == approx(beta(dead=60), abs=0.03)
    assert (row["advice"], row["beta_after"]) == ("refuse", approx(beta(dead=60, more=1.3), abs=0.03))
    assert "strengthening and proof loads are not counted" in estate.page("lone")
