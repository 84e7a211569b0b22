"""Names the drafted conditions, and writes those of a type. Columns on one scale are one question."""

from dataclasses import replace
from typing import cast

import numpy as np

from ...messages import message
from ...model.condition import Condition
from ..cells.units import conversion, trailing_unit
from ..sheets.questions import Question
from ..sheets.titles import units_above
from ..tables.grades import level_of
from .asking import NONE, Asker, it_holds
from .concepts import own_words
from .config_text import Line
from .earlier import Earlier
from .limits import limited
from .measurements import measurement
from .measures import Measure, elements_of
from .scale import Scale, confirmed
from .scales import named_grades, ranks_of

LONGEST_LABEL = 50  # characters
_ON_SCALE = 0.9  # of a later column's cells, if it may be a condition of the config; our own choice


def name_conditions(scales: dict[Measure, Scale], earlier: Earlier | None, asker: Asker) -> None:
    """Gives each its name. Columns of one kind are one condition, unless they rate different parts of one element."""
    for measure, scale in scales.items():
        measure.name = _own_name(measure, scale) if _needs_own_name(measure, scales) else scale.name
    _keep_units_apart(scales)
    if earlier:
        for measure, scale in scales.items():
            _continue(measure, scale, earlier, asker)


def draft_conditions(
    kind: str, scales: dict[Measure, Scale], headers: list[str], earlier: Earlier | None, asker: Asker
) -> dict[str, object]:
    """The type's `conditions`, without those that the config has. A limit may be a formula of the `headers`."""
    known = earlier.conditions_of(kind) if earlier else {}
    by_name: dict[str, list[Measure]] = {}
    for measure in scales:
        if measure.name and measure.name not in known:
            by_name.setdefault(measure.name, []).append(measure)
    alike: dict[str, list[str]] = {}
    for name, measures in by_name.items():
        scale = _one_scale({own: scales[own] for own in measures})
        alike.setdefault(_family(scale), []).append(name)

    conditions: dict[str, object] = {}
    for first, *others in alike.values():
        measures = [measure for name in (first, *others) for measure in by_name[name]]
        scale = _one_scale({own: scales[own] for own in measures})
        called = list(dict.fromkeys(own.called for own in measures))
        label = called[0].replace("_", " ")
        if scale.is_measurement and (unit := trailing_unit(label)):  # the pages add the unit
            label = label.removesuffix(f" {unit}").rstrip(" ,")
        if not others and label != first and len(label) <= LONGEST_LABEL:
            scale = replace(scale, settings=scale.settings | {"label": label})
        key = f"element_types.{kind}.conditions.{first}"
        if scale.is_measurement:
            if _is_read_once_a_structure(measures):
                scale = replace(scale, settings=scale.settings | {"one_per_structure": True})
            line = limited(scale, key, measures, headers, asker)
            for measure in measures:
                measure.read_in = cast(dict[str, str], line.value)["unit"]
        else:
            line = confirmed(scale, key, called, asker)
        conditions[first] = line
        # The same value again is written as an alias, so that one edit serves them all.
        conditions |= dict.fromkeys(others, Line(line.value))
    return {"conditions": conditions} if conditions else {}


def _is_read_once_a_structure(measures: list[Measure]) -> bool:
    """Whether it stands beside one element of each structure, as a tilt may in a table of settlement marks."""
    read = set().union(*(own.elements for own in measures))
    structures = {structure for structure, _ in read}
    listed = {element for own in measures for element in elements_of(own.sheet, own.sheet.live)}
    with_others = {structure for structure, _ in listed - read}
    return len(read) == len(structures) and structures <= with_others


def _needs_own_name(measure: Measure, scales: dict[Measure, Scale]) -> bool:
    """Whether another column of its kind says something else of the same elements.

    Of such, a column that names no part keeps the plain name, unless its sheet has two of those.
    """
    scale = scales[measure]
    part = own_words(measure.called)
    for other, other_scale in scales.items():
        if other is measure or other_scale.name != scale.name or other.elements.isdisjoint(measure.elements):
            continue
        other_part = own_words(other.called)
        is_beside = other.sheet is measure.sheet
        differs = is_beside or other_part != part or _kind_of(other_scale) != _kind_of(scale)
        if differs and (part or (is_beside and not other_part)):
            return True
    return False


def _own_name(measure: Measure, scale: Scale) -> str:
    name = " ".join(measure.called.replace("_", " ").split())
    is_known_by_title = scale.name == "wear" and measure.label != measure.stem
    return f"{name} ({measure.sheet.title})" if is_known_by_title else name


