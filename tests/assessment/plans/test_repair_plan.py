"""The repair plan that weighs money alone, against trying every plan."""

import itertools

import numpy as np
import pytest
from bars import BAR, VARIABLES, estate_of, load_law, strength_law
from pytest import approx
from scipy import stats

from reliab_tasks.assessment.plans.repairs.choice import choose
from reliab_tasks.assessment.plans.repairs.yearly import choose_by_year

ACTIONS = {"plate": {"cost": 40, "factor": 1.15}, "jacket": {"cost": 110, "factor": 1.6}}
WORN = BAR | {"resistance": "R * t / 10", "variables": VARIABLES | {"t": {"mean": 10, "std": 0, "reading_cov": 0}}}


def surviving(strength, left):
    """The chance of standing after each year, where `left` is the share of strength in each."""
    r = strength_law(strength).ppf(stats.norm.cdf(z := np.linspace(-7, 7, 281)))
    standing = np.exp(load_law(1).logcdf(np.outer(left, r) - 40).cumsum(axis=0))
    return standing @ stats.norm.pdf(z) / stats.norm.pdf(z).sum()


def discounted(standing, rate):
    return -np.diff(standing, prepend=1) @ (1 + rate) ** -(np.arange(len(standing)) + 0.5)


def funded(estate):
    return estate.table("repair_plan").query("funded")


def test_the_weak_elements_of_a_structure_share_one_failure(tmp_path):
    stock = {"A": (9000, [100, 105]), "B": (20_000, [200, 230, 330]), "C": (5000, [170]), "D": (2000, [150, 180])}
    elements = {f"{name}/{place}": {"R": r} for name, (_, own) in stock.items() for place, r in enumerate(own)}
    losses = {name: {"failure_cost": loss} for name, (loss, _) in stock.items()}
    plan, types = {"aim": "money", "budget": 420, "years": 20, "discount": 0.04}, {"bar": BAR | {"repairs": ACTIONS}}
    estate = estate_of(tmp_path, elements, structures=losses, types=types, repair_plan=plan)

    actions = ACTIONS | {None: {"cost": 0, "factor": 1}}
    standing = {
        (e, a): surviving(elements[e]["R"], np.full(20, actions[a]["factor"])) for e in elements for a in actions
    }

    def risk(name, taken):
        return stock[name][0] * discounted(
            np.prod([standing[f"{name}/{n}", a] for n, a in enumerate(taken)], axis=0), 0.04
        )

    def worth(name, taken):
        cost = sum(actions[action]["cost"] for action in taken)
        return cost, risk(name, [None] * len(taken)) - risk(name, taken) - cost

    offers = [[worth(n, own) for own in itertools.product(actions, repeat=len(stock[n][1]))] for n in stock]
    best = max(gain for cost, gain in (np.sum(own, axis=0) for own in itertools.product(*offers)) if cost <= 420)
    rows = funded(estate)
    taken = dict(zip(rows["structure_id"] + "/" + rows["element_id"], rows["action"], strict=True))
    cost, gain = np.sum([worth(n, [taken.get(f"{n}/{e}") for e in range(len(stock[n][1]))]) for n in stock], axis=0)
    assert cost <= 420 and gain >= 0.99 * best and set(rows["year"]) == {2026}
    for name, (_, own) in stock.items():
        assert estate.structure(name)["risk"] == approx(risk(name, [None] * len(own)), rel=0.06)
    table = estate.table("structures")
    assert (rows["risk_before"] - rows["risk_after"]).sum() == approx((table["risk"] - table["risk_with_plan"]).sum())


