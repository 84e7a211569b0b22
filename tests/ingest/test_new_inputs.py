"""The register's further columns, events, defects and technical states."""

import io

import pytest
from kept import doubts, ingested, rows_of, said
from PIL import Image

from reliab_tasks import limits
from reliab_tasks.ingest.cells.findings import state_in

EVENTS = "structure_id;date;event;factor;variable;value\nA;2025-06-01;"


def test_further_columns_of_structures(tmp_path):
    register = "structure_id;built;Класс сооружения;Ущерб, млн руб.;required life;in use;utilization\n"
    register += "A;1961-1963;КС-3;2,5;15 лет;закрыт;85%\nB;1980;CC2;;;;0,7\nC;1980;;дорого;-1;да;\n"
    inputs = ingested(tmp_path, structures=register)
    assert rows_of(inputs, "structures", "built", "consequence_class", "failure_cost", "required_life", "in_use") == [
        ("1963-07-01", 3, 2.5e6, 15, False),
        ("1980-07-01", 2, None, None, True),
        ("1980-07-01", None, None, None, True),
    ]
    assert rows_of(inputs, "elements", "utilization") == [(0.85,), (0.7,), (None,)]
    assert inputs.rejected["structure_id"].tolist() == ["C", "C"]


def test_among_years_built_a_junk_one_is_no_serial_date(tmp_path):
    inputs = ingested(tmp_path, structures="structure_id,built\nA,1975\nB,2524\nC,1980\n")
    assert inputs.rejected["value"].tolist() == ["2524"]


def test_spellings_of_a_series(tmp_path):
    same = [
        ["I-515", "I-515", "1-515", "l - 515"],
        ["II-18", "II-18", "11-18", "2-18"],
        ["П-44Т", "П-44Т", "п 44 T"],
        ["П-18"],
        ["15-15"],
        ["П-44"],
    ]
    spellings = [*(text for group in same for text in group), "нет данных"]
    register = "structure_id,built,series\n" + "".join(f"S{n:02},1970,{text}\n" for n, text in enumerate(spellings))
    inputs = ingested(tmp_path, config={"reading": {"series": {"2-18": "II-18"}}}, structures=register)
    assert rows_of(inputs, "structures", "series") == [*((group[0],) for group in same for _ in group), (None,)]
    assert "1-515 → I-515" in said(inputs)


@pytest.mark.parametrize(
    ("row", "read", "doubt"),
    [
        ("repair;1,1;;", ("repair", 1.1, None, None), None),
        ("усиление;+40%;;", ("strengthening", 1.4, None, None), None),
        ("proof load;;;23 tf", ("proof_load", None, None, 225.55295), None),
        ("load_change;;Permanent force;-30", ("load_change", None, "G", -30), None),
        ("load_change;120%;Q;", ("load_change", 1.2, "Q", None), None),
        ("load_change;0,12;;", ("load_change", 0.12, None, None), "factor"),
        ("load_change;120;;", ("load_change", 120, None, None), "factor"),
        ("strengthening;12;;", ("strengthening", 12, None, None), "factor"),
        ("replacement;1,2;;", ("replacement", None, None, None), "unread"),
        ("repair;;t;12", ("repair", None, None, None), "unread"),
    ],
)
def test_events(tmp_path, row, read, doubt):
    inputs = ingested(tmp_path, events=EVENTS + row)
    assert rows_of(inputs, "events", "event", "factor", "variable", "value") == [read]
    assert doubts(inputs) == ([("A", doubt)] if doubt else [])


@pytest.mark.parametrize(
    "row",
    [
        "strengthening;;;",
        "proof_load;1,2;;",
        "proof_load;;;5 mm",
        "load_change;;;30",
        "load_change;;X;30",
        "load_change;1,2;G;30",
        "repair;much;;",
    ],
)
def test_an_event_that_lacks_something_is_rejected(tmp_path, row):
    inputs = ingested(tmp_path, events=EVENTS + row)
    assert (len(inputs.events), inputs.rejected["structure_id"].tolist()) == (0, ["A"])


def test_a_factor_can_be_confirmed(tmp_path):
    config = {"reading": {"confirm": {"structure_id": "A", "variable": "factor", "date": "2025-06-01"}}}
    assert doubts(ingested(tmp_path, config=config, events=EVENTS + "load_change;0,3;;")) == []


def test_a_doubt_in_a_defects_row_leaves_it_open(tmp_path):
    defects = "Дом;Элемент;Дата;Дефект;Категория;Дата устранения\nA;tie;01.06.2020;Скол;малозначительный;01.07.2020\n"
    defects += "A;X9;скоро;Трещина;Критический;да\nB;;01.06.2020;Течь;средний;\n"
    defects += "B;;01.06.2020;не выявлено;;\nZ;;01.06.2020;Крен;;\n"
    inputs = ingested(tmp_path, defects=defects)
    assert rows_of(inputs, "defects", "structure_id", "element_id", "date", "description", "severity", "mended") == [
        ("A", "tie", "2020-06-01", "Скол", "minor", "2020-07-01"),
        ("A", None, None, "Трещина", "critical", None),
        ("B", None, "2020-06-01", "Течь", None, None),
    ]
    assert doubts(inputs) == [(None, "unread")]


