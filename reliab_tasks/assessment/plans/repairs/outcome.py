"""What a plan does for safety: which structures are below their target in each of its years."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Ints
from .actions import Bundle
from .needs import Needs, Prognosis

Lasting = Callable[[Prognosis, Bundle], Ints]  # such as Prognosis.until


@dataclass(frozen=True)
class Outcome:
    is_short: Bools  # (years, elements), once each year's works are done
    is_below: Bools  # (years, structures), likewise
    was_below: Bools  # of each structure, today

    @classmethod
    def of(cls, needs: Needs, rows: pd.DataFrame) -> "Outcome":
        """With the funded ones of these rows, which are `in_sequence`."""
        is_short = _by_year(needs, rows, needs.falls, Prognosis.until)

        def of_structures(elements: Bools) -> Bools:
            return needs.is_unpriced | (np.bincount(needs.structure[elements], minlength=len(needs.is_unpriced)) > 0)

        return cls(is_short, np.array([of_structures(own) for own in is_short]), of_structures(needs.is_below))

    @property
    def cured_in(self) -> Ints:
        """The first year in which a structure that is below its target today is not; else −1."""
        return np.where(self.was_below & ~self.is_below.all(axis=0), self.is_below.argmin(axis=0), -1)

    @property
    def falls_in(self) -> Ints:
        """The first year in which a structure that meets its target, today or once it is cured, does not; else −1."""
        return _first_onset(self.was_below, self.is_below)

    @property
    def stays_below(self) -> Bools:
        """Of each structure: below its target today, and through all the years."""
        return self.was_below & self.is_below.all(axis=0)


def critical_in(needs: Needs, rows: pd.DataFrame, unrepaired: Ints, was_critical: Bools) -> Ints:
    """The first year in which a β makes each structure critical, or does so again, despite the plan; else −1.

    `unrepaired` is that year for each element with no repair.
    """
    by_element = _by_year(needs, rows, unrepaired, Prognosis.critical_from)
    is_critical = [np.bincount(needs.structure[own], minlength=len(was_critical)) > 0 for own in by_element]
    return _first_onset(was_critical, np.array(is_critical))


def _first_onset(today: Bools, by_year: Bools) -> Ints:
    begins = by_year & ~np.vstack([today, by_year[:-1]])
    return np.where(begins.any(axis=0), begins.argmax(axis=0), -1)


def _by_year(needs: Needs, rows: pd.DataFrame, unrepaired: Ints, lasting: Lasting) -> Bools:
    """(years, elements): whether the element, or the latest of its funded repairs, has given out."""
    rows = rows[rows["funded"]]
    years = np.arange(needs.years)[:, None]
    is_out = years >= unrepaired
    rows = rows.assign(until=lasts_until(needs, rows["element"].to_numpy(), rows["bundle"], rows["restored"], lasting))
    for _, turn in rows.groupby(rows.groupby("element").cumcount()):
        element = turn["element"].to_numpy()
        is_done = years >= turn["year"].to_numpy()
        is_out[:, element] = np.where(is_done, years >= turn["until"].to_numpy(), is_out[:, element])
    return is_out


def lasts_until(
    needs: Needs, element: Ints, bundle: pd.Series, year: pd.Series, lasting: Lasting = Prognosis.until
) -> Ints:
    """For each row, the first year in which the element is short again with that bundle, done in that year."""
    until = np.full(len(element), needs.years)
    code, bundles = pd.factorize(bundle.to_numpy(object))
    for prognosis in needs.prognoses:
        is_own = np.isin(element, prognosis.element)
        for number in np.unique(code[is_own]):
            rows = np.flatnonzero(is_own & (code == number))
            place = np.searchsorted(prognosis.element, element[rows])
            until[rows] = lasting(prognosis, bundles[number])[year.to_numpy()[rows], place]
    return until
