"""All that the rules look at, and the form in which they answer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints, Texts
from ..evidence import Evidence
from ..evidence.notes import worded
from ..evidence.timeline import days

# From the worst. A structure gets the first that any of its findings gives, and `adequate` if none gives one.
CATEGORIES = ("critical", "deficient", "not_assessed", "watch", "unconfirmed", "adequate")
CRITICAL, DEFICIENT, NOT_ASSESSED, WATCH, UNCONFIRMED, ADEQUATE = range(len(CATEGORIES))
DECLARED = ("state", "conclusion", "defect")  # the rules on what an engineer has found, which no reading outweighs
SOON_CHANCE = 0.10  # of being below the target, or past a threshold, within five years


@dataclass(frozen=True)
class Case:
    evidence: Evidence
    # SURVEYED, SOLVED and YEARS, with `structure`, `margin`, `is_durability` and `code_utilization`.
    elements: pd.DataFrame
    conditions: pd.DataFrame  # CONDITIONS, with the `label` of each
    planned: pd.DataFrame  # PLANNED
    life: pd.DataFrame  # LIFE
    wear: pd.DataFrame  # the outlook's: the variables that matter
    odd_readings: pd.DataFrame  # ODD_READINGS, with `beta`
    notes: pd.DataFrame  # NOTES
    breaches: pd.DataFrame  # NOTES on what lies outside its formula's range

    @cached_property
    def has_result(self) -> Bools:
        """Of each structure: a β, or a condition that is kept for it."""
        assessed = self.elements["margin"].notna().to_numpy(copy=True)
        assessed[self.conditions["element"].to_numpy(int)] = True
        return np.bincount(self.elements["structure"], assessed, len(self.evidence.inputs.structures)) > 0

    @cached_property
    def is_too_safe(self) -> Bools:
        """Of each element that meets its target: whether its β, as designed or surveyed, is above `highest_beta`."""
        highest = np.zeros(len(self.elements))
        for kind, problem in self.evidence.portfolio.element_types.items():
            highest[self.evidence.designs.members[kind]] = problem.questioned_above
        beta = np.fmax(self.elements["beta"], self.elements["beta_design"]).to_numpy(float)
        return (beta > highest) & (self.elements["margin"] >= 0).to_numpy()

    @cached_property
    def ahead_gives(self) -> Ints:
        """What a poor forecast gives each element. While a variable that matters is unread, it is only an estimate."""
        has_unread = self.elements["element"].isin(self.wear["element"][self.wear["day"].isna()])
        return np.where(self.elements["was_read"] & ~has_unread & ~self.is_too_safe, WATCH, UNCONFIRMED)

    def on_elements(self, element: Any, gives: Any, text: Any, remedy: Any = "", **more: Any) -> pd.DataFrame:
        element = np.asarray(element, np.int32)
        return findings(self.elements["structure"].to_numpy()[element], gives, text, remedy, element=element, **more)

    def structures_named(self, ids: pd.Series) -> Ints:
        """−1 for an id that is not in the register."""
        known = self.evidence.inputs.structures["structure_id"]
        return pd.Index(known).get_indexer(ids.astype(str)) if len(ids) else np.zeros(0, int)

    def so_far(self, dates: pd.Series) -> Bools:
        """Whether each date is given, and not after the as-of date."""
        return dates.notna().to_numpy() & (days(dates) <= self.evidence.timeline.today)


def findings(structure: Any, gives: Any, text: Any, remedy: Any = "", **more: Any) -> pd.DataFrame:
    """`gives` is a category's number: ADEQUATE for a finding that is only to be recorded.

    `more` may hold `element`, `file` and `line`. Each value is one for all the rows, or one for each.
    """
    given = {"structure": structure, "element": -1, "gives": gives, "text": text, "remedy": remedy}
    given |= {"file": None, "line": 0} | more
    kinds = {"structure": np.int32, "element": np.int32, "gives": np.int8, "line": np.int32}
    return pd.DataFrame(
        {
            name: pd.Series(np.broadcast_to(np.asarray(values, kind), len(structure)), dtype=kind)
            for name, values in given.items()
            for kind in [kinds.get(name, object)]
        }
    )


def together(*parts: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([findings([], ADEQUATE, ""), *parts], ignore_index=True)


def listed(element: Any, names: Any, count: int) -> Texts:
    """For each of `count` elements, its rows' names in one line. Those past the 62nd distinct name are left out."""
    code, distinct = pd.factorize(np.asarray(names, object))
    bits = np.zeros(count, np.int64)
    np.bitwise_or.at(bits, np.asarray(element, int), 1 << np.minimum(code, 62))
    return worded(lambda own: ", ".join(name for bit, name in enumerate(distinct[:62]) if own >> bit & 1), bits)
