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
_BEFORE_BLOCK = re.compile(r"\n(?=\w+:(?: +#.*)?\n|code:)")
_SPECIAL = ("true", "false", "yes", "no", "on", "off", "null", "y", "n", "inf", "nan")


@dataclass(frozen=True)
class Line:
    """A value that is written on one line, with its comment."""

    value: object
    comment: str = ""


@dataclass(frozen=True)
class _Offer:
    keys: tuple[str, str]  # under which it stands
    line: str
    comment: str


class ConfigText:
    """A config that is being written."""

    def __init__(self, text: str = "", heading: tuple[str, ...] = ()) -> None:
        """From the text of a config, or empty under a heading."""
        self._root = _yaml().load(text) if text else CommentedMap()
        self._earlier = text
        self._offered: list[_Offer] = []
        self._made: dict[int, tuple[object, Any]] = {}  # by a value's id: the value, kept alive, and its node
        if heading:
            self._root.yaml_set_start_comment("\n".join(heading))

    def add(self, settings: dict[str, Any]) -> None:
        """Adds the keys that the config lacks, and the items that its lists lack."""
        self._add_keys(self._root, settings)

    def spell_out(self, key: str, as_key_of_block: str) -> None:
        """Turns the short form `key: value` into a block, so that it can be added to."""
        if isinstance(self._root.get(key), str):
            self._root[key] = CommentedMap({as_key_of_block: self._root[key]})

    def offer(self, block: str, key: str, addition: Any, comment: str) -> None:
        """Writes what `add` would add under a key, but commented out. It is one item of a list, or one key."""
        self._add_keys(self._root, {block: {key: Line(None)}})
        held = self._root[block][key]
        if isinstance(addition, list):
            line = f"- {flow_text(addition[0].value)}"
            held = CommentedSeq([held]) if held and not isinstance(held, list) else held
        else:
            line = flow_text(addition)[1:-1]
        if held:
            held.fa.set_block_style()
        self._root[block][key] = held or None
        self._offered.append(_Offer((block, key), f"    # {line}", _one_line(comment)))

    def replace(self, block: str, key: str, value: object) -> None:
        """Gives a key another value."""
        self._root[block][key] = self._node(value, flow=False)

    def written(self) -> str:
        """The text of the config."""
        text = _dumped(self._root)
        document = parse_yaml(text, "")
        lines = text.split("\n")
        for offer in self._offered:
            if f"{offer.line}  #" not in self._earlier:
                lines[document.line_of(offer.keys) - 1] += f"\n{offer.line}  # {offer.comment}"
        text = "\n".join(lines)
        return text if self._earlier else _BEFORE_BLOCK.sub("\n\n", text)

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
        used = [int(number) for number in re.findall(r"&scale_(\d+)", _dumped(self._root))]
        made = sum(bool(node.anchor.value) for _, node in self._made.values())
        return max([0, *used]) + made + 1


def flow_text(value: object) -> str:
    """The value as it stands on one line of a config."""
    holder = ConfigText()
    holder.add({"key": Line(value)})
    return holder.written().removeprefix("key:").strip()


def _dumped(root: CommentedMap) -> str:
    stream = io.StringIO()
    _yaml().dump(root, stream)
    return stream.getvalue()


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
    """The comment lines after the block's last entry, which lose their place there."""
    token = _comment(*_last_entry(block)) if len(block) and not block.fa.flow_style() else None
    if token is None:
        return ""
    own, _, following = token.value.partition("\n")
    token.value = own + "\n"
    return following
