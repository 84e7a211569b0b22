"""The engineer's own conclusions. Their words are kept as typed, and only the state that they assign is read."""

from datetime import date

import numpy as np
import pandas as pd

from ...messages import message
from ..cells.findings import LIMITED, state_in
from ..files.table import FileTable
from ..sheets.headers import Vocabulary
from ..words import entry_for
from .ids import Register
from .rows import Rows

_SOUND = "adequate"
_UNCLEAR = "unconfirmed"
_BY_TECHNICAL_STATE = (_SOUND, _SOUND, "deficient", "critical")


def lists_conclusions(table: FileTable, known: Vocabulary) -> bool:
    """Whether it has the columns of conclusions and no other. `known` is the vocabulary of that role."""
    names = {known(header) for header in table.headers if header}
    return None not in names and {"structure_id", "engineer", "text"} <= names


def clean_conclusions(rows: Rows, register: Register, horizon: date) -> pd.DataFrame:
    """Rows of CONCLUSIONS. One with no possible date is kept, so that no state that it assigns is lost."""
    rows.require("structure_id", "date", "text")
    has_state = ~rows.missing("state")
    says_something = ~rows.missing("text") | has_state
    rows.tidy(data=says_something & ~rows.missing("structure_id"))
    structure = register.find_structures(rows, usable_only=False)
    rows.use("structure_id", "date", "engineer", "text", "state")
    rows.live &= says_something  # a row that waits to be filled in
    frame = pd.DataFrame(
        {
            "structure": structure.astype(np.int32),
            "date": _dates(rows, horizon).astype("datetime64[s]"),
            "engineer": pd.array(rows.texts("engineer"), str),
            "text": pd.array(rows.texts("text"), str),
            "state": pd.array(np.where(has_state, rows.texts("state"), np.array(None)), str),
            "gives": pd.array(_categories(rows, has_state), str),
            "file": rows.table.file,
            "line": rows.table.lines,
        }
    )
    return frame[rows.live]


def _dates(rows: Rows, horizon: date) -> np.ndarray:
    dates = rows.dates_or_none("date")
    is_unknown = np.isnat(dates) | (dates > np.datetime64(horizon))
    for row in np.flatnonzero(is_unknown & rows.live).tolist():
        rows.note(row, message("The conclusion has no possible date, and counts all the same."))
    return np.where(is_unknown, np.datetime64("NaT"), dates)


def _categories(rows: Rows, has_state: np.ndarray) -> np.ndarray:
    """The category that each row's state stands for. With none, a text that names a poor state is a question."""
    states = rows.column("state")
    assigned = np.array([_category_of(text) for text in states.texts], object)[states.codes]
    assigned[(assigned == _UNCLEAR) & rows.dismissed_texts(states, rows.header("state"))] = _SOUND
    names_poor_state = rows.column("text").where(lambda text: state_in(text).grade >= LIMITED, rows.live & ~has_state)
    unassigned = np.where(names_poor_state, np.array(_UNCLEAR, object), np.array(None))
    return np.where(has_state, assigned, unassigned)


def _category_of(text: str) -> str:
    """A sound state counts only where it is all that the cell says."""
    state = state_in(text)
    if state.is_all or state.grade >= LIMITED:
        return _BY_TECHNICAL_STATE[state.grade]
    return entry_for("assigned_state", text) or _UNCLEAR
