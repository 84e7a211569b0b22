"""Which table serves for what. One may serve for several things, as a register with a column of wear does."""

from ...errors import InputError
from ...model.portfolio import Portfolio
from ..cells.dates import evident_order
from ..files.table import FileTable
from ..sheets.fields import state_grades
from ..sheets.headers import COLUMNS, INFERRED, MAPPED, MEAN, Vocabulary, pairs_of, terms_of
from ..sheets.ledger import names_header, names_sheet
from ..sheets.sources import Sources
from ..sheets.titles import date_of
from ..words import entry_for, words
from .conclusions import lists_conclusions
from .quantities import Quantities
from .rows import Rows


def read_tables(portfolio: Portfolio, sources: Sources) -> dict[str, list[Rows]]:
    """The tables of each role."""
    quantities = Quantities(portfolio)
    any_table = vocabulary(None, portfolio, quantities)
    concluding = vocabulary("conclusions", portfolio, quantities)

    def tables(role: str) -> list[FileTable]:
        named, workbook = getattr(portfolio.inputs, role), portfolio.inputs.workbook

        def choose(sheets: list[FileTable]) -> list[FileTable]:
            sheets = [table for table in sheets if not any(names_sheet(name, table) for name in _dismissed(portfolio))]
            roles = [
                {"conclusions"} if lists_conclusions(table, concluding) else roles_of(table, any_table, portfolio)
                for table in sheets
            ]
            chosen = [table for table, own in zip(sheets, roles, strict=True) if role in own]
            if role == "structures" and not chosen:
                chosen = [table for table in sheets if "built" in map(any_table, table.headers)]
            # A file named for this role must hold such a table, whose missing column is then named.
            return chosen or (sheets[:1] if named else [])

        patterns = named or ((workbook,) if workbook else ())
        return sources.tables(role, patterns, any_table, choose)

    found = {role: tables(role) for role in COLUMNS}
    if not found["structures"]:
        where = (portfolio.inputs.structures or [portfolio.inputs.workbook])[0]
        raise InputError('no table of structures is found. In a workbook, name its sheet "structures".', where)
    if portfolio.inputs.elements and not found["elements"]:
        raise InputError("no table of elements is found.", portfolio.inputs.elements[0])
    listed = {table.file for table in found["defects"]}
    found["defects"] += [
        table for table in found["surveys"] if table.file not in listed and _lists_defects(table, any_table, portfolio)
    ]

    read = {}
    for role, own in found.items():
        known = vocabulary(role, portfolio, quantities, implied=not found["elements"])
        read[role] = [Rows(table, known, portfolio.reading, sources.log) for table in own]
    _introduce([rows for own in read.values() for rows in own])
    usual_order = evident_order([rows.column("date") for rows in read["surveys"]])
    for rows in (rows for own in read.values() for rows in own):
        # One of many sheets is too short to show its own order. A file from elsewhere may have another.
        rows.usual_order = usual_order if rows not in read["surveys"] or rows.table.sheet else None
    return read


def vocabulary(role: str | None, portfolio: Portfolio, quantities: Quantities, implied: bool = False) -> Vocabulary:
    """Where the elements are `implied`, the other tables may have their columns."""
    variables = [quantity for quantity in quantities.all if not quantity.condition]
    held = {"elements": variables, "structures": variables if implied else [], "surveys": quantities.all}
    read = held.get(role, []) if role else quantities.all
    mapped = [ours for _, ours in pairs_of(portfolio.columns, role, quantities.names)]
    has_types = len(quantities.types) > 1 or "type" in mapped
    more = ["type"] if implied and role in ("structures", "surveys") and has_types else []
    more += ["date", *(["utilization"] if implied else [])] if role == "structures" else []
    labels = [] if role == "structures" else [label for quantity in read for label in quantity.labels]
    # Beside a size, a k or the word "mean" tells of something else: Lk is a buckling length.
    coded = [own for own in read if own.variable and own.variable.kind in ("strength", "load")]
    in_terms = [] if role == "surveys" else [name for own in coded for name in (own.name, *own.labels)]
    names = [own.name for own in read]
    return Vocabulary(
        role, quantities.names, portfolio.columns, read=names, labels=labels, more=more, in_terms=in_terms
    )


