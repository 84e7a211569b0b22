"""Every ordinary way of saving the tables gives what the clean files give."""

import csv
import io
import re
from datetime import date

import openpyxl
import pandas as pd
import pytest
import xlwt
from estates import ELEMENTS, STRUCTURES, SURVEY_HEADER, SURVEYS, Estate
from odf import opendocument, table, text

from reliab_tasks import InputError

TABLES = {"structures": STRUCTURES, "elements": ELEMENTS, "surveys": SURVEYS}
READINGS = [
    (0, "2020-01-01", 170.5),
    (0, "2020-01-01", 180),
    (0, "2020-01-01", 189.5),
    (1, "2020-03-04", 159.75),
    (1, "2020-03-25", 150.25),
]


def assert_clean(estate, names=("Дом 1", "Дом 2", "Дом 3")):
    inputs = estate.ingest()
    assert inputs.rejected["reason"].tolist() == []
    assert sorted((r.element, str(r.date.date()), round(r.value, 4)) for r in inputs.readings.itertuples()) == READINGS
    assert inputs.structures["name"].tolist() == list(names)
    assert inputs.structures["built"].dt.year.tolist() == [1970, 1980, 1990]
    assert inputs.design_values[["element", "variable", "value"]].to_numpy().tolist() == [[1, "Q", 110]]
    return inputs


def rows_of(content):
    return list(csv.reader(content.splitlines()))


def joined(content, separator=",", cell=str, ending="\n"):
    return "".join(separator.join(map(cell, row)) + ending for row in rows_of(content))


def with_dates(form):
    return lambda content: re.sub(r"\d{4}-\d\d-\d\d", lambda day: form(date.fromisoformat(day[0])), content)


def russian_headers(content):
    words = {
        "structure_id": "Здание",
        "element_id": "Элемент",
        "name": "Название",
        "series": "Серия",
        "built": "Год постройки",
    }
    words |= {"type": "Тип", "date": "Дата", "variable": "Параметр", "value": "Значение (МПа)"}
    return joined(content, ";", lambda cell: words.get(cell, cell.replace(".", ",")))


FORMS = {
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16": lambda t: joined(t, "\t", ending="\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda t: t.encode("utf-16-be"),
    "russian excel": lambda t: russian_headers(t).encode("cp1251"),
    "old mac": lambda t: t.replace("\n", "\r"),
    "quoted and padded": lambda t: joined(t, ", ", lambda cell: f'"{cell}"'),
    "quoted commas": lambda t: joined(t, ",", lambda cell: f'"{cell.replace(".", ",")}"'),
    "sep line": lambda t: "sep=;\n" + joined(t, ";"),
    "title and footer": lambda t: f"Survey, 2020\n\n{t}\n,,,\nTotal,5\nChecked by: the surveyor\n",
    "blank rows": lambda t: t.replace("\n", "\n\n"),
    "headers": lambda t: t.split("\n")[0].upper().replace("_", " ") + "\n" + t.split("\n", 1)[1],
    "repeated header": lambda t: t + t.split("\n")[0],
    "cyrillic lookalikes": lambda t: t.replace("B1", "В1") if "date" in t else t,
    "ids as numbers": lambda t: re.sub(r"(?m)^00", "", t) if "date" in t else t,
    "day first": with_dates(lambda day: f"{day:%d/%m/%Y}"),
    "month first": with_dates(lambda day: f"{day.month}/{day.day}/{day:%y}"),
    "serial dates": with_dates(lambda day: str((day - date(1899, 12, 30)).days)),
    "named months": with_dates(lambda day: f"{day:%d-%b-%Y}"),
    "time of day": with_dates(lambda day: f"{day} 00:00:00"),
}


@pytest.mark.parametrize("form", FORMS)
def test_text_forms(tmp_path, form):
    assert_clean(Estate.at(tmp_path, **{name: FORMS[form](content) for name, content in TABLES.items()}))


def test_western_accents(tmp_path):
    names = ("Brücke 1", "Brücke 2", "Brücke 3")
    assert_clean(Estate.at(tmp_path, structures=STRUCTURES.replace("Дом", "Brücke").encode("cp1252")), names)


def typed(content, keep_ids=False):
    def cell(value):
        if re.fullmatch(r"\d{4}-\d\d-\d\d", value):
            return date.fromisoformat(value)
        return float(value) if re.fullmatch(r"[\d.]+", value) and not (keep_ids and value[0] == "0") else value or None

    return [[cell(value) for value in row] for row in rows_of(content)]


def workbook(kind, sheets):
    buffer = io.BytesIO()
    if kind == "xls":
        book = xlwt.Workbook()
        for title, rows in sheets.items():
            sheet = book.add_sheet(title)
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    sheet.write(
                        r, c, cell, xlwt.easyxf(num_format_str="DD.MM.YY" if isinstance(cell, date) else "General")
                    )
        book.save(buffer)
    else:
        with pd.ExcelWriter(buffer, engine={"xlsx": "openpyxl", "ods": "odf"}[kind]) as book:
            for title, rows in sheets.items():
                pd.DataFrame(rows).to_excel(book, sheet_name=title, header=False, index=False, startrow=2)
    return buffer.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_one_workbook_with_ids_turned_into_numbers(tmp_path, kind):
    estate = Estate.at(tmp_path, inputs=f"book.{kind}")
    sheets = {
        "Здания": typed(STRUCTURES, keep_ids=True),
        "Sheet2": typed(ELEMENTS),
        "2020": typed(SURVEYS),
        "Notes": [["Read me"]],
    }
    estate.write(f"book.{kind}", workbook(kind, sheets))
    inputs = assert_clean(estate)
    assert inputs.readings[["file", "line"]].iloc[0].tolist() == [f"book.{kind}#2020", 2 if kind == "xls" else 4]
    assert f"book.{kind}#Notes" in inputs.notices["file"].tolist()


