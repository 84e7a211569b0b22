"""The questions on a drafted measurement: its unit, where the files state none, and its limit."""

from collections.abc import Sequence
from typing import Any

from ...errors import InputError
from ...messages import message
from ...model.condition import THRESHOLDS, Condition
from ...model.yaml_text import parse_yaml
from ..cells.units import conversion, is_unit
from ..sheets.questions import Question
from ..tables.limit_columns import formula_name
from ..tables.odd_measurements import limit_side
from ..words import is_usual_unit, words
from ..words.spelling import squash
from .asking import Asker, it_holds, typed_number
from .config_text import Line, flow_text
from .measures import Measure
from .scale import Scale, named_in_question, span_in_words

# Both are our own choice of common practice. They are offered, and never assumed.
_CRACK_IN_CONCRETE = (0.3, 0.5, 1)  # mm: watch, deficient and critical
_SPAN_OVER_SAG = 250
_LENGTHS = ("mm", "cm", "in")
_SLOPES = ("mm/m", "%", "°", "mm")
_ONCE = message("It is read on one element of each structure, so `one_per_structure` asks it of no other.")


def limited(scale: Scale, key: str, measures: list[Measure], headers: Sequence[str], asker: Asker) -> Line:
    """The line of a measurement, with its unit and limits as the user gives them.

    `headers` are those of the lists of elements and structures, which a limit may be a formula of.
    """
    unit, unit_comment = _unit(scale, key, measures, asker)
    plain = {"unit": unit, "worse": scale.settings["worse"]}
    is_negative = bool(scale.span and scale.span[0] < 0 and plain["worse"] == "lower")

    def parsed(answer: str) -> dict[str, Any]:
        given = plain | _typed_settings(answer)
        _check(given, unit, is_negative, headers)
        return given | {name: value for name, value in scale.settings.items() if name not in plain}

    offers = _offers(scale.name, unit, is_negative, headers)
    choices = [flow_text(plain | limits) for limits, _ in offers]
    evidence = [
        *span_in_words(scale),
        _which_is_worse(plain["worse"], is_negative),
        message("Each reading is taken as the total to its date, and not as a change since the last."),
        *([_ONCE] if scale.settings.get("one_per_structure") else []),
        message("A limit is a number, or a formula of the element's columns."),
        *(sentence for _, sentence in offers),
        message("Until one is given, nothing is called adequate."),
    ]
    names = named_in_question([own.called for own in measures])
    ask = message("{headers}: what is its limit, `deficient`, in {unit}?", headers=names, unit=unit)
    answer, comment = asker.settle(Question(ask, key, choices, evidence, flow_text(plain)), parsed)
    return Line(parsed(answer), " ".join(filter(None, [unit_comment, comment])))


def _which_is_worse(worse: str, is_negative: bool) -> str:
    if is_negative:
        return message("Lower is taken as worse, so a limit is below zero.")
    return message("Lower is taken as worse.") if worse == "lower" else message("Higher is taken as worse.")


def _unit(scale: Scale, key: str, measures: list[Measure], asker: Asker) -> tuple[str, str]:
    """The measurement's unit, in which the columns that state none are read, and the comment for its line."""
    stated = scale.settings.get("unit")
    bare = [own for own in measures if not own.unit]
    if stated and not bare:
        return stated, ""

    def check(answer: str) -> None:
        if stated and conversion(stated, answer) is None:
            raise ValueError(f"Type a unit that converts to {stated}.")
        if not (answer == "-" or is_usual_unit(answer) or is_unit(answer)):
            raise ValueError('Type a unit, such as mm, or "-" for a ratio.')

    usual = _SLOPES if scale.name == "tilt" else _LENGTHS
    choices = list(dict.fromkeys([stated, *(own for own in usual if conversion(stated, own))] if stated else usual))
    ask = message("{headers}: what is its `unit`?", headers=named_in_question([own.called for own in bare]))
    evidence = [it_holds(bare[0].fields[0])]
    return asker.settle(Question(ask, f"{key}.unit", choices, evidence, choices[0]), check)


def _offers(name: str, unit: str, is_negative: bool, headers: Sequence[str]) -> list[tuple[dict[str, Any], str]]:
    """Limits that may be meant, each with the sentence that offers it."""
    from_mm = conversion("mm", unit)
    if name == "crack_width" and from_mm:
        limits = {key: float(f"{from_mm * mm:.3g}") for key, mm in zip(THRESHOLDS, _CRACK_IN_CONCRETE, strict=True)}
        shown = flow_text(limits)[1:-1]
        sentence = message("For reinforced concrete, though not for masonry, perhaps {settings}.", settings=shown)
        return [(limits, sentence)]
    if name != "deflection" or not from_mm:
        return []
    spans = [header for header in dict.fromkeys(headers) if words("hint.span").fit(formula_name(header))]
    sign = "-" if is_negative else ""
    return [_by_span(header, sign, unit) for header in spans]


def _by_span(header: str, sign: str, unit: str) -> tuple[dict[str, Any], str]:
    limits = {"deficient": f"{sign}{formula_name(header)} / {_SPAN_OVER_SAG}"}
    sentence = message(
        'With "{header}", which is taken in {unit} and converted if it states another unit, perhaps {settings}.',
        header=header,
        unit=unit,
        settings=flow_text(limits)[1:-1],
    )
    return limits, sentence


def _typed_settings(answer: str) -> dict[str, Any]:
    """A lone number or formula is `deficient`."""
    if ":" not in answer:
        try:
            return {"deficient": typed_number(answer)}
        except ValueError:
            return {"deficient": answer}
    try:
        return dict(parse_yaml(f"own: {{{answer.strip('{}')}}}", "").value["own"])
    except InputError:
        return {"deficient": answer}


def _check(given: dict[str, Any], unit: str, is_negative: bool, headers: Sequence[str]) -> None:
    """Raises a ValueError that says what to type instead."""
    try:
        condition = Condition.model_validate(given)
    except ValueError:
        raise ValueError("Type a number, a formula such as span / 250, or limits as watch: 3, deficient: 5") from None
    if condition.unit != unit:
        raise ValueError(f"Type the limit in {unit}.")
    names = [formula_name(header) for header in headers]
    known = set(map(squash, [*names, *headers]))
    if unknown := [name for name in condition.formula_names if squash(name) not in known]:
        raise ValueError(f'"{unknown[0]}" is no column of the elements or structures. They are: {", ".join(names)}.')
    if is_negative and condition.worse == "lower" and limit_side(condition) > 0:
        raise ValueError("The readings fall below zero, so type a limit below zero.")
