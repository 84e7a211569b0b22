"""Formats rows for the CSV tables and their workbook. This is work that is sent to workers."""

from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..arrays import Ints
from .xlsx import Deflater, byte_lengths, joined_bytes, sheet_rows

# A block is some rows as they stand in the CSV file and, deflated, in the sheet. `crc` and `size` are of the XML.
BLOCKS = pa.schema(
    {"rows": pa.int64(), "csv": pa.large_binary(), "sheet": pa.large_binary(), "crc": pa.int64(), "size": pa.int64()}
)
# What a spreadsheet would run as a formula. A plain number such as -15 is harmless.
_FORMULA, _NUMBER = r"^[-=+@\t\r]", r"^[-+]?[0-9]*[.,]?[0-9]*$"


def format_blocks(table: pa.Table, rows: Ints) -> pa.Table:
    """Cuts the table into blocks of so many rows each."""
    is_number = [pa.types.is_integer(kind) or pa.types.is_floating(kind) for kind in table.schema.types]
    cells = [_as_text(column.combine_chunks()) for column in table.columns]
    cuts, deflate = np.append(0, np.cumsum(rows, dtype=int)), Deflater()
    csv, xml = _cut(_csv_rows(cells, is_number), cuts), _cut(sheet_rows(cells, is_number), cuts)
    deflated = [deflate(part) for part in xml]
    # As bytes, since Arrow never releases a memoryview that it has converted.
    columns = [rows, list(map(bytes, csv)), *([part[field] for part in deflated] for field in range(3))]
    return pa.table(columns, schema=BLOCKS)


def _cut(lines: pa.Array, cuts: Ints) -> list[memoryview]:
    text = memoryview(joined_bytes(lines))
    ends = np.append(0, byte_lengths(lines).cumsum())[cuts]
    return [text[start:end] for start, end in pairwise(ends.tolist())]


def _as_text(column: pa.Array) -> pa.Array:
    """Seven significant digits, but for the numbers that single precision cannot hold."""
    if not pa.types.is_floating(column.type):
        return column.cast(pa.string())
    size = pc.abs(column)
    extreme = pc.or_(pc.and_(pc.less(size, 1e-30), pc.greater(size, 0)), pc.greater(size, 1e30))
    text = column.cast(pa.float32(), safe=False).cast(pa.string())
    if pc.any(extreme).as_py():
        text = pc.if_else(pc.is_finite(column), pc.if_else(extreme, column.cast(pa.string()), text), None)
    return text


def _csv_rows(cells: list[pa.Array], is_number: list[bool]) -> pa.Array:
    fields = [column if numeric else _csv_text(column) for column, numeric in zip(cells, is_number, strict=True)]
    fields[-1] = pc.binary_join_element_wise(fields[-1], "\n", "", null_handling="replace")
    return pc.binary_join_element_wise(*fields, ",", null_handling="replace")


def _csv_text(column: pa.Array) -> pa.Array:
    coded = pc.dictionary_encode(column)
    texts = pc.replace_substring(coded.dictionary, "\n", " ")
    risky = pc.and_not(pc.match_substring_regex(texts, _FORMULA), pc.match_substring_regex(texts, _NUMBER))
    texts = pc.if_else(risky, pc.binary_join_element_wise("'", texts, ""), texts)
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(texts, '"', '""'), '"', "")
    return pc.if_else(pc.match_substring_regex(texts, r'[",;\t\r]'), quoted, texts).take(coded.indices)
