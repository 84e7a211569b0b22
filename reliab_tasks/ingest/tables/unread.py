"""Reports every cell that no reader used. It keeps its structure from `adequate`, unless it is plainly harmless."""

import numpy as np
import pandas as pd

from ...arrays import Bools
from ...messages import message
from ..cells.findings import is_harmless, state_in, warns
from ..sheets.fields import Field
from ..sheets.harmless import is_free_text, only_describes, says_more
from ..sheets.headers import Vocabulary
from ..sheets.ledger import Fate
from ..sheets.log import text_dismissed, with_note
from ..sheets.summaries import sums_up_row
from .ids import Register
from .rows import Rows
from .stray_lines import report_lines
from .unread_notices import Notices, first_rows

_VARYING = 0.1  # of the cells are not the first value of their element; our own choice
_IN_WORDS = ("remark", "recommendation")  # which readers show, and do not understand
_THREE_WORDS = r"(?s)\S+\s+\S+\s.*"


class Unread:
    """Closes the account of one table, whatever its roles. `surveyed` knows the headers of readings."""

    def __init__(self, roles: list[Rows], register: Register, surveyed: Vocabulary, names: list[str]) -> None:
        self._roles = roles
        self._rows = roles[0]
        self._register = register
        self._account = self._rows.account
        self._table = self._rows.table
        self._notices = Notices(roles, register, surveyed, names)
        self._data = np.logical_or.reduce([self._account.layout.data, *(own.live for own in roles)])
        self._in_words = {position for own in roles for name in _IN_WORDS for position in own.positions(name)}

    def report(self) -> None:
        """Leaves no cell open."""
        self._notices.report_rejected_rows()
        rejected = self._notices.rejected
        taken = {position for own in self._roles for position in own.taken()} - self._in_words
        unread: dict[int, Bools] = {}
        for position in range(len(self._table.columns)):
            cells = self._account.open(position) & self._data
            if position in self._account.dismissed:
                self._dismiss_column(position, cells)
            elif position in taken:
                self._account.enter(position, cells & rejected, Fate.DOUBTED)
                self._notices.quote(position, self._undismissed(position, cells & ~rejected))
            elif cells.any():
                unread[position] = self._sort(position, self._undismissed(position, cells))
        self._question_labels()
        self._notices.report_columns({position: cells for position, cells in unread.items() if cells.any()})
        report_lines(self._rows, self._register, self._notices.owners, self._data)
        self._account.close(Fate.DOUBTED)  # what is left are the fields past the width of a rejected row

    def _dismiss_column(self, position: int, cells: Bools) -> None:
        """A note that happens to stand under the column is no part of it."""
        if cells.any():
            self._account.enter(position, cells, Fate.DISMISSED)
            text = message('The column "{header}" is dismissed in the config.', header=self._table.title(position))
            note = self._account.dismissed[position].note
            self._rows.log.note(self._table.file, self._table.header_line, with_note(text, note))

    def _undismissed(self, position: int, cells: Bools) -> Bools:
        """Those of the cells whose text the config does not dismiss. A dismissed remark still stands on its page."""
        if not cells.any():
            return cells
        column = self._table.columns[position]
        header = self._table.title(position)
        dismissed = cells & self._rows.dismissed_texts(column, header)
        if not dismissed.any():
            return cells
        self._account.enter(position, dismissed, Fate.DISMISSED)
        field = self._rows.field(position)
        is_remark = self._is_free_text(position, field) and not field.is_flag
        keys = (self._notices.owners, column.codes) if is_remark else (column.codes,)
        for row in first_rows(dismissed, *keys):
            text = text_dismissed(column[row], self._rows.dismissal_of(column[row], header))
            if is_remark:
                self._notices.note(row, text, None)
            else:
                self._rows.log.note(self._table.file, int(self._table.lines[row]), text)
        return cells & ~dismissed

    def _sort(self, position: int, cells: Bools) -> Bools:
        """Settles the cells that are harmless or are to be quoted, and returns those of a column that is not read."""
        field = self._rows.field(position)
        is_headed = self._is_free_text(position, field)
        if is_headed and not (field.is_numeric or field.is_dates):
            doubted = cells & ~field.column.where(lambda text: is_harmless(text) or state_in(text).is_all, cells)
        elif not is_headed and self._only_describes(field):
            doubted = cells & says_more(field)
        elif field.is_prose:
            doubted = cells & ~field.column.where(is_harmless, cells)
        else:
            self._enter_summaries(position, field, cells)
            return cells & self._account.open(position)
        self._account.enter(position, cells & ~doubted, Fate.HARMLESS)
        self._notices.quote(position, doubted)
        return np.zeros(len(cells), bool)

    def _enter_summaries(self, position: int, field: Field, cells: Bools) -> None:
        """The mean or an extreme of the readings beside it is harmless."""
        for rows in self._roles:
            for name in dict(rows.repeats).keys() - {"remark"}:
                readings = [rows.column(own) for own in rows.positions(name)]
                self._account.enter(position, sums_up_row(field.header, field.column, readings, cells), Fate.HARMLESS)

    def _question_labels(self) -> None:
        """A name or a series is used as a label, whatever it says. "Mill Bridge (collapsed)" says more than that."""
        for rows in (own for own in self._roles if own.role == "structures"):
            for name in ("structure_id", "name", "address", "series"):
                for position in rows.sources(name):
                    found = _says_more_than_a_label(name, rows.field(position)) & rows.live
                    self._notices.quote(position, self._undismissed(position, found))

    def _is_free_text(self, position: int, field: Field) -> bool:
        return position in self._in_words or is_free_text(field)

    def _only_describes(self, field: Field) -> bool:
        surveys = [own for own in self._roles if own.role == "surveys"]
        varies = bool(surveys) and self._varies_within_an_element(field, surveys[0])
        # Such dates tell of several surveys, where the table was given one date.
        if varies and "date" in surveys[0].names and not surveys[0].sources("date") and field.is_dates:
            return False
        in_list = any(own.role in ("structures", "elements") for own in self._roles) and not varies
        return not self._notices.is_a_quantity(field.header) and only_describes(field, in_list)

    def _varies_within_an_element(self, field: Field, survey: Rows) -> bool:
        keys = {"structure": self._notices.owners, "element": survey.element, "cell": field.column.codes}
        cells = pd.DataFrame(keys)[field.filled].drop_duplicates()
        return bool(cells.duplicated(["structure", "element"]).mean() > _VARYING)


def _says_more_than_a_label(name: str, field: Field) -> Bools:
    if name == "series":
        return says_more(field)
    # An id of a word or two is a code, and a longer one an address.
    return field.column.where(warns, field.column.matching(_THREE_WORDS) if name == "structure_id" else None)
