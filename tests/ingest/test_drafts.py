"""From an owner's workbook to a report: `init --from`, one edit of the draft, and a run."""

import os
import re
import select
import shutil
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest
import yaml
from estates import ROOT, Estate, command
from hypothesis import given
from hypothesis import strategies as st
from owner_workbooks import car_parks, russian_houses, save, steel_halls

from reliab_tasks import InputError
from reliab_tasks.ingest.drafts.config_text import ConfigText, Line
from reliab_tasks.ingest.drafts.portfolio import write_draft
from reliab_tasks.model.reading import Reading
from reliab_tasks.model.yaml_text import parse_yaml

FAILING = {"critical", "deficient"}


def drafted(book, day=None, ask=None):
    before = book.read_bytes()
    write_draft(book.parent / "estate", [book], day, Reading(), ask)
    assert book.read_bytes() == before
    return Estate(book.parent / "estate")


def settings(estate):
    return yaml.safe_load(estate.config.read_text(encoding="utf-8"))


def confirm(estate, *changes):
    """The one edit: some values replaced, and the list of guesses deleted."""
    text = estate.config.read_text(encoding="utf-8").partition("\nunconfirmed:")[0]
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    estate.config.write_text(text, encoding="utf-8")


def categories(estate):
    estate.run(pages="1")
    return estate.table("structures").set_index("structure_id")["category"].to_dict()


def readings(estate, variable):
    inputs = estate.ingest()
    assert inputs.rejected.empty
    return sorted(inputs.readings.loc[inputs.readings["variable"] == variable, "value"])


def test_russian_houses(tmp_path):
    truth = russian_houses(tmp_path / "Дома.xlsx")
    estate = drafted(tmp_path / "Дома.xlsx")
    for variable in ("Rbw", "Rm", "tm"):
        assert readings(estate, variable) == pytest.approx(sorted(row[-1] for row in truth if row[-2] == variable))
    assert readings(estate, "wear") == pytest.approx([22, 25, 28, 31, 38, 58, 64])
    confirm(estate, ("{characteristic: 670}", "{mean: 550}"), ("Rbp: C12/15", "Rbp: {mean: 17, wear: none}"))
    assert "adequate" not in categories(estate).values()  # the contacts' sheet names an emergency service
    confirm(estate, ('# - "../Дома.xlsx#Контакты"', '- "../Дома.xlsx#Контакты"'))
    found = categories(estate)
    assert (found["0101"], found["0103"], found["0105"], found["0106"]) == ("adequate",) * 3 + ("critical",)
    assert {found["0104"], found["0107"]} <= FAILING
    assert "adequate" not in (found["0102"], found["0108"])  # an open crack, and a house never seen
    assert 'lang="ru"' in (estate.out / "index.html").read_text(encoding="utf-8")


def test_steel_halls(tmp_path):
    truth = steel_halls(tmp_path / "halls.xlsx")
    estate = drafted(tmp_path / "halls.xlsx")
    assert readings(estate, "t") == pytest.approx(sorted([*(row[-1] for row in truth), 7]))
    assert "element_types.steel_corrosion.variables.Q" in settings(estate)["unconfirmed"]
    confirm(estate, ("Q: {characteristic: 110}", "Q: {mean: 110, cov: 0.2}"), ("fy: S235", "fy: {mean: 280}"))
    found = categories(estate)
    assert (found["H-01"], found["H-04"], found["H-03"] in FAILING) == ("adequate", "adequate", True)
    assert found["H-05"] != "adequate"
    # ξ = fy b t / (G + Q), with the member's own width and dead load
    tie = estate.table("elements").set_index(["structure_id", "element_id"]).loc["H-01", "T2"]
    thickness = np.mean([value for hall, name, value in truth if (hall, name) == ("H-01", "T2")])
    assert tie["xi"] == pytest.approx(280 * 180 * thickness / 1000 / (110 + 110), rel=1e-3)


def test_car_parks(tmp_path):
    truth = car_parks(tmp_path / "parks.xlsx")
    estate = drafted(tmp_path / "parks.xlsx")
    for variable in ("cover", "depth"):
        assert readings(estate, variable) == sorted(row[-1] for row in truth if row[-2] == variable)
    assert "reading.date_order" in settings(estate)["unconfirmed"]
    assert "adequate" not in categories(estate).values()
    confirm(estate, ("cover: {mean: 35}", "cover: {mean: 40}"))
    found = categories(estate)
    assert (found["Quay"], found["Station"], found["West Gate"]) == ("critical", "deficient", "watch")
    # Two of the good ones turned poor within six years, and no doubt about its data is left.
    assert "unconfirmed" not in found.values()
    assert found["Market"] != "adequate"


