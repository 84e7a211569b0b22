"""What a config that exists already knows, for a draft that adds sheets to it."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from pathlib import Path

import pandas as pd

from ...model.condition import Condition
from ...model.portfolio import Portfolio
from ..config import Config
from ..files.table import FileTable
from ..portfolio import Ingested, ingest_in_full
from ..sheets.directory import Directory, loose_id
from ..sheets.headers import Vocabulary
from ..sheets.ledger import names_sheet
from ..tables.quantities import Quantities
from ..tables.roles import vocabulary
from .measures import Element, Measure


@dataclass
class Earlier:
    """The config, with its tables as they are read today."""

    config: Config
    ingested: Ingested

    @classmethod
    def of(cls, config: Config) -> "Earlier":
        return cls(config, ingest_in_full(config, date.today()))

    @property
    def portfolio(self) -> Portfolio:
        return self.config.portfolio

    @cached_property
    def directory(self) -> Directory:
        return Directory(self.ingested.inputs.structures, self.portfolio.reading.ids)

    @cached_property
    def vocabulary(self) -> Vocabulary:
        """The headers that its surveys may have, and those of a list of structures."""
        return vocabulary(None, self.portfolio, self._quantities)

    @cached_property
    def built(self) -> pd.Series:
        """The year, by structure."""
        structures = self.ingested.inputs.structures
        return pd.Series(structures["built"].dt.year.to_numpy(float), structures["structure_id"].to_numpy(object))

    @property
    def lists_elements(self) -> bool:
        return bool(self.ingested.tables["elements"])

    @cached_property
    def elements(self) -> dict[str, set[Element]]:
        """Its elements, by type. One that is called as its type is stands for the whole structure."""
        frame = self.ingested.inputs.elements
        found: dict[str, set[Element]] = {}
        owners = self.directory.structure_ids[frame["structure"].to_numpy()]
        for owner, name, kind in zip(owners, frame["element_id"], frame["type"], strict=True):
            found.setdefault(kind, set()).add((owner, "" if name == kind else loose_id(name, True)))
        return found

    def has_formulas(self, kind: str) -> bool:
        """Whether the type has formulas. One that is new to the config has, or the draft would not have made it yet."""
        return kind not in self.portfolio.element_types or self.portfolio.element_types[kind].has_formulas

    def conditions_of(self, kind: str) -> dict[str, Condition]:
        """Those of a type, and none for one that it lacks."""
        problem = self.portfolio.element_types.get(kind)
        return problem.conditions if problem else {}

    def files_with_year_columns(self) -> list[str]:
        """The files and sheets of surveys whose headers are dates."""
        return [rows.table.file for rows in self.ingested.tables["surveys"] if rows.dated]

    def files_of(self, role: str) -> list[str]:
        """The files and sheets that it reads for a role."""
        return [rows.table.file for rows in self.ingested.tables[role]]

    def has(self, path: Path, table: FileTable) -> bool:
        """Whether it reads or dismisses this sheet of this file."""
        for rows in (rows for own in self.ingested.tables.values() for rows in own):
            file = rows.table.file.removesuffix(f"#{rows.table.sheet}")
            if rows.table.sheet == table.sheet and (self.config.folder / file).resolve() == path.resolve():
                return True
        dismissed = (own.whole.rpartition("#")[2] for own in self.portfolio.reading.dismiss if own.whole)
        return any(names_sheet(name, table) for name in dismissed)

    def reads(self, measure: Measure) -> bool:
        """Whether the readers know the measure as one of its variables or conditions."""
        if measure.sheet.meaning("variable"):
            return any(self._quantities.number(kind, measure.spellings[0]) >= 0 for kind in self._quantities.types)
        if measure.by_date:
            return False
        return all(own.standard and self.vocabulary.is_variable(own.standard) for own in measure.fields)

    @cached_property
    def _quantities(self) -> Quantities:
        return Quantities(self.portfolio)
