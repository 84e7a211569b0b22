"""Funds what safety needs, in order: the critical, the deficient, and then those that would fall below their target.

Each structure takes the cheapest repairs that are enough, from the money that those before it have left.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from ....arrays import Bools, Floats, Ints
from .needs import Needs
from .purse import Purse, Work
from .remedies import Remedies

_SOON = 5  # years: one that would be critical by then goes before the other deficient ones; our own choice
_SHORTEST_REPEAT = 5  # years that a repair must last to be bought again; likewise
Merit = Callable[[int, int, int], float]  # to an element, of a row of Remedies done by a year; 0 if it is of no use


@dataclass(frozen=True)
class Queue:
    """The order in which needs are met."""

    needs: Needs
    remedies: Remedies
    rank: Floats  # of each structure
    is_critical: Bools  # likewise
    lack: Floats  # of each element, today
    in_danger: Bools  # of each element: whether it is critical today
    turns_critical: Ints  # of each element: the first year in which its β is critical with no repair

    def below_target(self) -> Iterator[list[int]]:
        """Each structure's elements that are below their target and can be helped: the worst first, in both.

        A deficient structure counts as worse if it will soon be critical.
        """
        element = np.flatnonzero(self.needs.is_below & self.remedies.exist)
        structure = self.needs.structure[element]
        time_left = np.where(self.is_critical, -1, min(_SOON, self.needs.years))
        np.minimum.at(time_left, structure, np.where(self.is_critical[structure], -1, self.turns_critical[element]))
        order = np.lexsort((-self.lack[element], self.rank[structure], time_left[structure]))
        yield from _grouped(element[order], structure[order])

    def falling(self, falls: Bools) -> Iterator[list[int]]:
        """Each structure's elements that fall and can be helped, in the order of rank."""
        element = np.flatnonzero(falls & self.remedies.exist)
        structure = self.needs.structure[element]
        order = np.argsort(self.rank[structure], kind="stable")
        yield from _grouped(element[order], structure[order])


@dataclass
class Funding:
    purse: Purse
    unfunded: list[Work] = field(default_factory=list)  # each in the year in which it is needed
    unproven: int = 0  # needs that a tighter packing of the years might meet sooner


def fund_safety(queue: Queue, budget: float | None, yearly_budget: float | None) -> Funding:
    """The works that these budgets pay for, and those that they do not."""
    return _Funder(queue, Purse(queue.needs.years, budget, yearly_budget)).funded()


