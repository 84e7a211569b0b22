"""Sorts the elements into types by what is read on them."""

from dataclasses import dataclass, field

from ...messages import message
from ..words import group
from ..words.spelling import squash
from .asking import Asker, choose_column, column_with
from .built_in import Suggestion, assigned, suggestions
from .concepts import MATERIALS, concepts, hints, unknown_words
from .conditions import LONGEST_LABEL, draft_conditions, name_conditions
from .config_text import Line
from .earlier import Earlier
from .findings import Findings
from .formulas import name_variables, with_formulas
from .measurements import of_substance
from .measures import Element, Measure, elements_of
from .sheets import Drafted, Sheet
from .unlabelled import scale_by_values

Types = dict[str, dict[str, object]]
WHOLE = "structure"  # the type of a structure that is graded as a whole
_TECHNICAL_STATE = "technical_state"
_MOST_KINDS = 8  # in a register's column that says what each structure is built of
# How much of the sheets is searched for words that tell of a formula.
_SHEETS_SEEN = 2
_LONGEST_HEADING = 150  # characters
_ELEMENTS_SEEN = 20


@dataclass(eq=False)
class DraftedType:
    """Elements that are taken to be of one type."""

    name: str  # from a column of types, the config or its formula; empty until it has one
    elements: set[Element]
    measures: list[Measure] = field(default_factory=list)
    entry: dict[str, object] = field(default_factory=dict)


def draft_types(sheets: list[Sheet], findings: Findings, earlier: Earlier | None, asker: Asker) -> Types:
    """The config's `element_types`. Each measure that is used gets its `name`, and its sheet the role to read it."""
    kinds = _kinds(sheets, findings, earlier, asker)
    for measure in findings.quantities:
        if not measure.name and measure.is_numeric and (scale := of_substance(measure)):
            findings.scales[measure] = scale
    if not (findings.scales or findings.states or findings.used or earlier):
        findings.scales = scale_by_values(findings.unknown, findings.built, asker)

    name_conditions(findings.scales, earlier, asker)
    headers = _listed_headers(sheets, earlier)
    types: Types = {}
    for kind, measures in _with_conditions(kinds, list(findings.scales), earlier).items():
        scales = {own: findings.scales[own] for own in measures}
        if entry := kind.entry | draft_conditions(kind.name, scales, headers, earlier, asker):
            types[kind.name] = entry
    if findings.states and not (types or earlier):
        types = _states_alone(findings.states)
    for measure in findings.used:
        measure.sheet.add_role(measure.role)
    return types


def _listed_headers(sheets: list[Sheet], earlier: Earlier | None) -> list[str]:
    """Those of the lists of elements and structures."""
    roles = ("elements", "structures")
    tables = [sheet.table for role in roles for sheet in sheets if role in sheet.roles]
    if earlier:
        tables += [rows.table for role in roles for rows in earlier.ingested.tables[role]]
    return [header for table in tables for header in table.headers if header]


def _kinds(sheets: list[Sheet], findings: Findings, earlier: Earlier | None, asker: Asker) -> list[DraftedType]:
    """Those that the user has named, and those that get a formula."""
    named = _earlier_kinds(earlier, findings) if earlier else _named_kinds(sheets, findings, asker)
    unnamed = _unnamed_kinds(findings.quantities, set().union(*(kind.elements for kind in named)))
    kinds = named + unnamed
    for kind in sorted(unnamed if earlier else kinds, key=lambda kind: -len(kind.elements)):
        ranked = _ranked(kind, _usable(kind, sheets, findings, earlier))
        if ranked and ranked[0].is_plain:
            name = kind.name or _unused(ranked[0].model, kinds, earlier)
            kind.entry = with_formulas(name, ranked, kind.measures, kind.elements, asker)
            if kind.entry:
                kind.name = name
    return [kind for kind in kinds if kind.name]


