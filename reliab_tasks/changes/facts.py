"""What is different in each changed structure's inputs, and which cause each such fact belongs to."""

import json

import numpy as np
import pandas as pd

from ..inputs import plain_name
from ..plain import records
from ..store.differences import RunPair
from .keys import changed_keys, modelling_text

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
    rows = _by_column(_with_grades(rows, pair), pair.configs()[1])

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


def _by_column(facts: pd.DataFrame, config: str) -> pd.DataFrame:
    """With each fact on a row's other cells, which come as JSON, made one for each cell that differs.

    A column that no type and no forecast names bears on nothing, and is left out.
    """
    named = plain_name(modelling_text(config))
    is_whole = facts["topic"] == "cells"
    rows = []
    for fact in records(facts[is_whole]):
        was, now = (json.loads(fact[side] or "{}") for side in ("was", "now"))
        for name in (name for name in {**was, **now} if was.get(name) != now.get(name) and plain_name(name) in named):
            cells = {side: None if name not in own else str(own[name]) for side, own in (("was", was), ("now", now))}
            rows.append(fact | cells | {"name": name})
    return pd.concat(
        [facts[~is_whole], pd.DataFrame(rows, columns=facts.columns).astype(facts.dtypes)], ignore_index=True
    )


def _with_grades(rows: pd.DataFrame, pair: RunPair) -> pd.DataFrame:
    """A named grade is stored as its number. It keeps that where two types name a condition's grades otherwise."""
    rows = rows.copy()
    for side, run in (("was", pair.before), ("now", pair.after)):
        scales: dict[str, set[tuple[str, ...]]] = {}
        for about in run.facts["types"].values():
            for name, scale in about.get("conditions", {}).items():
                scales.setdefault(name, set()).add(tuple(scale.get("grades") or ()))
        for name, (grades, *others) in scales.items():
            own = (rows["topic"] == "reading") & (rows["name"] == name) & rows[side].notna()
            if grades and not others and own.any():
                named = {str(number): grade for number, grade in enumerate(grades)}
                numbers = rows.loc[own, side].str.split("; ")
                rows.loc[own, side] = ["; ".join(named.get(number, number) for number in listed) for listed in numbers]
    return rows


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
