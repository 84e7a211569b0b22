"""Target reliability, by consequence class, element type and period."""

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from ...arrays import Floats, Ints
from ...inputs import Inputs
from ...model.decisions import NEN_8700_PERIOD, USUAL_PERIOD, Targets
from ...model.portfolio import Portfolio
from ...model.problem import Problem

DEFAULT_CLASS = 2
# The years that each set is published for, and its β by class. NEN 8700's are from HERON 68(2), 2023, table 3.
_PUBLISHED = {
    "en1990": (1, (4.2, 4.7, 5.2)),
    "jcss_costly": (1, (3.1, 3.3, 3.7)),
    "jcss_normal": (1, (3.7, 4.2, 4.4)),
    "jcss_cheap": (1, (4.2, 4.4, 4.7)),
    "nen8700": (NEN_8700_PERIOD, (1.8, 2.5, 3.3)),
    "nen8700_renovation": (NEN_8700_PERIOD, (2.8, 3.3, 3.8)),
}
_EN_1990_IN_50_YEARS = (3.3, 3.8, 4.3)
# JCSS's for irreversible serviceability. Wear alone passes such a limit, once, so no period converts them.
_DURABILITY = dict.fromkeys(_PUBLISHED, 1.3) | {"jcss_normal": 1.7, "jcss_cheap": 2.3}


def over_period(beta: Floats | float, ratio: Floats | float) -> Floats:
    """The target that keeps the same chance a year over a period so many times as long: Φ(β_T) = Φ(β)^ratio."""
    return np.where(np.equal(ratio, 1), beta, ndtri_exp(ratio * log_ndtr(beta)))


def target_of(rule: float | Targets, classes: Ints, period: Floats | float, reference_period: float) -> Floats:
    """For each consequence class, over `period`. The user's own numbers are for the reference period."""
    if not isinstance(rule, Targets):
        return over_period(np.full(len(classes), rule), period / reference_period)
    if rule.name is None:
        return over_period(np.array(rule.by_class)[classes - 1], period / reference_period)
    tabled = (rule.name == "en1990") & np.equal(period, USUAL_PERIOD)
    years, by_class = _PUBLISHED[rule.name]
    converted = over_period(np.array(by_class)[classes - 1], period / years)
    return np.where(tabled, np.array(_EN_1990_IN_50_YEARS)[classes - 1], converted)


def type_targets(
    problem: Problem, general: float | Targets, classes: Ints, period: Floats | float, reference_period: float
) -> Floats:
    """The type's own rule stands before the `general` one."""
    own = problem.beta_target or problem.targets
    if problem.limit == "collapse":
        return target_of(own or general, classes, period, reference_period)
    rule = own or general
    if isinstance(rule, Targets) and rule.name:
        return np.full(len(classes), _DURABILITY[rule.name])
    stated = target_of(rule, classes, reference_period, reference_period)
    return stated if own else np.minimum(stated, _DURABILITY["en1990"])


def general_rule(portfolio: Portfolio) -> float | Targets:
    return portfolio.beta_target or portfolio.targets or Targets(name="en1990")


def consequence_classes(inputs: Inputs) -> Ints:
    classes: Ints = inputs.structures["consequence_class"].fillna(DEFAULT_CLASS).to_numpy(int)
    return classes


def structure_targets(portfolio: Portfolio, inputs: Inputs) -> Floats:
    """What holds for a structure's elements, unless their type has a target of its own."""
    period = portfolio.reference_period
    return target_of(general_rule(portfolio), consequence_classes(inputs), period, period)


def element_targets(portfolio: Portfolio, inputs: Inputs, period: Floats | None = None) -> Floats:
    """Over the reference period, or over each element's own `period`."""
    classes = consequence_classes(inputs)[inputs.elements["structure"].to_numpy()]
    years = np.full(len(classes), portfolio.reference_period) if period is None else period
    target, rule = np.full(len(classes), np.nan), general_rule(portfolio)
    for kind, problem in portfolio.element_types.items():
        own = (inputs.elements["type"] == kind).to_numpy()
        target[own] = type_targets(problem, rule, classes[own], years[own], portfolio.reference_period)
    return target
