"""A table as it was found: text cells, and the line of every row."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ... import limits
from ...arrays import Bools, Ints, Texts
from ...errors import InputError

UNSAVED = "#UNSAVED"  # stands for a formula that was never calculated
_PADDING = " \t\r\n\u00a0\u2007\u202f\u200b\ufeff\x1a"

_MAY_BE_LETTER = r"[A-Za-z]|[^\x00-\x7f]"  # the class of all letters takes Arrow milliseconds to compile, on every call


@dataclass(frozen=True)
class FileColumn:
    """Each distinct text is held, and later cleaned, once."""

    codes: Ints
    distinct: pa.Array

    @classmethod
    def of(cls, cells: Sequence[str] | pa.Array | pa.ChunkedArray) -> "FileColumn":
        array = cells if isinstance(cells, pa.Array | pa.ChunkedArray) else pa.array(cells, pa.string())
        array = pc.dictionary_encode(array)
        if isinstance(array, pa.ChunkedArray):
            array = array.combine_chunks()
        return cls(array.indices.to_numpy(), pc.utf8_trim(array.dictionary, _PADDING))

    @classmethod
    def filled(cls, text: str, size: int) -> "FileColumn":
        return cls(np.zeros(size, np.int32), pa.array([text], pa.string()))

    @cached_property
    def texts(self) -> Texts:
        return self.distinct.to_numpy(zero_copy_only=False)

    @cached_property
    def blank(self) -> Bools:
        return self.among([""])

    @cached_property
    def lowered(self) -> "FileColumn":
        return FileColumn(self.codes, pc.utf8_lower(self.distinct))

    @cached_property
    def narrowed(self) -> "FileColumn":
        """With ordinary digits and signs for the full-width ones of East Asian keyboards."""
        is_wide = pc.match_substring_regex(self.distinct, "[０-９]")
        if not pc.any(is_wide).as_py():
            return self
        return FileColumn(self.codes, pc.if_else(is_wide, pc.utf8_normalize(self.distinct, "NFKC"), self.distinct))

    def among(self, texts: Sequence[str]) -> Bools:
        return self.rows_of(pc.is_in(self.distinct, pa.array(texts, pa.string())).to_numpy(zero_copy_only=False))

    def matching(self, pattern: str) -> Bools:
        """The rows whose whole text matches, in any case."""
        found = pc.match_substring_regex(self.distinct, f"^(?:{pattern})$", ignore_case=True)
        return self.rows_of(found.to_numpy(zero_copy_only=False))

    def where(self, holds: Callable[[str], object], rows: Bools | None = None) -> Bools:
        """The rows, of those given, whose text has a letter and of which this holds."""
        found = pc.match_substring_regex(self.distinct, _MAY_BE_LETTER).to_numpy(zero_copy_only=False, writable=True)
        if rows is not None and found.any():
            found &= self.used(rows)
        codes = np.flatnonzero(found)
        found[codes] = [
            any(map(str.isalpha, text)) and bool(holds(text)) for text in self.distinct.take(codes).to_pylist()
        ]
        return self.rows_of(found) if rows is None else self.rows_of(found) & rows

    def rewritten(self, texts: Sequence[str]) -> "FileColumn":
        """With another text for each distinct one."""
        return FileColumn(self.codes, pa.array(texts, pa.string()))

    def rows_of(self, found: Bools) -> Bools:
        return found[self.codes] if found.any() else np.zeros(len(self.codes), bool)

    def used(self, rows: Bools) -> Bools:
        """Which distinct texts stand in these rows."""
        return np.bincount(self.codes[rows], minlength=len(self.distinct)) > 0

    def cells(self) -> Texts:
        return self.texts[self.codes]

    def __getitem__(self, row: int) -> str:
        return self.distinct[int(self.codes[row])].as_py()


@dataclass(frozen=True)
class Place:
    """Where a column stands, for an error to name."""

    file: str = ""
    header: str = ""
    lines: Ints | None = None
    delimiter: str | None = None

    def of(self, row: int) -> tuple[str, int | None, str]:
        """The file, line and header of a cell."""
        return self.file, None if self.lines is None else int(self.lines[row]), self.header


@dataclass(frozen=True)
class Header:
    """The rows before `start` are titles, and those from `end` are data. With no header, the two are equal."""

    start: int
    end: int
    cells: list[str]
    tops: tuple[str, ...]
    merit: tuple[int, int, int]  # names known, rows of data that fit under it, cells filled
    titles: tuple[str, ...]


HeaderFinder = Callable[[Sequence[Sequence[str]]], Header]


@dataclass(frozen=True, eq=False)
class FileTable:
    file: str
    header_line: int
    headers: list[str]
    columns: list[FileColumn]
    lines: Ints
    widths: Ints | None = None  # fields in each row of a ragged text file
    delimiter: str | None = None
    remarks: tuple[str, ...] = ()
    sheet: str | None = None
    hidden: bool = False
    titles: tuple[str, ...] = ()  # the lines above the header
    tops: tuple[str, ...] = ()  # of each header, the upper of its two levels, or ""
    above: Mapping[int, list[str]] = field(default_factory=dict)  # the cells above the header, by line
    header_cells: int = 0  # how many are filled, on all its levels
    beyond: Mapping[int, list[str]] = field(default_factory=dict)  # the fields past the header's width, by line
    guessed_encoding: str | None = None

    @property
    def size(self) -> int:
        return len(self.lines)

    def cells(self, row: int) -> list[str]:
        return [column[row] for column in self.columns]

    def text(self, row: int) -> str:
        """The row's cells as one line."""
        return " ".join(filter(None, self.cells(row)))

    def title(self, position: int) -> str:
        """The column's header, or its number where it has none."""
        return self.headers[position] or f"column {position + 1}"

    def place(self, header: str) -> Place:
        return Place(self.file, header, self.lines, self.delimiter)


def head_of(rows: Sequence[Sequence[str]], lines: Sequence[int], header: Header, file: str) -> dict[str, Any]:
    """The fields of a Table that come from its first rows."""
    line = lines[header.start]
    filled = [[cell.strip(_PADDING) for cell in row] for row in rows[: header.end]]
    return {
        "header_line": line,
        "headers": clean_headers(header.cells, file, line),
        "tops": tuple(clean_headers(header.tops, file, line)),
        "titles": header.titles,
        "above": {lines[number]: row for number, row in enumerate(filled[: header.start]) if any(row)},
        "header_cells": sum(bool(cell) for row in filled[header.start :] for cell in row),
    }


def clean_headers(cells: Sequence[str], file: str, line: int) -> list[str]:
    if len(cells) > limits.TABLE_COLUMNS:
        raise InputError(f"more than {limits.TABLE_COLUMNS} columns.", file, line)
    return [" ".join(cell.strip(_PADDING).split()) for cell in cells]
