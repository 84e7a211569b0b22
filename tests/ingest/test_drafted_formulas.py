"""`init --from` on classes, characteristic loads, poles, piers and stirrups. All the workbooks are synthetic."""

import numpy as np
import pytest
import yaml
from estates import Estate
from kept import rows_of
from owner_workbooks import save
from scipy import stats

from reliab_tasks.ingest.drafts.portfolio import write_draft
from reliab_tasks.model.reading import Reading

DAY = "2025-03-01"
IDS = [f"K-{number}" for number in range(11, 17)]


def sheet(ids=IDS, **columns):
    """A list is repeated down its column."""
    cells = [np.resize(np.array(own, object), len(ids)) for own in columns.values()]
    return [["Ref", *columns], *map(list, zip(ids, *cells, strict=True))]


def drafted(folder, sheets, **answers):
    """The inputs, the config and the open questions. An answer goes to the question whose key ends in its name."""
    book = save(folder / "book.xlsx", sheets)
    draft = write_draft(folder / "e", [book], None, Reading(), lambda own: answers.pop(own.key.split(".")[-1], ""))
    assert answers == {}
    estate = Estate(folder / "e")
    config = yaml.safe_load(estate.config.read_text(encoding="utf-8"))
    return estate.ingest(), config, {question.key.split(".")[-1]: question for question in draft.questions}


def designed(inputs, structure_id, column="value"):
    found = rows_of(inputs, "design_values", "structure_id", "variable", column)
    return {variable: value for owner, variable, value in found if owner == structure_id and value is not None}


def poles(**more):
    sizes = {"Mounting height (m)": 8, "Base OD (mm)": 139.7, "Wall (mm)": 3, "Lantern area (m2)": 0.15}
    return {"List": sheet(Installed=1990, **sizes | more), "UT": sheet(Date=DAY, **{"Thickness (mm)": 2.8})}


def test_lighting_columns_are_poles_of_their_own_steel(tmp_path):
    inputs, config, questions = drafted(tmp_path, poles(Grade=["S355", "S275JR"]), q="0.9")
    kind = config["element_types"]["steel_pole"]
    assert (config["code"], kind["variables"]) == ("en1990", {"fy": "S275JR", "q": {"characteristic": 0.9}})
    own = designed(inputs, "K-11")
    strength = stats.lognorm(np.sqrt(np.log1p(0.08**2)), scale=own.pop("fy") / np.hypot(1, 0.08))
    assert (own, strength.ppf(0.05)) == ({"A": 0.15, "D": 139.7, "H": 8, "t": 3}, pytest.approx(355))
    assert "fy" not in questions


@pytest.mark.parametrize(("answer", "written"), [("S355", "S355"), ("245", {"characteristic": 245}), ("", "S235")])
def test_a_strength_is_asked_for_by_its_class_or_characteristic_value(tmp_path, answer, written):
    _, config, questions = drafted(tmp_path, poles(), fy=answer)
    assert config["element_types"]["steel_pole"]["variables"]["fy"] == written
    assert ("fy" in questions) == (not answer)


def test_readings_by_the_points_of_the_compass_are_not_in_newtons(tmp_path):
    sides = {f"Thickness {side}": 2.8 for side in "NESW"}
    inputs, _, _ = drafted(tmp_path, poles() | {"UT": sheet(Date=DAY, **sides)})
    assert rows_of(inputs, "readings", "variable", "value") == [("t", 2.8)] * 4 * len(IDS)


@pytest.mark.parametrize(("more", "is_asked"), [({}, True), ({"Steel": "S275"}, False)])
def test_an_undated_list_of_members_beside_a_survey_holds_design_values(tmp_path, more, is_asked):
    members = {"Member": "Tie 1", "Width (mm)": 200, "Steel plate thickness (mm)": 12}
    survey = {"Member": "Tie 1", "Date": DAY, "Steel plate thickness (mm)": 10}
    sheets = {"Halls": sheet(Built=1980), "Sheet2": sheet(**members | more), "UT": sheet(**survey)}
    inputs, config, questions = drafted(tmp_path, sheets)
    assert "elements" in config["inputs"]
    assert set(inputs.readings["value"]) == {10}
    assert ("elements" in questions) == is_asked


def test_an_unknown_class_gets_no_guess_and_costs_its_row_no_other_cell(tmp_path):
    sheets = poles(Steel=["Gr43", "S275"], **{"Banner area (m2)": 2})
    inputs, _, questions = drafted(tmp_path, sheets)
    assert (questions["Gr43"].guess, set(inputs.rejected["structure_id"])) == (None, set(IDS[::2]))
    assert designed(inputs, "K-11")["A_sign"] == 2
    (tmp_path / "again").mkdir()
    inputs, _, _ = drafted(tmp_path / "again", sheets, Gr43="255")
    assert designed(inputs, "K-11", "characteristic") == {"fy": 255}