def test_one_flat_sheet_with_design_values_beside_readings(tmp_path):
    rows = [["Site", "Constructed", "Component", "Inspected", "Original thk (in)", "Measured thk (in)", "Load (tons)"]]
    rows += [[site, 1971, tie, "3/14/2015", 0.5, t, 12] for site in "AB" for tie in ("T1", "T2") for t in (0.46, 0.44)]
    book = save(tmp_path / "b.xlsx", {"Sheet1": rows})
    estate = drafted(book, ask=lambda question: "short ton" if "Which ton" in question.ask else "")
    assert set(np.round(readings(estate, "t"), 3)) == {11.176, 11.684}
    designed = estate.ingest().design_values.groupby("variable")["value"].mean()
    assert designed.to_dict() == pytest.approx({"t": 12.7, "G": 12 * 8.896443})


def test_a_long_table_with_the_owners_types(tmp_path):
    register = [["Шифр", "Наименование", "Год ввода в экспл.", "Тип"], ["Ц-1", "Цех", 1961, "промышленное"]]
    rows = [
        [
            "Объект",
            "Конструкция",
            "Вид конструкции",
            "Дата",
            "Контролируемый параметр",
            "Ед. изм.",
            "Замер 1",
            "Замер 2",
        ],
        ["Ц-1", "Ф-1", "Ферма", "12.08.2023", "Толщина", "мм", 9.1, 9.3],
        ["Ц-1", "Б-1", "Балка ж/б", "12.08.2023", "Прочность бетона", "кгс/см2", 250, 260],
        ["Ц-1", "Б-1", "Балка ж/б", "12.08.2023", "Ширина раскрытия трещин", "мм", 0.4, None],
    ]
    estate = drafted(save(tmp_path / "b.xlsx", {"Лист1": register, "Лист2": rows}))
    models = {name: kind["model"] for name, kind in settings(estate)["element_types"].items()}
    assert models == {"Ферма": "steel_corrosion", "Балка ж/б": "rc_bending"}
    assert (readings(estate, "fc"), readings(estate, "crack_width")) == (pytest.approx([24.516625, 25.49729]), [0.4])


@pytest.mark.parametrize(("first", "step", "best"), [(9, -1, 9), (1, 1, 1)])
def test_the_good_end_of_a_rating_is_read_from_its_changes_and_missing_years_built_are_asked_for(
    tmp_path, first, step, best
):
    rows = [[f"B{n}", 2010 + 5 * k, first + step * (k + n % 2)] for n in range(8) for k in range(3)]
    estate = drafted(save(tmp_path / "b.xlsx", {"Ratings": [["Bridge No", "Year", "Rating"], *rows]}))
    assert settings(estate)["element_types"]["structure"]["conditions"]["rating"]["best"] == best
    assert len(pd.read_csv(estate.folder / "structures.csv")) == 8


def test_numbers_that_are_not_understood_keep_their_structure_from_green(tmp_path):
    register = [["Ref", "Built"], ["A", 1970], ["B", 1980]]
    rows = [
        ["Ref", "Date", "Condition", "Rebound number"],
        ["A", "2025-01-15", "good", 4.2],
        ["B", "2025-01-15", "good", None],
    ]
    estate = drafted(save(tmp_path / "b.xlsx", {"List": register, "Visits": rows}))
    confirm(estate)
    assert set(estate.ingest().notices.query("doubt")["structure_id"]) == {"A"}
    confirm(estate, ("# - Rebound number", "- Rebound number"))
    assert not estate.ingest().notices["doubt"].any()


def test_undated_readings_take_the_date_given_or_a_marked_guess(tmp_path):
    rows = [["Адрес", "Год постройки", "Износ, %"], ["Лесная, 1", 1960, 41], ["Лесная, 2", 1970, 33]]
    for name, day in (("given", date(2014, 3, 23)), ("guessed", None)):
        (tmp_path / name).mkdir()
        estate = drafted(save(tmp_path / name / "b.xlsx", {"Дома": rows}), day)
        assert ("reading.date" in settings(estate)["unconfirmed"]) == (day is None)
        assert set(estate.ingest().readings["date"].dt.date) == {day or date.today()}


def test_nothing_is_written_over_a_config_or_for_a_file_with_nothing_to_assess(tmp_path):
    book = save(tmp_path / "b.xlsx", {"Staff": [["Name", "Phone"], ["Desk", 101], ["Store", 102]]})
    with pytest.raises(InputError, match=r"Staff \(Name, Phone\)"):
        drafted(book)
    assert not (tmp_path / "estate").exists()
    car_parks(book)
    first = drafted(book).config.read_bytes()
    with pytest.raises(InputError, match="no further sheet can be read"):
        drafted(book)
    assert (tmp_path / "estate" / "portfolio.yaml").read_bytes() == first


