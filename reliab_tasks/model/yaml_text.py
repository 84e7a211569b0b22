"""YAML as an engineer means it: `on`, `N` and `no` are words, `1e5` is a number, and every key keeps its line."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from .. import limits
from ..errors import InputError

Keys = tuple[str | int, ...]
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_COMMENT = re.compile(r"(?<!\S)#.*")
_ADDRESS = re.compile(r"\b[a-z][a-z0-9]{1,15}://[^\s\"']+")
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]{0,17})")
_DECIMAL = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=[eE]))([eE][-+]?[0-9]+)?")


@dataclass
class Document:
    file: str | Path
    value: Any = None
    lines: dict[Keys, int] = field(default_factory=dict)

    def line_of(self, keys: Keys) -> int:
        """The line of the deepest of these keys that the file has."""
        return next((self.lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in self.lines), 1)


def parse_yaml(text: str, file: str | Path) -> Document:
    document = Document(file)
    try:
        root = yaml.compose(text, Loader=yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        raise InputError(f"not valid YAML: {error.problem}.", file, line) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        raise InputError("not valid YAML: it holds characters that are not text.", file) from None
    except RecursionError:
        raise InputError(f"nested more than {limits.CONFIG_DEPTH} deep.", file) from None
    if not isinstance(root, yaml.MappingNode):
        raise InputError('expected lines of the form "key: value".', file, 1)
    document.value = _Walk(document).value(root, ())
    return document


def without_values(text: str, key: str) -> str:
    """Valid YAML, with each word under this top-level key replaced, and each address in a comment."""
    root: Any = yaml.compose(text, Loader=yaml.BaseLoader)
    blocks = [value for name, value in root.value if name.value == key]
    nodes = [node for block in blocks for node in (block.value if isinstance(block, yaml.SequenceNode) else [block])]
    for start, end in sorted({(node.start_mark.index, node.end_mark.index) for node in nodes}, reverse=True):
        if end > start:
            ends_line = text[start:end].endswith("\n")
            text = text[:start] + '"(not kept)"' + "\n" * ends_line + text[end:]
    return _COMMENT.sub(lambda comment: _ADDRESS.sub("(not kept)", comment[0]), text)


class _Walk:
    def __init__(self, document: Document) -> None:
        self._document, self._visited = document, 0

    def value(self, node: yaml.Node, keys: Keys) -> Any:
        self._visited += 1
        self._document.lines.setdefault(keys, node.start_mark.line + 1)
        if self._visited > limits.CONFIG_VALUES:
            raise self._fault(f"more than {limits.CONFIG_VALUES} values once aliases are expanded.", node)
        if len(keys) > limits.CONFIG_DEPTH:
            raise self._fault(f"nested more than {limits.CONFIG_DEPTH} deep, or an alias holds itself.", node)
        if isinstance(node, yaml.SequenceNode):
            return [self.value(item, (*keys, position)) for position, item in enumerate(node.value)]
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, keys)
        if getattr(node, "style", None):
            return node.value
        if _INTEGER.fullmatch(node.value):
            return int(node.value)
        return float(node.value) if _DECIMAL.fullmatch(node.value) else _WORDS.get(node.value.lower(), node.value)

    def _mapping(self, node: yaml.MappingNode, keys: Keys) -> dict[str, Any]:
        own: dict[str, Any] = {}
        for key, item in node.value:
            if not isinstance(key, yaml.ScalarNode):
                raise self._fault("a key must be a word.", key)
            if key.value in own:
                raise self._fault(f'the key "{key.value}" is given twice.', key)
            self._document.lines[(*keys, key.value)] = key.start_mark.line + 1
            own[key.value] = self.value(item, (*keys, key.value))
        bases = own.pop("<<", [])
        for base in bases if isinstance(bases, list) else [bases]:
            if not isinstance(base, dict):
                raise self._fault('"<<" takes a block of keys.', node)
            own = base | own
        return own

    def _fault(self, cause: str, node: yaml.Node) -> InputError:
        return InputError(cause, self._document.file, node.start_mark.line + 1)
