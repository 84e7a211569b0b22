"""Works, loads, defects and readings that are typed on the page. Each is a small table of its own in the project."""

import csv
import io
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from ..errors import InputError
from ..ingest.new_files import inert, write_new
from ..ingest.portfolio import ingest
from ..inputs import Inputs
from ..messages import message
from ..model.portfolio import Portfolio
from .blocks import Block, add_to_list, block_at, number_typed, refusal
from .look import ENTERED, Look
from .rewriting import rewritten

COLUMNS = {
    "events": ("structure_id", "element_id", "date", "event", "factor", "variable", "value"),
    "defects": ("structure_id", "element_id", "date", "description", "severity"),
    "surveys": ("structure_id", "element_id", "date", "variable", "value"),
}
_NUMBERS = ("factor", "value")
Row = dict[str, str]


@dataclass(frozen=True)
class Record:
    file: str  # its name in the folder
    rows: list[Row]


def records_of(look: Look) -> list[Record]:
    """In the order of their names."""
    paths = sorted((look.project.folder / ENTERED).glob("*.csv"))
    texts = {path.name: path.read_text("utf-8-sig", "replace") for path in paths if look.project.holds(path)}
    delimiter = look.reading.delimiter or ","
    return [Record(name, list(csv.DictReader(io.StringIO(text), delimiter=delimiter))) for name, text in texts.items()]


def enter(look: Look, table: str, rows: list[Row]) -> None:
    """Adds these rows, which have the same cells filled, to one of the COLUMNS' tables; unless a reader rejects one."""
    project = look.project
    folder = project.folder / ENTERED
    if not project.holds(folder):
        raise refusal(message('"{name}" lies outside the project. Add the file to it first.', name=ENTERED))
    with_rows(look, table, rows)
    project.save(look.text, _with_input(look, table, f"{ENTERED}/{table}-*.csv"))
    numbers = (path.stem.rpartition("-")[2] for path in folder.glob("*.csv"))
    last = max((int(own) for own in numbers if own.isdecimal()), default=0)
    write_new(folder, {f"{table}-{last + 1:04}.csv": _as_table(look, table, rows)})


def with_rows(look: Look, table: str, rows: list[Row]) -> tuple[Portfolio, Inputs]:
    """The project as it would be read with them. Nothing is written in it."""
    with TemporaryDirectory() as folder:
        path = Path(folder) / f"{table}.csv"
        path.write_bytes(_as_table(look, table, rows))
        config = look.project.config_of(rewritten(look.text, _with_input(look, table, str(path))))
        try:
            inputs = ingest(config, date.today())
        except InputError as error:
            raise refusal(error.cause) if error.file == str(path) else error from None
    for reason in inputs.rejected["reason"][inputs.rejected["file"] == str(path)]:
        raise refusal(reason)
    return config.portfolio, inputs


def _with_input(look: Look, table: str, path: str) -> Block:
    settings = look.copy()
    if isinstance(settings["inputs"], str):
        settings["inputs"] = {"workbook": settings["inputs"]}
    inputs = block_at(settings, "inputs")
    if not inputs.get(table):  # to name a table's files takes it away from a workbook
        inputs[table] = [sheet.table.file for sheet in look.sheets if table in sheet.roles]
    add_to_list(inputs, table, path)
    return settings


def withdraw(look: Look, file: str) -> None:
    """Deletes one of `records_of`."""
    if file in (record.file for record in records_of(look)):
        (look.project.folder / ENTERED / file).unlink()


def _as_table(look: Look, table: str, rows: list[Row]) -> bytes:
    """With no empty column, which `fill_down` could take to mean something."""
    reading = look.reading

    def cell(name: str, text: str) -> object:
        if name in _NUMBERS:
            return str(number_typed(text)).replace(".", reading.decimal or ".")
        return text if inert(text) == text else f" {text}"  # no formula to a spreadsheet, and the same text to us

    names = [name for name in COLUMNS[table] if rows[0].get(name)]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=reading.delimiter or ",")
    writer.writerows([names, *([cell(name, row[name]) for name in names] for row in rows)])
    return text.getvalue().encode("utf-8-sig")
