"""β of the many states that curves pass through, at a fraction of the cost of the full method."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from ..arrays import Floats, Ints
from ..model.batch import Batch, Space
from ..model.portfolio import Method, SolverOptions
from ..model.state import State
from .form import DesignPoints, form
from .linear import linearise
from .precision import by_precision
from .proof import MOST_PROVED, SAMPLES, proved_estimate
from .search import Effort, find_regions
from .solver import solvable_pieces, solve_batch

# These are our own choices.
_FORM_IS_A_GUIDE = 0.3  # how far its β may lie from the solved one
_GLANCE = Effort(probes=96, bisections=5, restarts=3)  # enough for a mode that is about as near as FORM's own
_SLACK = 60.0  # leaves an error of under 0.015 in β, in 99 states of 100
_PROOF_SAMPLES = SAMPLES // 4
_SLIGHT = 0.02  # a test that so few of the failing elements would have failed proves nothing


@dataclass(frozen=True)
class Guide:
    """Solves states that differ from a solved one: by FORM over every mode, less the error that FORM had there.

    Where that error was large, or FORM finds nothing, the state is solved in full.
    """

    method: Method
    options: SolverOptions
    error: Floats  # of FORM, for each element; NaN for one that has no β

    @classmethod
    def about(cls, state: State, beta: Floats, method: Method, options: SolverOptions) -> "Guide":
        error = np.nan_to_num(first_order(state.batch, method, options) - beta, nan=np.inf)
        # A proved β says nothing of FORM's error.
        error[state.is_proved] = 0.0
        return cls(method, options, np.where(np.isnan(beta), np.nan, error))

    def beta(self, state: State, owner: Ints, samples: int = _PROOF_SAMPLES) -> Floats:
        """For each column of the state, which belongs to the element that `owner` names."""
        error = self.error[owner]
        index = np.flatnonzero(~np.isnan(error))
        beta = np.full(state.size, np.nan)
        beta[index] = first_order(state.batch.take(index), self.method, self.options)
        is_guided = np.abs(error) < _FORM_IS_A_GUIDE
        beta[is_guided] -= error[is_guided]
        unsure = index[~is_guided[index] | np.isnan(beta[index])]
        beta[unsure] = self._in_full(state.batch.take(unsure), beta[unsure])
        return self._with_proofs(state, beta, samples)

    def _in_full(self, batch: Batch, first: Floats) -> Floats:
        """Where a state fails at its means, or is far from failing, the `first` estimate or γ is enough."""
        gamma = linearise(batch).gamma
        beta = np.where(np.isnan(first) & (gamma < 0), gamma, first)
        rough = np.where(np.isnan(first), gamma, first)
        index = np.flatnonzero(~(rough < 0) & ~(rough > 2 * MOST_PROVED))
        beta[index] = solve_batch(batch.take(index), "auto", self.options).estimate.beta
        return beta

    def _with_proofs(self, state: State, beta: Floats, samples: int) -> Floats:
        index = np.flatnonzero(state.is_proved & (beta < MOST_PROVED))
        if not index.size:
            return beta
        proved = state.take(index)
        broken = sum(
            np.where(proof.was_made, ndtr(-first_order(proof.batch, "auto", self.options)), 0)
            for proof in proved.proofs
        )
        index = index[~(broken < _SLIGHT * ndtr(-beta[index]))]
        beta[index] = np.fmax(proved_estimate(state.take(index), self.options.seed, samples).beta, beta[index])
        return beta


def first_order(batch: Batch, method: Method, options: SolverOptions) -> Floats:
    """FORM's β, with the chances of its other modes added where the formulas can switch between modes."""
    if method == "linear":
        return linearise(batch).gamma
    beta = np.full(batch.size, np.nan)
    for index, space in solvable_pieces(batch)[0]:
        points = form(space, _SLACK)
        beta[index] = points.beta
        if method != "form" and space.model.sides.has_corners(frozenset(space.rows.tolist())):
            standing = np.flatnonzero(points.beta > 0)
            beta[index[standing]] = _over_all_modes(space.take(standing), points.take(standing), options.seed)
    return beta


def _over_all_modes(space: Space, points: DesignPoints, seed: int) -> Floats:
    """The modes are taken as independent."""
    beta = points.beta.copy()
    for index, part in by_precision(space, points) if space.size else ():
        regions = find_regions(part, points.take(index), np.ones(len(index)), _GLANCE, seed)
        distance = np.where(regions.exact, regions.distance, np.inf)
        beta[index] = ndtri_exp(log_ndtr(distance).sum(axis=0))
    return np.minimum(beta, points.beta)
