"""All of a portfolio's files in, clean tables out."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ..columns import inputs as declared
from ..columns.table import Table
from ..errors import InputError
from ..inputs import Inputs
from ..messages import message
from ..model.portfolio import Portfolio
from .config import Config
from .sheets.headers import pairs_of
from .sheets.ledger import Account, Fate
from .sheets.log import Log
from .sheets.questions import Question
from .sheets.sources import Sources
from .tables.absent_elements import question_absent_elements
from .tables.attributes import note_missing_sizes
from .tables.conclusions import clean_conclusions
from .tables.confirmations import Confirmations
from .tables.defects import clean_defects
from .tables.doubts import Doubts
from .tables.elements import implied_elements, listed_elements, numbered, with_whole_structures
from .tables.events import clean_events, dated_works, without_repeated_events
from .tables.evidence import read_evidence
from .tables.given_once import supply_date, supply_structure
from .tables.ids import Register
from .tables.limit_columns import note_unconverted_variables, refuse_unknown_names
from .tables.merging import merged_readings
from .tables.quantities import Quantities
from .tables.roles import read_tables, role_by_name, roles_of, vocabulary
from .tables.rows import MissingColumn, Rows
from .tables.states import read_states
from .tables.structures import clean_structures
from .tables.survey_layout import Survey, lay_out, things_read
from .tables.surveys import SurveyCleaner
from .tables.unit_slips import question_design_values
from .tables.unread import Unread
from .tables.unread_sheets import report_sheet
from .tables.worded_findings import WordedFindings, mended_by_works


@dataclass(frozen=True)
class Ingested:
    """The clean tables, with how they came about."""

    inputs: Inputs
    tables: dict[str, list[Rows]]  # those that were read, by role
    questions: list[Question]  # on what was not
    accounts: list[Account]  # of every table that was opened


def ingest(config: Config, as_of: date) -> Inputs:
    """The clean tables. Dates after both today and `as_of` are rejected as slips."""
    return ingest_in_full(config, as_of).inputs


def ingest_in_full(config: Config, as_of: date) -> Ingested:
    """The same, for one who wants to see what was understood."""
    portfolio, log, horizon = config.portfolio, Log(), max(as_of, date.today())
    sources, quantities = Sources(config.folder, portfolio.reading, log), Quantities(portfolio)
    try:
        pairs_of(portfolio.columns, None, quantities.names)
    except InputError as error:
        raise InputError(error.cause, config.path.name, config.line_of("columns")) from None
    tables = read_tables(portfolio, sources)
    refuse_unknown_names(config, [*tables["elements"], *tables["structures"], *tables["surveys"]])
    evidence = read_evidence(sources, portfolio)
    structures = clean_structures(tables["structures"], portfolio, horizon, log)
    if structures.empty:
        raise InputError("the table lists no structure.", tables["structures"][0].table.file)
    register, unplaced = Register(structures, portfolio.reading.ids), _Unplaced(sources, portfolio)
    surveys, elements, design_values = _elements(tables, register, quantities, portfolio, unplaced)

    register.set_elements(elements)
    confirmations = Confirmations(portfolio.reading.confirm, register)
    question_design_values(design_values, elements, quantities, portfolio.reading.slip_ratio, confirmations, log)
    doubts = Doubts(quantities, design_values, evidence, portfolio.reading, confirmations)
    findings = WordedFindings(quantities, confirmations)
    cleaner = SurveyCleaner(register, quantities, portfolio, doubts, findings, horizon)
    readings = {survey.rows.table.file: cleaner.clean(survey) for survey in surveys} or {"": cleaner.no_readings()}
    listed_events = [clean_events(rows, register, quantities, portfolio, confirmations) for rows in tables["events"]]
    works = [part for rows in tables["structures"] for part in dated_works(rows, register)]
    events = without_repeated_events(_joined(declared.EVENTS, [*listed_events, *works]), register, log)
    tables["defects"] = [rows for rows in tables["defects"] if unplaced.places(rows, register)]
    defects = [clean_defects(rows, register, config.folder, horizon) for rows in tables["defects"]]
    defects += [declared.DEFECTS.filled(mended_by_works(found, events)) for found in findings.defects]
    conclusions = [clean_conclusions(rows, register, horizon) for rows in tables["conclusions"]]
    confirmations.note_unused(config.path.name, log)
    note_unconverted_variables(config, log)
    note_missing_sizes(portfolio, [*tables["structures"], *tables["elements"]], config.path.name, log)

    tables = {role: [rows for rows in own if rows not in unplaced.errors] for role, own in tables.items()}
    by_file: dict[str, list[Rows]] = {}
    for rows in (rows for own in tables.values() for rows in own):
        by_file.setdefault(rows.table.file, []).append(rows)
    states = [part for roles in by_file.values() for part in read_states(roles, register, horizon)]
    _report_unread(by_file, unplaced, register, quantities)

    files = [(name, role, *about) for (role, name), about in sources.files.items()]
    all_readings = merged_readings(readings, log)
    rejected = pd.DataFrame(list(dict.fromkeys(log.rejected)), columns=declared.REJECTED.names)
    notices = pd.DataFrame(list(dict.fromkeys(log.notices)), columns=declared.NOTICES.names)
    inputs = Inputs(
        pd.DataFrame(files, columns=declared.FILES.names),
        declared.STRUCTURES.of(structures),
        declared.ELEMENTS.of(elements.drop(columns="structure_id")),
        declared.DESIGN_VALUES.of(design_values),
        declared.READINGS.of(all_readings),
        declared.EVENTS.of(events),
        _joined(declared.DEFECTS, defects),
        _joined(declared.TECHNICAL_STATES, states).drop_duplicates(
            ["structure", "element", "date", "grade"], ignore_index=True
        ),
        _joined(declared.CONCLUSIONS, conclusions),
        declared.EVIDENCE.of(evidence),
        rejected.sort_values(["file", "line"], kind="stable", ignore_index=True),
        notices.astype({"line": "Int32", "doubt": bool, "rule": str}),
        _ledger(log),
    )
    return Ingested(inputs, tables, list(log.questions.values()), list(log.accounts.values()))


def refuse_rejected(inputs: Inputs) -> None:
    for row in inputs.rejected.head(1).itertuples():
        reason = row.reason.replace("\n", " ")
        raise InputError(
            f"{reason} Rejected rows: {len(inputs.rejected)}; --strict allows none.", row.file, row.line, row.column
        )


class _Unplaced:
    """Sheets that were taken for a role by their columns, and then lacked one. The config's own choices are errors."""

    def __init__(self, sources: Sources, portfolio: Portfolio) -> None:
        self.sources, self.portfolio = sources, portfolio
        self.errors: dict[Rows, MissingColumn] = {}

    def survey(self, rows: Rows, register: Register, quantities: Quantities) -> Survey | None:
        try:
            return lay_out(rows, register, quantities)
        except MissingColumn as error:
            self._set_aside(rows, error)
            return None

    def places(self, rows: Rows, register: Register) -> bool:
        supply_structure(rows, register)
        supply_date(rows)
        try:
            rows.require("structure_id", "description")
        except MissingColumn as error:
            self._set_aside(rows, error)
        return rows not in self.errors

    def _set_aside(self, rows: Rows, error: MissingColumn) -> None:
        is_named = rows.table.file in self.sources.named - self.sources.for_models
        if rows.table.sheet is None or is_named or role_by_name(rows.table) == rows.role:
            raise error
        self.errors[rows] = error


