"""What the sheets record of the structures: each quantity, grade or index, with its values."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from os.path import commonprefix

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats
from ...model.materials import materials, materials_with
from ...model.variable import Variable
from ..cells.dates import date_within
from ..cells.units import conversion, is_unit, split_unit, trailing_unit
from ..sheets.directory import loose_id
from ..sheets.fields import MOSTLY
from ..sheets.harmless import is_free_text, only_describes
from ..sheets.headers import OTHER
from ..sheets.summaries import statistic_in
from ..words import words
from .concepts import QUANTITIES, SUBJECTS, concepts, hints
from .sheets import REPEATING, Drafted, Sheet

Element = tuple[str, str]  # its structure, and its own id or "" for the whole
_LONGEST_NAME = 60  # characters
_MOST_NAMES = 200  # in a long table
_MOST_CLASSES = 30  # texts in a column
_CODE = r"^(?=.*\d).{2,10}$"  # as Ст3 and Gr 50 are
# Shares of a column's cells that equal the latest year's. Both are our own choice.
_SAME_THING = 0.8
_NOTHING_NEW = 0.99


@dataclass(eq=False)
class Measure:
    """One column, a set of repeated ones, or the rows of one name in a long table."""

    label: str
    sheet: Sheet
    fields: list[Drafted]
    rows: Bools
    unit: str | None
    spellings: list[str] = field(default_factory=list)  # the headers or names that `columns` must map
    stem: str = ""  # what its own header says, where the label has the sheet's title too
    by_date: bool = False  # a column for each year or date, which does not say what it holds
    unit_is_read: bool = True  # by the readers, which take it only from brackets, after a comma, or from the cells
    name: str | None = None  # of its variable or condition, once that is settled
    read_in: str | None = None  # the unit of its condition, if it is a measurement
    is_design: bool = False
    variable: Variable | None = None
    is_sure: bool = True
    is_characteristic: bool = False  # whether the config gives its variable by a class or a characteristic value
    comment: str = ""  # for its line under `columns`, where a question has been asked

    def be(self, name: str, variable: Variable, is_sure: bool) -> None:
        """Makes it this variable."""
        self.name = name
        self.variable = variable
        self.is_sure = is_sure
        self.is_characteristic = variable.is_by_characteristic

    @property
    def role(self) -> str:
        """The role of the table that reads it."""
        if not self.is_design:
            return "surveys"
        return "elements" if self.sheet.has_elements else "structures"

    @property
    def hints(self) -> set[str]:
        return set() if self.by_date or _is_a_point(self.stem) else hints(self.stem or self.label)

    @property
    def called(self) -> str:
        """Its name in a question."""
        if self.label == self.sheet.heading:
            return self.sheet.title
        if _is_a_point(self.stem):
            return (*self.sheet.table.titles, self.sheet.title)[0][:_LONGEST_NAME]
        return (self.stem or self.label)[:_LONGEST_NAME]

    @property
    def is_dated(self) -> bool:
        return self.sheet.is_dated or all(date_within(own.header.replace("_", " ")) for own in self.fields)

    @cached_property
    def numbers(self) -> Floats:
        values = np.concatenate([own.numbers[self.rows] for own in self.fields])
        return values[np.isfinite(values)]

    @cached_property
    def texts(self) -> pd.Series:
        """How often each text stands, the commonest first."""
        cells = np.concatenate([own.column.cells()[self.rows & own.filled] for own in self.fields])
        return pd.Series(cells).value_counts()

    @cached_property
    def is_numeric(self) -> bool:
        if "crack" in concepts(self.label) and len(self.numbers):  # a tell-tale's log may say "intact" most of the time
            states = (words("finding.gauge_intact"), words("finding.gauge_broken"))
            worded = [text for text in self.texts.index if any(own.fit(text) for own in states)]
            if worded:
                return bool(len(self.numbers) > self.texts.drop(worded).sum() / 2)
        has_numbers = self.sheet.meaning("variable") or any(own.is_numeric for own in self.fields)
        return bool(has_numbers and len(self.numbers) > self.texts.sum() / 2)

    @cached_property
    def class_of(self) -> set[str]:
        """The materials whose classes it may hold: by half of its cells, or as short codes under a material's name."""
        first = self.fields[0]
        if len(self.fields) > 1 or self.sheet.meaning("variable") or len(first.counts) > _MOST_CLASSES:
            return set()
        if "condition" in self.hints or not first.share(r"[^\W\d]"):
            return set()
        cells: Counter[str] = Counter()
        for text, count in first.counts.items():
            cells.update(dict.fromkeys(materials_with(text), count))
        known = {material for material, count in cells.items() if 2 * count >= first.counts.sum()}
        is_of_codes = not self.is_numeric and not first.sides and first.share(_CODE) >= MOSTLY
        return known or (set(concepts(self.stem) & materials().keys()) if is_of_codes else set())

    @property
    def is_change(self) -> bool:
        """Whether its header or its unit tells of a change or a rate, and not of a total."""
        said = hints(self.label)
        is_per_time = bool(self.unit and conversion(self.unit, "mm/year"))
        return is_per_time or ("change" in said and "total" not in said)

    @property
    def is_coded(self) -> bool:
        """Whether its texts are such as "4-Poor condition"."""
        return all(own.is_coded for own in self.fields)

    @property
    def only_describes(self) -> bool:
        """Whether it tells where, when, who or of what."""
        is_own_column = not (self.by_date or self.sheet.meaning("variable") or self.label != self.stem)
        return is_own_column and only_describes(self.fields[0], "structures" in self.sheet.roles)

    @cached_property
    def elements(self) -> set[Element]:
        """Those that it is recorded for."""
        return set(elements_of(self.sheet, self.rows))

    def rows_on(self, elements: set[Element]) -> Bools:
        """Its rows that are of these elements, or of their structures as a whole."""
        wanted = self._as_listed(elements)
        found = self.rows.copy()
        found[self.rows] = [own in wanted for own in elements_of(self.sheet, self.rows)]
        return found

    def covers(self, elements: set[Element]) -> bool:
        """Whether it has a value for each of these elements that its sheet lists."""
        return self._as_listed(elements) & set(elements_of(self.sheet, self.sheet.live)) <= self.elements

    def is_on(self, elements: set[Element]) -> bool:
        """Whether it is recorded for any of these elements."""
        return not self.elements.isdisjoint(self._as_listed(elements))

    def _as_listed(self, elements: set[Element]) -> set[Element]:
        """With no list of elements, the design values in a structure's row are those of all its elements."""
        return {(owner, "") for owner, _ in elements} if self.is_design and self.sheet.is_register else elements


