"""The rules on input that is missing, rejected or in question, and on results that could not be confirmed."""

import numpy as np
import pandas as pd

from ...messages import message
from ..evidence.notes import worded
from .case import NOT_ASSESSED, UNCONFIRMED, Case, findings, together

_MOST_SHARED = 3  # doubts about the whole portfolio that are spelled out for each structure


def why_not_assessed(case: Case) -> pd.Series:
    """For each structure; empty where it has a result, or an element outside its range, which has its own rule."""
    structures = case.evidence.inputs.structures
    texts = np.array([message("No usable element is listed for it."), message("No element of it could be solved.")])
    has_elements = np.bincount(case.elements["structure"], minlength=len(structures)) > 0
    own = pd.Series(
        np.where(case.has_result, np.array(None), texts.astype(object)[has_elements.astype(int)]), structures.index, str
    )
    is_stopped = structures.index.isin(case.elements["structure"][case.breaches["element"]])
    return structures["problem"].fillna(own.mask(is_stopped)).where(~case.has_result)


def not_assessed(case: Case) -> pd.DataFrame:
    reason = why_not_assessed(case).dropna()
    remedy = message("Complete or correct its data, and run the assessment again.")
    return findings(reason.index, NOT_ASSESSED, reason.to_numpy(object), remedy)


def doubted_input(case: Case) -> pd.DataFrame:
    """Each of ingest's notices says itself what to do. One that names no structure may concern any."""
    notices = case.evidence.inputs.notices
    notices = notices[notices["doubt"].to_numpy(bool)]
    named, shared = (
        notices.dropna(subset="structure_id").drop_duplicates(["structure_id", "text"]),
        notices[notices["structure_id"].isna()],
    )
    named = named.assign(structure=case.structures_named(named["structure_id"])).query("structure >= 0")
    found = [findings(named["structure"], UNCONFIRMED, named["text"], file=named["file"], line=named["line"].fillna(0))]
    everyone, shared = np.arange(len(case.has_result)), shared.drop_duplicates("text")
    for notice in shared.head(_MOST_SHARED).fillna({"line": 0}).itertuples():
        found.append(findings(everyone, UNCONFIRMED, notice.text, file=notice.file, line=notice.line))
    if len(shared) > _MOST_SHARED:
        text = message(
            "Further doubts about the input that may concern it: {count:d}.", count=len(shared) - _MOST_SHARED
        )
        found.append(findings(everyone, UNCONFIRMED, text, message("See notices.csv.")))
    return together(*found)


def rejected_rows(case: Case) -> pd.DataFrame:
    structure = case.structures_named(case.evidence.inputs.rejected["structure_id"].dropna())
    structure, count = np.unique(structure[structure >= 0], return_counts=True)
    text = worded(
        lambda n: message("Rows of its data that were rejected, and are missing from this result: {count:d}.", count=n),
        count,
    )
    return findings(structure, UNCONFIRMED, text, message("Correct the rows named in rejected.csv."))


def guessed_settings(case: Case) -> pd.DataFrame:
    """A guess under `element_types.NAME` concerns that type's elements, and any other concerns all."""
    members, left = case.evidence.designs.members, list(case.evidence.portfolio.unconfirmed)
    remedy, found = message("Check each, and take it off the config's `unconfirmed` list."), []
    for kind in sorted(members, key=len, reverse=True):  # a type's name may hold a dot
        if own := [key for key in left if f"{key}.".startswith(f"element_types.{kind}.")]:
            found.append(case.on_elements(members[kind], UNCONFIRMED, _guessed(own), remedy))
            left = [key for key in left if key not in own]
    if left:
        found.append(findings(np.arange(len(case.has_result)), UNCONFIRMED, _guessed(left), remedy))
    return together(*found)


def doubted_elements(case: Case) -> pd.DataFrame:
    """The notes that cast doubt, and any element with formulas whose result is missing with no such note."""
    notes, elements = case.notes[case.notes["doubt"].to_numpy(bool)], case.elements
    is_unsure = elements["status"].notna() & ((elements["status"] != "ok") | elements["margin"].isna())
    is_explained = elements["element"].isin(notes["element"]) | elements["element"].isin(case.breaches["element"])
    unexplained = elements["element"][is_unsure & ~is_explained]
    remedy = message("Have an engineer check the element.")
    return together(
        case.on_elements(notes["element"], UNCONFIRMED, notes["text"], remedy),
        case.on_elements(unexplained, UNCONFIRMED, message("No reliable β could be found for it today."), remedy),
    )


def _guessed(keys: list[str]) -> str:
    return message("These settings are still guesses: {keys}.", keys=", ".join(keys[:5]) + ", …" * (len(keys) > 5))
