"""The engineer's own conclusions. Their words are kept as typed, and only the state that they assign is read."""

from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Ints
from ...messages import message
from ..cells.dates import parse_years
from ..cells.findings import LIMITED, state_in, warns
from ..files.table import FileTable
from ..sheets.headers import Vocabulary
from ..words import entry_for
from .ids import Register
from .rows import Rows

_SOUND = "adequate"
_UNCLEAR = "unconfirmed"
_BY_TECHNICAL_STATE = (_SOUND, _SOUND, "deficient", "critical")


def lists_conclusions(table: FileTable, known: Vocabulary) -> bool:
    """Whether it has the columns of conclusions and no other, or has the two that tell and is named for them.

    `known` is the vocabulary of that role.
    """
    names = {known(header) for header in table.headers if header}
    if table.sheet and known(table.sheet) == "text":
        return {"engineer", "text"} <= names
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
            "date": _dates(rows, register, structure, horizon).astype("datetime64[s]"),
            "engineer": pd.array(rows.texts("engineer"), str),
            "text": pd.array(rows.texts("text"), str),
            "state": pd.array(np.where(has_state, rows.texts("state"), np.array(None)), str),
            "gives": pd.array(_categories(rows, has_state), str),
            "file": rows.table.file,
            "line": rows.table.lines,
        }
    )
    return frame[rows.live]


def _dates(rows: Rows, register: Register, structure: Ints, horizon: date) -> np.ndarray:
    """None for a bare year too, which cannot be put in order with the other conclusions of that year."""
    dates = rows.dates_or_none("date")
    is_unknown = np.isnat(dates) | (dates > np.datetime64(horizon)) | register.too_early(structure, dates)
    is_unknown |= np.isfinite(parse_years(rows.column("date")))
    for row in np.flatnonzero(is_unknown & rows.live).tolist():
        rows.note(row, message("The conclusion has no possible date, and counts all the same."))
    return np.where(is_unknown, np.datetime64("NaT"), dates)


def _categories(rows: Rows, has_state: np.ndarray) -> np.ndarray:
    """The category that each row's state stands for. A text that says worse than the state is a question."""
    states = rows.column("state")
    assigned = np.array([_category_of(text) for text in states.texts], object)[states.codes]
    assigned[(assigned == _UNCLEAR) & rows.dismissed_texts(states, rows.header("state"))] = _SOUND
    assigned[~has_state] = None
    texts = rows.column("text")
    is_open = rows.live & ~rows.dismissed_texts(texts, rows.header("text"))
    assigned[texts.where(_names_poor_state, is_open & (~has_state | (assigned == _SOUND)))] = _UNCLEAR
    assigned[texts.where(warns, is_open & ~has_state)] = _UNCLEAR
    return assigned


def _names_poor_state(text: str) -> bool:
    return state_in(text).grade >= LIMITED


def _category_of(text: str) -> str:
    """A sound state counts only where it is all that the cell says, with no question mark."""
    state = state_in(text)
    is_technical = state.is_all or state.grade >= LIMITED
    category = _BY_TECHNICAL_STATE[state.grade] if is_technical else entry_for("assigned_state", text) or _UNCLEAR
    return _UNCLEAR if category == _SOUND and "?" in text else category
