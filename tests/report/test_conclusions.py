"""The engineer's conclusions: kept as typed, marked when stale, and never a reason for a better category."""

import io

import docx
import lxml.html
import openpyxl
import pandas as pd
import pytest
from estates import BAR, Estate

INPUTS = "{" + ", ".join(f"{n}: {n}.csv" for n in ("structures", "elements", "surveys", "conclusions")) + "}"
TYPES = BAR.replace("std: 10,", "std: 10, wear: none,")
READ = "2025-06-01"
EARLIER, LATER, FUTURE = "2024-01-01", "2025-09-01", "2026-06-01"
STRENGTHS = {"sound": 215, "weak": 130}
TYPED = 'Prop  the joint, <b>now</b>; see "A & B", 1,5 m.\nThen: =SUM(1), {{7*7}},\nand survey it, 2026-03-01, again.'
# What was read of each structure, its conclusions (date, state, text), and the category that must come of them.
CASES = {
    "none": ("sound", [], "adequate"),
    "typed": ("sound", [(LATER, "", TYPED)], "adequate"),
    "stale": ("sound", [(EARLIER, "serviceable", "Fit for use.")], "adequate"),
    "hopeful": ("weak", [(LATER, "normative", "Fit for use.")], "critical"),
    "milder": ("weak", [(LATER, "limited serviceability", "Prop it.")], "critical"),
    "emergency": ("sound", [(LATER, "Аварийное", "Отселить.")], "critical"),
    "limited": ("sound", [(EARLIER, "ограниченно-работоспособное", "")], "deficient"),
    "lifted": ("sound", [(EARLIER, "unsafe", "Close it."), (LATER, "safe", "Open it.")], "adequate"),
    "not_lifted": ("sound", [(EARLIER, "unsafe", "Close it."), (LATER, "", "Seen again.")], "critical"),
    "not_renewed": ("sound", [(EARLIER, "serviceable", "Fit."), (LATER, "", "Seen again.")], "adequate"),
    "not_yet": ("sound", [(EARLIER, "unsafe", "Close it."), (FUTURE, "safe", "Open it.")], "critical"),
    "undated": ("sound", [("", "unsafe", "Close it."), (LATER, "safe", "Open it.")], "critical"),
    "same_day": ("sound", [(LATER, "safe", "Open it."), (LATER, "unsafe", "Close it.")], "critical"),
    "unclear": ("sound", [(LATER, "III", "See the drawing.")], "unconfirmed"),
    "negated": ("sound", [(LATER, "not serviceable", "See the drawing.")], "unconfirmed"),
    "unclear_later": ("sound", [(EARLIER, "unsafe", "Close it."), (LATER, "III", "Seen.")], "critical"),
    "before_it_stood": ("sound", [("1926-01-01", "unsafe", "Close it."), (LATER, "safe", "Open it.")], "critical"),
    "bare_year": ("sound", [("2025", "unsafe", "Close it."), (LATER, "safe", "Open it.")], "critical"),
    "unsure": ("sound", [(LATER, "safe?", "See the drawing.")], "unconfirmed"),
    "warning": ("sound", [(LATER, "", "It is unsafe, and must be closed.")], "unconfirmed"),
    "at_odds": ("sound", [(LATER, "работоспособное", "Балконы в аварийном состоянии.")], "unconfirmed"),
    "in_the_text": ("sound", [(LATER, "", "Состояние стыка аварийное.")], "unconfirmed"),
}
CONCLUSIONS = pd.DataFrame(
    [(name, day, "Chief engineer", text, state) for name, case in CASES.items() for day, state, text in case[1]],
    columns=["structure_id", "date", "engineer", "text", "state"],
)
TABLES = {
    "structures": pd.DataFrame({"structure_id": list(CASES), "built": 1975}),
    "elements": pd.DataFrame({"structure_id": list(CASES), "element_id": "B1", "type": "bar"}),
    "surveys": pd.DataFrame(
        [
            (name, "B1", READ, "R", STRENGTHS[case[0]] + step)
            for name, case in CASES.items()
            for step in range(-6, 7, 2)
        ],
        columns=["structure_id", "element_id", "date", "variable", "value"],
    ),
}


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    estate = Estate.at(tmp_path_factory.mktemp("concluded"), "", TYPES, INPUTS, **TABLES, conclusions=CONCLUSIONS)
    estate.run(docx=True)
    return estate