def test_a_column_whose_header_is_not_understood_may_be_the_answer(tmp_path):
    sheets = poles(**{"Gust, kPa": [0.6, 0.8]})
    inputs, config, _ = drafted(tmp_path, sheets, q="Gust, kPa")
    assert config["element_types"]["steel_pole"]["variables"]["q"] == {"characteristic": 0.8}
    assert designed(inputs, "K-11", "characteristic") == {"q": 0.6}


def test_a_pole_of_another_material_gets_no_formula_of_steel(tmp_path):
    inputs, _, questions = drafted(tmp_path, poles(Material=["Steel", "Aluminium"]))
    assert {owner for owner, kind in rows_of(inputs, "elements", "structure_id", "type") if kind == "Steel"} == set(
        IDS[::2]
    )
    assert "Material" in questions


def test_a_visual_grade_is_asked_about_and_a_column_of_loads_is_characteristic(tmp_path):
    columns = {"Span (m)": 4, "Joist size": "50x200", "Timber grade": ["SS", "GS", "C24"], "Imposed load, kPa": 1.5}
    sheets = {"Roofs": sheet(Built=1970, **columns), "Joists": sheet(Date=DAY, **{"Sound depth (mm)": 195})}
    inputs, config, questions = drafted(tmp_path, sheets, GS="C14")
    assert config["element_types"]["timber_beam"]["variables"]["fm"]["classes"] == {"SS": "C24", "GS": "C14"}
    assert "element_types.timber_beam.variables.fm.classes.SS" in config["unconfirmed"]
    assert "characteristic" in questions["Imposed load, kPa"].ask
    assert designed(inputs, "K-12", "characteristic") == {"fm": 14, "q": 1.5}


@pytest.mark.parametrize("wear", [{}, {"Износ, %": 30}])
def test_only_the_brick_houses_have_a_pier(tmp_path, wear):
    columns = {"Год постройки": 1960, "Стены": ["кирпичные", "панели"], "Высота, м": 15, "Высота этажа, м": 2.8}
    columns |= {"Толщина стены, мм": [510, 300], "Нагрузка на простенок, кН": [450, None]}
    tests = {"Дата": DAY, "Прочность кирпича, МПа": 11, "Прочность раствора, МПа": 4}
    inputs, config, questions = drafted(tmp_path, {"Дома": sheet(**columns | wear), "Лаб": sheet(IDS[::2], **tests)})
    kinds = rows_of(inputs, "elements", "structure_id", "type")
    assert [owner for owner, kind in kinds if "model" in config["element_types"][kind]] == IDS[::2]
    assert config["element_types"]["кирпичные"]["model"] == "brick_pier"
    assert designed(inputs, "K-11") == {"G": 450, "h": 2.8, "t": 510}
    assert "whole load" in " ".join(questions["Q"].evidence)


def test_the_sizes_in_a_register_serve_the_piers_that_the_tests_name(tmp_path):
    register = sheet(Built=1960, **{"Pier width (mm)": 1030, "Mortar class": ["M10", "M50"]})
    tests = sheet(Date=DAY, Pier="P1", **{"Brick strength (MPa)": 11, "Mortar strength (MPa)": 4})
    inputs, _, questions = drafted(tmp_path, {"Houses": register, "Lab": tests}, M10="1")
    assert (designed(inputs, "K-11"), "Pier width (mm)" in questions) == ({"b": 1030, "fmo": 1}, True)


def test_corroded_stirrups_are_a_check_of_shear(tmp_path):
    members = sheet(Member="G1", **{"Concrete class": "B25", "Rebar grade": "A400"})
    survey = sheet(Member="G1", Date=DAY, **{"Stirrup diameter (mm)": 7.1})
    inputs, config, _ = drafted(tmp_path, {"Bridges": sheet(Built=1970), "Members": members, "Visit": survey})
    assert list(config["element_types"]) == ["rc_shear_stirrups"]
    assert designed(inputs, "K-11", "characteristic") == {"fc": 20, "fy": 400}


def test_a_formula_of_durability_gets_no_code(tmp_path):
    survey = sheet(Date=DAY, **{"Cover (mm)": 30, "Carbonation depth (mm)": 12})
    _, config, _ = drafted(tmp_path, {"Decks": sheet(Built=1970), "Visit": survey})
    assert (list(config["element_types"]), "code" in config) == (["carbonation"], False)
