"""A sheet, with what each of its columns is taken for and what became of each cell."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Bools
from ..ingest.files.table import FileTable
from ..ingest.portfolio import Ingested
from ..ingest.sheets.fields import Field
from ..ingest.sheets.ledger import Account, Fate
from ..ingest.sheets.titles import name_of
from ..ingest.tables.quantities import Quantities
from ..ingest.tables.roles import vocabulary
from ..ingest.tables.rows import Rows
from ..ingest.tables.states import state_columns
from ..model.portfolio import Portfolio

# A meaning is one of these words, or "KIND:NAME" with one of the three kinds.
UNREAD, DISMISSED, TECHNICAL_STATE, IN_FORMULA = "", "dismissed", "state", "formula"
OURS, READ, DESIGNED = "column", "read", "design"


@dataclass(eq=False)
class Sheet:
    """Columns are known by their positions."""

    account: Account  # its fates are all open if the project could not be read
    roles: list[str]
    meanings: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)  # that the sheet itself states
    years: set[int] = field(default_factory=set)  # the columns that are headed by a date alone
    is_dated: bool = False  # whether its readings have dates of their own

    @property
    def table(self) -> FileTable:
        return self.account.table

    @property
    def file(self) -> str:
        """Without the sheet's name."""
        return self.table.file.removesuffix(f"#{self.table.sheet}")

    @property
    def title(self) -> str:
        return name_of(self.table)

    @cached_property
    def doubted(self) -> Bools:
        """The rows with a cell in question."""
        return (self.account.fates == Fate.DOUBTED).any(axis=0)

    @property
    def has_years_built(self) -> bool:
        return any(self.field(place).filled.any() for place, own in self.meanings.items() if own == f"{OURS}:built")

    def has(self, name: str) -> bool:
        """Whether a column is this one of ours."""
        return f"{OURS}:{name}" in self.meanings.values()

    def meaning(self, position: int) -> str:
        if position in self.meanings:
            return self.meanings[position]
        if position in self.account.dismissed:
            return DISMISSED
        is_used = self.account.fates[position] == Fate.USED
        return IN_FORMULA if (is_used & self.field(position).filled).any() else UNREAD

    def field(self, position: int) -> Field:
        """The column, to ask what it holds."""
        return self._fields[position]

    @cached_property
    def _fields(self) -> list[Field]:
        table, layout = self.table, self.account.layout
        tops = table.tops or [""] * len(table.headers)
        return [
            Field(table, header, table.columns[position], layout.data, tops[position], layout.units.get(position))
            for position, header in enumerate(table.headers)
        ]


def as_read(ingested: Ingested, portfolio: Portfolio) -> list[Sheet]:
    """Every sheet that the readers opened, but for tests and load records; those that they read are first."""
    sheets: dict[str, Sheet] = {}
    for rows in (rows for own in ingested.tables.values() for rows in own):
        sheet = sheets.setdefault(rows.table.file, Sheet(rows.account, []))
        sheet.roles.append(str(rows.role))
        _enter_names(sheet, rows)
    of_models = set(ingested.inputs.evidence["file"])
    for account in ingested.accounts:
        if account.table.file not in of_models:
            sheets.setdefault(account.table.file, Sheet(account, []))
    for sheet in sheets.values():
        _enter_dates(sheet, portfolio)
    return list(sheets.values())


def as_configured(table: FileTable, roles: list[str], portfolio: Portfolio) -> Sheet:
    """By its headers alone, for a project that the readers refuse."""
    sheet = Sheet(Account(table, portfolio.reading), roles)
    for role in roles:
        known = vocabulary(role, portfolio, Quantities(portfolio), implied=not portfolio.inputs.elements)
        for position, own in enumerate(known.meanings(table.headers, table.tops)):
            if own.name and position not in sheet.account.dismissed:
                sheet.meanings[position] = _meaning(own.name, known.is_variable(own.name), role)
    _enter_dates(sheet, portfolio)
    return sheet


def _enter_names(sheet: Sheet, rows: Rows) -> None:
    variables = rows.variables()
    sides: dict[int, list[str]] = {}  # a size such as 47x220 has two names
    for name, made in [*rows.names.items(), *rows.repeats]:
        for position in rows.sources(made):
            names = sides.setdefault(position, [])
            names.append(name)
            sheet.meanings[position] = _meaning(" x ".join(names), (name, made) in variables, rows.role)
            if made in rows.units:
                sheet.units[position] = rows.units[made]
    for position in state_columns(rows):
        sheet.meanings.setdefault(position, TECHNICAL_STATE)


def _enter_dates(sheet: Sheet, portfolio: Portfolio) -> None:
    table = sheet.table
    unaided = vocabulary(None, portfolio.model_copy(update={"columns": {}}), Quantities(portfolio))
    headers = unaided.meanings(table.headers, table.tops)
    sheet.years = {position for position, own in enumerate(headers) if own.date and not own.name}
    sheet.is_dated = sheet.has("date") or bool(np.any([own.date is not None for own in headers]))


def _meaning(name: str, is_variable: bool, role: str | None) -> str:
    kind = OURS if not is_variable else READ if role == "surveys" else DESIGNED
    return f"{kind}:{name}"
