"""A project as the readers take it now. It is shown even where they refuse it, so that it can be mended."""

from contextlib import suppress
from copy import deepcopy
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from pathlib import Path

from ..errors import InputError
from ..ingest.config import Config
from ..ingest.drafts.portfolio import CONFIG
from ..ingest.files.table import FileTable
from ..ingest.portfolio import Ingested, ingest_in_full
from ..ingest.sheets.headers import COLUMNS
from ..ingest.sheets.log import Log
from ..ingest.sheets.sources import Sources
from ..ingest.tables.quantities import Quantities
from ..ingest.tables.roles import roles_of, vocabulary
from ..messages import message
from ..model.reading import Reading
from ..model.yaml_text import parse_yaml
from .blocks import Block, types_in
from .project import Project, files_named, unread_files
from .sheet import Sheet, as_configured, as_read

ENTERED = "entered"  # the folder of the records that were typed on the page
Stamp = tuple[str, int, int]


@dataclass(eq=False)
class Look:
    """`fault` is why it cannot be run. `config` is None if that lies in the config, and `ingested` if anywhere."""

    project: Project
    text: str
    settings: Block
    stamps: tuple[Stamp, ...]  # each file's name, time of change and size
    config: Config | None = None
    ingested: Ingested | None = None
    sheets: list[Sheet] = field(default_factory=list)
    fault: InputError | None = None

    @property
    def reading(self) -> Reading:
        return self.config.portfolio.reading if self.config else Reading()

    @property
    def files(self) -> list[str]:
        """Those of its sheets."""
        return list(dict.fromkeys(sheet.file for sheet in self.sheets))

    def copy(self) -> Block:
        """Of its settings, to be changed."""
        return deepcopy(self.settings)

    def sheet(self, name: str) -> Sheet:
        """By the name that the config has for it."""
        for sheet in self.sheets:
            if sheet.table.file == name:
                return sheet
        raise InputError(message("The project has changed since this page was shown. Load it again."))

    def runnable(self) -> tuple[Config, Ingested]:
        """Raises its fault, if it has one."""
        if self.fault or not (self.config and self.ingested):
            raise self.fault or InputError("it cannot be read.", CONFIG)
        return self.config, self.ingested


def look_at(project: Project) -> Look:
    """The files are read again only if one of them, or the config, has changed."""
    text = project.text()
    try:
        settings = parse_yaml(text, CONFIG).value
    except InputError as error:
        return Look(project, text, {}, (), fault=error)
    paths = [project.folder / name for name in _files(project, list(files_named(settings)))]
    stamps = tuple((str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in paths if path.is_file())
    return _look(project, text, stamps, date.today())


@lru_cache(maxsize=2)
def _look(project: Project, text: str, stamps: tuple[Stamp, ...], today: date) -> Look:
    look = Look(project, text, parse_yaml(text, CONFIG).value, stamps)
    try:
        look.config = project.config_of(text)
        if not types_in(look.settings):
            raise InputError(message("Say which column holds a grade, a rating or a reading."))
        look.ingested = ingest_in_full(look.config, today)
    except InputError as error:
        look.fault = error
    if look.config:
        sheets = _sheets(look, look.config)
        look.sheets = [sheet for sheet in sheets if Path(sheet.file).parts[0] != ENTERED]
    return look


def _sheets(look: Look, config: Config) -> list[Sheet]:
    portfolio = config.portfolio
    found = as_read(look.ingested, portfolio) if look.ingested else []
    inputs = portfolio.inputs
    named = {role: getattr(inputs, role) for role in COLUMNS}
    patterns = [] if look.ingested else [inputs.workbook or "", *(own for paths in named.values() for own in paths)]
    seen = {sheet.file for sheet in found}
    files = [own for own in _files(look.project, [*patterns, *unread_files(look.settings)]) if own not in seen]
    sources = Sources(config.folder, portfolio.reading, Log())
    for file in files:
        with suppress(InputError):  # the fault names it
            known = vocabulary(None, portfolio, Quantities(portfolio))
            for table in sources.sheets("look", file, known):
                roles = [role for role, paths in named.items() if _is_named(table, file, sources, paths)]
                if file == inputs.workbook:
                    roles += [role for role in roles_of(table, known, portfolio) if not named[role]]
                found.append(as_configured(table, roles, portfolio))
    return found


def _is_named(table: FileTable, file: str, sources: Sources, patterns: tuple[str, ...]) -> bool:
    found = (pair for pattern in patterns for pair in sources.expand(pattern))
    return any(name == file and sheet in (None, table.sheet) for name, sheet in found)


def _files(project: Project, patterns: list[str]) -> list[str]:
    sources = Sources(project.folder, Reading(), Log())
    return list(dict.fromkeys(name for pattern in patterns if pattern for name, _ in sources.expand(pattern)))
