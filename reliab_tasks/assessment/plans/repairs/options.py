"""Each repair that could pay on each element, at its best date."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....model.decisions import Repair
from ....model.problem import Problem
from ...elements import ElementResults
from ...evidence import Evidence
from ...evidence.attributes import numbers_of
from ...outlook import Outlook, Paths, Prospect, Repaired
from .risk import COLLAPSE, DAMAGE, Stakes, condition_hazards, hazard_of

_PATHS = 6  # of wear
_LIKELY = np.log(2)  # the hazard of an even chance
_COLUMNS = {"element": int, "action": object, "station": int, "cost": float}


@dataclass(frozen=True)
class Options:
    table: pd.DataFrame  # _COLUMNS, sorted by element
    relief: Floats  # the hazard that each takes away
    hazard: Floats  # of every element, unrepaired
    is_weighed: Bools  # the elements that have a β or a condition with a threshold, and are in use
    has_action: Bools


def find_options(evidence: Evidence, elements: ElementResults, outlook: Outlook, stakes: Stakes) -> Options:
    count, intervals = len(evidence.target), len(stakes.years) - 1
    hazard, (is_weighed, has_action) = np.zeros((2, intervals, count)), np.zeros((2, count), bool)
    tables, reliefs = [pd.DataFrame(columns=list(_COLUMNS)).astype(_COLUMNS)], [np.zeros((2, intervals, 0))]
    costs = {kind: _costs(evidence, kind) for kind in evidence.portfolio.element_types}
    for part, prospect in _parts(evidence, elements, outlook, stakes):
        hazard[..., part.element], is_weighed[part.element] = part.hazard, True
        place = np.searchsorted(evidence.designs.members[part.kind], part.element)
        enough_at = np.full(len(place), np.inf)
        for action, all_costs in sorted(costs[part.kind].items(), key=lambda item: part.problem.repairs[item[0]].cost):
            cost = all_costs[place]
            has_action[part.element] |= np.isfinite(cost)
            # With no money to weigh against, nothing dearer is offered than what keeps the element sound.
            index = np.flatnonzero(part.risk > cost * stakes.money[-2] if stakes.in_money else part.unsound)
            if (index := index[cost[index] < enough_at[index]]).size:
                repair = part.problem.repairs[action]
                repaired = prospect.take(index).repaired(repair) if prospect else None
                table, relief = _at_best_date(part.take(index), repair, repaired, cost[index])
                tables.append(table.assign(action=action)[list(_COLUMNS)])
                reliefs.append(relief)
                enough = index[table.index[table["enough"] & (not stakes.in_money)]]
                enough_at[enough] = cost[enough]
    table = pd.concat(tables, ignore_index=True).sort_values("element", kind="stable")
    relief = np.concatenate(reliefs, axis=-1)[..., table.index]
    return Options(table.reset_index(drop=True), relief, hazard, is_weighed, has_action)


@dataclass(frozen=True)
class _Part:
    """Some elements of one type. `paths` is None where they have no β."""

    evidence: Evidence
    stakes: Stakes
    kind: str
    element: Ints
    conditions: dict[str, Floats]
    paths: Paths | None
    exposures: Floats  # so far, at the end of each interval
    hazard: Floats

    @property
    def problem(self) -> Problem:
        return self.evidence.portfolio.element_types[self.kind]

    @property
    def structure(self) -> Ints:
        return self.evidence.inputs.elements["structure"].to_numpy()[self.element]

    @property
    def risk(self) -> Floats:
        return self.stakes.risk(self.hazard, self.structure)

    @property
    def unsound(self) -> Bools:
        """Whether it is likely to be below its target, or in a deficient condition, within the plan's years."""
        lowest = self.paths.median_beta().min(axis=0) if self.paths else np.full(len(self.element), np.inf)
        poor = [hazard[-1] >= _LIKELY for hazard in self.conditions.values()]
        return np.logical_or.reduce([lowest < self.evidence.target[self.element], *poor])

    def take(self, index: Ints) -> "_Part":
        return replace(
            self,
            element=self.element[index],
            conditions={name: hazard[:, index] for name, hazard in self.conditions.items()},
            paths=self.paths.take(index) if self.paths else None,
            exposures=self.exposures.take(index, axis=-1),
            hazard=self.hazard.take(index, axis=-1),
        )

    def with_hazard(self, since: int = 0) -> "_Part":
        """From its conditions and its exposures, which begin at this interval."""
        hazard, limit = self.hazard.copy(), DAMAGE if self.problem.limit == "durability" else COLLAPSE
        hazard[:, since:] = 0
        hazard[DAMAGE, since:] = sum(own[since:] for own in self.conditions.values())
        if self.paths:
            hazard[limit, since:] += hazard_of(self.paths.chance(self.exposures))
        return replace(self, hazard=hazard)

    def repaired(self, repair: Repair, station: int, paths: Paths | None) -> "_Part":
        """With these paths, which begin at that station. A restored condition is taken to stay sound."""
        conditions = dict(self.conditions)
        for name in conditions.keys() & self.problem.restored_by(repair):
            conditions[name] = np.minimum(conditions[name], conditions[name][station - 1] if station else 0)
        after = replace(self, conditions=conditions, paths=paths)
        if paths and self.paths:
            exposures = paths.exposures()
            if station:
                so_far = self.paths.yearly.in_terms_of(paths.yearly, self.exposures[:, station - 1])
                exposures[:, 0] = np.logaddexp(exposures[:, 0], so_far)
            after = replace(after, exposures=_accumulated(exposures))
        return after.with_hazard(station)


