"""The plan that puts safety first, on bars whose β is one integral."""

import json

import numpy as np
import pandas as pd
import pytest
from bars import BAR, VARIABLES, beta, estate_of
from estates import AS_OF, Estate
from pytest import approx

from reliab_tasks import assess

TARGET = 3.8
ACTIONS = {"plate": {"cost": 40, "factor": 1.15}, "jacket": {"cost": 90, "factor": 1.6}}
WORN = BAR | {"resistance": "R * t / 10", "variables": VARIABLES | {"t": {"mean": 10, "std": 0, "reading_cov": 0}}}
GRADE = {"best": 9, "worst": 0, "deficient": 4, "critical": 2}


def planned(folder, elements, plan, structures=None, types=None, readings=(), defects=None, events=None, **settings):
    """The tables, with the funded rows as (structure, action, year). `elements` maps a structure to its only one."""
    register = [{"structure_id": i, "built": 1976} | (structures or {}).get(i, {}) for i in elements]
    listed = [{"structure_id": i, "element_id": "E", "type": "bar"} | cells for i, cells in elements.items()]
    surveys = pd.DataFrame(readings, columns=["structure_id", "variable", "value"]).assign(element_id="E", date=AS_OF)
    tables = {"structures": pd.DataFrame(register), "elements": pd.DataFrame(listed), "surveys": surveys}
    tables |= {name: text for name, text in (("defects", defects), ("events", events)) if text}
    text = "\n".join(f"{k}: {json.dumps(v)}" for k, v in ({"method": "auto", "repair_plan": plan} | settings).items())
    inputs = json.dumps({name: f"{name}.csv" for name in tables})
    estate = Estate.at(folder, text, " " + json.dumps(types or {"bar": BAR | {"repairs": ACTIONS}}), inputs, **tables)
    found = assess(estate.config, as_of=AS_OF)
    rows = found["repair_plan"]
    funded = list(rows.loc[rows["funded"], ["structure_id", "action", "year"]].itertuples(index=False, name=None))
    return found | {"structures": found["structures"].set_index("structure_id"), "funded": funded}


@pytest.fixture(scope="module")
def short_of_money(tmp_path_factory):
    """The first is critical and needs the jacket. A plate is enough for the other two."""
    assert beta(strength=220) < TARGET - 1 < beta(strength=290) < beta(strength=300) < TARGET < beta(strength=380)
    assert beta(strength=220 * 1.15) < TARGET < min(beta(strength=220 * 1.6), beta(strength=290 * 1.15))
    strengths = {"critical": 220, "deficient": 290, "milder": 300, "costly": 380}
    losses = {name: {"failure_cost": 1e10 if name == "costly" else 10} for name in strengths}
    elements = {name: {"R": r} for name, r in strengths.items()}
    types = {"bar": BAR | {"repairs": ACTIONS}}
    folder = tmp_path_factory.mktemp("short")
    return estate_of(folder, elements, structures=losses, types=types, repair_plan={"budget": 140, "years": 5})


def test_the_worst_come_first_at_least_cost_and_the_rest_is_priced(short_of_money):
    rows = short_of_money.table("repair_plan")
    assert rows[["structure_id", "action", "funded", "aim"]].to_numpy().tolist() == [
        ["critical", "jacket", True, "critical"],
        ["deficient", "plate", True, "deficient"],
        ["milder", "plate", False, "deficient"],
        ["costly", "jacket", False, "risk"],
    ]
    assert rows["beta_after"][0] == approx(beta(strength=220 * 1.6), abs=0.03)
    milder = short_of_money.structure("milder")
    assert (milder["left_by_plan"], milder["unfunded_cost"]) == ("unfunded", 40)
    assert short_of_money.structure("critical")["at_target_in"] == 2026


@pytest.mark.parametrize(("name", "strength"), [("critical", 220), ("milder", 300)])
def test_the_cut_in_load_restores_the_target_and_is_little_more(short_of_money, name, strength):
    cut = short_of_money.structure(name)["load_cut"]
    assert beta(strength=strength, more=1.02 - cut) < TARGET <= beta(strength=strength, more=1 - cut) + 0.01
    assert f"take {100 * cut:.0f}% off the whole load" in short_of_money.page(name)


def test_the_levels_of_budget_and_the_programme(short_of_money):
    levels = short_of_money.table("budget_levels").set_index("budget")
    assert beta(strength=220 * 1.15) > TARGET - 1  # so 70 goes on a plate that takes the first out of critical
    assert levels["below_target"].to_dict() == {0: 3, 70: 3, 90: 2, 140: 1, 170: 0}
    assert levels.index[levels["is_plan"]].tolist() == [140]
    programme = short_of_money.table("programme")
    assert programme["cost"].tolist() == [130, 0, 0, 0, 0] and set(programme["below_target"]) == {1}
    page = (short_of_money.out / "index.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Year by year", "What another budget would do", "cost 90 on the critical"))


