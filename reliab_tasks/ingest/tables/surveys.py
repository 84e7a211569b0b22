"""The readings of a survey table."""

from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ...messages import message
from ...model.portfolio import Portfolio
from ..cells.findings import missing_texts
from ..sheets.fields import state_grades
from ..words import words
from .attributes import attributes_of, no_attributes
from .doubts import Doubts, Read
from .ids import Register
from .quantities import Quantities
from .rows import Rows
from .states import state_columns
from .survey_layout import KEYS, Cells, Survey, units_in
from .values import read_values
from .worded_findings import WordedFindings


class SurveyCleaner:
    def __init__(
        self,
        register: Register,
        quantities: Quantities,
        portfolio: Portfolio,
        doubts: Doubts,
        findings: WordedFindings,
        horizon: date,
    ) -> None:
        self._register = register
        self._quantities = quantities
        self._portfolio = portfolio
        self._doubts = doubts
        self._findings = findings
        self._horizon = np.datetime64(horizon)
        # The last entry serves the rejected rows, whose element is -1.
        self._kind = np.append(pd.Index(quantities.types).get_indexer(register.elements["type"]), 0)
        self._name_codes = np.array([*(quantities.names.index(q.name) for q in quantities.all), 0], np.int16)

    def clean(self, survey: Survey) -> pd.DataFrame:
        """The table's readings."""
        rows = survey.rows
        named = rows.live & ~rows.column("element_id").blank
        element = self._register.find_elements(rows, survey.structure, named)
        rows.day = self._dates(survey)
        self._reject_empty(survey)
        is_register = any("built" in own.names for own in rows.siblings) and not named.any()
        attributes = attributes_of(rows, self._portfolio, only_needed=is_register)
        reads = [self._column(survey, cells, element) for cells in survey.cells]
        confirmed = self._doubts.check(reads)
        rows.use(*(name for name in KEYS if name != "date"))
        rows.use("date", among=rows.live & ~np.isnat(rows.day))
        remarks, parts = _remarks(rows), []
        for read, is_confirmed in zip(reads, confirmed, strict=True):
            rows.use(read.position, among=read.live)
            keep = slice(None) if read.live.all() else read.live
            codes = self._name_codes[read.quantity[keep]]
            columns = {
                "element": read.element[keep].astype(np.int32),
                "date": read.dates[keep].astype("datetime64[s]"),
                "variable": pd.Categorical.from_codes(codes, self._quantities.names, validate=False),
                "value": read.values[keep],
                "confirmed": is_confirmed[keep],
                "remark": remarks[keep],
                "attributes": attributes[keep],
                "line": rows.table.lines[keep],
            }
            parts.append(pd.DataFrame(columns, copy=False))
        return pd.concat(parts, ignore_index=True) if parts else self.no_readings()

    def no_readings(self) -> pd.DataFrame:
        columns = {
            "element": np.int32,
            "date": "datetime64[s]",
            "variable": pd.CategoricalDtype(self._quantities.names),
        }
        columns |= {"value": float, "confirmed": bool, "line": np.int32}
        columns |= dict.fromkeys(("remark", "attributes"), pd.CategoricalDtype(pd.Index([], dtype=str)))
        return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in columns.items()})

    def _column(self, survey: Survey, cells: Cells, named: Ints) -> Read:
        rows, position = survey.rows, cells.position
        live = rows.live & cells.given
        text = message('Some readings in the column "{header}" could not be taken.', header=rows.header(position))
        rows.report(position, cells.unseen & rows.live, text)
        if cells.is_long:
            self._leave_states(rows, cells, live)
        dates = rows.day if cells.date is None else self._dated(rows, cells, rows.day, live)
        if cells.date is not None:
            early = live & self._register.too_early(survey.structure, dates)
            text = message("Readings from before the year built are of an earlier structure, and are not used.")
            rows.report(position, early, text)
            live &= ~early
        element = named if (named[live] >= 0).all() else self._elements(survey, cells, named, live)
        return self._read(rows, cells, element, dates, live)

    def _dates(self, survey: Survey) -> np.ndarray:
        rows = survey.rows
        dates = rows.dates_or_none("date")
        needed = np.logical_or.reduce([cells.given for cells in survey.cells if cells.date is None], initial=False)
        if rows.stated_date and (undated := rows.missing("date") & rows.live).any():
            dates[undated] = np.datetime64(rows.stated_date)
            if (undated & needed).any():
                text = message("Rows with no date are dated {date}, as the config says.", date=rows.stated_date)
                rows.log.note(rows.table.file, None, text)
        rows.reject_blank("date", among=needed & np.isnat(dates))
        rows.reject_as_no_date(needed & np.isnat(dates), "date")
        rows.reject(needed & (dates > self._horizon), "date", message("The date is in the future."))
        self._register.reject_before_construction(rows, survey.structure, dates, needed)
        return dates

    def _dated(self, rows: Rows, cells: Cells, dates: np.ndarray, live: Bools) -> np.ndarray:
        """A row's own date is the more exact, where it falls in the column's year."""
        day = np.full(len(dates), cells.date, "datetime64[D]")
        if rows.dated[cells.position].isdigit():
            day = np.where(dates.astype("datetime64[Y]") == day.astype("datetime64[Y]"), dates, day)
        rows.reject(day > self._horizon, cells.position, message("The date is in the future."), live)
        return day

    def _reject_empty(self, survey: Survey) -> None:
        """In a register, or a table by years, a row may well be empty."""
        rows = survey.rows
        if not rows.siblings and all(cells.date is None for cells in survey.cells):
            said = [cells.given | cells.unseen | cells.coded for cells in survey.cells]
            said += [~rows.missing(position) for position in state_columns(rows)]
            said.append(rows.column("remark").where(words("finding.no_access").fit))
            place = "value" if "value" in rows.names else None
            rows.reject(~np.logical_or.reduce(said), place, message("The row holds no reading."))

    def _leave_states(self, rows: Rows, cells: Cells, live: Bools) -> None:
        """A long table may give the technical state as one more variable. It is read with the other states."""
        if (states := live & (state_grades(rows.column(cells.position)) >= 0)).any():
            live &= ~(states & cells.names.rows_of(self._quantities.table(cells.names).max(axis=0) < 0))

    def _elements(self, survey: Survey, cells: Cells, named: Ints, live: Bools) -> Ints:
        """A row that names no element reads the only one of its structure that has such a quantity."""
        element, register, table = named.copy(), self._register, self._quantities.table(cells.names)
        for code in np.flatnonzero(cells.names.used(live & (named < 0))):
            fits = (table[:, code] >= 0) | (table[:, code] < 0).all()
            own = (named < 0) & (cells.names.codes == code)
            element[own] = register.sole_elements(fits[self._kind[:-1]])[survey.structure[own]]
        reason = message("The row names no element, and its structure has not exactly one that this could be read on.")
        if "element_id" in survey.rows.names:
            reason += "\n" + message("If it means the same as above, set reading.fill_down to true.")
        survey.rows.reject(element < 0, "element_id", reason, live)
        return element

    def _read(self, rows: Rows, cells: Cells, element: Ints, dates: np.ndarray, live: Bools) -> Read:
        quantities, kind, names = self._quantities, self._kind[element], cells.names
        quantity = quantities.find(kind, names)
        self._findings.take(rows, cells, element, dates, quantity, live)

        def unknown(row: int) -> str:
            own = quantities.types[kind[row]]
            reason = message('"{name}" is not a variable of type "{type}".', name=names[row][:80], type=own)
            return rows.log.with_suggestion(reason, names[row], lambda: quantities.names_of(own), own)

        rows.reject(quantity < 0, "variable" if cells.is_long else cells.position, unknown, live)
        units = (
            [rows.column("unit")]
            if "unit" in rows.names and (cells.is_long or cells.position not in rows.units)
            else []
        )
        units += units_in(names, quantities) if cells.is_long else []
        typed = read_values(rows, cells.position, quantities, quantity, live, units, names if cells.is_long else None)
        return Read(rows, cells.position, element, dates, quantity, typed, live)


def _remarks(rows: Rows) -> pd.Categorical:
    columns = [rows.column(position) for position in rows.positions("remark")]
    if not columns:
        return no_attributes(rows.table.size)
    if len(columns) > 1:
        return pd.Categorical(
            pd.array(
                ["; ".join(filter(None, row)) or None for row in zip(*(own.cells() for own in columns), strict=True)],
                str,
            )
        )
    return pd.Categorical(
        pd.array([None if text.lower() in missing_texts() else text for text in columns[0].texts], str)
    )[columns[0].codes]
