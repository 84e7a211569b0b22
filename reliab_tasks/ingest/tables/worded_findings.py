"""Words that stand in place of a reading, and tell what was found: a hole, or a tell-tale that is broken or whole."""

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ..sheets.ledger import Fate
from ..sheets.log import text_dismissed
from ..words import words
from .confirmations import Confirmations
from .grades import level_of
from .quantities import Quantities
from .rows import Rows
from .survey_layout import Cells

_MENDING = ("repair", "replacement")
_LOST_SECTION = "critical"
_BROKEN_GAUGE = "serious"


class WordedFindings:
    """Takes such cells out of the readings, and keeps the `defects` that they tell of."""

    def __init__(self, quantities: Quantities, confirmations: Confirmations) -> None:
        self._quantities = quantities
        self._confirmations = confirmations
        self.defects: list[pd.DataFrame] = []

    def take(self, rows: Rows, cells: Cells, element: Ints, dates: np.ndarray, quantity: Ints, live: Bools) -> None:
        """Those of one column leave `live`. A word to which the config gives a level is a reading, and stays."""
        lost = self._lost_sections(rows, cells, live)
        if lost.any():
            names = cells.names.cells()[lost] if cells.is_long else rows.header(cells.position)
            self._keep(rows, cells, element, dates, lost, names, _LOST_SECTION)
        live &= ~lost

        broken = self._of_a_gauge("finding.gauge_broken", rows, cells, quantity, live)
        if broken.any():
            standing = self._unsettled(rows, cells, element, dates, quantity, broken)
            called = np.array([next(iter(own.labels), own.name) for own in self._quantities.all], object)
            self._keep(rows, cells, element, dates, standing, called[quantity[standing]], _BROKEN_GAUGE)
        live &= ~broken

        intact = self._of_a_gauge("finding.gauge_intact", rows, cells, quantity, live)
        rows.enter(cells.position, intact, Fate.HARMLESS)
        live &= ~intact

    def _lost_sections(self, rows: Rows, cells: Cells, live: Bools) -> Bools:
        conditions = [quantity.condition for quantity in self._quantities.all if quantity.condition]

        def is_lost(text: str) -> bool:
            return words("finding.section_lost").fit(text) and all(np.isnan(level_of(own, text)) for own in conditions)

        return rows.column(cells.position).where(is_lost, live)

    def _of_a_gauge(self, entry: str, rows: Rows, cells: Cells, quantity: Ints, live: Bools) -> Bools:
        """The cells of measurements that fit this entry of the words."""
        column = rows.column(cells.position)
        found = np.zeros(len(live), bool)
        for number, condition in self._quantities.measurements.items():
            fitting = column.where(words(entry).fit, live & (quantity == number))
            for code in np.flatnonzero(column.used(fitting)):
                if np.isnan(level_of(condition, column.texts[code])):
                    found |= fitting & (column.codes == code)
        return found

    def _unsettled(
        self, rows: Rows, cells: Cells, element: Ints, dates: np.ndarray, quantity: Ints, broken: Bools
    ) -> Bools:
        """Those of the broken gauges that the config neither dismisses nor confirms."""
        column = rows.column(cells.position)
        header = rows.title(cells.position)
        dismissed = broken & rows.dismissed_texts(column, header)
        rows.enter(cells.position, dismissed, Fate.DISMISSED)
        for row in np.flatnonzero(dismissed).tolist():
            rows.note(row, text_dismissed(column[row], rows.dismissal_of(column[row], header)))
        names = [own.name for own in self._quantities.all]
        left = broken & ~dismissed
        confirmed = self._confirmations.of_findings(rows, left, element, dates, quantity, names, column)
        rows.use(cells.position, among=confirmed)
        return left & ~confirmed

    def _keep(
        self,
        rows: Rows,
        cells: Cells,
        element: Ints,
        dates: np.ndarray,
        found: Bools,
        names: np.ndarray | str,
        severity: str,
    ) -> None:
        texts = rows.column(cells.position).cells()[found]
        defects = {
            "structure": rows.structure[found].astype(np.int32),
            "element": pd.array(element[found], "Int32"),
            "date": dates[found].astype("datetime64[s]"),
            "description": pd.array(names + np.array(": ", object) + texts, str),
            "severity": severity,
            "file": rows.table.file,
            "line": rows.table.lines[found],
        }
        if found.any():
            self.defects.append(pd.DataFrame(defects).drop_duplicates(["element", "date"]))
        rows.use(cells.position, among=found)


def mended_by_works(defects: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """These defects, each mended by its element's next repair or replacement. A strengthening mends a lost section."""
    works = events[["element", "date", "event"]]
    pairs = (
        defects[["element", "date", "severity"]].reset_index().merge(works, on="element", suffixes=("", "_of_works"))
    )
    makes_up_for_it = (pairs["event"] == "strengthening") & (pairs["severity"] == _LOST_SECTION)
    mends = (pairs["event"].isin(_MENDING) | makes_up_for_it) & (pairs["date_of_works"] > pairs["date"])
    mended = pairs[mends].groupby("index")["date_of_works"].min()
    return defects.assign(mended=mended.reindex(defects.index).astype("datetime64[s]"))
