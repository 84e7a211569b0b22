"""A config with some of its keys set otherwise."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from ..errors import InputError, did_you_mean
from ..ingest.config import Config, config_from
from ..inputs import Inputs
from ..model.yaml_text import parse_yaml

_MOST_NAMED = 5
_FORMULAS = ("resistance", "load", "limit_state", "let", "code_load", "code_check", "holds")


def parse_setting(text: str) -> tuple[str, Any]:
    """The key and the value of "KEY=VALUE". The value is YAML, as in the config."""
    key, has_value, value = text.partition("=")
    if not (key.strip() and has_value and value.strip()):
        raise InputError(f'--set takes KEY=VALUE, as in "beta_target=3.3", not "{text}". The value null removes a key.')
    try:
        return key.strip(), parse_yaml(f"value: {value.strip()}", "").value["value"]
    except InputError as error:
        raise InputError(f"--set {key.strip()}: {error.cause}") from None


def with_settings(config: Config, settings: Mapping[str, Any]) -> Config:
    """Keys are dotted. A value of None removes its key."""
    document = parse_yaml(config.text, config.path).value
    for key, value in settings.items():
        _set(document, key, value)
    try:
        changed = config_from(json.dumps(document, ensure_ascii=False, default=_plain), config.path)
    except InputError as error:
        raise InputError(f"with {', '.join(settings)} so set, {error.cause}") from None
    _refuse_idle_variables(config, changed)
    return changed


def _refuse_idle_variables(standing: Config, changed: Config) -> None:
    """A misspelt name would make a new variable that nothing uses, and "no change" would be the answer."""
    for kind, before in standing.portfolio.element_types.items():
        after = changed.portfolio.element_types.get(kind, before)
        if all(getattr(before, key) == getattr(after, key) for key in _FORMULAS):
            for name in after.variables.keys() - before.variables.keys():
                raise InputError(f'"{name}" is not a variable of type {kind}.{did_you_mean(name, before.variables)}')


def overruled(settings: Mapping[str, Any], config: Config, inputs: Inputs) -> Iterator[str]:
    """A warning for each variable that is set, and that some elements have their own value of."""
    for kind, problem in config.portfolio.element_types.items():
        members = inputs.elements["element"][inputs.elements["type"] == kind]
        for name in problem.variables:
            path = f"element_types.{kind}.variables.{name}"
            if not any(key == path or key.startswith(f"{path}.") for key in settings):
                continue
            for rows, source in ((inputs.design_values, "their own design value"), (inputs.readings, "readings")):
                own = members[members.isin(rows["element"][rows["variable"] == name])]
                if len(own):
                    yield (
                        f"{len(own):,} of the {len(members):,} elements of type {kind} have {source} of {name}, which "
                        f"the config's mean does not replace: {_named(inputs, own)}. To add a load, use --add-load."
                    )


def _named(inputs: Inputs, element: pd.Series) -> str:
    structures = inputs.elements["structure"].iloc[element].unique()
    ids = inputs.structures["structure_id"].iloc[structures[:_MOST_NAMED]]
    return ", ".join(ids) + (" and others" if len(structures) > _MOST_NAMED else "")


def _set(block: dict[str, Any], key: str, value: Any) -> None:
    rest, passed = key, ""
    while True:
        # A name may itself hold a dot.
        names = [name for name in block if rest == name or rest.startswith(f"{name}.")]
        name = max(names, key=len, default=rest.partition(".")[0])
        if passed == "element_types." and name not in block:
            raise InputError(f'{key}: "{name}" is not an element type.{did_you_mean(name, block)}')
        if name == rest:
            break
        passed, rest = f"{passed}{name}.", rest[len(name) + 1 :]
        if block.get(name) is None:
            block[name] = {}
        if not isinstance(block[name], dict):
            raise InputError(f"{key}: {passed[:-1]} has no keys in the config, so set it whole, as in {passed[:-1]}=…")
        block = block[name]
    if value is not None:
        block[name] = value
    elif block.pop(name, None) is None:
        raise InputError(f"{key}: the config has no such key to remove.")


def _plain(value: Any) -> Any:
    """A notebook's numbers and dates, as JSON can hold them."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
