"""`reliab app`, the whole way in real Chromium."""

import hashlib
import re
import zipfile

import httpx
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect
from served import MARKUP, halls, served

pytestmark = pytest.mark.xdist_group("app")
PATIENCE = 60_000  # ms; other tests share the machine
PAGES = ("sheets", "questions", "types", "run", "what-if", "records", "settings")


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    with served(home) as (_, address):
        yield home, address


@pytest.fixture
def page(browser, app):
    page = browser.new_page(locale="en-GB")
    page.set_default_timeout(PATIENCE)
    expect.set_options(timeout=PATIENCE)
    faults = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: faults.append(dialog.message) or dialog.accept())
    page.on("request", lambda request: request.url.startswith((app[1], "data:")) or faults.append(request.url))
    page.on("response", lambda response: response.status in (200, 307, 422) or faults.append(response.url))
    page.goto(app[1])
    yield page
    page.close()
    assert faults == []


def follow(page, control, by_keyboard=False):
    """Waits for the page that it leads to."""
    with page.expect_navigation():
        control.press("Enter") if by_keyboard else control.click()


def step(page, name):
    follow(page, page.get_by_role("navigation", name="Steps").get_by_role("link", name=name))


def drop(page, path):
    with page.expect_navigation():
        page.set_input_files("input[type=file]", path)


def run(page):
    step(page, "Run and report")
    follow(page, page.get_by_role("button", name="Run", exact=True))
    expect(page.get_by_role("button", name="Run", exact=True)).to_be_visible()


def category(page, structure_id):
    return page.get_by_role("row", name=re.compile(f"^{structure_id} ")).first.locator(".badge").last


def test_from_a_workbook_to_its_report_and_the_next(page, app, tmp_path):
    project = app[0] / "halls"
    workbook = halls(tmp_path / "halls.xlsx", MARKUP)
    drop(page, workbook)
    expect(page.get_by_role("cell", name=MARKUP).first).to_be_visible()
    expect(page.locator("td.doubted", has_text="11.?")).to_have_attribute("title", re.compile("not a number"))
    page.get_by_label("What “Gauge B” is").select_option(label="Says nothing of safety")

    step(page, "Questions")
    page.get_by_label("Variable force").fill("abc")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_label("Variable force")).to_be_focused()
    expect(page.get_by_role("alert")).to_contain_text("not a plain number")
    page.get_by_label("Variable force").fill("90")
    for box in page.get_by_label("This is right").all():
        box.press("Space")
    follow(page, page.get_by_role("link", name="Save and go on"), by_keyboard=True)

    # R = 235 MPa × 12 mm × b against 1.35 G + 1.5 Q, with G = 180 kN and Q = 90 kN.
    page.get_by_role("textbox", name=re.compile(r"\bb, mm")).fill("250")
    expect(page.locator("#design dd").last).to_have_text(f"{(1.35 * 180 + 1.5 * 90) / (235 * 12 * 0.25):.2f}")
    run(page)
    expect(category(page, "H3")).to_contain_text("Critical")
    expect(category(page, "H5")).to_contain_text("Below target")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the documents").click()
    assert len(zipfile.ZipFile(download.value.path()).namelist()) == 8
    follow(page, page.get_by_role("link", name="Open the report"))
    expect(page.locator("#rows")).to_contain_text("H3")
    page.go_back()

    before = (project / "portfolio.yaml").read_bytes()
    step(page, "What if")
    question = page.locator("[data-into=answer-value]")
    question.get_by_label("Which quantity").select_option(index=1)
    question.get_by_label("Its mean today").fill("5")
    question.get_by_label("Structure").fill("H1")
    question.get_by_label("Structure").press("Enter")
    expect(category(page, "H1")).to_contain_text("Falls below its target")
    page.get_by_role("button", name="Judge it in full").click()
    expect(category(page, "H1")).to_contain_text("Critical")
    assert (project / "portfolio.yaml").read_bytes() == before and not (project / "entered").exists()

    step(page, "Sheets")
    page.get_by_role("combobox", name="The new file").select_option(index=1)
    digest = hashlib.sha256(workbook.read_bytes()).hexdigest()
    drop(page, halls(tmp_path / "halls.xlsx", MARKUP, later=True))
    step(page, "Run and report")
    follow(page, page.get_by_role("button", name="Run", exact=True))
    follow(page, page.get_by_role("button", name="Cancel the run"))
    expect(page.get_by_text("The run was cancelled")).to_be_visible()
    page.get_by_label("Word document").uncheck()
    follow(page, page.get_by_role("button", name="Run", exact=True))
    expect(page.get_by_role("region", name="What changed").get_by_role("row", name="H1")).to_contain_text("New survey")
    assert hashlib.sha256((project / "files/halls.xlsx").read_bytes()).hexdigest() == digest

    for name in PAGES:
        page.goto(f"{app[1]}ru/halls/{name}")
        assert re.search("[а-я]", page.locator("h1").inner_text())
        assert Axe().run(page).generate_snapshot() == "", name


