"""Finds the structure and element that a row names, and rejects the rows that name none."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ...messages import message
from ..files.table import FileColumn
from ..sheets.directory import AMBIGUOUS, UNKNOWN, Directory, has_leading_zeros, index_of, loose_id, plain_id
from ..sheets.ledger import Fate
from ..sheets.log import text_dismissed
from ..sheets.titles import name_of
from .rows import Rows


def plain_ids(column: FileColumn) -> pd.api.extensions.ExtensionArray:
    return pd.array([plain_id(text) for text in column.texts], str)[column.codes]


class Register(Directory):
    """The structures and, once they are read, their elements. Both are sorted by id."""

    def __init__(self, structures: pd.DataFrame, aliases: Mapping[str, str]) -> None:
        super().__init__(structures, aliases)
        self.built = structures["built"].to_numpy("datetime64[D]")
        self.unusable = structures["problem"].notna().to_numpy()
        self._owners: dict[int, tuple[FileColumn, Ints]] = {}

    def set_elements(self, elements: pd.DataFrame) -> None:
        self.elements = elements
        self.element_ids = elements["element_id"].to_numpy(object)
        self.structure_of = elements["structure"].to_numpy()

    def owners(self, ids: FileColumn) -> Ints:
        """The structure of each row; below 0 where it has none."""
        if id(ids) not in self._owners:
            self._owners[id(ids)] = ids, self.match(list(ids.texts)).astype(np.int32)
        return self._owners[id(ids)][1][ids.codes]

    def find_structures(self, rows: Rows, usable_only: bool = True) -> Ints:
        """The same, with -1 for none. Rows whose structure is unknown or unusable are rejected."""
        rows.reject_blank("structure_id")
        column = rows.column("structure_id")
        found = self.owners(column)
        structure = rows.structure = np.maximum(found, -1)
        rows.owner = lambda row: self.structure_ids[structure[row]] if structure[row] >= 0 else None
        matched = self._owners[id(column)][1]
        respelt = column.used(rows.live) & (matched >= 0) & (self.structure_ids[matched] != column.texts)
        for code in np.flatnonzero(respelt)[:1]:
            if plain_id(column.texts[code]) != self.structure_ids[matched[code]]:
                self._note_match(rows, column.texts[code], self.structure_ids[matched[code]])
        self._dismiss_strangers(rows, rows.live & (found == UNKNOWN))

        def unknown(row: int) -> str:
            reason = message('"{id}" is not in the table of structures.', id=column[row][:80])
            near = self.near(column[row])
            return rows.log.with_suggestion(
                reason, column[row], lambda: [near] if near else self.structure_ids[:20_000]
            )

        rows.reject(found == AMBIGUOUS, "structure_id", message("The id fits several. Store the column as text."))
        rows.reject(found < 0, "structure_id", unknown)
        if usable_only:
            rows.reject(self.unusable[structure], "structure_id", message("The structure's own row was rejected."))
        return structure

    def ask_about(self, given: str, meant: str, rows: Rows, row: int) -> None:
        """Asks whether a rejected row's id is that of a structure, which is not adequate meanwhile."""
        line = int(rows.table.lines[row])
        text = message('"{given}" may be "{known}". If it is, say so under reading.ids.', given=given, known=meant)
        rows.log.note(rows.table.file, line, text, meant, "unread")
        ask = " ".join(
            [
                message("These ids differ from those of structures only in zeros, spaces or signs."),
                message("Which are the same?"),
            ]
        )
        where = message("{sheet}, line {line:d}.", sheet=name_of(rows.table), line=line)
        rows.log.offer(ask, "reading.ids", f"{given} is {meant}", {given: meant}, where)

    def find_elements(self, rows: Rows, structure: Ints, wanted: Bools, reject: bool = True) -> Ints:
        """For the `wanted` rows. -1 stands for an unknown element."""
        column = rows.column("element_id")
        texts = [plain_id(text) for text in column.texts]
        names, keys = self._element_keys
        name = names.get_indexer(texts)[column.codes]
        element = np.where(name < 0, -1, keys.get_indexer(structure.astype(np.int64) * len(names) + name))
        if (strange := np.flatnonzero((element < 0) & wanted)).size:
            as_number = not (has_leading_zeros(texts) and has_leading_zeros(names))
            loose_names = [loose_id(text, as_number) for text in names]
            loose = index_of(((key // len(names), loose_names[key % len(names)]) for key in keys.tolist()), -1)
            loose_texts = np.array([loose_id(text, as_number) for text in texts], object)
            pairs = zip(structure[strange].tolist(), loose_texts[column.codes[strange]], strict=True)
            element[strange] = [loose.get(pair, -1) for pair in pairs]
            for row in strange[element[strange] >= 0][:1]:
                self._note_match(rows, column[row], self.element_ids[element[row]])

        def unknown(row: int) -> str:
            reason = message('"{id}" is not an element of this structure.', id=column[row][:80])
            own = slice(*np.searchsorted(self.structure_of, [structure[row], structure[row] + 1]))
            return rows.log.with_suggestion(reason, column[row], lambda: self.element_ids[own], structure[row])

        rows.reject((element < 0) & wanted & reject, "element_id", unknown)
        rows.element = np.where(wanted, element, -1)
        return rows.element

    def sole_elements(self, among: Bools) -> Ints:
        """Of each structure, the only one of these elements, or -1. A last entry serves the structure -1."""
        sole = np.full(len(self.structure_ids) + 1, -1)
        sole[self.structure_of[among]] = np.flatnonzero(among)
        return np.where(np.bincount(self.structure_of[among], minlength=len(sole)) == 1, sole, -1)

    def too_early(self, structure: Ints, dates: np.ndarray) -> Bools:
        """The dates before their structure was built."""
        # A bare year of construction stands for 1 July, so the first half of that year is not too early.
        year = self.built.astype("datetime64[Y]").astype("datetime64[D]")
        is_july_first = self.built == (year.astype("datetime64[M]") + 6).astype("datetime64[D]")
        return dates < np.where(is_july_first, year, self.built)[structure]

    def reject_before_construction(
        self, rows: Rows, structure: Ints, dates: np.ndarray, among: Bools | bool = True
    ) -> None:
        rows.reject(
            self.too_early(structure, dates) & among,
            "date",
            lambda row: message("The date is before construction ({built}).", built=self.built[structure[row]]),
        )

    @cached_property
    def _element_keys(self) -> tuple[pd.Index, pd.Index]:
        codes, names = pd.factorize(self.element_ids)
        return pd.Index(names, dtype=object), pd.Index(self.structure_of.astype(np.int64) * len(names) + codes)

    @staticmethod
    def _dismiss_strangers(rows: Rows, unknown: Bools) -> None:
        """The rows of a structure that the config says is none of the user's."""
        column = rows.column("structure_id")
        header = rows.header("structure_id")
        dismissed = unknown & rows.dismissed_texts(column, header) if unknown.any() else unknown
        rows.account.enter_rows(dismissed, Fate.DISMISSED)
        rows.note_each(dismissed, lambda row: text_dismissed(column[row], rows.dismissal_of(column[row], header)))
        rows.live &= ~dismissed

    @staticmethod
    def _note_match(rows: Rows, given: str, known: str) -> None:
        text = message(
            'Some ids are spelt otherwise than in the register: "{given}" is read as "{known}".',
            given=given,
            known=known,
        )
        rows.log.note(rows.table.file, None, text)