def _usable(kind: DraftedType, sheets: list[Sheet], findings: Findings, earlier: Earlier | None) -> list[Measure]:
    """The quantities that are recorded for the kind. A register's design values serve members that no table lists."""
    is_listed = earlier or any(sheet.has_elements and _may_list(sheet, findings) for sheet in sheets)
    if is_listed:
        return [own for own in findings.quantities if not kind.elements.isdisjoint(own.elements)]
    return [own for own in findings.quantities if own.is_on(kind.elements)]


def _may_list(sheet: Sheet, findings: Findings) -> bool:
    """Whether it is the table of elements, or becomes that by a design value."""
    return "elements" in sheet.roles or any(own.is_design and own.sheet is sheet for own in findings.quantities)


def _named_kinds(sheets: list[Sheet], findings: Findings, asker: Asker) -> list[DraftedType]:
    """From the columns of types. A register's says what each structure is, where whole structures are measured."""
    whole = [own for own in findings.quantities if not own.sheet.has_elements]
    for sheet in findings.registers:
        if sheet.is_register and not sheet.meaning("type"):
            _settle_kinds(sheet, whole, asker)
    kinds: dict[str, DraftedType] = {}
    for sheet in sheets:
        if types := sheet.meaning("type"):
            rows = types.filled
            for name, element in zip(types.column.cells()[rows], elements_of(sheet, rows), strict=True):
                kinds.setdefault(squash(name), DraftedType(name, set())).elements.add(element)
    return list(kinds.values())


def _settle_kinds(register: Sheet, measures: list[Measure], asker: Asker) -> None:
    """Finds the column that says what each structure is. One of mere materials, as brick is, is asked about."""
    members = group("member").keys()
    telling = {own: _naming_a_formula(own, measures) for own in register.free() if len(own.counts) <= _MOST_KINDS}
    if plain := [own for own, names in telling.items() if any(concepts(name) & members for name in names)]:
        plain[0].mean("type", "it says what each structure is")
        return
    likely = [own for own, names in telling.items() if names and len(own.counts) > 1 and _is_of_the_whole(own)]
    ask = message("Which column says what each structure is built of, and so which of them a formula suits?")
    choose_column(ask, "type", likely, lambda own: column_with(own.header, own.overview()), asker)


def _naming_a_formula(field: Drafted, measures: list[Measure]) -> list[str]:
    """Its texts such as "Timber joists" or "brick", where the measures are the variables of such a member."""
    names = [name for name in field.counts.index if concepts(name) & MATERIALS]
    return [name for name in names if any(own.is_plain for own in suggestions(measures, _context(measures), name))]


def _is_of_the_whole(field: Drafted) -> bool:
    """Whether its header names no other part, as "Foundation type" does."""
    return all(hints(word) & {"kind", "structure"} for word in unknown_words(field.header))


def _earlier_kinds(earlier: Earlier, findings: Findings) -> list[DraftedType]:
    """The config's own types. What is read on their elements is held against their own variables."""
    kinds = [DraftedType(name, elements) for name, elements in earlier.elements.items()]
    for kind in kinds:
        problem = earlier.portfolio.element_types[kind.name]
        owners = {owner for owner, _ in kind.elements}
        # An element that is new to the config may be of any type that its structure has.
        measures = [own for own in findings.quantities if any(owner in owners for owner, _ in own.elements)]
        name_variables(assigned(measures, problem, concepts(problem.label or "")), problem)
    return kinds


def _unnamed_kinds(quantities: list[Measure], named: set[Element]) -> list[DraftedType]:
    """Without a column of types, elements are alike if a chain of shared quantities joins them."""
    kinds: list[DraftedType] = []
    for measure in quantities:
        if not (measure.is_design or measure.name) and measure.elements - named and suggestions([measure], ""):
            kind = DraftedType("", measure.elements - named, [measure])
            for other in [other for other in kinds if _belong_together(kind, other)]:
                kinds.remove(other)
                kind = DraftedType("", kind.elements | other.elements, other.measures + kind.measures)
            kinds.append(kind)
    return kinds


