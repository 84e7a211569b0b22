from datetime import date

import numpy as np
import pandas as pd
import pytest
from estates import AS_OF, BAR, SURVEY_HEADER, Estate
from simulated_records import simulate
from sklearn.metrics import roc_auc_score

from reliab_tasks.assessment.evidence import gather_evidence
from reliab_tasks.assessment.outlook.conditions.backtest import backtest_conditions
from reliab_tasks.assessment.outlook.conditions.outlook import forecast_conditions
from reliab_tasks.assessment.plans.inspections import inspection_plan
from reliab_tasks.errors import InputError
from reliab_tasks.ingest.config import load_config
from reliab_tasks.ingest.inventories.portfolio import write_nbi_portfolio
from reliab_tasks.model.portfolio import BacktestOptions

GRADES = "grades: [good, fair, poor, bad], watch: fair, deficient: poor, critical: bad"
ALONE = "\n  bar:\n    conditions:\n      c: {{{}}}\n"
ELEMENTS = "structure_id,element_id,type\n001,B1,bar\n002,B1,bar\n003,B1,bar\n"
EVENTS = "structure_id,date,event\n"


def estate_with(folder, records, scale=GRADES, types=ALONE, **more):
    surveys = SURVEY_HEADER + "".join(f"{name},B1,{day},{rest}\n" for name, day, rest in records)
    return Estate.at(folder, types=types.format(scale), elements=ELEMENTS, surveys=surveys, **more)


def evidence_of(estate):
    return gather_evidence(load_config(estate.config).portfolio, estate.ingest(), AS_OF)


def test_the_state_is_that_of_the_worst_record_of_the_latest_survey(tmp_path):
    records = [("001", "2025-03-01", "c,poor"), ("001", "2025-04-01", "c,good")]
    records += [("002", "2015-03-01", "c,bad"), ("002", "2024-03-01", "c,fair"), ("003", "2027-01-01", "c,bad")]
    table = forecast_conditions(evidence_of(estate_with(tmp_path, records))).table
    assert table["state"].tolist() == ["deficient", "watch", "not_seen"]
    assert (table["years_to_threshold"][0], table["p_soon"][0]) == (0, 1)
    assert table["last_read"][0] == pd.Timestamp("2025-04-01")


def test_a_repair_leaves_the_record_standing_and_a_replacement_voids_it(tmp_path):
    records = [(name, "2020-03-01", "c,bad") for name in ("001", "002", "003")]
    estate = estate_with(tmp_path, records, events=EVENTS + "001,2022-01-01,repair\n002,2022-01-01,replacement\n")
    table = forecast_conditions(evidence_of(estate)).table
    assert table["state"].tolist() == ["critical", "not_seen", "critical"]
    assert table["repaired_since"].tolist() == [True, False, False]
    assert table["p_soon"][1] < 0.25


def test_a_rising_scale_mirrors_a_falling_one(tmp_path):
    tracks = []
    for scale, value in (("best: 100, worst: 0, deficient: 60", 72.5), ("best: 0, worst: 100, deficient: 40", 27.5)):
        estate = estate_with(tmp_path / str(value), [("001", "2026-01-01", f"c,{value}")], scale)
        tracks.append(forecast_conditions(evidence_of(estate)).forecasts[0].tracks())
    falling, rising = tracks
    assert falling.loc[0, ["low", "median", "high", "p_limit"]].tolist() == [72.5, 72.5, 72.5, 0]
    assert falling[["low", "median", "high"]].to_numpy() == pytest.approx(100 - rising[["high", "median", "low"]])
    assert falling["p_limit"].to_numpy() == pytest.approx(rising["p_limit"])


def test_the_budget_inspects_the_likeliest_to_have_crossed_first(tmp_path):
    records = [("001", "2025-06-01", "c,good"), ("002", "1999-06-01", "c,fair"), ("003", "2015-06-01", "c,good")]
    evidence = evidence_of(estate_with(tmp_path, records, settings="survey_plan: {budget: 1}"))
    plan = inspection_plan(evidence, forecast_conditions(evidence).table).set_index("element").sort_index()
    assert plan["inspection_order"].tolist() == [3, 1, 2]
    assert plan["funded"].tolist() == [False, True, False]