def test_what_is_left_goes_to_what_pays_and_may_better_a_repair_for_safety(tmp_path):
    elements = {"cheap": {"R": 290}, "dear": {"R": 290}, "sound": {"R": 380}}
    losses = {name: {"failure_cost": 10 if name == "cheap" else 1e10} for name in elements}
    found = planned(tmp_path, elements, {"years": 5}, losses)
    assert sorted(found["funded"]) == [("cheap", "plate", 2026), ("dear", "jacket", 2026), ("sound", "jacket", 2026)]


def test_a_yearly_budget_takes_them_in_turn_and_what_it_cannot_pay_at_once_is_eased(tmp_path):
    """Only the jacket cures the first, and costs more than a year has. A plate takes it out of critical."""
    assert beta(strength=235) < TARGET - 1 < beta(strength=235 * 1.15) < TARGET
    elements = {"a": {"R": 235}, "b": {"R": 290}, "c": {"R": 300}}
    found = planned(tmp_path, elements, {"yearly_budget": 50, "years": 5})
    assert found["funded"] == [("a", "plate", 2026), ("b", "plate", 2027), ("c", "plate", 2028)]
    assert found["structures"]["left_by_plan"].to_dict() == {"a": "unfunded", "b": "later", "c": "later"}
    assert found["programme"]["below_target"].tolist() == [3, 2, 1, 1, 1]
    assert found["budget_levels"].set_index("yearly_budget")["below_target"][90] == 0


def test_a_repair_comes_before_the_fall_and_one_that_lasts_saves_a_second(tmp_path):
    """Each loses 0.4% of its new strength a year."""
    elements = {"falling": {"R": 420}, "below": {"R": 370}, "lasting": {"R": 600}}
    types = {"bar": WORN | {"repairs": ACTIONS}}
    readings = [(name, "t", 8) for name in elements]
    found = planned(tmp_path, elements, {"years": 30}, types=types, readings=readings, deterioration="linear")
    left = 0.8 - 0.004 * np.arange(31)
    falls = next(year for year in range(30) if beta(strength=420, left=left[year + 1]) < TARGET - 0.01)
    assert beta(strength=370, left=1.15 * left[30]) < TARGET < beta(strength=370, left=1.15 * left[1])
    below, falling = found["funded"]
    assert below == ("below", "jacket", 2026)
    assert falling[:2] == ("falling", "plate") and falls - 2 <= falling[2] - 2026 < falls
    assert set(found["programme"]["below_target"]) == {0}


def test_several_actions_on_one_element_and_defects(tmp_path):
    repairs = ACTIONS | {"overlay": {"cost": 10, "restores": "deck"}, "new": {"cost": 500, "restores": "all"}}
    types = {"bar": BAR | {"conditions": {"deck": GRADE}, "repairs": repairs}, "other": BAR | {"repairs": ACTIONS}}
    strengths = {"both": 290, "stacked": 185, "cracked": 400, "closed": 220}
    elements = {name: {"R": r} for name, r in strengths.items()} | {"unpriced": {"R": 400, "type": "other"}}
    readings = [(name, "deck", 3 if name == "both" else 9) for name in strengths]
    defects = "structure_id,date,description,severity\n" + "".join(
        f"{name},2025-06-01,Cracked weld,critical\n" for name in ("cracked", "unpriced")
    )
    found = planned(tmp_path, elements, {"years": 3}, {"closed": {"in_use": False}}, types, readings, defects)
    assert beta(strength=185 * 1.6) < TARGET < beta(strength=185 * 1.6 * 1.15)
    taken = {name: {action for own, action, _ in found["funded"] if own == name} for name, _, _ in found["funded"]}
    assert taken == {"cracked": {"new"}, "stacked": {"plate", "jacket"}, "both": {"plate", "overlay"}}
    assert found["structures"]["left_by_plan"].dropna().to_dict() == {"unpriced": "no_action"}
    rows = found["repair_plan"].query("structure_id == 'stacked'")
    assert rows["beta_after"].iloc[-1] == approx(beta(strength=185 * 1.6 * 1.15), abs=0.03)


def test_one_that_can_be_saved_goes_before_one_that_cannot(tmp_path):
    assert beta(strength=110 * 1.6) < TARGET - 1
    found = planned(tmp_path, {"hopeless": {"R": 110}, "saved": {"R": 220}}, {"budget": 100, "years": 3})
    assert found["funded"] == [("saved", "jacket", 2026)]


