"""How much of each structure's change in β each cause accounts for, judged from the stored figures of one element."""

import numpy as np
import pandas as pd

from ..columns.changes import CAUSES
from ..store.differences import RunPair

_OF_DESIGN = ("design", "utilization", "register")
_UNSIZED_WORKS = ("repair", "replacement", "proof_load")


def sizes_of(pair: RunPair, changed: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """By `structure_id`, a column for each cause, and the change in the margin that is `explained` and `unexplained`.

    `changed` names the `deciding` element. A cause with no facts gets nothing, but for time.
    """
    ids = pd.Index(changed["structure_id"])
    deciding = changed[["structure_id"]].assign(element_id=changed["deciding"])
    figures = pair.figures(deciding).set_index("structure_id").reindex(ids)
    # The facts on other elements did not move this one.
    own = facts[facts["element_id"].isna() | (facts["element_id"] == facts["deciding"])]
    own = own[(own["topic"] != "register") | (own["name"] != "in_use")]  # which moves no β

    def change(name: str) -> pd.Series:
        return (figures[name] - figures[f"{name}_before"]).fillna(0)

    def has(cause: str, *topics: str) -> np.ndarray:
        rows = own[(own["cause"] == cause) & (own["topic"].isin(topics) | (not topics))]
        return ids.isin(rows["structure_id"])

    sizes = pd.DataFrame(0.0, ids, list(CAUSES))
    whole = (changed["margin"] - changed["margin_before"]).fillna(0).set_axis(ids)
    rest = whole.copy()

    def give(cause: str, size: pd.Series, where: np.ndarray) -> None:
        share = size.where(where, 0)
        sizes[cause] += share
        rest[:] = rest - share

    is_read = has("survey", "reading") | has("correction", "reading")
    is_worked = has("works", "event") | has("correction", "event")
    if pair.before.as_of != pair.after.as_of:
        foreseen = pair.foreseen().set_index("structure_id")["change"].reindex(ids).fillna(0)
        give("time", foreseen + _grown_doubt(figures).where(~is_read & ~is_worked, 0), np.ones(len(ids), bool))
    design = change("beta_design") - change("beta_target")
    give("correction", design, has("correction", *_OF_DESIGN))
    give("assumption", design, has("assumption") & ~has("correction", *_OF_DESIGN))

    # Only a load and a strengthening have a size of their own. Other works take what the readings do not explain.
    by_events = _by_loads_and_strengthening(figures, design_moved=design != 0)
    give("works", by_events, has("works", "event"))
    give("correction", by_events, has("correction", "event") & ~has("works", "event"))
    events = own[own["topic"] == "event"]
    is_renewed = ids.isin(events["structure_id"][events["name"] == "replacement"])
    is_unsized = ids.isin(events["structure_id"][events["name"].isin(_UNSIZED_WORKS)])
    at_survey = change("beta") - change("beta_design")
    give("works", rest - at_survey.where(is_read & ~is_renewed, 0), is_unsized & has("works", "event"))
    give("correction", rest - at_survey.where(is_read & ~is_renewed, 0), is_unsized & has("correction", "event"))

    # Corrected readings restate β at a survey that both runs have, and a new survey moves it on from there.
    restated = pair.restated(deciding).set_index("structure_id")["change"].reindex(ids).fillna(0)
    restated -= change("beta_design")
    share = (restated.abs() / (restated.abs() + (at_survey - restated).abs())).fillna(0)
    give("correction", share * rest, has("correction", "reading") & has("survey", "reading"))
    give("survey", rest, has("survey", "reading"))
    give("correction", rest, has("correction", "reading", "element"))
    # What is left may come from a key, such as the law of wear, from a cell or from other elements. It counts for each.
    is_own = (figures["basis"] == "surveyed") | (not pair.has_other_evidence)
    sizes["assumption"] += rest.where(has("assumption") & is_own, 0)
    sizes["correction"] += rest.where(has("correction", "cells") & is_own, 0)
    return sizes.assign(explained=whole - rest, unexplained=rest)


def _by_loads_and_strengthening(figures: pd.DataFrame, design_moved: pd.Series) -> pd.Series:
    """The change in the margin at the means, over its deviation. A load that the design moved is not counted."""
    added = (figures["load"] - figures["load_before"]).where(~design_moved, 0)
    ratio = figures["strengthening_before"].fillna(1) / figures["strengthening"].fillna(1)
    return ((figures["resistance"] * (1 - ratio) - added) / figures["margin_std"]).fillna(0)


def _grown_doubt(figures: pd.DataFrame) -> pd.Series:
    """The change in what the doubt of age takes off β, which the forecast of β leaves out."""
    now, before = (
        figures[f"beta_projected{side}"].clip(lower=0) * (1 - np.hypot(1, figures[f"age_doubt{side}"]))
        for side in ("", "_before")
    )
    return (now - before).fillna(0)
