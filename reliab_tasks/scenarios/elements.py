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
ANSWERS = ("falls_below", "stays_below", "unknown", "held_back", "reaches", "stays")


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
    """For each element its ids, `beta_before`, `beta`, `beta_target`, one of ANSWERS, and the `findings` beside β.

    Those are the structure's own today. They are not judged again, so an element that has any is only `held_back`.
    """
    prospects = assessed.outlook.prospects
    inputs = prospects.evidence.inputs
    structure = inputs.elements["structure"].to_numpy()[element]
    before = prospects.beta[element]
    after = _beta(assessed, change, element)
    target = prospects.evidence.target[element]
    findings = _standing(assessed, element).reindex(structure).to_numpy(object)
    has_findings = pd.notna(findings)
    cases = [(after < target) & (before >= target), after < target, np.isnan(after), has_findings, before < target]
    rows = pd.DataFrame(
        {
            "structure_id": inputs.structures["structure_id"].to_numpy()[structure],
            "element_id": inputs.elements["element_id"].to_numpy()[element],
            "beta_before": before,
            "beta": after,
            "beta_target": target,
            "answer": np.select(cases, ANSWERS[:-1], ANSWERS[-1]),
            "findings": np.where(has_findings, findings, np.array(None)),
        }
    )
    return rows.iloc[np.lexsort((after - target, pd.Index(ANSWERS).get_indexer(rows["answer"])))]


def _beta(assessed: Assessed, change: Change, element: Ints) -> Floats:
    prospects = assessed.outlook.prospects
    problem = prospects.evidence.portfolio.element_types[change.type]
    if change.kind == "repair":
        today = np.zeros(len(element))
        return prospects.beta_with(element, np.full(len(element), problem.repairs[change.name], object), today, today)
    return prospects.beta_if(element, change.name, change.amount, is_added=change.kind == "load")


def _standing(assessed: Assessed, element: Ints) -> pd.Series:
    """By structure: the rules that keep it from `adequate`, but for these elements' β and what follows from it."""
    findings = assessed.verdict.findings
    found = findings[findings["gives"].notna() & ~findings["rule"].isin(("target", "durability", "soon"))]
    prospects = assessed.outlook.prospects
    is_low = prospects.beta < prospects.evidence.target
    is_low[element] = False
    owner = prospects.evidence.inputs.elements["structure"].to_numpy()
    odd = prospects.evidence.odd_readings
    # A weak spot that holds today may not hold after the change.
    spots = odd["element"][odd["doubt"] & odd["section"].notna() & odd["element"].isin(element)].to_numpy(int)
    parts = [
        pd.DataFrame({"structure": owner[is_low], "rule": "target"}),
        pd.DataFrame({"structure": owner[spots], "rule": "section"}),
        found[["structure", "rule"]].astype({"rule": str}),
    ]
    rules = pd.concat(parts).drop_duplicates()
    return rules[rules["structure"].isin(owner[element])].groupby("structure")["rule"].agg(list)
