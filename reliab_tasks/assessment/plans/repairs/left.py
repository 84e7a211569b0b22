"""What a plan leaves undone, structure by structure, and what must be done meanwhile."""

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats
from ...evidence import Evidence
from ...outlook import Outlook
from ...verdict import Verdict
from .outcome import Outcome, critical_in
from .safety import Queue

WHY_LEFT = ("no_action", "not_worth_it", "unfunded", "not_enough", "later")  # a structure gets its first
_GREATEST_CUT = 0.75  # about as far as an element's curve of β against load reaches


def left_undone(
    evidence: Evidence, outlook: Outlook, verdict: Verdict, queue: Queue, rows: pd.DataFrame, outcome: Outcome
) -> pd.DataFrame:
    """The columns of RISKS but the risks, for every structure."""
    count = len(evidence.in_use)
    is_owed = ~rows["funded"] & ((rows["aim"] != "risk") | queue.needs.is_below[rows["element"]])
    cut = _load_cut(evidence, outlook, verdict, queue)
    whole_cut = np.where(_has_more_than_load(evidence, outlook, queue), np.nan, cut)

    def in_calendar(years: np.ndarray) -> pd.Series:
        return pd.Series(evidence.as_of.year + years, dtype="Int32").where(years >= 0)

    return pd.DataFrame(
        {
            "structure": np.arange(count),
            "left_by_plan": _why_left(evidence, queue, rows, outcome),
            "funded_cost": np.bincount(rows["structure"], rows["cost"] * rows["funded"], count),
            "unfunded_cost": np.bincount(rows["structure"], rows["cost"] * is_owed, count),
            "at_target_in": in_calendar(outcome.cured_in),
            "below_target_in": in_calendar(outcome.falls_in),
            "critical_in": in_calendar(critical_in(queue.needs, rows, queue.turns_critical, queue.is_critical)),
            "load_cut": whole_cut,
            "load_cut_until_repair": np.maximum(whole_cut, _cut_until_cured(queue, outcome)),
            "load_cut_for_beta": cut,
        }
    )


def _why_left(evidence: Evidence, queue: Queue, rows: pd.DataFrame, outcome: Outcome) -> pd.Series:
    """Of each structure in use that is below its target, or for lack of money will be, despite what is done now."""
    needs = queue.needs

    def have(wanted: pd.Series) -> Bools:
        return np.isin(np.arange(len(needs.falls)), rows["element"][wanted])

    is_funded = have(rows["funded"])
    is_never_cured = needs.is_below & outcome.is_short.all(axis=0)
    is_last = rows["funded"] & ~rows[["element", "funded"]].duplicated(keep="last")
    is_never_cured |= needs.is_below & have(is_last & (rows["beta_after"] < evidence.target[rows["element"]]))
    waits = outcome.is_short[:-1] & ~outcome.is_short[1:]
    is_not_kept = have(~rows["funded"] & (rows["aim"] == "keep")) & ~outcome.was_below[needs.structure]
    cases = [
        needs.is_below & ~queue.remedies.any_of(queue.remedies.until[:, 0] > 0) & ~is_funded,
        needs.is_below & ~is_funded & ~have(~rows["funded"]),
        (is_never_cured & have(~rows["funded"])) | is_not_kept,
        is_never_cured,
        waits.any(axis=0),
    ]
    why = np.where(needs.is_unpriced, 0, len(WHY_LEFT))
    np.minimum.at(why, needs.structure, np.select(cases, range(len(cases)), len(WHY_LEFT)))
    return pd.Series(np.array([*WHY_LEFT, None], object)[why], dtype=str)


def _cut_until_cured(queue: Queue, outcome: Outcome) -> Floats:
    """The share of each structure's load that must come off through the years in which it waits for its target."""
    needs = queue.needs
    cured_in = outcome.cured_in
    waits = outcome.is_short & (np.arange(needs.years)[:, None] < cured_in[needs.structure])
    bearable = np.ones(len(cured_in))
    for own in needs.prognoses:
        least = np.where(waits[:, own.element], own.bearable(), 1).min(axis=0)
        np.minimum.at(bearable, needs.structure[own.element], np.nan_to_num(least))
    cut = np.ceil(100 * (1 - bearable)) / 100
    return np.where((cured_in >= 0) & (cut <= _GREATEST_CUT), cut, np.nan)


def _has_more_than_load(evidence: Evidence, outlook: Outlook, queue: Queue) -> Bools:
    """Of each structure: whether it is below its target for a reason that no cut in load would lift."""
    needs = queue.needs
    is_other = needs.has_flaw | (evidence.is_durability & (outlook.prospects.beta < evidence.target))
    return needs.is_unpriced | (np.bincount(needs.structure, is_other, len(evidence.in_use)) > 0)


def _load_cut(evidence: Evidence, outlook: Outlook, verdict: Verdict, queue: Queue) -> Floats:
    """The share of the whole load that must come off each structure, for every β to be at its target today.

    NaN if no β is below it, or if no cut can be found for one that is, as at a weak spot.
    """
    is_low = queue.needs.is_below & (outlook.prospects.beta < evidence.target) & ~evidence.is_durability
    cut = pd.Series(-outlook.years["extra_load"].to_numpy(float)[is_low]).fillna(np.inf)
    greatest = cut.groupby(queue.needs.structure[is_low]).max().reindex(np.arange(len(evidence.in_use)))
    in_hundredths = np.maximum(np.ceil(100 * greatest.to_numpy()), 1) / 100
    in_hundredths[queue.needs.structure[verdict.weak_spots["element"].to_numpy(int)]] = np.nan
    return np.where(in_hundredths < 1, in_hundredths, np.nan)
