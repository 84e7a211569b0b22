"""What the page's fields do to a project, without a browser."""

import shutil

import pandas as pd
import pytest
from estates import BAR, Estate

from reliab_tasks.editing import records
from reliab_tasks.editing.adding import add_to, start_from
from reliab_tasks.editing.changes import changed
from reliab_tasks.editing.look import look_at
from reliab_tasks.editing.project import Project
from reliab_tasks.editing.questions import guesses_of
from reliab_tasks.editing.scales import scales_of
from reliab_tasks.editing.schema import field_at
from reliab_tasks.errors import InputError
from reliab_tasks.model.portfolio import Portfolio

GRADES = ["hyvä", "huono", "hyvä", "ei tietoa", "tyydyttävä", "hyvä"]
BRIDGES = "Kohde;Pvm;Luokka;Rako;Laji\n" + "".join(
    f"K{n};14.06.2025;{grade};0,{n + 1};{'palkki' if n % 2 else 'laatta'}\n" for n, grade in enumerate(GRADES)
)
SHEET = "files/sillat.csv"


def started(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return start_from(folder / "home", [folder / name])


def save(project, changes):
    look = look_at(project)
    project.save(look.text, changed(look, changes))
    return look_at(project)


def readings(look, name):
    found = look.runnable()[1].inputs.readings
    return found["value"][found["variable"] == name].tolist()


@pytest.fixture(scope="module")
def _bridges(tmp_path_factory):
    project = started(tmp_path_factory.mktemp("bridges"), "sillat.csv", BRIDGES)
    meanings = ["column:structure_id", "column:date", "new:grades", "new:higher_worse", "dismissed"]
    save(project, {("meaning", SHEET, n): own for n, own in enumerate(meanings)} | {("unit", SHEET, 3): "cm"})
    return project.folder


@pytest.fixture
def bridges(tmp_path, _bridges):
    return Project(shutil.copytree(_bridges, tmp_path / "bridges"))


def test_a_table_in_an_unknown_language_is_read_as_its_owner_says(bridges):
    first = ("structure", "Luokka")
    verdicts = {"hyvä": "fine", "tyydyttävä": "watch", "huono": "deficient", "ei tietoa": "no_record"}
    changes = {("grade", *first, text): own for text, own in verdicts.items()} | {("member", *first, *first): "yes"}
    look = save(bridges, changes | {("key", "reading", "built"): "1980"})
    conditions = look.settings["element_types"]["structure"]["conditions"]
    assert conditions == {
        "Luokka": {"grades": ["hyvä", "tyydyttävä", "huono"], "watch": "tyydyttävä", "deficient": "huono"},
        "Rako": {"unit": "cm", "worse": "higher"},
    }
    assert readings(look, "Luokka") == [0, 2, 0, 1, 0] and readings(look, "Rako") == [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
    inputs = look.ingested.inputs
    assert set(inputs.structures["built"].dt.year) == {1980} and inputs.rejected.empty and not look.ingested.questions

    look = save(bridges, {("good_end", "Luokka"): "other", ("unit", SHEET, 3): "mm"})
    assert look.settings["element_types"]["structure"]["conditions"]["Luokka"] == {
        "grades": ["huono", "tyydyttävä", "hyvä"]
    }
    assert readings(look, "Rako")[0] == pytest.approx(0.01)


def test_a_model_brings_guesses_and_a_column_of_types_hands_them_on(bridges):
    save(bridges, {("model", "structure"): "steel_corrosion", ("key", "reading", "built"): "1980"})
    changes = {("meaning", SHEET, 3): "read:t", ("meaning", SHEET, 4): "column:type"}
    look = save(bridges, changes | {("value", "structure", "fy"): "S355"})
    types = look.runnable()[0].portfolio.element_types
    assert set(types) == {"palkki", "laatta"} and set(types["palkki"].conditions) == {"Luokka"}
    assert types["laatta"].variables["fy"].characteristic == 355 and readings(look, "t") == pytest.approx(
        [1, 2, 3, 4, 5, 6]
    )
    asked = [own.keys[3] for own in guesses_of(look) if own.keys[:2] == ("element_types", "palkki")]
    assert asked == ["G", "Q", "t", "b"]  # the loads first, and fy is answered
    look = save(bridges, {("model", "palkki"): "", ("model", "laatta"): ""})
    assert look.sheets[0].meaning(3) == "" and look.sheets[0].doubted.all()


def test_those_left_on_a_guessed_scale_stay_in_question(tmp_path):
    rows = "".join(f"B{n},1970,2025-01-01,{grade},{grade}\n" for n, grade in enumerate(["good", "poor", "fair"] * 2))
    project = started(tmp_path, "list.csv", "ID,Built,Inspected,Roof condition,Wall condition\n" + rows)
    (scale,) = scales_of(look_at(project))
    first, other = scale.members
    look = save(project, {("member", *first, *first): "yes", ("member", *first, *other): ""})
    assert [own.keys[-1] for own in guesses_of(look)] == [other[1]] and "# Answered." in look.text


def test_every_key_of_the_schema_has_a_field_and_short_forms_are_spelt_out(tmp_path):
    project = Project(Estate.at(tmp_path, "code: en1990  # ours\nreading: {dismiss: Notes}", BAR).folder)
    look = look_at(project)
    whole = field_at((), look.settings, look.config.portfolio, lambda keys: [])
    assert [part.keys[0] for part in whole.parts] == list(Portfolio.model_fields)
    repair = ("element_types", "bar", "repairs")
    look = save(
        project,
        {
            ("key", "code", "gamma_Q"): "1,4",
            ("key", "reading", "dismiss", 1, "text"): "dry",
            ("key", "forecast_years"): "5, 25",
            ("key", "method"): "",
            ("name", *repair): "plate",
            ("key", *repair, "+", "cost"): "40",
            ("key", *repair, "+", "restores"): "R\ndefects",
        },
    )
    portfolio = look.config.portfolio
    assert (portfolio.code.gamma_Q, portfolio.forecast_years, portfolio.method) == (1.4, (5, 25), "auto")
    assert [(own.name, own.text) for own in portfolio.reading.dismiss] == [("Notes", None), (None, "dry")]
    assert portfolio.element_types["bar"].repairs["plate"].restores == ("R", "defects") and portfolio.repair_plan
    assert "# ours" in look.text


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        (("key", "inputs", "surveys"), "../other/surveys.csv", "outside the project"),
        (("key", "report", "logo"), "/etc/logo.png", "outside the project"),
        (("key", "unconfirmed"), "inputs./etc/other.csv", "outside the project"),
        (("key", "notify"), "json://127.0.0.1:9", "in an editor"),
        (("key", "beta_target"), "1,500", "not a plain number"),
        (("key", "beta_target"), "12", "less than 10"),
    ],
)
def test_what_is_refused_changes_nothing(tmp_path, name, text, said):
    project = Project(Estate.at(tmp_path).folder)
    before = project.text()
    with pytest.raises(InputError, match=said):
        save(project, {name: text})
    assert project.text() == before


