"""The scale and the thresholds of a condition, as the page shows and changes them."""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..ingest.cells.findings import split_grade
from ..ingest.cells.missing_codes import looks_like_code
from ..ingest.cells.numbers import is_bare_number
from ..ingest.drafts.ranks import rank_of
from ..ingest.sheets.fields import Field
from ..ingest.tables.grades import level_of
from ..ingest.tables.limit_columns import formula_name
from ..messages import message
from ..model.condition import THRESHOLDS, Condition
from .blocks import (
    Block,
    add_to_list,
    block_at,
    conditions_in,
    confirm,
    guesses,
    mark_as_guess,
    number_typed,
    refusal,
    types_in,
    value_at,
)
from .look import Look
from .sheet import OURS, READ
from .types import remove_type

Member = tuple[str, str]  # a type, and one of its conditions
FINE, NO_RECORD, UNSAID = "fine", "no_record", "unsaid"  # what a grade may mean, beside the thresholds
EITHER = "either"  # side of zero
VERDICTS = (FINE, *THRESHOLDS)
_MOST_GRADES = 40  # our own choice


@dataclass(frozen=True)
class Grade:
    text: str
    count: int
    verdict: str  # one of VERDICTS, or UNSAID; empty for a text that is not on the scale


@dataclass
class Scale:
    """Conditions that have the same settings, and so are shown as one."""

    members: list[Member]
    condition: Condition
    guesses: list[str] = field(default_factory=list)  # its entries in `unconfirmed`
    grades: list[Grade] = field(default_factory=list)
    texts: dict[str, int] = field(default_factory=dict)  # that stand among its numbers and are rejected, counted
    span: tuple[float, float] | None = None  # of its records
    counts: dict[str, int] = field(default_factory=dict)  # of its records, by verdict
    columns: list[str] = field(default_factory=list)  # the names that a formula may use

    @property
    def needs_answer(self) -> bool:
        """Whether it keeps a structure from being called adequate, though it may be no guess."""
        return not self.condition.limit or bool(self.texts) or not all(grade.verdict for grade in self.grades)

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(name for _, name in self.members))


def scales_of(look: Look) -> list[Scale]:
    """All the project's."""
    if not (look.config and types_in(look.settings)):
        return []
    scales: list[Scale] = []
    for kind, problem in look.config.portfolio.element_types.items():
        for name, condition in problem.conditions.items():
            # A sag and a settlement may have equal settings only because neither has its limit yet.
            alike = (own for own in scales if own.condition == condition)
            if scale := next((own for own in alike if name in own.names or not condition.is_measurement), None):
                scale.members.append((kind, name))
            else:
                scales.append(Scale([(kind, name)], condition))
    for scale in scales:
        _describe(scale, look)
    return scales


def _describe(scale: Scale, look: Look) -> None:
    condition = scale.condition
    keys = (("element_types", kind, "conditions", name) for kind, name in scale.members)
    scale.guesses = [key for own in keys for key in guesses(look.settings, *own)]
    meanings = {f"{READ}:{name}" for name in scale.names}
    fields = [sheet.field(place) for sheet in look.sheets for place, own in sheet.meanings.items() if own in meanings]
    if condition.is_measurement:
        scale.columns = _formula_names(look)
    values = _records(scale, look)
    if values.size:
        scale.span = values.min(), values.max()
        if not condition.formulas:
            scale.counts = Counter(np.array(VERDICTS)[_verdicts(condition, values)].tolist())
    if not condition.grades:
        scale.texts = _rejected_texts(look, fields)
    else:
        has_thresholds = any(condition.level(name) is not None for name in THRESHOLDS)
        verdicts = _verdicts(condition, np.arange(len(condition.grades)))
        scale.grades = [
            Grade(text, int((values == level).sum()), VERDICTS[verdicts[level]] if has_thresholds else UNSAID)
            for level, text in enumerate(condition.grades)
        ]
        skipped = look.reading.missing
        codes = {own for name in scale.names for own in skipped.get(name, ())} if isinstance(skipped, dict) else skipped
        unknown = {text: n for text, n in _texts(fields).items() if math.isnan(level_of(condition, text))}
        scale.grades += [Grade(text, n, "") for text, n in unknown.items() if text not in codes][:_MOST_GRADES]


