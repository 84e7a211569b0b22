"""Under `auto`, the back-test widens each side of the wear paths' interval, and sets them against `learned`."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ....life.backtest import Said
from ....life.calibration import AS_IT_IS, FEWEST_CASES, OF_DISTANCES, Stretch
from ....life.quantiles import interval
from ....life.scores import BEYOND_CHANCE, quantile_loss
from ...evidence.batches import make_batch
from ..variables.auto_law import follow, forecast_of_k
from ..variables.tracks import learn_wear
from .cases import Cases

_CLEARLY = 0.85  # of the paths' loss: our own choice, since `learned` gives up each variable's own track


@dataclass(frozen=True)
class AutoChoice:
    """The law that gives a type's years, and the stretch of its wear to come."""

    law: str = "paths"  # or `learned`
    stretch: Stretch = AS_IT_IS


class PathsTrial:
    """The paths' forecasts of hidden surveys. They are for the true k, so each survey's own error is added."""

    def __init__(self, cases: Cases) -> None:
        self._cases = cases
        self._past = cases.visible_evidence()
        self._wear = learn_wear(self._past, cases.type)
        self._batch = make_batch(self._past, cases.type, cases.column("element"))

    def said(self, stretch: Stretch) -> Said:
        """What the paths say of each case. Where nothing wears, that is no change."""
        cases = self._cases
        wear = {row: replace(own, stretch=stretch) for row, own in self._wear.items()}
        followed = follow(self._past, self._batch, wear)
        forecast = forecast_of_k(self._batch, followed, [track.at(followed.days) for track in followed.tracks])
        unchanged = Said(np.tile(cases.before, (3, 1)), (cases.before <= 1).astype(float))
        among = np.isin(cases.column("element"), forecast.element)
        said = unchanged.overlaid(among, cases.said_by(forecast.forecaster, among))
        return said.as_read(cases.column("error"), cases.evidence.portfolio.confidence)


def choose(cases: Cases) -> tuple[AutoChoice, Said]:
    """The choice, and what it says of the cases."""
    paths = cache(PathsTrial(cases).said)
    if len(cases) < FEWEST_CASES or not cases.evidence.wearing[cases.type].any():
        return AutoChoice(), paths(AS_IT_IS)
    confidence = cases.evidence.portfolio.confidence
    found = cases.test.found
    stretch = cases.test.calibrate(paths, confidence, OF_DISTANCES)
    loss = quantile_loss(paths(stretch).band, found, confidence)

    # Learning is slow, so it is tried only where the changes' plain quantiles do about as well as the paths.
    plain = cases.before + np.quantile(found - cases.before, interval(confidence))[:, None]
    if quantile_loss(plain, found, confidence).mean() < loss.mean():
        learned = cases.by_learned()
        gain = _CLEARLY * loss - quantile_loss(learned.band, found, confidence)
        if gain.mean() > BEYOND_CHANCE * gain.std() / np.sqrt(len(gain)):
            return AutoChoice("learned", stretch), learned
    return AutoChoice("paths", stretch), paths(stretch)
