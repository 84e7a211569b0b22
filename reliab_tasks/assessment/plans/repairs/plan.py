"""The repair plan: what the budget should buy and when, and what it leaves undone."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....columns.decisions import REPAIR_PLAN, RISKS
from ....plain import plain
from ...elements import ElementResults
from ...evidence import Evidence
from ...outlook import Outlook
from ...verdict import Verdict
from .choice import best_at_price, choose
from .options import Options, find_options
from .packages import Packages, package
from .risk import Stakes, summed

WHY_LEFT = ("no_action", "not_worth_it", "unfunded", "not_enough", "later")  # a structure gets its first
_FUNDED_SHOWN, _UNFUNDED_SHOWN, _LEFT_SHOWN, _CURVE_POINTS = 30, 10, 120, 40


@dataclass(frozen=True)
class Repairs:
    rows: pd.DataFrame  # REPAIR_PLAN
    structures: pd.DataFrame  # RISKS
    facts: dict[str, Any] | None


def repair_plan(evidence: Evidence, elements: ElementResults, outlook: Outlook, verdict: Verdict) -> Repairs:
    plan, everyone = evidence.portfolio.repair_plan, np.arange(len(evidence.inputs.structures))
    if plan is None:
        return Repairs(REPAIR_PLAN.empty(), RISKS.empty().reindex(everyone).assign(structure=everyone), None)
    stakes, structure_of = Stakes.of(evidence, plan), evidence.inputs.elements["structure"].to_numpy()
    options = find_options(evidence, elements, outlook, stakes)
    hazard = summed(options.hazard, structure_of, len(everyone))
    packages = package(options, structure_of, hazard, stakes)
    offers = packages.group, packages.cost, packages.gain
    chosen, gap = choose(*offers, np.inf if plan.budget is None else plan.budget)
    funded, worthwhile = packages.options_of(chosen), packages.options_of(best_at_price(*offers, 0)[0])
    rows = _rows(evidence, options, hazard, stakes, funded, worthwhile)
    years = stakes.years[rows["station"]]
    betas = outlook.prospects.repair_betas(rows["element"].to_numpy(), rows["action"].to_numpy(object), years)
    rows = rows.assign(beta_before=betas[0], beta_after=betas[1])

    relief = summed(options.relief[..., funded], structure_of[options.table["element"][funded]], len(everyone))
    is_weighed = np.bincount(structure_of, options.is_weighed, len(everyone)) > 0
    structures = pd.DataFrame(
        {
            "structure": everyone,
            "risk": np.where(is_weighed, stakes.risk(hazard, everyone), np.nan),
            "risk_with_plan": np.where(is_weighed, stakes.risk(hazard - relief, everyone), np.nan),
            "left_by_plan": _why_left(evidence, outlook, verdict, options, rows),
        }
    )
    facts = {
        "gap": gap,
        "in_money": stakes.in_money,
        "guessed_costs": int((stakes.is_guessed & is_weighed).sum()),
        "counts_damage": bool(options.hazard[1].any()),
        "has_actions": bool(options.has_action.any()),
        "not_weighed": int((~is_weighed & evidence.in_use).sum()),
        "curve": _risk_against_budget(packages, structures["risk"].sum()),
        **_for_the_page(evidence, elements, verdict, rows, structures),
    }
    return Repairs(rows[REPAIR_PLAN.names], RISKS.of(structures), plain(facts))


def _rows(
    evidence: Evidence, options: Options, hazard: Floats, stakes: Stakes, funded: Ints, worthwhile: Ints
) -> pd.DataFrame:
    """The funded first; then what else would pay. Structures come by the risk removed for the money."""
    element = options.table["element"].to_numpy()
    index = np.append(funded, worthwhile[~np.isin(element[worthwhile], element[funded])])
    rows = options.table.iloc[index].assign(funded=np.arange(len(index)) < len(funded))
    rows = rows.assign(structure=evidence.inputs.elements["structure"].to_numpy()[rows["element"]])
    rows = rows.sort_values(["structure", "funded", "station"], ascending=[True, False, True], kind="stable")
    structure, relief = rows["structure"].to_numpy(), options.relief[..., rows.index]
    by_row = pd.DataFrame(relief.reshape(2 * relief.shape[1], -1).T)
    after = hazard[..., structure] - by_row.groupby(structure).cumsum().to_numpy().T.reshape(relief.shape)
    rows = rows.assign(risk_before=stakes.risk(after + relief, structure), risk_after=stakes.risk(after, structure))
    own = rows.assign(removed=rows["risk_before"] - rows["risk_after"]).groupby(["structure", "funded"])
    rows = rows.assign(
        element=rows["element"].astype(np.int32),
        action=rows["action"].astype(str),
        year=(evidence.as_of.year + stakes.years[rows["station"]]).astype(np.int32),
        worth=own["removed"].transform("sum") / own["cost"].transform("sum"),
    )
    return rows.sort_values(["funded", "worth"], ascending=False, kind="stable", ignore_index=True)


def _why_left(
    evidence: Evidence, outlook: Outlook, verdict: Verdict, options: Options, rows: pd.DataFrame
) -> pd.Series:
    """Of each structure in use that is below its target, and stays so for all that the plan does now."""
    target, kinds = evidence.target, evidence.inputs.elements["type"]
    own = rows.set_index("element").reindex(np.arange(len(target)))
    is_funded, has_row = own["funded"].eq(True).to_numpy(), own["funded"].notna().to_numpy()
    poor = outlook.conditions.table[outlook.conditions.table["state"].isin(("deficient", "critical"))]
    poor = pd.DataFrame({"element": poor["element"], "name": poor["condition"].astype(str)})
    poor = poor.assign(type=kinds.to_numpy()[poor["element"]], action=own["action"].to_numpy()[poor["element"]])
    mends = {
        (kind, action, name)
        for kind, problem in evidence.portfolio.element_types.items()
        for action, repair in problem.repairs.items()
        for name in (problem.conditions if repair.restores == "all" else repair.restores)
    }
    unmended = poor["element"][
        [key not in mends for key in zip(poor["type"], poor["action"], poor["name"], strict=True)]
    ]
    is_below = (outlook.years["beta_projected"] < target) | own.index.isin(poor["element"])
    cases = [
        is_below & ~options.has_action,
        is_below & ~has_row,
        is_below & ~is_funded,
        is_below & ((own["beta_after"] < target) | own.index.isin(unmended)),
        is_funded & (own["station"] > 0) & (is_below | (own["beta_before"] < target)),
    ]
    structure_of, count = evidence.inputs.elements["structure"].to_numpy(), len(evidence.inputs.structures)
    why = np.full(count, len(WHY_LEFT))
    np.minimum.at(why, structure_of, np.select(cases, range(len(cases)), len(WHY_LEFT)))
    # A defect or a recorded category has no chance to weigh, and no action.
    category = verdict.structures.set_index("structure")["category"].sort_index()
    why[category.isin(("critical", "deficient")) & (np.bincount(structure_of, is_below, count) == 0)] = 0
    return pd.Series(np.array([*WHY_LEFT, None], object)[why], dtype=str).where(evidence.in_use)


def _risk_against_budget(packages: Packages, risk: float) -> list[tuple[float, float]]:
    """The best plans at falling prices of the budget."""
    if not len(packages.cost):
        return [(0.0, risk)]
    prices = np.quantile(packages.gain / packages.cost, np.linspace(1, 0, _CURVE_POINTS) ** 0.5) * 0.999
    plans = (best_at_price(packages.group, packages.cost, packages.gain, price)[0] for price in (*prices, 0))
    return sorted({(0.0, risk), *((packages.cost[own].sum(), risk - packages.removed[own].sum()) for own in plans)})


def _for_the_page(
    evidence: Evidence, elements: ElementResults, verdict: Verdict, rows: pd.DataFrame, structures: pd.DataFrame
) -> dict[str, Any]:
    """Totals, and the first rows of each list. The tables hold them all."""
    inputs, types = evidence.inputs, evidence.portfolio.element_types

    def listed(own: pd.DataFrame, most: int) -> dict[str, Any]:
        shown = own.head(most).join(inputs.elements[["element_id", "type"]], on="element")
        shown = shown.join(inputs.structures["structure_id"], on="structure").join(
            elements.table["basis"], on="element"
        )
        return {"count": len(own), "cost": own["cost"].sum(), "rows": shown.to_dict("records")}

    left = structures.dropna(subset="left_by_plan").merge(verdict.structures[["structure", "rank", "category"]])
    left = left.sort_values("rank").join(inputs.structures[["structure_id", "name"]], on="structure")
    return {
        "labels": {kind: {name: own.label or name for name, own in types[kind].repairs.items()} for kind in types},
        "risk": structures["risk"].sum(),
        "risk_with_plan": structures["risk_with_plan"].sum(),
        "funded": listed(rows[rows["funded"]], _FUNDED_SHOWN),
        "unfunded": listed(rows[~rows["funded"]], _UNFUNDED_SHOWN),
        "left": {"count": len(left), "rows": left.head(_LEFT_SHOWN).to_dict("records")},
    }
