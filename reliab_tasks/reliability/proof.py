"""β of elements that have carried proof loads: Pf = P(it fails now, and carried them) / P(it carried them).

Each limit state is that of its own date. The chances are found by importance sampling, from a mixture of normals that
the cross-entropy method leads to them, so neither the number of modes nor the sides that a variable is on matter.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..arrays import Floats, Ints
from ..messages import message
from ..model.batch import Space
from ..model.state import State
from .estimate import CERTAIN_FAILURE, WIDEST_CONFIRMED, Estimate
from .sampling import sobol_normals

# These are our own choices, held against quadrature in tests/reliability/test_proof.py.
SAMPLES = 16_384
MOST_PROVED = 8.0  # the highest β that a test can give
_PILOT = 2048  # samples in each step towards the event
_ELITE = 96  # of them, the nearest to the event, which the next step is centred on
_MOST_STEPS = 9
_LEAST_PROGRESS = 0.1  # of the distance left
_CENTRES = 4
_WIDE = 2.0  # the deviation of a further normal, which guards the modes that have no centre
_FITTING_ROUNDS = 3
_COMMON = 0.05  # a chance that plain samples find well enough
_AT_ONCE = 4  # elements, whose samples fit the processor's cache
_STANDARD_ERRORS = 1.96
_BEYOND_ANY_TARGET = 5.5  # a β that need not be firm

Score = Callable[[Floats, Ints], Floats]  # of samples (elements, samples, dimension): at least 0 within the event


def proved_estimate(state: State, seed: int, samples: int = SAMPLES) -> Estimate:
    """For elements that all have a proof load, and laws that can be solved."""
    beta, error = np.full((2, state.size), np.nan)
    for index, joint in _joint_spaces(state):
        failed, relative_error = _chance(joint.fails_though_proved, joint, seed, samples)
        stands, own_error = _chance(joint.stands_and_proved, joint, seed, samples)
        with np.errstate(all="ignore"):
            rarer = np.minimum(failed, stands) / (failed + stands)
            found = np.where(failed < stands, -1, 1) * ndtri(rarer)
            density = np.exp(-(found**2) / 2) / np.sqrt(2 * np.pi)
            error[index] = np.hypot(relative_error, own_error) * rarer * (1 - rarer) / density
        beta[index] = np.clip(found, CERTAIN_FAILURE, MOST_PROVED)
    reach = _STANDARD_ERRORS * np.nan_to_num(error)
    estimate = Estimate.of("importance", beta, beta - reach, beta + reach)
    reason = message("Sampling gave no firm β after its proof load.")
    return estimate.doubt(~(reach <= WIDEST_CONFIRMED) & ~(beta - reach > _BEYOND_ANY_TARGET), reason)


@dataclass(frozen=True)
class _Joint:
    """The limit states of now and of each test, over one set of standard normals.

    Its first coordinates are the variables of `rows`. The rest are what has arisen in those of `renewed` since.
    """

    now: Space
    tests: tuple[tuple[Space, Floats], ...]  # each with its `shared`
    rows: Ints
    renewed: Ints

    @property
    def dimension(self) -> int:
        return len(self.rows) + len(self.renewed)

    def fails_though_proved(self, u: Floats, index: Ints) -> Floats:
        return np.minimum(-self._standing(u, index), self._carried(u, index))

    def stands_and_proved(self, u: Floats, index: Ints) -> Floats:
        return np.minimum(self._standing(u, index), self._carried(u, index))

    def _standing(self, u: Floats, index: Ints) -> Floats:
        scores = np.moveaxis(u, -1, 0)[np.searchsorted(self.rows, self.now.rows)]
        return _relative_margin(self.now.take(index), scores)

    def _carried(self, u: Floats, index: Ints) -> Floats:
        lasting, arisen = np.split(np.moveaxis(u, -1, 0), [len(self.rows)])
        place = np.searchsorted(self.rows, self.renewed)
        least = np.full(u.shape[:2], np.inf)
        for space, shared in self.tests:
            scores = lasting.copy()
            correlation = shared[self.renewed][:, index, None]
            scores[place] = correlation * lasting[place] + np.sqrt(1 - correlation**2) * arisen
            own = scores[np.searchsorted(self.rows, space.rows)]
            least = np.minimum(least, _relative_margin(space.take(index), own))
        return least


def _relative_margin(space: Space, u: Floats) -> Floats:
    """(R − Q) / (|R| + |Q|), which puts all limit states on one scale. An undefined formula counts as failure."""
    resistance, load = space.sides(u)
    with np.errstate(all="ignore"):
        margin = (resistance - load) / (np.abs(resistance) + np.abs(load))
    return np.broadcast_to(np.nan_to_num(margin, nan=-1.0), u.shape[1:])


def _joint_spaces(state: State) -> Iterator[tuple[Ints, _Joint]]:
    """A few elements at a time that have the same random variables and tests, so that none depends on its company."""
    parts = [state.batch.is_random]
    for proof in state.proofs:
        is_random = proof.batch.is_random & proof.was_made
        parts += [proof.was_made[None], is_random, is_random & (proof.shared < 1)]
    group = np.unique(np.vstack(parts), axis=1, return_inverse=True)[1].ravel()
    for number in np.unique(group):
        members = np.flatnonzero(group == number)
        for start in range(0, len(members), _AT_ONCE):
            index = members[start : start + _AT_ONCE]
            yield index, _joint_of(state.take(index))


def _joint_of(state: State) -> _Joint:
    now = state.batch.spaces()[0][1]
    tests = tuple((proof.batch.spaces()[0][1], proof.shared) for proof in state.proofs if proof.was_made[0])
    rows = np.unique(np.concatenate([now.rows, *(space.rows for space, _ in tests)]))
    renewed = np.unique(np.concatenate([space.rows[shared[space.rows, 0] < 1] for space, shared in tests]))
    return _Joint(now, tests, rows, renewed)


def _chance(score: Score, joint: _Joint, seed: int, samples: int) -> tuple[Floats, Floats]:
    """The chance of the event, and its relative standard error.

    Where no sample falls within it, the nearest is counted, so that too thin an event is never taken for none.
    """
    everyone = np.arange(joint.now.size)
    normals = sobol_normals(joint.dimension, samples, seed + 3).T
    centres, is_common = _centres(score, joint, seed)
    u, weight = _draw(centres, normals)
    u[is_common] = normals
    weight[is_common] = 1.0
    scores = score(u, everyone)
    terms = weight * (scores >= np.minimum(scores.max(axis=1, keepdims=True), 0))
    chance = terms.mean(axis=1)
    return chance, terms.std(axis=1) / np.maximum(chance, 1e-300) / np.sqrt(samples)


def _centres(score: Score, joint: _Joint, seed: int) -> tuple[Floats, np.ndarray]:
    """Where to sample, (elements, centres, dimension); and the elements whose event is common, and needs no centres."""
    normals = sobol_normals(joint.dimension, _PILOT, seed + 2).T
    going = np.arange(joint.now.size)
    centres = np.zeros((len(going), _CENTRES, joint.dimension))
    u = np.broadcast_to(normals, (len(going), *normals.shape))
    weight = np.ones(u.shape[:2])
    scores = score(u, going)
    is_common = (scores >= 0).mean(axis=1) >= _COMMON
    reached = np.where(is_common, 0.0, -np.inf)
    for _ in range(_MOST_STEPS):
        level = np.minimum(np.partition(scores, -_ELITE, axis=1)[:, -_ELITE], 0)
        has_hits = (scores >= 0).sum(axis=1) >= _ELITE // 4
        level[has_hits] = 0.0
        centres[going] = _fitted(u, weight * (scores >= level[:, None]))
        # Once within the event, or stalled beside it, one more step settles the centres.
        has_moved = level > (1 - _LEAST_PROGRESS) * reached[going]
        reached[going] = level
        going = going[has_moved]
        if not going.size:
            break
        u, weight = _draw(centres[going], normals)
        scores = score(u, going)
    return centres, is_common


def _draw(centres: Floats, normals: Floats) -> tuple[Floats, Floats]:
    """Samples in equal runs about each centre and from the wide normal; and the standard density over the mixture's."""
    count, dimension = normals.shape
    run = np.arange(count) * (_CENTRES + 1) // count
    middles = np.concatenate([centres, centres.mean(axis=1, keepdims=True)], axis=1)
    u = middles[:, run] + np.where(run == _CENTRES, _WIDE, 1.0)[:, None] * normals
    # ln of each normal's density over the standard one.
    ratios = middles @ u.transpose(0, 2, 1) - (middles**2).sum(axis=2, keepdims=True) / 2
    half_square = np.einsum("esd,esd->es", u, u) / 2
    ratios[:, -1] = (ratios[:, -1] - half_square) / _WIDE**2 + half_square - dimension * np.log(_WIDE)
    with np.errstate(over="ignore"):
        return u, 1 / np.einsum("k,eks->es", np.bincount(run) / count, np.exp(ratios))


