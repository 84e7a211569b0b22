"""The order and the years in which safety is funded, against trying every plan."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest

from reliab_tasks.assessment.plans.repairs.actions import Actions
from reliab_tasks.assessment.plans.repairs.needs import Needs
from reliab_tasks.assessment.plans.repairs.remedies import Remedies
from reliab_tasks.assessment.plans.repairs.safety import Queue, fund_safety
from reliab_tasks.model.decisions import Repair

YEARS = 4
NEVER = YEARS


def queue_of(structure, cost, falls):
    """Each element has one repair, which lasts. One that `falls` in year −1 is below its target. Rank is by number."""
    count = len(cost)
    everyone = np.arange(count)
    problem = SimpleNamespace(repairs={"work": Repair(cost=1, per="size", factor=2)})
    actions = Actions(problem, everyone, {"size": cost})
    nothing = np.zeros(count, int)
    lasting = np.full((count, YEARS), YEARS)
    remedies = Remedies(
        np.arange(count + 1), nothing, cost, cost, lasting, nothing, nothing > 0, [(actions, ("work",))]
    )
    structures = np.arange(structure.max() + 1)
    needs = Needs(YEARS, structure, falls < 0, np.maximum(falls, 0), structures < 0, structures < 0, nothing > 0, [])
    return Queue(
        needs, remedies, structures.astype(float), structures < 1, np.zeros(count), nothing > 0, nothing + NEVER
    )


def years_of(funding, count):
    years = np.full(count, NEVER)
    for work in funding.purse.works:
        years[work.element] = work.year
    return years


def lateness(plans, structure, falls):
    """For each structure in the order of the aims: the year by which it is done, but not before it is due.

    One that is below its target then has the year of each of its elements.
    """
    years = np.maximum(plans, falls - 1)
    columns = []
    for own in sorted(set(structure), key=lambda own: (falls[structure == own][0], own)):
        columns.append(years[..., structure == own].max(axis=-1))
        columns.extend(years[..., (structure == own) & (falls < 0)].T)
    return np.array(columns).T


def best_of_all(structure, cost, falls, budget, yearly):
    plans = np.array(list(itertools.product(range(YEARS + 1), repeat=len(cost))))
    spent = np.array([(plans == year) @ cost for year in range(YEARS)])
    late = lateness(plans[(spent <= yearly).all(axis=0) & (spent.sum(axis=0) <= budget)], structure, falls)
    return late[np.lexsort(late.T[::-1])[0]]


@pytest.mark.parametrize("seed", range(60))
def test_no_plan_serves_an_earlier_need_sooner(seed):
    rng = np.random.default_rng(seed)
    structure = np.array([0, 0, 0, 1, 2, 3]) if seed % 3 == 0 else np.arange(6)
    cost = rng.integers(2, 9, 6).astype(float)
    falls = np.append(-1, rng.choice([-1, 2, 3, 3], 5))[structure]
    budget, yearly = rng.choice([22, 100]), rng.choice([8, 10, 11, 100])
    funding = fund_safety(queue_of(structure, cost, falls), budget, yearly)
    years = years_of(funding, len(cost))
    assert max(cost[years == year].sum() for year in range(YEARS)) <= yearly and cost[years < NEVER].sum() <= budget
    assert lateness(years, structure, falls).tolist() == best_of_all(structure, cost, falls, budget, yearly).tolist()
    assert sum(work.cost for work in funding.unfunded) == cost[years == NEVER].sum() and not funding.unproven


def test_repairs_are_moved_so_that_all_are_in_time():
    """4 + 6 fit each year of 10. Taken in turn, the two of 4 would fill the last year, and one of 6 be late."""
    cost = np.array([4.0, 4, 6, 6])
    years = years_of(fund_safety(queue_of(np.arange(4), cost, np.full(4, 2)), None, 10), 4)
    assert sorted(years[:2]) == sorted(years[2:]) == [0, 1]
