import io
import zipfile

import openpyxl
import pytest
import xlwt
from estates import BAR, ELEMENTS, STRUCTURES, SURVEY_HEADER, SURVEYS, Estate
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from odf import opendocument, table

from reliab_tasks import InputError, limits
from reliab_tasks.ingest.cells.units import conversion


@pytest.mark.parametrize(
    ("table", "row", "column", "said"),
    [
        ("surveys", "001,B2,2020-01-01,R,180", "element_id", 'Did you mean "B1"'),
        ("surveys", "1,B1,2020-01-01,R,180", "structure_id", "not in the table of structures"),
        ("surveys", "001,B1,2020-01-01,Rr,180", "variable", 'Did you mean "R"'),
        ("surveys", "001,B1,2020-01-01,R,cracked", "value", "not a number"),
        ("surveys", "001,B1,2020-01-01,R,nan", "value", "not a number"),
        ("surveys", "001,B1,2020-01-01,R,1e999", "value", "not a number"),
        ("surveys", "001,B1,2020-01-01,R,", "value", "no reading"),
        ("surveys", "001,B1,2020-01-01,R,-5", "value", "cannot be -5"),
        ("surveys", "001,B1,2020-02-30,R,180", "date", "not a possible date"),
        ("surveys", "001,B1,1969-01-01,R,180", "date", "before construction"),
        ("surveys", "001,B1,2920-01-01,R,180", "date", "future"),
        ("surveys", "001,B1,2020-01-01", "", "3 fields, not 5"),
        ("surveys", "001,B1,2020-01-01,R,180,5", "", "6 fields, not 5"),
        ("surveys", ",B1,2020-01-01,R,180", "structure_id", "fill_down"),
        ("elements", "001,B1,bar,90", "element_id", "line 2, with other values"),
        ("elements", "001,B2,beam,", "type", "not an element type"),
        ("elements", "001,B2,bar,heavy", "Q", "not a number"),
        ("structures", "001,Another,A,1971", "structure_id", "with other values"),
        ("structures", "004,New,A,soon", "built", "not a possible date"),
    ],
)
def test_a_bad_row_is_rejected_with_its_line_and_reason(tmp_path, table, row, column, said):
    clean = {"structures": STRUCTURES, "elements": ELEMENTS, "surveys": SURVEYS}[table]
    inputs = Estate.at(tmp_path, **{table: clean + row + "\n"}).ingest()
    assert inputs.rejected[["file", "line", "column"]].to_numpy().tolist() == [
        [f"{table}.csv", clean.count("\n") + 1, column]
    ]
    assert said in inputs.rejected["reason"][0]
    assert (len(inputs.readings), len(inputs.elements)) == (5, 3)


def test_lines_count_through_cells_of_several_lines(tmp_path):
    surveys = (
        SURVEY_HEADER.replace("\n", ",note\n") + '001,B1,2020-01-01,R,180,"two\nlines"\n\n001,B1,2020-01-01,R,x,\n'
    )
    assert Estate.at(tmp_path, surveys=surveys).ingest().rejected["line"].tolist() == [5]


def test_an_unclosed_quote_does_not_swallow_rows(tmp_path):
    with pytest.raises(InputError, match=r"line 3.*quotation mark"):
        Estate.at(tmp_path, surveys=SURVEYS.replace(",180", ',"180')).ingest()


def test_a_misspelt_column_of_a_wide_table_is_rejected_cell_by_cell(tmp_path):
    surveys = "structure_id,element_id,date,Rbw,Rbv\n001,B1,2020-01-01,180,170\n"
    rejected = Estate.at(tmp_path, types=BAR.replace("R", "Rbw"), surveys=surveys).ingest().rejected
    assert rejected[["line", "column", "value"]].to_numpy().tolist() == [[2, "Rbv", "170"]]


def as_xls_with_error(content):
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("elements")
    for row, line in enumerate(content.splitlines()):
        for column, cell in enumerate(line.split(",")):
            write = sheet.row(row).set_cell_error if cell == "#DIV/0!" else sheet.row(row).write
            write(column, cell)
    book.save(buffer)
    return buffer.getvalue()


def as_ods_with_error(content):
    """As LibreOffice writes one: an empty string, marked as an error in its own namespace."""
    book, buffer = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    book.spreadsheet.addElement(sheet := table.Table(name="elements"))
    for line in content.splitlines():
        sheet.addElement(row := table.TableRow())
        for cell in line.split(","):
            row.addElement(table.TableCell(valuetype="string", stringvalue=cell))
    book.save(buffer)
    marked = io.BytesIO()
    with zipfile.ZipFile(buffer) as plain, zipfile.ZipFile(marked, "w") as copy:
        for name in plain.namelist():
            copy.writestr(name, plain.read(name).replace(b'"#DIV/0!"', b'"" calcext:value-type="error"'))
    return marked.getvalue()


