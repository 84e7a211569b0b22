"""The code's check in a run, against hand calculations; and the values to take to site, against runs at them."""

import re

import numpy as np
import pandas as pd
import pytest
from bars import estate_of, strength_law
from pytest import approx
from scipy import stats

from reliab_tasks.report.language import Language
from reliab_tasks.report.site_words import limit_figure

LOADS = {"G": {"characteristic": 180}, "Q": {"characteristic": 120}}
TIE = {"model": "steel_corrosion", "variables": {"fy": "S235"} | LOADS}
EFFECT = 1.35 * 180 + 1.5 * 120
TODAY = "2026-01-01"
CORES = [31, 35, 38, 40, 33, 36, 42, 37]
OWN = {
    "resistance": "f * W / 1000",
    "load": "(g + q) * L**2 / 8",
    "model_error": {"mean": 1.3, "cov": 0.1},
    "variables": {
        "f": {"characteristic": 235, "cov": 0.08, "gamma": 1.1},
        "W": {"mean": 500, "cov": 0.04},
        "g": {"characteristic": 4},
        "q": {"characteristic": 5, "dist": "gumbel", "gamma": 1.6},
        "L": 6,
    },
}


def own_with(**variables):
    return OWN | {"variables": OWN["variables"] | variables}


HELD_DOWN = {"resistance": "f * W / 1000 + w"}
LIFTED = {"load": "(q - g) * L**2 / 8"}
TYPES = {
    "bar": TIE,
    "beam": {"model": "rc_shear", "variables": {"fc": "C30/37"}},
    "pier": {"model": "masonry_pier"},
    "own": OWN,
    "no_factor": own_with(f={"mean": 280, "cov": 0.08}),
    "bare_load": own_with(g=4),
    "by_action": own_with(q={"characteristic": 5, "action": "variable"}),
    "all_permanent": own_with(q={"characteristic": 5}),
    "held_down": own_with(w={"characteristic": 10, "action": "permanent", "gamma": 1.35}) | HELD_DOWN,
    "held_less": own_with(w={"characteristic": 10, "action": "permanent", "gamma": 0.9}) | HELD_DOWN,
    "held_by_snow": own_with(w={"characteristic": 10, "action": "variable"}) | HELD_DOWN,
    "lifted": own_with(g={"characteristic": 4, "gamma": 1.35}, q={"characteristic": 12, "action": "variable"}) | LIFTED,
    "fixed_snow": TIE | {"variables": TIE["variables"] | {"Q": 120}},
    "rewritten": {"model": "rc_shear", "let": {"stress": "0.15 * size * (100 * rho * fc)**(1 / 3)"}},
    "slab": {"partial_factors": {"gamma_m": 1.3, "gamma_f": 1.3, "cov_r": 0.1, "cov_q": 0.1, "utilization": 0.8}},
    "cover": {"model": "carbonation"},
}
ELEMENTS = {name: {"type": name} for name in TYPES} | {
    **{name: {} for name in ("thin", "plated", "loaded", "snowed", "renewed", "coupons")},
    "by_cells": {"fy": "S355", "Q": 200},
    "used": {"utilization": 0.9},
    "cored": {"type": "beam"},
    "one_poor_core": {"type": "beam"},
    "slipped": {"b": 200_000},
}
READINGS = [
    *((name, TODAY, "t", [10, 10, 10]) for name in ("thin", "plated")),
    ("renewed", "2020-01-01", "t", [8, 8, 8]),
    ("coupons", TODAY, "fy", [250, 270, 290]),
    ("cored", TODAY, "fc", CORES[:4]),
    ("one_poor_core", TODAY, "fc", [24, *[40] * 19]),
    ("slab", TODAY, "capacity_ratio", [0.9] * 3),
    *(("pier", TODAY, name, [value] * 6) for name, value in (("f", 6), ("t", 250), ("e", 25))),
]
EVENTS = [
    ("plated", TODAY, "strengthening", 1.5),
    ("loaded", "2020-01-01", "load_change", 1.2),
    ("snowed", "2020-01-01", "load_change", None, "Q", 30),
    ("renewed", TODAY, "replacement"),
]


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    return estate_of(tmp_path_factory.mktemp("code"), ELEMENTS, EVENTS, READINGS, types=TYPES, code="en1990")