def categories(estate):
    return estate.table("structures").set_index("structure_id")["category"].to_dict()


def verdict_of(estate, name):
    return " ".join(lxml.html.fromstring(estate.page(name)).find_class("verdict")[0].text_content().split())


def test_a_conclusion_can_only_make_a_category_worse(estate):
    assert categories(estate) == {name: case[2] for name, case in CASES.items()}


def test_it_stands_as_typed_and_apart_from_our_words(estate):
    (quoted,) = lxml.html.fromstring(estate.page("typed")).iter("blockquote")
    assert [line.text_content() for line in quoted] == TYPED.split("\n")
    paragraphs = docx.Document(estate.out / "documents/typed.docx").paragraphs
    assert [own.text for own in paragraphs if own.style.name == "Quote"] == TYPED.split("\n")


def test_only_one_that_is_older_than_the_evidence_is_marked(estate):
    marked = {name for name in CASES if "older than the latest evidence, of 1 Jun 2025" in estate.page(name)}
    assert marked == {"stale", "limited", "not_yet", "not_lifted", "unclear_later"}
    assert "older than the latest evidence" in verdict_of(estate, "stale")


def test_an_earlier_state_is_not_passed_off_as_that_of_the_latest_conclusion(estate):
    assert "serviceable" in verdict_of(estate, "stale")
    assert "serviceable" not in verdict_of(estate, "not_renewed")
    assert "unsafe" in verdict_of(estate, "not_lifted")
    assert "Open it." not in estate.page("not_yet")


def test_the_first_sheet_quotes_what_decides_and_tells_what_was_lifted(estate):
    assert "“unsafe”" not in verdict_of(estate, "stale")
    assert "It replaces that of 1 Jan 2024, which assigned the state “unsafe”." in verdict_of(estate, "lifted")
    assert "“Close it.”" in verdict_of(estate, "not_lifted")
    above_the_signature = lxml.html.fromstring(estate.page("not_lifted")).xpath("//main/blockquote/p[1]/text()")
    assert sorted(above_the_signature) == ["Close it.", "Seen again."]


def workbook(sheet, conclusions):
    book = io.BytesIO()
    with pd.ExcelWriter(book, engine="openpyxl") as writer:
        for name, table in (TABLES | {sheet: conclusions}).items():
            table.to_excel(writer, sheet_name=name, index=False)
    return book.getvalue()


@pytest.mark.parametrize(("sheet", "more"), [("Лист4", {}), ("Заключения", {"Адрес": "ул. Мира"})])
def test_a_sheet_of_conclusions_is_found_by_its_columns_or_its_name(tmp_path, sheet, more):
    in_russian = CONCLUSIONS.set_axis(["Объект", "Дата", "Инженер", "Заключение", "Состояние"], axis=1)
    estate = Estate.at(tmp_path, "", TYPES, "{workbook: book.xlsx}")
    estate.write("book.xlsx", workbook(sheet, in_russian.assign(**more)))
    estate.run(pages="1")
    assert categories(estate) == {name: case[2] for name, case in CASES.items()}


def test_the_summary_gives_the_state_and_the_later_evidence(estate):
    header, *rows = openpyxl.load_workbook(estate.out / "tables/portfolio.xlsx").active.values
    summary = pd.DataFrame(rows, columns=header).set_index("Structure")
    assert summary.loc["same_day", "State that it assigns"] == "unsafe"
    assert summary["Later evidence"].dropna().to_dict() == dict.fromkeys(
        ["not_yet", "limited", "stale"], pd.Timestamp(READ)
    )
