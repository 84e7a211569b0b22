"""Reports every cell that no reader used. It keeps its structure from `adequate`, unless it is plainly harmless."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ...errors import nearest
from ...messages import message
from ..cells.findings import is_harmless, state_in, warns
from ..cells.units import split_unit
from ..files.table import Column
from ..sheets.fields import Field
from ..sheets.harmless import is_free_text, is_recommendation, only_describes
from ..sheets.headers import SYNONYM, Vocabulary
from ..sheets.ledger import Fate
from ..sheets.log import suggesting, with_note
from ..sheets.summaries import sums_up_row
from ..sheets.titles import name_of
from .ids import Register
from .rows import Rows
from .stray_lines import report_lines

_MOST_QUOTED = 3  # texts of one structure in one column
_MOST_LISTED = 12  # headers in one notice
_LONGEST_QUOTE = 200  # characters
_VARYING = 0.1  # of the cells are not the first value of their element; our own choice
_IN_WORDS = ("remark", "recommendation")  # which readers show, and do not understand
_COLUMNS = "These columns are not read. Which of them say nothing of safety?"


class Unread:
    """Closes the account of one table, whatever its roles. `surveyed` knows the headers of readings."""

    def __init__(self, roles: list[Rows], register: Register, surveyed: Vocabulary, names: list[str]) -> None:
        self._roles = roles
        self._rows = roles[0]
        self._register = register
        self._surveyed = surveyed
        self._names = names
        self._account = self._rows.account
        self._table = self._rows.table
        self._log = self._rows.log
        self._owners = register.owners(self._rows.column("structure_id"))
        self._rejections = [(line, owner) for file, line, *_, owner in self._log.rejected if file == self._table.file]
        self._rejected = np.isin(self._table.lines, [line for line, _ in self._rejections])
        self._data = np.logical_or.reduce([self._account.layout.data, *(own.live for own in roles)])

    def report(self) -> None:
        """Leaves no cell open."""
        self._report_rejected_rows()
        taken = {position for own in self._roles for position in own.taken()}
        taken -= {position for own in self._roles for name in _IN_WORDS for position in own.positions(name)}
        unread: dict[int, Bools] = {}
        for position in range(len(self._table.columns)):
            if position in self._account.dismissed:
                self._dismiss_column(position)
                continue
            cells = self._account.open(position) & self._data
            if position in taken:
                self._account.enter(position, cells & self._rejected, Fate.DOUBTED)
                self._quote(position, self._undismissed(position, cells & ~self._rejected))
            elif cells.any():
                unread[position] = self._sort(position, self._undismissed(position, cells))
        self._report_columns({position: cells for position, cells in unread.items() if cells.any()})
        report_lines(self._rows, self._register, self._owners, self._data)
        self._account.close(Fate.DOUBTED)  # what is left are the fields past the width of a rejected row

    def _report_rejected_rows(self) -> None:
        """Each keeps its structure from green, and one that names none may concern any."""
        file = self._table.file
        lines = self._table.lines
        known = set(self._register.named({owner for _, owner in self._rejections if owner}))
        nameless = self._rejected & ~np.isin(lines, [line for line, owner in self._rejections if owner in known])
        ids = self._rows.column("structure_id")
        unknown = []
        for row in np.flatnonzero(nameless).tolist():
            if self._owners[row] >= 0:
                self._note(row, message("A row that names it is rejected. See rejected.csv."))
            elif meant := self._register.near(ids[row]):
                self._register.ask_about(ids[row], meant, self._rows, row)
            else:
                unknown.append(row)
        if unknown:
            text = message(
                "Rejected rows that name no known structure may concern any: {count:d}. Correct their ids, "
                "or list them under reading.ids or reading.dismiss.",
                count=len(unknown),
            )
            self._log.note(file, int(lines[unknown[0]]), text, rule="unread")
        for row in (row for row in unknown if ids[row]):
            ask = "These ids are not in the list of structures. Which of them are none of yours?"
            self._log.offer_to_dismiss(ask, ids[row], {"text": ids[row]}, f"{name_of(self._table)}, line {lines[row]}")

    def _dismiss_column(self, position: int) -> None:
        if (cells := self._account.open(position)).any():
            self._account.enter(position, cells, Fate.DISMISSED)
            text = message('The column "{header}" is dismissed in the config.', header=self._table.title(position))
            self._log.note(
                self._table.file, self._table.header_line, with_note(text, self._account.dismissed[position].note)
            )

    def _undismissed(self, position: int, cells: Bools) -> Bools:
        """Those of the cells whose text the config does not dismiss. A dismissed remark still stands on its page."""
        if not cells.any():
            return cells
        column = self._table.columns[position]
        dismissed = cells & self._rows.dismissed_texts(column)
        self._account.enter(position, dismissed, Fate.DISMISSED)
        is_remark = is_free_text(self._rows.field(position))
        keys = (self._owners, column.codes) if is_remark else (column.codes,)
        for row in _first_rows(dismissed, *keys):
            dismissal = self._rows.dismissal_of(column[row])
            text = message('"{text}" is dismissed in the config.', text=column[row][:_LONGEST_QUOTE])
            text = with_note(text, dismissal.note if dismissal else None)
            if is_remark:
                self._note(row, text, None)
            else:
                self._log.note(self._table.file, int(self._table.lines[row]), text)
        return cells & ~dismissed

    def _sort(self, position: int, cells: Bools) -> Bools:
        """Settles the cells that are harmless or are to be quoted, and returns those of a column that is not read."""
        field = self._rows.field(position)
        column = field.column
        if is_free_text(field) and not field.is_numeric:
            harmless = column.where(lambda text: is_harmless(text) or state_in(text).is_all, cells)
            self._account.enter(position, harmless, Fate.HARMLESS)
            self._quote(position, cells & ~harmless)
            return np.zeros(len(cells), bool)
        if self._only_describes(field):
            warning = column.where(warns, cells)
            self._account.enter(position, cells & ~warning, Fate.HARMLESS)
            self._quote(position, warning)
            return np.zeros(len(cells), bool)
        for rows in self._roles:
            for name in dict(rows.repeats).keys() - {"remark"}:
                readings = [rows.column(own) for own in rows.positions(name)]
                self._account.enter(position, sums_up_row(field.header, column, readings, cells), Fate.HARMLESS)
        return cells & self._account.open(position)

    def _only_describes(self, field: Field) -> bool:
        surveys = [own for own in self._roles if own.role == "surveys"]
        varies = bool(surveys) and self._varies_within_an_element(field, surveys[0])
        # Such dates tell of several surveys, where the table was given one date.
        if varies and "date" in surveys[0].names and not surveys[0].sources("date") and field.is_dates:
            return False
        in_list = any(own.role in ("structures", "elements") for own in self._roles) and not varies
        return not self._is_a_quantity(field.header) and only_describes(field, in_list)

    def _varies_within_an_element(self, field: Field, survey: Rows) -> bool:
        keys = {"structure": self._owners, "element": survey.element, "cell": field.column.codes}
        cells = pd.DataFrame(keys)[field.filled].drop_duplicates()
        return bool(cells.duplicated(["structure", "element"]).mean() > _VARYING)

    def _is_a_quantity(self, header: str) -> bool:
        """A loose likeness to a variable, as of a register's "Width", shows nothing."""
        meant = self._surveyed.meaning(header)
        return bool(meant.name and self._surveyed.is_variable(meant.name) and meant.directness < SYNONYM)

    def _quote(self, position: int, cells: Bools) -> None:
        """One question for the column, and for each structure a notice with its own texts."""
        if not cells.any():
            return
        column = self._table.columns[position]
        header = self._table.title(position)
        self._account.enter(position, cells, Fate.DOUBTED)
        mend = message(
            "If it is a defect, enter it as one. If it says nothing of safety, list it under reading.dismiss."
        )
        first = np.array(_first_rows(cells, self._owners, column.codes))
        places = pd.Series(first).groupby(self._owners[first]).cumcount().to_numpy()
        # The texts that are left out would come to light once these are dismissed.
        for row in first[places < _MOST_QUOTED].tolist():
            quote = column[row][:_LONGEST_QUOTE]
            if is_recommendation(header):
                text = message('The surveyor recommends: "{text}".', text=quote)
            else:
                text = message(
                    'The column "{header}" says "{text}", which is not understood.', header=header, text=quote
                )
            self._note(row, f"{text}\n{mend}")
        ask = f'These texts under "{header}" are not understood. Which of them say nothing of safety?'
        for row in _first_rows(cells, column.codes):
            where = f"{name_of(self._table)}, line {self._table.lines[row]}"
            self._log.offer_to_dismiss(ask, column[row], {"text": column[row]}, where)

    def _report_columns(self, unread: dict[int, Bools]) -> None:
        """One question for them all, and one notice for each structure."""
        if not unread:
            return
        for position, cells in unread.items():
            self._account.enter(position, cells, Fate.DOUBTED)
            header = self._table.title(position)
            examples = Field(self._table, header, self._table.columns[position], cells).examples()
            self._log.offer_to_dismiss(_COLUMNS, header, header, f"{name_of(self._table)}: {examples}")
        rows = pd.DataFrame(unread).assign(row=np.arange(self._table.size))[np.logical_or.reduce([*unread.values()])]
        by_owner = rows.groupby(self._owners[rows["row"]]).agg(dict.fromkeys(unread, "any") | {"row": "min"})
        positions = np.array(list(unread))
        texts: dict[bytes, str] = {}  # for each set of columns
        for held, row in zip(by_owner[list(unread)].to_numpy(), by_owner["row"].tolist(), strict=True):
            if held.tobytes() not in texts:
                texts[held.tobytes()] = self._not_read(positions[held].tolist())
            self._note(row, self._with_warning(texts[held.tobytes()], positions[held], row))

    def _not_read(self, positions: list[int]) -> str:
        headers = [self._table.title(position) for position in positions]
        mend = message("Say under columns which variable it holds, or list it under reading.dismiss.")
        if len(headers) > 1:
            listed = ", ".join(f'"{header}"' for header in headers[:_MOST_LISTED])
            if len(headers) > _MOST_LISTED:
                listed += ", …"
            mend = message("Say under columns what each holds, or list it under reading.dismiss.")
            return message("These columns are not read: {headers}.", headers=listed) + f"\n{mend}"
        text = message('The column "{header}" is not read.', header=headers[0])
        if self._is_a_quantity(headers[0]) and all(own.role != "surveys" for own in self._roles):
            mend = message(
                "If it holds readings, name this table under inputs.surveys too. If not, list it under reading.dismiss."
            )
        else:
            text = suggesting(text, nearest(split_unit(headers[0])[0], self._names, cutoff=0.65))
        return f"{text}\n{mend}"

    def _with_warning(self, text: str, positions: Iterable[int], row: int) -> str:
        """With the first cell of the row that warns, so that the page shows it."""
        cells = (_cell(self._table.columns[position], row) for position in positions)
        warning = next(filter(warns, cells), None)
        if warning is None:
            return text
        return text + "\n" + message('One cell says "{text}".', text=warning[:_LONGEST_QUOTE])

    def _note(self, row: int, text: str, rule: str | None = "unread") -> None:
        """A row of no known structure may concern any. If it is rejected, it has that doubt already."""
        line = int(self._table.lines[row])
        if (owner := self._owners[row]) >= 0:
            self._log.note(self._table.file, line, text, self._register.structure_ids[owner], rule)
        elif not self._rejected[row]:
            self._log.note(self._table.file, line, text, None, rule)


def _cell(column: Column, row: int) -> str:
    return column.texts[column.codes[row]]


def _first_rows(cells: Bools, *keys: Ints) -> list[int]:
    """Among these rows, the first with each combination of the keys."""
    rows = np.flatnonzero(cells)
    return rows[~pd.DataFrame({place: key[rows] for place, key in enumerate(keys)}).duplicated()].tolist()