def test_merged_cells_in_xlsx(estate):
    book = openpyxl.load_workbook(io.BytesIO(workbook("xlsx", {"s": typed(SURVEYS, keep_ids=True)})))
    for cells in ("A4:A6", "B4:B8", "C4:C6"):
        book.active.merge_cells(cells)
    book.save(estate.folder / "surveys.csv")  # a file is known by its content, not by its name
    assert_clean(estate)


def test_merged_cells_in_ods(estate):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="s")
    for number, row in enumerate(rows_of(SURVEYS)):
        sheet.addElement(line := table.TableRow())
        for column, value in enumerate(row):
            if column == 0 and number in (2, 3):
                line.addElement(table.CoveredTableCell())
            else:
                line.addElement(
                    cell := table.TableCell(
                        valuetype="string", numberrowsspanned=3 if (number, column) == (1, 0) else 1
                    )
                )
                cell.addElement(text.P(text=value))
    book.spreadsheet.addElement(sheet)
    book.save(estate.folder / "surveys.csv")
    assert_clean(estate)


def test_parquet(tmp_path):
    frames = {
        name: pd.DataFrame(typed(content, keep_ids=True)[1:], columns=rows_of(content)[0])
        for name, content in TABLES.items()
    }
    frames["surveys"] = frames["surveys"].astype({"date": "datetime64[ns]", "variable": "category"})
    assert_clean(Estate.at(tmp_path, **{name: frame.to_parquet() for name, frame in frames.items()}))


@pytest.mark.parametrize("header", ['R (kgf/cm²),"R, кгс/см2",R [kg/cm^2]', "R,R,R\n,,,кгс/см²,кгс/см²,кгс/см²"])
def test_wide_surveys_in_other_units(tmp_path, header):
    cells = [f'"{value / 0.0980665:,.6f}"'.replace(",", " ") for _, _, value in READINGS]
    rows = f"001,B1,2020-01-01,{','.join(cells[:3])}\n002,B1,2020-03-04,{cells[3]},-,\n002,B1,2020-03-25,,{cells[4]},\n"
    assert_clean(Estate.at(tmp_path, surveys=f"structure_id,element_id,date,{header}\n{rows}"))


def test_own_headers_and_filling_down(tmp_path):
    surveys = SURVEYS.replace("structure_id", "Haus").replace("001,B1,2020-01-01,R,18", ",,,R,18")
    assert_clean(Estate.at(tmp_path, "columns: {Haus: structure_id}\nreading: {fill_down: true}", surveys=surveys))


@pytest.mark.parametrize(
    ("row", "setting", "settled", "expected"),
    [
        ("001,B1,03/04/2020,R,180", "date_order", "month_first", ("2020-03-04", 180)),
        ('001,B1,2020-03-04,R,"180,500"', "decimal", "','", ("2020-03-04", 180.5)),
    ],
)
def test_what_is_ambiguous_names_the_setting_that_settles_it(tmp_path, row, setting, settled, expected):
    with pytest.raises(InputError, match=f"surveys.csv, line 2.*reading.{setting}"):
        Estate.at(tmp_path, surveys=SURVEY_HEADER + row).ingest()
    reading = (
        Estate.at(tmp_path, f"reading: {{{setting}: {settled}}}", surveys=SURVEY_HEADER + row).ingest().readings.iloc[0]
    )
    assert (str(reading["date"].date()), reading["value"]) == expected


def test_dates_of_construction_follow_the_order_of_the_surveys(tmp_path):
    structures = STRUCTURES.replace("1970-01-01", "07/01/1970")
    with pytest.raises(InputError, match=r"structures.csv, line 2.*date_order"):
        Estate.at(tmp_path, structures=structures).ingest()
    inputs = Estate.at(tmp_path, structures=structures, surveys=FORMS["month first"](SURVEYS)).ingest()
    assert inputs.structures["built"][0].month == 7


def test_an_unknown_code_page_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match=r"reading\.encoding"):
        Estate.at(tmp_path, structures=STRUCTURES.encode("koi8-r")).ingest()
    assert_clean(Estate.at(tmp_path, "reading: {encoding: koi8-r}", structures=STRUCTURES.encode("koi8-r")))


def test_the_same_readings_under_another_name_or_format_count_once(tmp_path):
    estate = Estate.at(tmp_path, inputs="{structures: structures.csv, elements: elements.csv, surveys: 'surveys*'}")
    estate.write("surveys copy.csv", SURVEYS)
    estate.write("surveys.xlsx", workbook("xlsx", {"s": typed(SURVEYS, keep_ids=True)}))
    assert assert_clean(estate).notices["text"].str.contains("counted once").sum() == 2
