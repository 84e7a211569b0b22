"""Writes settings into a config, with their comments. What the config holds already stays as it is."""

import io
import re
from dataclasses import dataclass
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import CommentMark
from ruamel.yaml.scalarstring import DoubleQuotedScalarString
from ruamel.yaml.tokens import CommentToken

from ...model.yaml_text import parse_yaml

_PLAIN = re.compile(r"[^\W\d][\w./-]*( [\w./-]+)*")
_SPECIAL = ("true", "false", "yes", "no", "on", "off", "null", "y", "n", "inf", "nan")


@dataclass(frozen=True)
class Line:
    """A value that is written on one line, with its comment."""

    value: object
    comment: str = ""


class ConfigText:
    def __init__(self, text: str = "", heading: tuple[str, ...] = ()) -> None:
        """From the text of a config, or empty under a heading."""
        self._root = _yaml().load(text) if text else CommentedMap()
        self._earlier = text
        self._suggested: list[tuple[tuple[str, ...], str, str]] = []  # the keys above it, the line and its comment
        self._made: dict[int, tuple[object, object]] = {}
        if heading:
            self._root.yaml_set_start_comment("\n".join(heading))

    def add(self, settings: dict[str, Any]) -> None:
        """Adds the keys that the config lacks, and the items that its lists lack."""
        self._add_keys(self._root, settings)

    def spell_out(self, key: str, as_key_of_block: str) -> None:
        """Turns the short form `key: value` into a block, so that it can be added to."""
        if isinstance(self._root.get(key), str):
            self._root[key] = CommentedMap({as_key_of_block: self._root[key]})

    def suggest(self, block: str, line: str, comment: str) -> None:
        """Writes a line at the head of a block, commented out."""
        self._suggested.append(((block,), f"  # {line}", comment))

    def offer_to_dismiss(self, offer: Line) -> None:
        """Writes an entry of `reading.dismiss`, commented out."""
        self._add_keys(self._root, {"reading": {"dismiss": Line(None)}})
        if isinstance(listed := self._root["reading"]["dismiss"], str | dict) or listed == []:
            self._root["reading"]["dismiss"] = CommentedSeq([listed]) if listed else None
        elif listed:
            listed.fa.set_block_style()
        self._suggested.append((("reading", "dismiss"), f"    # - {flow_text(offer.value)}", offer.comment))

    def replace(self, block: str, key: str, value: object) -> None:
        self._root[block][key] = self._node(value, flow=False)

    def written(self) -> str:
        """The text of the config."""
        stream = io.StringIO()
        _yaml().dump(self._root, stream)
        lines, document = stream.getvalue().split("\n"), parse_yaml(stream.getvalue(), "")
        for keys, line, comment in self._suggested:
            if f"{line}  #" not in self._earlier:
                lines[document.line_of(keys) - 1] += f"\n{line}  # {_one_line(comment)}"
        text = "\n".join(lines)
        return text if self._earlier else re.sub(r"\n(?=\w+:(?: +#.*)?\n)", "\n\n", text)

    def _add_keys(self, block: CommentedMap, settings: dict[str, Any]) -> None:
        for key, given in settings.items():
            if not isinstance(given, Line) and isinstance(given, dict | list) and not given:
                continue
            if block.get(key) is None or (block[key] in ([], {}) and not isinstance(given, Line)):
                self._append(block, key, given)
            elif isinstance(given, dict) and isinstance(block[key], dict):
                block.fa.set_block_style()
                self._add_keys(block[key], given)
            elif isinstance(given, list):
                block.fa.set_block_style()
                if not isinstance(block[key], list):
                    block[key] = CommentedSeq([block[key]])
                for item in given:
                    if (item.value if isinstance(item, Line) else item) not in block[key]:
                        self._append(block[key], len(block[key]), item)

    def _append(self, block: Any, key: Any, given: Any) -> None:
        """The comment lines that followed the block's last entry belong to what comes next, and so move down."""
        is_line = isinstance(given, Line)
        node = self._node(given.value if is_line else given, flow=is_line)
        is_last = isinstance(block, list) or key not in block
        following = _take_following(block) if is_last else ""
        block.fa.set_block_style()
        if isinstance(block, list):
            block.append(node)
        else:
            block[key if key in block else _scalar(key)] = node
        if is_line and given.comment:
            _set_comment(block, key, f" # {_one_line(given.comment)}\n")
        if following:
            holder, last = _last_entry(block)
            own = _comment(holder, last)
            _set_comment(holder, last, (own.value if own else "\n") + following)

    def _node(self, value: Any, flow: bool) -> Any:
        """The same object again gives the same node, which is written as an alias."""
        if not isinstance(value, dict | list | tuple):
            return _scalar(value)
        if id(value) in self._made and flow and isinstance(value, dict):
            node: Any = self._made[id(value)][1]
            node.yaml_set_anchor(node.anchor.value or f"scale_{self._free_anchor()}", always_dump=True)
            return node
        node = CommentedMap() if isinstance(value, dict) else CommentedSeq()
        self._made[id(value)] = value, node
        if flow:
            node.fa.set_flow_style()
            if isinstance(value, dict):
                node.update({_scalar(key): self._node(own, flow) for key, own in value.items()})
            else:
                node.extend(self._node(own, flow) for own in value)
        elif isinstance(value, dict):
            self._add_keys(node, value)
        else:
            for item in value:
                self._append(node, len(node), item)
        return node

    def _free_anchor(self) -> int:
        stream = io.StringIO()
        _yaml().dump(self._root, stream)
        used = [int(number) for number in re.findall(r"&scale_(\d+)", stream.getvalue())]
        made = sum(bool(node.anchor.value) for _, node in self._made.values())  # type: ignore[attr-defined]
        return max([0, *used]) + made + 1


