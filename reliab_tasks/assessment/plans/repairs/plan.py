"""The repair plan: what the budget should buy and when, and what it leaves undone."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....columns.decisions import BUDGET_LEVELS, PROGRAMME, REPAIR_PLAN, RISKS
from ....model.decisions import RepairPlan
from ....plain import plain, records
from ...evidence import Evidence
from ...outlook import Outlook
from ...verdict import Verdict
from .actions import Actions
from .budgets import Budgets, programme
from .facts import listed_for_the_page
from .hazards import Hazards
from .left import left_undone
from .needs import find_needs
from .options import find_options
from .outcome import Outcome
from .paying import Committed, Paying, choose_paying
from .purse import Purse
from .remedies import find_remedies
from .risk import Stakes, summed
from .rows import in_sequence, rows_of_works
from .safety import Funding, Queue, fund_safety


@dataclass(frozen=True)
class Repairs:
    rows: pd.DataFrame  # REPAIR_PLAN
    structures: pd.DataFrame  # RISKS
    programme: pd.DataFrame  # PROGRAMME
    levels: pd.DataFrame  # BUDGET_LEVELS
    facts: dict[str, Any] | None


def repair_plan(evidence: Evidence, outlook: Outlook, verdict: Verdict) -> Repairs:
    """Safety is funded first, unless the aim is money. What pays is chosen from the rest."""
    plan = evidence.portfolio.repair_plan
    everyone = np.arange(len(evidence.inputs.structures))
    if plan is None:
        structures = RISKS.empty().reindex(everyone).assign(structure=everyone)
        return Repairs(REPAIR_PLAN.empty(), structures, PROGRAMME.empty(), BUDGET_LEVELS.empty(), None)
    actions = {kind: Actions.of(evidence, kind) for kind in evidence.portfolio.element_types}
    queue = _queue(evidence, outlook, verdict, actions, plan.years)
    needs = queue.needs
    safe = fund_safety(queue, plan.budget, plan.yearly_budget)
    levels, least_costs = Budgets(evidence, actions, queue).levels(plan, safe)
    funding = safe if plan.aim == "safety" else Funding(Purse(plan.years, plan.budget, plan.yearly_budget))

    stakes = Stakes.of(evidence, plan)
    hazards = Hazards(evidence, outlook, stakes)
    # With no cost of failure nothing can be said to pay.
    weighed_actions = actions if stakes.in_money or plan.aim == "money" else {}
    options = find_options(evidence, hazards, weighed_actions, at_every_station=plan.yearly_budget is not None)
    for_safety = in_sequence(evidence, actions, rows_of_works(funding.purse.works, funded=True))
    committed = Committed(needs, for_safety, hazards.reliefs(for_safety), stakes)
    paying = choose_paying(options, committed, *_money_left(plan, funding))
    rows = in_sequence(evidence, actions, *_together(for_safety, funding, paying))

    hazard = summed(options.hazard, needs.structure, len(everyone))
    rows, relief = _with_risks(rows, hazards.reliefs(rows), hazard, stakes)
    rows = _with_betas(rows, outlook)
    outcome = Outcome.of(needs, rows)
    is_weighed = np.bincount(needs.structure, options.is_weighed, len(everyone)) > 0
    structures = left_undone(evidence, outlook, verdict, queue, rows, outcome).assign(
        risk=np.where(is_weighed, stakes.risk(hazard, everyone), np.nan),
        risk_with_plan=np.where(is_weighed, stakes.risk(hazard - relief, everyone), np.nan),
    )
    by_year = programme(evidence, plan, needs, rows, outcome)
    rows = _as_published(rows, queue, evidence.as_of.year)
    too_dear = [work.element for work in funding.unfunded if work.cost > funding.purse.yearly]
    facts = {
        "gap": paying.gap,
        "unproven": funding.unproven,
        "in_money": stakes.in_money,
        "guessed_costs": int((stakes.is_guessed & is_weighed).sum()),
        "counts_damage": bool(options.hazard[1].any()),
        "has_actions": any(problem.repairs for problem in evidence.portfolio.element_types.values()),
        "not_weighed": int((~is_weighed & evidence.in_use).sum()),
        "curve": [(cost, structures["risk"].sum() - removed) for cost, removed in paying.curve if plan.aim == "money"],
        "least_costs": least_costs,
        "below_today": int(outcome.was_below.sum()),
        "stay_below": int(outcome.stays_below.sum()),
        "owed": structures["unfunded_cost"].sum(),
        "programme": records(by_year),
        "levels": records(levels),
        **listed_for_the_page(evidence, outlook, verdict, rows, structures, too_dear),
    }
    return Repairs(rows[REPAIR_PLAN.names], RISKS.of(structures), by_year, levels, plain(facts))


def _queue(evidence: Evidence, outlook: Outlook, verdict: Verdict, actions: dict[str, Actions], years: int) -> Queue:
    needs = find_needs(evidence, outlook, verdict, actions, years)
    lack = np.zeros(len(needs.falls))
    in_danger = np.zeros(len(needs.falls), bool)
    turns_critical = np.full(len(needs.falls), years)
    for prognosis in needs.prognoses:
        lack[prognosis.element], in_danger[prognosis.element] = prognosis.shortfall()
        turns_critical[prognosis.element] = prognosis.critical_from(())[0]
    judged = verdict.structures
    # One that is not assessed has no rank, and comes last.
    rank = judged["rank"].to_numpy(float, na_value=np.nan)
    rank = np.where(np.isnan(rank), len(rank) + 1 + np.arange(len(rank)), rank)
    is_critical = (judged["category"] == "critical").to_numpy()
    return Queue(needs, find_remedies(needs), rank, is_critical, lack, in_danger, turns_critical)


def _money_left(plan: RepairPlan, funding: Funding) -> tuple[float, Floats | None]:
    """In all, and in each year. While safety lacks money, the rest of a `budget` is kept for it."""
    purse = funding.purse
    is_kept = funding.unfunded and math.isfinite(purse.left)
    return 0.0 if is_kept else purse.left, None if plan.yearly_budget is None else np.array(purse.room)


def _together(for_safety: pd.DataFrame, funding: Funding, paying: Paying) -> list[pd.DataFrame]:
    """All the rows. A repair that pays and takes the place of one for safety has that one's aim."""
    aims = for_safety.groupby("element")["aim"].first()
    unfunded = rows_of_works(funding.unfunded, funded=False)
    return [
        for_safety[~for_safety["element"].isin(paying.funded["element"])],
        paying.funded.assign(aim=paying.funded["element"].map(aims).astype(object).fillna("risk"), funded=True),
        unfunded,
        paying.unfunded[~paying.unfunded["element"].isin(unfunded["element"])].assign(aim="risk", funded=False),
    ]


