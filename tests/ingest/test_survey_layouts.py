"""Each way of keeping three readings gives those three readings."""

import csv

import pytest
from kept import HOUSE, TIE, doubts, ingested, readings, rows_of, said

from reliab_tasks import InputError
from reliab_tasks.ingest.cells.dates import date_in

THREE = [("A", "2025-05-14", "t", value) for value in (6.9, 7.1, 11.8)]
ROW = "\nA;14.05.2025;11,8;7,1;6,9"
OWN_WORD = {"columns": {"Толщина": "t"}}


@pytest.mark.parametrize(
    "surveys",
    [
        "structure_id;date;t;t.1;t.2" + ROW,
        "structure_id;date;t1;t2;t3" + ROW,
        "structure_id;date;t (1);t (2);t (3)" + ROW,
        "structure_id;date;t (mm);t (mm).1;t (mm).2" + ROW,
        "structure_id;date;Remaining thickness 1;Remaining thickness 2;Remaining thickness 3" + ROW,
        "Дом;Дата;Толщина 1, мм;Толщина №2, мм;Толщина, мм (замер 3)" + ROW,
        "Дом;Дата;Толщина, мм;;\n;;Замер 1;Замер 2;Замер 3" + ROW,
        "Дом;Дата;Толщина, см;;;\n;;1;2;3;среднее\n1;2;3;4;5;6\nA;14.05.2025;1,18;0,71;0,69;0,86",
        "Дом;Дата;Параметр;Замер 1;Замер 2;Замер 3;Мин.\nA;14.05.2025;Толщина;11,8;7,1;6,9;6,9",
        "Дом;Дата;Параметр;Замер 1;Замер 2;Замер 3\nA;14.05.2025;Толщина, см;1,18;0,71;0,69",
        "Дом;Дата;Толщина факт., мм\nA;14.05.2025;11,8\nA;14.05.2025;7,1\nA;14.05.2025;6,9",
        "structure_id;date;t\nA;12-14.05.2025;11,8 мм\nA;14 мая 2025 г.;7,0-7,2\nA;14.05.2025;0,69±0,01 см",
        "structure_id;date;t;t;t;t;t;t" + ROW + ";no access;999,9;-999",
        "structure_id;date;point;t\n"
        + "".join(
            f"A;14.05.2025;{cell}\n" for cell in ("1;11,8", "2;7,1", "3;6,9", "Mean;8,6", "min;6,9", "St. dev.;2,8")
        ),
        "structure_id;date;point;t\nA;14.05.2025;1;11,8\nA;14.05.2025;2;7,1\nA;14.05.2025;min;6,9",
        "structure_id;element_id;date;t\nA;E;14.05.2025;11,8\nA;E;14.05.2025;7,1\nA;Среднее;14.05.2025;9,45\nA;E;14.05.2025;6,9",
        "N;structure_id;date;t\n1;A;14.05.2025;11,8\n2;A;14.05.2025;7,1\n3;A;14.05.2025;6,9",
        {"A": "Обследование\nДата обследования:;14.05.2025\n\nЭлемент;t, мм\nE;11,8\nE;7,1\nE;6,9"},
        {"Лист1": "Дом A, 1975 года постройки\nОбследован 14 мая 2025 г. по ГОСТ 31937-2011\nt;t;t\n11,8;7,1;6,9"},
        {"A": "Дата: 14.05.2025\nЭлемент;t\nE;11,8\nE;7,1\nE;6,9\nМин.;6,9\nСреднее;8,6\nИсполнитель:;отдел 2"},
        "Дом;Дата;Толщина, мм;;;\n;;1;2;3;Примечание" + ROW + ";без замечаний",
        "Дом;Дата;Остаточная толщина, мм;t;t" + ROW,
        {"14.05.2025": "Дом;t;t;t\nA;11,8;7,1;6,9"},
        {"Толщина, см": "Дом;14.05.2025\nA;1,18\nA;0,71\nA;0,69"},
    ],
)
def test_three_readings(tmp_path, surveys):
    inputs = ingested(tmp_path, config=OWN_WORD, surveys=surveys)
    assert (readings(inputs), doubts(inputs)) == (THREE, [])


def test_places_under_one_upper_header_are_read_once_they_are_mapped(tmp_path):
    surveys = "structure_id;date;t, cm;\n;;web;flange\nA;2025-05-14;1.1;0.7\n"
    inputs = ingested(tmp_path, config={"columns": {"t, cm web": "t"}}, surveys=surveys)
    assert (readings(inputs), doubts(inputs)) == ([("A", "2025-05-14", "t", 11)], [("A", "unread")])


