"""Wear, surveys, works, tests and loads together, on two modes of failure, against quadrature."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
from bars import estate_of
from estates import AS_OF, years
from lives import KIND, Member, random_event, random_life
from pytest import approx

PLANNED_ON = date(2036, 1, 1)
HIGHEST = 6  # above it, quadrature's grid and sampling both lose their digits
CLOSE = 0.06


def lives_of(seed, count):
    """Each life, and an event planned for it."""
    rng = np.random.default_rng(seed)
    lives = {f"S{number:02d}": random_life(rng) for number in range(count)}
    return lives, {name: random_event(rng, rng.integers(5), PLANNED_ON, own.today, 6.5) for name, own in lives.items()}


def run(folder, lives, planned, kind=KIND, **settings):
    elements = {name: {"rod": life.new.rod, "anchor": life.new.anchor} for name, life in lives.items()}
    events = [(name, *event) for name, life in lives.items() for event in (*life.events, planned[name])]
    readings = [(name, day, "t", [t]) for name, life in lives.items() for day, (t, _) in life.surveys.items()]
    return estate_of(folder, elements, events, readings, types={"bar": kind}, beta_target=3.0, **settings)


def agree(found, exact):
    assert np.minimum(np.asarray(found), HIGHEST) == approx(np.minimum(exact, HIGHEST), abs=CLOSE)


@pytest.fixture(scope="module", params=["auto", "linear"])
def case(request, tmp_path_factory):
    lives, planned = lives_of(len(request.param), 24)
    repairs = {"rod": {"cost": 1, "restores": "t"}}
    estate = run(
        tmp_path_factory.mktemp("lives"),
        lives,
        planned,
        KIND | {"repairs": repairs},
        deterioration=request.param,
        forecast_years=[years(AS_OF, PLANNED_ON)],
        repair_plan={"aim": "money"},
    )
    return estate, lives, planned, request.param


def state_on(case, name, ahead):
    """The member and its thickness: by the median track under `auto`, and else as it was read today."""
    estate, lives, _, law = case
    if law == "auto":
        return lives[name].today, estate.table("tracks").query("structure_id == @name")["median"].iloc[int(ahead)]
    return lives[name].today, lives[name].surveys[AS_OF][0]


def test_each_past_survey_has_the_beta_of_its_own_day(case):
    estate, lives, _, _ = case
    exact = [member.beta(t) for life in lives.values() for t, member in life.surveys.values()]
    agree(estate.table("history")["beta"], exact)


def test_todays_beta_is_that_of_todays_state(case):
    estate, lives, _, _ = case
    exact = [Member.beta(*state_on(case, name, ahead=False)) for name in lives]
    agree(estate.table("elements")["beta_projected"], exact)


@pytest.mark.parametrize("case", ["auto"], indirect=True)
def test_a_planned_event_has_the_median_wear_of_its_date(case):
    estate, _, planned, _ = case
    rows = estate.table("planned").set_index("structure_id")
    for name, event in planned.items():
        member, t = state_on(case, name, ahead=True)
        agree(rows["beta_before"][name], member.beta(t))
        if not rows["p_test_fails"][name] > 0.99:
            agree(rows["beta_after"][name], member.after(event, t).beta(10 if event[1] == "replacement" else t))


def test_a_restored_rod_has_the_beta_of_its_new_state(case):
    """What a test proved of the rod's steel and of the anchor still holds."""
    estate, lives, _, _ = case
    rows = estate.table("repair_plan").query("year == 2026")
    assert len(rows) >= 2
    agree(rows["beta_after"], [lives[name].today.beta(10) for name in rows["structure_id"]])


def test_the_years_follow_a_mode_that_does_not_govern_yet(tmp_path):
    """At the means the anchor is the weaker, and the rod's wear leaves k as it is. Each member has its own type."""
    members = {"A": Member(330, 230), "B": Member(330, 260)}
    elements = {name: {"type": name, "rod": own.rod, "anchor": own.anchor} for name, own in members.items()}
    readings = [(name, f"{year}-01-01", "t", [t]) for name in members for year, t in ((2001, 9), (2026, 8))]

    def run_with(folder, **settings):
        types = dict.fromkeys(members, KIND)
        return estate_of(tmp_path / folder, elements, [], readings, types=types, beta_target=2.6, **settings)

    ahead = run_with("first").table("elements").set_index("structure_id")["years_to_target"]
    tracks = run_with("second", forecast_years=sorted(ahead)).table("tracks")
    for name, member in members.items():
        t = tracks["median"][(tracks["structure_id"] == name) & np.isclose(tracks["years_ahead"], ahead[name])].item()
        assert member.beta(t) == approx(2.6, abs=0.1), name


@pytest.mark.parametrize(("law", "wear"), [("linear", "linear"), ("auto", "none")])
def test_no_element_depends_on_its_company(tmp_path, law, wear):
    """In neither case is there anything for a series to teach."""
    lives, planned = lives_of(11, 5)
    kind = KIND | {"variables": KIND["variables"] | {"t": KIND["variables"]["t"] | {"wear": wear}}}
    settings = {"deterioration": law, "required_life": 20}
    whole = run(tmp_path / "whole", lives, planned, kind, **settings)
    for name in list(lives)[:2]:
        alone = run(tmp_path / name, {name: lives[name]}, planned, kind, **settings)
        for table in ("elements", "history", "planned"):
            own = whole.table(table).query("structure_id == @name").reset_index(drop=True)
            pd.testing.assert_frame_equal(own, alone.table(table), check_dtype=False, rtol=1e-5)


def test_anothers_reading_of_zero_changes_nothing(tmp_path):
    laws = {"R": {"mean": 260, "cov": 0.08}, "e": {"mean": 15, "cov": 0.3}, "Q": {"mean": 100, "std": 18}}
    variables = {name: law | {"wear": "none"} for name, law in laws.items()}
    kind = {"resistance": "R * (1 - e / 100)", "load": "Q", "variables": variables}
    own = [("A", "2015-06-01", "e", [22, 24, 23]), ("A", "2025-06-01", "e", [14, 15, 16])]
    betas = [
        estate_of(
            tmp_path / str(e), {"A": {}, "B": {}}, [], [*own, ("B", "2025-06-01", "e", [e])], types={"bar": kind}
        ).element("A")["beta_projected"]
        for e in (0, 5)
    ]
    assert betas[0] == betas[1]
