"""Classes and characteristic values in cells, and the guidance on a survey sheet. All the tables are synthetic."""

import numpy as np
import pytest
from kept import doubts, ingested, rows_of, said
from scipy import stats

STEEL = {"dist": "lognormal", "mean": 300, "cov": 0.08, "material": "steel", "unit": "MPa"}
WIND = {"dist": "gumbel", "cov": 0.25, "period": 50, "kind": "load", "unit": "kN", "label": "Wind force"}
BY_MEAN = WIND | {"mean": 100}
BY_CHARACTERISTIC = WIND | {"characteristic": 100}


def tie(fy=STEEL, Q=BY_MEAN):
    variables = {"fy": fy, "Q": Q, "t": {"mean": 10, "std": 0.5, "kind": "geometry", "unit": "mm"}}
    return {"tie": {"resistance": "fy * t / 10", "load": "Q", "variables": variables}}


def listed(folder, header, *cells, config=None, **variables):
    lines = [f"A;T{number};{cell}" for number, cell in enumerate(cells)]
    table = "\n".join([f"structure_id;element_id;{header}", *lines])
    return ingested(folder, tie(**variables), config, elements=table)


def lognormal_fractile(mean, cov):
    spread = np.sqrt(np.log1p(cov**2))
    return stats.lognorm(spread, scale=mean / np.hypot(1, cov)).ppf(0.05)


def once_in_50_years(mean):
    """The 98% fractile of the yearly maximum, where that of 50 years is Gumbel with this mean."""
    scale = 0.25 * mean * np.sqrt(6) / np.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale).ppf(0.98**50)


def test_a_class_names_the_five_per_cent_fractile_and_a_number_stays_a_mean(tmp_path):
    own = STEEL | {"classes": {"43A": "S275", "2": 210, "S235": 225}}
    inputs = listed(tmp_path, "fy", "s355 J2", "С245", "43A", "2", "S235", "310", "32 kgf/mm2", fy=own)
    values = inputs.design_values
    named = [355, 245, 275, 210, 225]
    assert lognormal_fractile(values["value"][:5], 0.08) == pytest.approx(named)
    assert list(values["value"][5:]) == pytest.approx([310, 32 * 9.80665])
    assert list(values["characteristic"].dropna()) == named
    assert list(values["strength_class"].dropna()) == ["s355 J2", "С245", "43A", "2", "S235"]
    assert (doubts(inputs), "characteristic" in said(inputs)) == ([], False)


def test_a_class_is_brought_to_the_variables_unit_whatever_its_header_says(tmp_path):
    values = listed(tmp_path, "fy, ksi", "S275", fy=STEEL | {"mean": 3000, "unit": "kgf/cm2"}).design_values
    assert values["characteristic"][0] == pytest.approx(275 / 0.0980665)


def test_a_mark_of_brick_names_the_mean(tmp_path):
    values = listed(tmp_path, "fy", "М100", fy=STEEL | {"material": "brick", "mean": 12}).design_values
    assert (values["value"][0], values["characteristic"][0]) == (10, 10)


@pytest.mark.parametrize(
    ("changes", "cell", "reason"),
    [
        ({"material": "timber"}, "SS", "{SS: C24} / {SS: C18}"),
        ({"material": "mortar"}, "М10", "{М10: 1} / {М10: 10}"),
        ({"material": "concrete"}, "C30", "{C30: C25/30} / {C30: C30/37}"),
        ({}, "C24", "under `classes`"),
        ({}, "43A", "under `classes`"),
        ({"unit": None}, "43A", "`unit`"),
        ({}, "#REF!", "is not a number"),
        ({"material": None}, "S275", "is not a number"),
    ],
)
def test_a_name_that_gives_no_one_strength_rejects_its_row(tmp_path, changes, cell, reason):
    inputs = listed(tmp_path, "fy", cell, "300", fy=STEEL | changes)
    assert [reason in text for text in inputs.rejected["reason"]] == [True]
    assert rows_of(inputs, "design_values", "element_id") == [("T1",)]


@pytest.mark.parametrize(
    ("load", "header", "is_characteristic"),
    [
        (BY_MEAN, "Q", False),
        (BY_CHARACTERISTIC, "Q, kN", True),
        (BY_CHARACTERISTIC, "Wind force", True),
        *((BY_MEAN, header, True) for header in ("Qk", "Q_k, kN", "Q,k (kN)", "Q (characteristic)", "Q нормативная")),
        (BY_MEAN, "Characteristic wind force (kN)", True),
        (BY_MEAN, "Gust Qk", True),
        *((BY_CHARACTERISTIC, header, False) for header in ("Q mean", "Mean Q (kN)", "Q, среднее значение")),
    ],
)
def test_a_number_is_in_the_terms_of_its_header_or_else_of_the_config(tmp_path, load, header, is_characteristic):
    inputs = listed(tmp_path, header, 80, Q=load, config={"columns": {"Gust Qk": "Q"}})
    ((mean, characteristic),) = inputs.design_values[["value", "characteristic"]].to_numpy()
    assert (once_in_50_years(mean) if is_characteristic else mean) == pytest.approx(80)
    assert (characteristic == 80) == ("as characteristic values of Q" in said(inputs)) == is_characteristic
    assert doubts(inputs) == []