@given(st.text(min_size=1, max_size=30), st.text(max_size=30), st.floats(-1e9, 1e9).map(lambda x: round(x, 4)))
def test_a_users_text_stays_text_in_the_config(header, comment, value):
    config = ConfigText()
    config.add({"columns": {header: Line([header, value], comment)}})
    text = config.written()
    assert parse_yaml(text, "draft").value == {"columns": {header: [header, pytest.approx(value)]}}


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_at_a_terminal_it_asks(tmp_path):
    import pty

    steel_halls(tmp_path / "my halls.xlsx")
    ours, theirs = pty.openpty()
    # The model, the steel left for later, a slip, the load, the dead load, and the first remark dismissed.
    os.write(ours, b"y\n\nheavy\n95\ny\n1\n")
    words = command("init", "my estate", "--from", "my halls.xlsx")
    with subprocess.Popen(words, stdin=theirs, stdout=theirs, stderr=theirs, cwd=tmp_path) as process:
        os.close(theirs)
        said = b""
        while not re.search(rb"Next: .*\n|Error|Traceback", said):
            if not select.select([ours], [], [], 120)[0]:
                process.kill()
                pytest.fail(f"It waits for an answer: {said.decode()[-500:]}")
            said += os.read(ours, 4096)
    os.close(ours)
    found = settings(Estate(tmp_path / "my estate"))
    assert (process.returncode, found["unconfirmed"]) == (0, ["element_types.steel_corrosion.variables.fy"])
    assert found["element_types"]["steel_corrosion"]["variables"]["Q"] == {"characteristic": 95}
    assert found["reading"]["dismiss"] == [{"name": "Comments", "text": "heavy scale"}]
    for text in ("Type a number", "my halls.xlsx#H-03: surveys", 'Next: reliab run "my estate/portfolio.yaml"'):
        assert text in said.decode()


@pytest.mark.parametrize(
    ("name", "file", "variable"), [("ontario", "bridge_condition.csv", "BCI"), ("moscow", "houses_2014.csv", "износ")]
)
def test_the_real_portfolios_are_read_as_published_by_their_configs_and_by_a_draft(
    tmp_path, shared_data, name, file, variable
):
    table = pd.read_csv(shutil.copy(shared_data / name / file, tmp_path))
    if name == "ontario":
        years = table[[str(year) for year in range(2000, 2021)]]
        values = years.where(~np.less(years.columns.astype(int).to_numpy(), table[["YEAR BUILT"]].to_numpy())).stack()
    else:
        values = pd.to_numeric(table["WEAR_TOT"].str.rstrip("%"), errors="coerce")
    shutil.copy(ROOT / "configs" / f"{name}.yaml", tmp_path / "portfolio.yaml")
    assert readings(Estate(tmp_path), variable) == sorted(values[values > 0])
    estate = drafted(tmp_path / file, date(2014, 3, 23) if name == "moscow" else None)
    first, *_ = settings(estate)["element_types"]["structure"]["conditions"]
    assert readings(estate, first) == sorted(values[values > 0])


def test_points_in_a_row_are_readings_of_what_the_title_names(tmp_path):
    header = ["Марка", "t проект", "Точка 1", "Точка 2", "Среднее", "Дефекты"]
    sheet = [["Ведомость замеров толщин, мм"], header, ["Ф1", 8, 7.6, 7.2, 7.4, "коррозия фасонки"]]
    register = [["№", "Здание", "Год ввода"], [1, "Корпус 1", 1971], [2, "Корпус 2", 1972]]
    estate = drafted(save(tmp_path / "b.xlsx", {"Перечень": register, "Корпус 2 (2023)": sheet}))
    inputs = estate.ingest()
    assert (readings(estate, "thickness"), list(inputs.defects["structure"])) == ([7.2, 7.6], [1])
    assert inputs.ledger.query("doubted > 0")["column"].tolist() == ["t проект"]


def test_loads_in_a_register_states_on_a_sheet_of_their_own_and_a_file_that_is_not_read(tmp_path):
    register = [["Цех", "Год ввода", "Постоянная нагрузка, кН", "Толщина, мм", "Дата"], ["А", 1971, 140, 9.5, "2024"]]
    states = [["Цех", "Дата", "Вывод"], ["А", "2024", "аварийное"]]
    files = [save(tmp_path / "b.xlsx", {"Цехи": register, "Выводы": states}), tmp_path / "snow.csv"]
    files[1].write_text("year,snow\n1990,1.2\n1991,0.8\n")
    write_draft(tmp_path, files, None, Reading(), None)
    estate = Estate(tmp_path)
    inputs = estate.ingest()
    assert (readings(estate, "t"), readings(estate, "G"), list(inputs.design_values["value"])) == ([9.5], [], [140])
    assert list(inputs.technical_states["grade"]) == [3]
    assert {"inputs.snow.csv", "columns.Постоянная нагрузка, кН"} <= set(settings(estate)["unconfirmed"])


def test_technical_states_alone_are_the_condition(tmp_path):
    states = ["исправное", "Работоспособное", "ограниченно работоспособное", "ветхий", "АВАРИЙНОЕ"]
    rows = [["Адрес", "Год постройки", "Состояние"], *([f"Лесная, {n}", 1960, text] for n, text in enumerate(states))]
    estate = drafted(save(tmp_path / "b.xlsx", {"Дома": rows}), date(2025, 5, 1))
    assert readings(estate, "technical_state") == [0, 1, 2, 2, 3]