def test_a_table_with_no_header_is_mapped_by_position(tmp_path):
    columns = {"columns": {"surveys": {"1": "structure_id", "2": "date", "3": "t"}}}
    surveys = "A,2025-05-14,11.8\nA,2025-05-14,7.1\nA,2025-05-14,6.9\n"
    assert readings(ingested(tmp_path, config=columns, surveys=surveys)) == THREE


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("май 2025 г.", "2025-05-15"),
        ("May 2025", "2025-05-15"),
        ("05.2025", "2025-05-15"),
        ("2025-05", "2025-05-15"),
        ("28.04-14.05.2025", "2025-05-14"),
        ("с 12 по 14 мая 2025 года", "2025-05-14"),
        ("May 12-14, 2025", "2025-05-14"),
        ("1961-1963", "1963-07-01"),
        ("1961–63 гг.", "1963-07-01"),
        ("1960s", "1965-07-01"),
        ("Hall 2025", "None"),
        ("32-33.05.2025", "None"),
    ],
)
def test_dates_as_typed(text, meant):
    assert str(date_in(text)) == meant


@pytest.mark.parametrize(
    ("surveys", "reading"),
    [
        ("structure_id,1970,2015,2025\nA,12,11.5,11\nB,,0,\n", {"year_columns": "t"}),
        ("structure_id,t 1970,t_2015,2025 t (mm)\nA,12,11.5,11\n", {}),
        ("structure_id,variable,2015,2025\nA,t,11.5,11\n", {}),
        ("structure_id;t, mm;\n;2015;2025\nA;11.5;11\n", {}),
        ({"2015": "structure_id,t\nA,11.5", "Survey 2025": "structure_id,t\nA,11"}, {}),
        ({"Ties": "structure_id,2015,2025\nA,11.5,11"}, {"year_columns": {"Ties": "t"}}),
    ],
)
def test_a_column_or_a_sheet_for_each_year(tmp_path, surveys, reading):
    inputs = ingested(tmp_path, config={"reading": reading | {"missing": 0}}, surveys=surveys)
    assert (readings(inputs), doubts(inputs)) == ([("A", "2015-07-01", "t", 11.5), ("A", "2025-07-01", "t", 11)], [])


def test_bare_years_of_an_unknown_variable_ask_for_it(tmp_path):
    with pytest.raises(InputError, match=r"reading\.year_columns"):
        ingested(tmp_path, surveys="structure_id,2015,2025\nA,11.5,11\n")


def test_a_copied_sheet_whose_title_names_another_building_is_not_read(tmp_path):
    sheet = "Building {}, surveyed 14.05.2025\nelement;t\nE;7"
    inputs = ingested(tmp_path, surveys={"A": sheet.format("A"), "B": sheet.format("A")})
    assert (readings(inputs), doubts(inputs)) == ([("A", "2025-05-14", "t", 7)], [(None, "unread")])
    assert '"structure_id" is not found' in said(inputs)


@pytest.mark.parametrize(
    ("sheet", "title", "meant"),
    [
        ("house_2_2025", "", "2"),
        ("2 (2025)", "", "2"),
        ("Лист1", "Обследование здания. Дом № 3 корпус 2", "3"),
        ("Лист1", "ул. Мира дом 3", "2"),
        ("Лист1", "ул. Новая дом 3", None),
        ("Floor 2", "", None),
        ("Замеры 2", "Таблица 3", None),
    ],
)
def test_which_structure_a_sheet_is_about(tmp_path, sheet, title, meant):
    register = "structure_id,built,address\n2,1975,ул. Мира дом 3\n3,1980,\n"
    inputs = ingested(tmp_path, book={"structures": register, sheet: f"{title}\ndate;t\n14.05.2025;7"})
    assert rows_of(inputs, "readings", "structure_id") == ([(meant,)] if meant else [])


def test_a_sheet_with_a_hash_in_its_name_can_be_named(tmp_path):
    config = {"inputs": {"structures": "structures.csv", "surveys": "surveys.xlsx#Block #A"}}
    inputs = ingested(tmp_path, config=config, surveys={"Block #A": "date,t\n2025-05-14,7"})
    assert readings(inputs) == [("A", "2025-05-14", "t", 7)]


def test_a_second_table_under_other_headers_is_not_read_as_the_first(tmp_path):
    inputs = ingested(tmp_path, surveys="structure_id,date,t\nA,2025-05-14,7\nstructure_id,date,b\nA,2025-05-14,20\n")
    assert (inputs.readings["value"].tolist(), inputs.rejected["line"].tolist()) == ([7], [4])


def test_customary_units_and_tons(tmp_path):
    snow = {"bar": {"resistance": 5, "load": "s", "variables": {"s": {"mean": 1, "std": 0.3, "unit": "kPa"}}}}
    surveys = "structure_id;date;s (psf);s, мм вод. ст.;s (in H2O)\nA;2025-01-01;20;100;4\n"
    values = [row[3] for row in readings(ingested(tmp_path, snow, surveys=surveys))]
    assert values == pytest.approx([20 * 0.04788026, 0.980665, 4 * 0.2490889], rel=1e-5)
    surveys = "structure_id,date,t (mils),G (tons)\nA,2025-01-01,400,20\n"
    with pytest.raises(InputError, match=r"short tons.*reading\.units"):
        ingested(tmp_path, surveys=surveys)
    inputs = ingested(tmp_path, config={"reading": {"units": {"G": "short ton"}}}, surveys=surveys)
    assert [row[3] for row in readings(inputs)] == pytest.approx([20 * 8.896443, 10.16])


