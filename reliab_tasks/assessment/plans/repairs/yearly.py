"""The greatest gain within a budget for each year, taking at most one entry of each group."""

import numpy as np

from ....arrays import Bools, Floats, Ints
from .choice import MOST_OPEN, best_at_price, constraints, solve_choice

_MOST_PRICED = 20_000  # entries from which the prices are found; beyond that a sample of the groups stands for all


def choose_by_year(
    group: Ints, year: Ints, cost: Floats, gain: Floats, room: Floats, budget: float
) -> tuple[Bools, float]:
    """The entries chosen, and the share of the gain by which the best choice may exceed them. `group` is sorted."""
    chosen = np.zeros(len(group), bool)
    fits = (cost <= np.minimum(room[year], budget)) & (gain > 0)
    chosen[fits], bound = _choose(group[fits], year[fits], cost[fits], gain[fits], room, budget)
    return chosen, max(1 - gain[chosen].sum() / bound, 0.0) if bound > 0 else 0.0


def _choose(group: Ints, year: Ints, cost: Floats, gain: Floats, room: Floats, budget: float) -> tuple[Bools, float]:
    """A price on each year's money settles most groups and bounds the gain. HiGHS decides the close calls."""

    def is_affordable(taken: Bools) -> bool:
        return bool((np.bincount(year, cost * taken, len(room)) <= room).all() and cost[taken].sum() <= budget)

    chosen = best_at_price(group, cost, gain, 0)[0]
    if is_affordable(chosen):
        return chosen, gain[chosen].sum()
    budget = min(budget, room.sum())
    prices, overall = _prices(group, year, cost, gain, room, budget)
    charge = (prices[year] + overall) * cost
    best = best_at_price(group, charge, gain, 1)[1]
    bound = best[np.diff(group, prepend=-1) != 0].sum() + prices @ room + overall * budget

    regret = best - (gain - charge)
    chosen = _first_fit(group, year, cost, np.lexsort((-gain / cost, (regret / gain).round(6))), room, budget)
    is_open = np.zeros(len(group), bool)
    is_open[np.argsort(np.where(chosen, best, regret), kind="stable")[:MOST_OPEN]] = True
    is_open |= chosen & np.isin(group, group[is_open])
    settled = chosen & ~is_open
    spent = np.bincount(year, cost * settled, len(room))
    found = solve_choice(
        group[is_open], cost[is_open], gain[is_open], budget - spent.sum(), year[is_open], room - spent
    )
    improved = settled.copy()
    improved[is_open] = found.chosen
    if is_open.all():
        bound = min(bound, found.bound)
    is_better = is_affordable(improved) and gain[improved].sum() >= gain[chosen].sum()
    chosen = improved if is_better else chosen
    # HiGHS passes over gains that are too small to show in its gap, though there is money for them.
    return _first_fit(group, year, cost, np.lexsort((-gain, ~chosen)), room, budget), bound


def _prices(group: Ints, year: Ints, cost: Floats, gain: Floats, room: Floats, budget: float) -> tuple[Floats, float]:
    """The gain that a unit more would bring in each year, and in all, if entries could be taken in part."""
    from scipy.optimize import linprog

    every = -(-len(group) // _MOST_PRICED)
    sample = np.unique(group, return_inverse=True)[1] % every == 0
    limits = constraints(group[sample], cost[sample], budget / every, year[sample], room / every)
    gain_unit = gain[sample].max()
    found = linprog(-gain[sample] / gain_unit, A_ub=limits.A, b_ub=limits.ub)
    if not found.success:
        return np.zeros(len(room)), 0.0  # any prices bound the gain, if loosely
    cost_unit = cost[sample].max() / limits.A[[-1]].max()
    prices = np.maximum(-found.ineqlin.marginals[-len(room) - 1 :], 0) * gain_unit / cost_unit
    return prices[:-1], prices[-1]


def _first_fit(group: Ints, year: Ints, cost: Floats, order: Ints, room: Floats, budget: float) -> Bools:
    """Takes the entries in this order, wherever the group is free and the money is there."""
    chosen = np.zeros(len(group), bool)
    left = room.tolist()
    taken: set[int] = set()
    for entry, own, when, price in zip(
        *(values.tolist() for values in (order, group[order], year[order], cost[order])), strict=True
    ):
        if own not in taken and price <= left[when] and price <= budget:
            taken.add(own)
            chosen[entry] = True
            left[when] -= price
            budget -= price
    return chosen
