"""Reports a sheet that has no role. It keeps the structures that it names, or else all, from `adequate`."""

import numpy as np

from ...messages import message
from ..cells.findings import is_harmless, warns
from ..sheets.directory import Directory
from ..sheets.fields import Field
from ..sheets.harmless import is_only_a_title, only_describes
from ..sheets.ledger import Fate, names_sheet
from ..sheets.log import with_note
from ..sheets.titles import structure_of
from ..words import words
from .rows import Rows

_CITING = 0.8  # of a column's texts are structures, if it is the one that names them; our own choice


def report_sheet(rows: Rows, why: str, directory: Directory, of_safety: bool) -> None:
    """`of_safety` is true of a sheet that is known to hold events, defects or readings."""
    table = rows.table
    log = rows.log
    dismissal = next((own for own in rows.reading.dismiss if own.whole and names_sheet(own.whole, table)), None)
    if dismissal:
        log.note(table.file, None, with_note(message("This sheet is dismissed in the config."), dismissal.note))
        rows.account.close(Fate.DISMISSED)
        return
    fields = [rows.field(position) for position in range(len(table.columns))]
    key = next((field for field in fields if _cites(field, directory)), None)
    if not of_safety and _is_harmless(rows, [field for field in fields if field is not key]):
        log.note(table.file, None, why)
        rows.account.close(Fate.HARMLESS)
        return
    text = why + "\n" + message("Make it readable, or list its name under reading.dismiss.")
    owners: list[str | None] = [structure_of(table, directory)]
    if key and owners == [None]:
        found = directory.match(list(key.counts.index))
        owners = [directory.structure_ids[own] if own >= 0 else None for own in np.unique(np.maximum(found, -1))]
    for owner in owners:
        log.note(table.file, None, text, owner, "unread")
    headers = ", ".join(filter(None, table.headers))[:150]
    ask = " ".join([message("These sheets are not read."), message("Which of them say nothing of safety?")])
    log.offer_to_dismiss(ask, table.file, table.file, headers)
    rows.account.close(Fate.DOUBTED)


def _cites(field: Field, directory: Directory) -> bool:
    """Plain numbers under some other header may be ids by chance."""
    texts = list(field.counts.index)
    is_telling = words("header.structure_id").fit(field.header) or not any(t.isdigit() and t[0] != "0" for t in texts)
    return bool(texts and is_telling and (directory.match(texts) >= 0).mean() > _CITING)


def _is_harmless(rows: Rows, fields: list[Field]) -> bool:
    """Either its columns only describe, or it is a cover or a page of notes whose every line is understood."""
    table = rows.table
    layout = rows.account.layout
    above = list(table.above.values())
    if not all(is_only_a_title(cells, number == 0, False) for number, cells in enumerate(above)):
        return False
    filled = [field for field in fields if field.filled.any()]
    describes = all(only_describes(own, False) and not own.column.where(warns).any() for own in filled)
    if not describes and not is_only_a_title(table.headers if table.header_cells else [], not above, False):
        return False
    lines = np.flatnonzero(layout.notes if describes and filled else layout.notes | layout.data)
    return all(is_harmless(table.text(row)) for row in lines.tolist())
