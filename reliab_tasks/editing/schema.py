"""Forms from the config's schema: a field for each key, and the key's value from what is typed there."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic.fields import FieldInfo

from ..errors import InputError
from ..ingest.drafts.config_text import flow_text
from ..messages import message
from ..model.choices import CHOICE_TITLES
from ..model.decisions import TARGET_SETS
from ..model.portfolio import Portfolio
from ..model.settings import Settings
from ..model.variable import Variable
from ..model.variable_forms import spelt_out
from ..model.yaml_text import Keys, parse_yaml
from .blocks import Block, as_list, number_typed, refusal

NEW_ENTRY = "+"  # stands for the name of an entry that is being added
Offers = Callable[[Keys], list[str]]  # the likely values of a key, where the schema cannot know them
_FLAGS = {"true": "yes", "false": "no"}  # the reports translate these two words


@dataclass
class Field:
    """`widget` is block or entries, which have `parts`; or choice, ticks, lines, date, text or unknown."""

    keys: Keys
    title: str
    widget: str
    help: str | None = None
    value: str = ""  # as the config has it
    default: str = ""  # what holds while it is empty
    choices: dict[str, str] = field(default_factory=dict)  # values, with their titles
    parts: list["Field"] = field(default_factory=list)
    is_given: bool = False


def field_at(keys: Keys, settings: Block, portfolio: Portfolio | None, offers: Offers) -> Field | None:
    """None if the schema has no such key."""
    form: Any = Portfolio
    given: Any = settings
    effective: Any = portfolio
    info = None
    for key in keys:
        given = _spelt_out(form, given)
        if _is_block(form) and key not in _fields(form):
            return None
        effective = _part(form, effective, key)
        info = _fields(form)[key][1] if _is_block(form) else info
        annotation = _inner(form, key)
        given = _at(given, key)
        form = _form_of(annotation, given)
    title = (info and info.title) or str(keys[-1] if keys else "")
    return _Builder(offers).field(keys, title, info, annotation if keys else form, given, effective)


@dataclass(frozen=True)
class _Builder:
    offers: Offers

    def field(
        self, keys: Keys, title: str, info: FieldInfo | None, annotation: Any, given: Any, effective: Any
    ) -> Field:
        form = _form_of(annotation, given)
        own = Field(keys, title, "block", info and info.description, is_given=given is not None)
        given = _spelt_out(form, given)
        if _is_block(form):
            own.parts = self._keys(keys, form, given, effective)
        elif _holds_entries(form):
            own.widget = "entries"
            own.parts = self._entries(keys, form, given, effective)
        else:
            self._fill(own, annotation, given, effective)
        return own

    def _keys(self, keys: Keys, form: Any, given: Block, effective: Any) -> list[Field]:
        """Those of the schema, after any that the config has misspelt."""
        parts = [Field((*keys, key), key, "unknown") for key in given if key not in _fields(form)]
        for key, (_, info) in _fields(form).items():
            usual = _part(form, effective, key)
            parts.append(self.field((*keys, key), info.title or key, info, info.annotation, given.get(key), usual))
        return parts

    def _entries(self, keys: Keys, form: Any, given: Any, effective: Any) -> list[Field]:
        """Those that there are, and an empty one."""
        if get_origin(form) is dict:
            names = list(dict.fromkeys(own for block in (given, effective) if isinstance(block, dict) for own in block))
            names.append(NEW_ENTRY)
        else:
            names = list(range(len(given) + 1))
        return [
            self.field(
                (*keys, name),
                "" if isinstance(name, int) else name,
                None,
                _inner(form, name),
                _at(given, name),
                _part(form, effective, name),
            )
            for name in names
        ]

    def _fill(self, own: Field, annotation: Any, given: Any, effective: Any) -> None:
        forms = _alternatives(annotation)
        key = next(key for key in reversed(own.keys) if isinstance(key, str))
        literals = [str(value) for form in forms if get_origin(form) is Literal for value in get_args(form)]
        titles = {value: CHOICE_TITLES.get(f"{key}.{value}") or CHOICE_TITLES.get(value, value) for value in literals}
        offered = self.offers(own.keys)
        is_closed = all(form is bool or get_origin(form) is Literal for form in forms) or offered == list(TARGET_SETS)
        titles |= {value: CHOICE_TITLES[value] if is_closed else value for value in offered}
        own.choices = _FLAGS if forms == [bool] else titles
        if is_closed:
            own.widget = "choice"
        elif _is_texts(forms[0]):
            own.widget = "ticks" if own.choices else "lines"
            own.choices |= {str(item): str(item) for item in as_list(given) if own.choices and item not in own.choices}
        else:
            own.widget = "date" if forms == [date] else "text"
        own.value = _shown(given, own.widget)
        own.default = "" if own.is_given else _shown(effective, own.widget)


def set_key(settings: Block, keys: Keys, text: str) -> None:
    """Gives the key what is typed in its field. An empty text removes it."""
    form: Any = Portfolio
    holder: Any = settings
    for key in keys[:-1]:
        given = _at(holder, key)
        form = _form_of(_inner(form, key), given)
        if given is None and not text:
            return
        holder = _put(holder, key, _spelt_out(form, given))
    if text:
        _put(holder, keys[-1], _parsed(_inner(form, keys[-1]), text, keys))
    elif _at(holder, keys[-1]) is not None:
        del holder[keys[-1]]


def _parsed(annotation: Any, text: str, keys: Keys) -> Any:
    forms = _alternatives(annotation)
    if any(text in get_args(form) for form in forms if get_origin(form) is Literal):
        return text
    if forms == [bool]:
        return text == "true"
    if _is_texts(forms[0]):
        lines = [line.strip() for line in text.splitlines() if line.strip()]
        return "all" if keys[-1] == "restores" and "all" in lines else lines
    if get_origin(forms[0]) is tuple:
        try:
            return parse_yaml(f"value: [{text}]", "").value["value"]
        except InputError:
            raise refusal(message("Type the values with commas between them."), *keys) from None
    try:
        return number_typed(text, *keys) if {float, int} & set(forms) else text
    except InputError:
        if str in forms:
            return text
        raise


def _shown(value: Any, widget: str) -> str:
    if value is None or isinstance(value, Settings):
        return ""
    if widget in ("lines", "ticks"):
        return "\n".join(map(str, value if isinstance(value, list | tuple) else [value]))
    if isinstance(value, list | tuple):
        return flow_text(list(value))[1:-1] if value else ""
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _alternatives(annotation: Any) -> list[Any]:
    """The types that it allows, but for None."""
    if get_origin(annotation) is Annotated:
        return _alternatives(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        return [form for part in get_args(annotation) if part is not NoneType for form in _alternatives(part)]
    return [annotation]


def _form_of(annotation: Any, given: Any) -> Any:
    """Of the types that it allows, the one in which the config has it; else the first."""
    forms = _alternatives(annotation)
    return next((form for form in forms if get_origin(form) is dict and isinstance(given, dict)), forms[0])


def _is_block(form: Any) -> bool:
    return isinstance(form, type) and issubclass(form, Settings)


def _is_texts(form: Any) -> bool:
    return get_origin(form) is tuple and get_args(form) == (str, ...)


def _holds_entries(form: Any) -> bool:
    return get_origin(form) is dict or (get_origin(form) is tuple and _is_block(get_args(form)[0]))


def _fields(block: Any) -> dict[Any, tuple[str, FieldInfo]]:
    """By the key in the config."""
    return {info.alias or name: (name, info) for name, info in block.model_fields.items()}


def _inner(form: Any, key: str | int) -> Any:
    """The annotation of what stands under this key."""
    if _is_block(form) and key in _fields(form):
        return _fields(form)[key][1].annotation
    if not _holds_entries(form):
        raise refusal(message("The project has changed since this page was shown. Load it again."))
    return get_args(form)[get_origin(form) is dict]


def _spelt_out(form: Any, given: Any) -> Any:
    """A block or a list of blocks, from its short form or from nothing."""
    if get_origin(form) is tuple and _holds_entries(form):
        return as_list(given)
    if isinstance(given, dict) or not (_is_block(form) or _holds_entries(form)):
        return given
    if given is None or not _is_block(form):
        return {}
    try:
        block = spelt_out(given) if form is Variable else form._expand(given)
    except ValueError:
        return {}
    return block if isinstance(block, dict) else {}


def _at(holder: Any, key: str | int) -> Any:
    if isinstance(holder, list | tuple):
        return holder[key] if isinstance(key, int) and key < len(holder) else None
    return holder.get(key) if isinstance(holder, dict) else None


def _part(form: Any, effective: Any, key: str | int) -> Any:
    """What holds under this key: the schema's default, if the whole block is missing."""
    if not _is_block(form):
        return _at(effective, key)
    name, info = _fields(form)[key]
    if effective is not None:
        return getattr(effective, name)
    return None if info.is_required() else info.get_default(call_default_factory=True)


def _put(holder: Any, key: str | int, value: Any) -> Any:
    if isinstance(holder, list) and key == len(holder):
        holder.append(value)
    else:
        holder[key] = value
    return value
