"""The tables of a stored run: which rows must be formatted, and which can be copied from the report before."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow as pa

from ..arrays import Bools, Ints, cut_by_work
from ..store.exports import BY_ELEMENT, EXPORTS, export, export_elements
from ..store.reader import RunReader
from .folder import OutputFolder
from .table_files import EarlierBlocks, TableFiles
from .tables import BLOCKS

# A smaller block compresses badly, and a larger one might not fit a sheet.
_FEWEST_ELEMENTS, _MOST_ELEMENTS = 8, 1_000
_ELEMENTS_PER_JOB = 10_000
_COPY_SHARE = 0.25  # of the memory that formatting takes
_ROWS_PER_JOB = 50_000


@dataclass(frozen=True)
class Stretch:
    """A run of a table's blocks. Those `found` in the report before are `kept`, and the others are being formatted."""

    table: str
    headers: list[str]
    keys: Ints | None
    found: Bools
    kept: pa.Table

    def write(self, formatted: pa.Table, files: TableFiles) -> None:
        place = np.argsort(np.argsort(self.found, kind="stable"))
        files.append(self.table, self.headers, pa.concat_tables([formatted, self.kept]).take(place), self.keys)


Job = tuple[Stretch, tuple[pa.Table, Ints]]


class TableSet:
    def __init__(self, reader: RunReader, folder: OutputFolder, standing: pd.DataFrame) -> None:
        """`standing` has a `report` column: the page's path, or None."""
        self._reader, self._folder = reader, folder
        self._paths = dict(zip(standing["structure_id"].tolist(), standing["report"].tolist(), strict=True))
        counts = standing["elements"].to_numpy()
        element = np.arange(counts.sum())
        # A block is whole structures, so that a change to one structure spoils few.
        group = np.repeat((counts.cumsum() - counts) // _FEWEST_ELEMENTS, counts)
        within = element - np.searchsorted(group, group)
        self._starts = np.flatnonzero(within % _MOST_ELEMENTS == 0)
        self._sizes = np.diff(self._starts, append=len(element))
        fingerprint = np.repeat(standing["fingerprint"].to_numpy(), counts)
        self._keys = np.add.reduceat(pd.util.hash_array(fingerprint ^ element).view(np.int64), self._starts)

    def jobs(self) -> Iterator[Job]:
        """In the order of the files, each with the arguments for `format_blocks`."""
        for name in EXPORTS:
            yield from self._changed_rows(name) if name in BY_ELEMENT else self._all_rows(name)

    def _changed_rows(self, name: str) -> Iterator[Job]:
        earlier = EarlierBlocks(self._folder, name)
        is_there = earlier.has(self._keys)
        work = np.where(is_there, _COPY_SHARE, 1) * self._sizes
        for blocks in cut_by_work(np.arange(len(work)), work, _ELEMENTS_PER_JOB):
            keys, starts, found = self._keys[blocks], self._starts[blocks], is_there[blocks]
            elements = starts[:1].sum() + np.flatnonzero(np.repeat(~found, self._sizes[blocks]))
            element, table = export_elements(self._reader, name, elements)
            rows = np.diff(np.searchsorted(element, starts[~found]), append=len(table))
            yield Stretch(name, table.column_names, keys, found, earlier.read(keys[found])), (table, rows)

    def _all_rows(self, name: str) -> Iterator[Job]:
        whole = export(self._reader, name)
        for start in range(0, max(len(whole), 1), _ROWS_PER_JOB):
            # Copied, since a slice would be sent to a worker with all the rest.
            table = self._looked_up(name, whole.take(np.arange(start, min(start + _ROWS_PER_JOB, len(whole)))))
            stretch = Stretch(name, table.column_names, None, np.zeros(1, bool), BLOCKS.empty_table())
            yield stretch, (table, np.array([len(table)]))

    def _looked_up(self, name: str, table: pa.Table) -> pa.Table:
        if name == "structures":
            return _replaced(table, "report", [self._paths[key] for key in table["report"].to_numpy()])
        if name == "survey_sheet":
            types = self._reader.run.facts["types"]
            pairs = zip(table["unit"].to_numpy(), table["variable"].to_numpy(), strict=True)
            return _replaced(table, "unit", [types[kind]["variables"][variable]["unit"] for kind, variable in pairs])
        return table


def _replaced(table: pa.Table, name: str, values: list[str | None]) -> pa.Table:
    return table.set_column(table.column_names.index(name), name, pa.array(values, pa.string()))