def _rejected_texts(look: Look, fields: list[Field]) -> dict[str, int]:
    if not look.ingested:
        return {}
    rejected = look.ingested.inputs.rejected
    found: Counter[str] = Counter()
    for own in fields:
        is_there = (rejected["file"] == own.table.file) & rejected["line"].isin(own.table.lines[own.filled])
        is_own = is_there & rejected["value"].isin(own.counts.index) & rejected["column"].isin(_headers_of(own))
        found.update(text for text in rejected["value"][is_own] if not is_bare_number(text))
    return dict(found.most_common(_MOST_GRADES))


def _headers_of(column: Field) -> list[str]:
    """Its own, or that of the values which a long table's name stands for."""
    return [
        header for header, own in zip(column.table.headers, column.table.columns, strict=True) if own is column.column
    ]


def _formula_names(look: Look) -> list[str]:
    """Of the columns of amounts in the lists of structures and elements, but for their readings."""
    listing = (sheet for sheet in look.sheets if {"structures", "elements"} & set(sheet.roles))
    columns = ((sheet, place) for sheet in listing for place, header in enumerate(sheet.table.headers) if header)
    fields = (sheet.field(place) for sheet, place in columns if not sheet.meaning(place).startswith((READ, OURS)))
    return list(dict.fromkeys(formula_name(own.header) for own in fields if own.is_amount))


def _records(scale: Scale, look: Look) -> np.ndarray:
    if not look.ingested:
        return np.zeros(0)
    inputs = look.ingested.inputs
    readings = inputs.readings[inputs.readings["variable"].isin(scale.names)]
    kinds = inputs.elements["type"].iloc[readings["element"]]
    return readings["value"].to_numpy(float)[kinds.isin([kind for kind, _ in scale.members]).to_numpy()]


def _verdicts(condition: Condition, values: np.ndarray) -> np.ndarray:
    """The place in VERDICTS of each."""
    places = np.zeros(len(values), int)
    for place, name in enumerate(THRESHOLDS, 1):
        if (level := condition.level(name)) is not None:
            places[condition.worsening * values >= condition.worsening * level] = place
    return places


def _texts(fields: list[Field]) -> Counter[str]:
    return sum((Counter(own.counts.to_dict()) for own in fields), Counter())


def new_condition(form: str, fields: list[Field], unit: str) -> Block:
    """For these columns, with no thresholds. Its `form` is grades, or higher_better, lower_worse and the like."""
    if form == "grades":
        texts = list({text.casefold(): text for text in _texts(fields)}.values())
        if not 2 <= len(texts) <= _MOST_GRADES:
            raise refusal(message("A grade needs from 2 to 40 different texts in its column."))
        ranks = {text: rank_of(split_grade(text)[1], True) for text in texts}
        return {"grades": sorted(texts, key=lambda text: (ranks[text] is None, ranks[text], text))}
    side, _, merit = form.partition("_")
    if merit == "worse":
        if not (unit := unit or fields[0].likely_unit or ""):
            raise refusal(message("Choose the unit of this measurement too."))
        return {"unit": unit} | _worse_on(side)
    values = np.concatenate([_numbers(own) for own in fields])
    values = values[np.isfinite(values) & ~looks_like_code(values)]
    if not values.size:
        raise refusal(message("This column holds no numbers. Take it as a grade in words."))
    low = math.floor(values.min())
    high = max(math.ceil(values.max()), low + 1)
    return {"best": high, "worst": low} if side == "higher" else {"best": low, "worst": high}


def _worse_on(side: str) -> Block:
    """The keys of a measurement that is worse on the higher, the lower or EITHER side."""
    return {"worse": "higher", "either_side": True} if side == EITHER else {"worse": side}


def _numbers(column: Field) -> np.ndarray:
    """With those of texts such as "4-Poor"."""
    codes = (split_grade(text)[0] for text in column.counts.index) if not column.is_numeric else ()
    return np.array([*np.unique(column.numbers), *(float(code) for code in codes if code and is_bare_number(code))])


