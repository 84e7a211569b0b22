"""How much of each structure's change in β each cause accounts for, judged from the stored figures of one element."""

import numpy as np
import pandas as pd

from ..columns.changes import CAUSES
from ..store.differences import RunPair

_BETA_PER_LOG_LOAD = 4.0  # a usual slope, as reliability.curve.LONE_SLOPE; it only has to order two causes
_OF_DESIGN = ("design", "utilization", "register")


def sizes_of(pair: RunPair, changed: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """By `structure_id`, a column for each cause and one for what is `unexplained`. Signs are those of the margin.

    `changed` names the `deciding` element. A cause with no facts gets nothing, but for time.
    """
    ids = pd.Index(changed["structure_id"])
    deciding = changed[["structure_id"]].assign(element_id=changed["deciding"])
    figures = pair.figures(deciding).set_index("structure_id").reindex(ids)
    # The facts on other elements did not move this one.
    own = facts[facts["element_id"].isna() | (facts["element_id"] == facts["deciding"])]

    def change(name: str) -> pd.Series:
        return (figures[name] - figures[f"{name}_before"]).fillna(0)

    def has(cause: str, *topics: str) -> np.ndarray:
        rows = own[(own["cause"] == cause) & (own["topic"].isin(topics) | (not topics))]
        return ids.isin(rows["structure_id"])

    sizes = pd.DataFrame(0.0, ids, list(CAUSES))
    rest = (changed["margin"] - changed["margin_before"]).fillna(0).set_axis(ids)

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

    # β at the survey holds the factors on the whole load, and after a replacement the design's values.
    loads = -_BETA_PER_LOG_LOAD * np.log(figures["load_factor"] / figures["load_factor_before"]).fillna(0)
    is_renewed = ids.isin(own["structure_id"][(own["topic"] == "event") & (own["name"] == "replacement")])
    by_readings = (change("beta") - change("beta_design") - loads).where(is_read & ~is_renewed, 0)
    give("works", rest - by_readings, has("works", "event"))
    give("correction", rest - by_readings, has("correction", "event"))
    restated = pair.restated(deciding).set_index("structure_id")["change"].reindex(ids).fillna(0)
    give("correction", restated - change("beta_design"), has("correction", "reading") & has("survey", "reading"))
    give("survey", rest, has("survey", "reading"))
    give("correction", rest, has("correction", "reading", "element"))
    give("assumption", rest, has("assumption"))
    give("correction", rest, has("correction", *_OF_DESIGN))
    return sizes.assign(unexplained=rest)


def _grown_doubt(figures: pd.DataFrame) -> pd.Series:
    """The change in what the doubt of age takes off β, which the forecast of β leaves out."""
    now, before = (
        figures[f"beta_projected{side}"].clip(lower=0) * (1 - np.hypot(1, figures[f"age_doubt{side}"]))
        for side in ("", "_before")
    )
    return (now - before).fillna(0)
