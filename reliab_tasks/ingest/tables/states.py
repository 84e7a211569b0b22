"""Technical states, known by their words under any header of any table."""

from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Bools
from ...messages import message
from ..cells.dates import AmbiguousDates, date_in, date_within
from ..cells.findings import LIMITED, state_in
from ..sheets.fields import state_grades
from ..sheets.ledger import Fate
from .ids import Register
from .rows import Rows

# A word in these is part of a name, or of a defect that has a severity of its own.
_NAMING = ("structure_id", "element_id", "name", "address", "series", "variable", "description", "recommendation")


def state_columns(rows: Rows) -> list[int]:
    """The columns without a meaning in which some cell records a state."""
    taken = {position for own in (rows, *rows.siblings) for position in own.taken() - set(own.positions("remark"))}
    free = set(range(len(rows.table.columns))) - taken - rows.account.dismissed.keys()
    return [position for position in sorted(free) if (state_grades(rows.column(position)) >= 0).any()]


def read_states(roles: list[Rows], register: Register, horizon: date) -> list[pd.DataFrame]:
    """From the cells that no reader used. Those of rejected rows too, lest a slip in another cell lose an emergency."""
    rows = next((own for own in roles if own.role == "surveys"), roles[0])  # which has the best dates
    account = rows.account
    naming = {position for own in roles for name in _NAMING for position in own.sources(name)}
    severities = {position for own in roles for position in own.sources("severity")}
    found = []
    for position in sorted(set(range(len(rows.table.columns))) - naming - account.dismissed.keys()):
        cells = account.layout.data & (
            ~np.isin(account.fates[position], (Fate.USED, Fate.DISMISSED)) | (position in severities)
        )
        if cells.any() and (cells & (state_grades(rows.table.columns[position]) >= 0)).any():
            found.append(_of_column(rows, position, cells, register, horizon))
    return found


def _of_column(rows: Rows, position: int, cells: Bools, register: Register, horizon: date) -> pd.DataFrame:
    """The states that these cells of one column record."""
    column = rows.table.columns[position]
    structure = register.owners(rows.column("structure_id"))
    grades = state_grades(column)
    cells = cells & (structure >= 0) & ~rows.missing(position)
    dates = _dates(rows, position, horizon)
    if rows.role == "events":
        cells &= ~(rows.day > np.datetime64(horizon))  # what is planned records nothing yet
    is_all = column.where(lambda text: state_in(text).is_all, cells)
    is_of_states = 2 * (cells & (grades >= 0)).sum() >= cells.sum() and position not in rows.positions("remark")
    # A sound state counts only where it is all that is said, and not as a stray word among remarks.
    recorded = cells & ((grades >= LIMITED) | (is_all & is_of_states))
    rows.use(position, among=recorded)
    if is_of_states and position not in {own for role in (rows, *rows.siblings) for own in role.taken()}:
        rows.report(
            position,
            cells & ~recorded & ~rows.dismissed_texts(column, rows.table.title(position)),
            lambda row: message(
                '"{text}" in the column "{header}" is not a known technical state. Correct it.',
                text=column[row][:80],
                header=rows.title(position),
            ),
            "unread",
        )
    if rows.role == "elements":
        register.find_elements(rows, structure, structure >= 0, reject=False)
    return pd.DataFrame(
        {
            "structure": structure[recorded].astype(np.int32),
            "element": pd.Series(rows.element[recorded], dtype="Int32").where(rows.element[recorded] >= 0),
            "date": dates[recorded].astype("datetime64[s]"),
            "grade": grades[recorded],
            "text": pd.array(column.texts[column.codes[recorded]], str),
            "file": pd.array([rows.table.file] * int(recorded.sum()), str),
            "line": rows.table.lines[recorded],
        }
    )


def _dates(rows: Rows, position: int, horizon: date) -> np.ndarray:
    """That of the column's header, or else of each row. NaT where none is possible."""
    dates = rows.day.copy()
    if day := date_within(rows.title(position)):
        dates[:] = date_in(day[1])
    elif rows.role in ("structures", "elements"):
        try:
            dates = rows.dates_or_none("date")
        except AmbiguousDates:
            return dates
        dates[rows.missing("date")] = rows.stated_date
    return np.where(dates > np.datetime64(horizon), np.datetime64("NaT"), dates)
