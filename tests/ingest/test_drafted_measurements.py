"""`init --from` on cracks, sag, settlement, tilt and thickness. All the workbooks are synthetic."""

import pytest
import yaml
from estates import Estate
from kept import readings, rows_of
from owner_workbooks import save

from reliab_tasks import InputError
from reliab_tasks.assessment.evidence.attributes import attribute
from reliab_tasks.ingest.drafts.portfolio import write_draft
from reliab_tasks.model.reading import Reading

IDS = ["H-11", "H-14", "H-19"]
REGISTER = [["Building", "Built", "Span (m)"], ["H-11", 1961, 4.2], ["H-14", 1974, 6], ["H-19", 1988, 5]]
KEY = "element_types.structure.conditions."


def survey(header, values, day="2025-05-14"):
    return [["Building", "Date", header], *([own, day, value] for own, value in zip(IDS, values, strict=True))]


def drafted(folder, sheet, *answers, name="Survey"):
    """The estate, its conditions and the open questions. A second call adds to the first."""
    left = list(answers)

    def ask(question):
        return left.pop(0) if left and ".conditions." in question.key else ""

    register = {} if (folder / "estate").exists() else {"Buildings": REGISTER}
    book = save(folder / f"{len(list(folder.iterdir()))}.xlsx", register | {name: sheet})
    draft = write_draft(folder / "estate", [book], None, Reading(), ask)
    assert left == []
    estate = Estate(folder / "estate")
    types = yaml.safe_load(estate.config.read_text(encoding="utf-8"))["element_types"]
    conditions = {name: own for kind in types.values() for name, own in kind["conditions"].items()}
    for own in conditions.values():
        own.pop("label", None)
    return estate, conditions, {question.key: question for question in draft.questions}


def values(estate, day):
    return [row[-1] for row in readings(estate.ingest()) if row[1] == day]


@pytest.mark.parametrize(
    ("header", "cells", "name", "unit", "worse"),
    [
        ("Crack width (mm)", [0.2, 0.4, 3], "crack_width", "mm", "higher"),
        ("Crack µm", [200, 400, 3000], "crack_width", "µm", "higher"),
        ("Mid-span sag mm", [6, 9, 62], "deflection", "mm", "higher"),
        ("Осадка, мм", [0.3, -2.5, -40], "settlement", "мм", "lower"),
        ("Settlement (mm)", [3, -999, 40], "settlement", "mm", "higher"),
        ("Tilt, ‰", [0.8, 1.1, 8], "tilt", "‰", "higher"),
        ("Thickness (mm)", [4.1, -999, 3.8], "thickness", "mm", "lower"),
    ],
)
def test_no_end_and_no_limit_is_invented(tmp_path, header, cells, name, unit, worse):
    estate, conditions, questions = drafted(tmp_path, survey(header, cells))
    assert conditions == {name: {"unit": unit, "worse": worse}}
    assert "formula" in " ".join(questions[KEY + name].evidence)
    assert values(estate, "2025-05-14") == [cell for cell in cells if cell != -999]


def test_a_label_leaves_out_the_unit(tmp_path):
    estate, _, _ = drafted(tmp_path, survey("Mid-span sag mm", [6, 9, 62]))
    assert "label: Mid-span sag}" in estate.config.read_text(encoding="utf-8")


def test_the_limits_of_concrete_are_only_a_choice(tmp_path):
    _, _, questions = drafted(tmp_path, survey("Crack width (cm)", [0.02, 0.04, 0.3]))
    (choice,) = map(yaml.safe_load, questions[KEY + "crack_width"].choices)
    assert choice == {"unit": "cm", "worse": "higher", "watch": 0.03, "deficient": 0.05, "critical": 0.1}


def test_a_span_is_offered_and_reaches_the_limit_in_millimetres(tmp_path):
    sheet = survey("Sag (mm)", [6, 9, 62])
    (tmp_path / "first").mkdir()
    (choice,) = drafted(tmp_path / "first", sheet)[2][KEY + "deflection"].choices
    estate, conditions, _ = drafted(tmp_path, sheet, choice)
    assert conditions["deflection"]["deficient"] == "Span / 250"
    assert list(attribute(estate.ingest().structures["attributes"], "Span")) == [4200, 6000, 5000]


