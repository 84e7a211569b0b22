"""ξ, β and the utilization of an element as it was designed, while its type is being described."""

from dataclasses import dataclass

import numpy as np

from ..assessment.elements.single import Result, solve_checked
from ..assessment.evidence.design import find_designs
from ..assessment.evidence.targets import DEFAULT_CLASS, element_targets, general_rule, type_targets
from ..inputs import Inputs
from ..model.batch import Batch
from ..model.periods import for_reference_period
from ..model.portfolio import Portfolio
from ..reliability.linear import linearise


@dataclass(frozen=True)
class Design:
    result: Result
    target: float
    utilization: float | None
    element: str | None  # the structure's id and its own; None where the type has no elements, or all are alike


def weakest_design(portfolio: Portfolio, inputs: Inputs, kind: str) -> Design:
    """Of the type's elements, the one with the least margin at its means."""
    designs = find_designs(portfolio, inputs)
    model = designs.models[kind]
    members = designs.members[kind]
    period = portfolio.reference_period
    if members.size:
        batch = Batch.of(model, *designs.of(kind, members)[:2])
        place = int(np.argmin(np.nan_to_num(linearise(batch).gamma, nan=np.inf)))
        listed = inputs.elements.iloc[members[place]]
        called = f"{inputs.structures['structure_id'].iloc[listed['structure']]}, {listed['element_id']}"
        element = called if np.ptp(batch.mean, axis=1).any() else None
        batch = batch.take(np.array([place]))
        target = element_targets(portfolio, inputs)[members[place]]
    else:
        element = None
        batch = Batch.of(model, *for_reference_period(model, *model.design(), period))
        target = type_targets(model.problem, general_rule(portfolio), np.array([DEFAULT_CLASS]), period, period)[0]
    rules = designs.rules.get(kind)
    utilization = float(rules.as_designed(batch)[0]) if rules and not rules.lack else None
    return Design(solve_checked(batch, portfolio.method, portfolio.solver), float(target), utilization, element)
