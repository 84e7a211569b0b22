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
from ...evidence.attributes import attribute
from ...outlook import Outlook
from ...outlook.failure_by_year import MEDIAN, Paths, paths_of
from ...outlook.required_life import in_use
from ...outlook.variables.effects import Effects
from .risk import COLLAPSE, DAMAGE, Stakes, condition_hazards, hazard_of

_PATHS = 6  # of wear
_LIKELY = np.log(2)  # the hazard of an even chance
_COLUMNS = {"element": int, "action": object, "station": int, "cost": float, "beta_before": float, "beta_after": float}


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
    for part in _parts(evidence, elements, outlook, stakes):
        hazard[..., part.element], is_weighed[part.element] = part.hazard, True
        place = np.searchsorted(evidence.designs.members[part.kind], part.element)
        enough_at = np.full(len(place), np.inf)
        for action, all_costs in sorted(costs[part.kind].items(), key=lambda item: part.problem.repairs[item[0]].cost):
            cost = all_costs[place]
            has_action[part.element] |= np.isfinite(cost)
            # With no money to weigh against, nothing dearer is offered than what keeps the element sound.
            index = np.flatnonzero(part.risk > cost * stakes.money[-2] if stakes.in_money else part.unsound)
            if (index := index[cost[index] < enough_at[index]]).size:
                table, relief = _at_best_date(part.take(index), part.problem.repairs[action], cost[index])
                tables.append(table.assign(action=action)[list(_COLUMNS)])
                reliefs.append(relief)
                enough = index[table.index[table["enough"] & (not stakes.in_money)]]
                enough_at[enough] = cost[enough]
    table = pd.concat(tables, ignore_index=True).sort_values("element", kind="stable")
    relief = np.concatenate(reliefs, axis=-1)[..., table.index]
    return Options(table.reset_index(drop=True), relief, hazard, is_weighed, has_action)


@dataclass(frozen=True)
class _Part:
    """Some elements of one type. `paths` and `exposures` are None where they have no β."""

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

    def repaired(self, repair: Repair, station: int) -> "_Part":
        """Its paths then begin at that station. A restored condition is taken to stay sound."""
        conditions = dict(self.conditions)
        for name in conditions.keys() & _restored_names(repair, self.problem):
            conditions[name] = np.minimum(conditions[name], conditions[name][station - 1] if station else 0)
        if not (paths := self.paths):
            return replace(self, conditions=conditions).with_hazard(station)
        left = paths.left[:, station:] * repair.factor
        if repair.restores:
            left = left * self._restoring(paths, repair, station)
        paths = replace(paths, years=paths.years[station:], left=left)
        exposures = paths.exposures()
        if station:
            exposures[:, 0] = np.logaddexp(exposures[:, 0], self.exposures[:, station - 1])
        after = replace(self, conditions=conditions, paths=paths, exposures=_accumulated(exposures))
        return after.with_hazard(station)

    def _restoring(self, paths: Paths, repair: Repair, station: int) -> Floats:
        """The loss that the surveys show is given back. So is the loss since, if no other variable wears."""
        batch, design = paths.state.batch, paths.source.design.take(paths.place).moments[0]
        wearing, names = self.evidence.wearing[self.kind], _restored_names(repair, self.problem)
        if repair.restores == "all":  # but for the loads, which go on as they are
            names -= {
                n
                for n, role, w in zip(batch.model.names, batch.model.kinds, wearing, strict=True)
                if role == "load" and not w
            }
        chosen, effects = np.isin(batch.model.names, list(names)), Effects(batch, self.evidence.target[self.element])
        values = {
            row: np.where(effects.on_k({row: design[row]}) > 0, design[row], batch.moments[0][row])
            for row in np.flatnonzero(chosen).tolist()
        }
        gain = np.exp(effects.on_k(values))
        is_whole = chosen.any() and chosen[wearing].all()
        return gain / np.clip(paths.left[:, station : station + 1], 1e-6, 1) if is_whole else gain