def test_with_no_threshold_no_time_is_promised(tmp_path):
    estate = estate_with(tmp_path, [("001", "2025-03-01", "c,0.6")], "best: 6, worst: 0")
    estate.run()
    assert estate.table("conditions")["inspect_by"][0] == "2026-03-01"
    assert "Not foreseen" not in estate.page("001")


def test_the_page_shows_records_thresholds_and_what_wear_means(tmp_path):
    estate = estate_with(tmp_path, [("001", "2014-03-23", "c,41")], "best: 0, worst: 100, deficient: 60, label: <b>W")
    estate.run()
    page = estate.page("001")
    assert all(text in page for text in ("23 Mar 2014", "deficient from 60", "lost value, not safety", "&lt;b&gt;W"))
    assert "never been recorded here" in estate.page("002")
    assert estate.table("tracks").groupby("structure_id")["years_ahead"].agg(list).tolist() == [[0, 5, 10, 20, 50]] * 3


BEARING = GRADES + ", bears_on: {variable: R, values: {good: 200, bad: 140}, std: 15}"
WITH_FORMULAS = BAR.replace("{", "{{").replace("}", "}}") + "    conditions:\n      c: {{{}}}\n"


def test_a_grade_gives_a_screening_beta_and_never_improves_on_a_measurement(tmp_path):
    records = [("001", "2025-06-01", "c,poor"), ("002", "2015-06-01", "R,150"), ("002", "2025-06-01", "c,good")]
    records += [("003", "2015-06-01", "R,190"), ("003", "2025-06-01", "c,bad")]
    estate = estate_with(tmp_path, records, BEARING, WITH_FORMULAS)
    estate.run()
    # R's own scatter is 10 and the load's 20. The grade adds 15; one measurement adds 10.
    expected = np.array([60, 50, 40]) / np.sqrt(10**2 + 20**2 + np.array([15, 10, 15]) ** 2)
    assert [estate.element(name)["beta"] for name in ("001", "002", "003")] == pytest.approx(expected, rel=1e-4)
    assert ["Screening β" in estate.page(name) for name in ("001", "002", "003")] == [True, False, True]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("bad: 140", "bda: 140", "not on the scale"),
        ("bad: 140", "poor: 140", "the best and the worst"),
        ("bad: 140", "fair: 120, bad: 140", "only fall"),
        (", std: 15", "", "give the scatter"),
        ("variable: R", "variable: Rr", "not a variable"),
    ],
)
def test_a_faulty_bearing_is_refused(tmp_path, old, new, cause):
    with pytest.raises(InputError, match=cause):
        load_config(estate_with(tmp_path, [], BEARING.replace(old, new), WITH_FORMULAS).config)


def indexed_estate(folder, last_drop=0.0):
    records, _ = simulate("steady", 60, (2010, 2015, 2020))
    ids, value = np.array([f"s{n}" for n in range(60)]), 100 * (1 - records.damage) - last_drop * (records.year == 2020)
    surveys = pd.DataFrame({"structure_id": ids[records.element], "element_id": "B", "variable": "c"})
    return Estate.at(
        folder,
        types=ALONE.format("best: 100, worst: -100, deficient: 60"),
        structures=pd.DataFrame({"structure_id": ids, "built": records.elements.built.astype(int)}),
        elements=pd.DataFrame({"structure_id": ids, "element_id": "B", "type": "bar"}),
        surveys=surveys.assign(date=[f"{year:.0f}-07-01" for year in records.year], value=value),
    ), value.reshape(-1, 3)


def test_the_backtest_of_a_condition_sees_nothing_that_is_hidden(tmp_path):
    """With every hidden record below every forecast, lowering them by 10 raises each law's error by 10."""
    errors = []
    for drop in (70, 80):
        estate, value = indexed_estate(tmp_path / str(drop), drop)
        (result,) = backtest_conditions(evidence_of(estate), BacktestOptions(cutoff=date(2016, 1, 1)))
        laws = {law["law"]: law for law in result["laws"]}
        assert laws["no_change"]["error"] == pytest.approx(np.abs(value[:, 2] - value[:, 1]).mean())
        assert (laws["auto"]["below"], laws["auto"]["above"], laws["auto"]["faults"]) == (1, 0, ["below"])
        errors.append(laws["auto"]["error"])
    assert errors[1] - errors[0] == pytest.approx(10)