def test_a_load_within_one_year_counts_and_a_cut_that_is_not_enough_is_not_given(tmp_path):
    events = [("brief", "2028-08-01", "load_change", 1.5), ("brief", "2028-10-01", "load_change", 1 / 1.5)]
    types = {"bar": BAR | {"conditions": {"deck": GRADE}, "repairs": ACTIONS}}
    readings = [("brief", "2026-01-01", "deck", [9]), ("poor", "2026-01-01", "deck", [3])]
    elements = {"brief": {"R": 340}, "poor": {"R": 290}}
    estate = estate_of(tmp_path, elements, events, readings, types=types, repair_plan={"years": 5})
    assert beta(strength=340 * 1.15, more=1.5) < TARGET < beta(strength=340 * 1.6, more=1.5)
    rows = estate.table("repair_plan").query("structure_id == 'brief'")
    assert rows[["action", "year"]].to_numpy().tolist() == [["jacket", 2027]]
    assert np.isnan(estate.structure("poor")["load_cut"]) and "That alone does not make it safe" in estate.page("poor")


def test_one_that_wears_fast_goes_first_and_each_is_told_what_holds_while_it_waits(tmp_path):
    """`fast` loses 2.5% of its new strength a year, and the others nothing."""
    elements = {"critical": {"R": 220}, "worse": {"R": 265}, "fast": {"R": 600}, "plated": {"R": 255}}
    readings = [(name, "t", 5 if name == "fast" else 10) for name in elements]
    events = "structure_id,date,event,factor\nplated,2020-01-01,strengthening,1.15\n"
    found = planned(
        tmp_path,
        elements,
        {"yearly_budget": 90, "years": 8},
        {"fast": {"built": 2006}},
        {"bar": WORN | {"repairs": ACTIONS}},
        readings,
        events=events,
        deterioration="linear",
    )
    assert beta(strength=600, left=0.4) < TARGET - 1 < beta(strength=265) < beta(strength=265 * 1.15) < TARGET
    assert {name for name, _, year in found["funded"] if year <= 2027} == {"critical", "fast"}
    assert [action for name, action, _ in found["funded"] if name == "plated"] == ["jacket"]
    fast = found["structures"].loc["fast"]
    cut = fast["load_cut_until_repair"]
    assert fast["at_target_in"] == 2027 and cut > fast["load_cut"]
    assert beta(strength=600, left=0.475, more=1.03 - cut) < TARGET <= beta(strength=600, left=0.475, more=1 - cut)


def test_a_second_strengthening_keeps_what_the_first_cannot_and_a_wait_into_danger_is_named(tmp_path):
    """Each loses 1% of its new strength a year."""
    elements = {"stacked": {"R": 420}, "waiting": {"R": 600}}
    types = {"bar": WORN | {"repairs": ACTIONS}}
    readings = [(name, "t", 5) for name in elements]
    assert beta(strength=420, left=0.43 * 1.6) < TARGET < beta(strength=420, left=0.43 * 1.6 * 1.15)
    found = planned(tmp_path, elements, {"years": 15, "budget": 90}, None, types, readings, deterioration="linear")
    turns = next(year for year in range(15) if beta(strength=600, left=0.49 - 0.01 * year) <= TARGET - 1)
    assert found["structures"].loc["waiting", "critical_in"] - 2026 == approx(turns, abs=1)
    found = planned(tmp_path, elements, {"years": 7}, None, types, readings, deterioration="linear")
    assert [action for name, action, _ in found["funded"] if name == "stacked"] == ["jacket", "plate"]
    assert set(found["programme"]["below_target"]) == {0}


def test_a_critical_one_is_brought_near_its_target_before_a_deficient_one_is_cured(tmp_path):
    found = planned(tmp_path, {"hopeless": {"R": 110}, "nearly": {"R": 300}}, {"yearly_budget": 90, "years": 3})
    assert found["funded"][0][::2] == ("hopeless", 2026)


def test_a_dearer_action_in_the_list_spoils_nothing_and_a_stopgap_is_said_to_wear_out(tmp_path):
    """Each loses 1% of its new strength a year. A year's money buys neither a new element nor the jacket."""
    repairs = ACTIONS | {"clamp": {"cost": 20, "factor": 1.2}, "new": {"cost": 500, "restores": "all"}}
    elements = {"two": {"R": 500}, "stopgap": {"R": 450}}
    readings = [(name, "t", 5) for name in elements]
    types = {"bar": WORN | {"repairs": repairs}}
    found = planned(
        tmp_path, elements, {"years": 15, "yearly_budget": 85}, None, types, readings, deterioration="linear"
    )
    assert beta(strength=500, left=0.5 * 1.2) < TARGET < beta(strength=500, left=0.48 * 1.2 * 1.15)
    assert {action for name, action, _ in found["funded"] if name == "two"} == {"plate", "clamp"}
    assert [action for name, action, _ in found["funded"] if name == "stopgap"] == ["clamp"]
    turns = next(year for year in range(15) if beta(strength=450, left=1.2 * (0.49 - 0.01 * year)) <= TARGET - 1)
    assert found["structures"].loc["stopgap", "critical_in"] - 2026 == approx(turns, abs=1) and turns > 1
