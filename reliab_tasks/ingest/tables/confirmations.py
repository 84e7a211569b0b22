"""Odd readings and factors that the config vouches for."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Bools, Floats, Ints
from ...messages import message
from ...model.reading import Confirmation
from ..files.table import FileColumn
from ..sheets.directory import loose_id
from ..sheets.log import Log, with_note
from .ids import Register
from .rows import Rows

_SAME_VALUE = 0.005  # a converted value is copied from a notice, rounded


class Confirmations:
    def __init__(self, confirmations: Sequence[Confirmation], register: Register) -> None:
        self._all, self._register = confirmations, register
        self._unused = dict.fromkeys(confirmations)

    def among(
        self,
        rows: Rows,
        live: Bools,
        element: Ints,
        dates: np.ndarray,
        quantity: Ints,
        names: Sequence[str],
        values: Floats,
    ) -> Bools:
        """Which of these rows are confirmed. `quantity` numbers the `names`; `element` is -1 for a whole structure."""
        confirmed = np.zeros(len(live), bool)
        for own in self._all:
            found = self._named_by(own, rows, live, element, dates, quantity, names)
            if own.value is not None:
                found &= np.isclose(values, own.value, rtol=_SAME_VALUE, atol=0)
            for row in np.flatnonzero(found)[:1].tolist():
                shown = ", ".join(f"{value:g}" for value in values[found][:10]) + ("…" if found.sum() > 10 else "")
                rows.note(row, self._used(own, shown))
            confirmed |= found
        return confirmed

    def of_findings(
        self,
        rows: Rows,
        live: Bools,
        element: Ints,
        dates: np.ndarray,
        quantity: Ints,
        names: Sequence[str],
        texts: FileColumn,
    ) -> Bools:
        """The same for words in place of a reading. An entry must give the date, lest it hide next year's too."""
        confirmed = np.zeros(len(live), bool)
        for own in self._all:
            if own.date is not None and own.value is None:
                found = self._named_by(own, rows, live, element, dates, quantity, names)
                for row in np.flatnonzero(found).tolist():
                    rows.note(row, self._used(own, texts[row]))
                confirmed |= found
        return confirmed

    def of_design(self, structure_id: str, element_id: str, name: str, value: float) -> str | None:
        """The notice, if an element's design value is confirmed."""
        for own in self._all:
            if (
                (own.variable, own.date, self._register.named([own.structure_id])) == (name, None, [structure_id])
                and loose_id(own.element_id or element_id, True) == loose_id(element_id, True)
                and (own.value is None or np.isclose(value, own.value, rtol=_SAME_VALUE, atol=0))
            ):
                return self._used(own, f"{value:g}")
        return None

    def note_unused(self, config: str, log: Log) -> None:
        for own in self._unused:
            text = message(
                'reading.confirm: no {name} of "{id}" fits this entry.', name=own.variable, id=own.structure_id
            )
            log.note(config, None, text, next(iter(self._register.named([own.structure_id])), None))

    def _named_by(
        self,
        own: Confirmation,
        rows: Rows,
        live: Bools,
        element: Ints,
        dates: np.ndarray,
        quantity: Ints,
        names: Sequence[str],
    ) -> Bools:
        found = live & np.array([*(name == own.variable for name in names), False])[quantity]
        found &= rows.structure == next(iter(self._register.numbers_of([own.structure_id])), -2)
        if own.element_id is not None:
            ids = [loose_id(self._register.element_ids[e], True) if e >= 0 else None for e in element[found]]
            found[found] = np.array(ids, object) == loose_id(own.element_id, True)
        if own.date is not None:
            found &= dates == np.datetime64(own.date)
        return found

    def _used(self, confirmation: Confirmation, shown: str) -> str:
        self._unused.pop(confirmation, None)
        text = message("The config confirms {name} = {values}.", name=confirmation.variable, values=shown)
        return with_note(text, confirmation.note)