def _belong_together(kind: DraftedType, other: DraftedType) -> bool:
    same = any(squash(a.label) == squash(b.label) for a in kind.measures for b in other.measures)
    models = [suggestions(each.measures, "")[0].model for each in (kind, other)]
    return same or models[0] == models[1] or not kind.elements.isdisjoint(other.elements)


def _context(measures: list[Measure]) -> str:
    """The names and titles of their first sheets."""
    sheets = list(dict.fromkeys(measure.sheet for measure in measures))
    return " ".join(sheet.heading[:_LONGEST_HEADING] for sheet in sheets[:_SHEETS_SEEN])


def _ranked(kind: DraftedType, measures: list[Measure]) -> list[Suggestion]:
    """The built-in types that the kind may be. It gets the measures that are read on it."""
    kind.measures = measures
    sheets = list(dict.fromkeys(measure.sheet for measure in kind.measures))
    called = []
    for sheet in sheets:
        if elements := sheet.meaning("element_id"):
            called += [elements.header, *elements.counts.index[:_ELEMENTS_SEEN]]
        elif structures := sheet.meaning("structure_id"):
            called.append(structures.header)
    return suggestions(measures, _context(measures), kind.name or " ".join(called))


def _with_conditions(
    kinds: list[DraftedType], conditions: list[Measure], earlier: Earlier | None
) -> dict[DraftedType, list[Measure]]:
    """The conditions of each kind. Elements of no kind get a further one for each set of conditions."""
    found: dict[DraftedType, list[Measure]] = {kind: [] for kind in kinds}
    further: list[DraftedType] = []
    for measure in conditions:
        holders = _holders(measure, kinds, earlier)
        for kind in holders:
            found[kind].append(measure)
        rest = measure.elements.difference(*(kind.elements for kind in holders))
        if not rest:
            continue
        alike = next((kind for kind in further if _can_join(measure, rest, kind)), None)
        if alike is None:
            name = (measure.name or "") if measure.sheet.has_elements else WHOLE
            alike = DraftedType(_unused(name, kinds + further, None), set())
            further.append(alike)
        alike.elements |= rest
        alike.measures.append(measure)
    return found | {kind: kind.measures for kind in further}


def _holders(condition: Measure, kinds: list[DraftedType], earlier: Earlier | None) -> list[DraftedType]:
    """The kinds whose elements it is read on.

    The grade of a whole structure is not that of a member with formulas, unless a column of types says so.
    """
    holders = [kind for kind in kinds if not kind.elements.isdisjoint(condition.elements)]
    sheets = {condition.sheet, *(own.sheet for kind in holders for own in kind.measures)}
    if condition.sheet.has_elements or any(sheet.meaning("type") for sheet in sheets):
        return holders
    return [kind for kind in holders if earlier and not earlier.has_formulas(kind.name)]


def _can_join(condition: Measure, elements: set[Element], kind: DraftedType) -> bool:
    """Whole structures are all of one kind. Elements are if they share a condition."""
    if condition.sheet.has_elements != kind.measures[0].sheet.has_elements:
        return False
    has_same = any(own.name == condition.name for own in kind.measures)
    return not condition.sheet.has_elements or has_same or not kind.elements.isdisjoint(elements)


def _unused(name: str, kinds: list[DraftedType], earlier: Earlier | None) -> str:
    taken = {kind.name for kind in kinds} | set(earlier.portfolio.element_types if earlier else ())
    while name in taken:
        name += "_2"
    return name


def _states_alone(states: list[Measure]) -> Types:
    """Technical states count with no config. Where they are all there is, they are the one type's condition."""
    for measure in states:
        measure.name = _TECHNICAL_STATE
    grades = [own.phrases[0] for own in group("state").values()]
    *_, limited, emergency = grades
    scale = {"grades": grades, "deficient": limited, "critical": emergency, "label": states[0].called[:LONGEST_LABEL]}
    return {WHOLE: {"conditions": {_TECHNICAL_STATE: Line(scale)}}}
