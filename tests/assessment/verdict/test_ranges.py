"""Values that cannot be, cases that a formula does not cover, and a β far above any design."""

import numpy as np
import pytest
from bars import BAR, VARIABLES, estate_of

from reliab_tasks import InputError, solve

READ_ON = "2025-06-01"
OWN = BAR | {
    "variables": VARIABLES | {"R": VARIABLES["R"] | {"plausible": [100, 1000], "unit": "kN"}},
    "holds": {"G <= R / 2": "It creeps under so much permanent load."},
}
TYPES = {"column": {"model": "steel_column"}, "tie": {"model": "steel_corrosion"}, "bar": OWN}
# The cells of each element, and what was read on it.
CASES = {
    "sound": ({"type": "column"}, "A", 78),
    "planned": ({"type": "column"}, "A", 78),
    "negative": ({"type": "column", "G": -300}, "A", 78),
    "square_mm": ({"type": "column", "A": 7810}, "A", 7800),
    "tonnes": ({"type": "tie", "G": 18, "Q": 12}, "t", 12),
    "holed": ({"type": "tie"}, "t", 0.05),
    "newtons": ({"R": 300_000}, "R", 300_000),
    "uncovered": ({"R": 900, "G": 460}, "R", 900),
}


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    elements = {name: cells for name, (cells, _, _) in CASES.items()}
    readings = [(name, READ_ON, variable, [value] * 6) for name, (_, variable, value) in CASES.items()]
    elements["partly"] = {"type": "column"}
    elements["partly/F"] = {"type": "column", "G": -300}
    readings += [(name, READ_ON, "A", [78] * 6) for name in ("partly", "partly/F")]
    events = [("planned", "2030-01-01", "load_change", None, "G", -400)]
    return estate_of(tmp_path_factory.mktemp("ranges"), elements, events, readings, types=TYPES, beta_target=2.0)


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("negative", ["G = -300", "sign"]),
        ("square_mm", ["A = 7800", "If it is in mm², it is 78 cm²"]),
        ("newtons", ["R = 3e+05", "If it is in N, it is 300 kN"]),
        ("uncovered", ["G <= R / 2", "G = 460", "It creeps"]),
    ],
)
def test_outside_its_range_an_element_has_no_beta_and_the_reason_names_the_value(estate, name, said):
    structure = estate.structure(name)
    assert structure["category"] == "not_assessed"
    assert all(words in structure["reasons"] for words in said)
    assert estate.element(name)[["beta", "beta_projected", "beta_design"]].isna().all()
    assert estate.table("history").query("structure_id == @name")["beta"].isna().all()


def test_a_sound_neighbour_does_not_speak_for_it(estate):
    assert estate.structure("sound")["category"] == "adequate"
    assert estate.structure("partly")["category"] == "not_assessed"


def test_a_range_hides_no_danger(estate):
    assert estate.structure("holed")["category"] == "critical"


def test_a_beta_far_above_any_design_is_a_question(estate):
    structure = estate.structure("tonnes")
    assert structure["category"] == "unconfirmed"
    assert "far above any design" in structure["reasons"]


def test_the_user_can_answer_both(tmp_path):
    types = {
        "tie": TYPES["tie"] | {"highest_beta": 20},
        "column": TYPES["column"] | {"holds": {"min(i, i_other) >= sqrt(A) / 2": None}},
    }
    elements = {"A": CASES["tonnes"][0], "B": {"type": "column", "i": 4, "L": 0.4}}
    readings = [("A", READ_ON, "t", [12] * 6), ("B", READ_ON, "A", [78] * 6)]
    estate = estate_of(tmp_path, elements, [], readings, types=types, beta_target=2.0)
    assert estate.table("structures")["category"].tolist() == ["adequate", "adequate"]


def test_a_single_problem_outside_its_range_is_unverified():
    result = solve({"model": "timber_beam", "variables": {"L": 1}})
    assert result.status == "unverified"
    assert "L = 1" in result.reason


def test_a_range_is_given_from_its_low_end():
    with pytest.raises(InputError, match="the least and then the most"):
        solve({"model": "timber_beam", "variables": {"L": {"plausible": [9, 1]}}})


def test_reading_error_is_not_taken_for_corrosion(tmp_path):
    rng = np.random.default_rng(3)
    diameters = {f"S{number}": rng.normal(20, 0.4, 3) for number in range(60)} | {"rusted": [18.9, 19.0, 19.1]}
    types = {"built_in": {"model": "rc_bending"}, "without": {"model": "rc_bending", "variables": {"theta_c": 1}}}
    elements = {f"{name}/{kind}": {"type": kind} for name in diameters for kind in types}
    readings = [(f"{name}/{kind}", READ_ON, "db", values) for name, values in diameters.items() for kind in types]
    table = estate_of(tmp_path, elements, [], readings, types=types).table("elements")
    beta = table.pivot(index="structure_id", columns="element_id", values="beta")
    penalty = beta["without"] - beta["built_in"]
    assert penalty.pop("rusted") > 2
    assert (penalty > 0.1).sum() <= 2


@pytest.mark.parametrize(
    ("problem", "said"),
    [
        ({"model": "masonry_pier", "variables": {"e": {"mean": 7, "unit": "cm"}}}, "takes e in mm, not in cm"),
        ({"model": "rc_shear", "holds": {"d<=2000": None}}, 'Did you mean "d <= 2000"'),
        ({"model": "rc_shear", "holds": {"d - 50": "Why."}}, "compares two things"),
    ],
)
def test_a_setting_that_would_mislead_is_refused(problem, said):
    with pytest.raises(InputError, match=said):
        solve(problem)


@pytest.mark.parametrize(
    "own",
    [
        {"variables": {"fc": {"mean": 280, "unit": "N/mm2"}}},
        {"holds": {"sqrt(d - 500) < 30": "Why."}},
    ],
)
def test_a_respelt_unit_keeps_its_range_and_an_undefined_condition_does_not_hold(own):
    assert solve({"model": "rc_bending"} | own).status == "unverified"


def test_a_planned_load_outside_the_range_has_no_beta(estate):
    planned = estate.table("planned").set_index("structure_id").loc["planned"]
    assert planned["advice"] == "unknown"
    assert np.isnan(planned["beta_after"])
