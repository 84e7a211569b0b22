"""Dates as day numbers, and the events that restart an element's clock."""

from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...inputs import Inputs
from ...uncertainty.load_steps import LoadSteps

YEAR = 365.25
NEVER = -1_000_000
_SPAN = 4_000_000


def days(dates: pd.Series | date) -> Ints:
    return np.asarray(dates, "datetime64[D]").astype(np.int64)


def dates(day_numbers: Floats) -> np.ndarray:
    known = np.isfinite(day_numbers)
    whole = np.where(known, day_numbers, 0).astype(np.int64).astype("datetime64[D]")
    return np.where(known, whole, np.datetime64("NaT")).astype("datetime64[s]")


@dataclass(frozen=True)
class Timeline:
    """Repairs and replacements count once they have happened. Changes of load count when planned, too.

    `loads` holds the factors on the whole load. The outlook folds the other works into it.
    """

    today: int
    built: Ints
    restarts: Ints  # sorted keys of element and day
    renewals: Ints
    loads: LoadSteps  # in years since 1970

    @classmethod
    def of(cls, inputs: Inputs, as_of: date) -> "Timeline":
        events, today = inputs.events, int(days(as_of))
        element, day = events["element"].to_numpy(np.int64), days(events["date"])
        is_load = ((events["event"] == "load_change") & events["variable"].isna()).to_numpy()
        restarts, done = events["event"].isin(("repair", "replacement")).to_numpy(), day <= today
        renews = (events["event"] == "replacement").to_numpy()
        size, keys = len(inputs.elements), _keys(element, day)
        loads = LoadSteps.of(size, element[is_load], day[is_load] / YEAR, events["factor"].to_numpy(float)[is_load])
        built = days(inputs.structures["built"])[inputs.elements["structure"].to_numpy()]
        return cls(today, built, np.sort(keys[done & restarts]), np.sort(keys[done & renews]), loads)

    def stint(self, element: Ints, day: Ints) -> Ints:
        """A number that changes with the element and at each of its restarts."""
        return element + np.searchsorted(self.restarts, _keys(element, day), side="right")

    def origin(self, element: Ints, day: Ints | int) -> Ints:
        """The day from which the element's age counts."""
        return np.maximum(_latest(self.restarts, element, day), self.built[element])

    def restarted(self, element: Ints, day: Ints) -> Bools:
        """Of visits sorted by element and day: whether a repair or replacement came since the element's one before."""
        return np.diff(self.origin(element, day), prepend=0) != 0

    def new_on(self, element: Ints, day: Ints | int) -> Ints:
        """The day on which the element that stood on this day was built, or put in place of another."""
        return np.maximum(self.renewed(element, day), self.built[element])

    def renewed(self, element: Ints, day: Ints | int) -> Ints:
        """The day of the latest replacement, before which readings are of another element."""
        return _latest(self.renewals, element, day)


def _keys(element: Ints, day: Ints | int) -> Ints:
    return element.astype(np.int64) * _SPAN + (day - NEVER)


def _latest(keys: Ints, element: Ints, day: Ints | int) -> Ints:
    found = np.append(-_SPAN, keys)[np.searchsorted(keys, _keys(element, day), side="right")]
    return np.where(found // _SPAN == element, found % _SPAN + NEVER, NEVER)