class _Funder:
    def __init__(self, queue: Queue, purse: Purse) -> None:
        self._queue = queue
        self._remedies = queue.remedies
        self._purse = purse
        self._funding = Funding(purse)
        self._years = queue.needs.years
        self._falls = np.where(queue.needs.is_below, self._years, queue.needs.falls)  # of those that are at target
        self._done: dict[int, list[Work]] = {}  # by element
        self._latest: dict[int, tuple[int, int]] = {}  # by element: the row last funded, and the year it is done by
        self._kept: set[int] = set()  # elements that have had a turn at being kept
        self._is_lost = np.zeros(len(queue.rank), bool)  # structures with a need that is unfunded

    def funded(self) -> Funding:
        queue = self._queue
        below = list(queue.below_target())
        critical = [elements for elements in below if queue.is_critical[self._structure(elements)]]
        stays_critical = self._stays_critical()
        critical.sort(key=lambda elements: stays_critical[self._structure(elements)])
        self._fund_the_critical(critical)
        deficient = [elements for elements in below if not queue.is_critical[self._structure(elements)]]
        for elements in deficient:
            self._fund(elements, self._cures, "deficient", due=0)
        self._bring_near(deficient, "deficient")
        for year in range(self._years):
            for elements in queue.falling(self._falls == year):
                self._keep(elements, due=max(year - 1, 0))
        return self._funding

    def _fund_the_critical(self, structures: list[list[int]]) -> None:
        """Where the target is out of reach, an element that is not critical itself waits for the other structures."""
        in_danger = self._queue.in_danger
        urgent = [
            elements if all(map(self._can_be_cured, elements)) else [own for own in elements if in_danger[own]]
            for elements in structures
        ]
        unfunded = [elements for elements in urgent if not self._fund(elements, self._secures, "critical", due=0)]
        for elements in unfunded:
            self._fund(elements, self._ends_danger, "critical", due=0)
        for elements in urgent:
            self._improve([own for own in elements if not self._can_be_cured(own)], self._nears, "critical", due=0)
        for elements, first in zip(structures, urgent, strict=True):
            self._fund([own for own in elements if own not in first], self._cures, "critical", due=0)
        self._bring_near(structures, "critical")

    def _bring_near(self, structures: list[list[int]], aim: str) -> None:
        """Funds what comes nearest on the elements that cannot be cured, and prices what is still lacking."""
        for elements in structures:
            self._improve([own for own in elements if not self._can_be_cured(own)], self._nears, aim, due=0)
            self._price_the_rest(elements, self._nears, aim, due=0)

    def _structure(self, elements: list[int]) -> int:
        return int(self._queue.needs.structure[elements[0]])

    def _cures(self, _element: int, row: int, year: int) -> float:
        return math.inf if self._remedies.until[row, year] > year else 0

    def _ends_danger(self, _element: int, row: int, _year: int) -> float:
        return float(self._remedies.ends_danger[row])

    def _nears(self, element: int, row: int, year: int) -> float:
        """Where nothing reaches the target, what comes nearest is the best."""
        return self._cures(element, row, year) or self._remedies.steps[row]

    def _secures(self, element: int, row: int, year: int) -> float:
        """Where nothing reaches the target, it is enough for now that the element is no longer critical."""
        return self._cures(element, row, year) or self._ends_danger(element, row, year)

    def _lasts(self, element: int, row: int, year: int) -> float:
        until = int(self._remedies.until[row, year])
        least = max(self._falls[element], year) + 1
        if element in self._kept:
            least = max(least, min(year + _SHORTEST_REPEAT, self._years))
        return until if until >= least else 0

    def _stays_critical(self) -> Bools:
        """Of each structure, whatever is spent on it. Those that can be saved go before them."""
        remedies, needs = self._remedies, self._queue.needs
        can_be_helped = remedies.any_of(remedies.ends_danger & (remedies.dearest <= self._purse.yearly))
        is_beyond_help = self._queue.in_danger & ~can_be_helped
        return needs.is_condemned | (np.bincount(needs.structure, is_beyond_help, len(needs.is_condemned)) > 0)

    def _can_be_cured(self, element: int) -> bool:
        return self._best(element, self._cures, 0, self._purse.yearly) is not None

    def _keep(self, elements: list[int], due: int) -> None:
        """Funds what lasts longest, for the year before they would fall."""
        if not self._is_lost[self._structure(elements)]:
            self._improve(elements, self._lasts, "keep", due)
        self._price_the_rest(elements, self._lasts, "keep", due)
        self._kept.update(elements)

    def _improve(self, elements: list[int], merit: Merit, aim: str, due: int) -> None:
        """Funds what is better than the works that they have, in place of those or after them."""
        wanting = [own for own in elements if self._better(own, merit, due, self._purse.yearly) is not None]
        if wanting := [own for own in wanting if not self._do_it_once(own, merit, due)]:
            self._fund(wanting, merit, aim, due)

    def _do_it_once(self, element: int, merit: Merit, due: int) -> bool:
        """Whether a better repair took the place of the one that is funded, which it does if two would cost more."""
        done = self._done.get(element)
        later = self._best(element, merit, due, self._purse.yearly)
        if not done or later is None or element in self._kept:
            return False
        year = max(work.year for work in done)
        row = self._best(element, merit, year, self._purse.yearly)
        if row is None or merit(element, row, year) < merit(element, later, due):
            return False
        twice = sum(work.cost for work in (*done, *self._works(element, later, "keep", max(due, year))))
        if self._remedies.cost[row] >= twice:
            return False
        for work in self._done.pop(element):
            self._purse.take_back(work)
        works = self._works(element, row, done[0].aim, year, self._remedies.until[row, year])
        if self._purse.fund(works, urgent=True):
            self._record(element, row, works)
            return True
        self._done[element] = done
        for work in done:
            self._purse.put(work)
        return False

    def _fund(self, elements: list[int], merit: Merit, aim: str, due: int) -> bool:
        """Whether they were all funded, by the year `due` or as soon after it as the money allows."""
        untried = self._purse.untried
        is_funded = False
        earliest = max([due, *(work.year for element in elements for work in self._done.get(element, ()))])
        for year in range(earliest, self._years):
            rows = {element: self._best(element, merit, year, self._purse.yearly) for element in elements}
            chosen = {element: row for element, row in rows.items() if row is not None}
            works = {element: self._works(element, row, aim, year) for element, row in chosen.items()}
            together = [work for own in works.values() for work in own]
            if not together or not self._purse.may_hold(sum(work.cost for work in together)):
                break
            if is_funded := self._purse.fund(together, urgent=aim != "keep" or year > due):
                for element, row in chosen.items():
                    self._record(element, row, works[element])
                break
        self._funding.unproven += self._purse.untried > untried
        return is_funded

    def _record(self, element: int, row: int, works: list[Work]) -> None:
        self._done.setdefault(element, []).extend(works)
        years = [work.year for work in works or self._done[element]]
        self._latest[element] = row, max(years)
        if (until := int(self._remedies.until[row, min(years)])) > max(years):
            self._falls[element] = until

    def _price_the_rest(self, elements: list[int], merit: Merit, aim: str, due: int) -> None:
        """Lists as unfunded whatever more money would do better."""
        for element in elements:
            if (row := self._better(element, merit, due, math.inf)) is not None:
                self._funding.unfunded += self._works(element, row, aim, due)
                self._is_lost[self._queue.needs.structure[element]] = True

    def _better(self, element: int, merit: Merit, due: int, dearest: float) -> int | None:
        """The best row, if it is better than what the element has."""
        row = self._best(element, merit, due, dearest)
        funded = self._latest.get(element)
        return None if row is None or (funded and merit(element, *funded) >= merit(element, row, due)) else row

    def _best(self, element: int, merit: Merit, year: int, dearest: float) -> int | None:
        """The cheapest row of the greatest merit, among those that a year's budget can pay."""
        best, greatest = None, 0.0
        for row in self._remedies.rows(element):
            if self._remedies.dearest[row] <= dearest and (own := merit(element, row, year)) > greatest:
                best, greatest = row, own
        return best

    def _works(self, element: int, row: int, aim: str, last: int, until: int | None = None) -> list[Work]:
        """Those of the row that are not funded yet. None is done so early that it would wear out sooner."""
        actions, bundle = self._remedies.bundles[self._remedies.bundle[row]]
        lasts = self._remedies.until[row].tolist()
        if until is None:
            until = lasts[last] if aim == "keep" else min(lasts[last], last + 1)
        first = next(year for year, own in enumerate(lasts) if own >= until) if until > last else 0
        done = self._done.get(element, [])
        # Only what restores a variable wears out again.
        standing = {
            name
            for work in done
            for name in work.actions
            if work.year >= first or not actions.restored_variables((name,))
        }
        wanted = tuple(name for name in bundle if name not in standing)
        if actions.renews(wanted):
            wanted = bundle
        first = min(max([first, *(work.year for work in done)]), last)
        return [
            Work(element, visit, tuple(actions.cost_on(name, element) for name in visit), aim, first, last, last)
            for visit in actions.visits(wanted)
        ]


def _grouped(element: Ints, key: Ints) -> Iterator[list[int]]:
    for _, pairs in groupby(zip(key.tolist(), element.tolist(), strict=True), key=lambda pair: pair[0]):
        yield [own for _, own in pairs]
