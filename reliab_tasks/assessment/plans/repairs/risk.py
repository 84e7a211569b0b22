"""What failure would cost, and the risk that chances of failure make of it."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....model.decisions import RepairPlan
from ...evidence import Evidence
from ...evidence.targets import consequence_classes
from ...outlook import Outlook, stations

COLLAPSE, DAMAGE = 0, 1
CLASS_WEIGHTS = np.array([0.1, 1.0, 10.0])  # about the ratios of EN 1990's target Pf


@dataclass(frozen=True)
class Stakes:
    """A hazard is −ln(1 − chance) by the end of each interval, (collapse and damage, intervals, cases).

    The hazards of a structure's elements add, so that it is lost once however many of them fail.
    """

    years: Floats  # the stations
    weights: Floats  # (2, intervals): of the chance so far, such that each interval's new chance is discounted
    loss: Floats  # of each structure
    is_guessed: Bools
    money: Floats  # what a unit spent at each station weighs against the risk; nothing if risk is not in money
    discount: float

    @classmethod
    def of(cls, evidence: Evidence, plan: RepairPlan) -> "Stakes":
        """A missing `failure_cost` is the usual one of the others, moved to its consequence class."""
        years, given = stations(plan.years), evidence.inputs.structures["failure_cost"].to_numpy(float)
        by_class, is_known = CLASS_WEIGHTS[consequence_classes(evidence.inputs) - 1], np.isfinite(given)
        usual = np.median((given / by_class)[is_known]) if is_known.any() else 1.0
        discount = (1 + plan.discount) ** -((years[1:] + years[:-1]) / 2)
        weights = np.outer([1, plan.damage_share], -np.diff(discount, append=0))
        money = (1 + plan.discount) ** -years * is_known.any()
        return cls(years, weights, np.where(is_known, given, usual * by_class), ~is_known, money, plan.discount)

    @property
    def in_money(self) -> bool:
        return not self.is_guessed.all()

    def money_in(self, years: Ints) -> Floats:
        """As `money`, in any years."""
        return (1 + self.discount) ** -years.astype(float) * self.in_money

    def between_stations(self, years: Ints) -> tuple[Ints, Floats]:
        """For each of these years, the station before it and the share of the way to the next."""
        lower = np.searchsorted(self.years, years, side="right") - 1
        return lower, (years - self.years[lower]) / np.diff(self.years)[lower]

    def risk(self, hazard: Floats, structure: Ints) -> Floats:
        return self.loss[structure] * np.tensordot(self.weights, -np.expm1(-np.maximum(hazard, 0)), 2)


def hazard_of(chance: Floats) -> Floats:
    return -np.log1p(-np.minimum(chance, 1 - 1e-6))


def summed(hazard: Floats, owner: Ints, count: int) -> Floats:
    """Over the cases of each owner."""
    sums = [np.bincount(owner, row, count) for row in hazard.reshape(hazard.shape[0] * hazard.shape[1], -1)]
    return np.reshape(sums, (*hazard.shape[:2], count)).astype(float)


def condition_hazards(evidence: Evidence, outlook: Outlook, years: Floats) -> dict[str, dict[str, Floats]]:
    """By type and condition: that of `deficient` or worse, (intervals, the type's elements)."""
    hazards: dict[str, dict[str, Floats]] = {kind: {} for kind in evidence.portfolio.element_types}
    for condition in outlook.conditions.forecasts:
        kind, name = condition.subject
        if np.isfinite(chance := condition.chances(years[1:])).any():
            hazards[kind][name] = hazard_of(np.maximum.accumulate(np.nan_to_num(chance)))
    return hazards