def test_timing_and_restoring(tmp_path):
    """Each loses 0.4% a year. Interest makes the strong one wait, but not until it is below its target."""
    stock = {"strong": (400, "plated"), "weak": (300, "plated"), "renewed": (300, "renewed")}
    kinds = {"plated": {"cost": 100, "factor": 1.6}, "renewed": {"cost": 100, "restores": "t"}}
    estate = estate_of(
        tmp_path,
        {name: {"R": r, "type": kind} for name, (r, kind) in stock.items()},
        readings=[(name, "2026-01-01", "t", [8]) for name in stock],
        structures={name: {"failure_cost": 3e6} for name in stock},
        types={kind: WORN | {"repairs": {"work": action}} for kind, action in kinds.items()},
        deterioration="linear",
        beta_target=3.3,
        repair_plan={"aim": "money", "years": 50, "discount": 0.05},
    )
    rows, years = funded(estate).set_index("structure_id"), np.arange(50) + 0.5
    left = 0.8 - 0.004 * years

    def total(strength, wait):
        return 3e6 * discounted(surviving(strength, left * np.where(years > wait, 1.6, 1)), 0.05) + 100 / 1.05**wait

    wait = rows["year"]["strong"] - 2026
    assert 0 < wait < estate.structure("strong")["years_to_target"] and rows["year"]["weak"] == 2026
    assert total(400, wait) == approx(min(total(400, year) for year in range(40)), rel=0.03)
    assert rows["risk_after"]["strong"] + 100 / 1.05**wait == approx(total(400, wait), rel=0.05)
    assert rows["risk_after"]["renewed"] == approx(3e6 * discounted(surviving(300, left + 0.2), 0.05), rel=0.1)


def test_with_no_costs_of_failure_classes_decide_and_the_rest_are_named(tmp_path):
    classes = {"shed": 1, "house": 2, "hall": 3, "closed": 3, "sound": 3, "bare": 2}
    structures = {name: {"consequence_class": own, "in_use": name != "closed"} for name, own in classes.items()}
    elements = {name: {"R": 270} for name in classes} | {"sound": {"R": 420}, "bare": {"R": 270, "type": "other"}}
    types = {"bar": BAR | {"repairs": ACTIONS}, "other": BAR}
    estate = estate_of(
        tmp_path,
        elements,
        structures=structures,
        types=types,
        beta_target=3.3,
        repair_plan={"aim": "money", "budget": 85},
    )
    assert funded(estate)[["structure_id", "action"]].to_numpy().tolist() == [["hall", "plate"], ["house", "plate"]]
    left = estate.table("structures").dropna(subset="left_by_plan").set_index("structure_id")["left_by_plan"]
    assert left.to_dict() == {"shed": "unfunded", "bare": "no_action"}
    page = (estate.out / "index.html").read_text(encoding="utf-8")
    assert "weighed by consequence class" in page and "for good or for a time: 2" in page


def test_a_condition_is_mended_at_a_price_by_area(tmp_path):
    deck = {"conditions": {"deck": {"best": 9, "worst": 0, "deficient": 4}}}
    deck["repairs"] = {"overlay": {"cost": 2, "per": "area", "restores": "deck"}}
    areas = {"small": 100, "large": 4000, "unsized": None, "unpriced": 300}
    structures = {
        name: {"area": area, "failure_cost": None if name == "unpriced" else 5e4} for name, area in areas.items()
    }
    plan = {"aim": "money", "years": 10, "discount": 0, "damage_share": 0.1}
    readings = [(name, "2025-12-01", "deck", [2]) for name in areas]
    estate = estate_of(
        tmp_path, {name: {} for name in areas}, (), readings, structures, {"bar": deck}, repair_plan=plan
    )
    rows = funded(estate).set_index("structure_id")
    assert rows["cost"].to_dict() == {"small": 200, "unpriced": 600}
    assert rows["risk_before"].to_numpy() == approx(5000, rel=0.02) and (rows["risk_after"] == 0).all()
    assert [estate.structure(name)["left_by_plan"] for name in ("large", "unsized")] == ["not_worth_it", "no_action"]
    assert "with no cost of failure: 1" in estate.page("unpriced")


@pytest.mark.parametrize("repairs", [{}, ACTIONS])
def test_a_plan_with_nothing_to_do(tmp_path, repairs):
    types, structures = {"bar": BAR | {"repairs": repairs}}, {"A": {"failure_cost": 1}}
    estate = estate_of(
        tmp_path, {"A": {}}, structures=structures, types=types, repair_plan={"aim": "money", "budget": 0}
    )
    assert estate.table("repair_plan").empty
    assert estate.structure("A")["left_by_plan"] == ("not_worth_it" if repairs else "no_action")


