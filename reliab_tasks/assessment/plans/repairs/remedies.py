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
    """Those of element e run from `start[e]` to `start[e + 1]`: the cheapest first, but a last resort last."""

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
    whole, number, flag = (np.zeros(0, kind) for kind in (int, float, bool))
    parts: list[tuple[np.ndarray, ...]] = [
        (whole, whole, number, flag, number, np.zeros((0, needs.years), np.uint8), whole, flag)
    ]
    for prognosis in needs.prognoses:
        for bundle, element, *columns in _helpful(prognosis, needs.falls[prognosis.element]):
            parts.append((element, np.full(len(element), len(bundles)), *columns))
            bundles.append((prognosis.actions, bundle))
    element, place, cost, reaches, *others = (np.concatenate(column) for column in zip(*parts, strict=True))
    order = np.lexsort((cost, _is_last_resort(bundles, place, element, reaches), element))
    start = np.searchsorted(element[order], np.arange(len(needs.falls) + 1))
    dearest, until, steps, ends_danger = (column[order] for column in others)
    most = np.zeros(len(needs.falls), int)
    np.maximum.at(most, element[order], steps)
    steps = np.minimum(steps, np.ceil(_NEARLY * most[element[order]]).astype(int))
    return Remedies(start, place[order], cost[order], dearest, until, steps, ends_danger, bundles)


def _is_last_resort(bundles: list[tuple[Actions, Bundle]], place: Ints, element: Ints, reaches: Bools) -> Bools:
    """Two strengthenings are one where a single action reaches the target, since they may well be alternatives."""
    is_stacked = np.array([actions.is_stacked(bundle) for actions, bundle in bundles], bool)[place]
    is_single = np.array([actions.raising_beta(bundle) <= 1 for actions, bundle in bundles], bool)[place]
    return is_stacked & np.isin(element, element[is_single & reaches])


def _helpful(
    prognosis: Prognosis, falls: Ints
) -> Iterator[tuple[Bundle, Ints, Floats, Bools, Floats, Ints, Ints, Bools]]:
    """Each bundle, with the elements that it helps, its cost, whether it reaches the target, and the other columns.

    Nothing dearer is kept than what lasts to the plan's end.
    """
    actions, element = prognosis.actions, prognosis.element
    lack, is_critical = prognosis.shortfall()
    lasting_cost, lasting_dearest = np.full((2, len(element)), np.inf)
    for bundle in actions.bundles():
        is_stacked = actions.is_stacked(bundle)
        visits = np.array([sum(actions.cost(name, element) for name in visit) for visit in actions.visits(bundle)])
        cost = visits.sum(axis=0)
        dearest = visits.max(axis=0)
        is_open = (cost < lasting_cost) | (dearest < lasting_dearest)
        if not is_open.any():
            continue
        until = prognosis.until(bundle)
        left, stays_critical = prognosis.shortfall(bundle)
        steps = np.floor((lack - left) / _STEP).astype(int)
        reaches = until[np.maximum(falls - 1, 0), np.arange(len(element))] > falls
        kept = is_open & (reaches | ((steps > 0) & (not is_stacked)))
        is_best = kept & (until[0] == prognosis.years) & (cost < lasting_cost)
        lasting_cost[is_best] = cost[is_best]
        lasting_dearest[is_best] = dearest[is_best]
        ends_danger = is_critical & ~stays_critical
        years = until.T[kept].astype(np.uint8)
        yield bundle, element[kept], cost[kept], reaches[kept], dearest[kept], years, steps[kept], ends_danger[kept]