def _fitted(u: Floats, weight: Floats) -> Floats:
    """The centres of unit normals that fit these weighted samples, by expectation-maximisation from some of them."""
    heaviest = np.argsort(-weight, axis=1, kind="stable")[:, : 4 * _ELITE]
    u = np.take_along_axis(u, heaviest[..., None], axis=1)
    # A power under 1 keeps a lesser mode in view, and keeps one heavy sample from deciding.
    weight = np.take_along_axis(weight, heaviest, axis=1) ** 0.75
    weight /= np.maximum(weight.sum(axis=1, keepdims=True), 1e-300)
    marks = (np.arange(_CENTRES) + 0.5) / _CENTRES
    picked = np.minimum((weight.cumsum(axis=1)[:, None] < marks[:, None]).sum(axis=2), u.shape[1] - 1)
    centres = np.take_along_axis(u, picked[..., None], axis=1)
    for _ in range(_FITTING_ROUNDS):
        nearness = centres @ u.transpose(0, 2, 1) - (centres**2).sum(axis=2, keepdims=True) / 2
        share = np.exp(nearness - nearness.max(axis=1, keepdims=True))
        share *= weight[:, None] / share.sum(axis=1, keepdims=True)
        centres = share @ u / np.maximum(share.sum(axis=2, keepdims=True), 1e-300)
    return centres