def test_a_bare_list_of_defects_is_no_footer(tmp_path):
    inputs = ingested(tmp_path, defects={"A": "Defect\nCrack in the wall\nRoof: leaks", "B": "Defect\nLoose bolt"})
    assert rows_of(inputs, "defects", "structure_id") == [("A",), ("A",), ("B",)]


def test_a_surveys_column_of_defects(tmp_path):
    inputs = ingested(tmp_path, surveys="structure_id,date,t,Defects\nA,2025-05-14,11,Crack\nB,2025-05-14,11,none\n")
    assert (rows_of(inputs, "defects", "structure_id", "description"), len(inputs.readings)) == ([("A", "Crack")], 2)


def test_photographs(tmp_path, monkeypatch):
    folder = tmp_path / "estate"
    (folder / "photos").mkdir(parents=True)
    on_its_side = Image.Exif()
    on_its_side[274] = 6
    for path in (folder / "photos" / "a.JPG", tmp_path / "private.jpg"):
        Image.new("RGB", (2000, 1000), "red").save(path, exif=on_its_side)
    Image.new("RGB", (1500, 1500)).save(folder / "huge.png")
    (folder / "broken.jpg").write_bytes((tmp_path / "private.jpg").read_bytes()[:900])
    monkeypatch.setattr(limits, "PICTURE_PIXELS", 2_100_000)
    paths = {
        "photos\\a.jpg": "",
        "lost.jpg": "not found",
        "huge.png": "too large",
        "broken.jpg": "cannot be opened",
        "../private.jpg": "outside",
    }
    inputs = ingested(
        folder,
        defects="structure_id,date,description,photo\n" + "".join(f"A,2020-06-01,Crack,{path}\n" for path in paths),
    )
    first, *others = inputs.defects["picture"]
    assert (Image.open(io.BytesIO(first)).size, others, inputs.defects["photo"].tolist()) == (
        (320, 640),
        [None] * 4,
        list(paths),
    )
    assert all(why in text for why, text in zip(list(paths.values())[1:], inputs.notices["text"], strict=True))


@pytest.mark.parametrize(
    ("text", "grade"),
    [
        ("Нормативное", 0),
        ("исправный", 0),
        ("РАБОТОСПОСОБНОЕ", 1),
        ("Ограниченно – работоспособное техническое состояние", 2),
        ("огр. работосп.", 2),
        ("ограничено работоспособный", 2),
        ("ветхий", 2),
        ("недопустимое", 2),
        ("IV - aварийное", 3),
        ("неисправное", -1),
        ("не аварийное", -1),
        ("аварийный выход", -1),
    ],
)
def test_words_for_a_technical_state(text, grade):
    assert state_in(text).grade == grade


@pytest.mark.parametrize(
    ("tables", "element", "day"),
    [
        ({"structures": "structure_id,built,X\nA,1975,Аварийное\nB,1980,нет данных\n"}, None, None),
        (
            {"structures": "structure_id,built,X,Дата обследования\nA,давно,Аварийное,14.05.2025\nB,1980,,\n"},
            None,
            "2025-05-14",
        ),
        ({"elements": "structure_id,element_id,X\nA,E,Аварийное\n"}, "E", None),
        ({"surveys": "structure_id,date,X\nA,2025-05-14,Аварийное\n"}, None, "2025-05-14"),
        ({"surveys": "structure_id,date,t,X\nA,2025-05-14,rust,Аварийное\n"}, None, "2025-05-14"),
        ({"surveys": "structure_id,date,variable,value\nA,2025-05-14,Категория,Аварийное\n"}, None, "2025-05-14"),
        ({"defects": "structure_id,date,description,Категория\nA,2025-05-14,Crack,Аварийное\n"}, None, "2025-05-14"),
        ({"book": {"structures": "structure_id,built\nA,1975", "Итоги": "Дом,X\nA,Аварийное"}}, None, None),
    ],
)
def test_a_technical_state_is_known_in_any_table(tmp_path, tables, element, day):
    states = rows_of(
        ingested(tmp_path, **tables), "technical_states", "structure_id", "element_id", "date", "grade", "text"
    )
    assert states == [("A", element, day, 3, "Аварийное")]


def test_technical_states_as_a_condition_of_ones_own(tmp_path):
    types = {"house": {"conditions": {"state": {"grades": ["исправное", "ветхое", "недопустимое", "аварийное"]}}}}
    inputs = ingested(tmp_path, types, surveys="structure_id,date,state\nA,2025-05-14,ветхий\n")
    assert (inputs.readings["value"].tolist(), len(inputs.technical_states)) == ([1], 0)


def test_an_unknown_word_among_technical_states_is_doubted(tmp_path):
    assert doubts(ingested(tmp_path, structures="structure_id,built,X\nA,1975,исправное\nB,1980,плохое\n")) == [
        ("B", "unread")
    ]
