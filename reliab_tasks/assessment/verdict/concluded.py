"""The rule on the state that an engineer's conclusion assigns. It adds a finding, and so can lift none."""

import pandas as pd

from ...messages import message
from ..evidence.notes import worded
from .case import ADEQUATE, CATEGORIES, UNCONFIRMED, Case, findings


def assigned_states(case: Case) -> pd.DataFrame:
    """The latest that is assigned to each structure. One with no date cannot be shown to be out of date."""
    rows = case.evidence.inputs.conclusions.dropna(subset="gives")
    rows = rows[rows["date"].isna() | case.so_far(rows["date"])]
    rows = rows.assign(gives=pd.Index(CATEGORIES).get_indexer(rows["gives"]))
    # A state that is not understood lifts nothing.
    latest = rows["date"].where(rows["gives"] != UNCONFIRMED).groupby(rows["structure"]).transform("max")
    rows = rows[~(rows["date"] < latest) & (rows["gives"] != ADEQUATE)]
    said = (rows["state"].fillna(""), rows["gives"] == UNCONFIRMED)
    remedy = worded(_remedy, *said, rows["date"].notna())
    return findings(
        rows["structure"], rows["gives"], worded(_text, *said), remedy, file=rows["file"], line=rows["line"]
    )


def _text(state: str, is_unclear: bool) -> str:
    if not state:
        return message("The engineer’s conclusion speaks of damage or a poor state, and assigns none.")
    if is_unclear:
        return message(
            'The engineer’s conclusion assigns "{state}", which is not understood, or is better than its text says.',
            state=state,
        )
    return message('The engineer’s conclusion assigns the state "{state}".', state=state)


def _remedy(state: str, is_unclear: bool, is_dated: bool) -> str:
    if not state:
        return message("Fill in its state.")
    if is_unclear:
        return message(
            "Use a state of GOST 31937 or a category of this report. If all is sound, dismiss the doubted cell."
        )
    if not is_dated:
        return message("Give the conclusion its date, so that a later one can lift it.")
    return message("Only a later conclusion that assigns another state can lift this.")
