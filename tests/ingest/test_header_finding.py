"""The header is found under any preamble, on two levels, or found to be absent."""

import pytest

from reliab_tasks.ingest.files.delimited import read_delimited
from reliab_tasks.ingest.sheets.header import header_finder
from reliab_tasks.ingest.sheets.log import Log
from reliab_tasks.ingest.tables.rows import Rows
from reliab_tasks.model.reading import Reading

RECORD = "".join(f"{1990 + year},{20 + year}.5\n" for year in range(8))


def read(text, *known):
    return read_delimited(
        text.encode(), "t.csv", header_finder(lambda cell: cell if cell in known else None), Reading()
    )


@pytest.mark.parametrize("known", [(), ("gust",)])
@pytest.mark.parametrize(
    "preamble",
    ["", "Station 12\n\n", "# gust\n" * 300, "station,Hill\nlat,51.2\nlon,7.1\nheight,40\n", "Gusts,all years\n"],
)
def test_a_preamble_is_passed_over(preamble, known):
    table = read(f"{preamble}year,gust\n{RECORD}", *known)
    assert (table.headers, table.size, table.header_line) == (["year", "gust"], 8, preamble.count("\n") + 1)


@pytest.mark.parametrize("preamble", ["", "# Station 12\n# gusts\n"])
@pytest.mark.parametrize("body", [RECORD, RECORD.replace(",", "   "), RECORD.replace("23.5", "lost")])
def test_with_no_header_the_first_row_is_data(preamble, body):
    table = read(preamble + body, "1", "2")
    assert (table.headers, table.cells(0), table.size) == (["1", "2"], ["1990", "20.5"], 8)


@pytest.mark.parametrize(
    ("text", "headers", "first"),
    [
        ("gust\n26,5\n27,1\n30,2\n", ["gust"], ["26,5"]),
        ("26.5\n27.1\n30.2\n", ["1"], ["26.5"]),
        ("peak gust\n26.5\n27.1\n30.2\n", ["peak gust"], ["26.5"]),
        ("# year  gust\n 1990  26.5\n 1991  27.1\n", ["year", "gust"], ["1990", "26.5"]),
        (
            "Lat 51.4, Lon 0.4\n yyyy  mm  gust\n 1990  1  26.5\n 1990  2  27.1\n",
            ["yyyy", "mm", "gust"],
            ["1990", "1", "26.5"],
        ),
        ("site,2016,2019\nA,good,fair\nB,poor,\n", ["site", "2016", "2019"], ["A", "good", "fair"]),
        ("site,2019,2020\nA,7.5,8\nB,6.5,7\n", ["site", "2019", "2020"], ["A", "7.5", "8"]),
        ("year,gust\n-,m/s\n" + RECORD, ["year", "gust"], ["-", "m/s"]),
        (
            "No,Load,,Span\n,Test,Calc,\n1,10,9,3\n2,12,11,3\n",
            ["No", "Load Test", "Load Calc", "Span"],
            ["1", "10", "9", "3"],
        ),
        (",Load,Load\nNo,Test,Calc\n1,10,9\n2,12,11\n", ["No", "Load Test", "Load Calc"], ["1", "10", "9"]),
        ("id,t,,\n,1,2,3\nA,10,9,3\nB,12,11,3\n", ["id", "t 1", "t 2", "t 3"], ["A", "10", "9", "3"]),
        ("Tests,,\nNo,Test,Calc\n1,10,9\n2,12,11\n", ["No", "Test", "Calc"], ["1", "10", "9"]),
        ("id,gust,\nA,26.5,checked\nB,27,\n", ["id", "gust", ""], ["A", "26.5", "checked"]),
    ],
)
def test_layouts_that_need_no_known_word(text, headers, first):
    table = read(text)
    assert (table.headers, table.cells(0)) == (headers, first)


def test_summaries_and_codes_are_not_data_in_a_plain_table():
    text = f"year,gust\n-,m/s\n{RECORD}1998,999.9\n1999,-999\n"
    text += "Mean,24\nСреднее значение,24\nSt. dev.,2.4\nMax,27.5\nSource: a station\n"
    rows = Rows(read(text), None, Reading(), log := Log())
    rows.tidy()
    values = rows.numbers(1)
    rows.skip_codes(1, values)
    assert (values[rows.live].tolist(), rows.units, log.rejected) == (
        [20.5 + year for year in range(8)],
        {1: "m/s"},
        [],
    )
