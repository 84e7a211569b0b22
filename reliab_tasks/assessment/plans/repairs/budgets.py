"""The programme year by year, and what other budgets would do for safety."""

import math

import numpy as np
import pandas as pd

from ....columns.decisions import BUDGET_LEVELS, PROGRAMME
from ....model.decisions import RepairPlan
from ...evidence import Evidence
from .actions import Actions
from .needs import Needs
from .outcome import Outcome
from .rows import in_sequence, rows_of_works
from .safety import Funding, Queue, fund_safety

# Multiples of the budget that an owner may be offered, or may ask for.
_OF_BUDGET = (0.5, 1.0, 2.0)
_OF_YEARLY_BUDGET = (0.5, 1.0, 1.5, 2.0, 4.0)


def programme(evidence: Evidence, plan: RepairPlan, needs: Needs, rows: pd.DataFrame, outcome: Outcome) -> pd.DataFrame:
    """Rows of PROGRAMME."""
    years = np.arange(plan.years)
    by_year = rows[rows["funded"]].groupby("year")
    table = pd.DataFrame(
        {
            "year": evidence.as_of.year + years,
            "budget": np.nan if plan.yearly_budget is None else plan.yearly_budget,
            "cost": by_year["cost"].sum().reindex(years, fill_value=0.0),
            "repairs": by_year.size().reindex(years, fill_value=0),
            "structures": by_year["structure"].nunique().reindex(years, fill_value=0),
            "below_target": outcome.is_below.sum(axis=1),
            "below_target_with_no_plan": Outcome.of(needs, rows.iloc[:0]).is_below.sum(axis=1),
        }
    )
    return PROGRAMME.of(table)


class Budgets:
    """Safety's plan for other budgets."""

    def __init__(self, evidence: Evidence, actions: dict[str, Actions], queue: Queue) -> None:
        self._evidence = evidence
        self._actions = actions
        self._queue = queue

    def levels(self, plan: RepairPlan, own: Funding) -> tuple[pd.DataFrame, dict[str, float]]:
        """Rows of BUDGET_LEVELS, of which `own` is the plan's; and the least cost of each aim."""
        nothing = fund_safety(self._queue, 0, None)
        everything = own if plan.budget is None and plan.yearly_budget is None else fund_safety(self._queue, None, None)
        least = {aim: sum(w.cost for w in nothing.unfunded if w.aim == aim) for aim in ("critical", "deficient")}
        whole = sum(work.cost for work in everything.purse.works)
        least["keep"] = max(whole - sum(least.values()), 0.0)

        levels: dict[tuple[float | None, float | None], Funding | None]
        if plan.yearly_budget:
            dearest = max((work.cost for work in own.unfunded if work.cost > plan.yearly_budget), default=0)
            sums = {*(share * plan.yearly_budget for share in _OF_YEARLY_BUDGET), dearest or plan.yearly_budget}
            levels = {(plan.budget, yearly): None for yearly in sorted(sums)}
        else:
            sums = {least["critical"], least["critical"] + least["deficient"]}
            sums |= {share * plan.budget for share in _OF_BUDGET} if plan.budget else {whole / 2}
            levels = {(0.0, None): nothing}
            levels |= {(math.ceil(total), None): None for total in sums if 0 < total < whole and total != plan.budget}
            levels[math.ceil(whole), None] = everything
        mine = (math.ceil(whole), None) if own is everything else (plan.budget, plan.yearly_budget)
        levels[mine] = own
        rows = [
            (*level, level == mine and plan.aim == "safety", *self._result(funding or fund_safety(self._queue, *level)))
            for level, funding in levels.items()
        ]
        table = pd.DataFrame(rows, columns=BUDGET_LEVELS.names)
        table = table.astype({column.name: column.kind.pandas for column in BUDGET_LEVELS.columns})
        return table.sort_values(["budget", "yearly_budget"], ignore_index=True), least

    def _result(self, funding: Funding) -> tuple[float, int, int, int, int | None]:
        rows = in_sequence(self._evidence, self._actions, rows_of_works(funding.purse.works, funded=True))
        outcome = Outcome.of(self._queue.needs, rows)
        last = int(outcome.cured_in.max(initial=-1))
        return (
            rows["cost"].sum(),
            outcome.stays_below.sum(),
            (outcome.stays_below & self._queue.is_critical).sum(),
            outcome.is_below[-1].sum(),
            self._evidence.as_of.year + last if last >= 0 else None,
        )
