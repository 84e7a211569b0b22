"""Knows a grade by its values, and drafts its scale."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...messages import message
from ...model.condition import THRESHOLDS
from ..cells.findings import grade_of, split_grade
from ..sheets.fields import MOSTLY
from ..words import entry_for, group
from ..words.spelling import spelt_out
from .concepts import QUANTITIES, concepts, hints
from .good_end import SIGNIFICANT, correlation, records_of
from .legends import Legend, legend_of
from .lettered_scales import lettered_scale
from .measures import Measure
from .numbered_scales import LONGEST_RATING, ends_of, numbered_scale, usual_thresholds
from .ranks import STARTS, USUAL, first_steps, rank_of, with_worst
from .scale import Scale, levels

# All three are our own choice.
_IN_ORDER = 0.8  # the least rank correlation of codes with their labels
_MOST_OWN_GRADES = 8
_LONGEST_GRADE = 40  # characters


def is_judged(measure: Measure) -> bool:
    """Whether its header or a legend says that it is a grade, or it is an unnamed column for each year."""
    said = hints(measure.label)
    if "not_judged" in said or (measure.only_describes and not measure.by_date):
        return False
    if "judged" in said or (measure.by_date and not concepts(measure.label) & QUANTITIES):
        return True
    return legend_of(measure) is not None


def labelled_scale(measure: Measure) -> Scale | None:
    """The scale of grades whose own words give their order: "Poor", "4-Poor condition", "red", "C"."""
    if measure.is_numeric or "not_judged" in hints(measure.label):
        return None
    texts = measure.texts
    is_headed = is_judged(measure)
    ranks = {text: rank for text in texts.index if (rank := rank_of(split_grade(text)[1], is_headed)) is not None}
    if measure.is_coded:
        return _coded(measure, _codes(measure), ranks)
    has_several = len(set(ranks.values())) > 1
    is_all_good = all(grade_of(text) == "good" for text in texts.index)
    is_mostly_known = bool(ranks) and texts[list(ranks)].sum() >= MOSTLY * texts.sum()
    if not (ranks or measure.only_describes) and _is_traffic_light(texts.index):
        return named_grades({text: rank_of(text, True) or 0 for text in texts.index})
    if (is_headed and has_several) or (is_mostly_known and (is_headed or has_several or is_all_good)):
        return named_grades(ranks)
    return lettered_scale(measure) if is_headed else None


def unlabelled_scale(measure: Measure, built: pd.Series, damages: dict[str, pd.Series]) -> Scale | None:
    """The scale of numbers or unknown words. `damages` are other conditions, by structure, the higher the worse."""
    if measure.is_coded:
        return numbered_scale(measure, records_of(measure, _codes(measure)), built, damages)
    if measure.is_numeric:
        scale = numbered_scale(measure, records_of(measure), built, damages)
        legend = legend_of(measure)
        return _by_legend(measure, scale, legend) if scale and legend else scale
    return lettered_scale(measure) or _own_grades(measure, built, damages)


def named_grades(ranks: dict[str, int]) -> Scale:
    """The scale of texts with these ranks. A threshold that no record has reached gets a usual word."""
    order = {spelt_out(text): ranks[text] for text in sorted(ranks, key=ranks.__getitem__)}
    starts = [*STARTS.values(), len(USUAL)]
    thresholds = {}
    for name, start, end in zip(THRESHOLDS, starts, starts[1:], strict=False):
        word = next((text for text, rank in order.items() if start <= rank < end), None)
        if word is None and name != "watch":
            word = _usual_word(USUAL[start], beside=next(iter(order)))
            order[word] = start
        if word:
            thresholds[name] = word
    return Scale("state", {"grades": sorted(order, key=order.__getitem__), **thresholds}, is_by_labels=True)


def ranks_of(scale: Scale) -> dict[str, int]:
    """The rank of each of its grades, if they all have one."""
    grades = scale.settings.get("grades", ())
    ranks = {text: rank for text in grades if (rank := rank_of(text, True)) is not None}
    return ranks if len(ranks) == len(grades) else {}


def damage_of(measure: Measure, scale: Scale) -> pd.Series:
    """Its mean for each structure, the higher the worse."""
    if grades := scale.settings.get("grades"):
        return records_of(measure, _places(measure, grades)).groupby("structure")["value"].mean()
    records = records_of(measure, None if measure.is_numeric else _codes(measure))
    direction = np.sign(scale.settings["worst"] - scale.settings["best"])
    return direction * records.groupby("structure")["value"].mean()


def _is_traffic_light(texts: Iterable[str]) -> bool:
    """Whether they are all its colours, with green and another among them."""
    colours = {entry_for("colour", text) for text in texts}
    return "good" in colours and len(colours) > 1 and colours <= {"good", "marginal", "poor"}


def _usual_word(entry: str, beside: str) -> str:
    """In the script of the grades that it joins."""
    own = group("colour") if entry_for("colour", beside) else group("grade")
    phrases = own.get(entry, own["critical"]).phrases
    return next((word for word in phrases if word.isascii() == beside.isascii()), phrases[0])


def _codes(measure: Measure) -> dict[str, float]:
    return {text: float(code) for text in measure.texts.index if (code := split_grade(text)[0])}


def _places(measure: Measure, grades: list[str]) -> dict[str, float]:
    return {text: float(grades.index(spelt_out(text))) for text in measure.texts.index if spelt_out(text) in grades}


def _by_legend(measure: Measure, scale: Scale, legend: Legend) -> Scale:
    """The scale of bare numbers, as the legend has it. One that is not understood withholds the thresholds."""
    codes = {code: float(code) for code in legend.labels}
    labelled = _coded(measure, codes, legend.ranks)
    if labelled is None:
        return replace(scale.without_thresholds(), evidence=[*scale.evidence, legend.evidence])
    settings = labelled.settings
    is_high = settings["best"] > settings["worst"]
    if len(codes) == 2:  # it names only the ends
        settings = usual_thresholds(min(codes.values()), max(codes.values()), is_high, is_whole=True)
    if scale.has_thresholds and is_high != (scale.settings["best"] > scale.settings["worst"]):
        # The legend may be that of another column.
        evidence = [legend.evidence, message("The records go against that."), *scale.evidence]
        return replace(scale, settings=settings, evidence=evidence, choices=[scale.settings]).without_thresholds()
    return replace(scale, settings=settings, evidence=[legend.evidence], choices=[])


def _coded(measure: Measure, codes: dict[str, float], ranks: dict[str, int]) -> Scale | None:
    """The labels give the direction, and the code at which each threshold starts."""
    pairs = pd.DataFrame([(codes[text], ranks[text]) for text in ranks if text in codes], columns=["code", "rank"])
    if pairs["rank"].nunique() < 2 or len(pairs) < len(codes) / 2:
        return None
    agreement = pairs.corr("spearman").iloc[0, 1]
    if abs(agreement) < _IN_ORDER:
        return None
    values = np.array(list(codes.values()))
    ends = ends_of(values, measure)
    if ends is None or ends[1] > LONGEST_RATING:
        ends = values.min(), values.max()
    direction = 1 if agreement > 0 else -1  # in which the codes run from best to worst
    best, worst = ends[::direction]
    settings: dict[str, Any] = levels(best, worst)
    for name, step in first_steps(direction * pairs["code"], pairs["rank"], direction * best).items():
        if step <= direction * worst:
            settings[name] = float(direction * step) or 0.0
    if failed := [text for text, rank in ranks.items() if text not in codes and USUAL[rank] == "failed"]:
        settings["words"] = dict.fromkeys(failed, float(worst))
    return Scale("rating", settings, [message("Its labels give the order.")], is_by_labels=True)


def _own_grades(measure: Measure, built: pd.Series, damages: dict[str, pd.Series]) -> Scale | None:
    """Words that we do not know as grades. Thresholds are proposed only where something shows their order."""
    seen = measure.texts.groupby(spelt_out).sum().sort_values(ascending=False, kind="stable")
    if not 2 <= len(seen) <= _MOST_OWN_GRADES or max(map(len, seen.index)) > _LONGEST_GRADE:
        return None
    grades = list(seen.index)
    if all(entry_for("level", text) for text in grades):
        rising = sorted(grades, key=lambda text: list(group("level")).index(entry_for("level", text) or ""))
        choices = [with_worst(rising), with_worst(rising[::-1])]
        evidence = [message("Either end may be the good one."), message("The best comes first.")]
        return Scale("state", {"grades": rising}, evidence, choices)
    unknown = message("We do not know these words, so their order from best to worst is a guess.")
    records = records_of(measure, _places(measure, grades))
    for name, damage in {**damages, "age": -built}.items():
        beside = records["structure"].map(damage)
        means = beside.groupby(records["value"]).mean().dropna().sort_values()
        _, score = correlation(records["value"].map(means), beside)
        if len(means) == len(grades) and score > SIGNIFICANT:
            ordered = [grades[int(place)] for place in means.index]
            by_column = message('They are put in the order of "{header}".', header=name)
            evidence = [unknown, message('They are put in the order of "age".') if name == "age" else by_column]
            return Scale("state", {"grades": ordered}, evidence, [with_worst(ordered)])
    return Scale("state", {"grades": grades}, [unknown, message("The commonest is put first: put them in order.")])
