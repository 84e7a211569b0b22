import csv
import re
from string import Formatter

import openpyxl
import pytest
from estates import BAR, ELEMENTS, STRUCTURES, SURVEYS, Estate
from hypothesis import given
from hypothesis import strategies as st
from translatable import all_texts

from reliab_tasks import InputError
from reliab_tasks.report.language import catalog, language
from reliab_tasks.report.names import page_path


def test_every_text_has_its_russian_with_the_same_placeholders():
    def placeholders(text):
        return sorted((name, spec) for _, name, spec, _ in Formatter().parse(text) if name and "|" not in spec)

    russian = catalog("ru")
    assert sorted(set(all_texts()) - set(russian)) == []
    assert [text for text, own in russian.items() if placeholders(text) != placeholders(own)] == []


def test_no_translation_is_left_unused():
    assert sorted(set(catalog("ru")) - set(all_texts())) == []


def test_each_language_has_its_own_numbers_and_plurals():
    english, russian = language("en"), language("ru")
    assert [words.number(-12345.678) for words in (english, russian)] == ["−12,345.68", "−12\u00a0345,68"]
    assert [russian.duration(n) for n in (1, 3, 11, 21.9, 4363.6)] == [
        "1 год",
        "3 года",
        "11 лет",
        "21 год",
        "более 100 лет",
    ]
    assert [english.duration(n) for n in (0.4, 1, 3)] == ["under a year", "1 year", "3 years"]
    assert (
        russian.stored("R.1 cannot be -1.5 under its law.")
        == "При своём законе распределения R.1 не может быть равным −1,5."
    )


@given(
    st.lists(st.text(min_size=1) | st.sampled_from(["a", "A", "con", "../a", "a_1", "a/1"]), unique=True, max_size=8)
)
def test_page_names_are_safe_and_distinct(ids):
    paths = [page_path(text) for text in ids]
    assert all(re.fullmatch(r"structures/(?!con\.)[0-9a-z][0-9a-z_-]{0,60}\.html", path) for path in paths)
    assert len(set(paths)) == len(ids)


def test_users_text_stays_text_everywhere(tmp_path):
    evil = "<img src=x></script><!--/run-->{{7*7}}"
    estate = Estate.at(
        tmp_path,
        f"name: '{evil}'\nreport: {{organisation: '{evil}'}}",
        BAR.replace("bar:", f"'{evil}':\n    unit: '{evil}'").replace("unit: MPa", f"unit: '{evil}', label: '{evil}'"),
        structures=STRUCTURES.replace("Дом 1", "=1+1")
        .replace("Дом 2", evil)
        .replace(",A,", f",{evil},")
        .replace("003", "@SUM(1)"),
        elements=ELEMENTS.replace("B1", evil).replace("bar", evil).replace("003", "@SUM(1)"),
        surveys=SURVEYS.replace("B1", evil) + f"001,{evil},2020-01-01,R,{evil}\n",
    )
    estate.run()
    pages = [path.read_text(encoding="utf-8") for path in estate.out.rglob("*.html")]
    assert len(pages) == 4
    assert not any("<img src=x" in page for page in pages)
    cells = [
        cell
        for path in estate.out.glob("tables/*.csv")
        for row in csv.reader(path.read_text("utf-8").splitlines())
        for cell in row
    ]
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "@")) for cell in cells)
    sheet = openpyxl.load_workbook(estate.out / "tables/portfolio.xlsx")["structures"]
    assert [cell.data_type for row in sheet for cell in row if cell.value == "=1+1"] == ["s"]


def test_a_page_gives_its_sections_in_order_with_the_source_of_each_input(assessed):
    page = assessed.page("002")
    assert re.findall("<h2.*?>(.*?)</h2>", page) == [
        "Verdict",
        "Safety factor and reliability",
        "Entropic factors",
        "Residual resource",
        "What to measure next",
        "The object and its survey",
        "The working",
        "Engineer’s conclusion",
    ]
    assert "surveys.csv, lines 5–6" in page
    assert "elements.csv, line 3" in page
    assert (page.count("<svg"), len(page.encode()) < 100_000) == (4, True)


def test_a_page_lists_the_readings_or_the_range_of_very_many(estate):
    estate.write("surveys.csv", SURVEYS + "".join(f"001,B1,2021-01-01,R,{170 + n / 100}\n" for n in range(1001)))
    estate.run()
    assert "<td>170.5; 180; 189.5<td>surveys.csv, lines 2–4" in estate.page("001")
    assert "<td>170 … 180 (n = 1,001)<td>surveys.csv, lines 7–1007" in estate.page("001")


def test_thresholds_logo_and_templates_are_the_users_to_set(tmp_path):
    estate = Estate.at(
        tmp_path,
        "categories: {critical_margin: 5}\nreport: {logo: logo.svg, organisation: Housing office, templates: mine}",
    )
    estate.write("logo.svg", "<svg xmlns='http://www.w3.org/2000/svg'/>")
    estate.write(
        "mine/structure.html",
        '{% extends "reliab/structure.html" %}{% block signature %}Stamp for {{ s.structure_id }}{% endblock %}',
    )
    estate.run()
    assert estate.structure("002")["category"] == "deficient"
    assert all(text in estate.page("002") for text in ("Stamp for 002", "Housing office", "data:image/svg+xml;base64,"))
    estate.write("mine/structure.html", "\n{% if %}")
    with pytest.raises(InputError, match=r"structure.html, line 2"):
        estate.run()


@pytest.mark.parametrize(("pages", "expected"), [("1", ["002"]), ("flagged", ["002", "003"]), ("0", [])])
def test_only_some_pages_are_rendered(tmp_path, pages, expected):
    estate = Estate.at(tmp_path, "beta_target: 2")
    estate.run(pages=pages)
    assert estate.table("structures").dropna(subset="report")["structure_id"].tolist() == expected
    assert sorted(path.stem for path in (estate.out / "structures").iterdir()) == expected