def _with_risks(rows: pd.DataFrame, relief: Floats, hazard: Floats, stakes: Stakes) -> tuple[pd.DataFrame, Floats]:
    """The rows in their structure's order, with the risk about each; and the hazard that the funded take from it."""
    keys = ["structure", "funded", "is_for_safety", "year"]
    rows = rows.assign(is_for_safety=rows["aim"] != "risk")
    rows = rows.sort_values(keys, ascending=[True, False, False, True], kind="stable")
    structure = rows["structure"].to_numpy()
    relief = relief[..., rows.index]
    by_row = pd.DataFrame(relief.reshape(2 * relief.shape[1], -1).T)
    after = hazard[..., structure] - by_row.groupby(structure).cumsum().to_numpy().T.reshape(relief.shape)
    rows = rows.assign(risk_before=stakes.risk(after + relief, structure), risk_after=stakes.risk(after, structure))
    return rows, summed(relief * rows["funded"].to_numpy(), structure, hazard.shape[-1])


def _with_betas(rows: pd.DataFrame, outlook: Outlook) -> pd.DataFrame:
    element = rows["element"].to_numpy()
    years = rows["year"].to_numpy(float)

    def beta(repair: str, restored: str) -> Floats:
        return outlook.prospects.beta_with(
            element, rows[repair].to_numpy(object), years, rows[restored].to_numpy(float)
        )

    return rows.assign(beta_before=beta("before", "restored_before"), beta_after=beta("after", "restored"))


def _as_published(rows: pd.DataFrame, queue: Queue, first_year: int) -> pd.DataFrame:
    """The funded first. Safety's rows come by year and rank; the others by the risk removed for the money."""
    own = rows.assign(removed=rows["risk_before"] - rows["risk_after"]).groupby(
        ["structure", "funded", "is_for_safety"]
    )
    worth = own["removed"].transform("sum") / own["cost"].transform("sum")
    is_for_safety = rows["is_for_safety"]
    keys = (
        ~rows["funded"],
        ~is_for_safety,
        np.where(is_for_safety, rows["year"], 0),
        np.where(is_for_safety, queue.rank[rows["structure"]], -worth),
    )
    rows = rows.iloc[np.lexsort(keys[::-1])].reset_index(drop=True)
    rows = rows.assign(year=first_year + rows["year"])
    return rows.astype({"element": np.int32, "action": str, "aim": str, "year": np.int32})
