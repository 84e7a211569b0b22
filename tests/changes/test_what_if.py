"""What-ifs on a bar whose β is (R − Q) / √(10² + 20²), and the tables that a notebook gets."""

import json
import math

import pandas as pd
import pytest
from estates import AS_OF, SURVEY_HEADER, Estate, reliab
from pytest import approx

from reliab_tasks import InputError, assess, what_if
from reliab_tasks.ingest.config import load_config
from reliab_tasks.scenarios.settings import parse_setting, with_settings

SCATTER = math.hypot(10, 20)
TYPES = """
  bar:
    resistance: R
    load: Q
    variables:
      R: {mean: 200, std: 10, unit: kPa, wear: none}
      Q: {mean: 100, std: 20, unit: kPa, kind: load}
  wall:
    conditions: {state: {grades: [good, bad], deficient: bad}}
"""
PANELS = {"fits": "5", "too_much": "30", "unread": "5", "cracked": "5", "range": "2-44", "wall": "5", "none": ""}


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    read = [name for name in PANELS if name not in ("unread", "wall")]
    return Estate.at(
        tmp_path_factory.mktemp("panels"),
        types=TYPES,
        inputs="{structures: structures.csv, elements: elements.csv, surveys: surveys.csv, defects: defects.csv}",
        structures="structure_id,built,PV (kN/m2)\n"
        + "".join(f"{name},1990,{load}\n" for name, load in PANELS.items()),
        elements="structure_id,element_id,type,Q\n"
        + "".join(f"{n},E,{'wall' if n == 'wall' else 'bar'},{90 if n == 'none' else ''}\n" for n in PANELS),
        surveys=SURVEY_HEADER + "".join(f"{name},E,2025-12-01,R,{v}\n" for name in read for v in (190, 200, 210) * 20),
        defects="structure_id,date,description,severity\ncracked,2025-06-01,A crack,serious\n",
    )


def test_a_setting_is_answered_with_a_warning_and_nothing_is_written(estate):
    before = {path: path.read_bytes() for path in estate.folder.rglob("*")}
    setting = "element_types.bar.variables.Q.mean=120"
    done = reliab("what-if", estate.config, "--set", setting, "--as-of", AS_OF, "--json", cwd=estate.folder)
    said = {own["structure_id"]: own for own in json.loads(done.stdout)["structures"]}
    assert (said["unread"]["beta_before"], said["unread"]["beta"]) == approx((100 / SCATTER, 80 / SCATTER), abs=1e-3)
    assert (said["unread"]["category"], said["unread"]["causes"]) == ("deficient", ["assumption"])
    assert "none" not in said and "their own design value of Q" in done.stderr
    assert before == {path: path.read_bytes() for path in estate.folder.rglob("*")}


def test_a_load_from_a_column(estate):
    loads = what_if(estate.config, add_loads={"bar.Q": "PV"}, as_of=AS_OF).loads.set_index("structure_id")
    assert loads["answer"].to_dict() == {
        "too_much": "no",
        "cracked": "no",
        "range": "unknown",
        "wall": "unknown",
        "unread": "in_doubt",
        "fits": "yes",
    }
    assert loads["beta"]["unread"] == approx(95 / SCATTER, abs=1e-3)
    assert loads["allowed"]["unread"] == approx(100 - 3.8 * SCATTER, abs=0.1)
    assert (
        loads["allowed"]["too_much"] == approx(loads["allowed"]["fits"], abs=0.11) and loads["allowed"]["cracked"] == 0
    )


def test_a_load_with_its_unit_beside_a_setting(estate):
    found = what_if(estate.config, {"beta_target": 3.0}, add_loads={"Q": "0.01 MPa"}, as_of=AS_OF)
    unread = found.loads.set_index("structure_id").loc["unread"]
    assert (unread["added"], unread["allowed"]) == approx((10, 100 - 3 * SCATTER), abs=0.1)


@pytest.mark.parametrize(
    ("settings", "loads", "words"),
    [
        ({"beta_targt": 3}, None, 'Did you mean "beta_target"'),
        ({"element_types.baar.variables.Q.mean": 3}, None, 'Did you mean "bar"'),
        ({"element_types.bar.load.mean": 3}, None, "set it whole"),
        ({"element_types.bar.variables.q": 120}, None, 'Did you mean "Q"'),
        ({"pooling": None}, None, "no such key"),
        (None, {"bar.R": 1}, "is not a load"),
        (None, {"bar.Q": "3 mm"}, "cannot be converted"),
        (None, {"bar.Q": "0,25"}, "neither a number"),
        (None, {"bar.Q": 1, "Q": 2}, "Give their sum"),
        (None, None, "say what should change"),
    ],
)
def test_mistakes_are_named(estate, settings, loads, words):
    with pytest.raises(InputError, match=words):
        what_if(estate.config, settings, add_loads=loads, as_of=AS_OF)


def test_a_value_is_yaml(estate):
    settings = dict(map(parse_setting, ["repair_plan={budget: 1e5}", "targets=[3, 3.3, 3.8]", "method=null"]))
    portfolio = with_settings(load_config(estate.config), settings).portfolio
    assert (portfolio.repair_plan.budget, portfolio.targets.by_class, portfolio.method) == (1e5, (3, 3.3, 3.8), "auto")


def test_a_notebook_gets_the_tables_of_a_run(tmp_path):
    estate = Estate.at(tmp_path)
    tables = assess(estate.config, as_of="2026-01-01")
    assert not estate.out.exists()
    estate.run()
    assert set(tables) == {path.stem for path in (estate.out / "tables").glob("*.csv")}
    assert all(list(table) == list(estate.table(name)) for name, table in tables.items())
    columns = ["structure_id", "category", "beta_projected"]
    pd.testing.assert_frame_equal(tables["structures"][columns], estate.table("structures")[columns], rtol=1e-6)
