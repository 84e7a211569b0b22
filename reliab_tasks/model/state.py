"""Elements of one type as they are on some date: all that their β depends on."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Bools, Floats, Ints
from .batch import Batch


@dataclass(frozen=True, eq=False)
class Proof:
    """One proof load that each element carried. An element with none has a `load_factor` of NaN."""

    batch: Batch  # the elements on the day of the test, with the proof load as their load
    shared: Floats  # (variables, elements): the correlation of a variable on that day with itself in the state

    @property
    def was_made(self) -> Bools:
        return np.isfinite(self.batch.load_factor)

    def take(self, index: Ints) -> "Proof":
        return Proof(self.batch.take(index), self.shared[:, index])


@dataclass(frozen=True, eq=False)
class State:
    """The batch's `load_factor` holds the factors on the whole load, over those on the resistance."""

    batch: Batch
    proofs: tuple[Proof, ...] = ()

    @property
    def size(self) -> int:
        return self.batch.size

    @property
    def is_proved(self) -> Bools:
        return self.proofs[0].was_made if self.proofs else np.zeros(self.size, bool)

    def take(self, index: Ints) -> "State":
        return State(self.batch.take(index), tuple(proof.take(index) for proof in self.proofs))

    def scaled(self, share: Floats) -> "State":
        """With this share of the resistance left, which is the same as so much more load."""
        return replace(self, batch=replace(self.batch, load_factor=self.batch.load_factor / share))

    def with_means(self, means: dict[int, Floats]) -> "State":
        return replace(self, batch=self.batch.with_means(means))
