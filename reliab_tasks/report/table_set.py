"""Writes a stored run's tables, some rows at a time: each as a CSV file, and as a sheet of one workbook."""

import codecs
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache
from operator import methodcaller
from pathlib import Path
from typing import IO

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..store.exports import EXPORTS, export, export_size
from ..store.reader import RunReader
from .geojson import GEOJSON, write_geojson
from .language import Language
from .site_words import limit_words, site_words
from .summary_sheet import write_summary
from .tables import as_text, csv_rows
from .xlsx import SHEET_ROWS, Workbook, sheet_rows

WORKBOOK = "portfolio.xlsx"
WORKBOOK_CELLS = 25_000_000  # Excel holds every cell in memory


class TableSet:
    def __init__(self, reader: RunReader, standing: pd.DataFrame, words: Language) -> None:
        """`standing` has a `report` column: the page's path, or None."""
        self._reader = reader
        self._words = words
        self._standing = standing
        paged = standing.loc[standing["report"].notna(), ["structure_id", "report"]]
        self._ids, self._paths = (pa.array(paged[name].tolist(), pa.string()) for name in paged)
        self._sizes = {name: export_size(reader, name) for name in EXPORTS}
        self.csv_only = _too_large(self._sizes)

    def write(self, folder: Path) -> None:
        write_geojson(folder / GEOJSON, self._standing, self._reader.run)
        with Workbook.open(folder / WORKBOOK) as book:
            write_summary(book, self._standing, self._words, self._reader.run)
            for name in EXPORTS:
                self._write(name, folder, book)

    def _write(self, name: str, folder: Path, book: Workbook) -> None:
        rows, stream = self._sizes[name][0], export(self._reader, name)
        with (folder / f"{name}.csv").open("wb") as csv, ExitStack() as stack:
            books = [book]
            if name in self.csv_only:
                note = f"This table's {rows:,} rows are too many for the workbook. See {name}.csv."
                stack.enter_context(books.pop().sheet(name, [note]))
            if name == "survey_sheet":
                # Without this mark Excel reads a CSV in the local code page. Even with it, it turns the id 007
                # into 7 and may not split at commas, so the sheet is a workbook of its own as well.
                csv.write(codecs.BOM_UTF8)
                if rows <= SHEET_ROWS:
                    books.append(stack.enter_context(Workbook.open(folder / f"{name}.xlsx")))
            csv.write((",".join(stream.schema.names) + "\n").encode())
            sheets = [stack.enter_context(each.sheet(name, stream.schema.names)) for each in books]
            _write_rows((self._looked_up(name, batch) for batch in stream), csv, sheets)

    def _looked_up(self, name: str, batch: pa.RecordBatch) -> pa.RecordBatch:
        if name == "structures":
            return _replaced(batch, "report", self._paths.take(pc.index_in(batch["report"], self._ids)))
        if name == "survey_sheet":
            columns = (batch[own].to_pylist() for own in ("unit", "variable", "at_target", "at_code_limit", "guidance"))
            cells = list(map(cache(self._for_the_surveyor), *columns))
            batch = _replaced(batch, "unit", pa.array([unit for unit, _ in cells], pa.string()))
            return _replaced(batch, "guidance", pa.array([guidance for _, guidance in cells], pa.string()))
        return batch

    def _for_the_surveyor(
        self, kind: str, name: str, at_target: float | None, at_code_limit: float | None, higher_harms: bool | None
    ) -> tuple[str | None, str | None]:
        """The unit and the guidance of a row of the survey sheet."""
        about = self._reader.run.facts["types"][kind]
        condition = about.get("conditions", {}).get(name, {})
        if condition.get("worse"):
            unit = condition["unit"]
            said = limit_words(self._words, unit, at_target, higher_harms)
        else:
            unit = about["variables"].get(name, {}).get("unit")
            said = site_words(self._words, unit, at_target, at_code_limit, higher_harms)
        return unit, f"{name}: {said}" if said else None


def _too_large(sizes: dict[str, tuple[int, int]]) -> list[str]:
    """The tables that the workbook has no room for. Structures go in first, then the smallest."""
    room, left_out = WORKBOOK_CELLS, []
    for name in sorted(sizes, key=lambda name: (name != "structures", sizes[name][0] * sizes[name][1])):
        rows, columns = sizes[name]
        if rows > SHEET_ROWS or rows * columns > room:
            left_out.append(name)
        else:
            room -= rows * columns
    return left_out


def _write_rows(batches: Iterator[pa.RecordBatch], csv: IO[bytes], sheets: list[IO[bytes]]) -> None:
    """A second thread deflates the sheets, which is half of the work."""
    with ThreadPoolExecutor(1) as deflater:
        written: Iterator[int] = iter(())
        for batch in batches:
            cells = [as_text(column) for column in batch.columns]
            csv.write(csv_rows(cells, batch.schema.types))
            xml = sheet_rows(cells, batch.schema.types) if sheets else b""
            sum(written)  # waits for the batch before, so that only two are held
            written = deflater.map(methodcaller("write", xml), sheets)
        sum(written)


def _replaced(batch: pa.RecordBatch, name: str, values: pa.Array) -> pa.RecordBatch:
    return batch.set_column(batch.schema.names.index(name), name, values)
