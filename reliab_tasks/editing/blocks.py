"""The config as plain blocks and lists: reaching into it, and its list of guesses."""

from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..ingest.drafts.asking import typed_number
from ..messages import message
from ..model.yaml_text import Keys

Block = dict[str, Any]


def refusal(cause: str, *keys: str | int) -> InputError:
    """An error that leads to the field of these keys."""
    error = InputError(cause)
    error.keys = keys
    return error


def number_typed(text: str, *keys: str | int) -> float | int:
    """The number in a field. A decimal comma is taken where it can be nothing else."""
    try:
        value = typed_number(text.replace("−", "-"))
    except ValueError:
        cause = message('"{text}" is not a plain number. Type it as 1250.5, with no unit.', text=text)
        raise refusal(cause, *keys) from None
    return int(value) if value.is_integer() else value


def value_at(settings: Any, *keys: str | int) -> Any:
    """None if any of the keys is missing."""
    for key in keys:
        if isinstance(settings, list) and isinstance(key, int):
            settings = settings[key] if key < len(settings) else None
        else:
            settings = settings.get(key) if isinstance(settings, dict) else None
    return settings


def block_at(settings: Block, *keys: str) -> Block:
    """It is made if it is missing."""
    for key in keys:
        if not isinstance(settings.get(key), dict):
            settings[key] = {}
        settings = settings[key]
    return settings


def as_list(value: Any) -> list[Any]:
    """A lone value is a list of one."""
    return value if isinstance(value, list) else [] if value is None else [value]


def add_to_list(block: Block, key: str, item: Any) -> None:
    """Unless it is there."""
    if item not in as_list(block.get(key)):
        block[key] = [*as_list(block.get(key)), item]


def types_in(settings: Block) -> dict[str, Block]:
    """The entries of `element_types`."""
    types = value_at(settings, "element_types")
    return {name: own for name, own in types.items() if isinstance(own, dict)} if isinstance(types, dict) else {}


def dotted(*keys: str | int) -> str:
    """As `unconfirmed` lists them."""
    return ".".join(map(str, keys))


def keys_of(key: str, settings: Block) -> Keys:
    """The parts of a dotted key, whose names may themselves hold dots. What the config lacks is the last part."""
    names = [name for name in settings if key == name or key.startswith(f"{name}.")]
    name = max(names, key=len, default=key)
    if name == key:
        return (key,)
    inner = settings[name] if isinstance(settings[name], dict) else {}
    return (name, *keys_of(key[len(name) + 1 :], inner))


def guesses(settings: Block, *keys: str | int) -> list[str]:
    """The entries of `unconfirmed` at these keys or under them."""
    listed = map(str, as_list(settings.get("unconfirmed")))
    return [own for own in listed if not keys or f"{own}.".startswith(f"{dotted(*keys)}.")]


def mark_as_guess(settings: Block, *keys: str) -> None:
    """So that what it concerns is not called adequate."""
    add_to_list(settings, "unconfirmed", dotted(*keys))


def confirm(settings: Block, *entries: str) -> None:
    """Takes these entries off `unconfirmed`."""
    left = [own for own in guesses(settings) if own not in entries]
    if left:
        settings["unconfirmed"] = left
    else:
        settings.pop("unconfirmed", None)


def conditions_in(settings: Block) -> Iterator[tuple[str, str, Block]]:
    """The type, the name and the settings of each condition."""
    for kind, entry in types_in(settings).items():
        conditions = entry.get("conditions")
        for name, own in conditions.items() if isinstance(conditions, dict) else ():
            if isinstance(own, dict):
                yield kind, name, own
