"""The workbook, as an independent reader sees it."""

from datetime import date, datetime

import openpyxl
import pandas as pd
import pyarrow as pa
from python_calamine import CalamineWorkbook

from reliab_tasks.report import table_set
from reliab_tasks.report.tables import as_text
from reliab_tasks.report.xlsx import Workbook, sheet_rows
from reliab_tasks.store import reader


def test_dates_are_dates_and_text_stays_text(tmp_path):
    texts = ["_x0041_", "a_x0041_x0042_ <&> ", "_x005F_", "=1+1", " 007", "Дом\n1"]
    days = [date(2020, 2, 29), date(1900, 3, 1), date(1899, 1, 1), None, date(1970, 1, 1), date(2126, 1, 1)]
    table = pa.record_batch({"text": texts, "day": days})
    with Workbook.open(tmp_path / "book.xlsx") as book, book.sheet("one", table.schema.names) as sheet:
        sheet.write(sheet_rows([as_text(column) for column in table.columns], table.schema.types))
    rows = list(openpyxl.load_workbook(tmp_path / "book.xlsx")["one"].values)[1:]
    assert [text for text, _ in rows] == texts
    assert [day for _, day in rows[:4]] == [datetime(2020, 2, 29), datetime(1900, 3, 1), "1899-01-01", None]
    rows = CalamineWorkbook.from_path(tmp_path / "book.xlsx").get_sheet_by_name("one").to_python()[1:]
    assert [text for text, _ in rows] == texts
    assert [day for _, day in rows[4:]] == days[4:]


def test_each_table_is_a_sheet_or_is_said_to_be_too_long(estate, monkeypatch):
    monkeypatch.setattr(table_set, "SHEET_ROWS", 3)
    monkeypatch.setattr(reader, "_ROWS_AT_A_TIME", 2)
    estate.run()
    sheets = pd.read_excel(estate.out / "tables/portfolio.xlsx", None, dtype={"structure_id": str}, engine="openpyxl")
    assert set(sheets) - {"Summary"} == {path.stem for path in estate.out.glob("tables/*.csv")}
    assert sheets["structures"]["structure_id"].tolist() == estate.table("structures")["structure_id"].tolist()
    assert sheets["elements"]["beta"].tolist() == estate.table("elements")["beta"].tolist()
    (note,) = sheets["factors"].columns
    assert f"{len(estate.table('factors'))} rows" in note
    assert "factors.csv" in note
