from datetime import date

import numpy as np
import pytest
from estates import AS_OF, BAR, ELEMENTS, STRUCTURES, SURVEY_HEADER, SURVEYS, Estate, years
from scipy import optimize, stats

from reliab_tasks.api import METHODS
from reliab_tasks.assessment.evidence.targets import target_of
from reliab_tasks.model.decisions import Targets

# Structure 001: readings of mean 180 and deviation 9.5, blended with σ₀ = 10 at 5 degrees of freedom.
SIGMA = np.sqrt((5 * 100 + 2 * 9.5**2) / 7)
STD = SIGMA * np.sqrt(1 + 1 / 3)
PARABOLA = "deterioration: parabola"
AGE, ELAPSED = years("1970-01-01", "2020-01-01"), years("2020-01-01", AS_OF)


def beta_at(k):
    return (100 * k - 100) / np.hypot(STD * k / 1.8, 20)


def test_a_surveyed_element_against_closed_forms(tmp_path):
    estate = Estate.at(tmp_path, f"beta_target: 3\n{PARABOLA}")
    estate.run()
    rate, ends = (4 - 1.8**2) / AGE, 1.8 + np.array([-1, 1]) * stats.t(7).ppf(0.975) * SIGMA / np.sqrt(3) / 100
    k_target, k_now = optimize.brentq(lambda k: beta_at(k) - 3, 1, 2), np.sqrt(1.8**2 - rate * ELAPSED)
    low, high = AGE * (ends**2 - 1) / (4 - ends**2) - ELAPSED
    expected = {
        "xi_design": 2,
        "beta_design": 100 / np.hypot(10, 20),
        "xi": 1.8,
        "k": 1.8,
        "gamma": beta_at(1.8),
        "beta": beta_at(1.8),
        "pf": stats.norm.sf(beta_at(1.8)),
        "beta_projected": beta_at(k_now),
        "residual_years": (1.8**2 - 1) / rate - ELAPSED,
        "residual_low": low,
        "residual_high": high,
        "years_to_target": (1.8**2 - k_target**2) / rate - ELAPSED,
    }
    assert estate.element("001")["extra_load"] == pytest.approx(k_now / k_target - 1, abs=5e-4)
    assert estate.element("001")[list(expected)].to_dict() == pytest.approx(expected, rel=2e-3)
    factors = estate.table("factors").query("structure_id == '001'").set_index("factor")
    assert factors["partial_std"].to_dict() == pytest.approx({"Q": 20, "R": SIGMA, "information:R": SIGMA / np.sqrt(3)})
    assert (factors["alpha"] ** 2).tolist() == pytest.approx(factors["share"].tolist(), rel=1e-5)
    forecast = estate.table("forecast").query("structure_id == '001'")
    assert forecast["k_median"].tolist() == pytest.approx(np.sqrt(1.8**2 - rate * np.array([5, 10, 20, 50])))


@pytest.mark.parametrize("method", METHODS)
def test_every_method_serves_a_portfolio(tmp_path, method):
    estate = Estate.at(tmp_path, f"method: {method}")
    estate.run()
    assert estate.element("002")["beta"] == pytest.approx(
        45 / np.hypot(20, np.sqrt((500 + 45.125) / 6 * 1.5)), abs=0.03
    )


def test_missing_data_never_reads_as_safe(tmp_path):
    structures = STRUCTURES + "004,No elements,B,1990\n005,Bad year,B,19x0\n"
    estate = Estate.at(
        tmp_path,
        f"beta_target: 0.3\n{PARABOLA}",
        structures=structures,
        surveys=SURVEYS + "001,B1,2020-01-01,R,cracked\n",
    )
    estate.run()
    table = estate.table("structures").set_index("structure_id")
    assert table["category"].to_dict() == {
        "002": "adequate",
        "001": "unconfirmed",
        "003": "unconfirmed",
        "004": "not_assessed",
        "005": "not_assessed",
    }
    assert table["rank"].dropna().to_dict() == {"002": 1, "001": 2, "003": 3}
    assert table.loc[["004", "005"], "reason"].notna().all()
    assert "rejected, and are missing from this result: 1" in estate.page("001")
    assert estate.element("003")["residual_status"] == "not_surveyed"


@pytest.mark.parametrize("tables", [{"surveys": SURVEY_HEADER}, {"elements": "structure_id,element_id,type\n"}])
def test_empty_tables_still_give_a_report(tmp_path, tables):
    estate = Estate.at(tmp_path, "pooling: series", **tables)
    assert estate.run().categories["adequate"] == 0
    assert len(estate.table("structures")) == 3


def test_series_bounds_and_the_governing_element(tmp_path):
    estate = Estate.at(tmp_path, elements=ELEMENTS + "003,B2,bar,130\n")
    estate.run()
    pf = stats.norm.sf(np.array([100, 70]) / np.hypot(10, 20))
    assert estate.structure("003")[["governing_element", "pf_low", "pf_high"]].tolist() == [
        "B2",
        pytest.approx(pf[1]),
        pytest.approx(pf.sum()),
    ]


