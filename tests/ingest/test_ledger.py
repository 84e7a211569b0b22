"""Every cell is used, dismissed or reported, and what is reported is not called safe. All the sheets are synthetic."""

import numpy as np
import pytest
from estates import AS_OF, Estate
from kept import HOUSE, doubts, ingested, readings, rows_of, said

from reliab_tasks import InputError
from reliab_tasks.ingest.config import load_config
from reliab_tasks.ingest.portfolio import ingest_in_full

FATES = ["used", "dismissed", "harmless", "doubted"]
IDS = ["A", "B", "C", "D"]
SHEETS = {
    "structures": [["structure_id", "built", "Owner"], *([own, "1975", "Council"] for own in IDS)],
    "surveys": [
        ["Thickness survey"],
        ["structure_id", "date", "t1", "t2", "Mean", "Weather", "Remark"],
        *([own, "2025-05-14", "11.8", "11.6", "11.7", "dry", ""] for own in IDS),
    ],
    "events": [["structure_id", "date", "event"], ["A", "2010-01-01", "repair"], ["B", "2011-01-01", "repair"]],
    "defects": [["structure_id", "date", "description", "severity"], ["D", "2025-05-14", "Paint flaking", "minor"]],
}
HARMLESS = 13  # of those cells: the title, and four each of owners, means and weathers
DAMAGE = ["the tie is cracked through", "в затяжке видна сквозная трещина"]
PLANTED = [*DAMAGE, "3.1", "Riss am Auflager"]
SURVEY = "structure_id;date;t;{}\nA;2025-05-14;11.8;{}\nB;2025-05-14;11.7;\n"


def as_book(sheets):
    return {name: "\n".join(";".join(row) + ";" for row in rows) for name, rows in sheets.items()}


def planted(rng, text):
    """The sheets, with the text in one empty cell: in a table, beside it, under it, or in a new line above it."""
    sheets = {name: [[*row, *[""] * (9 - len(row))] for row in rows] for name, rows in SHEETS.items()}
    rows = sheets[rng.choice(list(sheets))]
    rows += [[""] * 9 for _ in range(3)]
    rows.insert(int(not rows[0][1]), [""] * 9)
    empty = [(row, column) for row in rows for column, cell in enumerate(row) if not cell]
    row, column = empty[rng.integers(len(empty))]
    row[column] = text
    return sheets


def plantings(count):
    """Texts with their sheets, by seed. Where two seeds plant alike, one is enough."""
    distinct = {}
    for seed in range(count):
        text = PLANTED[seed % len(PLANTED)]
        sheets = planted(np.random.default_rng(seed), text)
        distinct.setdefault(repr(sheets), pytest.param(text, sheets, id=str(seed)))
    return list(distinct.values())


def test_plain_sheets_raise_no_doubt(tmp_path):
    inputs = ingested(tmp_path, book=as_book(SHEETS))
    assert inputs.ledger[FATES].sum().tolist() == [51, 0, HARMLESS, 0]
    assert doubts(inputs) == []


@pytest.mark.parametrize(("text", "sheets"), plantings(120))
def test_a_cell_planted_anywhere_is_in_the_ledger(tmp_path, text, sheets):
    inputs = ingested(tmp_path, book=as_book(sheets))
    cells = sum(bool(cell) for rows in sheets.values() for row in rows for cell in row)
    assert inputs.ledger[FATES].to_numpy().sum() == cells
    is_a_defect = text in inputs.defects["description"].tolist()
    assert is_a_defect or inputs.ledger["examples"].str.contains(text, regex=False).any()
    # A number under "Weather" is harmless, and so is a title in a language that we lack.
    is_harmless = text not in DAMAGE and inputs.ledger["harmless"].sum() == HARMLESS + 1
    assert is_harmless or is_a_defect or doubts(inputs) or len(inputs.rejected)


@pytest.mark.parametrize(
    ("header", "cell", "is_doubted"),
    [
        ("Weather", "dry", False),
        ("Weather", "dry, flange cracked", True),
        ("Remark", "No defects", False),
        ("Remark", "No defects except a through crack", True),
        ("Remark", "no access as the roof has fallen in", True),
        ("Примечание", "дефектов нет, кроме трещины", True),
        ("Bemerkung", "in Ordnung", True),
        ("Seen", "crack at the weld", True),
        ("", "see the north gusset", True),
    ],
)
def test_a_text_beside_a_reading_concerns_its_own_structure(tmp_path, header, cell, is_doubted):
    inputs = ingested(tmp_path, surveys=SURVEY.format(header, cell))
    assert doubts(inputs) == [("A", "unread")] * is_doubted


@pytest.mark.parametrize(("note", "concerned"), [("Tie of B is cracked", "B"), ("One tie is cracked", None)])
def test_a_note_under_the_table_concerns_the_structure_that_it_names_or_else_all(tmp_path, note, concerned):
    register = "structure_id,built\nA1,1975\nB2,1980\n"
    surveys = f"structure_id;date;t\nA1;2025-05-14;11.8\nB2;2025-05-14;11.7\n{note.replace('B', 'B2')};;\n"
    inputs = ingested(tmp_path, structures=register, surveys=surveys)
    assert doubts(inputs) == [(concerned and "B2", "unread")]


