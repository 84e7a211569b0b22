"""The keys in which two configs differ."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from ..errors import InputError
from ..model.yaml_text import parse_yaml

# Keys that cannot change a β or a category. What `inputs` names shows in the rows that are read.
_IDLE_AT_TOP = {"name", "inputs", "report", "notify", "repair_plan", "forecast_years"}
_IDLE_IN_TYPES = {"repairs", "label", "symbol", "source", "assumptions", "steps", "unit_cost", "reading_cost"}
_IDLE_PATHS = {("survey_plan", "budget"), ("survey_plan", "reading_cost")}
_LONGEST = 120  # letters of a value


def changed_keys(before: str, after: str) -> pd.DataFrame:
    """The dotted `name` of each, what it `was` and is `now`, and the `type` that it belongs to, if to one."""
    values = [_parsed(text) for text in (before, after)]
    rows = [
        (".".join(path), _shown(was), _shown(now), path[1] if path[0] == "element_types" and path[1:] else None)
        for path, was, now in _differences((), *values)
        if not _is_idle(path)
    ]
    return pd.DataFrame(rows, columns=["name", "was", "now", "type"], dtype=str)


def modelling_text(config: str) -> str:
    """The parts of a config in which a column of the user's own can be named for use."""
    keys = _parsed(config)
    return json.dumps([keys.get("element_types"), keys.get("learned")], ensure_ascii=False)


def _parsed(config: str) -> dict[str, Any]:
    try:
        keys: dict[str, Any] = parse_yaml(config, "").value
    except InputError:  # an earlier release may have read what this one does not
        keys = {"config": config}
    return keys


def _differences(path: tuple[str, ...], was: Any, now: Any) -> Iterator[tuple[tuple[str, ...], Any, Any]]:
    if was == now:
        return
    if isinstance(was, dict | None) and isinstance(now, dict | None):
        for key in {**(was or {}), **(now or {})}:
            yield from _differences((*path, key), (was or {}).get(key), (now or {}).get(key))
    elif (
        isinstance(was, list)
        and isinstance(now, list)
        and (gone := _only(was, now), come := _only(now, was)) != ([], [])
    ):
        yield path, gone or None, come or None
    else:
        yield path, was, now


def _only(these: list[Any], others: list[Any]) -> list[Any]:
    return [entry for entry in these if entry not in others]


def _is_idle(path: tuple[str, ...]) -> bool:
    if path[0] == "element_types":
        return path[2:3] == ("repairs",) or (len(path) > 2 and path[-1] in _IDLE_IN_TYPES)
    return path[0] in _IDLE_AT_TOP or path[:2] in _IDLE_PATHS


def _shown(value: Any) -> str | None:
    if value is None:
        return None
    return (value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))[:_LONGEST]
