"""What more readings are worth, and how to spend a budget on them."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from ..arrays import Bools, Floats, Ints
from ..model.laws import log_normal_density

STEPS = 10
_GROWTH = 1.5  # 1, 2, 3, 5, 8, 12 readings ...


@dataclass(frozen=True)
class Resolvable:
    """(variables, elements), with deviations in units of β: multiplied by |∂g/∂x| / S."""

    doubt: Floats  # about the mean, now
    noise: Floats  # of a single reading
    count: Floats  # readings behind the present value
    cost: Floats  # of a reading; infinite where none can be taken

    def resolved_by(self, readings: Floats) -> Floats:
        """The variance removed by a new survey. It replaces the last one, so it must be the larger."""
        before = self.doubt**2
        after = self.noise**2 / np.maximum(readings, 1)
        first_survey = before**2 / np.maximum(before + after, 1e-300)
        return np.where(readings > 0, np.where(self.count > 0, np.maximum(before - after, 0), first_survey), 0.0)


@dataclass(frozen=True)
class SurveySteps:
    """Ever larger surveys of each element, (steps, elements). Each step adds readings of one variable."""

    row: Ints
    readings: Floats
    cost: Floats
    resolved: Floats

    def worth(self, distance: Floats) -> Floats:
        """The expected value of each step's information, for telling on which side of its target an element lies.

        s · L(d / s): s is how far β may move, d its distance from the target, and L the unit normal loss.
        """
        reach = np.sqrt(np.maximum(self.resolved.cumsum(axis=0), 1e-18))
        z = distance / reach
        return np.nan_to_num(reach * (np.exp(log_normal_density(z)) - z * ndtr(-z)))


def best_steps(doubts: Resolvable) -> SurveySteps:
    """Takes, step by step, the readings that remove the most variance for their cost."""
    planned, element = np.zeros(doubts.doubt.shape), np.arange(doubts.doubt.shape[1])
    steps = []
    for _ in range(STEPS):
        more = np.maximum(np.ceil(_GROWTH * np.maximum(planned, doubts.count)), 1)
        resolved = np.nan_to_num(doubts.resolved_by(more) - doubts.resolved_by(planned))
        cost = (more - planned) * doubts.cost
        row = np.argmax(resolved / cost, axis=0)
        useful = (resolved / cost)[row, element] > 1e-12
        added = np.where(useful, (more - planned)[row, element], 0.0)
        steps.append((row, added, np.where(useful, cost[row, element], 0.0), useful * resolved[row, element]))
        planned[row, element] += added
    rows, readings, costs, variances = zip(*steps, strict=True)
    # In small types where they will do, since a whole portfolio's are held at once.
    return SurveySteps(
        np.array(rows, np.int8), np.array(readings, np.float32), np.array(costs), np.array(variances, np.float32)
    )


def spend(steps: SurveySteps, worth: Floats, budget: float) -> Bools:
    """The steps to fund, (steps, elements): the most worth for the money, by raising a price until it fits."""
    nothing = np.zeros((1, worth.shape[1]))
    worth, cost = np.vstack([nothing, worth]), np.vstack([nothing, steps.cost.cumsum(axis=0)])
    element = np.arange(worth.shape[1])
    cheap, dear = -80.0, 30.0
    for _ in range(45):
        price = (cheap + dear) / 2
        fits = cost[np.argmax(worth - np.exp(price) * cost, axis=0), element].sum() <= budget
        cheap, dear = (cheap, price) if fits else (price, dear)
    height, over = (np.argmax(worth - np.exp(price) * cost, axis=0) for price in (dear, cheap))
    # Identical elements tie at the final price: fund as many of them as the rest of the money allows.
    extra = cost[over, element] - cost[height, element]
    height = np.where(extra.cumsum() <= budget - cost[height, element].sum(), over, height)
    return np.arange(STEPS)[:, None] < height
