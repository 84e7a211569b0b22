"""The values to take to site, in words: for the pages, and for the survey sheet."""

from functools import lru_cache

import numpy as np

from ..arrays import rounded_towards
from .language import Language

_FIGURE_DIGITS = 3  # that `Language.figure` shows


def limit_words(words: Language, unit: str | None, limit: float | None, higher_harms: bool | None) -> str:
    """Of a measurement, as "over 5.00 mm it is past its limit." Empty with none."""
    if limit is None:
        return ""
    return words.text("{reading} it is past its limit.", reading=_beyond(words, unit, limit, higher_harms))


def site_words(
    words: Language, unit: str | None, at_target: float | None, at_code_limit: float | None, higher_harms: bool | None
) -> str:
    """As "under 8.56 mm it misses its target; under 9.00 mm it fails the code's check." Empty with neither."""
    _ = words.text
    clauses = []
    if at_target is not None:
        clauses.append(_("{mean} it misses its target", mean=_beyond(words, unit, at_target, higher_harms)))
    if at_code_limit is not None:
        clauses.append(_("{mean} it fails the code's check", mean=_beyond(words, unit, at_code_limit, higher_harms)))
    return "; ".join(clauses) + "." if clauses else ""


@lru_cache(maxsize=65_536)
def limit_figure(words: Language, value: float, higher_harms: bool) -> str:
    """Rounded to the safe side, since β may fall steeply there."""
    digits = max(_FIGURE_DIGITS, len(f"{abs(value):.0f}"))
    return words.figure(float(rounded_towards(np.array(value), -1 if higher_harms else 1, digits)))


def _beyond(words: Language, unit: str | None, value: float, higher_harms: bool | None) -> str:
    amount = f"{limit_figure(words, value, bool(higher_harms))} {words.unit(unit)}".rstrip()
    return words.text("over {value}", value=amount) if higher_harms else words.text("under {value}", value=amount)
