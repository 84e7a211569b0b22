"""The greatest gain within a budget, taking at most one package of each group."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ....arrays import Bools, Floats, Ints

MOST_OPEN = 1000  # packages left to the solver
_GOOD_ENOUGH = 1e-4
_ANY_PACKING = 0.02  # where every group must be taken, the gain is only a preference
_MOST_NODES, _MOST_NODES_BY_YEAR = 2000, 200  # nodes and not seconds, so that a plan is the same on any machine
_SCALE = 1e4  # HiGHS's tolerances are absolute, so gains and costs are brought to a size at which they do not matter
_INFEASIBLE = 2  # scipy's status


def best_at_price(group: Ints, cost: Floats, gain: Floats, price: float) -> tuple[Bools, Floats]:
    """Each group's best if a unit of budget is worth this much gain; and for each package, that best's surplus."""
    if not len(group):
        return np.zeros(0, bool), np.zeros(0)
    surplus, opens = gain - price * cost, np.diff(group, prepend=-1) != 0
    best = np.maximum(np.maximum.reduceat(surplus, np.flatnonzero(opens)), 0)[np.cumsum(opens) - 1]
    tied, chosen = np.flatnonzero((surplus == best) & (surplus > 0)), np.zeros(len(group), bool)
    chosen[tied[np.diff(group[tied], prepend=-1) != 0]] = True
    return chosen, best


def choose(group: Ints, cost: Floats, gain: Floats, budget: float) -> tuple[Bools, float]:
    """The packages chosen, and the share of the gain by which the best choice may exceed them. `group` is sorted."""
    chosen, fits = np.zeros(len(group), bool), cost <= budget
    chosen[fits], bound = _choose(group[fits], cost[fits], gain[fits], budget)
    return chosen, max(1 - gain[chosen].sum() / bound, 0.0) if bound > 0 else 0.0


def _choose(group: Ints, cost: Floats, gain: Floats, budget: float) -> tuple[Bools, float]:
    """A price on the budget settles most groups and bounds the gain. HiGHS decides the close calls."""
    chosen = best_at_price(group, cost, gain, 0)[0]
    if cost[chosen].sum() <= budget:
        return chosen, gain[chosen].sum()
    high = 2 * (gain / cost).max()
    low = high * 1e-30
    for _ in range(45):
        middle = np.sqrt(low * high)
        overspends = cost[best_at_price(group, cost, gain, middle)[0]].sum() > budget
        low, high = (middle, high) if overspends else (low, middle)
    chosen, best = best_at_price(group, cost, gain, high)
    bound = (gain - high * cost)[chosen].sum() + high * budget

    # What a change gives up: to take another package, or to drop the chosen one. More than the gap rules it out.
    regret = np.where(chosen, best, best - (gain - high * cost))
    possible = np.flatnonzero(regret <= (bound - gain[chosen].sum()) * (1 + 1e-9))
    is_open = np.zeros(len(group), bool)
    is_open[possible[np.argsort(regret[possible], kind="stable")[:MOST_OPEN]]] = True
    is_open |= chosen & np.isin(group, group[is_open])
    settled = chosen & ~is_open
    found = solve_choice(group[is_open], cost[is_open], gain[is_open], budget - cost[settled].sum())
    improved = settled.copy()
    improved[is_open] = found.chosen
    if len(possible) <= MOST_OPEN:
        bound = min(bound, gain[settled].sum() + found.bound)
    is_better = cost[improved].sum() <= budget * (1 + 1e-12) and gain[improved].sum() >= gain[chosen].sum()
    return improved if is_better else chosen, bound


@dataclass(frozen=True)
class Choice:
    chosen: Bools
    bound: float  # on the gain of any choice
    is_settled: bool  # whether HiGHS ended with a choice, or with proof that there is none


def solve_choice(
    group: Ints,
    cost: Floats,
    gain: Floats,
    budget: float,
    year: Ints | None = None,
    room: Floats | None = None,
    everyone: bool = False,
) -> Choice:
    """HiGHS's choice of at most one of each group, or of just one for `everyone`, within each year's `room`."""
    from scipy.optimize import Bounds, milp

    if not len(group):
        return Choice(np.zeros(0, bool), np.inf, True)
    gain_unit = gain.max() / _SCALE
    # Presolve is slower on a knapsack, and prints to standard output when it must mend a solution.
    options = {"mip_rel_gap": _ANY_PACKING if everyone else _GOOD_ENOUGH, "presolve": False}
    options["node_limit"] = _MOST_NODES if year is None else _MOST_NODES_BY_YEAR
    found = milp(
        -gain / gain_unit,
        constraints=constraints(group, cost, budget, year, room, everyone),
        integrality=np.ones(len(group)),
        bounds=Bounds(0, 1),
        options=options,
    )
    if found.x is None:
        return Choice(np.zeros(len(group), bool), np.inf, found.status == _INFEASIBLE)
    return Choice(found.x > 0.5, -found.mip_dual_bound * gain_unit, True)


def constraints(
    group: Ints, cost: Floats, budget: float, year: Ints | None, room: Floats | None, everyone: bool = False
) -> Any:
    """A row for each group, one for each year if there are any, and last the budget's."""
    from scipy.optimize import LinearConstraint
    from scipy.sparse import csr_array, vstack

    column = np.arange(len(group))
    unit = cost.max() / _SCALE
    rows = [csr_array((np.ones(len(group)), (np.unique(group, return_inverse=True)[1], column)))]
    highest = [np.ones(rows[0].shape[0])]
    if year is not None and room is not None:
        rows.append(csr_array((cost / unit, (year, column)), shape=(len(room), len(group))))
        highest.append(np.maximum(room, 0) / unit)
    rows.append(csr_array(cost[None] / unit))
    highest.append(np.array([min(budget, cost.sum()) / unit]))
    upper = np.concatenate(highest)
    lower = np.full(len(upper), -np.inf)
    if everyone:
        lower[: len(highest[0])] = 1
    return LinearConstraint(vstack(rows, "csr"), lower, upper)