def roles_of(table: FileTable, any_table: Vocabulary, portfolio: Portfolio) -> set[str]:
    """By the sheet's name, else by its columns."""
    meanings = any_table.meanings(table.headers, table.tops)
    columns = {own.name for own in meanings} - {None}
    has_years = any(own.date for own in meanings)
    has_readings = any(any_table.is_variable(name or "") for name in columns) or "value" in columns
    has_conditions = bool(columns & set(portfolio.condition_names))
    role = role_by_name(table) or _role_by_columns(table, columns, has_readings, has_years, any_table)
    if role == "structures":
        by_years = has_years and (portfolio.reading.year_columns or any(own.date and own.name for own in meanings))
        if by_years or (has_readings and "date" in columns) or (has_conditions and portfolio.reading.date):
            return {role, "surveys"}
    if (
        role == "surveys"
        and {"structure_id", "element_id"} <= columns
        and "date" not in columns
        and not (has_years or role_by_name(table))
    ):
        return (
            {role}
            if date_of(table, portfolio.reading.date_order)
            or portfolio.reading.date
            or len(portfolio.element_types) > 1
            else {"elements"}
        )
    return {role} if role else set()


def role_by_name(table: FileTable) -> str | None:
    return entry_for("sheet_name", table.sheet or "")


def _role_by_columns(
    table: FileTable, columns: set[str | None], has_readings: bool, has_years: bool, any_table: Vocabulary
) -> str | None:
    """In this order, since a survey may well carry a column of types or of years built too."""
    if {"date", "event"} <= columns:
        return "events"
    if "description" in columns and not has_readings and not columns & {"built", "type"}:
        return (
            "defects"
            if "date" in columns or columns & {"severity", "mended", "photo"} or _names_defects(table, any_table)
            else None
        )
    if {"element_id", "date"} <= columns:
        return "surveys"
    if {"element_id", "type"} <= columns and ("structure_id" in columns or not (has_readings and date_of(table, None))):
        return "elements"
    if "built" in columns:
        return "structures"
    has_states = any((state_grades(column) >= 0).any() for column in table.columns)
    is_placed = bool(columns & {"structure_id", "element_id"})
    if has_readings or (is_placed and (has_years or has_states)):
        return "surveys"
    return "elements" if columns >= {"structure_id", "element_id"} and all(map(any_table, table.headers)) else None


def _names_defects(table: FileTable, any_table: Vocabulary) -> list[int]:
    return [
        position
        for position, header in enumerate(table.headers)
        if any_table(header) == "description" and words("hint.defect").fit(header)
    ]


def _lists_defects(table: FileTable, any_table: Vocabulary, portfolio: Portfolio) -> bool:
    """A survey with a column of defects in words."""
    return any(
        table.columns[position].matching(r"(?s).*\pL{3}.*").any()
        for position in _names_defects(table, any_table)
        if not any(names_header(name, table.headers[position]) for name in _dismissed(portfolio))
    )


def _dismissed(portfolio: Portfolio) -> list[str]:
    return [own.whole for own in portfolio.reading.dismiss if own.whole]


def _introduce(tables: list[Rows]) -> None:
    """A column holds design values or readings, never both. It holds readings unless the config says otherwise."""
    by_file: dict[str, list[Rows]] = {}
    for rows in tables:
        by_file.setdefault(rows.table.file, []).append(rows)
    for same in by_file.values():
        for rows in same:
            rows.siblings = [other for other in same if other is not rows]
        if any(rows.role == "surveys" for rows in same):
            _leave_means(same)
        holders: dict[int, list[Rows]] = {}
        for rows in reversed(same):
            for position in {own for _, made in rows.variables() for own in rows.sources(made)}:
                holders.setdefault(position, []).append(rows)
        for position, own in holders.items():
            for rows in sorted(own, key=lambda rows: rows.directness[position] != MAPPED)[1:]:
                rows.release(position)


def _leave_means(roles: list[Rows]) -> None:
    """In a table that holds readings too, "fc mean" sums them up, and is no design value."""
    for rows in (own for own in roles if own.role != "surveys"):
        for name, position in rows.variables():
            if rows.directness[position] == INFERRED and terms_of(rows.header(position), name) == MEAN:
                rows.release(position)
