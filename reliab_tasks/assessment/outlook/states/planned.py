"""β before and after each planned event, and whether it may go ahead."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ....arrays import Bools, Floats
from ....columns.decisions import PLANNED
from ...elements.ranges import out_of_range
from ...elements.solutions import Solver
from ..crossing import Bracket
from ..widening import widened
from .events import in_force, loaded
from .lives import Lives

_HARM = 1e-3  # the least fall in β that is one
_SEARCH_STEPS = 9


def planned_events(lives: Lives, listed: pd.DataFrame, doubt: Floats, solver: Solver) -> pd.DataFrame:
    """The batch's rows of PLANNED. `listed` has all its planned events, and `lives` those that count."""
    sure = lives.keeping(lives.events["sure"])
    before = _beta(lives, listed, doubt, solver, with_it=False)
    after = _beta(lives, listed, doubt, solver)
    target = lives.batch.target[listed["place"]]
    is_load = listed["event"] == "load_change"
    renews = listed["event"] == "replacement"  # which ends any strengthening
    is_uncovered = is_load & _leaves_range(lives, listed) & ~(after < target)
    after[is_uncovered] = np.nan
    adds = is_load & ((listed["factor"] > 1) | (listed["value"] > 0))
    weakens = ~is_load & (listed["factor"] < 1)
    harms = adds | weakens | is_uncovered | ((is_load | renews) & (after < before - _HARM))
    alone = after.copy()
    alone[harms & ~renews] = _beta(sure, listed[harms & ~renews], doubt, solver)
    cases = {
        "unknown": np.isnan(after) | (weakens & (listed["strength"] == 1)),
        "refuse": after < target,
        "after_works": alone < target,
    }
    advice = pd.Series(np.select(list(cases.values()), list(cases), "within_target"), listed.index, str).where(harms)
    rows = listed.assign(beta_before=before, beta_after=after, beta_target=target, advice=advice)
    has_room = (advice == "refuse") & (before > target) & ~renews
    rows["allowed"] = _allowed(lives, rows[has_room], doubt, solver)
    rows["p_test_fails"] = _chance_of_breaking(lives, rows[rows["event"] == "proof_load"], solver)
    return rows[PLANNED.names]


def unsolved_events(listed: pd.DataFrame) -> pd.DataFrame:
    """The rows of PLANNED for elements whose type has conditions alone."""
    is_load = listed["event"] == "load_change"
    harms = np.where(is_load, (listed["factor"] > 1) | (listed["value"] > 0), listed["factor"] < 1)
    advice = pd.Series("unknown", listed.index, str).where(harms)
    return PLANNED.filled(listed[["element", "date", "event", "factor", "variable", "value"]].assign(advice=advice))


def _beta(lives: Lives, events: pd.DataFrame, doubt: Floats, solver: Solver, with_it: bool = True) -> Floats:
    """On each event's day, with today's doubt, as if surveys went on. A replacement ends that doubt."""
    place = events["place"].to_numpy()
    day = events["day"].to_numpy(float)
    through = events["number"].to_numpy() - (not with_it)
    so_far = in_force(lives.events, place, day, through)
    renewed = so_far["case"][(so_far["event"] == "replacement") & ~so_far["done"]]
    own_doubt = np.where(np.isin(np.arange(len(place)), renewed), 0, doubt[place])
    return widened(solver.beta(lives.at(place, day, through)), own_doubt)


def _leaves_range(lives: Lives, events: pd.DataFrame) -> Bools:
    """Whether each event leaves its element, as surveyed, outside its formula's range."""
    surveyed = lives.as_surveyed(events["place"].to_numpy())
    changed = loaded(surveyed, in_force(lives.events, surveyed.place, surveyed.day, events["number"].to_numpy()))
    return np.isin(np.arange(len(events)), out_of_range(changed)["place"])


def _chance_of_breaking(lives: Lives, tests: pd.DataFrame, solver: Solver) -> pd.Series:
    """Under each proof load, given those that were carried before it."""
    if tests.empty or not lives.batch.design.model.has_load:
        return pd.Series(dtype=float)
    before = lives.at(tests["place"].to_numpy(), tests["day"].to_numpy(float), tests["number"].to_numpy() - 1)
    return pd.Series(ndtr(-solver.beta(replace(before, batch=lives.under_test(tests)))), tests.index)


def _allowed(lives: Lives, rows: pd.DataFrame, doubt: Floats, solver: Solver) -> pd.Series:
    """The `value` or `factor` that takes β just to its target, with its change cut to three digits."""
    share = pd.Series(np.nan, rows.index)
    # One event of an element at a time, since each is tried with the earlier ones as they were planned.
    for _, turn in rows.groupby(rows.groupby("place").cumcount()):
        share[turn.index] = _share_at_target(lives, turn, doubt, solver)
    neutral = rows["factor"].notna().astype(float)
    change = share * (rows["factor"].fillna(rows["value"]) - neutral)
    digit = 10 ** (np.floor(np.log10(change.abs().clip(lower=1e-12))) - 2)
    return (neutral + np.trunc(change / digit) * digit).round(12)


def _share_at_target(lives: Lives, rows: pd.DataFrame, doubt: Floats, solver: Solver) -> Floats:
    """Of each change, between solved states."""
    target = rows["beta_target"].to_numpy()

    def margin(share: Floats, wanted: Bools) -> Floats:
        events = lives.events.copy()
        events.loc[rows.index, "value"] = share * rows["value"]
        for name in ("factor", "strength"):
            events.loc[rows.index, name] = 1 + share * (rows[name] - 1)
        beta = _beta(replace(lives, events=events), rows[wanted], doubt, solver)
        return np.nan_to_num(beta - target[wanted], nan=-1.0)

    ends = np.array([np.zeros(len(rows)), np.ones(len(rows))])
    bracket = Bracket(ends, rows[["beta_before", "beta_after"]].to_numpy().T - target)
    return bracket.crossing(margin, ends, _HARM, _SEARCH_STEPS)