def measures_of(sheet: Sheet) -> list[Measure]:
    """All that the sheet's free columns may record."""
    if names := sheet.meaning("variable"):
        return list(_long(sheet, names))
    free = [own for own in sheet.free() if own.known.date or not own.is_dates]
    free = [own for own in free if own.is_numeric or own.is_small_set or not is_free_text(own)]
    dated = [own for own in free if own.is_headed_by_a_date]
    found = [_by_date(sheet, dated, free)] if dated else []
    stems: dict[tuple[str, str | None], list[Drafted]] = {}
    for own in free:
        if not own.is_headed_by_a_date and own.meaning is None:
            stems.setdefault((own.stem, own.unit), []).append(own)
    has_repeats = any(len(fields) > 1 for fields in stems.values())
    for (stem, _), fields in stems.items():
        if not (has_repeats and statistic_in(stem)):
            found.append(_wide(sheet, stem, fields))
    return found


def elements_of(sheet: Sheet, rows: Bools) -> list[Element]:
    """The element of each of these rows."""
    codes, names = pd.factorize(sheet.cells("element_id")[rows])
    ids = np.array([loose_id(name, True) for name in names], object)[codes]
    return list(zip(sheet.owners[rows], ids, strict=True))


def _wide(sheet: Sheet, stem: str, fields: list[Drafted]) -> Measure:
    first = fields[0]
    needs_title = _needs_title(sheet, stem, fields)
    # Among repeated readings, a last letter tells the side: the N of N, E, S, W is no newton.
    stated = first.likely_unit if len({own.likely_unit for own in fields}) == 1 else _shared_unit(fields)
    return Measure(
        label=f"{stem}: {sheet.heading}" if needs_title else stem,
        sheet=sheet,
        fields=fields,
        rows=_any_filled(fields),
        unit=stated or (_unit_in_titles(sheet) if needs_title else None),
        spellings=[own.header for own in fields],
        stem=stem,
        unit_is_read=bool(first.unit),
    )


