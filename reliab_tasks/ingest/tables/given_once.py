"""Supplies the structure and the date of a table that has no column for them."""

from datetime import date

from ...messages import message
from ..sheets.directory import Directory
from ..sheets.titles import date_of, structure_of
from .rows import Rows


def supply_structure(rows: Rows, directory: Directory) -> None:
    """From the table's name or titles."""
    if "structure_id" not in rows.names and (found := structure_of(rows.table, directory)):
        rows.supply("structure_id", found)
        text = message('By its name or title, this table is about the structure "{id}".', id=found)
        rows.log.note(rows.table.file, None, text, found)


def supply_date(rows: Rows) -> None:
    """From the table's name or titles, or else from the config."""
    if "date" in rows.names:
        return
    found, stated = date_of(rows.table, rows.reading.date_order or rows.usual_order), rows.stated_date
    if found and not (stated and found == date(stated.year, 7, 1)):  # a bare year says less than the config
        text = message("By its name or title, this table is dated {date}.", date=found)
    elif found := stated:
        text = message("This table has no dates, and is dated {date} as the config says.", date=found)
    else:
        return
    rows.supply("date", found.isoformat())
    rows.log.note(rows.table.file, None, text)
