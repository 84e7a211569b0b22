"""The scale of grades that are letters or Roman numerals."""

from typing import Any

import pandas as pd

from ...messages import message
from ..sheets.fields import MOSTLY
from ..words.spelling import spelt_out
from .legends import Legend, legend_of
from .measures import Measure
from .ranks import first_steps, with_worst
from .scale import Scale

_LETTERS = (("a", "b", "c", "d", "e", "f"), ("i", "ii", "iii", "iv", "v"), ("ⅰ", "ⅱ", "ⅲ", "ⅳ", "ⅴ"))
# Both are our own choice.
_DEFICIENT_PLACE = 2  # C or III
_CRITICAL_PLACE = 3  # D or IV


def lettered_scale(measure: Measure) -> Scale | None:
    """Its scale, in the order of the sheet's legend or else from the first letter. None if it is not of letters."""
    seen = measure.texts.groupby(spelt_out).sum()
    letters = next((own for own in _LETTERS if seen[seen.index.isin(own)].sum() >= MOSTLY * seen.sum()), None)
    if letters is None:
        return None
    legend = legend_of(measure)
    used = {*seen.index, *(legend.labels if legend else ())}
    last = max(place for place, letter in enumerate(letters) if letter in used)
    grades = list(letters[: last + 1])
    if legend:
        return _letters_by_legend(grades, legend)
    usual = list(letters[: max(last, _CRITICAL_PLACE) + 1])
    backwards = [_by_place(grades[::-1])] if last else []
    return Scale("state", _by_place(usual), [message("The first is taken as the best, as is usual.")], backwards)


def _letters_by_legend(grades: list[str], legend: Legend) -> Scale:
    """The scale of letters in the legend's order. One that is not understood withholds the thresholds."""
    ranks = legend.ranks
    for order in (grades, grades[::-1]):
        ranked = pd.Series({place: ranks[grade] for place, grade in enumerate(order) if grade in ranks})
        if ranked.nunique() < 2 or not ranked.is_monotonic_increasing:
            continue
        if legend.labels.keys() == {order[0], order[-1]}:  # it names only the ends
            return Scale("state", _by_place(order), [legend.evidence])
        starts = first_steps(ranked.index.to_series(), ranked, 0)
        thresholds = {name: order[int(place)] for name, place in starts.items() if place < len(order)}
        return Scale("state", {"grades": order, **thresholds}, [legend.evidence])
    choices = [_by_place(grades), _by_place(grades[::-1])]
    return Scale("state", {"grades": grades}, [legend.evidence, message("The best must come first.")], choices)


def _by_place(grades: list[str]) -> dict[str, Any]:
    if len(grades) > _CRITICAL_PLACE:
        return {"grades": grades, "deficient": grades[_DEFICIENT_PLACE], "critical": grades[_CRITICAL_PLACE]}
    return with_worst(grades)