@pytest.mark.parametrize(
    ("answers", "limits"),
    [
        (["120", "5 mm", "height / 250", "unit: cm, deficient: -12", "-120"], {"deficient": -120}),
        (["watch: -80, deficient: -120"], {"watch": -80, "deficient": -120}),
        (["-min(span / 50, 100)"], {"deficient": "-min(span / 50, 100)"}),
    ],
)
def test_a_typed_limit(tmp_path, answers, limits):
    _, conditions, questions = drafted(tmp_path, survey("Settlement (mm)", [0, -2.5, -40]), *answers)
    assert conditions["settlement"] == {"unit": "mm", "worse": "lower"} | limits
    assert KEY + "settlement" not in questions


def test_a_unit_is_asked_for(tmp_path):
    sheet = survey("Sag", [0.6, 0.9, 6.2])
    (tmp_path / "first").mkdir()
    estate, _, questions = drafted(tmp_path / "first", sheet)
    assert questions[KEY + "deflection.unit"].guess == "mm"
    assert KEY + "deflection.unit" in yaml.safe_load(estate.config.read_text(encoding="utf-8"))["unconfirmed"]
    assert drafted(tmp_path, sheet, "big", "cm", "2")[1]["deflection"] == {
        "unit": "cm",
        "worse": "higher",
        "deficient": 2,
    }


def test_a_sag_and_a_settlement_have_a_limit_each(tmp_path):
    sheet = [["Building", "Date", "Sag (mm)", "Settlement (mm)"], *([own, "2025-05-14", 5.5, 7.5] for own in IDS)]
    _, conditions, _ = drafted(tmp_path, sheet, "20", "120")
    assert (conditions["deflection"]["deficient"], conditions["settlement"]["deficient"]) == (20, 120)


def test_a_log_of_tell_tales_that_are_mostly_intact(tmp_path):
    log = [["Building", "15.01.2025", "15.02.2025", "15.03.2025"], ["H-11", 0.4, 0.9, "разрыв"]]
    log += [[own, "цел", "цел", "цел"] for own in IDS[1:]]
    estate, conditions, _ = drafted(tmp_path, log, name="Маяки, мм")
    assert conditions == {"crack_width": {"unit": "мм", "worse": "higher"}}
    assert rows_of(estate.ingest(), "defects", "structure_id", "date", "severity") == [
        ("H-11", "2025-03-15", "serious")
    ]


@pytest.mark.parametrize("header", ["Settlement (cm)", "Settlement cm", "Total settlement, cm"])
def test_a_later_sheet_in_another_unit(tmp_path, header):
    drafted(tmp_path, survey("Settlement (mm)", [0, -2.5, -40]))
    estate, conditions, _ = drafted(tmp_path, survey(header, [-0.1, -0.3, -50], "2025-11-14"))
    assert (list(conditions), values(estate, "2025-11-14")) == (["settlement"], [-1, -3, -500])
    assert values(estate, "2025-05-14") == [0, -2.5, -40]


def test_a_later_log_with_its_unit_in_its_name(tmp_path):
    drafted(tmp_path, survey("Crack width (mm)", [0.2, 0.4, 3]))
    log = [["Building", "15.10.2025", "15.11.2025"], *([own, 0.25, 0.5] for own in IDS)]
    estate, conditions, _ = drafted(tmp_path, log, name="Cracks (cm)")
    assert (list(conditions), values(estate, "2025-11-15")) == (["crack_width"], [5, 5, 5])


def test_a_later_sheet_of_the_other_sign_is_not_joined_unasked(tmp_path):
    drafted(tmp_path, survey("Settlement (mm)", [0, -2.5, -40]))
    _, conditions, _ = drafted(tmp_path, survey("Total settlement, mm", [1, 3.5, 50], "2025-11-14"))
    assert [own["worse"] for own in conditions.values()] == ["lower", "higher"]


def test_a_later_sheet_joins_a_scale_of_an_earlier_release(tmp_path):
    estate, _, _ = drafted(tmp_path, survey("Sag (mm)", [6, 9, 62]))
    text = estate.config.read_text(encoding="utf-8")
    estate.write("portfolio.yaml", text.replace("worse: higher", "best: 0, worst: 100"))
    estate, conditions, _ = drafted(tmp_path, survey("Deflection mm", [7, 9, 70], "2025-11-14"))
    assert conditions == {"deflection": {"unit": "mm", "best": 0, "worst": 100}}
    assert values(estate, "2025-11-14") == [7, 9, 70]


