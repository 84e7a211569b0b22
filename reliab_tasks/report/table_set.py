"""Writes a stored run's tables, some rows at a time: each as a CSV file, and as a sheet of one workbook."""

import codecs
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from operator import methodcaller
from pathlib import Path
from typing import IO

import pandas as pd
import pyarrow as pa

from ..store.exports import EXPORTS, export, export_size
from ..store.reader import RunReader
from .geojson import GEOJSON, write_geojson
from .language import Language
from .published_rows import PublishedRows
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
        self._rows = PublishedRows(reader, words, standing.loc[standing["report"].notna(), ["structure_id", "report"]])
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
            _write_rows((self._rows.looked_up(name, batch) for batch in stream), csv, sheets)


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