def _parts(
    evidence: Evidence, elements: ElementResults, outlook: Outlook, stakes: Stakes
) -> Iterator[tuple[_Part, Prospect | None]]:
    conditions, members = condition_hazards(evidence, outlook, stakes.years), evidence.designs.members
    is_open = evidence.in_use[evidence.inputs.elements["structure"].to_numpy()]

    def part(kind: str, element: Ints, paths: Paths | None) -> _Part:
        place, nothing = np.searchsorted(members[kind], element), np.zeros((2, len(stakes.years) - 1, len(element)))
        own = {name: hazard[:, place] for name, hazard in conditions[kind].items()}
        exposures = _accumulated(paths.exposures()) if paths else nothing
        return _Part(evidence, stakes, kind, element, own, paths, exposures, nothing).with_hazard()

    was_read = elements.table["was_read"].to_numpy(bool)
    for prospect in outlook.prospects.parts(np.where(is_open, stakes.years[-1], np.nan), stakes.years, _PATHS):
        # The doubt about an element that nobody has read calls for a survey, and not for a repair.
        prospect = prospect.on_median(~was_read[prospect.element])
        yield part(prospect.type, prospect.element, prospect.paths), prospect
    without_beta = is_open & outlook.years["beta_projected"].isna().to_numpy()
    for kind, element in members.items():
        if conditions[kind] and without_beta[element].any():
            yield part(kind, element[without_beta[element]], None), None


def _at_best_date(part: _Part, repair: Repair, repaired: Repaired | None, cost: Floats) -> tuple[pd.DataFrame, Floats]:
    """For the elements on which it pays, indexed by their places.

    Waiting spares interest, and runs the risk. What pays in time is never put off until the element is unsound.
    """
    stakes, count, risk = part.stakes, len(cost), part.risk
    best, station, enough = np.zeros(count), np.zeros(count, int), np.zeros(count, bool)
    relief = np.zeros(part.hazard.shape)
    betas = part.paths.median_beta() if part.paths else np.full((len(stakes.years), count), np.nan)
    may_wait = np.full(count, bool(part.conditions)) | (betas[0] - betas.min(axis=0) > 0.01)
    is_unsound = np.logical_or.accumulate(betas < part.evidence.target[part.element])
    for hazard in part.conditions.values():
        is_unsound[1:] |= hazard >= _LIKELY
    waiting_can_pay = stakes.in_money and (stakes.money[-1] < stakes.money[0] or repair.restores)
    for now in range(len(stakes.years) - 1 if waiting_can_pay else 1):
        may_wait &= ~(is_unsound[now] & (best > 0))
        so_far = np.minimum(part.hazard, part.hazard[:, now - 1 : now] if now else 0)
        at_most = risk - stakes.risk(so_far, part.structure) - cost * stakes.money[now]
        if not (index := np.flatnonzero((at_most > best) & (may_wait | (now == 0)))).size:
            continue
        paths = repaired.from_station(now, index) if repaired else None
        after = (part if len(index) == count else part.take(index)).repaired(repair, now, paths)
        gain = risk[index] - after.risk - cost[index] * stakes.money[now]
        better = gain > np.maximum(best[index], 1e-6 * risk[index])
        chosen = index[better]
        best[chosen] = gain[better]
        station[chosen] = now
        relief[..., chosen] = np.maximum(part.hazard[..., chosen] - after.hazard[..., better], 0)
        if not stakes.in_money:
            enough[index] = ~after.unsound
    columns = {"station": station, "cost": cost, "enough": enough}
    return pd.DataFrame({"element": part.element, **columns})[best > 0], relief[..., best > 0]


def _accumulated(exposures: Floats) -> Floats:
    for interval in range(1, exposures.shape[1]):
        before, own = exposures[:, interval - 1], exposures[:, interval]
        exposures[:, interval] = np.maximum(before, own) + np.log1p(np.exp(-np.minimum(np.abs(before - own), 40)))
    return exposures


def _costs(evidence: Evidence, kind: str) -> dict[str, Floats]:
    """Of each action, for the type's elements. NaN where the column that it is priced by holds no number above 0."""
    members, repairs = evidence.designs.members[kind], evidence.portfolio.element_types[kind].repairs
    sizes = {
        per: numbers_of(evidence.inputs, members, per) for per in {repair.per for repair in repairs.values()} if per
    }
    costs = {}
    for action, repair in repairs.items():
        size = sizes[repair.per] if repair.per else np.ones(len(members))
        costs[action] = repair.cost * np.where(size > 0, size, np.nan)
    return costs
