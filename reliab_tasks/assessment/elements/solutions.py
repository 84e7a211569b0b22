"""Solves states, and keeps each solution under a fingerprint of its inputs so that it is never found twice."""

import hashlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, fields
from typing import Any, Protocol

import numpy as np

from ...arrays import Floats, Ints, Texts
from ...code_digest import code_digest
from ...model.batch import Batch
from ...model.portfolio import Portfolio
from ...model.state import State
from ...reliability.curve import Curve, curve_of
from ...reliability.estimate import Estimate
from ...reliability.solver import Solution, solve_state

# Given the count of jobs, the work, and for each job what stays here and the work's arguments.
RunBatches = Callable[[int, Callable[..., Any], Iterable[tuple[Any, tuple[Any, ...]]]], Iterable[tuple[Any, Any]]]
_FORMULAS = {"resistance", "load", "limit_state", "let", "correlation", "model_error"}


class SolutionCache(Protocol):
    def find_solutions(self, fingerprints: Ints) -> tuple[Ints, Floats, Texts, Texts] | None: ...

    def save_solutions(self, fingerprint: Ints, numbers: Floats, method: Texts, reason: Texts) -> None: ...


class NoCache:
    """For an assessment that has no store."""

    def find_solutions(self, fingerprints: Ints) -> None:
        return None

    def save_solutions(self, fingerprint: Ints, numbers: Floats, method: Texts, reason: Texts) -> None:
        return None


@dataclass(frozen=True)
class Solutions:
    """A row for each state of one type. `numbers` holds β, the ends of its interval, and α."""

    fingerprint: Ints
    numbers: Floats
    method: Texts
    reason: Texts

    @classmethod
    def of(cls, fingerprint: Ints, solution: Solution) -> "Solutions":
        estimate = solution.estimate
        numbers = np.vstack([estimate.beta, estimate.beta_low, estimate.beta_high, solution.alpha]).T
        return cls(fingerprint, np.ascontiguousarray(numbers), estimate.method, estimate.reason)

    @classmethod
    def joined(cls, parts: list["Solutions"]) -> "Solutions":
        """The rows of all the parts."""
        return cls(*(np.concatenate([getattr(part, own.name) for part in parts]) for own in fields(cls)))

    def solution(self, wanted: Ints) -> Solution:
        """That of each of these fingerprints, which must all be here."""
        order = np.argsort(self.fingerprint)
        row = order[np.searchsorted(self.fingerprint[order], wanted)]
        beta, low, high, *alpha = self.numbers[row].T.copy()
        return Solution(Estimate(beta, low, high, self.method[row], self.reason[row]), np.array(alpha))


@dataclass
class Memo:
    """Solves states of one type, with what the cache knew of them. It can be sent to a worker."""

    portfolio: Portfolio
    known: list[Solutions]
    new: list[Solutions] = field(default_factory=list)

    def solve(self, state: State) -> Solution:
        """The solution of each column of the state. Those that are alike are solved once."""
        wanted = _fingerprints(state, self.portfolio)
        distinct, first = np.unique(wanted, return_index=True)
        is_new = np.ones(len(distinct), bool)
        for part in (*self.known, *self.new):
            is_new &= ~np.isin(distinct, part.fingerprint)
        solution = solve_state(state.take(first[is_new]), self.portfolio.method, self.portfolio.solver)
        self.new.append(Solutions.of(distinct[is_new], solution))
        return Solutions.joined([*self.known, *self.new]).solution(wanted)


@dataclass(frozen=True)
class Solver:
    """What stands between the stages and the store's cache."""

    portfolio: Portfolio
    cache: SolutionCache

    def memo(self, *states: State) -> Memo:
        """With what is known of these states, which are of one type."""
        found = self.cache.find_solutions(np.concatenate([_fingerprints(state, self.portfolio) for state in states]))
        return Memo(self.portfolio, [Solutions(*found)] if found else [])

    def keep(self, new: list[Solutions]) -> None:
        """Saves what a memo has solved."""
        for part in new:
            if len(part.fingerprint):
                self.cache.save_solutions(**vars(part))

    def beta(self, state: State) -> Floats:
        """Solved here, for the few states that are not worth a worker."""
        if not state.size:
            return np.zeros(0)
        memo = self.memo(state)
        beta = memo.solve(state).estimate.beta
        self.keep(memo.new)
        return beta

    def curve(self, state: State) -> Curve:
        """Through the states' own β."""
        return curve_of(state, self.beta(state), self.portfolio.method, self.portfolio.solver)


def _fingerprints(state: State, portfolio: Portfolio) -> Ints:
    model = state.batch.model
    formulas = model.problem.model_dump_json(include=_FORMULAS), model.sides.outputs
    laws = [
        (name, v.dist, v.bounds, v.is_constant, v.shape, v.low, v.high) for name, v in model.problem.variables.items()
    ]
    code = code_digest("assessment/elements/solutions.py", "model", "reliability")
    salt = hashlib.sha256(f"{code}{formulas}{laws}{portfolio.method}{portfolio.solver!r}".encode()).digest()
    hashes = _hashed(_inputs(state.batch), np.full(state.size, int.from_bytes(salt[:8]), np.uint64))
    for proof in state.proofs:
        hashes = np.where(proof.was_made, _hashed(np.vstack([_inputs(proof.batch), proof.shared]), hashes), hashes)
    return hashes.view(np.int64)


def _inputs(batch: Batch) -> Floats:
    return np.vstack([batch.mean, batch.std, batch.load_factor])


def _hashed(values: Floats, state: np.ndarray) -> np.ndarray:
    """64 bits for each column, mixed into `state` by the SplitMix64 finaliser."""
    for row in np.ascontiguousarray(values).view(np.uint64):
        state = (state ^ row) + np.uint64(0x9E3779B97F4A7C15)
        state = (state ^ (state >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        state = (state ^ (state >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        state ^= state >> np.uint64(31)
    return state
