"""What is different in each changed structure's inputs, and which cause each such fact belongs to."""

import numpy as np
import pandas as pd

from ..store.differences import RunPair
from .keys import changed_keys

_OBSERVED = ("reading", "defect", "state", "conclusion")
_DONE = ("event", "planned", "mended")
DOUBTS = ("doubt", "notice")


def facts_of(pair: RunPair, changed: pd.DataFrame) -> pd.DataFrame:
    """Rows with the `structure_id`, the `cause`, and the columns of CHANGES from `topic` to `line`."""
    keys = changed_keys(*pair.configs())
    files = pair.files()
    rows = pair.inputs(changed)
    shared = rows[rows["structure_id"].isna()].drop(columns="structure_id").head(1)
    rows = pd.concat([rows.dropna(subset="structure_id"), shared.merge(changed[["structure_id"]], how="cross")])
    rows = rows.assign(cause=_causes(rows, pd.Timestamp(pair.before.as_of))).reset_index(drop=True)

    # What differs in a file that is the same comes from how it is read.
    is_same = rows["file"].str.replace(r"#[^#]*$", "", regex=True).isin(files["file"][files["is_same"]])
    is_reread = (is_same | rows["file"].isin(files["file"][files["is_same"]])) & (rows["cause"] == "correction")
    rows.loc[is_reread & (not keys.empty), "cause"] = "assumption"

    evidence = files[files["holds_models"] & ~files["is_same"]][["file"]].assign(topic="evidence")
    for_all = pd.concat([keys[keys["type"].isna()].assign(topic="key"), evidence])
    assumed = [
        keys.dropna(subset="type").assign(topic="key").merge(pair.types(changed)),
        for_all.merge(changed[["structure_id"]], how="cross"),
    ]
    parts = [part.drop(columns="type").assign(cause="assumption") for part in assumed]
    return pd.concat([*parts, rows.drop(columns="had_rows")], ignore_index=True)


def _causes(rows: pd.DataFrame, earlier: pd.Timestamp) -> np.ndarray:
    """A record on a new date is a survey, unless the same values have gone from another date or element."""
    is_new = rows["was"].isna() & ~rows["had_rows"]
    gone = pd.MultiIndex.from_frame(rows.loc[rows["now"].isna(), ["structure_id", "topic", "was"]])
    is_moved = pd.MultiIndex.from_frame(rows[["structure_id", "topic", "now"]]).isin(gone) & ~(rows["date"] > earlier)
    cases = {
        "survey": rows["topic"].isin(_OBSERVED) & is_new & ~is_moved,
        "works": (rows["topic"].isin(_DONE) & rows["was"].isna() & ~is_moved) | (rows["topic"] == "planned"),
    }
    return np.select(list(cases.values()), list(cases), "correction").astype(object)
