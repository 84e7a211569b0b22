"""What each row under a header is: data, a further heading, a summary or a note."""

import re
from dataclasses import dataclass
from itertools import pairwise, zip_longest

import numpy as np

from ...arrays import Bools, Ints
from ..cells.findings import is_missing, legend_entries, missing_texts, warns
from ..cells.numbers import is_bare_number
from ..cells.units import is_unit, split_unit
from ..files.table import FileTable
from ..words.spelling import squash
from .summaries import Summaries

_LONGEST_FOOTER = 20  # rows
_ROWS_SEEN = 200  # to tell what a column is like
_FULLER_THAN_A_NOTE = 3  # cells
_ALWAYS = 0.9  # of the rows fill a column that a row of data is expected to fill; our own choice


@dataclass(frozen=True)
class Layout:
    """Each row that is not empty is of one kind. Only `data` and `notes` may say anything of a structure."""

    data: Bools
    numbering: Bools  # 1, 2, 3 under the header
    units_row: Bools
    units: dict[int, str]  # from that row, by position
    repeated_headers: Bools
    summaries: dict[int, list[int]]  # by row, the positions of the cells that are borne out
    mislabelled: Bools  # data that is labelled as a summary, and is none
    notes: Bools  # under the table
    under_other_headers: Ints  # for data under a second, different header: its line; else 0


def layout_of(table: FileTable) -> Layout:
    """The same for every reader of the table, and for a draft."""
    rows = ~np.logical_and.reduce([column.blank for column in table.columns])
    rows |= np.isin(table.lines, list(table.beyond))
    numbering = _first_row(rows) & _numbers_the_columns(table, rows)
    rows &= ~numbering
    units = _units(table, rows)
    units_row = _first_row(rows) & bool(units)
    repeated = rows & ~units_row & _repeats_header(table)
    rows &= ~(units_row | repeated)
    found = Summaries(table, rows)
    summaries = found.borne_out()
    rows = rows & ~np.isin(np.arange(table.size), list(summaries))
    notes = _notes(table, rows, found.labelled)
    rows &= ~notes
    others = _under_other_headers(table, np.flatnonzero(repeated))
    return Layout(rows, numbering, units_row, units, repeated, summaries, found.labelled & rows, notes, others)


def spellings_of_header(table: FileTable, position: int) -> list[str]:
    """The header of a column, and each of its two levels."""
    top = table.tops[position] if table.tops else ""
    return [table.headers[position], top, table.headers[position].removeprefix(top).strip()]


def _first_row(rows: Bools) -> Bools:
    return rows & (np.cumsum(rows) == 1)


def _numbers_the_columns(table: FileTable, rows: Bools) -> bool:
    cells = [cell for row in np.flatnonzero(rows)[:1] for cell in table.cells(row) if cell]
    return len(cells) > 3 and cells == [str(number + 1) for number in range(len(cells))]


def _units(table: FileTable, rows: Bools) -> dict[int, str]:
    """Of a first row whose cells are all words over columns of figures, or in brackets, and hold a unit."""
    first, *below = np.flatnonzero(rows)[:_ROWS_SEEN].tolist() or [None]
    cells = {} if first is None else dict(enumerate(table.cells(first)))
    cells = {position: cell for position, cell in cells.items() if cell.lower() not in missing_texts()}
    if not below or any(cell[:1].isdigit() or warns(cell) for cell in cells.values()):
        return {}
    for position, cell in cells.items():
        column = table.columns[position]
        under = [text for text in column.distinct.take(column.codes[below]).to_pylist() if text]
        if cell[0] not in "([" and 2 * sum(bool(re.match(r"\W{0,2}\d", text)) for text in under) < len(under):
            return {}
    units = {position: split_unit(f"x {cell}")[1] or cell for position, cell in cells.items()}
    is_whole = (
        table.columns[0][first] != "" and len(cells) == len(table.columns) > 1 and not all(map(is_unit, units.values()))
    )
    return units if any(map(is_unit, units.values())) and not is_whole else {}


def _repeats_header(table: FileTable) -> Bools:
    """Two cells that repeat their headers, or the first of a table of two columns."""
    matches = [
        column.among([text for text in spellings_of_header(table, position) if re.search(r"[^\W\d]", text)])
        for position, column in enumerate(table.columns)
    ]
    return (np.sum(matches, axis=0) >= 2) | (matches[0] & (len(matches) <= 2))


def _under_other_headers(table: FileTable, headers: Ints) -> Ints:
    """A second table below the first may have the same ids, and something else in the other columns."""
    lines = np.zeros(table.size, np.int32)
    own = [set(map(squash, spellings_of_header(table, position))) for position in range(len(table.columns))]
    for start, end in pairwise([*headers.tolist(), table.size]):
        if any(cell and squash(cell) not in known for cell, known in zip_longest(table.cells(start), own)):
            lines[start:end] = table.lines[start]
    return lines


def _notes(table: FileTable, rows: Bools, labelled: Bools) -> Bools:
    """The last rows, as long as each opens with prose or a statistic's label, and lacks what rows of data have."""
    notes = np.zeros(table.size, bool)
    filled = np.flatnonzero(rows)
    if not len(filled):
        return notes
    body = _typical_rows(table, filled[:_ROWS_SEEN])
    usual = [position for position, column in enumerate(table.columns) if (~column.blank[body]).mean() >= _ALWAYS]
    for row in reversed(filled[-_LONGEST_FOOTER:].tolist()):
        cells = table.cells(row)
        first, *others = [cell for cell in cells if cell] or [""]
        position = cells.index(first)
        is_short = len(others) <= 1
        lacks = any(not cells[own] for own in usual)
        is_prose = is_short and _is_prose(first, table, position, body[body != row])
        is_summary = labelled[row] and position not in usual[1:]
        is_label = is_short and first.endswith(":")
        if not (is_label or (lacks and (is_prose or is_summary))):
            break
        notes[row] = True
    return notes


def _typical_rows(table: FileTable, rows: Ints) -> Ints:
    """Those that are fuller than a note, unless most rows are not: a narrow table's may all be short."""
    counts = np.array([sum(map(bool, table.cells(row))) for row in rows.tolist()])
    usual = max(np.median(counts), _FULLER_THAN_A_NOTE - 1)
    return rows[counts >= min(_FULLER_THAN_A_NOTE, usual, counts[0])]


def _is_prose(text: str, table: FileTable, position: int, body: Ints) -> bool:
    """Words, unlike the cells above: an address that stands alone in its row is no note."""
    if len(legend_entries(text)) > 1:
        return True
    if is_bare_number(text) or re.match(r"[-+<>≤≥~]?\s*\d", text):
        return False
    column = table.columns[position]
    above = column.distinct.take(column.codes[body[~is_missing(column)[body]]]).to_pylist()
    most_words = max((len(own.split()) for own in above), default=1)
    return bool(re.search(r":|^#|^[-=_]+$", text)) or len(text.split()) > most_words