def test_conditions_are_read_like_variables(tmp_path):
    types = {"house": {"conditions": HOUSE["conditions"] | {"state": {"grades": ["good", "very poor"]}}}}
    cells = ["state,Very  Poor,leaks", "wear,30-40%,", "state,1,", "wear,140,", "state,so-so,"]
    surveys = "structure_id,date,variable,value,Примечание\n" + "".join(f"A,2025-05-14,{cell}\n" for cell in cells)
    inputs = ingested(tmp_path, types, surveys=surveys)
    assert rows_of(inputs, "readings", "variable", "value", "remark") == [("state", 1, "leaks"), ("wear", 40, None)]
    assert inputs.rejected["line"].tolist() == [4, 5, 6]


def test_one_file_as_register_and_survey(tmp_path):
    register = "id,built,floors,wear,mended in\nA,1975,5,35%,2001\nB,нет данных,9,70%,\nC,1990,9,0.00%,1990\n"
    config = {"inputs": dict.fromkeys(("structures", "surveys"), "structures.csv")}
    config |= {
        "columns": {"id": "structure_id", "mended in": "repair"},
        "reading": {"date": "2014-03-23", "missing": {"wear": [0]}},
    }
    inputs = ingested(tmp_path, {"house": HOUSE}, config, structures=register)
    assert readings(inputs) == [("A", "2014-03-23", "wear", 35), ("B", "2014-03-23", "wear", 70)]
    assert rows_of(inputs, "events", "structure_id", "date", "event") == [("A", "2001-07-01", "repair")]
    assert (len(inputs.elements), doubts(inputs)) == (3, [("B", "built")])


def test_one_sheet_holds_everything(tmp_path):
    sheet = "Дом;Год постройки;Элемент;Дата;t\nA;1975;E1;14.05.2025;11\nA;;E2;14.05.2025;10\n"
    sheet += "B;1980;E1;14.05.2025;9\nB;1980;E1;14.05.2025;8"
    inputs = ingested(tmp_path, book={"Лист1": sheet})
    assert rows_of(inputs, "readings", "structure_id", "element_id", "value") == [
        ("A", "E1", 11),
        ("A", "E2", 10),
        ("B", "E1", 9),
        ("B", "E1", 8),
    ]
    assert (len(inputs.rejected), len(inputs.notices)) == (0, 0)


def test_a_row_without_an_element_finds_the_only_one_that_it_fits(tmp_path):
    elements = "structure_id,element_id,type\nA,T1,tie\nB,T1,tie\nB,T2,tie\n"
    surveys = "structure_id,date,t,wear\nA,2025-05-14,11,30\nB,2025-05-14,10,40\n"
    inputs = ingested(tmp_path, {"tie": TIE, "house": HOUSE}, elements=elements, surveys=surveys)
    assert rows_of(inputs, "readings", "structure_id", "element_id", "value") == [
        ("A", "T1", 11),
        ("A", "house", 30),
        ("B", "house", 40),
    ]
    assert rows_of(inputs, "rejected", "line", "structure_id") == [(3, "B")]


def test_several_types_need_to_be_told_apart(tmp_path):
    types = {"tie": TIE, "hanger": TIE}
    with pytest.raises(InputError, match="several element types"):
        ingested(tmp_path, types)
    inputs = ingested(tmp_path, types, structures="structure_id,built,type,t\nA,1975,tie,\nB,1980,Hanger,8\n")
    assert rows_of(inputs, "elements", "structure_id", "type") == [("A", "tie"), ("B", "hanger")]
    assert rows_of(inputs, "design_values", "structure_id", "variable", "value") == [("B", "t", 8)]


def test_ontario_as_published(tmp_path, shared_data):
    """Counted apart, by the csv module."""
    path = shared_data / "ontario" / "bridge_condition.csv"
    config = {
        "inputs": dict.fromkeys(("structures", "surveys"), str(path)),
        "columns": {"ID (SITE N°)": "structure_id"},
    }
    unread = ["CURRENT BCI", "CATEGORY", "SUBCATEGORY 1", "OPERATION STATUS", "LAST MAJOR REHAB", "LAST MINOR REHAB"]
    config["reading"] = {"missing": 0, "dismiss": [*unread, "OWNER"]}
    inputs = ingested(tmp_path, {"bridge": {"conditions": {"BCI": {"best": 100, "worst": 0}}}}, config)
    with path.open(encoding="utf-8-sig") as file:
        cells = [
            row[str(year)]
            for row in csv.DictReader(file)
            for year in range(max(2000, int(row["YEAR BUILT"] or 0)), 2021)
        ]
    assert sorted(inputs.readings["value"]) == sorted(float(cell) for cell in cells if cell not in ("", "0", "NULL"))
    assert ({rule for _, rule in doubts(inputs)}, len(inputs.rejected)) == ({"built"}, 0)