def test_a_misspelt_key_can_be_removed(tmp_path):
    project = Project(Estate.at(tmp_path, "sead: 3").folder)
    look = look_at(project)
    assert field_at((), look.settings, None, lambda keys: []).parts[0].keys == look.fault.keys == ("sead",)
    assert save(project, {("remove", "sead"): "yes"}).fault is None


def test_an_edit_made_meanwhile_is_not_overwritten(tmp_path):
    project = Project(Estate.at(tmp_path).folder)
    look = look_at(project)
    project.path.write_text(f"name: Mine\n{look.text}", encoding="utf-8")
    with pytest.raises(InputError, match="changed elsewhere"):
        project.save(look.text, look.settings | {"seed": 3})
    assert project.text() == f"name: Mine\n{look.text}"


def test_a_record_is_read_or_else_not_kept(tmp_path):
    project = Project(Estate.at(tmp_path, 'reading: {fill_down: true, decimal: "."}').folder)
    row = {"structure_id": "001", "date": "2024-01-01", "event": "strengthening", "factor": "1,2"}
    records.enter(look_at(project), "events", [row])
    with pytest.raises(InputError, match="999"):
        records.enter(look_at(project), "events", [row | {"structure_id": "999"}])
    look = look_at(project)
    assert look.ingested.inputs.events["factor"].tolist() == [1.2]
    records.withdraw(look, records.records_of(look)[0].file)
    assert look_at(project).ingested.inputs.events.empty


