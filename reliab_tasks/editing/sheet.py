"""A sheet, with what each of its columns is taken for and what became of each cell."""

from dataclasses import dataclass, field, replace
from functools import cached_property

from ..arrays import Bools
from ..ingest.files.table import FileTable
from ..ingest.portfolio import Ingested
from ..ingest.sheets.fields import Field
from ..ingest.sheets.ledger import Account, Fate
from ..ingest.sheets.titles import date_of, name_of
from ..ingest.tables.quantities import Quantities
from ..ingest.tables.roles import vocabulary
from ..ingest.tables.rows import Rows
from ..ingest.tables.states import state_columns
from ..ingest.words.spelling import spelt_out
from ..model.portfolio import Portfolio

# A meaning is one of these words, or "KIND:NAME" with one of the three kinds.
UNREAD, DISMISSED, TECHNICAL_STATE, IN_FORMULA = "", "dismissed", "state", "formula"
OURS, READ, DESIGNED = "column", "read", "design"
MOST_NAMES = 100  # of a long table that are shown; our own choice


@dataclass(eq=False)
class Sheet:
    """Columns are known by their positions. Past its own come a long table's `names`, each as if it were a column."""

    account: Account  # its fates are all open if the project could not be read
    roles: list[str]
    meanings: dict[int, str] = field(default_factory=dict)
    units: dict[int, str] = field(default_factory=dict)  # that the sheet itself states
    years: set[int] = field(default_factory=set)  # the columns that are headed by a date alone
    names: list[str] = field(default_factory=list)  # of what its rows read
    supplied: set[str] = field(default_factory=set)  # our columns that its name, its title or the config gives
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

    @property
    def headers(self) -> list[str]:
        return [*self.table.headers, *self.names]

    def is_name(self, position: int) -> bool:
        """Whether it stands for one of the `names`."""
        return position >= len(self.table.headers)

    def position_of(self, name: str) -> int | None:
        """Of the first column that is this one of ours."""
        return next((place for place, own in self.meanings.items() if own == f"{OURS}:{name}"), None)

    @cached_property
    def doubted(self) -> Bools:
        """The rows with a cell in question."""
        return (self.account.fates == Fate.DOUBTED).any(axis=0)

    @property
    def has_years_built(self) -> bool:
        return any(self.field(place).filled.any() for place, own in self.meanings.items() if own == f"{OURS}:built")

    def has(self, name: str) -> bool:
        """Whether a column is this one of ours."""
        return self.position_of(name) is not None

    def meaning(self, position: int) -> str:
        if position in self.meanings:
            return self.meanings[position]
        if self.is_name(position):
            return UNREAD
        if position in self.account.dismissed:
            return DISMISSED
        is_used = self.account.fates[position] == Fate.USED
        return IN_FORMULA if (is_used & self.field(position).filled).any() else UNREAD

    def field(self, position: int) -> Field:
        """The column, to ask what it holds."""
        if not self.is_name(position):
            return self._fields[position]
        names, values = (self._fields[self.position_of(own) or 0] for own in ("variable", "value"))
        name = self.headers[position]
        return replace(values, header=name, live=values.live & (names.carried_down() == name))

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
        _enter_long_names(sheet, portfolio)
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
    _enter_long_names(sheet, portfolio)
    return sheet


def _enter_names(sheet: Sheet, rows: Rows) -> None:
    variables = rows.variables()
    sides: dict[int, list[str]] = {}  # a size such as 47x220 has two names
    for name, made in [*rows.names.items(), *rows.repeats]:
        if not rows.sources(made):
            sheet.supplied.add(name)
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
    has_dated_headers = any(headers[place].date for place, own in sheet.meanings.items() if own.startswith(READ))
    has_own = sheet.has("date") or sheet.years or date_of(table, portfolio.reading.date_order or "day_first")
    sheet.is_dated = bool(has_own or (has_dated_headers and not portfolio.reading.date))


def _enter_long_names(sheet: Sheet, portfolio: Portfolio) -> None:
    place = sheet.position_of("variable")
    if place is None or not sheet.has("value") or "surveys" not in sheet.roles:
        return
    quantities = Quantities(portfolio)
    dismissed = {spelt_out(own.text) for own in portfolio.reading.dismiss if own.text}
    sheet.names = list(sheet.field(place).counts.index[:MOST_NAMES])
    for position, text in enumerate(sheet.names, len(sheet.table.headers)):
        number = max(quantities.number(kind, text) for kind in quantities.types)
        if number >= 0:
            sheet.meanings[position] = f"{READ}:{quantities.all[number].name}"
        elif spelt_out(text) in dismissed:
            sheet.meanings[position] = DISMISSED


def _meaning(name: str, is_variable: bool, role: str | None) -> str:
    kind = OURS if not is_variable else READ if role == "surveys" else DESIGNED
    return f"{kind}:{name}"
