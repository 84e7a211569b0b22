"""The columns that a limit such as `span / 250` needs. All the tables are synthetic."""

import pytest
from kept import doubts, ingested, rows_of, said

from reliab_tasks import InputError
from reliab_tasks.assessment.evidence.attributes import attribute

SAG = {"unit": "mm", "worse": "higher", "deficient": "span / 250"}
BEAM = {"beam": {"conditions": {"sag": SAG}}}


def listed(folder, header, *cells, types=BEAM, config=None):
    lines = [f"A;B{number};{cell}" for number, cell in enumerate(cells)]
    return ingested(folder, types, config, elements="\n".join([f"structure_id;element_id;{header}", *lines]))


def spans(inputs, name="span"):
    return list(attribute(inputs.elements["attributes"], name))


@pytest.mark.parametrize(
    ("header", "cells", "is_converted"),
    [
        ("span", ["4200", "6 000"], False),
        ("Span (mm)", ["4200", "6000"], False),
        ("Span (m)", ["4,2", "6"], True),
        ("SPAN, cm", ["420", "6 m"], True),
        ("span_m", ["4.2", "6"], True),
        ("Span", ["4.2 m", "600 cm"], True),
    ],
)
def test_a_span_is_brought_to_the_unit_of_the_sag(tmp_path, header, cells, is_converted):
    inputs = listed(tmp_path, header, *cells)
    assert (spans(inputs), "is converted" in said(inputs)) == (pytest.approx([4200, 6000]), is_converted)
    assert (header, 2) in rows_of(inputs, "ledger", "column", "used")
    assert doubts(inputs) == []


def test_the_config_may_state_the_unit(tmp_path):
    assert spans(listed(tmp_path, "span", 4.2, config={"reading": {"units": {"span": "m"}}})) == [4200]


def test_a_name_that_spells_its_unit_keeps_it(tmp_path):
    types = {"beam": {"conditions": {"sag": SAG | {"deficient": "1000 * span_m / 250"}}}}
    assert spans(listed(tmp_path, "Span (m)", 4.2, types=types), "span_m") == [4.2]


@pytest.mark.parametrize("cell", ["varies", "4-6", ">4", "9999", "4 kg"])
def test_a_cell_that_is_no_number_is_a_doubt(tmp_path, cell):
    inputs = listed(tmp_path, "Span (m)", 4.2, cell, "n/a")
    assert spans(inputs) == [4200, cell, None]
    assert [row[:-1] for row in rows_of(inputs, "notices", "file", "line", "structure_id", "doubt") if row[-1]] == [
        ("elements.csv", 3, "A")
    ]


def test_a_bare_number_among_metres_is_not_guessed(tmp_path):
    assert spans(listed(tmp_path, "span", "4.2 m", "4200")) == [4200, "4200"]


def test_a_column_of_the_structures_that_is_a_variable_too(tmp_path):
    types = {"roof": {"model": "timber_beam", "conditions": {"sag": SAG}}}
    register = "structure_id,built,Span (m)\nA,1975,4.2\n"
    inputs = ingested(tmp_path, types, {"columns": {"Span (m)": "L"}}, structures=register)
    assert list(attribute(inputs.structures["attributes"], "span")) == [4200]
    assert rows_of(inputs, "design_values", "variable", "value") == [("L", 4.2)]


def test_a_variable_is_not_converted_and_a_notice_says_so(tmp_path):
    types = {"roof": {"model": "timber_beam", "conditions": {"sag": SAG | {"deficient": "L / 250"}}}}
    assert "must multiply it by 1000" in said(ingested(tmp_path, types))


def test_a_price_keeps_its_metres(tmp_path):
    def priced(per):
        return {"beam": BEAM["beam"] | {"repairs": {"new": {"cost": 90, "per": per, "restores": "all"}}}}

    inputs = listed(tmp_path, "Span (m)", 4.2, types=priced("Span (m)"))
    assert (spans(inputs), spans(inputs, "Span (m)")) == ([4200], [4.2])
    with pytest.raises(InputError, match="Put its unit in its header"):
        listed(tmp_path, "span", "4.2 m", types=priced("span"))


def test_one_column_for_limits_in_two_units(tmp_path):
    types = {"beam": {"conditions": {"sag": SAG, "bow": SAG | {"unit": "cm"}}}}
    with pytest.raises(InputError, match="in mm and in cm"):
        listed(tmp_path, "Span (m)", 4.2, types=types)


def test_an_unknown_name(tmp_path):
    with pytest.raises(InputError, match=r'element_types\.beam\.conditions\.sag\.deficient: "span".*mean "Spann"'):
        listed(tmp_path, "Spann (m)", 4.2)


@pytest.mark.parametrize(("roles", "doubted"), [(["surveys"], True), (["surveys", "elements"], False)])
def test_one_sheet_for_everything(tmp_path, roles, doubted):
    table = "structure_id,built,element_id,Span (m),date,sag\nA,1975,B1,6,2025-05-14,9\nA,1975,B2,3,2025-05-14,9\n"
    files = dict.fromkeys(["structures", *roles], "structures.csv")
    inputs = ingested(tmp_path, BEAM, {"inputs": files}, structures=table)
    assert (doubts(inputs), spans(inputs)) == (([("A", "unread")], [None, None]) if doubted else ([], [6000, 3000]))
