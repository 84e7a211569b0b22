"""The notices and the questions on a table's cells that are in doubt."""

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ...errors import nearest
from ...messages import message
from ..cells.findings import warns
from ..cells.units import split_unit
from ..sheets.fields import Field
from ..sheets.harmless import bears_on_safety, is_recommendation
from ..sheets.headers import SYNONYM, Vocabulary
from ..sheets.ledger import Fate
from ..sheets.log import LONGEST_QUOTE, suggesting
from ..sheets.titles import name_of
from .ids import Register
from .rows import Rows

_MOST_QUOTED = 3  # texts of one structure in one column
_MOST_LISTED = 12  # headers in one notice
_ALIKE = 0.65  # difflib's ratio, for a header that may be a misspelt variable; our own choice
_COLUMNS = " ".join([message("These columns are not read."), message("Which of them say nothing of safety?")])
_IDS = " ".join([message("These ids are not in the list of structures."), message("Which of them are none of yours?")])


class Notices:
    """Of one table. `surveyed` knows the headers of readings, and `names` are the variables and conditions."""

    def __init__(self, roles: list[Rows], register: Register, surveyed: Vocabulary, names: list[str]) -> None:
        self._rows = roles[0]
        self._is_survey = any(own.role == "surveys" for own in roles)
        self._register = register
        self._surveyed = surveyed
        self._names = names
        self._table = self._rows.table
        self._log = self._rows.log
        self._rejections = [(line, owner) for file, line, *_, owner in self._log.rejected if file == self._table.file]
        self.owners = register.owners(self._rows.column("structure_id"))
        self.rejected = np.isin(self._table.lines, [line for line, _ in self._rejections])

    def note(self, row: int, text: str, rule: str | None = "unread") -> None:
        """A row of no known structure may concern any. If it is rejected, it has that doubt already."""
        line = int(self._table.lines[row])
        if (owner := self.owners[row]) >= 0:
            self._log.note(self._table.file, line, text, self._register.structure_ids[owner], rule)
        elif not self.rejected[row]:
            self._log.note(self._table.file, line, text, None, rule)

    def report_rejected_rows(self) -> None:
        """Each keeps its structure from green, and one that names none may concern any."""
        lines = self._table.lines
        known = set(self._register.named({owner for _, owner in self._rejections if owner}))
        nameless = self.rejected & ~np.isin(lines, [line for line, owner in self._rejections if owner in known])
        ids = self._rows.column("structure_id")
        unknown = []
        for row in np.flatnonzero(nameless).tolist():
            if self.owners[row] >= 0:
                self.note(row, message("A row that names it is rejected. See rejected.csv."))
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
            self._log.note(self._table.file, int(lines[unknown[0]]), text, rule="unread")
        for row in (row for row in unknown if ids[row]):
            self._log.offer_to_dismiss(_IDS, ids[row], {"text": ids[row]}, self._where(row))

    def quote(self, position: int, cells: Bools) -> None:
        """One question for the column, and for each structure a notice with its own texts."""
        if not cells.any():
            return
        column = self._table.columns[position]
        header = self._table.title(position)
        self._rows.account.enter(position, cells, Fate.DOUBTED)
        mend = message(
            "If it is a defect, enter it as one. If it says nothing of safety, list it under reading.dismiss."
        )
        first = np.array(first_rows(cells, self.owners, column.codes))
        places = pd.Series(first).groupby(self.owners[first]).cumcount().to_numpy()
        # The texts that are left out would come to light once these are dismissed.
        for row in first[places < _MOST_QUOTED].tolist():
            self.note(row, f"{_quoted(header, column[row][:LONGEST_QUOTE])}\n{mend}")
        seen = message('These texts under "{header}" are not understood.', header=header)
        ask = " ".join([seen, message("Which of them say nothing of safety?")])
        for row in first_rows(cells, column.codes):
            self._log.offer_to_dismiss(ask, column[row], {"name": header, "text": column[row]}, self._where(row))

    def report_columns(self, unread: dict[int, Bools]) -> None:
        """One question for all these columns, and one notice for each structure."""
        if not unread:
            return
        statuses = [position for position in unread if _is_a_status(self._rows.field(position))]
        for position, cells in unread.items():
            self._rows.account.enter(position, cells, Fate.DOUBTED)
            self._offer_column(position, cells, by_value=position in statuses)
        rows = np.flatnonzero(np.logical_or.reduce([*unread.values()]))
        frame = pd.DataFrame({position: cells[rows] for position, cells in unread.items()})
        by_owner = frame.groupby(self.owners[rows]).any().to_numpy()
        firsts = pd.Series(rows).groupby(self.owners[rows]).min().tolist()
        positions = np.array(list(unread))
        texts: dict[bytes, str] = {}  # for each set of columns
        for held, row in zip(by_owner, firsts, strict=True):
            if held.tobytes() not in texts:
                texts[held.tobytes()] = self._not_read(positions[held].tolist())
            text = texts[held.tobytes()]
            if cell := self._telling_cell(positions[held].tolist(), statuses, row):
                text += "\n" + message('One cell says "{text}".', text=cell[:LONGEST_QUOTE])
            self.note(row, text)

    def is_a_quantity(self, header: str) -> bool:
        """Whether it is a variable's or a condition's own name. A loose likeness, as of "Width", shows nothing."""
        meant = self._surveyed.meaning(header)
        return bool(meant.name and self._surveyed.is_variable(meant.name) and meant.directness < SYNONYM)

    def _offer_column(self, position: int, cells: Bools, by_value: bool) -> None:
        """Offers to dismiss it whole, or `by_value`, so that "No" can go and "Yes" stay."""
        header = self._table.title(position)
        field = Field(self._table, header, self._table.columns[position], cells)
        sheet = name_of(self._table)
        if by_value:
            for text, count in field.counts.items():
                entry = {"name": header, "text": text}
                evidence = message("{sheet}, cells: {count:,}.", sheet=sheet, count=count)
                self._log.offer_to_dismiss(_COLUMNS, f"{header}: {text}", entry, evidence)
        else:
            self._log.offer_column(_COLUMNS, header, f"{sheet}: {field.overview()}")

    def _not_read(self, positions: list[int]) -> str:
        headers = [self._table.title(position) for position in positions]
        if len(headers) > 1:
            listed = ", ".join(f'"{header}"' for header in headers[:_MOST_LISTED])
            if len(headers) > _MOST_LISTED:
                listed += ", …"
            text = message("These columns are not read: {headers}.", headers=listed)
            mend = message("Say under columns what each holds, or list it under reading.dismiss.")
        elif self.is_a_quantity(headers[0]) and not self._is_survey:
            text = message('The column "{header}" is not read.', header=headers[0])
            mend = message(
                "If it holds readings, name this table under inputs.surveys too. If not, list it under reading.dismiss."
            )
        else:
            meant = nearest(split_unit(headers[0])[0], self._names, cutoff=_ALIKE)
            text = suggesting(message('The column "{header}" is not read.', header=headers[0]), meant)
            mend = message("Say under columns which variable it holds, or list it under reading.dismiss.")
        return f"{text}\n{mend}"

    def _telling_cell(self, positions: list[int], statuses: list[int], row: int) -> str | None:
        """The unread cell of the row that its page shows: the first that warns, or else a status that stands alone."""
        cells = [self._table.columns[position][row] for position in positions]
        if len(positions) == 1 and positions[0] in statuses:
            return cells[0]
        return next(filter(warns, cells), None)

    def _where(self, row: int) -> str:
        return message("{sheet}, line {line:d}.", sheet=name_of(self._table), line=self._table.lines[row])


def first_rows(cells: Bools, *keys: Ints) -> list[int]:
    """Among these rows, the first with each combination of the keys."""
    rows = np.flatnonzero(cells)
    return rows[~pd.DataFrame({place: key[rows] for place, key in enumerate(keys)}).duplicated()].tolist()


def _is_a_status(field: Field) -> bool:
    return field.is_flag or (field.is_small_set and not field.is_numeric and bears_on_safety(field.header))


def _quoted(header: str, text: str) -> str:
    if is_recommendation(header):
        return message('The surveyor recommends: "{text}".', text=text)
    return message('The column "{header}" says "{text}", which is not understood.', header=header, text=text)
