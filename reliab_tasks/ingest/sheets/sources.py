"""Finds a config's files, and the tables in them."""

import glob
import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ...errors import InputError, did_you_mean
from ...messages import message
from ...model.reading import Reading
from ..files.decoding import read_bytes
from ..files.delimited import read_delimited
from ..files.table import FileTable
from ..files.workbook import OLE, PARQUET, ZIP, read_parquet, read_sheets
from .header import Recogniser, header_finder
from .log import Log

Choice = Callable[[list[FileTable]], list[FileTable]]


@dataclass
class Sources:
    """Reads each file once, and keeps its name, hash and size."""

    folder: Path
    reading: Reading
    log: Log
    files: dict[tuple[str, str], tuple[str, int]] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)  # sheets
    named: set[str] = field(default_factory=set)  # those of them that the config names
    for_models: set[str] = field(default_factory=set)  # those that hold tests or records
    _books: dict[str, dict[str, FileTable]] = field(default_factory=dict)
    _plain: dict[tuple[str, Recogniser], FileTable] = field(default_factory=dict)  # the one table of any other file

    def tables(self, role: str, patterns: tuple[str, ...], recognise: Recogniser, choose: Choice) -> list[FileTable]:
        """The tables that these files, patterns or sheets give for a role."""
        tables: list[FileTable] = []
        seen: dict[tuple[str, str | None], str] = {}
        for name, sheet in dict.fromkeys(found for pattern in patterns for found in self.expand(pattern)):
            data = self._read(name, role)
            identity = (self.files[role, name][0], sheet)
            if identity in seen:
                self.log.note(name, None, message("The file repeats {file}, and is counted once.", file=seen[identity]))
            else:
                seen[identity] = name
                tables += self._parse(data, name, sheet, recognise, choose)
        return tables

    def table(self, role: str, path: str, recognise: Recogniser) -> FileTable:
        """The one table of a file: in a workbook, the first sheet with most of the columns wanted."""

        def best(sheets: list[FileTable]) -> list[FileTable]:
            return [max(sheets, key=lambda table: len({*map(recognise, table.headers)} - {None}))]

        return self.sheets(role, path, recognise, best)[0]

    def sheets(self, role: str, path: str, recognise: Recogniser, choose: Choice = list) -> list[FileTable]:
        """The visible sheets of a workbook, or the one table of any other file."""
        name, sheet = self._split(path)
        earlier = self._books.pop(name, None)  # whose headers were sought for other columns
        found = self._parse(self._read(name, role), name, sheet, recognise, choose)
        self.for_models |= {table.file for table in found}
        own = self._books.pop(name, {})  # the caller accounts for its other visible sheets
        for table in (table for table in own.values() if table.hidden and not earlier and sheet is None):
            self.log.note(table.file, None, message("This sheet is hidden, and is not read."))
        self._books |= {name: earlier} if earlier else {}
        return found

    def unused_sheets(self) -> list[FileTable]:
        return [table for sheets in self._books.values() for table in sheets.values() if table.file not in self.used]

    def _read(self, name: str, role: str) -> bytes:
        data = read_bytes(self.folder / name, name)
        self.files[role, name] = (hashlib.sha256(data).hexdigest(), len(data))
        return data

    def _parse(
        self, data: bytes, name: str, sheet: str | None, recognise: Recogniser, choose: Choice
    ) -> list[FileTable]:
        find_header = header_finder(recognise)
        if not data.startswith((ZIP, OLE)):
            if (name, recognise) not in self._plain:
                is_parquet = data.startswith(PARQUET)
                table = (
                    read_parquet(data, name) if is_parquet else read_delimited(data, name, find_header, self.reading)
                )
                self._plain[name, recognise] = table
            return [self._plain[name, recognise]]
        if name not in self._books:
            self._books[name] = read_sheets(data, name, find_header)
        sheets = self._books[name]
        if not (visible := [table for table in sheets.values() if not table.hidden]):
            raise InputError("the workbook holds no table.", name)
        if sheet is not None and sheet not in sheets:
            raise InputError(f'there is no sheet "{sheet}" with a table.{did_you_mean(sheet, sheets)}', name)
        chosen = choose(visible) if sheet is None else [sheets[sheet]]
        self.used |= {table.file for table in chosen}
        self.named |= set() if sheet is None else {sheets[sheet].file}
        return chosen

    def _split(self, path: str) -> tuple[str, str | None]:
        """A file's name and a sheet's may both hold the mark."""
        for cut in (place for place, sign in enumerate(path) if sign == "#"):
            if (self.folder / path[:cut]).is_file() and not (self.folder / path).exists():
                return path[:cut], path[cut + 1 :]
        name, mark, sheet = path.rpartition("#")
        return (name, sheet) if mark and not (self.folder / path).exists() else (path, None)

    def expand(self, pattern: str) -> list[tuple[str, str | None]]:
        """Each file that it names, with the sheet if it names one."""
        name, sheet = self._split(pattern)
        if (self.folder / name).is_file() or not glob.has_magic(name):
            return [(name, sheet)]
        paths = map(Path, sorted(glob.glob(name, root_dir=self.folder, recursive=True)))  # noqa: PTH207
        # An open workbook has a lock file beside it.
        found = [
            (path.as_posix(), sheet)
            for path in paths
            if (self.folder / path).is_file() and not path.name.startswith("~$")
        ]
        if not found:
            self.log.note(pattern, None, message("No file matches this pattern."))
        return found