def turn_over(before: Block, settings: Block, name: str) -> None:
    """Makes the condition's good end its bad one. Only the thresholds that were given with that are kept."""
    for kind, _, own in (found for found in conditions_in(settings) if found[1] == name):
        earlier = value_at(before, "element_types", kind, "conditions", name) or {}
        if any(own.get(key) != earlier.get(key) for key in ("grades", "best", "worst", "worse")):
            continue  # its scale was given anew too, and says which end is good
        if "worse" in own:
            own.pop("either_side", None)
            own["worse"] = "lower" if own["worse"] == "higher" else "higher"
        elif "grades" in own:
            own["grades"] = own["grades"][::-1]
        else:
            own["best"], own["worst"] = own["worst"], own["best"]
        for key in (key for key in THRESHOLDS if own.get(key) == earlier.get(key)):
            own.pop(key, None)


def remove_condition(settings: Block, name: str) -> None:
    """From every type. One that is left with nothing goes too."""
    for kind, _, _ in [found for found in conditions_in(settings) if found[1] == name]:
        _hand_on_guess(settings, (kind, name), {(kind, name)})
        entry = settings["element_types"][kind]
        del entry["conditions"][name]
        confirm(settings, *guesses(settings, "element_types", kind, "conditions", name))
        if not entry["conditions"]:
            del entry["conditions"]
        if not entry.keys() & {"conditions", "model", "resistance", "limit_state", "partial_factors"}:
            remove_type(settings, kind)


def _hand_on_guess(settings: Block, member: Member, leaving: set[Member]) -> None:
    """A draft lists one guess for all the conditions on a scale. Those that stay on it are guessed still."""
    found = {(kind, name): own for kind, name, own in conditions_in(settings)}
    if guesses(settings, "element_types", member[0], "conditions", member[1]):
        staying = (own for own in found if own not in leaving and own[0] == member[0] and found[own] == found[member])
        if heir := next(staying, None):
            mark_as_guess(settings, "element_types", heir[0], "conditions", heir[1])


def set_scale(
    settings: Block, members: list[Member], typed: dict[str, str], grades: list[tuple[str, str, str]]
) -> None:
    """Gives the members what is `typed` by key; and `grades`, each with its verdict and its place."""
    for member in members:
        _hand_on_guess(settings, member, set(members))
    for kind, name in members:
        keys = ("element_types", kind, "conditions", name)
        own = block_at(settings, *keys)
        for key, text in typed.items():
            if not text:
                own.pop(key, None)
            elif key == "worse":
                own.pop("either_side", None)
                own |= _worse_on(text)
            elif key == "unit" or ("worse" in own and any(map(str.isalpha, text))):
                own[key] = text
            else:
                own[key] = number_typed(text, *keys, key)
        for text in (text for text, verdict, _ in grades if verdict == UNSAID):
            raise refusal(message('Say what the grade "{text}" means.', text=text), *keys)
        if grades:
            _set_grades(own, grades)
            _set_no_records(settings, name, [text for text, verdict, _ in grades if verdict == NO_RECORD])
        confirm(settings, *guesses(settings, *keys))


def set_text(settings: Block, members: list[Member], text: str, level: str, is_no_record: bool) -> None:
    """Says what a text among a condition's numbers means: a level, or that nothing was recorded."""
    for kind, name in members:
        if is_no_record:
            _set_no_records(settings, name, [text])
        elif level:
            keys = ("element_types", kind, "conditions", name)
            block_at(settings, *keys, "words")[text] = number_typed(level, *keys)


def _set_grades(condition: Block, grades: list[tuple[str, str, str]]) -> None:
    kept = [
        (VERDICTS.index(verdict), number_typed(place or "0"), text)
        for text, verdict, place in grades
        if verdict in VERDICTS
    ]
    kept.sort(key=lambda grade: grade[:2])
    if [str(own) for own in condition["grades"]] != [text for _, _, text in kept]:
        condition["grades"] = [text for _, _, text in kept]
    for place, key in enumerate(THRESHOLDS, 1):
        if (first := next((text for own, _, text in kept if own == place), None)) is None:
            condition.pop(key, None)
        else:
            condition[key] = first


def _set_no_records(settings: Block, name: str, texts: list[str]) -> None:
    for text in texts:
        reading = block_at(settings, "reading")
        if reading.get("missing") and not isinstance(reading["missing"], dict):
            add_to_list(reading, "missing", text)
        else:
            add_to_list(block_at(reading, "missing"), name, text)
