"""Sorts the elements into types by what is read on them."""

from dataclasses import dataclass, field

from ..words import group
from ..words.spelling import squash
from .asking import Asker
from .built_in import Suggestion, assigned, suggestions
from .concepts import MATERIALS, concepts
from .conditions import draft_conditions, name_conditions
from .config_text import Line
from .earlier import Earlier
from .findings import Findings, guess_the_condition
from .formulas import name_variables, with_formulas
from .measurements import of_substance
from .measures import Element, Measure, elements_of
from .sheets import Sheet

WHOLE = "structure"  # the type of a structure that is graded as a whole
_TECHNICAL_STATE = "technical_state"
_MOST_KINDS = 8  # in a register's column that says what each structure is built of


@dataclass(eq=False)
class Kind:
    """Elements that are taken to be of one type."""

    name: str | None  # the user's own, from a column of types or the config
    elements: set[Element]
    measures: list[Measure] = field(default_factory=list)
    entry: dict[str, object] = field(default_factory=dict)


def draft_types(sheets: list[Sheet], findings: Findings, earlier: Earlier | None, asker: Asker) -> dict[str, object]:
    """The config's `element_types`. Each measure that is used gets its `name`, and its sheet the role to read it."""
    named = _earlier_kinds(earlier, findings) if earlier else _named_kinds(sheets, findings)
    kinds = named + _unnamed_kinds(findings.quantities, set().union(*(kind.elements for kind in named)))
    for kind in sorted(kinds, key=lambda kind: -len(kind.elements)):
        ranked = [] if earlier and kind in named else _ranked(kind, findings.quantities)
        if ranked and ranked[0].is_plain:
            name = kind.name or _unused(ranked[0].model, kinds, earlier)
            kind.entry = with_formulas(name, ranked, kind.measures, kind.elements, asker)
            kind.name = name if kind.entry else kind.name
    kinds = [kind for kind in kinds if kind.name]
    for measure in findings.quantities:
        if not measure.name and measure.is_numeric and (scale := of_substance(measure)):
            findings.scales[measure] = scale
    if not (findings.scales or findings.states or findings.used or earlier):
        guess_the_condition(findings, asker)

    name_conditions(findings.scales, earlier, asker)
    for kind, measures in _with_conditions(kinds, list(findings.scales), earlier):
        kind.entry |= draft_conditions(kind.name or "", {own: findings.scales[own] for own in measures}, earlier, asker)
    types: dict[str, object] = {kind.name or "": kind.entry for kind in kinds if kind.entry}
    if not (types or earlier):
        types = _states_alone(findings)
    for measure in findings.used:
        measure.sheet.roles += [measure.role] * (measure.role not in measure.sheet.roles)
    return types


def _named_kinds(sheets: list[Sheet], findings: Findings) -> list[Kind]:
    """From the columns of types. A register's says what each structure is, where whole structures are measured."""
    whole = [own for own in findings.quantities if not own.sheet.has_elements]
    for sheet in findings.registers:
        for own in sheet.free() if sheet.is_register and "structures" in sheet.roles else ():
            if (
                len(own.counts) <= _MOST_KINDS
                and not sheet.meaning("type")
                and _names_a_formula(own.counts.index, whole)
            ):
                own.meaning, own.why = "type", "it says what each structure is"
    kinds: dict[str, Kind] = {}
    for sheet in sheets:
        if own_types := sheet.meaning("type"):
            rows = own_types.filled
            for name, element in zip(own_types.column.cells()[rows], elements_of(sheet, rows), strict=True):
                kinds.setdefault(squash(name), Kind(name, set())).elements.add(element)
    return list(kinds.values())


def _names_a_formula(names: list[str], measures: list[Measure]) -> bool:
    members = group("member").keys()
    telling = [name for name in names if concepts(name) & MATERIALS and concepts(name) & members]
    return any(own.is_plain for name in telling for own in suggestions(measures, "", name))