def _parts(evidence: Evidence, elements: ElementResults, outlook: Outlook, stakes: Stakes) -> Iterator[_Part]:
    conditions, members = condition_hazards(evidence, outlook, stakes.years), evidence.designs.members
    is_open = in_use(evidence)[evidence.inputs.elements["structure"].to_numpy()]

    def part(kind: str, element: Ints, paths: Paths | None) -> _Part:
        place, nothing = np.searchsorted(members[kind], element), np.zeros((2, len(stakes.years) - 1, len(element)))
        own = {name: hazard[:, place] for name, hazard in conditions[kind].items()}
        exposures = _accumulated(paths.exposures()) if paths else nothing
        return _Part(evidence, stakes, kind, element, own, paths, exposures, nothing).with_hazard()

    was_read = elements.table["was_read"].to_numpy(bool)
    for paths in paths_of(evidence, elements, outlook.ahead, np.where(is_open, stakes.years[-1], np.nan), _PATHS):
        # The doubt about an element that nobody has read calls for a survey, and not for a repair.
        left = np.where(was_read[paths.element], paths.left, paths.left[MEDIAN])
        yield part(paths.source.type, paths.element, replace(paths, left=left))
    without_beta = is_open & elements.table["beta"].isna().to_numpy()
    for kind, element in members.items():
        if conditions[kind] and without_beta[element].any():
            yield part(kind, element[without_beta[element]], None)


def _at_best_date(part: _Part, repair: Repair, cost: Floats) -> tuple[pd.DataFrame, Floats]:
    """For the elements on which it pays, indexed by their places.

    Waiting spares interest, and runs the risk. What pays in time is never put off until the element is unsound.
    """
    stakes, count, risk = part.stakes, len(cost), part.risk
    best, station, enough = np.zeros(count), np.zeros(count, int), np.zeros(count, bool)
    relief, (beta_before, beta_after) = np.zeros(part.hazard.shape), np.full((2, count), np.nan)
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
        after = (part if len(index) == count else part.take(index)).repaired(repair, now)
        gain = risk[index] - after.risk - cost[index] * stakes.money[now]
        better = gain > np.maximum(best[index], 1e-6 * risk[index])
        chosen = index[better]
        best[chosen], station[chosen], beta_before[chosen] = gain[better], now, betas[now, chosen]
        relief[..., chosen] = np.maximum(part.hazard[..., chosen] - after.hazard[..., better], 0)
        if not stakes.in_money:
            enough[index] = ~after.unsound
        if paths := after.paths:
            load = paths.loads.at(np.full(len(index), stakes.years[now]))
            beta_after[chosen] = paths.beta(paths.left[MEDIAN, 0] / load)[better]
    columns = {"station": station, "cost": cost, "beta_before": beta_before, "beta_after": beta_after, "enough": enough}
    return pd.DataFrame({"element": part.element, **columns})[best > 0], relief[..., best > 0]


def _accumulated(exposures: Floats) -> Floats:
    for interval in range(1, exposures.shape[1]):
        before, own = exposures[:, interval - 1], exposures[:, interval]
        exposures[:, interval] = np.maximum(before, own) + np.log1p(np.exp(-np.minimum(np.abs(before - own), 40)))
    return exposures


def _restored_names(repair: Repair, problem: Problem) -> set[str]:
    """A condition takes with it the variable that it bears on."""
    names = {*problem.variables, *problem.conditions} if repair.restores == "all" else set(repair.restores)
    return names | {own.bears_on.variable for name, own in problem.conditions.items() if own.bears_on and name in names}


def _costs(evidence: Evidence, kind: str) -> dict[str, Floats]:
    """Of each action, for the type's elements. NaN where the column that it is priced by holds no number above 0."""
    members, repairs = evidence.designs.members[kind], evidence.portfolio.element_types[kind].repairs
    sizes = {per: _sizes(evidence, members, per) for per in {repair.per for repair in repairs.values()} if per}
    costs = {}
    for action, repair in repairs.items():
        size = sizes[repair.per] if repair.per else np.ones(len(members))
        costs[action] = repair.cost * np.where(size > 0, size, np.nan)
    return costs


def _sizes(evidence: Evidence, members: Ints, column: str) -> Floats:
    own = evidence.inputs.elements.iloc[members]
    of_structure = attribute(evidence.inputs.structures["attributes"].iloc[own["structure"]], column)
    cells = pd.Series(attribute(own["attributes"], column), dtype=object).fillna(pd.Series(of_structure, dtype=object))
    return np.array([cell if isinstance(cell, float) else np.nan for cell in cells])
