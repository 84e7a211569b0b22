"""Back-tests of the laws on hidden records. They choose the law, and widen each side of its interval."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..folds import fold_of
from ..scores import quantile_loss
from .forecast import Forecast, Law
from .history import ROUNDING, Records
from .learned import learn
from .paths import fit_paths
from .table import levels_of

FEWEST_CASES = 40
LAWS: dict[str, Callable[[Records], Law | None]] = {"paths": fit_paths, "learned": learn}
_STRETCHES = np.linspace(1, 2, 21)
_YEARS_HIDDEN = 6.0


@dataclass(frozen=True)
class Turn:
    """The records that a law may see, and the hidden `later` ones to forecast from the last visible, `earlier`."""

    visible: Bools
    earlier: Ints
    later: Ints


@dataclass(frozen=True)
class Choice:
    law: str
    stretch: tuple[float, float] = (1.0, 1.0)  # of the better side and the worse


def turns_of(records: Records, cutoff: float | None, folds: int) -> list[Turn]:
    """Hides what follows the cutoff, or else each element's latest record, for one fold of the structures at a time."""
    index = np.arange(len(records))
    is_later = np.isin(index, records.latest) if cutoff is None else records.year > cutoff
    earlier = np.maximum.accumulate(np.where(is_later, -1, index))
    cases, fold = is_later & (earlier >= records.first_unrepaired), fold_of(records.key, folds)
    turns = []
    for turn in np.unique(fold[cases]):
        later = np.flatnonzero(cases & (fold == turn))
        later = later[np.argsort(records.key[later], kind="stable")]
        turns.append(Turn(~(is_later & (fold == turn)), earlier[later], later))
    return turns


def forecasts_of(records: Records, turns: list[Turn], law: str, confidence: float) -> list[Forecast] | None:
    """One for each turn. None if the law cannot be fitted in one of them."""
    forecasts = []
    for turn in turns:
        visible = records.only(turn.visible)
        if (fitted := LAWS[law](visible)) is None:
            return None
        forecasts.append(Forecast.of(fitted, visible, np.cumsum(turn.visible)[turn.earlier] - 1, confidence))
    return forecasts


@dataclass(frozen=True)
class Trial:
    """Each law's forecasts of the same hidden records."""

    records: Records
    turns: list[Turn]
    forecasts: dict[str, list[Forecast]]
    cutoff: float | None

    @classmethod
    def of(cls, records: Records, turns: list[Turn], cutoff: float | None, confidence: float) -> "Trial":
        tried = {law: forecasts_of(records, turns, law, confidence) for law in LAWS}
        return cls(records, turns, {law: forecasts for law, forecasts in tried.items() if forecasts}, cutoff)

    def of_turn(self, place: int) -> "Trial":
        forecasts = {law: [forecasts[place]] for law, forecasts in self.forecasts.items()}
        return Trial(self.records, [self.turns[place]], forecasts, self.cutoff)

    @property
    def confidence(self) -> float:
        return self.forecasts["paths"][0].confidence

    @property
    def earlier(self) -> Ints:
        return np.concatenate([turn.earlier for turn in self.turns])

    @property
    def later(self) -> Ints:
        return np.concatenate([turn.later for turn in self.turns])

    def predict(self, choice: Choice, threshold: float | None = None) -> Floats:
        """The band, or the chance of a threshold."""
        parts = []
        for turn, forecast in zip(self.turns, self.forecasts[choice.law], strict=True):
            forecast, year = forecast.stretched(*choice.stretch), self.records.year[turn.later]
            parts.append(forecast.band(year) if threshold is None else forecast.chance(threshold, year))
        return np.concatenate(parts, axis=-1)

    def calibrated(self, law: str, among: Bools | slice = slice(None)) -> Choice:
        """The least stretch of each side at which its misses are no more than stated."""
        seen = self.records.damage[self.later][among]
        if len(seen) < FEWEST_CASES:
            return Choice(law)
        allowed = (1 - self.confidence) / 2 * len(seen)
        stretch = np.ones(2)
        for wider in _STRETCHES[1:]:
            better, _, worse = self.predict(Choice(law, (stretch[0], stretch[1])))[:, among]
            missing = np.array([np.sum(seen < better - ROUNDING), np.sum(seen > worse + ROUNDING)]) > allowed
            if not missing.any():
                break
            stretch[missing] = wider
        return Choice(law, (float(stretch[0]), float(stretch[1])))

    def best(self) -> Choice:
        """An index goes by the quantile loss of its band. Grades seldom move a band, so they go by Brier scores."""
        if len(self.later) < FEWEST_CASES:
            return Choice("paths")
        seen = self.records.damage[self.later]

        def loss(choice: Choice) -> float:
            if step := self.records.step:
                grades = levels_of(step)[1:]
                return sum(np.sum((self.predict(choice, g) - (seen > g - ROUNDING)) ** 2) for g in grades)
            return float(quantile_loss(self.predict(choice), seen, self.confidence).sum())

        return min(map(self.calibrated, self.forecasts), key=loss)


def own_trial(records: Records, confidence: float) -> Trial | None:
    """Forward in time if the earlier years can teach, since that shows drift too. Else half the structures in turn."""
    if not len(records):
        return None
    repeated = records.year[records.first_unrepaired < np.arange(len(records))]
    if len(repeated) >= 2 * FEWEST_CASES:
        cutoff = float(max(np.quantile(repeated, 0.99) - _YEARS_HIDDEN, np.quantile(repeated, 0.5)))
        turns = turns_of(records, cutoff, 1)
        # A cutoff within the only round of repeats would test its late part alone.
        if turns and (records.first_unrepaired[turns[0].earlier] < turns[0].earlier).mean() >= 0.25:
            trial = Trial.of(records, turns, cutoff, confidence)
            if "learned" in trial.forecasts:
                return trial
    turns = turns_of(records, None, 2)
    return Trial.of(records, turns, None, confidence) if turns else None
