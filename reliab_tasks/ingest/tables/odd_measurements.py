"""Unlikely readings of a measurement. It has no scale, so they are held against its limits and one another."""

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...model.condition import THRESHOLDS, Condition

# All are our own choice.
_TWO_NINES = 100.0  # a code below this, such as −99, may well be a reading
_FURTHER = 5.0  # times as far must such a code lie, on the worse side
_SMALL_AND_LARGE = np.array([1.0, 1e6])  # values for a formula's names, to find the sign of its limit


def limit_side(condition: Condition) -> int:
    """+1 where its limits all lie above zero, −1 where they all lie below, and 0 where that does not show."""
    limits = _stated_limits(condition)
    for key in condition.formulas:
        limits += np.ravel(
            condition.program(key).evaluate([_SMALL_AND_LARGE] * len(condition.formula_names))[0]
        ).tolist()
    signs = set(np.sign(np.nan_to_num(limits)).tolist())
    return int(signs.pop()) if len(signs) == 1 else 0


def usual_sizes(condition: Condition, codes: Floats, others: Floats) -> Floats:
    """For each of the `codes`, such as 9999, the size that it must far exceed to be no reading.

    That is the largest of the `others` and of the limits, since a ruin's reading is many times the median.
    """
    largest = np.abs([*others, *_stated_limits(condition)]).max(initial=0) or _TWO_NINES
    may_be_a_ruin = (np.abs(codes) < _TWO_NINES) & (np.sign(codes) == condition.worsening)
    may_be_a_ruin &= falls_below_zero(condition, others) | (codes > 0)
    return np.where(may_be_a_ruin, _FURTHER * largest, largest)


def falls_below_zero(condition: Condition, values: Floats) -> bool:
    """Whether it worsens from zero downwards, as a settlement may, and a thickness does not."""
    side = limit_side(condition) or (np.sign(np.median(values)) if len(values) else 0)
    return bool(condition.worsening < 0 and side <= 0)


def of_the_other_sign(condition: Condition, values: Floats) -> Bools:
    """The readings that look safe only by their sign, as a settlement of −35 does beside a limit of 20.

    Beside a formula, they are those larger than any that has the limit's sign.
    """
    if limit_side(condition) != condition.worsening:
        return np.zeros(len(values), bool)
    towards_limit = condition.worsening * values
    if limits := _stated_limits(condition):
        return -towards_limit >= np.abs(limits).min()
    return -towards_limit > towards_limit.max(initial=0)


def least_so_far(element: Ints, dates: np.ndarray, values: Floats) -> Floats:
    """For each reading, the least median of a day on its element up to its date.

    For an element's only reading, it is the median of all.
    """
    frame = pd.DataFrame({"element": element, "day": dates, "value": values})
    medians = frame.groupby(["element", "day"])["value"].median()
    least = medians.groupby(level="element").cummin()
    own = least.reindex(pd.MultiIndex.from_frame(frame[["element", "day"]])).to_numpy()
    return np.where(frame["element"].duplicated(keep=False), own, np.median(values))


def _stated_limits(condition: Condition) -> list[float]:
    return [level for key in THRESHOLDS if (level := condition.level(key)) is not None]