def _keep_units_apart(scales: dict[Measure, Scale]) -> None:
    """Columns of one name are one measurement only if the readers can bring them to one unit."""
    units: dict[str | None, str] = {}
    for measure, scale in scales.items():
        if scale.is_measurement and measure.unit:
            while not _converts(measure, units.setdefault(measure.name, measure.unit)):
                measure.name = f"{measure.name}_2"


def _converts(measure: Measure, unit: str) -> bool:
    """Whether its readings will reach a measurement in this unit. Those that state none are taken to be in it."""
    factor = conversion(measure.unit, unit) if measure.unit else 1.0
    is_unseen = measure.by_date and not measure.unit_is_read and measure.unit not in units_above(measure.sheet.table)
    return factor == 1 or bool(factor and not is_unseen)


def _continue(measure: Measure, scale: Scale, earlier: Earlier, asker: Asker) -> None:
    """Asks whether a later sheet's column is a condition of the config, if its values lie on that one's scale."""
    portfolio = earlier.portfolio
    conditions = (pair for problem in portfolio.element_types.values() for pair in problem.conditions.items())
    fitting = {name: own for name, own in conditions if _lies_on(measure, scale, own)}
    if fitting:
        likely = (measure.name, scale.name, portfolio.reading.year_columns if measure.by_date else None)
        opposed = [name for name, own in fitting.items() if _is_opposed(scale, own)]
        evidence = [it_holds(measure.fields[0])]
        evidence += [
            message('Its readings have the other sign than those of "{name}".', name=name)
            for name in opposed
            if name in likely
        ]
        if scale.is_measurement and not measure.unit:
            evidence.append(message("It states no unit, so it is read in that of the condition."))
        question = Question(
            message('Which condition of the config is "{header}"?', header=measure.called),
            f"reading.year_columns.{measure.sheet.path}" if measure.by_date else f"columns.{measure.spellings[0]}",
            [*fitting, NONE],
            evidence,
            next((name for name in fitting if name in likely and name not in opposed), NONE),
        )
        answer, measure.comment = asker.settle(question)
        if answer != NONE:
            measure.name = answer
            if scale.is_measurement or fitting[answer].is_measurement:
                measure.read_in = fitting[answer].unit
            return
    while measure.name in (*portfolio.condition_names, *portfolio.variable_names):
        measure.name = f"{measure.name}_2"


def _is_opposed(scale: Scale, condition: Condition) -> bool:
    """Whether the two are measurements that worsen in opposite ways. A first cycle of zeros shows no way."""
    shows_a_way = scale.is_measurement and scale.span != (0, 0)
    return shows_a_way and condition.is_measurement and condition.worse != scale.settings["worse"]


def _lies_on(measure: Measure, scale: Scale, condition: Condition) -> bool:
    if condition.is_measurement:
        return (
            measure.is_numeric
            and bool(measure.unit or scale.is_measurement)
            and _converts(measure, condition.unit or "")
        )
    low, high = sorted(condition.ends)
    if measure.is_numeric and not condition.grades:
        levels = measure.numbers
    else:
        levels = np.repeat([level_of(condition, text) for text in measure.texts.index], measure.texts)
    return bool(np.mean((levels >= low) & (levels <= high)) > _ON_SCALE)


def _kind_of(scale: Scale) -> tuple[object, bool, bool]:
    """Its unit, whether it is of words, and whether high is good."""
    settings = scale.settings
    return settings.get("unit"), "grades" in settings, settings.get("best", 0) > settings.get("worst", 0)


def _family(scale: Scale) -> str:
    """Equal for scales that can be one."""
    if scale.is_measurement:  # a sag and a settlement, both in mm, have different limits
        return repr((scale.name, scale.settings))
    return "usual grades" if ranks_of(scale) else repr(scale.without("words"))


def _one_scale(of_columns: dict[Measure, Scale]) -> Scale:
    """The widest, with the grades, words and records of all."""
    scales = list(of_columns.values())
    if measured := [scale.name for scale in scales if scale.is_measurement]:
        return measurement(measured[0], [own for own, scale in of_columns.items() if scale.is_measurement])
    if all(map(ranks_of, scales)):
        return named_grades({text: rank for scale in scales for text, rank in ranks_of(scale).items()})
    widest = max(scales, key=_width)
    if extremes := [value for scale in scales for value in scale.span or ()]:
        widest = replace(widest, span=(min(extremes), max(extremes)))
    words = {text: level for scale in scales for text, level in scale.settings.get("words", {}).items()}
    return replace(widest, settings=widest.settings | {"words": words}) if words else widest


def _width(scale: Scale) -> float:
    settings = scale.settings
    return len(settings["grades"]) if "grades" in settings else abs(settings["worst"] - settings["best"])
