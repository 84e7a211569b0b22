"""A laboratory's table of chloride contents, with one row for each slice of a core."""

import pandas as pd

from ...arrays import Floats, Texts
from ...errors import InputError
from ...messages import message
from ..cells.units import conversion, split_unit
from ..files.table import FileColumn
from ..sheets.headers import Vocabulary
from ..sheets.sources import Sources
from ..words import group, spellings
from ..words.spelling import fold
from .rows import Rows
from .stray_lines import name_notes

CORE_KEYS = ["structure_id", "element_id", "date", "core"]


def read_slices(sources: Sources, path: str) -> pd.DataFrame:
    """CORE_KEYS, `depth` in mm, and `chloride` as it is written. `attrs["unit"]` is the unit in its header, if any."""
    vocabulary = Vocabulary("surveys", group("slice_header"), spellings("slice_header"))
    rows = Rows(sources.table("slices", path, vocabulary), vocabulary, sources.reading, sources.log)
    table = rows.table
    rows.require("structure_id", "date", "depth", "chloride")
    for name, position in rows.repeats:
        cause = f'two columns mean "{name}". Keep one, and give each slice a row of its own.'
        raise InputError(cause, table.file, table.header_line, table.headers[position])
    rows.tidy()
    name_notes(rows)
    optional = [name for name in ("element_id", "core") if not rows.column(name).blank[rows.live].all()]
    rows.reject_blank("structure_id", *optional)
    unit = _unit_of(rows, "depth") or "mm"
    if (to_mm := conversion(unit, "mm")) is None:
        raise InputError(f'"{unit}" cannot be converted to mm.', table.file, table.header_line, rows.header("depth"))
    dates, depth, chloride = rows.dates("date"), rows.numbers("depth", unit=unit), _contents(rows)
    for name in ("depth", "chloride"):
        rows.reject(rows.missing(name), name, message("The cell is empty."))
    rows.reject(depth <= 0, "depth", message("The depth is that of the slice's middle, so it is above 0."))
    rows.reject(chloride < 0, "chloride", message("A content cannot be negative."))
    if not rows.live.any():
        _, line, _, _, reason, _ = next(iter(sources.log.rejected), ("", table.header_line, "", "", "", None))
        raise InputError(f"no slice can be used. {' '.join(reason.splitlines())}".strip(), table.file, line)
    columns = {name: _spelt_alike(rows.column(name)) for name in CORE_KEYS if name != "date"}
    slices = pd.DataFrame(columns | {"date": dates, "depth": depth * to_mm, "chloride": chloride})[rows.live]
    slices.attrs["unit"] = _unit_of(rows, "chloride")
    return slices


def _contents(rows: Rows) -> Floats:
    """One below the detection limit counts as that limit, which is the safe side."""
    typed = rows.typed("chloride")
    if typed.units is not None and len({*filter(None, typed.units.texts[typed.units.used(rows.live)])}) > 1:
        cause = "the contents are in several units. Bring them to one."
        raise InputError(cause, rows.table.file, rows.table.header_line, rows.header("chloride"))
    if typed.bounds is not None:
        rows.reject(
            typed.bounds > 0, "chloride", message("A content that is only known to be higher cannot be fitted.")
        )
    return typed.values


def _spelt_alike(column: FileColumn) -> Texts:
    """Each id in its first spelling, so that a slip of case does not split a core in two."""
    cells = pd.Series(column.cells())
    return cells.groupby(cells.map(fold).str.rstrip(".")).transform("first").to_numpy(object)


def _unit_of(rows: Rows, name: str) -> str | None:
    return rows.units.get(rows.names[name]) or split_unit(rows.header(name))[1]
