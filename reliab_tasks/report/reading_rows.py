"""The rows of a page's tables of what was surveyed, and of every reading. They are many, so bypass the templates."""

from functools import cache
from typing import Any

from markupsafe import Markup, escape

from .language import Language
from .naming import type_name, variable_label


class ReadingRows:
    def __init__(self, words: Language, types: dict[str, Any]) -> None:
        self._words = words
        self._types = types
        self._text = cache(lambda text: str(escape(text)))
        self._type = cache(lambda kind: self._text(type_name(words, kind, types)))
        self._what = cache(self._described)
        self._line = words.text("line")
        self._lines = words.text("lines")

    def surveyed(self, rows: list[Any]) -> Markup:
        """From the page's table `surveyed`."""
        date = self._words.date
        lines = []
        before = None
        for row in rows:
            kind = "" if row.type == before else self._type(row.type)
            before = row.type
            names = f'<td class="l">{kind}<td class="l">{self._what(row.type, row.variable)[0]}'
            days = f'<td class="n">{date(row.first)}<td class="n">{date(row.last)}'
            lines.append(f"<tr>{names}<td>{row.elements}<td>{row.readings}{days}")
        return Markup("\n".join(lines))

    def readings(self, rows: list[Any], elements: dict[int, Any]) -> Markup:
        """From the page's table `readings`. An element and what was read are named once."""
        lines = []
        before = None
        for row in rows:
            element = elements[row.element]
            what, grades = self._what(element.type, row.variable)
            key = (row.element, row.variable)
            names = "<td><td>" if key == before else f"<th>{self._text(element.element_id)}<td>{what}"
            before = key
            day = f'<td class="n">{self._words.date(row.date)}'
            lines.append(f"<tr>{names}{day}<td>{self._values(row, grades)}<td>{self._place(row)}")
        return Markup("\n".join(lines))

    def _values(self, row: Any, grades: list[str]) -> str:
        """Those of one visit, or their range if they are too many to list."""
        words = self._words
        read = row.read or f"{row.lowest:.9g}; {row.highest:.9g}"
        listed = "; ".join([grades[round(float(own))] for own in read.split("; ")]) if grades else words.as_local(read)
        return listed if row.read else f"{listed.replace('; ', ' … ')} (n = {words.number(row.n, 0)})"

    def _place(self, row: Any) -> str:
        if row.line == row.last_line:
            return f"{self._text(row.file)}, {self._line} {row.line}"
        return f"{self._text(row.file)}, {self._lines} {row.line}–{row.last_line}"

    def _described(self, kind: str, name: str) -> tuple[str, list[str]]:
        """Its label with its unit, and the names of its grades. An indirect reading has only its name."""
        about = self._types[kind]
        own = about["variables"].get(name) or about.get("conditions", {}).get(name) or {}
        label = ", ".join(filter(None, [variable_label(self._words, name, own), self._words.unit(own.get("unit"))]))
        return self._text(label), [self._text(grade) for grade in own.get("grades") or ()]
