"""What one change would do to β today, on a portfolio that is assessed already. Only its elements are solved."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from ..arrays import Floats, Ints
from ..assessing import Assessed, Steps, assess_to_verdict
from ..assessment.elements import Solver
from ..assessment.elements.solutions import NoCache
from ..assessment.evidence import gather_evidence
from ..errors import InputError
from ..inputs import Inputs
from ..messages import message
from ..model.portfolio import Portfolio

# In the order in which they are listed.
ANSWERS = ("falls_below", "stays_below", "unknown", "reaches", "stays")


@dataclass(frozen=True)
class Change:
    """An `amount` that is added to a load, or that a size or a strength becomes; or one of the type's repairs."""

    kind: Literal["load", "value", "repair"]
    type: str
    name: str  # of the variable or the repair
    amount: float = 0.0


def assessed_today(portfolio: Portfolio, inputs: Inputs, as_of: date) -> Assessed:
    """With no plans, and no store."""
    return assess_to_verdict(gather_evidence(portfolio, inputs, as_of), Solver(portfolio, NoCache()), Steps())


def elements_of(inputs: Inputs, kind: str, structure_id: str, element_id: str) -> Ints:
    """Those of a type. An id that is empty stands for all."""
    elements = inputs.elements
    is_wanted = (elements["type"] == kind).to_numpy()
    if structure_id:
        is_wanted = is_wanted & (inputs.structures["structure_id"] == structure_id).to_numpy()[elements["structure"]]
    if element_id:
        is_wanted = is_wanted & (elements["element_id"] == element_id).to_numpy()
    if not is_wanted.any():
        raise InputError(message('No element of the type "{name}" is found there.', name=kind))
    return np.flatnonzero(is_wanted)


def answers(assessed: Assessed, change: Change, element: Ints) -> pd.DataFrame:
    """For each element its ids, `beta_before`, `beta`, `beta_target` and one of ANSWERS. No other rule is asked."""
    prospects = assessed.outlook.prospects
    inputs = prospects.evidence.inputs
    structure = inputs.elements["structure"].to_numpy()[element]
    before = prospects.beta[element]
    after = _beta(assessed, change, element)
    target = prospects.evidence.target[element]
    cases = [(after < target) & (before >= target), after < target, np.isnan(after), before < target]
    rows = pd.DataFrame(
        {
            "structure_id": inputs.structures["structure_id"].to_numpy()[structure],
            "element_id": inputs.elements["element_id"].to_numpy()[element],
            "beta_before": before,
            "beta": after,
            "beta_target": target,
            "answer": np.select(cases, ANSWERS[:-1], ANSWERS[-1]),
        }
    )
    return rows.iloc[np.lexsort((after - target, pd.Index(ANSWERS).get_indexer(rows["answer"])))]


def verdicts(before: Assessed, after: Assessed, element: Ints) -> pd.DataFrame:
    """Of these elements' structures, and of any other that changes its category: both results, the worst first."""
    inputs = after.outlook.prospects.evidence.inputs
    was = before.verdict.structures
    now = after.verdict.structures
    rows = pd.DataFrame(
        {
            "structure_id": inputs.structures["structure_id"],
            "category_before": was["category"].astype(str),
            "category": now["category"].astype(str),
            "beta_before": was["beta_projected"],
            "beta": now["beta_projected"],
            "reason": now["reasons"].astype(object).str.partition("\n")[0],
        }
    )
    is_shown = rows.index.isin(inputs.elements["structure"].iloc[element]) | (
        rows["category"] != rows["category_before"]
    )
    return rows.loc[now["rank"][is_shown].sort_values().index]


def _beta(assessed: Assessed, change: Change, element: Ints) -> Floats:
    prospects = assessed.outlook.prospects
    problem = prospects.evidence.portfolio.element_types[change.type]
    if change.kind == "repair":
        today = np.zeros(len(element))
        return prospects.beta_with(element, np.full(len(element), problem.repairs[change.name], object), today, today)
    return prospects.beta_if(element, change.name, change.amount, is_added=change.kind == "load")
