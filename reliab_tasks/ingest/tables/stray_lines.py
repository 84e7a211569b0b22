"""Reports what stands above a table's header, under its last row, or beside a summary."""

import numpy as np

from ...arrays import Bools, Ints
from ...messages import message
from ..cells.findings import is_harmless, warns
from ..cells.numbers import is_bare_number
from ..sheets.directory import Directory
from ..sheets.harmless import LONGEST_HEADING, is_only_a_title
from ..sheets.ledger import Fate
from ..sheets.log import LONGEST_QUOTE, text_dismissed
from ..sheets.titles import cited_in, name_of
from .rows import Rows

_ASK = " ".join(
    [message("These lines outside a table are not understood."), message("Which of them say nothing of safety?")]
)


def report_lines(rows: Rows, directory: Directory, owners: Ints, data: Bools) -> None:
    """A line concerns the structures that it cites, or else all of its table."""
    table = rows.table
    account = rows.account
    is_about_one = not rows.sources("structure_id") and "structure_id" in rows.names
    in_table = list(directory.structure_ids[np.unique(owners[data & (owners >= 0)])]) if is_about_one else []

    def concerned(cells: list[str]) -> list[str]:
        return sorted({*cited_in(" ".join(cells), directory), *directory.named(filter(None, cells[:1]))})

    for number, (line, cells) in enumerate(table.above.items()):
        cited = concerned(cells)
        is_title = is_only_a_title(cells, number == 0, bool(cited) and not is_about_one)
        account.enter_outside(line, cells, _report(rows, line, cells, is_title, in_table or cited))
    for position in _headers_of_nothing(rows):
        header = table.headers[position]
        is_plain = _is_only_a_header(rows, position) and not cited_in(header, directory)
        fate = _report(rows, table.header_line, [header], is_plain, in_table or concerned([header]))
        account.enter_outside(table.header_line, [header], fate, position)
    still_open = np.array([account.open(position) & ~data for position in range(len(table.columns))])
    for row in np.flatnonzero(still_open.any(axis=0)).tolist():
        cells = [cell if is_open else "" for cell, is_open in zip(table.cells(row), still_open[:, row], strict=True)]
        is_note = is_harmless(" ".join(filter(None, cells)))
        fate = _report(rows, int(table.lines[row]), cells, is_note, in_table or concerned(cells))
        account.fates[still_open[:, row], row] = fate


def name_notes(rows: Rows) -> None:
    """Gives a notice for each line under a table that is of no portfolio's structures, as a laboratory's is."""
    for row in np.flatnonzero(rows.account.layout.notes).tolist():
        text = rows.table.text(row)
        if not is_harmless(text):
            rows.log.note(rows.table.file, int(rows.table.lines[row]), _not_understood(text))


def _headers_of_nothing(rows: Rows) -> list[int]:
    """The positions of the headers that have no meaning, and no cell under them."""
    known = {position for own in (rows, *rows.siblings) for position in (*own.taken(), *own.dated)}
    known |= rows.account.dismissed.keys()
    table = rows.table
    headed = (position for position, header in enumerate(table.headers) if header and position not in known)
    return [position for position in headed if table.header_cells and table.columns[position].blank.all()]


def _is_only_a_header(rows: Rows, position: int) -> bool:
    """Whether it is that of a column not yet filled in, and no reading or note that was typed beside the headers."""
    headers = rows.table.headers
    header = headers[position]
    stands_apart = position > 0 and not headers[position - 1]
    if is_bare_number(header) or (stands_apart and not is_harmless(header)):
        return False
    return not (warns(header) and len(header.split()) > LONGEST_HEADING)


def _not_understood(text: str) -> str:
    return message('This line is outside the table, and is not understood: "{text}".', text=text[:LONGEST_QUOTE])


def _report(rows: Rows, line: int, cells: list[str], is_plain: bool, structures: list[str]) -> Fate:
    """Gives one line its notices and its fate."""
    text = " ".join(filter(None, cells))
    file = rows.table.file
    if dismissal := rows.dismissal_of(text):
        rows.log.note(file, line, text_dismissed(text, dismissal))
        return Fate.DISMISSED
    if is_plain:
        return Fate.HARMLESS
    mend = message("Move it into a table, or list its text under reading.dismiss.")
    concerned: list[str | None] = [*structures] or [None]
    for structure in concerned:
        rows.log.note(file, line, f"{_not_understood(text)}\n{mend}", structure, "unread")
    where = message("{sheet}, line {line:d}.", sheet=name_of(rows.table), line=line)
    rows.log.offer_to_dismiss(_ASK, text, {"text": text}, where)
    return Fate.DOUBTED
