"""The result tables of a stored run, in the columns and order in which they are published."""

import pyarrow as pa

from ..columns.catalog import PUBLISHED, STRUCTURE_RESULTS
from ..columns.table import Export
from ..columns.verdict import READING_RULES
from .reader import SITE_LIMITS, RunReader, own_rows

_KEYS = {
    "element": "JOIN (SELECT element, structure_id, element_id, type FROM run_element_keys WHERE run_id = $run)",
    "structure": "JOIN (SELECT structure, structure_id FROM structures WHERE load_id = $load)",
}
_SURVEY_SHEET = f"""
    SELECT structure_id, element_id, NULL::TEXT AS date, variable, NULL::TEXT AS value, type AS unit,
        at_target, at_code_limit, higher_harms AS guidance
    FROM (SELECT *, unnest(range(readings)) FROM survey_plans WHERE funded IS NOT false AND run_id = $run)
    {_KEYS["element"]} USING (element)
    LEFT JOIN {SITE_LIMITS} USING (element, variable) ORDER BY element, variable"""
_SURVEY_SHEET_COLUMNS = 9

# What the assessment found odd in a reading is listed after what ingest noticed.
NOTICES = f"""(
    SELECT file, line, structure_id, text, doubt, 0 AS stage, rowid AS place FROM notices WHERE load_id = $load
    UNION ALL SELECT file, line, structure_id, concat_ws(chr(10), text, remedy), gives IS NOT NULL, 1, f.rowid
    FROM findings f {_KEYS["structure"]} USING (structure) WHERE run_id = $run AND rule IN {READING_RULES}
)"""


def _statement(published: Export) -> str:
    table = published.table
    columns = ", ".join(f't."{name}"' if name in table.names else name for name in published.names)
    if table.name == "notices":
        return f"SELECT {columns} FROM {NOTICES} t ORDER BY stage, place"
    if table is STRUCTURE_RESULTS:
        source = "(SELECT *, structure_id AS report FROM run_structures) t"
    else:
        key = next((key for key in _KEYS if key in table.names), None)
        source = f"{table.name} t" + (f" {_KEYS[key]} USING ({key})" if key else "")
    return f"SELECT {columns} FROM {source} WHERE {own_rows(table)} ORDER BY {table.order}"


EXPORTS: dict[str, str] = {}
for _name, _published in PUBLISHED.items():
    EXPORTS[_name] = _statement(_published)
    if _name == "survey_plan":
        EXPORTS["survey_sheet"] = _SURVEY_SHEET


def export(reader: RunReader, name: str) -> pa.RecordBatchReader:
    """The caller is to replace three columns.

    The `report` of structures is an id here; the survey sheet's `unit` is a type, and its `guidance` is `higher_harms`.
    """
    return reader.stream(EXPORTS[name])


def export_size(reader: RunReader, name: str) -> tuple[int, int]:
    """Rows and columns."""
    rows = reader.query(f"SELECT count(*) FROM ({EXPORTS[name]})")[0][0].as_py()
    return rows, len(PUBLISHED[name].names) if name in PUBLISHED else _SURVEY_SHEET_COLUMNS
