"""The repairs that a type lists: their prices, and what several do together."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, combinations, islice

import numpy as np

from ....arrays import Floats, Ints
from ....model.decisions import Repair
from ....model.problem import Problem
from ...evidence import Evidence
from ...evidence.attributes import numbers_of
from ...evidence.timeline import days

Bundle = tuple[str, ...]  # actions on one element, in the order in which they are done
_MOST_COMBINATIONS = 4096  # that are looked at: all those of twelve actions
_MOST_STRENGTHENINGS = 2  # on top of one another; our own choice


@dataclass(frozen=True)
class Actions:
    """Those of one type."""

    problem: Problem
    members: Ints
    sizes: dict[str, Floats]  # by element, in each column that a price is `per`. NaN unless it is above 0
    in_place: dict[str, Ints] = field(default_factory=dict)  # by strengthening: the elements that have had it
    _combined: dict[Bundle, Repair] = field(default_factory=dict)

    @classmethod
    def of(cls, evidence: Evidence, kind: str) -> "Actions":
        problem = evidence.portfolio.element_types[kind]
        members = evidence.designs.members[kind]
        columns = {repair.per for repair in problem.repairs.values() if repair.per}
        sizes = {per: np.full(len(evidence.target), np.nan) for per in columns}
        for per, size in sizes.items():
            given = numbers_of(evidence.inputs, members, per)
            size[members] = np.where(given > 0, given, np.nan)
        return cls(problem, members, sizes, _in_place(evidence, problem))

    @property
    def by_price(self) -> list[str]:
        return sorted(self.problem.repairs, key=lambda name: self.problem.repairs[name].cost)

    def cost(self, action: str, element: Ints) -> Floats:
        """On each of these elements. NaN where it has no size to be priced by, or is in place already."""
        repair = self.problem.repairs[action]
        size = 1.0 if repair.per is None else self.sizes[repair.per][element]
        return np.where(np.isin(element, self.in_place.get(action, [])), np.nan, repair.cost * size)

    def cost_on(self, action: str, element: int) -> float:
        """On one element."""
        repair = self.problem.repairs[action]
        return repair.cost * (1.0 if repair.per is None else float(self.sizes[repair.per][element]))

    def combined(self, bundle: Bundle) -> Repair:
        """One repair that does all that these do. Its cost has no meaning."""
        if bundle not in self._combined:
            repairs = [self.problem.repairs[name] for name in bundle]
            named = {name for repair in repairs for name in repair.restores}
            restores = "all" if self.renews(bundle) else tuple(sorted(named))
            factor = math.prod(repair.factor for repair in repairs)
            self._combined[bundle] = Repair.model_construct(cost=1.0, factor=factor, restores=restores)
        return self._combined[bundle]

    def renews(self, bundle: Bundle) -> bool:
        return any(self.problem.repairs[name].restores == "all" for name in bundle)

    def restored_variables(self, bundle: Bundle) -> frozenset[str]:
        return frozenset(self.problem.restored_by(self.combined(bundle)) & self.problem.variables.keys())

    def strengthenings(self, bundle: Bundle) -> int:
        return sum(self.problem.repairs[name].factor > 1 for name in bundle)

    def raising_beta(self, bundle: Bundle) -> int:
        """How many of them strengthen the element or restore a variable."""
        return sum(bool(self.strengthenings((name,)) or self.restored_variables((name,))) for name in bundle)

    def is_stacked(self, bundle: Bundle) -> bool:
        return self.strengthenings(bundle) > 1

    def visits(self, bundle: Bundle) -> list[Bundle]:
        """The parts that may be done in different years. A renewal would undo whatever came before it."""
        return [bundle] if self.renews(bundle) else [(name,) for name in bundle]

    def bundles(self) -> list[Bundle]:
        """Each action, and each set in which every action adds something. Those that strengthen twice come last."""
        names = self.by_price
        sets = chain.from_iterable(combinations(names, size) for size in range(2, len(names) + 1))
        useful = [(name,) for name in names] + list(self._useful(islice(sets, _MOST_COMBINATIONS)))
        return sorted(useful, key=self.is_stacked)

    def _useful(self, sets: Iterator[Bundle]) -> Iterator[Bundle]:
        for bundle in sets:
            renewals = [name for name in bundle if self.renews((name,))]
            if len(renewals) > 1 or self.strengthenings(bundle) > _MOST_STRENGTHENINGS:
                continue
            if all(self._adds(name, bundle) for name in bundle):
                yield (*renewals, *(name for name in bundle if name not in renewals))

    def _adds(self, name: str, bundle: Bundle) -> bool:
        repair = self.problem.repairs[name]
        if repair.factor > 1 or repair.restores == "all":
            return True
        others = tuple(other for other in bundle if other != name)
        return bool(self.problem.restored_by(repair) - self.problem.restored_by(self.combined(others)))


def _in_place(evidence: Evidence, problem: Problem) -> dict[str, Ints]:
    """For each action that only strengthens: the elements that have a strengthening of its factor in force."""
    events, timeline = evidence.inputs.events, evidence.timeline
    element = events["element"].to_numpy(int)
    day = days(events["date"])
    is_in_force = (day <= timeline.today) & (day >= timeline.renewed(element, timeline.today))
    factor = events["factor"].where(is_in_force & (events["event"] == "strengthening")).to_numpy(float)
    return {name: element[factor == own.factor] for name, own in problem.repairs.items() if not own.restores}