@pytest.mark.parametrize(("seed", "groups"), [*((seed, 12) for seed in range(12)), (0, 1500)])
def test_the_choice_is_within_its_gap_of_dynamic_programming(seed, groups):
    rng = np.random.default_rng(seed)
    group = np.repeat(np.arange(groups), 3)
    cost = rng.integers(1, 30, len(group))
    gain, budget = (
        cost * rng.lognormal(0, 0.5, len(group)) * 10.0 ** rng.integers(-9, 9),
        int(rng.integers(1, 6 * groups)),
    )
    best = np.zeros(budget + 1)
    for costs, gains in zip(cost.reshape(-1, 3), gain.reshape(-1, 3), strict=True):
        shifted = [np.append(np.zeros(c), best + g)[: budget + 1] for c, g in zip(costs, gains, strict=True)]
        best = np.max([best, *shifted], axis=0)
    chosen, gap = choose(group, cost.astype(float), gain, budget)
    assert cost[chosen].sum() <= budget and len(set(group[chosen])) == chosen.sum()
    assert gain[chosen].sum() >= best[-1] * (1 - gap - 1e-9) and gap < 1e-3


@pytest.mark.parametrize("seed", range(12))
def test_the_choice_by_year_equals_exhaustive_search(seed):
    rng = np.random.default_rng(seed)
    groups, years = 5, 3
    group, action, year = np.indices((groups, 2, years)).reshape(3, -1)
    cost = rng.integers(2, 12, (groups, 2))[group, action].astype(float)
    gain = cost * rng.lognormal(0, 0.6, (groups, 2))[group, action] * 0.8**year - 2
    room, budget = np.full(years, float(rng.integers(6, 16))), rng.choice([20, np.inf])
    plans = np.array(list(itertools.product(*([-1, *np.flatnonzero(group == own)] for own in range(groups)))))
    spent = np.array([np.append(cost * (year == own), 0)[plans].sum(axis=1) for own in range(years)])
    fits = (spent <= room[:, None]).all(axis=0) & (spent.sum(axis=0) <= budget)
    best = np.append(gain, 0)[plans[fits]].sum(axis=1).max()
    chosen, gap = choose_by_year(group, year, cost, gain, room, budget)
    assert (np.bincount(year, cost * chosen) <= room).all() and cost[chosen].sum() <= budget
    assert len(set(group[chosen])) == chosen.sum()
    assert gain[chosen].sum() == approx(best, rel=1e-3) and gap < 1e-3


def test_a_large_choice_by_year_is_near_a_bound_that_holds():
    """With equal costs and gains that fall alike, the best plan takes the greatest gains first."""
    worth = np.random.default_rng(1).lognormal(0, 1, 3000)
    group, year = np.indices((len(worth), 10)).reshape(2, -1)
    gain = worth[group] * 0.9**year
    best = np.sort(worth)[::-1][:1000] @ np.repeat(0.9 ** np.arange(10), 100)
    chosen, gap = choose_by_year(group, year, np.ones(len(group)), gain, np.full(10, 100.0), np.inf)
    assert np.bincount(year[chosen]).max() <= 100
    assert 0.99 * best <= gain[chosen].sum() and best * (1 - gap) <= gain[chosen].sum() * (1 + 1e-9) and gap < 0.03


def test_a_yearly_budget_puts_the_greatest_risk_first_and_spreads_a_structure_over_years(tmp_path):
    elements = {"twin/1": {"R": 150}, "twin/2": {"R": 150}, "dear": {"R": 170}}
    losses = {"twin": {"failure_cost": 1e5}, "dear": {"failure_cost": 1e7}}
    types = {"bar": BAR | {"repairs": {"jacket": ACTIONS["jacket"]}}}
    plan = {"aim": "money", "yearly_budget": 110, "years": 10}
    rows = funded(estate_of(tmp_path, elements, structures=losses, types=types, repair_plan=plan))
    assert rows.groupby("structure_id")["year"].agg(sorted).to_dict() == {"dear": [2026], "twin": [2027, 2028]}