def test_both_pages_say_when_the_record_shows_the_forecasts_to_be_poor(tmp_path):
    estate = estate_with(tmp_path, [], "best: 100, worst: 0, deficient: 20")
    ids = [f"s{n}" for n in range(35)]
    estate.write("structures.csv", "structure_id,built\n" + "".join(f"{name},1970\n" for name in ids))
    estate.write("elements.csv", "structure_id,element_id,type\n" + "".join(f"{name},B,bar\n" for name in ids))
    rows = [f"{name},B,{year}-01-01,c,{value}\n" for name in ids for year, value in ((2020, 95), (2022, 40))]
    estate.write("surveys.csv", SURVEY_HEADER + "".join(rows))
    estate.run()
    assert "shows these forecasts to be poor" in (estate.out / "index.html").read_text(encoding="utf-8")
    assert "Do not rely on these years" in estate.page("s0")


@pytest.mark.parametrize(("scale", "value", "alone"), [(GRADES, "fair", True), ("best: 100, worst: 0", 70, False)])
def test_an_untested_scale_of_steps_goes_by_the_rating_alone_and_says_so(tmp_path, scale, value, alone):
    estate = estate_with(tmp_path, [("001", "2025-03-01", f"c,{value}")], scale)
    assert forecast_conditions(evidence_of(estate)).facts[0]["by_rating_alone"] == alone
    estate.run()
    assert estate.table("conditions")["law"][0] == ("rating_alone" if alone else "paths")
    assert ("by the rating alone" in (estate.out / "index.html").read_text(encoding="utf-8")) == alone


@pytest.mark.parametrize(("known", "later"), [(["17"], "22"), (["07"], "17"), (["07", "17"], "22")])
def test_marylands_parts_turn_poor_about_as_often_as_stated(tmp_path, shared_data, known, later):
    """The bridge starter's own config, against the next edition. A gain of two points is a repair, and is left out."""

    def evidence_from(editions):
        folder = tmp_path / editions[-1]
        folder.mkdir()
        write_nbi_portfolio(folder, [shared_data / f"nbi/MD{edition}.txt" for edition in editions])
        estate = Estate(folder)
        as_of = date(2000 + int(editions[-1]), 1, 1)
        return gather_evidence(load_config(estate.config).portfolio, estate.ingest(), as_of)

    def ratings(evidence):
        table = forecast_conditions(evidence).table
        table = table[table["condition"].isin(["deck", "superstructure", "substructure", "culvert"])]
        structure = evidence.inputs.elements["structure"].to_numpy()[table["element"]]
        return table.assign(id=evidence.inputs.structures["structure_id"].to_numpy()[structure])

    evidence = evidence_from(known)
    years = np.array([float(later) - float(known[-1]) - 1])  # an edition's records are a year old
    stated = pd.concat(
        own.table()[["element", "condition"]].assign(stated=own.chances(years)[0])
        for own in forecast_conditions(evidence).forecasts
    )
    parts = ratings(evidence).merge(stated).merge(ratings(evidence_from([later])), on=["id", "condition"])
    parts = parts[(parts["value_x"] >= 5) & (parts["value_y"] <= parts["value_x"] + 1)]
    turned = parts["value_y"] <= 4
    for among in (parts["value_x"] == 5, parts["value_x"] > 5):
        assert 0.6 < parts["stated"][among].mean() / turned[among].mean() < 1.8
    assert roc_auc_score(turned, parts["stated"]) > roc_auc_score(turned, -parts["value_x"]) - 0.005


def test_with_no_back_test_a_rating_that_falls_fast_is_singled_out(tmp_path):
    records = [("001", f"{year}-06-01", f"c,{value}") for year, value in ((2019, 9), (2022, 7), (2025, 5))]
    records += [(name, f"{year}-06-01", "c,5") for name in ("002", "003") for year in (2019, 2025)]
    table = forecast_conditions(evidence_of(estate_with(tmp_path, records, "best: 9, worst: 0, deficient: 4"))).table
    assert table["law"].tolist() == ["paths", "rating_alone", "rating_alone"]
    assert table["p_soon"][0] > max(0.5, table["p_soon"][1])