def _elements(
    tables: dict[str, list[Rows]], register: Register, quantities: Quantities, portfolio: Portfolio, unplaced: _Unplaced
) -> tuple[list[Survey], pd.DataFrame, pd.DataFrame]:
    """The surveys are laid out first, since they may name elements that no table lists."""
    listed = None
    if tables["elements"]:
        listed = listed_elements(tables["elements"], register, quantities, portfolio, unplaced.sources.log)
    surveys = [survey for rows in tables["surveys"] if (survey := unplaced.survey(rows, register, quantities))]
    if portfolio.inputs.surveys and unplaced.errors and not surveys:
        raise next(iter(unplaced.errors.values()))
    if listed is None:
        frame = implied_elements(tables["structures"], things_read(surveys, quantities), register, quantities)
        question_absent_elements(frame, tables["structures"][0])
    elif quantities.graded_types:
        has_type = np.zeros((len(quantities.types), len(register.structure_ids)), bool)
        has_type[pd.Index(quantities.types).get_indexer(listed["type"]), listed["structure"]] = True
        frame = with_whole_structures(listed, things_read(surveys, quantities, has_type), register, quantities)
    else:
        frame = listed
    return surveys, *numbered(frame)


def _report_unread(
    read: dict[str, list[Rows]], unplaced: _Unplaced, register: Register, quantities: Quantities
) -> None:
    """Closes the account of every table. `read` has each file's or sheet's roles."""
    portfolio, sources = unplaced.portfolio, unplaced.sources
    surveyed, any_table = vocabulary("surveys", portfolio, quantities), vocabulary(None, portfolio, quantities)
    for roles in read.values():
        Unread(roles, register, surveyed, quantities.names).report()
    for rows, error in unplaced.errors.items():
        if rows.table.file not in (*read, *sources.for_models):
            why = message(
                'This sheet is not read, as "{name}" is not found in its columns, name or titles.', name=error.name
            )
            report_sheet(rows, why, register, bool(np.any(rows.live)))
    for table in sources.unused_sheets():
        likely = roles_of(table, any_table, portfolio)
        if table.hidden:
            why = message("This sheet is hidden, and is not read.")
        elif likely:
            why = message(
                "This sheet is not read, as the config does not name it under inputs.{role}.", role=min(likely)
            )
        else:
            why = message(
                "This sheet is not read, as its headers do not tell what it holds. They are: {headers}.",
                headers=", ".join(filter(None, table.headers))[:150],
            )
        of_safety = bool(table.size and likely & {"events", "defects"})
        report_sheet(Rows(table, None, portfolio.reading, sources.log), why, register, of_safety)
    # What is left are tables of tests and load records, which are of no structure. The config names their columns.
    for account in sources.log.accounts.values():
        if account.table.file in sources.for_models:
            account.close(Fate.HARMLESS)


def _ledger(log: Log) -> pd.DataFrame:
    fates = (Fate.USED, Fate.DISMISSED, Fate.HARMLESS, Fate.DOUBTED)
    rows = [
        (account.table.file, column, *(counts[fate] for fate in fates), " | ".join(texts)[:500] or None)
        for account in log.accounts.values()
        for column, counts, texts in account.totals()
    ]
    return pd.DataFrame(rows, columns=declared.LEDGER.names).astype({"column": str, "examples": str})


def _joined(table: Table, parts: list[pd.DataFrame]) -> pd.DataFrame:
    return table.of(pd.concat(parts, ignore_index=True)) if parts else table.empty()