@pytest.mark.parametrize(("header", "names"), [("Point", [1, 2]), ("Gauge", ["G1", "G2"])])
def test_a_column_that_tells_gauges_apart_makes_them_elements(tmp_path, header, names):
    rows = [[own, name, f"2025-{month:02d}-14", 0.1 * month] for own in IDS for name in names for month in (3, 6)]
    estate, _, questions = drafted(tmp_path, [["Building", header, "Date", "Crack width (mm)"], *rows])
    assert questions[f"columns.{header}"].guess == header
    assert sorted(set(estate.ingest().elements["element_id"])) == list(map(str, names))


@pytest.mark.parametrize(("tilted", "is_once"), [({"M1"}, True), ({"M1", "M2"}, False)])
def test_a_tilt_beside_one_mark_of_each_structure_is_not_asked_of_the_others(tmp_path, tilted, is_once):
    marks = ("M1", "M2", "M3")
    rows = [[own, mark, "2025-05-14", -2.5, 0.8 if mark in tilted else None] for own in IDS for mark in marks]
    _, conditions, _ = drafted(tmp_path, [["Building", "Mark", "Date", "Settlement (mm)", "Tilt (mm/m)"], *rows])
    assert conditions["tilt"].get("one_per_structure", False) == is_once
    assert "one_per_structure" not in conditions["settlement"]


def log(*headers):
    """Two points of each building on three days. The first of the `headers` has the point, and the others fractions."""
    days = ("2025-01-15", "2025-03-15", "2025-05-15")
    rows = [
        [own, day, f"S{point}", *(40.5 + point - visit / 8 + place for place in range(len(headers) - 1))]
        for own in IDS
        for point in (1, 2)
        for visit, day in enumerate(days)
    ]
    return [["Building", "Date", *headers], *rows]


@pytest.mark.parametrize(
    "header", ["Осадка за цикл, мм", "Change in crack width (mm)", "Settlement (mm/year)", "Thickness loss rate"]
)
def test_changes_are_never_guessed_to_be_totals(tmp_path, header):
    with pytest.raises(InputError, match="readings must be totals"):
        drafted(tmp_path, log("Point", header))


def test_the_user_may_say_that_they_are_totals(tmp_path):
    book = save(tmp_path / "b.xlsx", {"Buildings": REGISTER, "Log": log("Point", "Change in crack width (mm)")})
    draft = write_draft(tmp_path / "e", [book], None, Reading(), lambda own: "yes" if "a change" in own.ask else "")
    assert len(readings(Estate(tmp_path / "e").ingest())) == 18
    assert any("taken as the total" in line for question in draft.questions for line in question.evidence)


def test_a_total_is_read_and_the_change_and_the_level_beside_it_are_doubts(tmp_path):
    headers = ["Level (m AOD)", "Settlement since last (mm)", "Cumulative settlement (mm)"]
    estate, conditions, questions = drafted(tmp_path, log("Point", *headers))
    inputs = estate.ingest()
    assert (list(conditions), set(inputs.elements["element_id"])) == (["settlement"], {"S1", "S2"})
    assert (inputs.ledger.query("doubted > 0")["column"].tolist(), "columns.Point" in questions) == (headers[:2], True)


def test_the_opening_in_a_crack_journal_is_its_width(tmp_path):
    assert list(drafted(tmp_path, log("№ маяка", "Ширина раскрытия, мм"))[1]) == ["crack_width"]


def test_a_cycle_is_its_date(tmp_path):
    header = ["Объект", "Марка", "Цикл 1\n15.01.2025", "Цикл 2\n15.03.2025"]
    estate, _, _ = drafted(tmp_path, [["Ведомость осадок, мм"], header, *([own, "М1", 0, -8] for own in IDS)])
    assert values(estate, "2025-03-15") == [-8] * 3


def test_a_column_for_each_gauge_is_refused_with_a_layout_that_is_read(tmp_path):
    sheet = [["Crack width, mm"], ["Date", "TT1", "TT2"], ["2025-01-15", 1.0, 2.1], ["2025-03-15", 1.1, 2.6]]
    with pytest.raises(InputError, match="give each gauge a row and each date a column"):
        drafted(tmp_path, sheet, name="H-11")