def flow_text(value: object) -> str:
    """The value as it stands on one line of a config."""
    stream = io.StringIO()
    _yaml().dump(ConfigText()._node([value], flow=True), stream)
    return stream.getvalue().strip()[1:-1]


def _yaml() -> YAML:
    yaml = YAML()
    yaml.preserve_quotes = True
    yaml.width = 100_000
    yaml.indent(mapping=2, sequence=4, offset=2)
    return yaml


def _scalar(value: Any) -> Any:
    """A user's text is quoted unless no reader of YAML could take it for anything else."""
    if isinstance(value, float):
        return int(value) if value.is_integer() and abs(value) < 1e15 else float(f"{value:.12g}")
    if isinstance(value, str) and not (_PLAIN.fullmatch(value) and value.lower() not in _SPECIAL):
        return DoubleQuotedScalarString(value)
    return str(value) if isinstance(value, str) else value


def _one_line(text: str) -> str:
    return "".join(sign if sign.isprintable() else " " for sign in text)


def _last_entry(block: Any) -> tuple[Any, Any]:
    """The innermost block that holds the last line, and that line's key."""
    last = len(block) - 1 if isinstance(block, list) else list(block)[-1]
    inner = block[last]
    is_block = isinstance(inner, CommentedMap | CommentedSeq) and len(inner) and not inner.fa.flow_style()
    return _last_entry(inner) if is_block else (block, last)


def _slot(block: Any) -> int:
    """Where ruamel.yaml keeps the comment that follows an entry."""
    return 0 if isinstance(block, list) else 2


def _comment(block: Any, key: Any) -> CommentToken | None:
    return block.ca.items.get(key, [None] * 4)[_slot(block)]


def _set_comment(block: Any, key: Any, text: str) -> None:
    block.ca.items.setdefault(key, [None] * 4)[_slot(block)] = CommentToken(text, CommentMark(0))


def _take_following(block: Any) -> str:
    token = _comment(*_last_entry(block)) if len(block) and not block.fa.flow_style() else None
    if token is None:
        return ""
    own, _, following = token.value.partition("\n")
    token.value = own + "\n"
    return following
