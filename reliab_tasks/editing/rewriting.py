"""Gives a config's text other values, and leaves every other character of it as it is."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import yaml

from ..errors import InputError
from ..ingest.drafts.config_text import flow_text
from ..messages import message
from ..model.yaml_text import parse_yaml

_MERGE = "<<"
_INDENT = "  "
_GONE: Any = object()  # in place of the value of an entry that is removed


@dataclass
class _Node:
    event: Any  # that opens it
    start: int
    end: int
    keys: list["_Node"] = field(default_factory=list)
    values: list["_Node"] = field(default_factory=list)

    @property
    def is_block(self) -> bool:
        return isinstance(self.event, yaml.CollectionStartEvent) and not self.event.flow_style


def rewritten(text: str, wanted: dict[str, Any]) -> str:
    """The text that reads as `wanted`. An alias stays one for as long as it equals what it refers to."""
    plain = text.replace("\r\n", "\n")
    events = yaml.parse(plain, Loader=yaml.BaseLoader)
    first = next(event for event in events if isinstance(event, yaml.NodeEvent))
    patch = _Patch(plain)
    patch.change(_tree(first, events, plain), parse_yaml(plain, "").value, wanted, None)
    result = patch.applied()
    if _value_of(result) != wanted:
        raise InputError(message("This part of the config is written in a way that only an editor can change."))
    return result.replace("\n", "\r\n") if "\r\n" in text else result


def _value_of(text: str) -> Any:
    try:
        return parse_yaml(text, "").value
    except InputError:
        return None


def _tree(event: Any, events: Iterator[Any], text: str) -> _Node:
    node = _Node(event, event.start_mark.index, event.end_mark.index)
    if not isinstance(event, yaml.CollectionStartEvent):
        node.end = node.start + len(text[node.start : node.end].rstrip())  # a folded text ends after its last line
        return node
    children = []
    while not isinstance(inner := next(events), yaml.CollectionEndEvent):
        children.append(_tree(inner, events, text))
    is_mapping = isinstance(event, yaml.MappingStartEvent)
    node.keys = children[::2] if is_mapping else []
    node.values = children[1::2] if is_mapping else children
    node.end = children[-1].end if node.is_block else inner.end_mark.index  # type: ignore[union-attr]
    return node


class _Patch:
    def __init__(self, text: str) -> None:
        self._text = text
        self._edits: list[tuple[int, int, str]] = []
        self._anchored: dict[str, Any] = {}  # what each anchor that is kept will hold

    def applied(self) -> str:
        parts = []
        done = 0
        for start, end, text in sorted(self._edits, key=lambda edit: edit[:2]):
            parts += [self._text[done:start], text]
            done = max(done, end)
        return "".join(parts) + self._text[done:]

    def change(self, node: _Node, old: Any, new: Any, key: _Node | None) -> None:
        """`key` is the node's own, if it is the value of a key in a block."""
        if isinstance(node.event, yaml.AliasEvent):
            if self._anchored.get(str(node.event.anchor), _GONE) != new:
                self._replace(node, new, key)
            return
        if isinstance(old, dict | list) and type(old) is type(new):
            paired = self._paired_keys(node, old, new) if isinstance(old, dict) else _paired_items(old, new)
            if paired and self._can_keep(node, paired[1], paired[2]):
                self._change_entries(node, *paired)
                self._anchored[node.event.anchor] = new
            else:
                self._replace(node, new, key)
        elif old != new or isinstance(old, bool) != isinstance(new, bool):
            self._replace(node, new, key)
        else:
            self._anchored[node.event.anchor] = new

    def _paired_keys(self, node: _Node, old: Any, new: Any) -> tuple[list[Any], list[Any], Any] | None:
        """The old and the new value of each entry, and the entries to add. None if a merged block forbids it."""
        names = [key.event.value for key in node.keys]
        base: Any = {}
        if _MERGE in names:
            base = self._anchored.get(node.values[names.index(_MERGE)].event.anchor or "")
            if not isinstance(base, dict) or base.keys() - new.keys():
                return None
        added = {name: value for name, value in new.items() if name not in names and base.get(name, _GONE) != value}
        after = [base if name == _MERGE else new.get(name, _GONE) for name in names]
        return [old.get(name) for name in names], after, added

    def _can_keep(self, node: _Node, after: list[Any], added: Any) -> bool:
        """Whether its entries can be changed one by one."""
        is_any_kept = any(value is not _GONE for value in after)
        if not node.is_block:
            return is_any_kept or not (after or added)
        first = (node.keys or node.values)[0]
        lead = self._text[self._line_start(first.start) : first.start].strip()
        has_own_line = lead == ("" if node.keys else "-")
        return bool(is_any_kept or added) and (has_own_line or after[0] is not _GONE)

    def _change_entries(self, node: _Node, before: list[Any], after: list[Any], added: Any) -> None:
        heads = node.keys or node.values
        for place, (value, old, new) in enumerate(zip(node.values, before, after, strict=True)):
            head = heads[place]
            if new is not _GONE:
                self.change(value, old, new, head if node.is_block and node.keys else None)
            elif node.is_block:
                self._edits.append((max(self._line_start(head.start) - 1, 0), self._line_end(value.end), ""))
            elif any(later is not _GONE for later in after[place:]):
                self._edits.append((head.start, heads[place + 1].start, ""))
            else:
                self._edits.append((node.values[place - 1].end, value.end, ""))
        if added and node.is_block:
            start = self._line_start(heads[0].start)
            column = heads[0].start if node.keys else self._text.rindex("-", 0, heads[0].start)
            indent = " " * (column - start)
            self._insert(self._past_comments(node.end, indent), _as_block(added, indent))
        elif added:
            self._insert(node.values[-1].end, f", {_flow(added)[1:-1]}")

    def _replace(self, node: _Node, new: Any, key: _Node | None) -> None:
        if key is None:
            self._edits.append((node.start, node.end, _flow(new)))
            return
        after_colon = self._text.index(":", key.end) + 1
        indent = " " * (key.start - self._line_start(key.start)) + _INDENT
        if _wants_lines(new) and node.start == node.end:
            self._insert(self._line_end(after_colon), _as_block(new, indent))
        else:
            self._edits.append((after_colon, max(node.end, after_colon), f" {_flow(new)}"))

    def _past_comments(self, position: int, indent: str) -> int:
        """The end of this line, or of the comments under it that are indented further, and so belong to it."""
        deeper = re.compile(rf"(?:\n{indent} +#.*)*").match(self._text, self._line_end(position))
        return deeper.end() if deeper else position

    def _insert(self, position: int, text: str) -> None:
        self._edits.append((position, position, text))

    def _line_start(self, position: int) -> int:
        return self._text.rfind("\n", 0, position) + 1

    def _line_end(self, position: int) -> int:
        found = self._text.find("\n", position)
        return len(self._text) if found < 0 else found


def _paired_items(old: Any, new: Any) -> tuple[list[Any], list[Any], list[Any]]:
    """As `_paired_keys`, for a list. An item that stays keeps its line, and so its comment."""
    after = []
    rest = list(new)
    for place, item in enumerate(old):
        is_gone = not rest or (item != rest[0] and rest[0] in old[place:])
        after.append(_GONE if is_gone else rest.pop(0))
    return old, after, rest


def _wants_lines(value: Any) -> bool:
    """A list has a line for each item, and a block for each key if it holds further blocks."""
    if isinstance(value, dict):
        return any(isinstance(own, dict) for own in value.values())
    return isinstance(value, list) and bool(value)


def _as_block(value: Any, indent: str) -> str:
    """Its entries, each after a line break."""
    if isinstance(value, list):
        return "".join(f"\n{indent}- {_flow(item)}" for item in value)
    lines = []
    for key, own in value.items():
        rest = _as_block(own, indent + _INDENT) if _wants_lines(own) else f" {_flow(own)}"
        lines.append(f"\n{indent}{_flow(key)}:{rest}")
    return "".join(lines)


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(own)}" for key, own in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return "null" if value is None else flow_text(value)
