"""The demo's pages in real Chromium."""

import re

import pandas as pd
import pytest
from axe_playwright_python.sync_playwright import Axe

from reliab_flows import pipeline
from reliab_flows.request import Request
from reliab_flows.runners import Runner

pytestmark = pytest.mark.xdist_group("browser")


@pytest.fixture(scope="module")
def reports(demo_run):
    folder = demo_run.out.parent
    pipeline.render_again(Request.of(demo_run.config, folder / "ru", demo_run.db, lang="ru"), None, Runner())
    return folder


@pytest.fixture
def page(browser):
    page, faults = browser.new_page(), []
    page.on("console", lambda entry: faults.append(entry.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", lambda request: request.url.startswith(("file:", "data:")) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []


def column(page, number):
    return page.locator(f"#rows td:nth-child({number})").all_inner_texts()


def test_search_sort_filter_paging_and_links(page, reports):
    table = pd.read_csv(reports / "en/tables/structures.csv", dtype=str)
    page.goto((reports / "en/index.html").as_uri())
    assert column(page, 2) == table["structure_id"][:25].tolist()
    page.click("#forward")
    assert column(page, 2) == table["structure_id"][25:50].tolist()
    page.select_option("#series", "1-335")
    assert column(page, 2) == table.query("series == '1-335'")["structure_id"].tolist()
    page.select_option("#series", "")
    page.select_option("#category", label="Below target")
    assert column(page, 2) == table.query("category == 'deficient'")["structure_id"].tolist()
    page.select_option("#category", "")
    for newest_first in (False, True):
        page.click("th button:text-is('Built')")
        assert column(page, 5) == sorted(table["built"].str[:4], reverse=newest_first)[:25]
    page.fill("#search", "block 47")
    assert column(page, 2) == ["047"]
    targets = page.eval_on_selector_all("a", "links => links.map(link => link.getAttribute('href'))")
    assert all((reports / "en" / target).is_file() for target in targets if not target.startswith("#"))
    page.click("#rows a")
    assert page.inner_text("h1") == "Block 47"
    page.click("header a")
    assert "synthetic" in page.inner_text("h1")


@pytest.mark.parametrize("name", ["en/index.html", "ru/index.html", "en/structures/004.html", "ru/structures/060.html"])
def test_pages_are_accessible_and_fit_a_phone_and_a4(page, reports, name):
    page.goto((reports / name).as_uri())
    page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
    violations = Axe().run(page).response["violations"]
    assert [found["id"] for found in violations if found["impact"] in ("serious", "critical")] == []
    assert not re.search(r"\b(nan|inf|None|undefined)\b", page.inner_text("body"))
    for media, width in (("screen", 360), ("print", 695)):  # 695 px lie between A4's margins
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_demo_shows_every_study(reports):
    text = (reports / "en/index.html").read_text(encoding="utf-8")
    studies = [
        "Test against prediction",
        "Load record for s",
        "Calibration of rebound",
        "Reliability corridor",
        "A finer design method",
    ]
    studies += ["What if", "Lower than the rest", "best use of the budget", "Costs, in money", "Mean error in k"]
    assert [study for study in studies if study not in text] == []
