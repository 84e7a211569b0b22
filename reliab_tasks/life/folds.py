"""Splits elements by their keys, so that row order never decides and a structure is never divided."""

import numpy as np
from numpy.typing import NDArray

from ..arrays import Ints

Keys = NDArray[np.uint64]  # a hash for each element, whose high 32 bits stand for its structure


def structure_of(key: Keys) -> Ints:
    """A number that the elements of one structure share."""
    return (key >> np.uint64(32)).astype(np.int64)


def fold_of(key: Keys, folds: int) -> Ints:
    """The fold of each element's structure, from 0."""
    return structure_of(key) % folds


def half_of(key: Keys) -> Ints:
    """0 or 1: splits the structures in two, across every fold."""
    return (key >> np.uint64(48)).astype(np.int64) % 2