@pytest.mark.parametrize("layout", ["Thickness survey\n{line}\n{table}", "{table}{line}\n"], ids=["above", "under"])
@pytest.mark.parametrize(
    ("line", "is_doubted"),
    [
        ("Inspector: J. Smith", False),
        ("Surveyed by McAdam and Partners on 14 May 2025", False),
        ("Gauge: Cygnus 4 ultrasonic", False),
        ("E-mail: surveys@example.org", False),
        ("Адрес: ул. Лесная, д. 12", False),
        ("Site: roof gone", True),
        ("Inspector: J. Smith, the tie has parted", True),
        ("Surveyed by J. Smith. The tie has parted", True),
        ("Объект: кровля снята", True),
    ],
)
def test_a_label_is_harmless_only_before_a_name(tmp_path, layout, line, is_doubted):
    table = "structure_id;date;t\nA1;2025-05-14;11.8\nB2;2025-05-14;11.7\n"
    register = "structure_id,built\nA1,1975\nB2,1980\n"
    inputs = ingested(tmp_path, structures=register, surveys=layout.format(line=line, table=table))
    assert doubts(inputs) == [(None, "unread")] * is_doubted


def test_a_dismissed_text_leaves_the_next_one_in_doubt(tmp_path):
    surveys = SURVEY.format("Remark", "repainted") + "B;2025-05-14;11.6;bent by a lorry\n"
    inputs = ingested(tmp_path, config={"reading": {"dismiss": [{"text": "Repainted"}]}}, surveys=surveys)
    assert doubts(inputs) == [("B", "unread")]
    assert inputs.ledger.set_index("column").loc["Remark", FATES].tolist() == [0, 1, 0, 1]


def test_a_dismissed_column_does_not_take_the_note_under_it(tmp_path):
    surveys = "Lp;structure_id;date;t\n1;A;2025-05-14;11.8\n2;B;2025-05-14;11.7\nUwaga: grozi zawaleniem;;;\n"
    inputs = ingested(tmp_path, config={"reading": {"dismiss": ["Lp"]}}, surveys=surveys)
    assert (doubts(inputs), "grozi zawaleniem" in said(inputs)) == ([(None, "unread")], True)


def test_a_flag_is_never_harmless_and_is_dismissed_value_by_value(tmp_path):
    register = "structure_id,built,Road closed,Safe to use\nA,1975,No,Yes\nB,1980,No,No\n"
    dismiss = [{"name": "Road closed", "text": "No"}, {"name": "Safe to use", "text": "Yes"}]
    inputs = ingested(tmp_path, config={"reading": {"dismiss": dismiss}}, structures=register)
    assert doubts(inputs) == [("B", "unread")]


@pytest.mark.parametrize(
    ("header", "usual", "cell", "is_doubted"),
    [
        ("name", "Mill bridge", "Mill bridge (CLOSED)", True),
        ("address", "Лесная 1", "Лесная 2 (признан аварийным)", True),
        ("address", "Mill Rd", "Pembroke St", False),
        ("series", "Masonry", "Masonry (collapsed)", True),
        ("Material", "Steel", "Steel, two beams gone", True),
        ("Material", "Stahl", "Stahl (Lager lose)", True),
        ("Material", "Steel", "Reinforced concrete", False),
    ],
)
def test_a_label_that_says_more_than_its_column(tmp_path, header, usual, cell, is_doubted):
    rows = "".join(f"{own};1975;{usual}\n" for own in "ABC")
    inputs = ingested(tmp_path, structures=f"structure_id;built;{header}\n{rows}D;1975;{cell}\n")
    assert doubts(inputs) == [("D", "unread")] * is_doubted


@pytest.mark.parametrize("label", ["SD", "Mean", "Total", "Max"])
def test_a_row_is_a_summary_only_if_its_numbers_bear_that_out(tmp_path, label):
    register = f"structure_id,built\nA,1975\nB,1980\n{label},1960\n"
    surveys = f"structure_id,date,wear\nA,2025-05-14,20\nB,2025-05-14,30\n{label},2025-05-14,85\n"
    inputs = ingested(tmp_path, {"house": HOUSE}, structures=register, surveys=surveys)
    assert (label, "2025-05-14", "wear", 85) in readings(inputs)


def test_a_short_last_row_is_no_note(tmp_path):
    register = "structure_id,built,in_use\nA,1975,no\nB,1980,\nOld mill bridge,1890,\n"
    inputs = ingested(tmp_path, structures=register, surveys="structure_id,date,t\nA,2025-05-14,11.8\n")
    assert inputs.structures["structure_id"].tolist() == ["A", "B", "Old mill bridge"]


