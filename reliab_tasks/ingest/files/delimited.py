"""CSV and its kin."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from ... import limits
from ...errors import InputError
from ...messages import message
from ...model.reading import Reading
from .decoding import encoding_of, recoded
from .table import FileColumn, FileTable, Header, HeaderFinder, head_of

_DELIMITERS = (",", ";", "\t", "|")
_ENOUGH_NAMES = 3  # in a header, to settle the delimiter
_HEAD_BYTES = 500_000
_ROWS_AT_ONCE = 50_000


def read_delimited(data: bytes, file: str, find_header: HeaderFinder, reading: Reading) -> FileTable:
    """The table of a text file. Its delimiter is the one under which the best header is found."""
    encoding = encoding_of(data, file, reading.encoding)
    data = recoded(data, file, encoding.name)
    if b"\0" in data:
        raise InputError("this is not a text table, a workbook or a Parquet file.", file)
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    found = {}
    for own in [reading.delimiter] if reading.delimiter else _candidates(data[:_HEAD_BYTES]):
        found[own] = _try(data, own, find_header)
        if found[own][0].merit[0] >= _ENOUGH_NAMES:
            break
    delimiter = max(found, key=lambda own: _merit(found[own][0]))
    header, head = found[delimiter]
    if header.merit[0] < _ENOUGH_NAMES and not reading.delimiter:
        spaced = _try(_with_tabs(data[:_HEAD_BYTES]), "\t", find_header)
        if len(spaced[0].cells) > 1 and spaced[0].merit[1] and _merit(spaced[0])[:2] > _merit(header)[:2]:
            data = _with_tabs(data)
            delimiter = "\t"
            header, head = spaced
    if not header.cells:
        raise InputError("the file holds no table.", file)
    about = head_of([cells for _, _, cells in head], [first for first, _, _ in head], header, file)
    about["delimiter"] = delimiter
    if encoding.doubtful_word:
        text = message(
            'The encoding is taken to be {encoding}, which gives "{word}". If that is misspelt, set reading.encoding.',
            encoding=encoding.name,
            word=encoding.doubtful_word[:40],
        )
        about |= {"remarks": (text,), "guessed_encoding": encoding.name}
    last_line = head[header.end - 1][1] if header.end > header.start else about["header_line"] - 1
    body = b"".join(data.split(b"\n", last_line)[last_line:])
    width = len(header.cells)
    if (body.count(b"\n") + 1) * max(width, 4) > limits.TABLE_CELLS:
        raise InputError(f"the table has more than {limits.TABLE_CELLS:,} cells. Split it into several files.", file)
    if columns := _read_regular(body, delimiter, width):
        lines = np.arange(len(columns[0].codes), dtype=np.int32) + last_line + 1
        return FileTable(file, columns=columns, lines=lines, **about)
    header_text = data.split(b"\n", about["header_line"])[about["header_line"] - 1].decode()
    # Unless the file pads its fields, a comma before a space is one of prose.
    separator = re.compile(re.escape(delimiter) + ("" if f"{delimiter} " in header_text else "(?! )"))
    return FileTable(file, **_read_ragged(body, delimiter, separator, width, file, last_line), **about)


def _merit(header: Header) -> tuple[int, int, int]:
    """One known name may be chance, as a "No" at the end of a row is, so rows of values that fit come before it."""
    known, fitting, count = header.merit
    return known if known > 1 else 0, fitting, count + known


def _candidates(head: bytes) -> list[str]:
    """The first that is absent stands for a table of one column."""
    present = [own for own in _DELIMITERS if own.encode() in head]
    return [*present, *[own for own in _DELIMITERS if own not in present][:1]]


def _try(data: bytes, delimiter: str, find_header: HeaderFinder) -> tuple[Header, list[tuple[int, int, list[str]]]]:
    """The header under this delimiter, and the first records with their lines."""
    lines = data[:_HEAD_BYTES].decode(errors="ignore").split("\n")[: limits.PREAMBLE_LINES]
    head = _head(lines, delimiter)
    return find_header([cells for _, _, cells in head]), head


def _with_tabs(data: bytes) -> bytes:
    """For columns set apart by spaces, as in a weather station's record, whose header may be a comment."""
    return re.sub(rb"[ \t]+", b"\t", re.sub(rb"(?m)^#?[ \t]*|(?<![ \t])[ \t]+$", b"", data))


def _records(lines: Iterator[str], delimiter: str) -> Iterator[tuple[int, int, list[str]]]:
    """Each record with its first and last line."""
    reader, previous = csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter != "\t"), 0
    for cells in reader:
        yield previous + 1, reader.line_num, cells
        previous = reader.line_num


def _head(lines: list[str], delimiter: str) -> list[tuple[int, int, list[str]]]:
    try:
        return list(islice(_records((line + "\n" for line in lines), delimiter), limits.PREAMBLE_LINES))
    except csv.Error:
        return []


def _read_regular(body: bytes, delimiter: str, width: int) -> list[FileColumn] | None:
    """The fast way, for a body with one full row on every line."""
    if b'"' in body and (b' "' in body or body.count(b'"') % 2):
        return None
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(body),
            pyarrow.csv.ReadOptions(column_names=names, block_size=4 << 20),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.dictionary(pa.int32(), pa.string()))),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != body.count(b"\n") + (not body.endswith(b"\n")):
        return None
    return [FileColumn.of(column) for column in table.columns]


def _read_ragged(
    body: bytes, delimiter: str, separator: re.Pattern[str], width: int, file: str, offset: int
) -> dict[str, Any]:
    """The fields of a Table that come from its body. By the `separator` a row is known within a quoted cell."""
    records = _records(io.TextIOWrapper(io.BytesIO(body), encoding="utf-8", newline=""), delimiter)
    pieces: list[list[pa.Array]] = [[] for _ in range(width)]
    lines, widths, last = [], [], 0
    beyond = {}
    unclosed = "a quotation mark opens here and swallows the rows below. Close it or remove it."
    try:
        while chunk := list(islice(records, _ROWS_AT_ONCE)):
            rows = []
            for first, last, cells in chunk:
                if last > first and any(_holds_a_row(cell, separator, width) for cell in cells):
                    raise InputError(unclosed, file, first + offset)
                if cells:
                    lines.append(first + offset)
                    if any(map(str.strip, cells[width:])):
                        beyond[first + offset] = [cell.strip() for cell in cells[width:]]
                    widths.append(len(cells) if first + offset in beyond else min(len(cells), width))
                    rows.append(cells[:width] + [""] * (width - len(cells)))
            for piece, cells_of_column in zip(pieces, zip(*rows, strict=True), strict=False):
                piece.append(pa.array(cells_of_column, pa.string()))
    except csv.Error:
        raise InputError(
            f"a field at or below this line is too long. Perhaps {unclosed}", file, last + offset + 1
        ) from None
    columns = [FileColumn.of(pa.chunked_array(piece, pa.string())) for piece in pieces]
    return {
        "columns": columns,
        "lines": np.array(lines, np.int32),
        "widths": np.array(widths, np.int32),
        "beyond": beyond,
    }


def _holds_a_row(cell: str, separator: re.Pattern[str], width: int) -> bool:
    return any(len(separator.findall(line)) >= max(width - 1, 1) for line in cell.split("\n")[1:])