def track(estate, name, variable):
    tracks = estate.table("tracks").query("years_ahead == 0")
    return tracks.set_index(["structure_id", "variable"]).loc[name, variable]


def next_reading(readings, cov):
    """EN 1990 Annex D for a lognormal strength, with the design's scatter as five degrees of freedom."""
    count, mean = len(readings), np.mean(readings)
    variance = (5 * (cov * mean) ** 2 + (count - 1) * np.var(readings, ddof=1)) / (4 + count)
    law = strength_law(mean, np.sqrt(variance * (1 + 1 / count)) / mean)
    return law.ppf(stats.norm.cdf(stats.t.ppf(0.05, 4 + count)))


@pytest.mark.parametrize(
    ("name", "designed", "today"),
    [
        ("bar", 0.75, 0.75),
        ("thin", 0.75, 0.9),
        ("plated", 0.75, 0.6),
        ("loaded", 0.75, 0.9),
        ("snowed", 0.75, (EFFECT + 1.5 * 30) / 564),
        ("renewed", 0.75, 0.75),
        ("coupons", 0.75, EFFECT / 2.4 / next_reading([250, 270, 290], 0.08)),
        ("by_cells", *[(1.35 * 180 + 1.5 * 200) / (355 * 2.4)] * 2),
        ("used", 0.9, 0.9),
        ("own", *[(1.35 * 4 + 1.6 * 5) * 4.5 / (235 / 1.1 * 0.5)] * 2),
        ("by_action", *[(1.35 * 4 + 1.5 * 5) * 4.5 / (235 / 1.1 * 0.5)] * 2),
        ("held_down", *[(1.35 * 4 + 1.6 * 5) * 4.5 / (235 / 1.1 * 0.5 + 10)] * 2),
        ("held_less", *[(1.35 * 4 + 1.6 * 5) * 4.5 / (235 / 1.1 * 0.5 + 9)] * 2),
        ("held_by_snow", *[(1.35 * 4 + 1.6 * 5) * 4.5 / (235 / 1.1 * 0.5)] * 2),
        ("lifted", *[(1.5 * 12 - 4) * 4.5 / (235 / 1.1 * 0.5)] * 2),
        ("fixed_snow", 0.75, 0.75),
        ("slab", 0.8, 0.8 / 0.9),
    ],
)
def test_the_utilization_is_that_of_a_hand_calculation(estate, name, designed, today):
    element = estate.element(name)
    assert element["code_utilization_design"] == approx(designed, rel=1e-5)
    assert element["code_utilization"] == approx(today, rel=0.005)
    assert estate.structure(name)["code_utilization"] == element["code_utilization"]


@pytest.mark.parametrize(("name", "strength"), [("cored", next_reading(CORES[:4], 0.15)), ("one_poor_core", 24 + 4)])
def test_cores_give_the_concretes_characteristic_strength(estate, name, strength):
    element = estate.element(name)
    assert element["code_utilization_design"] / element["code_utilization"] == approx((strength / 30) ** (1 / 3), 0.003)


def test_strong_concrete_wears_downwards_though_the_formula_counts_against_it(estate):
    assert track(estate, "cored", "fc")["at_target"] < 30


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("no_factor", "lacks its partial factor"),
        ("bare_load", "which parts of its load"),
        ("rewritten", "changes stress"),
        ("slipped", "most that is plausible"),
        ("cover", "Carbonation"),
    ],
)
def test_no_number_is_given_that_would_rest_on_a_guess(estate, name, said):
    assert np.isnan(estate.element(name)["code_utilization"])
    assert said in estate.page(name)


