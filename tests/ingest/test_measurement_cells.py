"""Readings of a measurement: their units, signs, codes and dates, and words in their place. All are synthetic."""

import pytest
from kept import doubts, ingested, readings, rows_of, said

CRACK = {"unit": "mm", "worse": "higher", "deficient": 5}
SETTLEMENT = {"unit": "mm", "worse": "lower", "deficient": -120}
THICKNESS = {"unit": "mm", "worse": "lower", "deficient": 3}
TILT = {"unit": "mm/m", "worse": "higher", "deficient": 10}


def wall(condition):
    return {"wall": {"conditions": {"x": condition}}}


def read(folder, condition, *cells, header="x", config=None, **tables):
    """The cells are of structure A, on the 15th of each month of 2025."""
    lines = [f"A;2025-{month:02}-15;{cell}" for month, cell in enumerate(cells, 1)]
    surveys = "\n".join([f"structure_id;date;{header}", *lines])
    return ingested(folder, wall(condition), config, surveys=surveys, **tables)


def values(inputs):
    return [row[-1] for row in readings(inputs)]


@pytest.mark.parametrize(
    ("condition", "header", "cell", "value"),
    [
        (CRACK, "x (µm)", "250", 0.25),
        (CRACK, "x", "250 μm", 0.25),
        (CRACK, "x, мкм", "250", 0.25),
        (CRACK, "x (mm)", "0,3 см", 3),
        (SETTLEMENT, "x (cm)", "−3.5", -35),
        (TILT, "x", "0.5%", 5),
        (TILT, "x (%)", "0.5", 5),
        (TILT, "x", "4‰", 4),
        (TILT, "x, ‰", "4", 4),
        (TILT, "x", "4 мм/м", 4),
        (TILT, "x (°)", "0.18", 3.141593),
        (TILT | {"unit": "%"}, "x (mm/m)", "4", 0.4),
        (TILT | {"unit": "‰"}, "x", "0.5%", 5),
        (TILT | {"unit": "-"}, "x", "0.5%", 0.005),
        (CRACK, "x", "<0.1", 0.1),
        (CRACK, "x", "0.2-0.4", 0.4),
        (THICKNESS, "x", "4-5", 4),
        (CRACK, "x", "-0.2", -0.2),
        (CRACK | {"words": {"hairline": 0.1}}, "x (cm)", "Hairline", 0.1),
    ],
)
def test_a_cell_in_the_measurements_own_unit(tmp_path, condition, header, cell, value):
    inputs = read(tmp_path, condition, cell, header=header)
    assert (values(inputs), doubts(inputs)) == ([pytest.approx(value)], [])


@pytest.mark.parametrize(("condition", "cell"), [(CRACK, ">3"), (THICKNESS, "<4"), (SETTLEMENT, "< -30")])
def test_a_bound_that_may_hide_worse(tmp_path, condition, cell):
    assert doubts(read(tmp_path, condition, cell)) == [("A", "bound")]


@pytest.mark.parametrize(
    ("condition", "cells", "kept"),
    [
        (CRACK, [0.4, -999, 9999, 99.9, 0.5], [0.4, 0.5]),
        (THICKNESS, [4, 9999, -99], [4]),
        ({"unit": "mm", "worse": "lower"}, [9999], []),
        (SETTLEMENT, [-10, -88, -999, 999], [-10, -88]),
        (SETTLEMENT, [0, -99], [0, -99]),
        ({"unit": "mm", "worse": "lower"}, [-1, -2, -20, -99], [-1, -2, -20, -99]),
    ],
)
def test_codes_for_no_reading(tmp_path, condition, cells, kept):
    inputs = read(tmp_path, condition, *cells)
    assert (values(inputs), "a code" in said(inputs)) == (kept, kept != cells)


@pytest.mark.parametrize(
    ("condition", "cells", "doubted"),
    [
        (CRACK, [-2, -35], True),
        (SETTLEMENT, [10, 130], True),
        (CRACK | {"deficient": "built / 250"}, [1, -3], True),
        (CRACK | {"deficient": "built / 250"}, [-1, 3], False),
        (SETTLEMENT, [0.3, -130], False),
        (THICKNESS | {"deficient": "built - 1972"}, [8, 7], False),
    ],
)
def test_a_reading_that_is_safe_only_by_its_sign(tmp_path, condition, cells, doubted):
    inputs = read(tmp_path, condition, *cells)
    assert (values(inputs), doubts(inputs)) == (cells, [("A", "unit")] * doubted)


def test_a_wall_does_not_grow_ten_times_thicker(tmp_path):
    inputs = read(tmp_path, THICKNESS, 5, 4.9, 48)
    assert (values(inputs), doubts(inputs)) == ([5, 4.9], [("A", "unit")])
    assert values(read(tmp_path, THICKNESS, 8, 1.2, 1)) == [8, 1.2, 1]
    confirm = {"reading": {"confirm": [{"structure_id": "A", "variable": "x", "value": 48}]}}
    assert values(read(tmp_path, THICKNESS, 5, 4.9, 48, config=confirm)) == [5, 4.9, 48]


