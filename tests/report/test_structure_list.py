"""The portfolio page's table of structures, in real Chromium."""

import pandas as pd
import pytest
from estates import SURVEY_HEADER, Estate
from playwright.sync_api import expect
from test_in_browser import column

from reliab_tasks.report import structure_list
from reliab_tasks.report.portfolio_page import render_portfolio
from reliab_tasks.report.style import Style
from reliab_tasks.store import database
from reliab_tasks.store.overview import overview
from reliab_tasks.store.reader import RunReader

pytestmark = pytest.mark.xdist_group("browser")
IDS = [f"s{number:02d}" for number in range(70)]


@pytest.fixture(scope="module")
def long(tmp_path_factory):
    """The load falls as the number rises, so the ids stand in the order of rank."""
    estate = Estate.at(
        tmp_path_factory.mktemp("long"),
        structures=pd.DataFrame({"structure_id": IDS, "built": 1970, "name": [f"Дом </script>{n}" for n in IDS]}),
        elements=pd.DataFrame({"structure_id": IDS, "element_id": "B1", "type": "bar", "Q": range(170, 100, -1)}),
        surveys=SURVEY_HEADER + "s00,B1,2020-01-01,R,199\n",
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(structure_list, "ROWS_IN_PAGE", 30)
        patch.setattr(structure_list, "ROWS_PER_FILE", 15)
        estate.run(pages="2")
    return estate


def test_rows_beyond_the_page_are_loaded_only_when_wanted(long, browser):
    assert "s69" not in (long.out / "index.html").read_text(encoding="utf-8").partition('id="data"')[2]
    page, asked = browser.new_page(), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto((long.out / "index.html").as_uri())
    assert (page.inner_text("#shown"), len(asked)) == ("Rows 1 to 25 of 70.", 1)
    page.click("#forward")
    expect(page.locator("#shown")).to_have_text("Rows 26 to 50 of 70.")
    assert column(page, 2) == IDS[25:50]
    page.reload()
    page.fill("#search", "дом s69")
    expect(page.locator("#rows td:nth-child(3)")).to_have_text(["Дом </script>s69"])
    page.fill("#search", "")
    page.reload()
    page.click("th button:text-is('Rank')")
    expect(page.locator("#rows td:nth-child(2)")).to_have_text(IDS[::-1][:25])


def test_a_page_sent_without_its_folder_says_what_it_could_not_search(long, browser, tmp_path):
    (tmp_path / "index.html").write_bytes((long.out / "index.html").read_bytes())
    page = browser.new_page()
    page.goto((tmp_path / "index.html").as_uri())
    page.fill("#search", "s69")
    expect(page.locator("#shown")).to_contain_text("Only 30 of 70 structures could be searched")


@pytest.mark.parametrize("scripts", [True, False])
def test_the_columns_suit_the_portfolio_and_give_no_long_life_beside_critical(long, browser, scripts):
    with database.reading(long.db) as store:
        reader = RunReader(store)
        run, standing, summaries = reader.run, reader.standing(), overview(reader)
    categories = ["critical", "deficient", *["adequate"] * 68]
    standing = standing.assign(report=None, category=categories, residual_years=[150, 3, *[150] * 68])
    standing = standing.assign(
        beta_projected=1.0, years_to_target=[0, 4, *[4] * 68], in_use=[None, False, *[True] * 68]
    )
    standing = standing.assign(element_name="B1", fact=pd.Series(dtype=str))
    page = browser.new_page(java_script_enabled=scripts)

    def table(rows):
        page.set_content(dict(render_portfolio(Style(), run, rows, summaries, ["factors"]))["index.html"].decode())
        return {title: column(page, n)[:3] for n, title in enumerate(page.locator("#columns th").all_inner_texts(), 1)}

    shown = table(standing)
    assert shown["Residual resource, years"] == ["–", "3", "> 100"]
    assert shown["Years to target"] == ["0", "0", "4"]
    assert {"β now", "Series", "Chief reason"} & set(shown) == {"β now"}
    assert ["Not in use" in cell for cell in shown["Category"]] == [False, True, False]
    assert "in CSV alone: factors.csv" in page.inner_text("main")
    standing = standing.assign(fact="A <b>crack</b>.")
    shown = table(standing.assign(beta_projected=standing["beta_projected"].mask(standing["rank"] == 1)))
    assert (shown["β now"][0], shown["Chief reason"][0]) == ("–", "A <b>crack</b>.")
    assert {"β now", "Target", "Chief reason"} & set(table(standing.assign(beta_projected=float("nan")))) == {
        "Chief reason"
    }