@pytest.mark.parametrize(
    ("name", "said"), [("fixed_snow", "with no scatter"), ("all_permanent", "No load of this type")]
)
def test_a_load_that_may_lack_its_scatter_is_doubted(estate, name, said):
    assert estate.structure(name)["category"] != "adequate"
    assert said in estate.page(name)
    assert said not in estate.page("by_action")


def test_a_disagreement_is_explained_beside_the_results_and_changes_no_category(estate, tmp_path):
    box = {name: estate.page(name).split('class="tiles"')[0] for name in ("pier", "thin", "plated")}
    assert "It does not pass the code’s check" in box["pier"]
    assert "members carrying 1.16 times" in estate.page("pier").split("Results of every element")[0]
    assert "though its β is below the target" in estate.page("thin").split("Results of every element")[0]
    assert "code’s check" not in box["plated"]
    elements = {name: cells for name, cells in ELEMENTS.items() if name != "used"}
    without = estate_of(tmp_path, elements, EVENTS, READINGS, types=TYPES)
    assert all(without.structure(name)["category"] == estate.structure(name)["category"] for name in elements)
    assert without.table("elements")["code_utilization"].isna().all()


def test_the_page_shows_how_a_mean_follows_from_a_class(estate):
    page = estate.page("by_cells")
    assert "fy is of class S235, which names 235 MPa." in page
    assert f"a mean of {235 / strength_law(1, 0.08).ppf(0.05):.0f}" in page
    assert "S355, characteristic value 355" in page


def test_own_factors_are_named_and_no_code_is_claimed(tmp_path):
    code = {"name": "House rules", "gamma_G": 1.1, "gamma_Q": 1.4}
    estate = estate_of(tmp_path, {"A": {}}, types={"bar": TIE}, code=code, beta_target=3)
    assert estate.element("A")["code_utilization"] == approx((1.1 * 180 + 1.4 * 120) / 564)
    assert "(«House rules»): 1.1 on permanent loads and 1.4 on variable" in estate.page("A")
    assert "EN 199" not in estate.page("A")


@pytest.mark.parametrize(("period", "targets"), [(1, {}), (50, {"targets": "nen8700"}), (10, {"reference_period": 1})])
def test_the_periods_move_no_utilization_and_a_change_of_load_is_a_greater_characteristic_value(
    tmp_path, period, targets
):
    snow = {"characteristic": 120, "period": period}
    types = {"bar": TIE | {"variables": TIE["variables"] | {"Q": snow}}, "plain": TIE}
    elements = {"changed": {}, "listed": {"Q": 150}, "plain": {"type": "plain", "Q": 150}}
    change = [("changed", "2020-01-01", "load_change", None, "Q", 30)]
    estate = estate_of(tmp_path, elements, change, types=types, code="en1990", **targets)
    for name in ("plain", "changed"):
        assert estate.element(name)["code_utilization"] == approx((1.35 * 180 + 1.5 * 150) / 564), name
    assert estate.element("changed")["beta_projected"] == approx(estate.element("listed")["beta"], abs=0.001)


@pytest.mark.parametrize(("name", "published"), [("nen8700", [1.8, 2.5, 3.3]), ("nen8700_renovation", [2.8, 3.3, 3.8])])
def test_nen_8700_has_its_own_period_unless_another_is_set(tmp_path, name, published):
    classes = {f"C{number}": {"consequence_class": number} for number in (1, 2, 3)}
    elements = {structure: {} for structure in classes}
    for period, settings in ((15, {"targets": {"name": name}}), (30, {"targets": name, "reference_period": 30})):
        estate = estate_of(tmp_path / str(period), elements, structures=classes, **settings)
        expected = stats.norm.ppf(stats.norm.cdf(published) ** (period / 15))
        assert estate.table("elements")["beta_target"].tolist() == approx(expected)
    assert "NEN 8700" in estate.page("C1")


