"""The money of each year, and the works that have been given some."""

import math
from dataclasses import dataclass

import numpy as np

from .actions import Bundle
from .choice import solve_choice

ROUNDING = 1e-9  # the share by which a sum of prices may pass a budget
# Counts and not seconds, so that a plan is the same on any machine.
_MOST_PACKINGS = 40
_MOST_PLACINGS = 2000  # pairs of a work and a year, in one packing


@dataclass(eq=False, slots=True)
class Work:
    """Actions on one element that are paid for in one year, from `first` to `last`."""

    element: int
    actions: Bundle
    costs: tuple[float, ...]
    aim: str
    first: int
    last: int
    year: int = 0

    @property
    def cost(self) -> float:
        return sum(self.costs)


class Purse:
    """What a year does not spend is not carried over."""

    def __init__(self, years: int, budget: float | None, yearly_budget: float | None) -> None:
        self.yearly = math.inf if yearly_budget is None else yearly_budget * (1 + ROUNDING)
        self.left = math.inf if budget is None else budget * (1 + ROUNDING)
        self.room = [self.yearly] * years
        self.works: dict[Work, None] = {}  # in the order in which they were funded
        self.untried = 0  # how often a tighter packing was neither found nor ruled out
        self._movable: dict[Work, None] = {}
        self._packings = 0

    def may_hold(self, cost: float) -> bool:
        """False only where no packing could pay so much."""
        return cost <= self.left and cost <= sum(self.room)

    def fund(self, works: list[Work], urgent: bool) -> bool:
        """Whether all of them were given a year; else none is.

        Urgent works come as early as they can, and stay there. Others come as late, and may be moved.
        """
        if not self.may_hold(sum(work.cost for work in works)):
            return False
        if not (self._fit(works, urgent) or self._pack(works, urgent)):
            return False
        for work in works:
            self.put(work)
            if not urgent and math.isfinite(self.yearly):
                self._movable[work] = None
        return True

    def put(self, work: Work) -> None:
        """Pays for it in its year."""
        self.works[work] = None
        self.room[work.year] -= work.cost
        self.left -= work.cost

    def take_back(self, work: Work) -> None:
        """Of an urgent work."""
        del self.works[work]
        self.room[work.year] += work.cost
        self.left += work.cost

    def _fit(self, works: list[Work], urgent: bool) -> bool:
        """Gives each in turn the first year that has room."""
        room = self.room.copy()
        for work in works:
            cost = work.cost
            years = range(work.first, work.last + 1)
            year = next((year for year in (years if urgent else reversed(years)) if cost <= room[year]), None)
            if year is None:
                return False
            work.year = year
            room[year] -= cost
        return True

    def _pack(self, new: list[Work], urgent: bool) -> bool:
        """Lets HiGHS find years for the new works, and move the others that may be moved."""
        if len(new) + len(self._movable) < 2:
            return False
        last = max(work.last for work in new)
        if sum(work.cost for work in new) > sum(self.room[: last + 1]) and not self._may_move_past(last):
            return False
        years = self._packed(new, urgent)
        if years is None:
            return False
        for work, year in zip((*new, *self._movable), years, strict=True):
            if work in self._movable:
                self.room[work.year] += work.cost
                self.room[year] -= work.cost
            work.year = year
        return True

    def _may_move_past(self, year: int) -> bool:
        return self._packings < _MOST_PACKINGS and any(work.year <= year < work.last for work in self._movable)

    def _packed(self, new: list[Work], urgent: bool) -> list[int] | None:
        """The years of the new works and then of the movable ones. None if no packing was found."""
        self.untried += 1
        if self._packings == _MOST_PACKINGS or len(self._movable) > _MOST_PLACINGS:
            return None
        works = [*new, *self._movable]
        placings = [(number, year) for number, work in enumerate(works) for year in range(work.first, work.last + 1)]
        if len(placings) > _MOST_PLACINGS:
            return None
        self._packings += 1
        number, year = np.array(placings).T
        cost = np.array([work.cost for work in works])
        room = np.array(self.room)
        for work in self._movable:
            room[work.year] += work.cost
        timeliness = 1 + (len(room) - year if urgent else year) / len(room)
        found = solve_choice(number, cost[number], timeliness, np.inf, year, room, everyone=True)
        self.untried -= found.is_settled
        return year[found.chosen].tolist() if found.chosen.any() else None
