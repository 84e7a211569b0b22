"""A plate and its bolts: what is done to one part, or wears in it, while the other governs."""

from bars import VARIABLES, estate_of
from pytest import approx

SIZE = {"mean": 10, "std": 0.1, "kind": "geometry", "wear": "linear"}
STEEL = {"dist": "lognormal", "cov": 0.08, "wear": "none"}
JOINT = {
    "resistance": "min(P * plate, B * bolts) / 10",
    "load": "G + Q",
    "variables": {name: VARIABLES[name] for name in ("G", "Q")}
    | {"P": STEEL | {"mean": 340}, "B": STEEL | {"mean": 330}, "plate": SIZE, "bolts": SIZE},
}


def joints(folder, cases, **settings):
    """Each structure's events and surveys. A survey is its year, the plate and the bolts."""
    readings = [
        (structure, f"{year}-01-01", name, [value] * 6)
        for structure, (_, surveys) in cases.items()
        for year, *values in surveys
        for name, value in zip(("plate", "bolts"), values, strict=True)
    ]
    events = [(structure, *event) for structure, (own, _) in cases.items() for event in own]
    elements = {structure: {} for structure in cases}
    return estate_of(folder, elements, events, readings, types={"bar": JOINT}, **({"beta_target": 3.0} | settings))


def test_a_named_law_doubts_wear_that_k_does_not_show(tmp_path):
    cases = {
        "repaired": ([("2018-01-01", "repair")], [(2012, 8.8, 9.7), (2026, 10, 9.2)]),
        "thinning": ([], [(2012, 10.4, 10), (2026, 9.8, 10)]),
    }
    estate = joints(tmp_path, cases, deterioration="parabola")
    for name in cases:
        assert estate.structure(name)["category"] != "adequate", name
        assert "k does not show it" in estate.structure(name)["reasons"], name


def test_a_strengthening_that_was_read_is_not_counted_again(tmp_path):
    events = [("2020-01-01", "strengthening", 1.25)]
    element = joints(tmp_path, {"A": (events, [(2012, 10, 10), (2026, 12.5, 10)])}).element("A")
    assert element["beta_projected"] == approx(element["beta"], abs=0.05)


def test_a_replacement_that_ends_a_strengthening_is_refused(tmp_path):
    events = [("2020-01-01", "strengthening", 1.5), ("2027-01-01", "replacement")]
    estate = joints(tmp_path, {"A": (events, [(2019, 10, 10)])}, beta_target=4.6)
    assert estate.table("planned")["advice"].tolist() == ["refuse"]
    assert estate.structure("A")["category"] == "watch"