def test_residual_statuses(tmp_path):
    # The load and the reading of each structure, then its status and its years left.
    cases = [
        ("", 95, "exhausted", 0),
        ("", 230, "no_wear", None),
        (210, 230, "no_margin", None),
        (210, 150, "no_margin", 0),
    ]
    estate = Estate.at(
        tmp_path,
        PARABOLA,
        structures="structure_id,built\n" + "".join(f"s{n},1970-01-01\n" for n in range(len(cases))),
        elements="structure_id,element_id,type,Q\n" + "".join(f"s{n},B1,bar,{c[0]}\n" for n, c in enumerate(cases)),
        surveys=SURVEY_HEADER + "".join(f"s{n},B1,2020-01-01,R,{c[1]}\n" for n, c in enumerate(cases)),
    )
    estate.run()
    found = estate.table("elements").sort_values("structure_id")
    assert found["residual_status"].tolist() == [case[2] for case in cases]
    assert [None if np.isnan(left) else left for left in found["residual_years"]] == [case[3] for case in cases]


def test_a_read_constant_is_all_information_and_states_carry_forward(tmp_path):
    types = "\n  bar:\n    resistance: R * c\n    load: Q\n    variables: {R: {mean: 200, cov: 0.1}, c: 1, Q: 100}\n"
    surveys = SURVEY_HEADER + "001,B1,2010-01-01,c,0.9\n001,B1,2020-01-01,R,180\n001,B1,2026-06-01,R,10\n"
    estate = Estate.at(tmp_path, PARABOLA, types=types, surveys=surveys)
    estate.run()
    factors = estate.table("factors").query("structure_id == '001'").set_index("factor")["partial_std"]
    assert factors.to_dict() == pytest.approx({"R": 16.2, "information:R": 16.2, "information:c": 180 * 0.045})


def test_a_lone_limit_state_has_beta_but_no_resource(tmp_path):
    estate = Estate.at(tmp_path, PARABOLA, types=BAR.replace("resistance: R\n    load: Q", "limit_state: R - Q"))
    estate.run()
    found = estate.element("001")
    assert (found["beta_projected"], found["residual_status"]) == (pytest.approx(beta_at(1.8)), "not_applicable")


def test_an_element_that_cannot_be_solved_is_shown_as_such(tmp_path):
    estate = Estate.at(
        tmp_path, types=BAR.replace("resistance: R", "resistance: R + 0 * sqrt(105 - Q - 1000 * (R < 170))")
    )
    estate.run()
    assert (estate.element("002")["status"], estate.structure("002")["category"]) == ("failed", "not_assessed")
    assert "FORM found no design point" in estate.page("002")


def test_an_element_with_no_strength_left_ranks_first(tmp_path):
    types = BAR.replace("R: {mean: 200, std: 10, unit: MPa}", "R: 200").replace("Q: {", "Q: {dist: lognormal, ")
    estate = Estate.at(tmp_path, types=types, surveys=SURVEYS + "003,B1,2020-01-01,R,0\n")
    estate.run()
    assert estate.structure("003")[["rank", "category", "residual_years"]].tolist() == [1, "critical", 0]


def test_repairs_replacements_and_changes_of_load(tmp_path):
    events = (
        "structure_id,element_id,date,event,factor\n001,B1,2000-01-01,repair,\n"
        "002,,2022-01-01,replacement,\n003,B1,2030-01-01,load_change,1.5\n"
    )
    # Restored from 1.5 to more than 1.8, so the clock starts from the design.
    estate = Estate.at(tmp_path, PARABOLA, events=events, surveys=SURVEYS + "001,B1,1999-01-01,R,150\n")
    estate.run()
    assert estate.element("001")["residual_years"] == pytest.approx(
        20 * (1.8**2 - 1) / (4 - 1.8**2) - ELAPSED, rel=1e-3
    )
    assert estate.element("002")[["xi", "residual_status"]].tolist() == [pytest.approx(200 / 110), "not_surveyed"]
    assert estate.element("003")["years_to_target"] == pytest.approx(4, abs=0.01)
    estate.run(as_of=date(2031, 1, 1))
    assert estate.element("003")["beta"] == pytest.approx(50 / np.hypot(10, 30))


def test_targets_follow_en_1990():
    def targets_by_class(period):
        return target_of(Targets.model_validate("en1990"), np.array([1, 2, 3]), period, period)

    assert (targets_by_class(50).tolist(), targets_by_class(1).tolist()) == ([3.3, 3.8, 4.3], [4.2, 4.7, 5.2])
    assert targets_by_class(10)[1] == pytest.approx(stats.norm.ppf(stats.norm.cdf(4.7) ** 10))