def _earlier_kinds(earlier: Earlier, findings: Findings) -> list[Kind]:
    """The config's own types. What is read on their elements is held against their own variables."""
    kinds = [Kind(name, elements) for name, elements in earlier.elements.items()]
    for kind in kinds:
        problem = earlier.portfolio.element_types[kind.name or ""]
        owners = {owner for owner, _ in kind.elements}
        # An element that is new to the config may be of any type that its structure has.
        measures = [own for own in findings.quantities if any(owner in owners for owner, _ in own.elements)]
        name_variables(assigned(measures, problem, concepts(problem.label or "")), problem)
    return kinds


def _unnamed_kinds(quantities: list[Measure], named: set[Element]) -> list[Kind]:
    """Without a column of types, elements are alike if a chain of shared quantities joins them."""
    kinds: list[Kind] = []
    for measure in quantities:
        if not (measure.is_design or measure.name) and measure.elements - named and suggestions([measure], ""):
            kind = Kind(None, measure.elements - named, [measure])
            for other in [other for other in kinds if _belong_together(kind, other)]:
                kinds.remove(other)
                kind = Kind(None, kind.elements | other.elements, other.measures + kind.measures)
            kinds.append(kind)
    return kinds


def _belong_together(kind: Kind, other: Kind) -> bool:
    same = any(squash(a.label) == squash(b.label) for a in kind.measures for b in other.measures)
    models = [suggestions(each.measures, "")[0].model for each in (kind, other)]
    return same or models[0] == models[1] or not kind.elements.isdisjoint(other.elements)


def _ranked(kind: Kind, quantities: list[Measure]) -> list[Suggestion]:
    kind.measures = [measure for measure in quantities if not kind.elements.isdisjoint(measure.elements)]
    sheets = list(dict.fromkeys(measure.sheet for measure in kind.measures))
    keys = [own for sheet in sheets if (own := sheet.meaning("element_id") or sheet.meaning("structure_id"))]
    called = [own.header for own in keys] + [
        text for own in keys if own.meaning == "element_id" for text in own.counts.index[:20]
    ]
    context = " ".join(sheet.heading[:150] for sheet in sheets[:2])
    return suggestions(kind.measures, context, kind.name or " ".join(called))


def _with_conditions(
    kinds: list[Kind], conditions: list[Measure], earlier: Earlier | None
) -> list[tuple[Kind, list[Measure]]]:
    """The conditions of each kind. Elements of no kind get one for each set of conditions, which joins `kinds`."""
    found: dict[Kind, list[Measure]] = {}
    further: list[Kind] = []
    for measure in conditions:
        is_whole = not measure.sheet.has_elements
        holders = [kind for kind in kinds if not kind.elements.isdisjoint(measure.elements)]
        if is_whole and not any(
            sheet.meaning("type")
            for sheet in {own.sheet for kind in holders for own in kind.measures} | {measure.sheet}
        ):
            holders = [kind for kind in holders if earlier and not earlier.has_formulas(kind.name)]
        for kind in holders:
            found.setdefault(kind, []).append(measure)
        if rest := measure.elements.difference(*(kind.elements for kind in holders)):
            alike = [
                k
                for k in further
                if k.measures[0].sheet.has_elements != is_whole
                and (is_whole or not k.elements.isdisjoint(rest) or any(own.name == measure.name for own in k.measures))
            ]
            if not alike:
                further.append(Kind(_unused(WHOLE if is_whole else measure.name or "", kinds + further, None), set()))
            kind = (alike or further[-1:])[0]
            kind.elements |= rest
            kind.measures.append(measure)
    kinds += further
    return [*found.items(), *((kind, kind.measures) for kind in further)]


def _unused(name: str, kinds: list[Kind], earlier: Earlier | None) -> str:
    taken = {kind.name for kind in kinds} | set(earlier.portfolio.element_types if earlier else ())
    while name in taken:
        name += "_2"
    return name


def _states_alone(findings: Findings) -> dict[str, object]:
    """Technical states count with no config. Where they are all there is, they are the one type's condition."""
    for measure in findings.states:
        measure.name = _TECHNICAL_STATE
    grades = [own.phrases[0] for own in group("state").values()]
    scale = (
        {"grades": grades, "deficient": grades[2], "critical": grades[3], "label": findings.states[0].called[:50]}
        if findings.states
        else {}
    )
    return {WHOLE: {"conditions": {_TECHNICAL_STATE: Line(scale)}}} if scale else {}
