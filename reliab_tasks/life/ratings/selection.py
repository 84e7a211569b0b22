"""Chooses the law of a condition, and its stretch, by a back-test on the portfolio's own records."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...arrays import Bools, Floats
from ..backtest import Backtest, Observed, Said, Says, Turn
from ..calibration import AS_IT_IS, FEWEST_CASES, OF_SCORES, Stretch
from ..scores import ROUNDING, quantile_loss, ranks_better
from .alone import fit_rating_alone
from .forecast import Law, RatingForecast
from .history import Records
from .learned_table import learn_table
from .paths import fit_paths
from .table import levels_of

RATING_ALONE = "rating_alone"
LAWS: dict[str, Callable[[Records], Law | None]] = {
    "paths": fit_paths,
    "learned": learn_table,
    RATING_ALONE: fit_rating_alone,
}

# Our own choices.
_YEARS_HIDDEN = 6.0
_LATEST_QUANTILE = 0.99  # of the records' years, so that a stray date does not set the cutoff
_LEAST_REPEATED = 0.25  # of the cases, the share that must have had two records by the cutoff
_RESAMPLES = 200


@dataclass(frozen=True)
class Choice:
    """One of LAWS, and how far its interval is widened."""

    law: str
    stretch: Stretch = AS_IT_IS


def untested_choice(records: Records) -> Choice:
    """The law to use where no back-test can choose."""
    return Choice(RATING_ALONE if records.step else "paths")


def hide(records: Records, cutoff: float | None, folds: int) -> Backtest:
    """A back-test of the records. Its values are minus the damage, so that smaller is worse."""
    restarts = records.first_unrepaired == np.arange(len(records))
    return Backtest.of(Observed(records.element, records.year, -records.damage, records.key, restarts), cutoff, folds)


@dataclass(frozen=True)
class Trial:
    """Each law's forecasts of the same hidden records."""

    records: Records
    test: Backtest
    cutoff: float | None
    confidence: float
    forecasts: dict[str, list[RatingForecast]]  # one for each turn, of the laws that could be fitted in all

    @classmethod
    def of(cls, records: Records, cutoff: float | None, folds: int, confidence: float) -> "Trial | None":
        """None if no hidden record follows a visible one."""
        test = hide(records, cutoff, folds)
        if not len(test):
            return None
        tried = {law: [_forecast(law, records, turn, confidence) for turn in test.turns()] for law in LAWS}
        forecasts = {law: [one for one in own if one] for law, own in tried.items() if all(own)}
        return cls(records, test, cutoff, confidence, forecasts)

    def says(self, law: str, threshold: float | None = None) -> Says:
        """What the law says of the cases. Its chance is that of the threshold."""

        def at(stretch: Stretch) -> Said:
            said = Said.unknown(len(self.test))
            for turn, forecast in zip(self.test.turns(), self.forecasts[law], strict=True):
                own = _said(forecast.stretched(stretch), self.records.year[turn.later], threshold)
                said = said.overlaid(turn.among, own)
            return said

        return at

    def calibrated(self, law: str, among: Bools | slice = slice(None)) -> Choice:
        """The law, with the stretch that the cases `among` call for."""
        return Choice(law, self.test.calibrate(self.says(law), self.confidence, OF_SCORES, among))

    def best(self, threshold: float | None) -> Choice:
        """The law with the least loss. On a scale of steps it must also beat the rating alone."""
        if len(self.test) < FEWEST_CASES:
            return untested_choice(self.records)
        choices = {law: self.calibrated(law) for law in self.forecasts}
        best = min(choices.values(), key=self._loss)
        if threshold is None or RATING_ALONE not in choices or best.law == RATING_ALONE:
            return best
        return best if self._beats(best, choices[RATING_ALONE], threshold) else choices[RATING_ALONE]

    def _chance(self, choice: Choice, threshold: float) -> Floats:
        return self.says(choice.law, threshold)(choice.stretch).chance

    def _loss(self, choice: Choice) -> float:
        """An index goes by the quantile loss of its band. Grades seldom move a band, so they go by Brier scores."""
        if self.records.step:
            return sum(map(partial(self._brier, choice), levels_of(self.records.step)[1:]))
        band = self.says(choice.law)(choice.stretch).band
        return float(quantile_loss(band, self.test.found, self.confidence).sum())

    def _brier(self, choice: Choice, threshold: float) -> float:
        reached = self.records.damage[self.test.later] > threshold - ROUNDING
        return float(np.sum((self._chance(choice, threshold) - reached) ** 2))

    def _beats(self, choice: Choice, alone: Choice, threshold: float) -> bool:
        """Whether its chances of the threshold are as close as those of the rating alone, and rank clearly better."""
        if self._brier(choice, threshold) > self._brier(alone, threshold):
            return False
        # Knowing only how old each record is can outrank the bare rating, so both are rivals.
        rivals = [self.records.damage[self.test.earlier], self._chance(alone, threshold)]
        return ranks_better(self._chance(choice, threshold), rivals, self.test.outcomes(-threshold), _RESAMPLES)


def own_trial(records: Records, confidence: float) -> Trial | None:
    """Forward in time if the earlier years can teach, since that shows drift too. Else half the structures in turn."""
    is_repeat = records.first_unrepaired < np.arange(len(records))
    repeated = records.year[is_repeat]
    if len(repeated) >= 2 * FEWEST_CASES:
        cutoff = float(max(np.quantile(repeated, _LATEST_QUANTILE) - _YEARS_HIDDEN, np.median(repeated)))
        earlier = hide(records, cutoff, 1).earlier
        # A cutoff within the only round of repeats would test its late part alone.
        if len(earlier) and is_repeat[earlier].mean() >= _LEAST_REPEATED:
            trial = Trial.of(records, cutoff, 1, confidence)
            if trial and "learned" in trial.forecasts:
                return trial
    return Trial.of(records, None, 2, confidence)


def _forecast(law: str, records: Records, turn: Turn, confidence: float) -> RatingForecast | None:
    visible = records.only(turn.visible)
    if (fitted := LAWS[law](visible)) is None:
        return None
    place_among_visible = np.cumsum(turn.visible) - 1
    return RatingForecast.of(fitted, visible, place_among_visible[turn.earlier], confidence)


def _said(forecast: RatingForecast, year: Floats, threshold: float | None) -> Said:
    chance = np.full(len(year), np.nan) if threshold is None else forecast.chance(threshold, year)
    return Said(-forecast.band(year)[::-1], chance)
