"""The one parser of each kind of cell."""

import math
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reliab_tasks.ingest.cells.dates import date_in, parse_dates
from reliab_tasks.ingest.cells.findings import grade_of, split_grade, state_in
from reliab_tasks.ingest.cells.money import parse_money
from reliab_tasks.ingest.cells.numbers import likely_numbers, number_in
from reliab_tasks.ingest.cells.sizes import sides_in
from reliab_tasks.ingest.files.code_pages import UnclearEncoding
from reliab_tasks.ingest.files.decoding import encoding_of
from reliab_tasks.ingest.files.table import FileColumn, Place


def parsed(parser, texts, header=""):
    return parser(
        FileColumn.of(texts), np.ones(len(texts), bool), Place("a.csv", header, np.arange(len(texts))), None
    ).tolist()


@pytest.mark.parametrize(
    ("text", "value"), [("1 200", 1200), ("1\u00a0200,5", 1200.5), ("11,8 мм", 11.8), ("12-14", 13), ("18±2", 18)]
)
def test_a_number(text, value):
    assert likely_numbers(FileColumn.of([text])).values.tolist() == [value]


def test_full_width_digits_are_digits():
    assert number_in("１３．８") == 13.8
    assert date_in("２０２４／０５／１４") == date(2024, 5, 14)


@given(
    st.integers(10**6, 10**12), st.integers(1, 99), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("'", ".")])
)
def test_any_signs_for_thousands_and_decimals(whole, cents, signs):
    thousands, decimal = signs
    text = f"{whole:,}".replace(",", thousands) + f"{decimal}{cents:02}"
    assert number_in(text, None) == pytest.approx(whole + cents / 100, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "amount"),
    [
        ("£77,700,000", 77_700_000),
        ("£77,700", 77_700),
        ("$1.2m", 1_200_000),
        ("2 млрд руб", 2e9),
        ("1 200 тыс. руб.", 1_200_000),
        ("2 houses", math.nan),
    ],
)
def test_a_sum_of_money(text, amount):
    assert parsed(parse_money, [text]) == pytest.approx([amount], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "sides"), [("47x220", ["47", "220"]), ("300 × 500 мм", ["300 мм", "500 мм"]), ("47", []), ("2x daily", [])]
)
def test_a_size(text, sides):
    assert sides_in(text) == sides


@pytest.mark.parametrize("text", ["December 2015", "12/2015", "2015-12", "Dec-15", "декабрь 2015 г.", "201512"])
def test_a_month_and_a_year_are_the_middle_of_that_month(text):
    assert date_in(text) == date(2015, 12, 15)


def test_a_column_of_months_and_years_run_together():
    assert parsed(parse_dates, ["0718", "1119", "419"]) == [date(2018, 7, 15), date(2019, 11, 15), date(2019, 4, 15)]


@pytest.mark.parametrize("text", ["4-Poor condition", "4 - poor", "Poor (4)", "4 (poor)"])
def test_a_grade_in_a_number_and_a_word(text):
    code, label = split_grade(text)
    assert (code, grade_of(label)) == ("4", "poor")


@pytest.mark.parametrize(
    ("text", "grade"),
    [("работоспособное, стены аварийные", 3), ("аварийное / работоспособное", 3), ("аварийный выход", -1)],
)
def test_the_worst_state_in_a_cell_decides(text, grade):
    assert state_in(text).grade == grade


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("교량명,준공년도\n한강대교,1981\n성수대교,1997\n", "cp949"),
        ("Γέφυρα;Έτος κατασκευής\nΓέφυρα Αχελώου;1962\n", "cp1253"),
        ("Nazwa;Rok\nMost Łazienkowski;1974\nWiadukt Śląski;1949\n", "cp1250"),
        ("Köprü;Yıl\nBoğaziçi;1973\n", "cp1254"),
        ("橋梁名,架設年度\n浮花橋,2001\n", "cp932"),
        ("Дом;Год постройки\nЛесная улица;1960\n", "koi8_r"),
        ("Дом;Год постройки\nЛесная улица;1960\n", "cp866"),
    ],
)
def test_another_code_page_is_asked_for_and_never_garbled(text, encoding):
    with pytest.raises(UnclearEncoding, match=r"reading\.encoding"):
        encoding_of(text.encode(encoding), "a.csv", None)
