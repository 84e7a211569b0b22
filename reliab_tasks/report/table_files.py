"""Writes the CSV tables and their workbook block by block, and finds the blocks of the report before."""

import hashlib
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

import numpy as np
import pandas as pd
import pyarrow as pa

from ..arrays import Bools, Ints
from ..code_digest import code_digest
from ..errors import Busy
from .folder import BLOCK_INDEX, OutputFolder
from .tables import BLOCKS
from .xlsx import WorkbookStream, byte_lengths, joined_bytes

WORKBOOK = "portfolio.xlsx"
_NUMBERS = ("rows", "crc", "size")
# A `key` stands for a block's content. The starts and ends are its places in the two files.
_ENTRY = np.dtype([(name, np.int64) for name in ("key", *_NUMBERS, "csv_start", "csv_end", "sheet_start", "sheet_end")])


class TableFiles:
    def __init__(self, folder: OutputFolder, book: WorkbookStream, stack: ExitStack) -> None:
        self._draft, self._book, self._stack = folder.draft / "tables", book, stack
        self._files: dict[str, IO[bytes]] = {}
        self._entries: dict[str, list[np.ndarray]] = {}

    @classmethod
    @contextmanager
    def open(cls, folder: OutputFolder) -> Iterator["TableFiles"]:
        with ExitStack() as stack:
            workbook = stack.enter_context((folder.draft / "tables" / WORKBOOK).open("wb"))
            files = cls(folder, stack.enter_context(WorkbookStream(workbook)), stack)
            yield files
        index = {_seal(files._draft, table): np.concatenate(parts) for table, parts in files._entries.items()}
        np.savez(folder.draft / BLOCK_INDEX, allow_pickle=False, **index)

    def append(self, table: str, headers: list[str], blocks: pa.Table, keys: Ints | None) -> None:
        """Blocks with keys can be used again by the next report."""
        if table not in self._files:
            self._files[table] = self._stack.enter_context((self._draft / f"{table}.csv").open("wb"))
            self._files[table].write((",".join(headers) + "\n").encode())
            self._book.start(table, headers)
        csv, sheet = blocks["csv"].combine_chunks(), blocks["sheet"].combine_chunks()
        entries = np.zeros(len(blocks), _ENTRY)
        for name in _NUMBERS:
            entries[name] = blocks[name].to_numpy()
        entries["csv_end"] = self._files[table].tell() + byte_lengths(csv).cumsum()
        entries["csv_start"] = entries["csv_end"] - byte_lengths(csv)
        self._files[table].write(joined_bytes(csv))
        entries["sheet_start"] = self._book.append(sheet, entries["rows"], entries["crc"], entries["size"])
        entries["sheet_end"] = entries["sheet_start"] + byte_lengths(sheet)
        if keys is not None:
            entries["key"] = keys
            self._entries.setdefault(table, []).append(entries)


class EarlierBlocks:
    """Of one table of the report now in the folder. There are none if anyone has touched its files."""

    def __init__(self, folder: OutputFolder, table: str) -> None:
        self._tables, self._table, self._seal = folder.root / "tables", table, ""
        try:
            self._seal = _seal(self._tables, table)
            with (folder.private / BLOCK_INDEX).open("rb") as file:
                self._entries = np.load(file)[self._seal]
        except (OSError, KeyError, ValueError, EOFError, zipfile.BadZipFile):
            self._entries = np.zeros(0, _ENTRY)
        self._keys = pd.Index(self._entries["key"])

    def has(self, keys: Ints) -> Bools:
        return self._keys.get_indexer(keys) >= 0

    def read(self, keys: Ints) -> pa.Table:
        found = self._entries[self._keys.get_indexer(keys)]
        if not len(found):
            return BLOCKS.empty_table()
        columns = {
            name: _read(path, found[f"{name}_start"], found[f"{name}_end"])
            for name, path in _paths(self._tables, self._table).items()
        }
        if _seal(self._tables, self._table) != self._seal:
            raise Busy("a table was changed during the run. Try again.", self._tables)
        return pa.table(columns | {name: found[name].copy() for name in _NUMBERS}, schema=BLOCKS)


def _paths(tables: Path, table: str) -> dict[str, Path]:
    return {"csv": tables / f"{table}.csv", "sheet": tables / WORKBOOK}


def _seal(tables: Path, table: str) -> str:
    """Changes when the table's files are written to, and with the code that makes them."""
    files = [(status.st_size, status.st_mtime_ns) for status in map(Path.stat, _paths(tables, table).values())]
    return hashlib.sha256(f"{table}{files}{code_digest('report', 'store')}".encode()).hexdigest()


def _read(path: Path, starts: Ints, ends: Ints) -> pa.Array:
    """These stretches of a file, which follow one another."""
    with path.open("rb") as file:
        file.seek(starts[0])
        data = file.read(ends[-1] - starts[0])
    edges = np.column_stack([starts, ends]).ravel() - starts[0]
    with_gaps = pa.Array.from_buffers(
        pa.large_binary(), len(edges) - 1, [None, pa.py_buffer(edges), pa.py_buffer(data)]
    )
    with_gaps.validate(full=True)
    return with_gaps.take(np.arange(0, len(edges), 2))