def test_notes_are_ticked_one_by_one_and_any_may_be_entered_as_a_defect(page, tmp_path):
    notes = ["Bearing seized", "Bewehrung freiliegend", "Void behind wall", "Pigeons", "Key at the lodge"]
    rows = "".join(f"B{n},1980,2025-05-14,{('good', 'poor')[n % 2]},{note}\n" for n, note in enumerate(notes))
    (tmp_path / "notes.csv").write_text("structure_id,built,date,Condition,Remarks\n" + rows, encoding="utf-8")
    drop(page, tmp_path / "notes.csv")
    step(page, "Questions")
    follow(page, page.get_by_role("listitem").filter(has_text=notes[2]).get_by_role("link"))
    expect(page.locator("[name=structure_id]").first).to_have_value("B2")
    expect(page.locator("[name=description]")).to_have_value(notes[2])
    step(page, "Questions")
    expect(page.get_by_role("button", name="Tick all")).to_have_count(0)


def test_an_editor_is_not_overruled_and_a_fault_leads_to_its_field(page, app, tmp_path):
    drop(page, halls(tmp_path / "edited.xlsx"))
    config = app[0] / "edited/portfolio.yaml"
    edited = config.read_text(encoding="utf-8") + "survey_plan: {budget: -5}  # mine\n"
    config.write_text(edited, encoding="utf-8")
    page.get_by_label("What “Gauge B” is").select_option(label="Says nothing of safety")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("changed elsewhere")
    assert config.read_text(encoding="utf-8") == edited

    page.get_by_label("What “Gauge B” is").select_option("")
    step(page, "Run and report")
    follow(page, page.get_by_role("link", name="Show where"))
    expect(page.locator(":focus")).to_have_value("-5")
    page.locator(":focus").fill("500")
    follow(page, page.locator(":focus"), by_keyboard=True)
    assert config.read_text(encoding="utf-8") == edited.replace("budget: -5", "budget: 500")


def test_the_door(app):
    home, address = app
    (home / "door/reports/door").mkdir(parents=True)
    (home / "door/portfolio.yaml").write_text("name: secret\n", encoding="utf-8")
    (home / "door/reports/door/link").symlink_to(home / "door/portfolio.yaml")
    site = address.rsplit("/", 2)[0]
    with httpx.Client(trust_env=False, follow_redirects=True, timeout=PATIENCE / 1000) as client:
        assert client.get(address).status_code == 200
        refused = [
            client.get(site),
            client.get(f"{address[:-2]}/en/"),
            client.get(address, headers={"Host": "other.test"}),
            client.post(f"{address}en/demo", json={}, headers={"Origin": "http://other.test"}),
        ]
        assert [response.status_code for response in refused] == [403] * 4
        outside = ("door/report/link", "door/report/..%2F..%2Fportfolio.yaml", "%2E%2E/sheets")
        assert [client.get(f"{address}en/{path}").status_code for path in outside] == [404] * 3
        ticket = client.put(
            f"{address}upload", params={"name": "../../up.csv"}, content=b"a,b\nx y,p q\nx z,p r\n"
        ).json()
        assert client.post(f"{address}en/new", json={"files": [ticket]}).status_code == 200
    assert [path.parents[2] for path in home.parent.rglob("*up.csv")] == [home]
