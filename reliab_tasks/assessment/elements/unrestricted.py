"""β as it would be if the limits put on an element's use were lifted, or ignored."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...model.state import State
from ..evidence.batches import ElementBatch
from .solutions import Memo


def unrestricted_beta(batch: ElementBatch, memo: Memo) -> Floats:
    """With each `restriction` at its type's value. NaN for an element that has that value already."""
    current, beta = batch.current, np.full(len(batch.element), np.nan)
    is_restriction = np.array([variable.restriction for variable in current.model.variables])[:, None]
    if not is_restriction.any():
        return beta
    usual_mean, usual_std = current.model.design(1)
    restricted = np.flatnonzero((is_restriction & (current.mean != usual_mean)).any(axis=0))
    if len(restricted):
        own = current.take(restricted)
        mean, std = np.where(is_restriction, usual_mean, own.mean), np.where(is_restriction, usual_std, own.std)
        beta[restricted] = memo.solve(State(replace(own, mean=mean, std=std))).estimate.beta
    return beta
