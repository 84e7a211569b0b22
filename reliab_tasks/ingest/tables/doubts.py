"""Readings that are used or passed over with a doubt: slips of unit or sign, bounds, and a load seen on one day."""

import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...messages import message
from ...model.condition import Condition
from ...model.reading import Reading
from ..cells.numbers import Numbers
from ..sheets.ledger import Fate
from .confirmations import Confirmations
from .odd_measurements import falls_below_zero, least_so_far, of_the_other_sign
from .quantities import Quantities
from .rows import Rows
from .unit_slips import slip_notice

# Halfway to the nearest other unit. Beyond it, on the safe side, another unit explains a value better than its own.
_HALFWAY = 10.2**0.5
_WILD = 5.0  # times the median of its survey: halfway from a strong reading to a dropped decimal point
_WILD_OVER_DESIGN = 2.0  # our own choice, so that a sound reading among pits is not the wild one
_WIDE_RANGE = 0.15  # half of it, over its middle


@dataclass(frozen=True)
class Read:
    """A column of readings, with an entry for each row of its table."""

    rows: Rows
    position: int
    element: Ints
    dates: np.ndarray
    quantity: Ints
    typed: Numbers
    live: Bools

    @property
    def values(self) -> Floats:
        return self.typed.values


class Doubts:
    def __init__(
        self,
        quantities: Quantities,
        design_values: pd.DataFrame,
        evidence: pd.DataFrame,
        reading: Reading,
        confirmations: Confirmations,
    ) -> None:
        self._quantities, self._evidence, self._confirmations = quantities, evidence, confirmations
        self._slip_ratio = reading.slip_ratio
        self._safe_ratio = self._slip_ratio if "slip_ratio" in reading.model_fields_set else _HALFWAY
        self._name_codes = np.array([*(quantities.names.index(quantity.name) for quantity in quantities.all), 0])
        codes = pd.Index(quantities.names).get_indexer(design_values["variable"])
        self._own_keys = pd.Index(design_values["element"].to_numpy(np.int64) * len(quantities.names) + codes)
        self._own_values = np.append(design_values["value"].to_numpy(), np.nan)

    def check(self, reads: list[Read]) -> list[Bools]:
        """Which readings of each column of a table the config confirms. Those that are held back leave `live`."""
        names = [quantity.name for quantity in self._quantities.all]
        confirmed, designs, far = [], [], []
        for read in reads:
            own = self._confirmations.among(
                read.rows, read.live, read.element, read.dates, read.quantity, names, read.values
            )
            design = self._design(read)
            self._bounds(read, own)
            self._loads_of_the_day(read, design, own)
            confirmed.append(own)
            designs.append(design)
            far.append(self._far_from_design(read, design, own))
        self._against_their_surveys(reads, designs, far, confirmed)
        for number, condition in self._quantities.measurements.items() if reads else ():
            self._odd_measurements(reads, confirmed, number, condition)
        return confirmed

    def _design(self, read: Read) -> Floats:
        quantities = self._quantities
        design = quantities.column(
            [q.variable.design_mean if q.variable else np.nan for q in quantities.all], read.quantity
        )
        if not len(self._own_keys):
            return design
        keys = read.element.astype(np.int64) * len(quantities.names) + self._name_codes[read.quantity]
        own = self._own_values[self._own_keys.get_indexer(keys)]
        return np.where(np.isnan(own), design, own)

    def _bounds(self, read: Read, confirmed: Bools) -> None:
        bounds, half, rows = read.typed.bounds, read.typed.half_ranges, read.rows
        if bounds is None or half is None or not (bounds.any() or half.any()):
            return
        quantities, column = self._quantities, rows.column(read.position)
        worsening = quantities.column(quantities.worsening, read.quantity)
        is_condition = quantities.column([q.condition is not None for q in quantities.all], read.quantity) == 1
        may_be_worse = ((bounds != 0) & (bounds != -worsening)) | (
            ~is_condition & (half > _WIDE_RANGE * np.abs(read.values))
        )
        read.values[:] += np.where(is_condition, worsening * half, 0)

        def taken(row: int) -> str:
            name = quantities.all[read.quantity[row]].name
            return message(
                '"{text}" is read as {name} = {value:g}.', text=column[row], name=name, value=read.values[row]
            )

        worse = message("The truth may be worse. Read it again, or confirm it under reading.confirm.")
        doubtful = read.live & may_be_worse & ~confirmed
        self._note_each(read, doubtful, lambda row: f"{taken(row)}\n{worse}", "bound")
        self._note_each(read, read.live & ((bounds != 0) | (half > 0)) & ~doubtful, taken)

    def _loads_of_the_day(self, read: Read, design: Floats, confirmed: Bools) -> None:
        for number, quantity in enumerate(self._quantities.all):
            variable = quantity.variable
            if not variable or variable.measurable or not (variable.dist in ("gumbel", "gev") or variable.period):
                continue
            if (own := read.live & (read.quantity == number)).any() and (
                variable.kind == "load" or (variable.kind is None and self._quantities.worsening[number] > 0)
            ):
                expected = np.where(np.isnan(design), self._least_annual_mean(quantity.type, quantity.name), design)
                largest = self._question_load(read, quantity.name, own, expected, confirmed)
                # The law of a load record is not known yet, so none of its readings is sure to raise it.
                passed_over = own & ~(largest & (not variable.maxima))
                read.rows.enter(read.position, passed_over, Fate.HARMLESS)
                read.live[:] &= ~passed_over

    def _question_load(self, read: Read, name: str, own: Bools, expected: Floats, confirmed: Bools) -> Bools:
        """Returns each element's largest reading, if it raises the load. Several would also narrow its scatter."""

        def lower(_: int) -> str:
            return message(
                "{name} is a maximum over years, so a load seen on one day does not lower it. "
                "If the reading is of that maximum, give the variable measurable: true.",
                name=name,
            )

        def higher(row: int) -> str:
            return message(
                "{name} = {value:g} was seen on one day, and exceeds its expected maximum of {expected:g}. "
                "Review the load in the config, or confirm the reading under reading.confirm.",
                name=name,
                value=read.values[row],
                expected=expected[row],
            )

        above = own & (read.values > expected)
        self._note_each(read, own & ~above, lower)
        self._note_each(read, above & ~confirmed, higher, "load_of_the_day")
        largest = pd.Series(read.values[above], np.flatnonzero(above)).groupby(read.element[above]).idxmax()
        return np.isin(np.arange(len(own)), largest)

    def _least_annual_mean(self, kind: str, name: str) -> float:
        """Of the sites of a load record."""
        cells = self._evidence["cells"][self._evidence["subject"] == f"maxima:{kind}:{name}"]
        record = pd.DataFrame([json.loads(text) for text in cells], columns=["value", "group"])
        return float(record.groupby("group", dropna=False)["value"].mean().min()) if len(record) else 0.0

    def _far_from_design(self, read: Read, design: Floats, confirmed: Bools) -> Bools:
        """The readings that another unit would explain better than their own."""
        quantities, values, least = self._quantities, read.values, min(self._safe_ratio, self._slip_ratio)
        odd = np.flatnonzero(
            ((values > least * design) | (values * least < design)) & (values > 0) & (design > 0) & read.live
        )
        if not len(odd := odd[~confirmed[odd]]):
            return np.zeros(len(values), bool)
        variables, quantity, value, mean = (
            [q.variable for q in quantities.all],
            read.quantity[odd],
            values[odd],
            design[odd],
        )
        std = quantities.column([v.design_std if v else np.nan for v in variables], quantity)
        worsening = quantities.column(quantities.worsening, quantity)
        worn = mean + (worsening > 0) * quantities.column([(v and v.typical_loss) or 0.0 for v in variables], quantity)
        ratio = np.where(value > mean, value / worn, mean / value)
        on_safe_side = np.sign(value - mean) == -worsening
        # In logarithms too, since a widely scattered variable is often several times its mean.
        unlikely = (
            on_safe_side & (np.log(ratio) > 4 * np.sqrt(np.log1p((std / mean) ** 2))) & (ratio > self._safe_ratio)
        )
        far = np.zeros(len(values), bool)
        far[odd] = unlikely | ((ratio > self._slip_ratio) & (np.abs(value - mean) > 3 * std))
        return far

    def _against_their_surveys(
        self, reads: list[Read], designs: list[Floats], far: list[Bools], confirmed: list[Bools]
    ) -> None:
        """A unit is that of a whole survey, so a lone odd reading is no slip of units.

        A bad one is a weak spot, and counts. A good one that is many times the rest is held back and asked about,
        since it would widen the scatter until a sound element failed.
        """
        quantities = self._quantities
        worsening = [quantities.column(quantities.worsening, read.quantity) for read in reads]
        large = [
            read.live & ~vouched & (side < 0) & (read.values > _WILD_OVER_DESIGN * design)
            for read, design, vouched, side in zip(reads, designs, confirmed, worsening, strict=True)
        ]
        suspects = [read.element[own | big] for read, own, big in zip(reads, far, large, strict=True)]
        if not any(map(len, suspects)):
            return
        surveys = _surveys_of(reads, far, np.concatenate(suspects))
        for read, design, is_far, is_large, side, survey in zip(
            reads, designs, far, large, worsening, surveys, strict=True
        ):
            wild = is_large & (survey["size"] > 2).to_numpy() & (read.values > _WILD * survey["median"].to_numpy())
            self._hold_back(read, wild, survey["median"].to_numpy())
            weak_spot = (np.sign(read.values - design) == side) & (survey["all_far"] == 0).to_numpy()

            def text(row: int, read: Read = read, design: Floats = design) -> str:
                return slip_notice(quantities.all[read.quantity[row]], read.values[row], design[row])

            # They are kept, since a ruined element can look like a slip.
            self._note_each(read, is_far & ~wild & ~weak_spot, text, "unit")

    def _odd_measurements(self, reads: list[Read], confirmed: list[Bools], number: int, condition: Condition) -> None:
        """Questions the readings of a measurement, in all a table's columns, that may look safer than they are."""
        own = np.array([read.live & (read.quantity == number) for read in reads])
        parts = [
            (read.element[mask], read.dates[mask], read.values[mask]) for read, mask in zip(reads, own, strict=True)
        ]
        element, dates, values = map(np.concatenate, zip(*parts, strict=True))
        if not len(values):
            return
        reversed_sign = of_the_other_sign(condition, values)
        wild = np.zeros(len(values), bool)
        least = values
        if condition.worsening < 0 and not falls_below_zero(condition, values):
            wild = values > _WILD_OVER_DESIGN * np.median(values)  # which stands in for a design value
            least = least_so_far(element, dates, values) if wild.any() else values
            wild &= (least > 0) & (values > _WILD * least)
        places = np.zeros(own.shape, int)  # of each cell among the `values`
        places[own] = np.arange(len(values))
        for read, questioned, place in zip(reads, own & ~np.array(confirmed), places, strict=True):
            self._question_sign(read, questioned & reversed_sign[place])
            self._hold_back(read, questioned & wild[place], least[place])

    def _question_sign(self, read: Read, found: Bools) -> None:
        def text(row: int) -> str:
            return message(
                "{name} = {value:g} and its limit differ in sign, so it counts as safe. "
                "Correct its sign or `worse` in the config, or confirm it under reading.confirm.",
                name=self._quantities.all[read.quantity[row]].name,
                value=read.values[row],
            )

        self._note_each(read, found, text, "unit")

    def _hold_back(self, read: Read, wild: Bools, medians: Floats) -> None:
        for row in np.flatnonzero(wild).tolist():
            text = message(
                "{name} = {value:g} is {times:.0f} times the other readings, and is not used. "
                "Correct it, or confirm it under reading.confirm.",
                name=self._quantities.all[read.quantity[row]].name,
                value=read.values[row],
                times=read.values[row] / medians[row],
            )
            read.rows.note(row, text, "unit")
        read.rows.enter(read.position, wild, Fate.DOUBTED)
        read.live[:] &= ~wild

    @staticmethod
    def _note_each(read: Read, mask: Bools, text: Callable[[int], str], rule: str | None = None) -> None:
        """One notice for each element and quantity."""
        found = np.flatnonzero(mask)
        keys = read.element[found].astype(np.int64) * (read.quantity.max(initial=0) + 1) + read.quantity[found]
        for row in np.sort(found[np.unique(keys, return_index=True)[1]]).tolist():
            read.rows.note(row, text(row), rule)


def _surveys_of(reads: list[Read], far: list[Bools], elements: Ints) -> list[pd.DataFrame]:
    """For each column's rows, of the readings of that quantity on that day: `size`, `median` and `all_far`.

    They are NaN but for the readings of these elements.
    """
    parts = []
    for read, is_far in zip(reads, far, strict=True):
        own = {"element": read.element, "day": read.dates.astype(np.int64), "quantity": read.quantity}
        wanted = read.live & np.isin(read.element, elements) & (read.values > 0)
        parts.append(pd.DataFrame(own | {"value": read.values, "far": is_far.astype(float)})[wanted])
    by_survey = pd.concat(parts, keys=range(len(parts))).groupby(["element", "day", "quantity"])
    found = pd.DataFrame(
        {
            "size": by_survey["value"].transform("size"),
            "median": by_survey["value"].transform("median"),
            "all_far": by_survey["far"].transform("min"),
        }
    )
    every = pd.MultiIndex.from_product([range(len(reads)), range(len(reads[0].live))])
    return [own for _, own in found.reindex(every).groupby(level=0)]