def test_a_file_that_is_refused_or_not_understood_loses_nothing(tmp_path, bridges):
    for name, content, said in (("bad.xlsx", b"PK\x03\x04", "damaged"), ("again.csv", BRIDGES.encode(), "already")):
        (tmp_path / name).write_bytes(content)
        with pytest.raises(InputError, match=said):
            add_to(bridges, [tmp_path / name], None)
    assert [path.name for path in (bridges.folder / "files").iterdir()] == ["sillat.csv"]
    (tmp_path / "muu.csv").write_text("aa;bb\nx y;p q\nx z;p r\n", encoding="utf-8")
    add_to(bridges, [tmp_path / "muu.csv"], None)
    look = look_at(bridges)
    assert not look.sheet("files/muu.csv").roles and "inputs.files/muu.csv" in look.settings["unconfirmed"]


def test_the_names_in_a_long_table_are_described_as_columns_are(tmp_path):
    read = [("Riss", "0,4"), ("Lufttemperatur", "21"), ("Note", "3")]
    rows = "".join(f"B{n};1975;12.05.2025;{name};{value}\n" for n in range(4) for name, value in read)
    project = started(tmp_path, "lang.csv", "Objekt;Baujahr;Tag;Was;Ergebnis\n" + rows)
    sheet = "files/lang.csv"
    ours = ["structure_id", "built", "date", "variable", "value"]
    look = save(project, {("meaning", sheet, n): f"column:{own}" for n, own in enumerate(ours)})
    place = look.sheet(sheet).headers.index
    meanings = {"Riss": "new:higher_worse", "Lufttemperatur": "dismissed", "Note": "new:lower_better"}
    changes = {("meaning", sheet, place(name)): own for name, own in meanings.items()}
    look = save(project, changes | {("unit", sheet, place("Riss")): "mm"})
    assert set(look.runnable()[0].portfolio.condition_names) == {"Riss", "Note"}
    assert (readings(look, "Riss"), readings(look, "Note")) == ([0.4] * 4, [3] * 4) and not look.sheet(
        sheet
    ).doubted.any()


def test_a_meaning_that_only_one_column_can_have_moves(bridges):
    look = save(bridges, {("meaning", SHEET, 4): "column:series"})
    look = save(bridges, {("meaning", SHEET, 2): "column:series"})
    assert [look.sheets[0].meaning(n) for n in (2, 4)] == ["column:series", ""]


def started_from_book(folder, sheets):
    with pd.ExcelWriter(folder / "book.xlsx") as book:
        for name, columns in sheets.items():
            pd.DataFrame(columns).to_excel(book, sheet_name=name, index=False)
    return start_from(folder / "home", [folder / "book.xlsx"])


def test_a_sheet_for_each_structure_is_described_once(tmp_path):
    days = ["2023-10-01", "2024-10-01"]
    project = started_from_book(tmp_path, {f"Talo {n}": {"Pvm": days, "M1": [n + 0.5, n + 1.5]} for n in range(3)})
    sheet = "files/book.xlsx#Talo 0"
    changes = {
        ("meaning", sheet, 0): "column:date",
        ("meaning", sheet, 1): "new:higher_worse",
        ("unit", sheet, 1): "mm",
    }
    look = save(project, changes | {("by_sheet", sheet): "yes", ("key", "reading", "leave_out"): "Talo 2"})
    assert look.runnable()[1].inputs.structures["structure_id"].tolist() == ["Talo 0", "Talo 1"]
    assert readings(look, "M1") == [0.5, 1.5, 1.5, 2.5]