@pytest.mark.parametrize(
    "headers",
    [
        "15.01.2025;15.02.2025;15.03.2025",
        "2025-01-15;2025-02-15;2025-03-15",
        "15.01.25;15.02.25;15.03.25",
        "2025/01/15;2025/02/15;2025/03/15",
        "15-Jan-25;15-Feb-25;15-Mar-25",
        "Jan 2025;Feb 2025;Mar 2025",
        "январь 2025;февраль 2025;март 2025",
        "01.2025;02.2025;03.2025",
        "2025-01;2025-02;2025-03",
        "x 15.01.2025;x 15.02.2025;x 15.03.2025",
        "x Jan 2025;x Feb 2025;x Mar 2025",
    ],
)
def test_each_column_has_its_own_date(tmp_path, headers):
    inputs = ingested(tmp_path, wall(CRACK), surveys=f"structure_id;{headers}\nA;1;2;3\n")
    assert readings(inputs) == [("A", f"2025-0{month}-15", "x", month) for month in (1, 2, 3)]


@pytest.mark.parametrize("form", ["{}", "x {}", "x_{}", "x {} (mm)"])
def test_columns_of_one_month_keep_their_days(tmp_path, form):
    days = ["2025-01-08", "2025-01-22"]
    inputs = ingested(tmp_path, wall(CRACK), surveys=f"structure_id;{';'.join(map(form.format, days))}\nA;1;2\n")
    assert [row[1] for row in readings(inputs)] == days


def test_the_title_gives_the_unit_of_dated_columns(tmp_path):
    log = "Crack widths (cm);;\nstructure_id;15.01.2025;15.02.2025\nA;0.1;0.2\nB;0.1;0.1"
    assert values(ingested(tmp_path, wall(CRACK), surveys={"Log": log})) == [1, 2, 1, 1]


def open_defects(inputs):
    return [row[:-1] for row in rows_of(inputs, "defects", "date", "severity", "mended") if row[-1] is None]


@pytest.mark.parametrize("cell", ["broken", "Tell-tale torn", "cracked through", "разрыв", "маяк разорван"])
def test_a_broken_tell_tale_is_a_serious_defect(tmp_path, cell):
    inputs = read(tmp_path, CRACK, 0.4, cell)
    found = rows_of(inputs, "defects", "structure_id", "element_id", "date", "severity", "description", "file", "line")
    assert found == [("A", "wall", "2025-02-15", "serious", f"x: {cell}", "surveys.csv", 3)]
    assert (values(inputs), doubts(inputs)) == ([0.4], [])


def test_it_has_the_date_of_its_column(tmp_path):
    inputs = ingested(tmp_path, wall(CRACK), surveys="structure_id;15.01.2025;15.02.2025\nA;1;разрыв\nB;цел;1\n")
    assert open_defects(inputs) == [("2025-02-15", "serious")]


@pytest.mark.parametrize(
    ("event", "stands"),
    [
        ("2025-03-01,repair,", False),
        ("2025-03-01,replacement,", False),
        ("2025-02-01,repair,", True),
        ("2025-03-01,strengthening,1.2", True),
    ],
)
def test_it_stands_until_a_later_repair(tmp_path, event, stands):
    inputs = read(tmp_path, CRACK, 0.4, "broken", 0.1, events=f"structure_id,date,event,factor\nA,{event}\n")
    assert bool(open_defects(inputs)) == stands


@pytest.mark.parametrize(
    ("reading", "stands"),
    [
        ({"dismiss": [{"text": "broken", "note": "hit by a ladder"}]}, False),
        ({"confirm": [{"structure_id": "A", "variable": "x", "date": "2025-02-15", "note": "hit by a ladder"}]}, False),
        ({"confirm": [{"structure_id": "A", "variable": "x", "date": "2025-01-15"}]}, True),
        ({"confirm": [{"structure_id": "A", "variable": "x"}]}, True),
    ],
)
def test_the_config_may_settle_it(tmp_path, reading, stands):
    inputs = read(tmp_path, CRACK, 0.4, "broken", config={"reading": reading})
    assert (bool(open_defects(inputs)), "hit by a ladder" in said(inputs), values(inputs)) == (
        stands,
        not stands,
        [0.4],
    )


@pytest.mark.parametrize("cell", ["intact", "not broken", "цел"])
def test_an_intact_one_is_no_reading_and_no_doubt(tmp_path, cell):
    inputs = read(tmp_path, CRACK, 0.4, cell)
    assert (values(inputs), doubts(inputs), open_defects(inputs)) == ([0.4], [], [])


@pytest.mark.parametrize("cell", ["lost", "missing", "утерян", "2 - through crack", "1 broken", "3 kg"])
def test_any_other_text_is_rejected(tmp_path, cell):
    inputs = read(tmp_path, CRACK, 0.4, cell)
    assert (inputs.rejected["value"].tolist(), open_defects(inputs)) == ([cell], [])


def test_the_users_own_words_and_older_scales_come_first(tmp_path):
    assert values(read(tmp_path, CRACK | {"words": {"intact": 0, "broken": 6}}, "intact", "broken")) == [0, 6]
    scale = {"best": 0, "worst": 10, "deficient": 5, "unit": "mm"}
    assert read(tmp_path, scale, "broken", 11).rejected["value"].tolist() == ["broken", "11"]


def test_a_sign_in_a_header_is_a_variables_unit_too(tmp_path):
    kind = {"resistance": "1", "load": "loss", "variables": {"loss": {"mean": 0.2, "std": 0.1, "unit": "-"}}}
    inputs = ingested(tmp_path, {"bar": kind}, None, surveys="structure_id;date;loss (%)\nA;2025-06-01;30")
    assert values(inputs) == [0.3]
