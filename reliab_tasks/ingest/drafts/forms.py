"""What a sheet's rows are: defects, events, named readings, or the elements of structures."""

import numpy as np
import pandas as pd

from ...messages import message
from ..cells.units import split_unit
from ..sheets.harmless import only_describes
from .asking import Asker, choose_column, column_with
from .concepts import QUANTITIES, SUBJECTS, concepts, hints
from .identity import can_name, is_element, tells_apart
from .sheets import Drafted, Sheet

_LONGEST_CODE = 10  # characters, on average: longer texts describe. It is our own choice.
_TEXTS_SEEN = 200
_MOVEMENTS = frozenset({"crack", "deflection", "settlement", "tilt"})


def settle_form(sheet: Sheet) -> None:
    """Finds a list of defects or of events, or a survey with a column that names what was read."""
    is_free = "structures" not in sheet.roles
    if is_free and _lists_defects(sheet):
        _settle_defects(sheet)
    elif is_free and any(own.standard == "event" for own in sheet.free()):
        sheet.add_role("events")
        sheet.settle_standard(("event", "factor", "variable", "value", "unit"))
    else:
        _settle_long_form(sheet)


def settle_elements(sheet: Sheet, asker: Asker) -> None:
    """Finds a column that names parts. In a register, or under an unknown header, it must tell the rows apart."""
    groups = pd.factorize(sheet.owners[sheet.live])[0]
    keys = [own for own in sheet.fields if own.meaning in ("date", "variable")]
    are_apart = tells_apart(groups, sheet, keys)
    if "structures" in sheet.roles and are_apart:
        return
    sheet.settle("element_id", is_element, "its header speaks of an element")
    if "structures" not in sheet.roles:
        sheet.settle("element_id", _names_a_place, "it says where in the structure")
    if sheet.is_log:
        return
    keys += sheet.all_meaning("element_id")
    # Many readings of a strength are a sample of one element. Each gauge has a course of its own.
    are_gauges = reads_gauges(sheet)
    if (are_gauges or not sheet.has_elements) and not tells_apart(groups, sheet, keys):
        found = [own for own in sheet.free() if (_may_name_gauges(own) if are_gauges else _may_name_parts(own))]
        found = [own for own in found if tells_apart(groups, sheet, [*keys, own])]
        seen = message('A structure has several rows in "{sheet}".', sheet=sheet.title)
        ask = " ".join([seen, message("Which column names its parts?")])
        choose_column(ask, "element_id", found, lambda own: column_with(own.header, own.examples()), asker)
    if sheet.has_elements:
        sheet.settle("type", lambda own: {"kind", "element"} <= own.hints and not own.is_numeric)


def _names_a_place(field: Drafted) -> bool:
    """Whether it holds floors or axes. "Level (m AOD)" holds heights, though its unit is none that we know."""
    is_measured = field.unit or field.is_amount or (field.is_numeric and split_unit(field.header)[1])
    return "place" in field.hints and not is_measured


def _may_name_parts(field: Drafted) -> bool:
    return can_name(field) and not (field.is_numeric or field.is_unique or only_describes(field, in_list=False))


def reads_gauges(sheet: Sheet) -> bool:
    """Whether it follows a crack, a sag, a settlement or a tilt."""
    names = [text for own in sheet.all_meaning("variable") for text in own.counts.index[:_TEXTS_SEEN]]
    return any(concepts(text) & _MOVEMENTS for text in (sheet.heading, *names, *(own.header for own in sheet.free())))


def _may_name_gauges(field: Drafted) -> bool:
    return can_name(field) and (not field.is_numeric or only_describes(field, in_list=False))


def _lists_defects(sheet: Sheet) -> bool:
    """Whether its name says so, or it describes defects and neither measures nor grades."""
    texts = _columns_of_text(sheet)
    if "defect" in hints(sheet.title):
        return bool(texts)
    numbers = [own for own in sheet.free() if own.is_numeric and not own.hints & {"id", "counter"}]
    measures = any(concepts(f"{own.header} {sheet.heading}") & (QUANTITIES | SUBJECTS) for own in numbers)
    grades = any("judged" in own.hints and "severity" not in own.hints for own in sheet.free())
    describes = any("defect" in own.hints and _mean_length(own) > _LONGEST_CODE for own in texts)
    return describes and not (measures or grades)


def _settle_defects(sheet: Sheet) -> None:
    sheet.add_role("defects")
    sheet.settle("mended", lambda own: "mended" in own.hints and own.is_dates)
    sheet.settle("severity", lambda own: "severity" in own.hints)
    sheet.settle("photo", lambda own: "photo" in own.hints)
    sheet.settle("recommendation", lambda own: "recommendation" in own.hints)
    if texts := _columns_of_text(sheet):
        likeliest = max(texts, key=lambda own: (len(own.hints & {"defect", "description"}), _mean_length(own)))
        likeliest.mean("description", "it describes the defects")


def _settle_long_form(sheet: Sheet) -> None:
    names = [own for own in sheet.free() if own.standard == "variable" or "variable" in own.hints]
    names = [own for own in names if not own.is_numeric]
    values = [own for own in sheet.free() if own.standard == "value" or ("value" in own.hints and own.is_numeric)]
    if names and values:
        names[0].mean("variable", "it names what was read")
        for own in values:
            own.mean("value", "it holds the readings")
        sheet.settle("unit", lambda own: own.standard == "unit")


def _columns_of_text(sheet: Sheet) -> list[Drafted]:
    return [own for own in sheet.free() if not (own.is_numeric or own.is_dates)]


def _mean_length(field: Drafted) -> float:
    return float(np.mean([len(text) for text in field.counts.index[:_TEXTS_SEEN]]))