def _shared_unit(fields: list[Drafted]) -> str | None:
    shared = commonprefix([own.header for own in fields])  # noqa: RUF071 - these are no paths
    return trailing_unit(shared.rstrip())


def _needs_title(sheet: Sheet, stem: str, fields: list[Drafted]) -> bool:
    """Whether the header says what was read only with the sheet's title, as "Point 1" and "Nominal" do."""
    if concepts(stem) & (QUANTITIES | SUBJECTS):
        return False
    if hints(stem) & {"value", "design", "measured"} and len(stem.split()) <= 2:
        return True
    if len(fields) > 1 and _is_a_point(stem):
        return True
    # On a sheet called "Wear", the headers name the parts.
    first = fields[0]
    is_of_wear = "structures" not in sheet.roles and "wear" in concepts(sheet.title)
    return is_of_wear and first.is_numeric and not ("judged" in first.hints or only_describes(first, in_list=False))


def _is_a_point(stem: str) -> bool:
    return bool(re.fullmatch(rf"(?:{words('header_part.counted').pattern}|\d+)\.?", stem, re.I))


def _any_filled(fields: list[Drafted]) -> Bools:
    return np.logical_or.reduce([own.filled for own in fields])


def _long(sheet: Sheet, names: Drafted) -> Iterator[Measure]:
    """A measure for each name in a column that says what was read."""
    values = sheet.all_meaning("value")
    units = sheet.meaning("unit")
    for text in names.counts.index[:_MOST_NAMES]:
        rows = (names.carried_down() == text) & _any_filled(values)
        bare, stated = split_unit(text)
        typed = units.column.cells()[rows & units.filled][:1] if units else []
        unit = next((own for own in (*typed, stated, values[0].unit) if own and is_unit(own)), None)
        if rows.any():
            yield Measure(bare if stated and is_unit(stated) else text, sheet, values, rows, unit, [text])


def _by_date(sheet: Sheet, dated: list[Drafted], others: list[Drafted]) -> Measure:
    """A column that repeats the latest year's says what they hold; else the sheet's title does."""
    latest = np.full(len(sheet.live), "", object)
    for own in sorted(dated, key=lambda own: own.header):
        latest = np.where(own.filled, own.column.cells(), latest)
    label = sheet.heading
    unit = dated[0].unit
    for other in (own for own in others if not own.is_headed_by_a_date):
        same = np.mean((other.column.cells() == latest)[other.filled])
        if same > _SAME_THING:
            label = other.stem
            unit = other.unit or unit
            other.mean(REPEATING if same > _NOTHING_NEW else OTHER, "it repeats the latest year's column")
    unit = unit or _unit_in_titles(sheet)
    return Measure(label, sheet, dated, _any_filled(dated), unit, by_date=True, unit_is_read=bool(dated[0].unit))


def _unit_in_titles(sheet: Sheet) -> str | None:
    return next(filter(None, map(trailing_unit, [*sheet.table.tops, sheet.title, *sheet.table.titles])), None)
