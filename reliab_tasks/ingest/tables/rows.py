"""A table being cleaned. A reader says which cells it used; the ledger reports all the others."""

from collections.abc import Callable

import numpy as np

from ...arrays import Bools, Floats, Texts
from ...errors import InputError, did_you_mean
from ...messages import message
from ...model.reading import Dismissal, EveryRow, Reading
from ..cells.dates import AmbiguousDates, date_within, parse_dates
from ..cells.findings import is_missing
from ..cells.missing_codes import is_missing_code
from ..cells.numbers import Numbers, parse_numbers
from ..cells.units import conversion
from ..files.table import UNSAVED, FileColumn, FileTable, Place
from ..sheets.headers import COLUMNS, Vocabulary
from ..sheets.ledger import Fate, names_header, names_table
from ..sheets.log import Log
from ..words.spelling import spelt_out
from .named import NamedTable

Reason = str | Callable[[int], str]
_MAY_HAVE_TYPE = ("structures", "surveys")  # beside the elements


class MissingColumn(InputError):
    name = ""


class Rows(NamedTable):
    """`live` marks the rows still in play."""

    def __init__(self, table: FileTable, vocabulary: Vocabulary | None, reading: Reading, log: Log) -> None:
        super().__init__(log.account(table, reading), vocabulary, reading.fill_down)
        self.reading = reading
        self.log = log
        self.live = self.account.layout.data.copy()
        self.owner: Callable[[int], str | None] = lambda row: self.column("structure_id")[row] or None
        self.usual_order: str | None = None  # of day and month, for a table too short to show its own
        self.siblings: list[Rows] = []  # the same table in its other roles
        own_dates = (day for name, day in reading.dates.items() if names_table(name, table))
        self.stated_date = next(own_dates, reading.date)  # of the rows that have none
        # Of each row, as its reader finds them. −1 and NaT stand for none.
        self.structure, self.element = np.full((2, table.size), -1, np.int32)
        self.day = np.full(table.size, np.datetime64("NaT"), "datetime64[D]")
        self._dismissals: dict[str, list[Dismissal]] = {}  # by their text
        for own in reading.dismiss:
            if own.text:
                self._dismissals.setdefault(spelt_out(own.text), []).append(own)
        self._missing: dict[int | None, Bools] = {}
        for remark in table.remarks:
            log.note(table.file, None, remark)
        self._supply_stated()

    def require(self, *names: str) -> None:
        """Raises an error that says how to supply the first of these columns that the table lacks."""
        for name in names:
            if name not in self.names:
                found = ", ".join(filter(None, self.table.headers))[:200]
                others = [header for position, header in enumerate(self.table.headers) if position not in self.taken()]
                error = MissingColumn(
                    f'the column "{name}" is missing.{did_you_mean(name, others)} {self._advice(name)} Found: {found}',
                    self.table.file,
                    self.table.header_line,
                )
                error.name = name
                raise error

    def tidy(self, data: Bools | None = None) -> None:
        """Accounts for the rows that are no data, and rejects those that cannot be. `data` are never notes."""
        layout = self.account.layout
        if data is not None:
            self.live |= layout.notes & data
        for rows, text in (
            (layout.numbering, message("This row numbers the columns.")),
            (layout.units_row, message("This row is read as the columns' units.")),
            (layout.repeated_headers, message("A repeated header is passed over.")),
        ):
            self.account.enter_rows(rows, Fate.USED)
            for line in self.table.lines[rows].tolist():
                self.log.note(self.table.file, line, text)
        for row, positions in layout.summaries.items():
            self.account.fates[positions, row] = Fate.HARMLESS
            text = message("This row sums up others, and is not counted as data.")
            self.log.note(self.table.file, int(self.table.lines[row]), text)
        for line in self.table.lines[layout.mislabelled & bool(self.vocabulary)][:1].tolist():
            text = message("This row has the label of a summary, but its numbers are none. It is read as data.")
            self.log.note(self.table.file, line, text)
        self.reject(
            layout.under_other_headers > 0,
            None,
            lambda row: message(
                "The row is under other headers, in line {line:d}. Give that table a sheet of its own.",
                line=layout.under_other_headers[row],
            ),
        )
        self._leave_out()
        self._reject_ragged()

    def use(self, *names: str | int, among: Bools | None = None) -> None:
        """Enters these columns' cells as used, in the live rows or in those given."""
        for name in names:
            self.enter(name, self.live if among is None else among, Fate.USED)

    def enter(self, name: str | int, rows: Bools, fate: Fate) -> None:
        """Records the fate of these cells."""
        for position in self.sources(name):
            self.account.enter(position, rows, fate)

    def report(self, name: str | int, rows: Bools, text: Reason, rule: str | None = None) -> None:
        """Passes over these cells, with a notice for each structure. With a `rule`, they keep it from `adequate`."""
        self.enter(name, rows, Fate.DOUBTED if rule else Fate.HARMLESS)
        self.note_each(rows, text, rule)

    def reject(self, mask: Bools, name: str | int | None, reason: Reason, live: Bools | None = None) -> None:
        """Takes the rows out of `live`, which is the table's own unless only one column's cells are at stake."""
        live = self.live if live is None else live
        rejected = mask & live
        if not rejected.any():
            return
        for row in np.flatnonzero(rejected).tolist():
            line = int(self.table.lines[row])
            if name is None:
                value = (self.table.delimiter or ",").join([*self.table.cells(row), *self.table.beyond.get(line, ())])
            else:
                value = self.column(name)[row]
            why = reason(row) if callable(reason) else reason
            header = "" if name is None else self.header(name)
            self.log.rejected.append((self.table.file, line, header, value[:500], why, self.owner(row)))
        if name is not None:
            self.enter(name, rejected, Fate.DOUBTED)
        live &= ~mask

    def reject_blank(self, *names: str, among: Bools | bool = True) -> None:
        for name in names:
            blank = self.column(name).blank & among
            reason = message("The cell is empty.")
            if name in ("structure_id", "element_id", "date") and (blank & self.live).any():
                advice = message("If it means the same as above, set reading.fill_down to true.")
                self.reject(blank & self.could_be_filled(name), name, f"{reason}\n{advice}")
            self.reject(blank, name, reason)

    def skip_codes(
        self,
        name: str | int,
        values: Floats,
        usual: Floats | None = None,
        live: Bools | None = None,
        signed: Bools | bool = False,
    ) -> None:
        """Such as 999.9 and −999, where they are far from what is `usual`: by default, the column's other values."""
        live = self.live if live is None else live
        codes = is_missing_code(values, live, usual, signed)
        for row in np.flatnonzero(codes)[:1].tolist():
            text = message(
                '{value:g} in the column "{header}" is taken for a code that means no data. Such cells: {count:d}.',
                value=values[row],
                header=self.header(name),
                count=codes.sum(),
            )
            self.report(name, codes, text)
        live &= ~codes

    def note_each(self, mask: Bools, text: Reason, rule: str | None = None) -> None:
        """One notice for each structure among these rows, at its first line."""
        found = np.flatnonzero(mask)
        first = found[np.unique(self.column("structure_id").codes[found], return_index=True)[1]]
        for row in np.sort(first).tolist():
            self.note(row, text(row) if callable(text) else text, rule)

    def note(self, row: int, text: str, rule: str | None = None) -> None:
        self.log.note(self.table.file, int(self.table.lines[row]), text, self.owner(row), rule=rule)

    def place(self, name: str | int) -> Place:
        return self.table.place(self.header(name))

    def missing(self, name: str | int) -> Bools:
        """The cells that are empty, or say so."""
        position = self._position(name)
        if position not in self._missing:
            self._missing[position] = is_missing(self.column(name))
        return self._missing[position]

    def typed(self, name: str | int, live: Bools | None = None) -> Numbers:
        """Numbers as people type them. NaN where the cell is empty. Other text is rejected."""
        live = self.live if live is None else live
        typed = parse_numbers(self.column(name), live, self.place(name), self.reading.decimal)
        self._reject_text(np.isnan(typed.values) & ~self.missing(name), name, live)
        return typed

    def numbers(self, name: str | int, live: Bools | None = None, unit: str | None = None) -> Floats:
        """A unit typed in a cell is converted to `unit`, or else to the first one typed. A bound is no number."""
        live = self.live if live is None else live
        typed = self.typed(name, live)
        values = typed.values if typed.bounds is None else np.where(typed.bounds == 0, typed.values, np.nan)
        if (units := typed.units) is not None:
            wanted = unit or next(filter(None, units.texts[units.used(live)]), "")
            factors = [conversion(given, wanted) or np.nan if given else 1.0 for given in units.texts]
            values = values * np.array(factors)[units.codes]
        self._reject_text(np.isnan(values) & ~self.missing(name), name, live)
        return values

    def dates(self, name: str, years_ahead: int = 0) -> np.ndarray:
        """Rows without one are rejected."""
        self.reject_blank(name)
        dates = self.dates_or_none(name, years_ahead)
        self.reject_as_no_date(np.isnat(dates), name)
        return dates

    def reject_as_no_date(self, mask: Bools, name: str | int, live: Bools | None = None) -> None:
        column = self.column(name)
        self.reject(mask, name, lambda row: message('"{text}" is not a possible date.', text=column[row][:80]), live)

    def dates_or_none(self, name: str | int, years_ahead: int = 0) -> np.ndarray:
        """NaT for a cell that is no date."""
        column, place = self.column(name), self.place(name)
        try:
            return parse_dates(column, self.live, place, self.reading.date_order, years_ahead)
        except AmbiguousDates:
            if not self.usual_order:
                raise
        self.log.note(self.table.file, None, message("Day and month are taken in the same order as in the surveys."))
        return parse_dates(column, self.live, place, self.usual_order, years_ahead)

    def other_columns(self) -> list[int]:
        """Those that have no meaning, and are not empty."""
        taken = self.taken()
        return [
            p for p, column in enumerate(self.table.columns) if p not in taken and (~column.blank & self.live).any()
        ]

    def dismissal_of(self, text: str, header: str = "") -> Dismissal | None:
        """The entry of the config that dismisses this text, everywhere or under this header."""
        found = self._dismissals.get(spelt_out(text), ())
        return next((own for own in found if own.name is None or names_header(own.name, header)), None)

    def dismissed_texts(self, column: FileColumn, header: str) -> Bools:
        """The cells whose text the config dismisses."""
        texts = column.texts if self._dismissals else ()
        return column.rows_of(np.array([self.dismissal_of(text, header) is not None for text in texts], bool))

    def texts(self, name: str) -> Texts:
        """None for an empty cell."""
        return np.where(self.column(name).blank, np.array(None), self.column(name).cells())

    def _supply_stated(self) -> None:
        """The columns that the config gives for every row, where this role has such and the table lacks them."""
        stated = (own for name, own in self.reading.every_row.items() if names_table(name, self.table))
        for name, text in next(stated, EveryRow()):
            is_wanted = name in COLUMNS.get(self.role or "", ()) or (name == "type" and self.role in _MAY_HAVE_TYPE)
            if text and is_wanted and name not in self.names:
                self.supply(name, text)
                said = message('The config gives "{text}" as {name} for every row.', text=text, name=name)
                self.log.note(self.table.file, None, said)

    def _leave_out(self) -> None:
        ids = self.column("structure_id")
        left_out = self.live & ids.among(self.reading.leave_out)
        self.account.enter_rows(left_out, Fate.DISMISSED)
        for text in ids.texts[ids.used(left_out)]:
            self.log.note(
                self.table.file, None, message('The rows of "{id}" are left out, as the config says.', id=text)
            )
        self.live &= ~left_out

    def _advice(self, name: str) -> str:
        """One date for the whole table is advised only where nothing shows several."""
        if dismissed := [position for position in self.account.dismissed if self._could_serve(position, name)]:
            return f'"{self.title(dismissed[0])}" is not read, since reading.dismiss lists it.'
        if name == "date" and self.role == "surveys":
            if dated := [p for p in self.other_columns() if self.field(p).is_dates]:
                return f'If "{self.title(dated[0])}" holds the dates, map it to date under `columns`.'
            if len({day[1] for header in self.table.headers if (day := date_within(header))}) > 1:
                return "Its headers hold dates: map each such header to its variable under `columns`."
            return "Add it. If all the readings are of one survey, set reading.date."
        return "Add it, or map your own header to it under `columns`."

    def _could_serve(self, position: int, name: str) -> bool:
        """Whether its header means this. A variable's own column does instead of "variable"."""
        if not self.vocabulary or not (meant := self.vocabulary(self.table.headers[position])):
            return False
        return meant == name or (name == "variable" and self.vocabulary.is_variable(meant))

    def _reject_ragged(self) -> None:
        if self.table.widths is not None:
            widths = self.table.widths
            wanted = len(np.trim_zeros(np.array([bool(header) for header in self.table.headers]), "b"))
            self.reject(
                (widths < wanted) | (widths > len(self.table.headers)),
                None,
                lambda row: message("The row has {found:d} fields, not {wanted:d}.", found=widths[row], wanted=wanted),
            )

    def _reject_text(self, mask: Bools, name: str | int, live: Bools) -> None:
        def reason(row: int) -> str:
            if (text := self.column(name)[row]) == UNSAVED:
                return message("The formula has no saved value. Open the workbook, let it calculate, and save it.")
            return message('"{text}" is not a number.', text=text[:80])

        self.reject(mask, name, reason, live)
