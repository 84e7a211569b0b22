"""Hides later records, has a law forecast them from the earlier ones, and scores what it said.

Smaller values are worse here, so negate a quantity that worsens upwards. A law is a function of a `Turn`:

    def law(turn):
        fitted = fit(element[turn.visible], year[turn.visible], value[turn.visible])
        return lambda stretch: Said(fitted.band(turn.later, stretch), fitted.chance(turn.later, stretch))

    test = Backtest.of(Observed(element, year, value, key), cutoff=None, folds=2)
    says = test.forecast(law)
    stretch = test.calibrate(says, confidence, OF_DISTANCES)
    scores = summary({"paths": says(stretch)}, test.outcomes(limit), confidence)
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from scipy.special import ndtri

from ..arrays import Bools, Floats, Ints
from .calibration import Stretch, Widening, calibrate
from .folds import Keys, fold_of, structure_of
from .scores import RESAMPLES, Outcomes, Prediction, score_table


@dataclass(frozen=True)
class Observed:
    """One entry a record, sorted by element and year."""

    element: Ints
    year: Floats
    value: Floats
    key: Keys  # of its element
    restarts: Bools | bool = False  # whether a repair came between it and the record before


class Said(NamedTuple):
    """What a law says of each case."""

    band: Floats  # the worse end, the median and the better end: (3, cases)
    chance: Floats  # of the limit or worse; NaN with no limit

    @classmethod
    def unknown(cls, cases: int) -> "Said":
        """NaN throughout, to be filled in."""
        return cls(np.full((3, cases), np.nan), np.full(cases, np.nan))

    @classmethod
    def joined(cls, parts: list["Said"]) -> "Said":
        """The cases of each part, one after another."""
        return cls(np.hstack([part.band for part in parts]), np.concatenate([part.chance for part in parts]))

    def overlaid(self, among: Bools, other: "Said") -> "Said":
        """A copy in which the cases `among` are as `other`, which holds only those, says."""
        band = self.band.copy()
        chance = self.chance.copy()
        band[:, among] = other.band
        chance[among] = other.chance
        return Said(band, chance)

    def as_read(self, error: Floats, confidence: float) -> "Said":
        """What is said of the true values, for readings of them that have this standard error."""
        worse, median, better = self.band
        reach = ndtri((1 + confidence) / 2) * error
        band = [median - np.hypot(worse - median, reach), median, median + np.hypot(better - median, reach)]
        return Said(np.array(band), self.chance)

    def only(self, among: Bools) -> "Said":
        """Of some of the cases."""
        return Said(self.band[:, among], self.chance[among])


Says = Callable[[Stretch], Said]


@dataclass(frozen=True)
class Turn:
    """What a law may see while one fold of the structures is hidden, and what it must forecast."""

    visible: Bools  # of the records
    among: Bools  # of the back-test's cases
    earlier: Ints  # for each of those cases, the last visible record
    later: Ints  # and the hidden one


@dataclass(frozen=True)
class Backtest:
    """A case is a hidden record, `later`, and its element's last visible one, `earlier`, with no repair between."""

    observed: Observed
    hidden: Bools  # of the records
    fold: Ints  # likewise
    earlier: Ints
    later: Ints

    @classmethod
    def of(cls, observed: Observed, cutoff: float | None, folds: int) -> "Backtest":
        """Hides what follows the cutoff, or else each element's latest record, for one fold at a time."""
        is_latest = np.diff(observed.element, append=-1) != 0
        return cls.hiding(observed, is_latest if cutoff is None else observed.year > cutoff, folds)

    @classmethod
    def hiding(cls, observed: Observed, hidden: Bools, folds: int) -> "Backtest":
        """Hides these records, each of which follows all its element's visible ones."""
        element = observed.element
        place = np.arange(len(element))
        starts = (np.diff(element, prepend=-1) != 0) | observed.restarts
        first = np.maximum.accumulate(np.where(starts, place, 0))
        last_visible = np.maximum.accumulate(np.where(hidden, -1, place))
        later = np.flatnonzero(hidden & (last_visible >= first))
        return cls(observed, hidden, fold_of(observed.key, folds), last_visible[later], later)

    def __len__(self) -> int:
        return len(self.later)

    @property
    def found(self) -> Floats:
        """The hidden value of each case."""
        return self.observed.value[self.later]

    @property
    def years_ahead(self) -> Floats:
        """How far each case's forecast reaches."""
        return self.observed.year[self.later] - self.observed.year[self.earlier]

    def only(self, cases: Bools) -> "Backtest":
        """With fewer cases. As much stays hidden."""
        return replace(self, earlier=self.earlier[cases], later=self.later[cases])

    def turns(self) -> Iterator[Turn]:
        """One for each fold that has a case."""
        for fold in np.unique(self.fold[self.later]):
            among = self.fold[self.later] == fold
            visible = ~(self.hidden & (self.fold == fold))
            yield Turn(visible, among, self.earlier[among], self.later[among])

    def forecast(self, law: Callable[[Turn], Says | None]) -> Says | None:
        """What the law says of every case, fitted once a turn. None if in some turn it has too little to go by."""
        fitted = []
        for turn in self.turns():
            if (own := law(turn)) is None:
                return None
            fitted.append((turn.among, own))

        def says(stretch: Stretch) -> Said:
            said = Said.unknown(len(self))
            for among, own in fitted:
                said = said.overlaid(among, own(stretch))
            return said

        return says

    def calibrate(
        self, says: Says, confidence: float, widening: Widening, among: Bools | slice = slice(None)
    ) -> Stretch:
        """The stretch at which the cases `among` miss no more often than stated."""
        return calibrate(lambda stretch: says(stretch).band[:, among], self.found[among], confidence, widening)

    def outcomes(self, limit: Floats | float | None) -> Outcomes:
        """What was found, against one limit or each case's own."""
        structure = structure_of(self.observed.key[self.later])
        limits = np.full(len(self), np.inf if limit is None else limit)
        return Outcomes(self.observed.value[self.earlier], self.found, structure, self.years_ahead, limits)


def summary(
    said: dict[str, Said],
    outcomes: Outcomes,
    confidence: float,
    resamples: int = RESAMPLES,
    ranked_by: str = "rank_by_record",
    unit: float = 1.0,
) -> dict[str, Any]:
    """The scores of each law, of `no_change` and of ranking by the last record. Errors are multiplied by `unit`."""
    predictions = {law: Prediction(own.band, own.band[1], own.chance, own.chance) for law, own in said.items()}
    predictions["no_change"] = Prediction(median=outcomes.before, chance=np.zeros(len(outcomes.before)))
    predictions[ranked_by] = Prediction(risk=-outcomes.before)
    return {
        "n": len(outcomes.before),
        "at_risk": int(outcomes.at_risk.sum()),
        "events": outcomes.events,
        "mean_years_ahead": float(outcomes.years_ahead.mean()),
        "confidence": confidence,
        "laws": score_table(predictions, outcomes, confidence, resamples, ranked_by, unit),
    }
