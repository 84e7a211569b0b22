"""The user's sheets, with what the draft has so far made of each column."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

import numpy as np

from ...arrays import Bools, Texts
from ...errors import InputError
from ..cells.dates import date_within
from ..cells.units import is_unit, split_unit
from ..files.table import FileTable
from ..sheets.fields import Field
from ..sheets.headers import Meaning, Vocabulary, stems_of
from ..sheets.layout import layout_of
from ..sheets.sources import Sources
from ..sheets.titles import date_of, name_of
from ..words import words
from .concepts import QUANTITIES, concepts, hints

STANDARD = Vocabulary(None, (), {})
# Meanings that no table has.
KNOWN = "known"  # a variable or condition that the config reads already
REPEATING = "repeating"  # it says again what another column does
_LONGEST_HEADER = 60  # characters, of one that is to show where the header is


@dataclass(eq=False)
class Drafted(Field):
    """`meaning` is our name for the column, once it is settled, and `why` says how."""

    known: Meaning = field(default_factory=lambda: Meaning(None))  # what the readers take its header for, unaided
    stem: str = ""  # its header without its date, its unit and the number of a repeated reading
    meaning: str | None = None
    why: str = ""

    def mean(self, name: str, why: str = "") -> None:
        """Settles its meaning."""
        self.meaning = name
        self.why = why

    @property
    def standard(self) -> str | None:
        """Our name for it, if the readers know its header."""
        return self.known.name

    @property
    def is_headed_by_a_date(self) -> bool:
        return bool(self.known.date and not self.known.name)


@dataclass(eq=False)
class Sheet:
    """A table of the user's."""

    table: FileTable
    fields: list[Drafted]
    live: Bools
    file: str  # as the config names it
    saved: date  # when its file was last written
    notes: list[str]  # the lines under the table
    roles: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)  # its columns of changes or rates, which are not read
    structure: str | None = None  # the one that its name or title gives
    owners: Texts = field(default_factory=lambda: np.zeros(0, object))  # each row's structure, once it is linked

    @property
    def path(self) -> str:
        """As the config names it."""
        return f"{self.file}#{self.table.sheet}" if self.table.sheet else self.file

    @property
    def title(self) -> str:
        return name_of(self.table)

    @cached_property
    def heading(self) -> str:
        """Its name, and the lines above its header."""
        return " ".join([self.title, *self.table.titles])

    @property
    def is_linked(self) -> bool:
        """Whether it is known which structure each row is of."""
        return bool(self.structure or self.meaning("structure_id"))

    @property
    def has_elements(self) -> bool:
        return self.meaning("element_id") is not None

    @property
    def is_register(self) -> bool:
        """Whether it lists the structures, in rows of whole ones."""
        return "structures" in self.roles and not self.has_elements

    @property
    def is_log(self) -> bool:
        """Whether it lists defects or events."""
        return "defects" in self.roles or "events" in self.roles

    @property
    def is_dated(self) -> bool:
        return bool(self.meaning("date") or date_of(self.table, "day_first"))

    def add_role(self, role: str) -> None:
        if role not in self.roles:
            self.roles.append(role)

    def settle(self, name: str, fits: Callable[[Drafted], object], why: str = "its header says so") -> None:
        """Gives the meaning to the first column that fits, unless one has it. A standard header comes first."""
        known = [own for own in self.free() if own.standard == name]
        found = [own for own in known if fits(own)] or known or [own for own in self.free() if fits(own)]
        if found and not self.meaning(name):
            found[0].mean(name, why)

    def settle_standard(self, names: Collection[str]) -> None:
        """Leaves the columns that have one of these standard headers as the readers take them."""
        for own in self.free():
            if own.standard in names:
                own.meaning = own.standard

    def meaning(self, name: str) -> Drafted | None:
        """The first column that has this meaning."""
        return next((own for own in self.fields if own.meaning == name), None)

    def all_meaning(self, name: str) -> list[Drafted]:
        return [own for own in self.fields if own.meaning == name]

    def cells(self, name: str) -> Texts:
        """Of each row, with the one above for an empty cell, and the parts of a joined id together."""
        return joined(self.all_meaning(name)) if self.meaning(name) else np.full(len(self.live), "", object)

    def free(self) -> list[Drafted]:
        """The columns that hold something, and have no meaning yet."""
        return [own for own in self.fields if own.meaning is None and own.filled.any()]


def joined(fields: list[Drafted]) -> Texts:
    """The cells of these columns side by side, as the readers join them."""
    cells = fields[0].carried_down()
    for own in fields[1:]:
        cells = cells + " " + own.carried_down()
    return cells


def look_at(sources: Sources, path: str, file: str, saved: date, known: Vocabulary = STANDARD) -> list[Sheet]:
    """The visible sheets of a file."""
    tables = sources.sheets("draft", path, lambda header: known(header) or _hinted(header))
    if not tables:
        raise InputError("the file holds no table.", path)
    return [_sheet(table, file, saved, known) for table in tables]


def _sheet(table: FileTable, file: str, saved: date, known: Vocabulary) -> Sheet:
    layout = layout_of(table)
    meanings = known.meanings(table.headers, table.tops)
    stems = stems_of(table.headers, table.tops)
    fields = [
        Drafted(
            table,
            header,
            table.columns[position],
            layout.data,
            top=table.tops[position] if table.tops else "",
            unit_below=layout.units.get(position),
            known=meanings[position],
            stem=_bare(stems[position]),
        )
        for position, header in enumerate(table.headers)
        if header
    ]
    notes = [table.text(row) for row in np.flatnonzero(layout.notes).tolist()]
    return Sheet(table, fields, layout.data, file, saved, notes)


def _bare(text: str) -> str:
    """Without its date and its unit."""
    if day := date_within(text.replace("_", " ")):
        before = re.sub(rf"(?i)\b{words('header_part.before_date').pattern} $|\($", "", text[: day.start()])
        text = " ".join(f"{before} {text[day.end() :].lstrip(')')}".split()).strip("_") or text
    bare, unit = split_unit(text)
    return (bare if unit and is_unit(unit) else text).strip(" ,")


def _hinted(header: str) -> str | None:
    """A hint that marks the text as a header, by which the row of headers is found."""
    if len(header) > _LONGEST_HEADER or header.rstrip().endswith(":"):
        return None
    telling = hints(header) & {"id", "built", "date", "address", "name", "judged"} | concepts(header) & QUANTITIES
    if len(header.split()) <= 3 and not re.search(r"\d", header):  # "Hall" heads a column, and "Hall 2" stands in one
        telling |= hints(header) & {"structure"}
    return min(telling, default=None)
