"""The survey plan: what to measure next in each structure, and what a budget should buy."""

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...arrays import Bools, Floats
from ...reliability.linear import linearise, ratio
from ...uncertainty.survey_value import STEPS, Resolvable, SurveySteps, best_steps, spend
from ..elements import ElementResults
from ..evidence import Evidence
from ..evidence.batches import ElementBatch
from ..evidence.design import rows_of
from ..outlook import Outlook, widening

_TRIFLE = 0.1  # of the doubt that an element's best reading resolves
# A smaller chance of overturning a result is worth no money, or no suggestion.
_WORTH_FUNDING, _WORTH_SUGGESTING = 0.01, 0.05


def survey_plan(evidence: Evidence, elements: ElementResults, outlook: Outlook, spent: float = 0.0) -> pd.DataFrame:
    """A structure that the budget does not reach still gets its best next step, with `funded` false, if it has one."""
    steps, doubt = _possible_surveys(evidence, elements, outlook.age_doubts)
    # A reading would take away the doubt that age has added, so the margin counts from β without it.
    beta = outlook.years["beta_projected"].to_numpy()
    beta = np.maximum(beta, beta * widening(outlook.years["age_doubt"].to_numpy()))
    margin, resolved = beta - evidence.target, steps.resolved.cumsum(axis=0)
    with np.errstate(all="ignore"):
        below = ndtr(-margin / np.sqrt(resolved[-1]))
    was_flagged = outlook.years["beta_projected"].to_numpy() < evidence.target
    overturns = np.where(was_flagged, 1 - below, below)
    is_open = overturns >= _WORTH_SUGGESTING
    structure, budget = evidence.inputs.elements["structure"].to_numpy(), evidence.portfolio.survey_plan.budget
    funded = np.zeros(steps.cost.shape, bool)
    if budget:
        funded = spend(steps, steps.worth(np.abs(margin)) * (overturns >= _WORTH_FUNDING), budget - spent)

    # Enough to remove half of the doubt that readings can remove.
    modest = resolved - steps.resolved < resolved[-1] / 2
    reach = pd.Series(np.sqrt((steps.resolved * modest).sum(axis=0))).replace(0, np.nan)
    # The element whose verdict a survey is likeliest to overturn; and the worst, where that is below its target.
    least_firm = (np.abs(margin) / reach)[is_open & ~np.isin(structure, structure[funded[0]])].dropna()
    chosen = funded.copy()
    for candidates in (least_firm, pd.Series(margin)[is_open & was_flagged & ~funded[0]]):
        best = candidates.groupby(structure[candidates.index]).idxmin().to_numpy(int)
        chosen[:, best] = modest[:, best]

    step, element = np.nonzero(chosen & (steps.readings > 0))
    left = np.maximum(doubt[element] - resolved[step, element], 1e-6)
    chosen_steps = pd.DataFrame(
        {
            "element": element,
            "variable": _names(evidence, element, steps.row[step, element]),
            "readings": steps.readings[step, element].astype(int),
            "resolved": steps.resolved[step, element],
            "cost": steps.cost[step, element],
            "beta_gain": np.maximum(beta[element], 0) * (left**-0.5 - (left + steps.resolved[step, element]) ** -0.5),
            "chance_below_target": below[element],
            "funded": funded[step, element] if budget else pd.array([None] * len(element), "boolean"),
        }
    )
    totals = dict.fromkeys(("readings", "resolved", "cost", "beta_gain"), "sum") | {"chance_below_target": "first"}
    plan = chosen_steps.groupby(["element", "variable", "funded"], as_index=False, dropna=False).agg(totals)
    matters = plan["resolved"] >= _TRIFLE * plan.groupby("element")["resolved"].transform("max")
    return plan[matters | plan["funded"].fillna(False)].drop(columns="resolved")


def _possible_surveys(
    evidence: Evidence, elements: ElementResults, age_doubts: pd.DataFrame
) -> tuple[SurveySteps, Floats]:
    shape = (STEPS, len(evidence.target))
    steps = SurveySteps(*(np.zeros(shape, kind) for kind in (np.int8, np.float32, float, np.float32)))
    variance = np.ones(shape[1])
    for batch in elements.batches:
        own, place = rows_of(age_doubts, batch.element)
        aged = np.zeros(batch.known.mean.shape)
        aged[pd.Index(batch.current.model.names).get_indexer(own["variable"]), place] = own["doubt"]
        doubts, variance[batch.element] = _doubts(batch, evidence.measurable[batch.type], aged)
        for name, values in vars(best_steps(doubts)).items():
            getattr(steps, name)[:, batch.element] = values
    return steps, variance


def _doubts(batch: ElementBatch, measurable: Bools, aged: Floats) -> tuple[Resolvable, Floats]:
    """What readings could resolve, and the variance of β's margin (1 as solved) with every doubt about a mean."""
    known, options, variables = batch.known, batch.portfolio.survey_plan, batch.current.model.variables
    linear = linearise(batch.current)
    lever = np.nan_to_num(ratio(np.abs(linear.gradient), linear.margin_std))
    unread = (known.information == 0) & (known.count == 0) & measurable[:, None]
    reading_cov = batch.current.model.reading_covs(batch.portfolio.reading_cov)
    single = np.where(known.scatter > 0, known.scatter, reading_cov * np.abs(known.mean))
    # Anything may have happened to an element that nobody has looked at.
    unseen = np.maximum(single, options.unsurveyed_cov * np.abs(known.mean))
    doubt = lever * np.where(unread, np.where(known.information.any(axis=0), single, unseen), known.information)
    cost = np.where(measurable, [variable.reading_cost or options.reading_cost for variable in variables], np.inf)
    doubt = np.nan_to_num(doubt)
    # Readings that time has overtaken need not be outnumbered.
    count = np.where(aged > doubt, 0, known.count)
    doubts = Resolvable(np.hypot(doubt, aged), np.nan_to_num(lever * single), count, cost[:, None])
    return doubts, 1 + (unread * doubt**2 + aged**2).sum(axis=0)


def _names(evidence: Evidence, element: np.ndarray, row: np.ndarray) -> np.ndarray:
    names = np.empty(len(element), object)
    for kind, model in evidence.designs.models.items():
        own = np.isin(element, evidence.designs.members[kind])
        names[own] = np.array(model.names, object)[row[own]]
    return names
