"""Array types and small tools. A two-dimensional array is (variables, elements) everywhere."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[Any]  # of single precision, where that is enough and the arrays are large
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Texts = NDArray[np.object_]

_SPARE_DIGITS = 1  # beyond these lies the noise of a search, which must not turn 9.000 into 9.001


def cut_by_work(items: Ints, work: NDArray[Any], each: int) -> list[Ints]:
    """Successive groups of about so much work each. No items give one empty group."""
    return np.split(items, np.flatnonzero(np.diff(work.cumsum() // each)) + 1)


def rounded_towards(values: Floats, side: Floats | float, digits: int) -> Floats:
    """To so many significant digits: up where `side` is 1, and down where it is −1."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** (digits - 1 - np.floor(np.log10(np.where(values == 0, 1, np.abs(values)))))
    return side * np.ceil((side * values * scale).round(_SPARE_DIGITS)) / scale


def shown_beta(beta: Floats, target: Floats) -> Floats:
    """To two decimals, but never rounded up to the target that it misses."""
    just_below = np.ceil(100 * target - 1 - 1e-6) / 100
    return np.minimum(np.round(beta, 2), np.where(beta < target, just_below, np.inf)) + 0.0
