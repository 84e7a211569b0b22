"""The parts of a draft that say what each column is: `columns`, and `reading.dismiss`."""

from ...model.portfolio import Portfolio
from ..sheets.headers import COLUMNS, OTHER
from ..sheets.questions import Question
from ..tables.quantities import Quantities
from ..tables.roles import vocabulary
from ..words.spelling import squash
from .asking import Asker
from .config_text import Line
from .findings import Findings
from .measures import Measure
from .sheets import Drafted, Sheet

_ALSO = {"structures": ("date", "type"), "surveys": ("type",)}
_READ_UNAIDED = ("remark", "recommendation", "description", "severity", "photo", "mended", "unit")


def settle_repairs(registers: list[Sheet]) -> None:
    for field in (field for sheet in registers if "structures" in sheet.roles for field in sheet.free()):
        if "repair" in field.hints and "other_date" not in field.hints and field.is_dates:
            field.meaning, field.why = "repair", "age counts anew from this date"


def columns_of(sheets: list[Sheet], findings: Findings, asker: Asker) -> dict[str, object]:
    """A header is mapped for all tables, unless it means something else in one of them."""
    mapped: dict[tuple[str, str], Line] = {}
    meant: dict[Drafted, str | None] = {}
    for sheet in sheets:
        for field in sheet.fields:
            meant[field] = name = field.meaning
            comment = field.why if field.why.startswith("GUESS") else f"guess: {field.why or 'its header says so'}"
            for role in (role for role in sheet.roles if name in _columns_of(role)):
                mapped.setdefault((role, field.header), Line(name, "" if field.standard == name else comment))
    for measure in findings.used:
        meant |= {field: measure.name for field in measure.fields if field.meaning is None}
        texts = [text for text in measure.spellings if (text != measure.name or measure.is_design or measure.comment)]
        texts = [text for text in texts if (measure.role, text) not in mapped]
        if texts and (line := _mapping(measure, texts[0], asker)):
            mapped |= {(measure.role, text): line if text == texts[0] else Line(line.value) for text in texts}
    meanings: dict[str, set[str | None]] = {}
    for field in (field for sheet in sheets if sheet.roles for field in sheet.fields):
        meanings.setdefault(squash(field.header), set()).add(meant[field])
    everywhere: dict[str, object] = {}
    by_role: dict[str, dict[str, Line]] = {}
    for (role, header), line in mapped.items():
        is_design = role != "surveys" and line.value not in _columns_of(role)
        if is_design or len(meanings.get(squash(header), ())) > 1 or header in COLUMNS:
            by_role.setdefault(role, {})[header] = line
        else:
            everywhere.setdefault(header, line)
    return everywhere | by_role


def misread_columns(sheets: list[Sheet], findings: Findings, portfolio: Portfolio) -> dict[str, dict[str, Line]]:
    """By table, the headers that the readers would take for something that the draft found them not to be."""
    quantities, found = Quantities(portfolio), dict[str, dict[str, Line]]()
    used = {field for measure in findings.used for field in measure.fields}
    implied = not portfolio.inputs.elements
    for role in COLUMNS:
        own_sheets = [sheet for sheet in sheets if role in sheet.roles]
        known = vocabulary(role, portfolio, quantities, implied)
        needed = {f.header for sheet in own_sheets for f in sheet.fields if f in used or f.meaning not in (None, OTHER)}
        for field in (field for sheet in own_sheets for field in sheet.fields if field.filled.any()):
            name = known.meaning(field.header, field.top).name
            if name and name not in _READ_UNAIDED and field.header not in needed:
                found.setdefault(role, {})[field.header] = Line(OTHER, f"it is not the table's {name}")
    return found


def repeating_columns(sheets: list[Sheet]) -> list[Line]:
    """Those that only repeat another are all that a draft dismisses by itself."""
    found = {field.header: field.why for sheet in sheets for field in sheet.all_meaning("dismiss") if sheet.roles}
    return [Line(header, why) for header, why in found.items()]


def _columns_of(role: str) -> tuple[str, ...]:
    return (*COLUMNS[role], *_ALSO.get(role, ()))


def _mapping(measure: Measure, text: str, asker: Asker) -> Line | None:
    if measure.variable is None:
        return Line(measure.name, measure.comment)
    is_load = measure.variable.kind == "load"
    how = "its mean, with no partial factor" if is_load else "as designed" if measure.is_design else "as measured"
    what = f"{measure.variable.label or measure.name}, {how}"
    if measure.is_sure and not is_load:
        return Line(measure.name, f"guess: {what}")
    evidence = [f"It holds {measure.fields[0].examples()}."]
    answer, comment = asker.settle(
        Question(f'Is "{text}" this: {what}?', f"columns.{text}", ["yes", "no"], evidence, "yes")
    )
    if answer == "yes":
        return Line(measure.name, comment or what)
    if measure.is_design:  # the type's own value would stand in for it unseen
        asker.open.append(Question(f"What is {measure.name}, since its column is not read?", f"columns.{text}"))
    measure.name = None
    return None
