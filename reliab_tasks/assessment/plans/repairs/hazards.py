"""Each element's chance of failure through the plan's years, and how much of it a repair takes away."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....model.decisions import Repair
from ....model.problem import Problem
from ...evidence import Evidence
from ...outlook import Outlook, Paths, Prospect, Repaired
from .risk import COLLAPSE, DAMAGE, Stakes, condition_hazards, hazard_of

LIKELY = np.log(2)  # the hazard of an even chance
_PATHS = 6  # of wear


@dataclass(frozen=True)
class Part:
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
        poor = [hazard[-1] >= LIKELY for hazard in self.conditions.values()]
        return np.logical_or.reduce([lowest < self.evidence.target[self.element], *poor])

    def take(self, index: Ints) -> "Part":
        return replace(
            self,
            element=self.element[index],
            conditions={name: hazard[:, index] for name, hazard in self.conditions.items()},
            paths=self.paths.take(index) if self.paths else None,
            exposures=self.exposures.take(index, axis=-1),
            hazard=self.hazard.take(index, axis=-1),
        )

    def with_hazard(self, since: int = 0) -> "Part":
        """From its conditions and its exposures, which begin at this interval."""
        hazard, limit = self.hazard.copy(), DAMAGE if self.problem.limit == "durability" else COLLAPSE
        hazard[:, since:] = 0
        hazard[DAMAGE, since:] = sum(own[since:] for own in self.conditions.values())
        if self.paths:
            hazard[limit, since:] += hazard_of(self.paths.chance(self.exposures))
        return replace(self, hazard=hazard)

    def repaired(self, repair: Repair, station: int, paths: Paths | None) -> "Part":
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

    def relief(self, repair: Repair, repaired: Repaired | None, station: int, index: Ints) -> Floats:
        """The hazard that the repair takes away from some of the elements, if it is made at this station."""
        if station == len(self.stakes.years) - 1:
            return np.zeros((*self.hazard.shape[:2], len(index)))
        paths = repaired.from_station(station, index) if repaired else None
        after = self.take(index).repaired(repair, station, paths)
        return np.maximum(self.hazard[..., index] - after.hazard, 0)


class Hazards:
    def __init__(self, evidence: Evidence, outlook: Outlook, stakes: Stakes) -> None:
        self.stakes = stakes
        self._evidence = evidence
        self._outlook = outlook
        self._conditions = condition_hazards(evidence, outlook, stakes.years)

    def parts(self, wanted: Bools) -> Iterator[tuple[Part, Prospect | None]]:
        """The wanted elements that have a β or a condition with a threshold, some at a time."""
        prospects = self._outlook.prospects
        years = self.stakes.years
        was_read = prospects.elements.table["was_read"].to_numpy(bool)
        for prospect in prospects.parts(np.where(wanted, years[-1], np.nan), years, _PATHS):
            # The doubt about an element that nobody has read calls for a survey, and not for a repair.
            prospect = prospect.on_median(~was_read[prospect.element])
            yield self._part(prospect.type, prospect.element, prospect.paths), prospect
        without_beta = wanted & np.isnan(prospects.beta)
        for kind, element in self._evidence.designs.members.items():
            if self._conditions[kind] and without_beta[element].any():
                yield self._part(kind, element[without_beta[element]], None), None

    def reliefs(self, rows: pd.DataFrame) -> Floats:
        """What each row adds in its `year` to the element's rows before it: (2, intervals, rows)."""
        element, year = rows["element"].to_numpy(), rows["year"].to_numpy()
        reliefs = np.zeros((2, 2, len(self.stakes.years) - 1, len(rows)))
        codes, repairs = pd.factorize(rows[["before", "after"]].to_numpy(object).T.ravel())
        codes = codes.reshape(2, -1)
        lower, share = self.stakes.between_stations(year)
        for part, prospect in self.parts(np.isin(np.arange(len(self._evidence.target)), element)):
            is_own = np.isin(element, part.element) & (codes >= 0)
            for code in np.unique(codes[is_own]):
                side, row = np.nonzero(is_own & (codes == code))
                place = np.searchsorted(part.element, element[row])
                own = part.take(place)
                repaired = prospect.take(place).repaired(repairs[code]) if prospect else None
                for station in np.unique([lower[row], lower[row] + 1]).tolist():
                    weight = np.maximum(1 - np.abs(lower[row] + share[row] - station), 0)
                    if (index := np.flatnonzero(weight)).size:
                        relief = own.relief(repairs[code], repaired, station, index) * weight[index]
                        reliefs[side[index], ..., row[index]] += np.moveaxis(relief, -1, 0)
        return reliefs[1] - reliefs[0]  # below 0 where a renewal undoes a strengthening

    def _part(self, kind: str, element: Ints, paths: Paths | None) -> Part:
        place = np.searchsorted(self._evidence.designs.members[kind], element)
        nothing = np.zeros((2, len(self.stakes.years) - 1, len(element)))
        own = {name: hazard[:, place] for name, hazard in self._conditions[kind].items()}
        exposures = _accumulated(paths.exposures()) if paths else nothing
        return Part(self._evidence, self.stakes, kind, element, own, paths, exposures, nothing).with_hazard()


def _accumulated(exposures: Floats) -> Floats:
    for interval in range(1, exposures.shape[1]):
        before, own = exposures[:, interval - 1], exposures[:, interval]
        exposures[:, interval] = np.maximum(before, own) + np.log1p(np.exp(-np.minimum(np.abs(before - own), 40)))
    return exposures
