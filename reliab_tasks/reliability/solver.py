"""Solves a batch by the chosen method. An element that cannot be solved is marked, and never stops the others."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints, Texts
from ..messages import message
from ..model.batch import Batch, Space
from ..model.portfolio import Method, SolverOptions
from ..model.state import State
from .auto import auto
from .conditional import conditional
from .count import count
from .estimate import CERTAIN_FAILURE, Estimate
from .form import DesignPoints, descend, form
from .importance import importance_sampling
from .line import line_sampling
from .linear import linearise
from .proof import proved_estimate
from .sampling import blocks, rare_side
from .search import QUICK, THOROUGH, find_regions
from .sorm import sorm
from .subset import subset_simulation

_VALUES_AT_ONCE = 1_200_000  # a search or a Hessian holds about dimension² for each element


@dataclass(frozen=True)
class Solution:
    """`alpha` is FORM's sensitivity, (variables, elements): positive for what drives failure by growing."""

    estimate: Estimate
    alpha: Floats


def solve_batch(batch: Batch, method: Method, options: SolverOptions) -> Solution:
    pieces, obstacles = solvable_pieces(batch)
    estimate = replace(Estimate.unknown(method, batch.size), reason=obstacles)
    alpha = np.full(batch.mean.shape, np.nan)
    for index, space in pieces:
        part, direction = _solve(space, _design_points(space, options), method, options)
        if method == "linear":
            part = _two_moments(batch.take(index))
        estimate, alpha[:, index] = estimate.put(index, part), space.sensitivities(direction)
    return Solution(_with_sure_failures(batch, estimate), alpha)


def solve_state(state: State, method: Method, options: SolverOptions) -> Solution:
    """As `solve_batch`, but given the proof loads that were carried. Those need sampling, whatever the method."""
    solution = solve_batch(state.batch, method, options)
    unproved = solution.estimate
    index = np.flatnonzero(state.is_proved & np.isfinite(unproved.beta))
    if not index.size:
        return solution
    proved = proved_estimate(state.take(index), options.seed)
    # A test that was passed never lowers β, though sampling that finds no failure may.
    raised = np.flatnonzero(proved.beta > unproved.beta[index])
    return replace(solution, estimate=unproved.put(index[raised], proved.take(raised)))


def solvable_pieces(batch: Batch) -> tuple[list[tuple[Ints, Space]], Texts]:
    """The elements that can be solved, in pieces of a handy size, and for each of the others why it cannot."""
    pieces, obstacles = [], np.full(batch.size, None, object)
    for index, space in batch.spaces():
        if not space.dimension:
            obstacles[index] = message("No variable of the formulas has any scatter, so there is no probability.")
        obstacles[index[~space.has_correlation]] = message("The correlations are impossible at this element's values.")
        obstacles[index[~space.has_laws]] = message("A variable has no value, or one that its law cannot take.")
        usable = np.flatnonzero(~obstacles[index].astype(bool))
        width = _VALUES_AT_ONCE // max(space.dimension, 6) ** 2
        for start in range(0, len(usable), width):
            part = usable[start : start + width]
            pieces.append((index[part], space.take(part)))
    return pieces, obstacles


def _with_sure_failures(batch: Batch, estimate: Estimate) -> Estimate:
    """An element that fails at its means must rank among the worst, even where no method finds its β."""
    unsolved = np.flatnonzero(np.isnan(estimate.beta))
    if not unsolved.size:
        return estimate
    linear = linearise(batch.take(unsolved))
    failing = linear.resistance < linear.load
    reason = message("It fails at its mean values, and no method found its β. The figure only marks it as failing.")
    marked = Estimate.of("linear", np.nan_to_num(linear.gamma[failing], nan=CERTAIN_FAILURE))
    return estimate.put(unsolved[failing], marked.doubt(failing[failing], reason))


def _design_points(space: Space, options: SolverOptions) -> DesignPoints:
    """FORM. Where the way from the medians leads nowhere, it starts again from the nearest failure that probes find."""
    points, side = form(space), rare_side(space)
    lost = np.flatnonzero(~points.found)
    for part, block in blocks(space.take(lost), 32):
        index = lost[part]
        again = descend(block, find_regions(block, points.take(index), side[index], QUICK, options.seed).nearest())
        again.beta[again.beta * side[index] < 0] = np.nan
        points.put(index, again)
    return points


def _solve(space: Space, points: DesignPoints, method: Method, options: SolverOptions) -> tuple[Estimate, Floats]:
    match method:
        case "auto":
            return auto(space, points, options)
        case "sorm":
            estimate = sorm(space, points)
        case "line":
            estimate, found = points.estimate(), np.flatnonzero(points.found)
            estimate = estimate.put(
                found, line_sampling(space.take(found), points.take(found), options).judged_by_width()
            )
        case "count":
            estimate = count(space, options)
        case "conditional":
            estimate = conditional(space, points, options)
        case "importance":
            estimate, side = Estimate.unknown(method, space.size), rare_side(space)
            for index, block in blocks(space, 512):
                regions = find_regions(block, points.take(index), side[index], THOROUGH, options.seed)
                estimate = estimate.put(
                    index, importance_sampling(block, regions, side[index], options).judged_by_width()
                )
        case "subset":
            estimate = subset_simulation(space, options).judged_by_width()
        case _:
            estimate = points.estimate()
    return estimate, points.alpha


def _two_moments(batch: Batch) -> Estimate:
    gamma = linearise(batch).gamma
    reason = message("The margin is flat or undefined at the means, so it cannot be linearised.")
    return Estimate.of("linear", gamma).doubt(np.isnan(gamma), reason)
