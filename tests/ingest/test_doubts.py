"""What keeps a structure from green, what clears it, and that clean data raises nothing."""

import numpy as np
import pytest
from kept import REGISTER, doubts, ingested, readings, rows_of, said

SURVEY = "structure_id,date,t\nA,2025-05-14,11\nB,2025-05-14,11\n"
JOINT = {"joint": {"model": "platform_joint"}}  # Rbw = 17 MPa


def survey_of(name, *values):
    return f"structure_id;date;{name}\n" + "".join(f"A;2025-05-14;{value}\n" for value in values)


@pytest.mark.parametrize(
    ("header", "doubted"),
    [("Gauge B (mm)", True), ("t min", True), ("t1", True), ("Этаж", False), ("№ п/п", False), ("Photo no.", False)],
)
def test_a_column_of_numbers_in_a_survey(tmp_path, header, doubted):
    surveys = f"structure_id,date,t,{header}\nA,2025-05-14,11,6\nB,2025-05-14,11,\n"
    inputs = ingested(tmp_path, surveys=surveys)
    assert (doubts(inputs), header in said(inputs)) == ([("A", "unread")] * doubted, doubted)
    assert (header, int(not doubted), int(doubted)) in rows_of(inputs, "ledger", "column", "harmless", "doubted")
    inputs = ingested(
        tmp_path, config={"reading": {"dismiss": [{"name": header, "note": "A spare gauge"}]}}, surveys=surveys
    )
    assert (doubts(inputs), "dismissed" in said(inputs), "A spare gauge" in said(inputs)) == ([], True, True)


def test_a_minimum_beyond_the_readings_of_its_row_is_not_passed_over(tmp_path):
    surveys = "structure_id,date,t,t,min\nA,2025-05-14,11,12,6\nB,2025-05-14,11,12,11\n"
    assert doubts(ingested(tmp_path, surveys=surveys)) == [("A", "unread")]


@pytest.mark.parametrize(
    ("header", "doubted"),
    [
        ("floors", False),
        ("Площадь", False),
        ("Width (m)", False),
        ("Год оценки износа", False),
        ("Износ", True),
        ("Crack width", True),
    ],
)
def test_a_column_of_numbers_in_a_register(tmp_path, header, doubted):
    inputs = ingested(tmp_path, structures=f"structure_id,built,{header}\nA,1975,\nB,1980,45\n", surveys=SURVEY)
    assert doubts(inputs) == [("B", "unread")] * doubted


@pytest.mark.parametrize(
    ("name", "sheet", "concerned"),
    [
        ("More", "Haus,Dicke\nB,6", ["B"]),
        ("B", "x,Dicke\nleft,6", ["B"]),
        ("More", "Teil,Dicke\nx,6\ny,7\nz,8", [None]),
        ("~Old", SURVEY, ["A", "B"]),
        ("Notes", "Made by the survey office\nVersion,2", []),
    ],
)
def test_a_sheet_that_is_not_read(tmp_path, name, sheet, concerned):
    book = {"structures": REGISTER, "surveys": SURVEY, name: sheet}
    inputs = ingested(tmp_path, book=book)
    assert (doubts(inputs), set(inputs.notices["file"])) == (
        [(own, "unread") for own in concerned],
        {f"book.xlsx#{name.lstrip('~')}"},
    )
    inputs = ingested(tmp_path, config={"reading": {"dismiss": name.lstrip("~")}}, book=book)
    assert (doubts(inputs), "dismissed" in said(inputs)) == ([], True)


def test_a_sheet_of_a_load_record_is_not_called_unread(tmp_path):
    types = {
        "tie": {
            "model": "steel_corrosion",
            "variables": {"Q": {"maxima": {"file": "book.xlsx#Snow", "column": "value"}}},
        }
    }
    snow = "year,value\n" + "\n".join(f"{1990 + year},{50 + year * 7 % 20}" for year in range(25))
    assert "not read" not in said(
        ingested(tmp_path, types, book={"structures": REGISTER, "surveys": SURVEY, "Snow": snow})
    )