def test_the_structures_may_give_them_too(tmp_path):
    inputs = ingested(tmp_path, tie(), structures="structure_id;built;fyk;Qk, N\nA;1980;S275;80000")
    assert rows_of(inputs, "design_values", "variable", "characteristic") == [("Q", 80), ("fy", 275)]


def test_a_second_cell_that_differs_is_a_doubt(tmp_path):
    inputs = listed(tmp_path, "fyk;fy", "275;S275", "235;", "235;S355")
    assert list(inputs.design_values["characteristic"]) == [275, 235, 355]
    assert len(doubts(inputs)) == 1


def test_a_characteristic_value_that_no_mean_goes_with_is_rejected(tmp_path):
    wide = STEEL | {"dist": "normal", "cov": 0.7, "lower": 0, "upper": 400}
    assert "No mean of fy" in listed(tmp_path, "fyk", 400, fy=wide).rejected["reason"][0]


def test_a_variable_of_no_stated_kind_takes_its_column_as_means_and_says_so(tmp_path):
    inputs = listed(tmp_path, "Qk", 80, Q={"mean": 100, "cov": 0.2}, config={"columns": {"Qk": "Q"}})
    assert inputs.design_values["value"].tolist() == [80]
    assert inputs.notices["text"].str.contains("give Q its `kind`").any()


def test_the_mean_of_the_readings_beside_it_is_no_design_value(tmp_path):
    table = "structure_id;element_id;date;fy 1;fy 2;fy mean;Qk\nA;T1;2020-05-01;300;320;310;80"
    both = {"inputs": {"structures": "structures.csv", "elements": "surveys.csv", "surveys": "surveys.csv"}}
    inputs = ingested(tmp_path, tie(), both, surveys=table)
    assert (list(inputs.design_values["variable"]), doubts(inputs)) == (["Q"], [])


CONCRETE = STEEL | {"material": "concrete", "mean": 35}


@pytest.mark.parametrize(
    ("fy", "table", "listed_as_cubes", "expected"),
    [
        (CONCRETE, "Cube strength\n{row};40", [], [32]),
        (CONCRETE, "Кубиковая прочность\n{row};40", [], [32]),
        (CONCRETE, "Strength\n{row};40", "Strength", [32]),
        (CONCRETE, "Strength\n{row};40", [], [40]),
        (CONCRETE, "variable;value\n{row};Cube strength;40\n{row};Strength;41", [], [32, 41]),
        (STEEL | {"mean": 35}, "Cube strength\n{row};40", [], [40]),
    ],
)
def test_a_cubes_strength_becomes_a_cylinders(tmp_path, fy, table, listed_as_cubes, expected):
    columns = dict.fromkeys(["Cube strength", "Кубиковая прочность", "Strength"], "fy")
    config = {"columns": columns, "reading": {"cubes": listed_as_cubes}}
    surveys = "structure_id;element_id;date;" + table.format(row="A;T1;2020-05-01")
    inputs = ingested(tmp_path, tie(fy), config, elements="structure_id,element_id\nA,T1", surveys=surveys)
    assert sorted(inputs.readings["value"]) == pytest.approx(expected)
    assert ("multiplied by 0.8" in said(inputs)) == (32 in expected)


def test_a_design_value_may_be_a_cubes_but_a_class_names_its_own_cylinder(tmp_path):
    config = {"columns": {"Cube strength": "fy"}}
    inputs = listed(tmp_path, "Cube strength", 40, "C25/30", fy=CONCRETE, config=config)
    assert rows_of(inputs, "design_values", "characteristic") == [(None,), (25,)]
    assert inputs.design_values["value"][0] == pytest.approx(32)


OURS = "t: under 8.56 mm it is below its target; under 9 mm it fails the code's check."


@pytest.mark.parametrize("filled", ["2020-05-01,t,9.5", ",t,"])
@pytest.mark.parametrize(
    ("cells", "is_doubted"),
    [
        (f"8.56,9,{OURS}", False),
        (",,", False),
        ("8.56,,t: при значении меньше 8.56 мм надёжность ниже требуемой.", False),
        (f"holed,9,{OURS}", True),
        (f"8.56,<3,{OURS}", True),
        (f"8.56,9,{OURS} Gone at the foot.", True),
        (f"8.56,9,{OURS} gone", True),
        ("8.56,9,t: only 3 mm by the door.", True),
        ("8.56,9,t: cracked and far below its target.", True),
    ],
)
def test_our_guidance_on_a_survey_sheet_is_no_doubt_and_a_surveyors_words_are(tmp_path, filled, cells, is_doubted):
    header = "structure_id,element_id,date,variable,value,unit,at_target,at_code_limit,guidance"
    table = f"{header}\nA,T1,2020-05-01,t,9.7,mm,8.56,9,{OURS}\nA,T1,{filled},mm,{cells}"
    inputs = ingested(tmp_path, tie(), elements="structure_id,element_id\nA,T1", surveys=table)
    assert set(inputs.readings["value"]) <= {9.5, 9.7}
    assert (bool(doubts(inputs)), len(inputs.rejected)) == (is_doubted, 0)
