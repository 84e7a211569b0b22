"""Doubts a structure whose surveys lack an element that nearly all the others have."""

import pandas as pd

from ...messages import message
from ..sheets.directory import loose_id
from ..sheets.log import text_dismissed
from .rows import Rows

# Both are our own choice.
_USUAL = 0.8  # of the structures whose elements are named
_FEWEST = 5  # structures that have the element
_ASK = " ".join(
    [
        message("No survey names these elements, which nearly all other structures have."),
        message("Which of them do not exist?"),
    ]
)


def question_absent_elements(elements: pd.DataFrame, register: Rows) -> None:
    """Gives a notice for each. With no table of elements, one that was never surveyed shows in no other way."""
    log = register.log
    named = elements[elements["element_id"] != elements["type"]]
    keys = {text: loose_id(text, True) for text in named["element_id"].unique()}
    surveyed = named.groupby("structure_id")["file"].first()
    named = named.assign(key=named["element_id"].map(keys))
    is_usual = named.groupby("key")["key"].transform("size") >= max(_FEWEST, _USUAL * len(surveyed))
    for _, alike in named[is_usual].groupby("key"):
        element_id = alike["element_id"].iloc[0]
        for structure_id, file in surveyed.drop(alike["structure_id"]).items():
            called = f"{structure_id} {element_id}"
            if dismissal := register.dismissal_of(called):
                log.note(file, None, text_dismissed(called, dismissal), structure_id)
                continue
            text = message(
                'No survey names its element "{element}", which nearly all other structures have. '
                'If it has none, list the text "{text}" under reading.dismiss.',
                element=element_id,
                text=called,
            )
            log.note(file, None, text, structure_id, "unread")
            evidence = message("{count:d} of {total:d} have it.", count=len(alike), total=len(surveyed))
            log.offer_to_dismiss(_ASK, called, {"text": called}, evidence)