@pytest.mark.parametrize(
    ("types", "name", "value", "unit"),
    [
        (JOINT, "Rbw", 100, "kgf/cm²"),
        (JOINT, "Rbw", 2400, "psi"),
        (None, "t", 0.45, "in"),
        (None, "t", 450, "mils"),
        (None, "G", 18, "tf"),
    ],
)
def test_a_likely_unit_is_named_and_can_be_confirmed(tmp_path, types, name, value, unit):
    inputs = ingested(tmp_path, types, surveys=survey_of(name, value))
    assert (doubts(inputs), f"If it is in {unit}," in said(inputs)) == ([("A", "unit")], True)
    confirm = [
        {"structure_id": "A", "variable": name, "value": value, "note": "Read twice"},
        {"structure_id": "B", "variable": name},
    ]
    inputs = ingested(tmp_path, types, {"reading": {"confirm": confirm}}, surveys=survey_of(name, value))
    assert (doubts(inputs), inputs.readings["confirmed"].tolist()) == ([], [True])
    assert "Read twice" in said(inputs) and 'of "B" fits' in said(inputs)


def test_clean_readings_raise_no_doubt(tmp_path):
    """From badly worn to twice as strong as designed."""
    rng = np.random.default_rng(1)
    for types, name, low, high in (
        (JOINT, "Rbw", 6, 34),
        (None, "t", 3, 14),
        ({"c": {"model": "carbonation"}}, "depth", 0.1, 60),
    ):
        assert doubts(ingested(tmp_path, types, surveys=survey_of(name, *rng.uniform(low, high, 2000).round(2)))) == []


@pytest.mark.parametrize(
    ("name", "cell", "value", "doubted"),
    [
        ("t", "<7", 7, True),
        ("t", "более 10", 10, False),
        ("G", "≥200", 200, True),
        ("G", "<200", 200, False),
        ("t", "6-12", 9, True),
        ("t", "от 10 до 12", 11, False),
    ],
)
def test_a_bound_counts_and_is_doubted_where_the_truth_may_be_worse(tmp_path, name, cell, value, doubted):
    inputs = ingested(tmp_path, surveys=survey_of(name, cell))
    assert (inputs.readings["value"].tolist(), doubts(inputs)) == ([value], [("A", "bound")] * doubted)


def test_a_load_of_the_day_never_lowers_a_maximum(tmp_path):
    inputs = ingested(tmp_path, surveys=survey_of("Q", 31, 5))
    assert (readings(inputs), doubts(inputs), "measurable: true" in said(inputs)) == ([], [], True)
    inputs = ingested(tmp_path, surveys=survey_of("Q", 31, 150, 149))
    assert (inputs.readings["value"].tolist(), doubts(inputs)) == ([150], [("A", "load_of_the_day")])
    measurable = {"tie": {"model": "steel_corrosion", "variables": {"Q": {"measurable": True}}}}
    assert ingested(tmp_path, measurable, surveys=survey_of("Q", 90)).readings["value"].tolist() == [90]


@pytest.mark.parametrize("cell", ["<10", "-999", "#UNSAVED"])
def test_a_design_value_that_is_no_number_is_not_the_types_own(tmp_path, cell):
    inputs = ingested(tmp_path, elements=f"structure_id,element_id,t\nA,E,{cell}\nB,E,10\n")
    assert rows_of(inputs, "rejected", "line", "structure_id") == [(2, "A")]


def test_a_row_of_minima_is_rejected_if_it_is_their_only_record(tmp_path):
    surveys = "structure_id,element_id,date,t\nA,E,2025-05-14,11\nA,min,2025-05-14,6\n"
    inputs = ingested(tmp_path, elements="structure_id,element_id\nA,E\n", surveys=surveys)
    assert rows_of(inputs, "rejected", "line", "structure_id") == [(3, "A")]


def test_a_design_strength_in_another_unit(tmp_path):
    elements = "structure_id,element_id,Rbw,N\nA,E,200,\nB,E,25,60\n"
    assert doubts(ingested(tmp_path, JOINT, elements=elements)) == [("A", "unit")]
    config = {"reading": {"confirm": {"structure_id": "A", "variable": "Rbw"}}}
    assert doubts(ingested(tmp_path, JOINT, config, elements=elements)) == []


def test_a_weak_core_is_not_taken_for_a_missing_code(tmp_path):
    inputs = ingested(tmp_path, JOINT, surveys=survey_of("Rbw (kgf/cm2)", 99.9, 9999))
    assert inputs.readings["value"].tolist() == pytest.approx([99.9 * 0.0980665])
