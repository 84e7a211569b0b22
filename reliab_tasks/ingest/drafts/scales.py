"""Knows a grade, a rating or an index by its values, and drafts its scale."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...model.condition import THRESHOLDS
from ..cells.findings import grade_of, split_grade
from ..sheets.fields import MOSTLY
from ..words import entry_for, group
from ..words.spelling import spelt_out
from .concepts import QUANTITIES, concepts, hints
from .good_end import correlation, good_end, records_of
from .measures import Measure
from .scale import Scale, levels

_USUAL = list(group("grade"))  # from the best
_STARTS = {"watch": "marginal", "deficient": "poor", "critical": "very_poor"}  # of each threshold; our own reading
# Ordered by their look. A letter's place is 0 for A.
_LETTERS = (("a", "b", "c", "d", "e", "f"), ("i", "ii", "iii", "iv", "v"), ("ⅰ", "ⅱ", "ⅲ", "ⅳ", "ⅴ"))
_TOPS = (3, 4, 5, 6, 9, 10, 100)  # of the scales that are in common use
# The damage, from 0 at the best to 1, at watch, deficient and critical. Ours: 5, 4, 2 of 9 and 65, 60, 40 of 100.
_OF_RATING, _OF_INDEX = (0.45, 0.55, 0.75), (0.35, 0.4, 0.6)
_LOW_BULK = 0.35  # of a long scale: a median below it suggests that low is good. This and the next two are ours.
_TAILED = 0.5  # skewness
_RARE = 0.02  # of the records
_MOST_OWN_GRADES = 8
_LONGEST_GRADE = 40  # characters


def is_judged(measure: Measure) -> bool:
    """Whether its header says that it is a grade, or it is an unnamed column for each year."""
    said = hints(measure.label)
    if "not_judged" in said or (measure.only_describes and not measure.by_date):
        return False
    return "judged" in said or (measure.by_date and not concepts(measure.label) & QUANTITIES)


def labelled_scale(measure: Measure) -> Scale | None:
    """The scale of grades whose own words give their order: "Poor", "4-Poor condition", "red", "C"."""
    if measure.is_numeric or "not_judged" in hints(measure.label):
        return None
    texts = measure.texts
    ranks = {text: _rank(split_grade(text)[1], is_judged(measure)) for text in texts.index}
    known = {text: rank for text, rank in ranks.items() if rank is not None}
    if all(own.is_coded for own in measure.fields):
        return _coded(measure, known)
    is_telling = is_judged(measure) or len(set(known.values())) > 1 or all(grade_of(text) == "good" for text in ranks)
    is_mostly_known = texts[list(known)].sum() >= MOSTLY * texts.sum()
    if is_telling and known and (is_mostly_known or (is_judged(measure) and len(set(known.values())) > 1)):
        return named_grades(known)
    return _lettered(measure) if is_judged(measure) else None


def named_grades(ranks: dict[str, int]) -> Scale:
    """From texts and their places among the usual grades. A threshold that no record has reached gets a usual word."""
    order = {spelt_out(text): rank for text, rank in sorted(ranks.items(), key=lambda pair: pair[1])}
    settings: dict[str, Any] = {}
    for name, following in zip(THRESHOLDS, (*THRESHOLDS[1:], None), strict=True):
        low, high = _USUAL.index(_STARTS[name]), _USUAL.index(_STARTS[following]) if following else len(_USUAL)
        word = next((text for text, rank in order.items() if low <= rank < high), None)
        if word is None and name != "watch":
            word = _usual_word(_STARTS[name], next(iter(order)))
            order[word] = low
        settings |= {name: word} if word else {}
    return Scale("state", {"grades": sorted(order, key=order.__getitem__), **settings}, is_by_labels=True)


def ranks_of(scale: Scale) -> dict[str, int]:
    """The place of each of its grades among the usual ones, if they all have one."""
    ranks = {text: _rank(text, True) for text in scale.settings.get("grades", ())}
    return {text: rank for text, rank in ranks.items() if rank is not None} if None not in ranks.values() else {}


def unlabelled_scale(measure: Measure, built: pd.Series, damages: dict[str, pd.Series]) -> Scale | None:
    """The scale of numbers or unknown words. It has thresholds only where evidence shows its good end."""
    is_coded = all(own.is_coded for own in measure.fields)
    if not (measure.is_numeric or is_coded):
        return _own_grades(measure, built, damages)
    records = records_of(measure, _codes(measure) if is_coded else None)
    records = records[records["value"] != lone_negative(records["value"].to_numpy())]
    values = records["value"].to_numpy()
    if not len(values) or measure.unit not in (None, "%") or not (ends := _ends(values, measure)):
        return None
    found = good_end(records, built, damages, _usual_end(values, *ends))
    is_whole = bool((values % 1 == 0).all())
    likely, other = (_thresholds(*ends, is_high, is_whole) for is_high in (found.is_high, not found.is_high))
    name = _name(measure, ends[1])
    evidence = [f"The records run from {values.min():g} to {values.max():g}.", *found.evidence]
    # An index that uses a sliver at the foot of its scale has its own thresholds, which nothing here shows.
    is_spread = found.is_high or values.max() > ends[1] / 4
    if found.is_shown and is_spread:
        return Scale(name, likely, evidence, [other])
    return without_thresholds(Scale(name, likely, evidence, [other]))


def without_thresholds(scale: Scale) -> Scale:
    """The same, with its thresholds only as the first choice."""
    if not scale.has_thresholds:
        return scale
    bare = {name: value for name, value in scale.settings.items() if name not in THRESHOLDS}
    return replace(scale, settings=bare, choices=[scale.settings, *scale.choices])


def damage_of(measure: Measure, scale: Scale) -> pd.Series:
    """Its mean for each structure, the higher the worse."""
    if grades := scale.settings.get("grades"):
        places = {
            text: float(grades.index(spelt_out(text))) for text in measure.texts.index if spelt_out(text) in grades
        }
        return records_of(measure, places).groupby("structure")["value"].mean()
    means = records_of(measure, None if measure.is_numeric else _codes(measure)).groupby("structure")["value"].mean()
    return means * np.sign(scale.settings["worst"] - scale.settings["best"])


def usual_range(values: np.ndarray) -> tuple[float, float]:
    """Without the rare values that stand apart, as a code 8 does among grades of 1 to 3."""
    low, high = np.quantile(values, [0.002, 0.998], method="nearest")
    below = values[values < high]
    is_code = high <= 10 and len(below) > (1 - _RARE) * len(values) and high - below.max() > 3
    return low, below.max() if is_code else high


def lone_negative(values: np.ndarray) -> float | None:
    """The one value below zero among grades, which is then a code for none."""
    negative = np.unique(values[values < 0])
    return float(negative[0]) if len(negative) == 1 and np.mean(values > 0) > 0.5 else None


def _rank(label: str, is_grade: bool) -> int | None:
    """Colours are grades only under a header that says so."""
    entry = grade_of(label) or (entry_for("colour", label) if is_grade else None)
    return _USUAL.index(entry) if entry else None


def _usual_word(entry: str, beside: str) -> str:
    """In the script of the grades that it joins."""
    own = group("colour") if entry_for("colour", beside) else group("grade")
    phrases = own.get(entry, own["critical"]).phrases
    return next((word for word in phrases if word.isascii() == beside.isascii()), phrases[0])


def _codes(measure: Measure) -> dict[str, float]:
    return {text: float(code) for text in measure.texts.index if (code := split_grade(text)[0])}


def _coded(measure: Measure, ranks: dict[str, int]) -> Scale | None:
    """The labels give the direction, and the code at which each threshold starts."""
    codes = _codes(measure)
    pairs = pd.DataFrame(
        [(codes[text], rank) for text, rank in ranks.items() if text in codes], columns=["code", "rank"]
    )
    if pairs["rank"].nunique() < 2 or abs(r := pairs.corr("spearman").iloc[0, 1]) < 0.8 or len(pairs) < len(codes) / 2:
        return None
    ends = _ends(np.array(list(codes.values())), measure) or (min(codes.values()), max(codes.values()))
    ends = ends if ends[1] <= 10 else (min(codes.values()), max(codes.values()))
    best, worst = ends[::-1] if r < 0 else ends
    settings, step = levels(best, worst), np.sign(worst - best)
    for name in THRESHOLDS:
        start = _USUAL.index(_STARTS[name])
        better, reached = (step * pairs["code"][own] for own in (pairs["rank"] < start, pairs["rank"] >= start))
        earlier = [step * settings[own] + 1 for own in THRESHOLDS if own in settings]
        if name != "watch" or (pairs["rank"] == start).any():
            # A level that no record has reached is put just past the last one that is better.
            level = (
                max([better.max() + 1, *earlier])
                if reached.empty or (name == "deficient" and len(better))
                else reached.min()
            )
            level = min(level, reached.min()) if len(reached) else level
            settings |= {name: float(step * level) + 0.0} if level <= step * worst else {}
    failed = {text: float(worst) for text, rank in ranks.items() if text not in codes and _USUAL[rank] == "failed"}
    return Scale(
        "rating", settings | ({"words": failed} if failed else {}), ["Its labels give the order."], is_by_labels=True
    )


def _lettered(measure: Measure) -> Scale | None:
    seen = measure.texts.groupby(spelt_out).sum()
    for letters in _LETTERS:
        if seen[seen.index.isin(letters)].sum() >= MOSTLY * seen.sum():
            last = max(3, *(letters.index(text) for text in seen.index if text in letters))
            settings = {"grades": list(letters[: last + 1]), "deficient": letters[2], "critical": letters[3]}
            return Scale("state", settings, ["The first is taken as the best, as is usual."])
    return None


def _own_grades(measure: Measure, built: pd.Series, damages: dict[str, pd.Series]) -> Scale | None:
    """Words that we do not know, in the order that another grade, age or their counts suggest."""
    seen = measure.texts.groupby(spelt_out).sum().sort_values(ascending=False, kind="stable")
    if not 2 <= len(seen) <= _MOST_OWN_GRADES or max(map(len, seen.index)) > _LONGEST_GRADE:
        return None
    grades, basis = list(seen.index), "The commonest is put first."
    records = records_of(measure, {text: float(grades.index(spelt_out(text))) for text in measure.texts.index})
    for name, damage in {**damages, "age": -built}.items():
        beside = records["structure"].map(damage)
        means = beside.groupby(records["value"]).mean().dropna().sort_values()
        if len(means) == len(grades) and correlation(records["value"].map(means), beside)[1] > 2:
            grades, basis = [grades[int(place)] for place in means.index], f'They are put in the order of "{name}".'
            break
    worst = {"deficient": grades[-2], "critical": grades[-1]} if len(grades) > 3 else {"deficient": grades[-1]}
    evidence = ["We do not know these words, so their order from best to worst is a guess.", basis]
    return Scale("state", {"grades": grades}, evidence, [{"grades": grades} | worst])


def _ends(values: np.ndarray, measure: Measure) -> tuple[float, float] | None:
    """The lowest and the highest of the shortest common scale that holds them, or those that the header states."""
    low, high = usual_range(values)
    stated = re.search(r"\b([01]) ?(?:[-–…]|to) ?(\d{1,3})\b", measure.label)
    if stated and high <= int(stated[2]) > 2:
        return float(stated[1]), float(stated[2])
    if low < 0 or high > 100:
        return None
    if measure.unit == "%":
        return 0.0, 100.0
    top = 1 if high <= 1 and (values % 1).any() else next(top for top in _TOPS if high <= top)
    top = max(top, 4) if top > 1 and (values % 1).any() else top
    return 0.0 if low < 1 or top > 6 else 1.0, float(top)


def _usual_end(values: np.ndarray, bottom: float, top: float) -> bool | None:
    """Whether the look of the scale suggests that high is good. Most structures lie near the good end.

    A long scale mostly counts down. The top of a short one is unsure, so only a tail shows its bad end.
    """
    if top > 6 or top == 1:
        return bool(np.median(values) > bottom + _LOW_BULK * (top - bottom))
    skew = pd.Series(np.minimum(values, top)).skew()
    return bool(skew < 0) if abs(skew) > _TAILED else None


def _thresholds(bottom: float, top: float, is_high: bool, is_whole: bool) -> dict[str, Any]:
    best, worst = (top, bottom) if is_high else (bottom, top)
    span = top - bottom
    steps = [round(share * span, 2) for share in (_OF_RATING if 1 < top <= 10 else _OF_INDEX)]
    if is_whole and top <= 10:
        steps = [math.ceil(step) if span <= 5 else round(step) for step in steps]
        steps[2] = min(max(steps[2], steps[1] + 1), span)
    settings = levels(best, worst, *(round(best + np.sign(worst - best) * step, 2) for step in steps))
    for name, following in (("watch", "deficient"), ("critical", "deficient")):
        settings.pop(name if settings[name] == settings[following] else "", None)
    return settings


def _name(measure: Measure, top: float) -> str:
    initials = re.search(r"\b[a-z]ci\b|\bbhi\b", spelt_out(measure.label))
    return initials[0].upper() if initials else "rating" if top <= 10 else "index"
