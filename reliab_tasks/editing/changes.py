"""What a page sends when it is saved, and the settings that come of it.

A field's name is a list: what kind of field it is, and then what it is about.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..errors import InputError
from ..messages import message
from ..model.condition import THRESHOLDS
from .blocks import Block, add_to_list, block_at, confirm, dotted, guesses, refusal, types_in
from .look import Look
from .meanings import Meanings
from .scales import set_scale, set_text, turn_over
from .schema import NEW_ENTRY, set_key
from .types import forget_lost_names, remove_type, set_model, set_value

_IN_OWN_FIELDS = ("class", "characteristic", "mean", "grades", "best", "worst", "worse", *THRESHOLDS)
Name = tuple[Any, ...]
Changes = dict[Name, str]  # the fields that were changed. A ticked box is "yes", or its value.


class FieldError(InputError):
    """Its `keys` are the name of the field at fault."""


def changes_of(sent: Sequence[tuple[Sequence[Any], str]]) -> Changes:
    """The values of boxes that share a name are joined, a line for each."""
    lines: dict[Name, list[str]] = {}
    for name, text in sent:
        lines.setdefault(tuple(name), []).append(text if text.isspace() else text.strip())
    return {name: "\n".join(filter(None, own)) for name, own in lines.items()}


def changed(look: Look, changes: Changes) -> Block:
    """The look's settings with these changes."""
    settings = look.copy()
    _refuse_two_fields_for_one(changes)
    _set_keys(settings, changes)
    _set_scales(settings, changes)
    for (kind, name), text in _of_kind(changes, "value"):
        with _blamed_on("value", kind, name):
            set_value(look, settings, kind, name, text, changes.get(("terms", kind, name), ""))
    for (name,), _ in _of_kind(changes, "good_end"):
        turn_over(look.settings, settings, name)
    _set_types(look, settings, changes)
    _set_sheets(look, settings, changes)
    _answer(look, settings, changes)
    if _lists_repairs(settings) and not _lists_repairs(look.settings):
        settings.setdefault("repair_plan", {})  # the first repair that is listed is meant to be planned
    return settings


def _lists_repairs(settings: Block) -> bool:
    return any(own.get("repairs") for own in types_in(settings).values())


def _of_kind(changes: Changes, kind: str) -> list[tuple[Name, str]]:
    return [(name[1:], text) for name, text in changes.items() if name[0] == kind]


@contextmanager
def _blamed_on(*name: Any) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        blamed = FieldError(error.cause)
        blamed.keys = name
        raise blamed from None


def _refuse_two_fields_for_one(changes: Changes) -> None:
    """A variable and a scale have fields of their own, and also stand among their type's settings."""
    own = {("element_types", kind, "variables", name) for (kind, name), _ in _of_kind(changes, "value")}
    own |= {("element_types", name[2], "conditions", name[3]) for name, _ in _of_kind(changes, "member")}
    for keys, _ in _of_kind(changes, "key"):
        if keys[:4] in own and keys[-1] in _IN_OWN_FIELDS:
            with _blamed_on("key", *keys):
                raise refusal(message("This is changed in another field of the page too. Change only one of the two."))


def _set_keys(settings: Block, changes: Changes) -> None:
    for keys, text in _of_kind(changes, "key"):
        with _blamed_on("key", *keys):
            named = tuple(
                _entry_name(changes, keys[:place]) if key == NEW_ENTRY else key for place, key in enumerate(keys)
            )
            set_key(settings, named, text)
            confirm(settings, dotted(*named))
    # From the end, so that the items of a list keep their numbers until their turn.
    for keys, _ in reversed([own for own in _of_kind(changes, "remove") if own[1]]):
        if keys[:-1] == ("element_types",):
            remove_type(settings, keys[-1])
        else:
            set_key(settings, keys, "")
            confirm(settings, *guesses(settings, *keys))


def _entry_name(changes: Changes, keys: Name) -> str:
    if not (name := changes.get(("name", *keys), "")):
        raise refusal(message("Give the new entry a name."))
    return name


def _set_scales(settings: Block, changes: Changes) -> None:
    """A scale is sent whole, under the type and the name of its first condition."""
    for first in dict.fromkeys(name[1:3] for name in changes if name[0] == "member"):

        def own(kind: str, first: Name = first) -> dict[Name, str]:
            return {name[2:]: text for name, text in _of_kind(changes, kind) if name[:2] == first}

        members = [(kind, name) for (kind, name), is_ticked in own("member").items() if is_ticked]
        typed = {key: text for (key,), text in own("scale").items()}
        grades = [(text, verdict, own("place").get((text,), "")) for (text,), verdict in own("grade").items()]
        if (further := own("further")).get(("text",)):
            grades.append((further["text",], further["verdict",], str(len(grades) + 1)))
        set_scale(settings, members, typed, grades)
        for (text,), level in own("text").items():
            set_text(settings, members, text, level, bool(own("no_record").get((text,))))


def _set_types(look: Look, settings: Block, changes: Changes) -> None:
    for (kind,), model in _of_kind(changes, "model"):
        with _blamed_on("model", kind):
            if kind == NEW_ENTRY:
                kind = changes.get(("name", "element_types")) or model
                if kind in types_in(settings):
                    raise refusal(message('There is a type "{name}" already.', name=kind))
            if kind:
                set_model(settings, kind, model)
    forget_lost_names(look.settings, settings)


def _set_sheets(look: Look, settings: Block, changes: Changes) -> None:
    meanings = Meanings(look, settings)
    for (sheet, role), is_ticked in _of_kind(changes, "role"):
        meanings.set_role(look.sheet(sheet), role, bool(is_ticked))
    for (sheet,), is_ticked in _of_kind(changes, "by_sheet"):
        meanings.name_by_sheet(look.sheet(sheet), bool(is_ticked))
    for (sheet,), kind in _of_kind(changes, "of_type"):
        meanings.set_type(look.sheet(sheet), kind)
    for (sheet, position), to in _of_kind(changes, "column"):
        with _blamed_on("column", sheet, position):
            meanings.move(look.sheet(sheet), position, to)
    # What a column says of the rows decides where the others belong, and a type needs something to copy.
    order = {"column:element_id": 0, "column:structure_id": 0, "column:type": 2}
    for (sheet, position), meaning in sorted(_of_kind(changes, "meaning"), key=lambda own: order.get(own[1], 1)):
        with _blamed_on("meaning", sheet, position):
            meanings.set_meaning(look.sheet(sheet), position, meaning, changes.get(("unit", sheet, position), ""))
    for (sheet, position), unit in _of_kind(changes, "unit"):
        meanings.set_unit(look.sheet(sheet), position, unit)
    meanings.finish()


def _answer(look: Look, settings: Block, changes: Changes) -> None:
    confirm(settings, *(key for (key,), is_ticked in _of_kind(changes, "confirm") if is_ticked))
    ticked = {name for name, is_ticked in _of_kind(changes, "tick") if is_ticked}
    for number, question in enumerate(look.ingested.questions if look.ingested else ()):
        for choice, entry in zip(question.choices, question.entries, strict=True):
            if (number, choice) in ticked and question.key == "reading.ids":
                block_at(settings, "reading", "ids").update(entry)  # type: ignore[call-overload]
            elif (number, choice) in ticked:
                add_to_list(block_at(settings, "reading"), "dismiss", entry)
