"""The scale of a rating or an index in bare numbers: its ends, and thresholds where its good end is shown."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd

from ..words.spelling import spelt_out
from .good_end import good_end
from .measures import Measure
from .scale import Scale, levels

LONGEST_RATING = 10  # a longer scale is an index
_LONGEST_FROM_ONE = 6  # a longer one starts at 0
_INDEX = 100
_TOPS = (3, 4, 5, 6, 9, 10, _INDEX)  # of the scales that are in common use
_SHORTEST_WITH_FRACTIONS = 4
# The damage, from 0 at the best to 1, at watch, deficient and critical. Ours: 5, 4, 2 of 9 and 65, 60, 40 of 100.
_OF_RATING = (0.45, 0.55, 0.75)
_OF_INDEX = (0.35, 0.4, 0.6)
# The rest are our own choice.
_LOW_BULK = 0.35  # of a long scale: a median below it suggests that low is good
_TAILED = 0.5  # skewness
_SLIVER = 0.25  # of a scale
_STRAY = 0.002  # of the records, at each end
_RARE = 0.02  # of the records
_CODE_GAP = 3  # steps between the grades and a code
_FEWEST_ROUNDED = 6  # steps: in a shorter scale, a threshold is rounded towards the worst


def numbered_scale(
    measure: Measure, records: pd.DataFrame, built: pd.Series, damages: dict[str, pd.Series]
) -> Scale | None:
    """The scale that the records lie on, or None if they fit no common one."""
    records = records[records["value"] != lone_negative(records["value"].to_numpy())]
    values = records["value"].to_numpy()
    if not len(values) or measure.unit not in (None, "%") or not (ends := ends_of(values, measure)):
        return None
    bottom, top = ends
    found = good_end(records, built, damages, _usual_end(values, bottom, top))
    is_whole = bool((values % 1 == 0).all())
    scale = Scale(
        _name(measure, top),
        usual_thresholds(bottom, top, found.is_high, is_whole),
        evidence=found.evidence,
        choices=[usual_thresholds(bottom, top, not found.is_high, is_whole)],
        span=(values.min(), values.max()),
    )
    # An index that uses a sliver at the foot of its scale has its own thresholds, which nothing here shows.
    is_spread = found.is_high or values.max() > _SLIVER * top
    return scale if found.is_shown and is_spread else scale.without_thresholds()


def ends_of(values: np.ndarray, measure: Measure) -> tuple[float, float] | None:
    """The lowest and the highest of the shortest common scale that holds them, or those that the header states."""
    low, high = usual_range(values)
    stated = re.search(r"\b([01]) ?(?:[-–…]|to) ?(\d{1,3})\b", measure.label)
    if stated and int(stated[2]) >= max(high, min(_TOPS)):
        return float(stated[1]), float(stated[2])
    if low < 0 or high > _INDEX:
        return None
    if measure.unit == "%":
        return 0.0, 100.0
    top = next(top for top in _TOPS if high <= top)
    if (values % 1).any():
        top = 1 if high <= 1 else max(top, _SHORTEST_WITH_FRACTIONS)
    bottom = 0 if low < 1 or top > _LONGEST_FROM_ONE else 1
    return float(bottom), float(top)


def usual_range(values: np.ndarray) -> tuple[float, float]:
    """The least and the greatest, without rare values that stand apart, as a code 8 does among grades of 1 to 3."""
    low, high = np.quantile(values, [_STRAY, 1 - _STRAY], method="nearest")
    below = values[values < high]
    is_rare = len(below) > (1 - _RARE) * len(values)
    is_code = is_rare and high <= LONGEST_RATING and high - below.max() > _CODE_GAP
    return low, below.max() if is_code else high


def lone_negative(values: np.ndarray) -> float | None:
    """The one value below zero among grades, which is then a code for none."""
    negative = np.unique(values[values < 0])
    return float(negative[0]) if len(negative) == 1 and np.mean(values > 0) > 0.5 else None


def _usual_end(values: np.ndarray, bottom: float, top: float) -> bool | None:
    """Whether the look of the scale suggests that high is good. Most structures lie near the good end.

    A long scale mostly counts down. The top of a short one is unsure, so only a tail shows its bad end.
    """
    if top > _LONGEST_FROM_ONE or top == 1:
        return bool(np.median(values) > bottom + _LOW_BULK * (top - bottom))
    skew = pd.Series(np.minimum(values, top)).skew()
    return bool(skew < 0) if abs(skew) > _TAILED else None


def usual_thresholds(bottom: float, top: float, is_high: bool, is_whole: bool) -> dict[str, Any]:
    """The settings of a scale between these ends. `is_high` if the top is its good end."""
    span = top - bottom
    shares = _OF_RATING if 1 < top <= LONGEST_RATING else _OF_INDEX
    watch, deficient, critical = (round(share * span, 2) for share in shares)  # in steps from the best
    if is_whole and top <= LONGEST_RATING:
        is_short = span < _FEWEST_ROUNDED
        watch, deficient, critical = (
            math.ceil(own) if is_short else round(own) for own in (watch, deficient, critical)
        )
        critical = min(max(critical, deficient + 1), span)
    best, worst = (top, bottom) if is_high else (bottom, top)
    direction = -1 if is_high else 1
    settings = levels(best, worst, *(round(best + direction * step, 2) for step in (watch, deficient, critical)))
    for name in ("watch", "critical"):
        if settings[name] == settings["deficient"]:
            del settings[name]
    return settings


def _name(measure: Measure, top: float) -> str:
    if initials := re.search(r"\b[a-z]ci\b|\bbhi\b", spelt_out(measure.label)):
        return initials[0].upper()
    return "rating" if top <= LONGEST_RATING else "index"