@pytest.mark.parametrize("form", ["xlsx", "xls", "ods"])
def test_a_formula_error_in_a_workbook_does_not_pass_for_an_empty_cell(tmp_path, form):
    save = {"xlsx": as_xlsx, "xls": as_xls_with_error, "ods": as_ods_with_error}[form]
    inputs = Estate.at(tmp_path, elements=save(ELEMENTS + "003,B2,bar,#DIV/0!")).ingest()
    assert inputs.rejected[["line", "column"]].to_numpy().tolist() == [[5, "Q"]]


def test_a_likely_unit_slip_is_kept_and_flagged(tmp_path):
    inputs = Estate.at(tmp_path, surveys=SURVEYS + "003,B1,2020-01-01,R,1950\n").ingest()
    assert inputs.notices[["line", "structure_id", "doubt"]].to_numpy().tolist() == [[7, "003", True]]
    assert len(inputs.readings) == 6


def test_units_that_cannot_be_reconciled(tmp_path):
    surveys = SURVEY_HEADER.replace("\n", ",unit\n") + "001,B1,2020-01-01,R,180,MPa\n001,B1,2020-01-01,R,180,mm\n"
    assert Estate.at(tmp_path, surveys=surveys).ingest().rejected["line"].tolist() == [3]
    with pytest.raises(InputError, match="Set `unit`"):
        Estate.at(tmp_path, types=BAR.replace(", unit: MPa", ""), surveys=surveys).ingest()


@pytest.mark.parametrize(
    ("given_as", "wanted", "factor"),
    [
        ("см", "mm", 10),
        ("Н/мм²", "MPa", 1),
        ("тс·м", "kN·m", 9.80665),
        ("psi", "kPa", 6.894757),
        ("mm3", "cm³", 1e-3),
        ("9**9**9", "mm", None),
        ("degC", "K", None),
    ],
)
def test_conversions(given_as, wanted, factor):
    assert conversion(given_as, wanted) == pytest.approx(factor)


def test_a_missing_column_or_file_is_named(estate):
    estate.write("surveys.csv", SURVEYS.replace("date", "dat"))
    with pytest.raises(InputError, match=r'surveys.csv, line 1: the column "date" is missing. Did you mean "dat"'):
        estate.ingest()
    (estate.folder / "surveys.csv").unlink()
    with pytest.raises(InputError, match=r"surveys.csv: no such file"):
        estate.ingest()


def test_files_past_a_limit_are_refused_unread(estate):
    path = estate.folder / "surveys.csv"
    with path.open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        estate.ingest()
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings.xml", "w") as member,
    ):
        for _ in range(limits.UNPACKED_BYTES // limits.MEGABYTE + 1):
            member.write(bytes(limits.MEGABYTE))
    with pytest.raises(InputError, match="unpacks to more"):
        estate.ingest()
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(path)
    with pytest.raises(InputError, match="stray cells"):
        estate.ingest()


def as_xlsx(content):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for line in content.splitlines():
        book.active.append(line.split(","))
    book.save(buffer)
    return buffer.getvalue()


NOISE = st.binary(max_size=4) | st.sampled_from(
    [b",", b'"', b"\n", b";", b"\t", b"-", b".", b"/", b"9" * 30, "²٣я".encode(), b""]
)
SAMPLES = [
    ("structures", STRUCTURES.encode()),
    ("elements", ELEMENTS.encode()),
    ("surveys", SURVEYS.encode()),
    ("surveys", as_xlsx(SURVEYS)),
]


@settings(max_examples=200, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(SAMPLES), st.lists(st.tuples(st.floats(0, 1), st.integers(0, 60), NOISE), min_size=1, max_size=4)
)
def test_damaged_files_are_read_or_refused_without_a_traceback(tmp_path, sample, damage):
    name, content = sample
    for where, length, noise in damage:
        start = int(where * len(content))
        content = content[:start] + noise + content[start + length % 7 * (length // 30) ** 5 :]
    try:
        inputs = Estate.at(tmp_path, **{name: content}).ingest()
    except InputError as error:
        assert error.file.startswith(name)
    else:
        assert inputs.rejected["reason"].all()
