"""Puts each changed structure's causes in order, the greatest first.

The facts are exact: rows and keys that differ. Their order is an estimate from the two runs' figures.
"""

import numpy as np
import pandas as pd

from ..columns.changes import CAUSES, CHANGES, NOTICEABLE_CHANGE
from ..store.differences import LEAST_CHANGE, RunPair
from .facts import DOUBTS, facts_of
from .sizes import sizes_of

_FACTS_KEPT = 4  # of each cause
_DECISIVE = 100.0  # a size beyond any β, for what has changed the category by a rule of its own
_INDIRECT = ("time", "series", "version")
_FROM_WORST = pd.Index(["critical", "deficient", "not_assessed", "watch", "unconfirmed", "adequate"])
_RULES_OF_TOPICS = {
    "state": ("state",),
    "conclusion": ("conclusion",),
    "defect": ("defect",),
    "mended": ("defect",),
    "planned": ("planned",),
    "event": ("recent", "inspected", "planned"),
    "reading": (
        *("condition", "condition_soon", "growth", "gauge", "section", "surveyed", "read", "recent", "inspected"),
        *("outlier", "shift", "gain", "methods"),
    ),
    "doubt": ("rejected", "input", "assessed"),
    "notice": ("rejected", "input", "assessed"),
    "key": ("guess", "threshold"),
    "cells": ("condition", "threshold"),
}


def changes_between(pair: RunPair) -> pd.DataFrame:
    """Rows of CHANGES."""
    changed = _described(pair.changed())
    if changed.empty:
        return CHANGES.empty()
    is_in_both = changed["category"].notna() & changed["category_before"].notna()
    parts = [changed.loc[~is_in_both, ["structure_id"]].assign(cause="correction", topic="structure", size=0.0)]
    if is_in_both.any():
        parts.append(_explained(pair, changed[is_in_both]))
    rows = pd.concat(parts, ignore_index=True).reindex(columns=[*CHANGES.names, "size", "is_deciding"])
    rows = rows.drop(columns=["category_before", "category", "beta_before", "beta", "doubted"]).merge(changed)
    rows = rows[rows["is_plain"] | (~rows["cause"].isin(_INDIRECT)).groupby(rows["structure_id"]).transform("any")]
    return _in_order(rows)


def _described(changed: pd.DataFrame) -> pd.DataFrame:
    """With the margins, the element and the rule that decide the change, and how much worse it has become."""
    margin = changed["beta"] - changed["beta_target"]
    margin_before = changed["beta_before"] - changed["beta_target_before"]
    level, level_before = (_FROM_WORST.get_indexer(changed[name]) for name in ("category", "category_before"))
    # A new structure is ordered as if it had been sound, and one that is gone as if it were.
    level, level_before = (np.where(own < 0, len(_FROM_WORST), own) for own in (level, level_before))
    is_worse = np.where(level == level_before, ~(margin >= margin_before), level < level_before)
    rule = changed["leading_rule"].where(is_worse, changed["leading_rule_before"])
    deciding = changed["element_id"].where(~(margin >= margin_before), changed["element_id_before"])
    is_small = (margin - margin_before).abs() < NOTICEABLE_CHANGE
    return changed.drop(columns=["name", "element_id"]).assign(
        margin=margin,
        margin_before=margin_before,
        deciding=deciding.fillna(changed["element_id_before"]),
        rule=rule.where(level != level_before),
        is_plain=(level != level_before) | ~is_small,
        turn=np.select([level < level_before, level > level_before], [0, 1], 2),
    )


def _explained(pair: RunPair, changed: pd.DataFrame) -> pd.DataFrame:
    """The facts, each with the `size` of its cause; and a row for each cause that has no facts of its own."""
    facts = facts_of(pair, changed).merge(changed[["structure_id", "deciding", "rule"]])
    ruled = [(topic, rule) for topic, rules in _RULES_OF_TOPICS.items() for rule in rules]
    facts["is_ruling"] = pd.MultiIndex.from_frame(facts[["topic", "rule"]]).isin(ruled)
    facts = facts[facts["is_ruling"] | ~facts["topic"].isin(DOUBTS)]

    sizes = sizes_of(pair, changed, facts)
    size = sizes.abs().stack().reindex(pd.MultiIndex.from_frame(facts[["structure_id", "cause"]])).to_numpy()
    decides = facts.groupby(["structure_id", "cause"])["is_ruling"].transform("any")
    is_of_type = (facts["topic"] == "key") & facts["name"].str.startswith("element_types.")
    is_deciding = facts["is_ruling"] | (facts["element_id"] == facts["deciding"]) | is_of_type
    facts = facts.assign(size=size + _DECISIVE * decides, is_deciding=is_deciding)
    return pd.concat([facts, _indirect(pair, changed.set_index("structure_id")["rule"], sizes, facts)])


def _indirect(pair: RunPair, rule: pd.Series, sizes: pd.DataFrame, facts: pd.DataFrame) -> pd.DataFrame:
    """Time, the other structures and our version: what is left when a structure's own facts are counted."""
    before, after = pair.before, pair.after
    has_facts = sizes.index.isin(facts["structure_id"])
    is_later = before.as_of != after.as_of
    others = _other_causes(pair)
    unexplained = sizes["unexplained"].abs()
    # The sizes are rough, so only what lies well beyond them needs another cause.
    needs_more = (unexplained > NOTICEABLE_CHANGE + sizes["explained"].abs() / 2) | (~has_facts & (not is_later))
    parts = []
    if is_later:
        is_outdated = rule.isin(["recent", "inspected"]) & ~rule.index.isin(facts["structure_id"][facts["is_ruling"]])
        time = (sizes["time"] + (0 if others else sizes["unexplained"].where(~has_facts, 0))).abs()
        size = (time + _DECISIVE * is_outdated)[(time >= LEAST_CHANGE) | ~has_facts | is_outdated]
        parts.append(size.to_frame("size").assign(cause="time", was=str(before.as_of), now=str(after.as_of)))
    elif not others:  # something has changed it, so the likelier is named
        others = ["version" if pair.has_same_load else "series"]
        needs_more = ~has_facts
    for cause in others:
        part = unexplained[needs_more].to_frame("size").assign(cause=cause)
        parts.append(part.assign(was=before.product_version, now=after.product_version) if cause == "version" else part)
    rows = pd.concat(parts).rename_axis("structure_id").reset_index()
    return rows.assign(topic=rows["cause"])


def _other_causes(pair: RunPair) -> list[str]:
    """Of `series` and `version`, those that differ between the runs at all."""
    builds = {(run.product_version, run.facts.get("build")) for run in (pair.before, pair.after)}
    return ["series"] * pair.has_other_evidence + ["version"] * (len(builds) > 1)


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows.assign(
        lightness=-rows["size"].round(3),
        order=pd.Index(CAUSES).get_indexer(rows["cause"]),
        is_aside=~rows["is_deciding"].eq(True),
        rank=rows["rank"].where(rows["turn"] < 2, -(rows["margin"] - rows["margin_before"]).abs()),
    )
    keys = ["turn", "rank", "structure_id", "lightness", "order", "is_aside", "date", "topic", "element_id", "name"]
    rows = rows.sort_values(keys, ascending=[key != "date" for key in keys])
    by_cause = rows.groupby(["structure_id", "cause"])
    rows = rows.assign(facts=by_cause["cause"].transform("size"))[by_cause.cumcount() < _FACTS_KEPT]
    kinds = {column.name: column.kind.pandas for column in CHANGES.columns}
    return rows[CHANGES.names].astype(kinds).reset_index(drop=True)