CASES = {
    "sound": ({"G": 140}, "t", 12),
    "below": ({}, "t", 8),
    "short_as_designed": ({"G": 300}, "t", 12),
    "leaning": ({"type": "pier", "G": 150}, "e", 25),
    "weak": ({"type": "pier"}, "f", 6),
}


def test_an_element_that_reads_its_limits_is_at_its_target_and_fully_used(tmp_path):
    def run(folder, means):
        elements = {name: CASES[name.split()[0]][0] for name in means}
        readings = [(name, TODAY, CASES[name.split()[0]][1], [mean] * 3) for name, mean in means.items()]
        return estate_of(tmp_path / folder, elements, [], readings, types=TYPES, code="en1990", prior_dof=1e9)

    first = run("first", {name: mean for name, (_, _, mean) in CASES.items()})
    limits = {name: track(first, name, variable) for name, (_, variable, _) in CASES.items()}
    means = {f"{name} {key}": own[key] for name, own in limits.items() for key in ("at_target", "at_code_limit")}
    second = run("second", means)
    for name in CASES:
        assert second.element(f"{name} at_target")["beta"] == approx(3.8, abs=0.06)
        # A reading that is better than designed is believed only in part.
        most = 1.05 if name in ("short_as_designed", "weak") else 1.001
        assert 0.999 < second.element(f"{name} at_code_limit")["code_utilization"] < most


@pytest.mark.parametrize(
    ("value", "higher_harms", "shown"),
    [
        (8.561, False, "8.57"),
        (8.569, True, "8.56"),
        (9.0000001, False, "9.00"),
        (-2.341, True, "-2.35"),
        (1234.2, False, "1235"),
    ],
)
def test_a_limit_is_shown_rounded_to_its_safe_side(value, higher_harms, shown):
    figure = limit_figure(Language("en"), value, higher_harms)
    assert re.sub(r"[^\d.-]", "", figure.replace("−", "-")) == shown


@pytest.fixture(scope="module", params=["en", "ru"])
def language(request):
    return request.param


@pytest.fixture(scope="module")
def to_survey(tmp_path_factory, language):
    """A tie, and a crack on another structure."""
    types = {"bar": TIE, "gauge": {"conditions": {"x": {"unit": "mm", "worse": "higher", "deficient": 5}}}}
    elements, readings = {"A": {}, "B": {"type": "gauge"}}, [("B", "2020-01-01", "x", [1])]
    folder = tmp_path_factory.mktemp("sheet")
    return estate_of(folder, elements, [], readings, types=types, code="en1990", report={"language": language})


def test_the_survey_sheet_has_the_limits_and_is_read_back_with_no_doubt(to_survey, language):
    sheet = pd.read_csv(to_survey.out / "tables/survey_sheet.csv").query("variable == 't'")
    assert sheet["at_code_limit"].iloc[0] == approx(9)
    assert ("9.00 mm" if language == "en" else "9,00 мм") in sheet["guidance"].iloc[0]
    assert to_survey.page("A").count("9.00" if language == "en" else "9,00") >= 2  # in words, and on the chart
    to_survey.write("surveys.csv", sheet.assign(date=TODAY, value=12.0))
    inputs = to_survey.ingest()
    assert (len(inputs.readings), inputs.notices["doubt"].sum(), len(inputs.rejected)) == (len(sheet), 0, 0)


def test_the_survey_sheet_gives_a_measurement_its_unit_and_its_limit(to_survey, language):
    sheet = pd.read_csv(to_survey.out / "tables/survey_sheet.csv").query("structure_id == 'B'")
    first, said = sheet.iloc[0], "over 5.00 mm" if language == "en" else "более 5,00 мм"
    assert (first["unit"], first["at_target"], said in first["guidance"]) == ("mm", 5, True)
    to_survey.write("surveys.csv", sheet.assign(date=TODAY, value=1.1))
    assert not to_survey.ingest().notices["doubt"].any()