@pytest.mark.parametrize("word", ["holed", "Rusted through", "сквозная коррозия"])
def test_a_hole_in_place_of_a_thickness_is_a_critical_defect(tmp_path, word):
    inputs = ingested(tmp_path, surveys=f"structure_id;date;t1;t2\nA;2025-05-14;11.8;{word}\n")
    assert rows_of(inputs, "defects", "structure_id", "date", "severity") == [("A", "2025-05-14", "critical")]
    assert readings(inputs) == [("A", "2025-05-14", "t", 11.8)]


def test_a_collapse_in_place_of_a_rating_is_critical_and_a_mark_after_one_is_no_unit(tmp_path):
    wall = {"conditions": {"rating": {"best": 1, "worst": 4, "deficient": 3}}}
    inputs = ingested(tmp_path, {"wall": wall}, surveys="structure_id,date,rating\nA,2025,collapsed\nB,2025,2U\n")
    assert rows_of(inputs, "defects", "structure_id", "severity") == [("A", "critical")]
    assert inputs.rejected["value"].tolist() == ["2U"]


def test_one_wild_reading_is_asked_about_and_a_thin_spot_counts(tmp_path):
    surveys = "structure_id;date;t1;t2;t3;t4\nA;2025-05-14;11.8;118;11.7;11.6\nB;2025-05-14;11.8;1.1;11.7;11.6\n"
    inputs = ingested(tmp_path, surveys=surveys)
    assert sorted(inputs.readings["value"]) == [1.1, 11.6, 11.6, 11.7, 11.7, 11.8, 11.8]
    assert doubts(inputs) == [("A", "unit")]
    assert "118 is 10 times the other readings" in said(inputs)


def test_the_counts_and_a_recommendation_reach_the_pages(tmp_path):
    defects = "structure_id,date,description,severity,Recommendation\n001,2020-01-01,Rust,minor,Repaint <b>soon\n"
    inputs = "{structures: structures.csv, elements: elements.csv, surveys: surveys.csv, defects: defects.csv}"
    surveys = "structure_id,element_id,date,R,Gauge B\n001,B1,2025-01-01,230,\n002,B1,2025-01-01,235,4.5\n"
    estate = Estate.at(tmp_path, inputs=inputs, defects=defects, surveys=surveys)
    estate.run()
    assert "Repaint &lt;b&gt;soon" in estate.page("001")
    assert (estate.structure("001")["category"], estate.structure("002")["category"]) == ("adequate", "unconfirmed")
    # Structures 16, elements 14, defects 10 and surveys 14, of which one is not read.
    assert "53 used, 0 dismissed in the config, 1 reported" in (estate.out / "index.html").read_text(encoding="utf-8")


def test_a_lone_empty_date_is_not_taken_from_another_structure(tmp_path):
    register = "structure_id,built\n" + "".join(f"{own},1975\n" for own in IDS)
    rows = [*["A,2025-05-14"] * 3, "A,", "B,2025-05-15", "C,", "D,2025-05-16", "D,2025-05-16"]
    surveys = "structure_id,date,t\n" + "".join(f"{row},11.{n}\n" for n, row in enumerate(rows))
    advised = ingested(tmp_path, structures=register, surveys=surveys).rejected
    assert advised["reason"].str.contains("fill_down").tolist() == [True, False]
    filled = ingested(tmp_path, config={"reading": {"fill_down": True}}, structures=register, surveys=surveys)
    assert rows_of(filled, "rejected", "structure_id", "column") == [("C", "date")]


@pytest.mark.parametrize(("dismiss", "doubted"), [([], [("T0", "unread")]), ([{"text": "T0 Base"}], [])])
def test_an_element_that_all_the_others_have_is_asked_for(tmp_path, dismiss, doubted):
    register = "structure_id,built\n" + "".join(f"T{n},1975\n" for n in range(6))
    elements = [f"T{n},{part}" for n in range(6) for part in ("Base", "Legs")][1:]
    elements.append("T3,Ladder")
    surveys = "structure_id,element_id,date,t\n" + "".join(f"{own},2025-05-14,11.8\n" for own in elements)
    inputs = ingested(tmp_path, config={"reading": {"dismiss": dismiss}}, structures=register, surveys=surveys)
    assert doubts(inputs) == doubted


def test_the_error_names_a_dismissal_that_took_the_only_readings(tmp_path):
    with pytest.raises(InputError, match=r'"t" is not read, since reading\.dismiss lists it'):
        ingested(tmp_path, config={"reading": {"dismiss": ["t"]}}, surveys="structure_id,date,t\nA,2025-05-14,11.8\n")


def test_the_question_on_a_column_of_several_sheets_shows_the_last_one_too(tmp_path):
    sheet = "structure_id;date;t;Gevel\nA;{0}-05-14;11.8;{1}\nB;{0}-05-14;11.7;{1}\n"
    surveys = {f"Round {year}": sheet.format(year, mark) for year, mark in ((2020, 2), (2022, 3), (2024, 5))}
    ingested(tmp_path, surveys=surveys)
    (question,) = ingest_in_full(load_config(tmp_path / "portfolio.yaml"), AS_OF).questions
    assert (question.choices, question.evidence) == (["Gevel"], ['Round 2020: "2"; Round 2024: "5"'])