def test_a_sheet_for_each_type_gives_a_structure_an_element_of_each(tmp_path):
    rows = {"structure_id": ["A", "B"], "date": "2025-01-01"}
    sheets = {"structures": {"structure_id": ["A", "B"], "built": 1970}, "x": rows | {"aa": [9.5, 11.5]}}
    project = started_from_book(tmp_path, sheets | {"y": rows | {"bb": [4.5, 5.5]}})
    x, y = (f"files/book.xlsx#{name}" for name in "xy")
    for model in ("steel_corrosion", "steel_pole"):
        save(project, {("model", "+"): model})
    changes = {("of_type", x): "steel_corrosion", ("of_type", y): "steel_pole"}
    look = save(project, changes | {("meaning", sheet, 2): "read:t" for sheet in (x, y)})
    inputs = look.runnable()[1].inputs
    kinds = inputs.elements["type"].iloc[inputs.readings["element"]]
    assert sorted(zip(inputs.readings["value"], kinds, strict=True))[1:3] == [
        (5.5, "steel_pole"),
        (9.5, "steel_corrosion"),
    ]


def test_the_undated_sheets_of_two_surveys_are_each_asked_about(tmp_path):
    rows = {"ID": ["A1", "B2", "C3", "D4"], "Built": [1970, 1981, 1965, 1990]}
    project = started_from_book(tmp_path, {name: rows | {"Condition": ["good", "poor"] * 2} for name in ("old", "new")})
    asked = [own.keys[2] for own in guesses_of(look_at(project)) if own.keys[:2] == ("reading", "dates")]
    assert asked == ["files/book.xlsx#old", "files/book.xlsx#new"]


def test_a_later_version_of_an_undated_sheet_is_asked_for_its_date(tmp_path):
    rows = "ID,Built,Condition\nA1,1970,good\nB2,1981,poor\nC3,1965,good\n"
    project = started(tmp_path, "list.csv", rows)
    save(project, {("key", "reading", "date"): "2020-05-05"})
    (tmp_path / "list.csv").write_text(rows.replace("1970,good", "1970,poor"), encoding="utf-8")
    add_to(project, [tmp_path / "list.csv"], "files/list.csv")
    look = look_at(project)
    assert look.files == ["files/list (2).csv"] and "reading.dates.files/list (2).csv" in look.settings["unconfirmed"]


def test_another_sheet_of_a_file_that_the_config_names_outside_may_be_read(tmp_path):
    project = Project(Estate.at(tmp_path / "estate", inputs='{structures: "../book.xlsx#a"}').folder)
    assert "#b" in project.with_settings(project.text(), look_at(project).settings | {"inputs": "../book.xlsx#b"})


def test_a_tilt_counts_to_either_side_and_a_text_among_numbers_is_asked_about(tmp_path):
    cells = ["24.5", "-23.5", "kaputt", "k.M.", "-1.5", "2.5"]
    rows = "".join(f"W{n},1970,2025-01-01,{cell}\n" for n, cell in enumerate(cells))
    project = started(tmp_path, "walls.csv", "structure_id,built,date,Neigung\n" + rows)
    sheet = "files/walls.csv"
    (scale,) = scales_of(save(project, {("meaning", sheet, 3): "new:either_worse", ("unit", sheet, 3): "mm/m"}))
    assert scale.texts == {"kaputt": 1, "k.M.": 1}
    (first,) = scale.members
    answers = {("text", *first, "kaputt"): "99", ("text", *first, "k.M."): "", ("no_record", *first, "k.M."): "yes"}
    look = save(project, answers | {("member", *first, *first): "yes", ("scale", *first, "deficient"): "10"})
    assert readings(look, first[1]) == [24.5, 23.5, 99, 1.5, 2.5] and not scales_of(look)[0].needs_answer
