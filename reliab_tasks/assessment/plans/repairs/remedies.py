"""For each element in need, the bundles of repairs that would help it, the cheapest first."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats, Ints
from .actions import Actions, Bundle
from .needs import Needs, Prognosis

_STEP = 0.1  # in β: a repair that cannot reach the target must gain this much to count; our own choice
_NEARLY = 0.8  # of the greatest gain: a repair that cannot reach the target is not paid more for the rest; likewise


@dataclass(frozen=True)
class Remedies:
    """Those of element e run from `start[e]` to `start[e + 1]`: the cheapest first, but two strengthenings last."""

    start: Ints
    bundle: Ints  # its place in `bundles`
    cost: Floats
    dearest: Floats  # of the parts that must each be paid within one year
    until: Ints  # (rows, years): the first year in which the element is short again, by the year of the repair
    steps: Ints  # by which it lessens today's shortfall, up to nearly the most that any of the element's does
    ends_danger: Bools  # whether the element is critical today, and would not be
    bundles: list[tuple[Actions, Bundle]]

    def rows(self, element: int) -> range:
        return range(self.start[element], self.start[element + 1])

    @property
    def exist(self) -> Bools:
        """For each element."""
        return np.diff(self.start) > 0

    def any_of(self, rows: Bools) -> Bools:
        """For each element: whether it has one of these rows."""
        return np.diff(np.append(0, np.cumsum(rows))[self.start]) > 0


def find_remedies(needs: Needs) -> Remedies:
    bundles: list[tuple[Actions, Bundle]] = []
    whole, number = np.zeros(0, int), np.zeros(0)
    parts: list[tuple[np.ndarray, ...]] = [
        (whole, whole, number, number, np.zeros((0, needs.years), np.uint8), whole, np.zeros(0, bool))
    ]
    for prognosis in needs.prognoses:
        for bundle, element, *columns in _helpful(prognosis, needs.falls[prognosis.element]):
            parts.append((element, np.full(len(element), len(bundles)), *columns))
            bundles.append((prognosis.actions, bundle))
    element, place, cost, *others = (np.concatenate(column) for column in zip(*parts, strict=True))
    is_stacked = np.array([actions.is_stacked(bundle) for actions, bundle in bundles], bool)
    order = np.lexsort((cost, is_stacked[place], element))
    start = np.searchsorted(element[order], np.arange(len(needs.falls) + 1))
    dearest, until, steps, ends_danger = (column[order] for column in others)
    most = np.zeros(len(needs.falls), int)
    np.maximum.at(most, element[order], steps)
    steps = np.minimum(steps, np.ceil(_NEARLY * most[element[order]]).astype(int))
    return Remedies(start, place[order], cost[order], dearest, until, steps, ends_danger, bundles)


def _helpful(prognosis: Prognosis, falls: Ints) -> Iterator[tuple[Bundle, Ints, Floats, Floats, Ints, Ints, Bools]]:
    """Each bundle, with the elements that it helps and their columns of Remedies.

    Nothing dearer is kept than what lasts to the plan's end. Two strengthenings are a last resort, since a list of
    them may well be a list of alternatives.
    """
    actions, element = prognosis.actions, prognosis.element
    lack, is_critical = prognosis.shortfall()
    lasting_cost, lasting_dearest = np.full((2, len(element)), np.inf)
    has_single = np.zeros(len(element), bool)
    for bundle in actions.bundles():
        is_stacked = actions.is_stacked(bundle)
        visits = np.array([sum(actions.cost(name, element) for name in visit) for visit in actions.visits(bundle)])
        cost = visits.sum(axis=0)
        dearest = visits.max(axis=0)
        is_open = ((cost < lasting_cost) | (dearest < lasting_dearest)) & ~(is_stacked & has_single)
        if not is_open.any():
            continue
        until = prognosis.until(bundle)
        left, stays_critical = prognosis.shortfall(bundle)
        steps = np.floor((lack - left) / _STEP).astype(int)
        reaches = until[np.maximum(falls - 1, 0), np.arange(len(element))] > falls
        kept = is_open & (reaches | ((steps > 0) & (not is_stacked)))
        lasts = kept & (until[0] == prognosis.years)
        has_single |= lasts & (not is_stacked)
        is_best = lasts & (cost < lasting_cost)
        lasting_cost[is_best] = cost[is_best]
        lasting_dearest[is_best] = dearest[is_best]
        ends_danger = is_critical & ~stays_critical
        years = until.T[kept].astype(np.uint8)
        yield bundle, element[kept], cost[kept], dearest[kept], years, steps[kept], ends_danger[kept]
