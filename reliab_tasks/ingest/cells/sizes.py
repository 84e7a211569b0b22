"""Sizes of a section: 47x220, 300 × 500 мм."""

import re
from functools import cache

from ..files.table import FileColumn
from ..words import words
from .numbers import is_bare_number
from .units import is_unit

_UNIT_AT_END = re.compile(r"(.*\d)\s*([^\W\d]+\.?)?", re.S)


def sides_in(text: str) -> list[str]:
    """Each side as a number with the size's unit, for the parser of numbers. None for a text that is no size."""
    match = _UNIT_AT_END.fullmatch(text)
    if not match or (match[2] and not is_unit(match[2])):
        return []
    sides = _by().split(match[1])
    if len(sides) < 2 or not all(map(is_bare_number, sides)):
        return []
    return [f"{side} {match[2] or ''}".strip() for side in sides]


def split_sizes(column: FileColumn, count: int) -> list[FileColumn]:
    """A column for each side. A cell that is no size of `count` sides gets a text that is no number either."""
    sides = [sides_in(text) for text in column.texts]
    whole = [f"{text} x ?" if is_bare_number(text) else text for text in column.texts]
    return [
        column.rewritten([own[side] if len(own) == count else text for own, text in zip(sides, whole, strict=True)])
        for side in range(count)
    ]


def named_sides(text: str) -> list[str]:
    """The names in "b x h". The signs need their spaces here, since x may be part of a name."""
    return re.split(rf"\s+{words('number.by').pattern}\s+", text)


@cache
def _by() -> re.Pattern[str]:
    return re.compile(rf"\s*{words('number.by').pattern}\s*", re.I)
