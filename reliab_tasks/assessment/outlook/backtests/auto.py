"""Under `auto`, the back-test widens each side of the wear paths' interval, and sets them against `learned`."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from ....arrays import Floats
from ....life.ratings.selection import FEWEST_CASES
from ....life.scores import quantile_loss
from ...evidence.batches import make_batch
from ..variables.auto_law import follow, forecast_of_k
from ..variables.tracks import learn_wear
from .cases import Cases

_STRETCHES = 1.5 ** np.arange(1, 5)
_CLEARLY = 0.85  # of the paths' loss, since `learned` gives up each variable's own track
_BEYOND_CHANCE = 2.0  # standard errors


@dataclass(frozen=True)
class AutoChoice:
    law: str = "paths"  # or `learned`
    stretch: tuple[float, float] = (1.0, 1.0)  # of the wear that is to come: its worse side and its better


class PathsTrial:
    """The paths' forecasts of hidden surveys. They are for the true k, so each survey's own error is added."""

    def __init__(self, cases: Cases) -> None:
        self._cases, self._past = cases, cases.visible_evidence()
        self._wear = learn_wear(self._past, cases.type)
        self._batch = make_batch(self._past, cases.type, cases.column("element"))

    def said(self, stretch: tuple[float, float] = (1.0, 1.0)) -> Floats:
        cases, wear = self._cases, {row: replace(own, stretch=stretch) for row, own in self._wear.items()}
        followed = follow(self._past, self._batch, wear)
        forecast = forecast_of_k(self._batch, followed, [track.at(followed.days) for track in followed.tracks])
        before = cases.column("k", back=1)
        said, among = (
            np.vstack([before, before, before, before <= 1]),
            np.isin(cases.column("element"), forecast.element),
        )
        said[:, among] = cases.said_by(forecast.forecaster, among)
        error = ndtri((1 + cases.evidence.portfolio.confidence) / 2) * cases.column("error")
        said[[0, 2]] = said[1] + np.array([[-1], [1]]) * np.hypot(said[[0, 2]] - said[1], error)
        return said


def choose(cases: Cases) -> tuple[AutoChoice, Floats]:
    """The choice, and what it says of the cases."""
    paths, after, confidence = PathsTrial(cases), cases.column("k"), cases.evidence.portfolio.confidence
    if len(after) < FEWEST_CASES or not cases.evidence.wearing[cases.type].any():
        return AutoChoice(), paths.said()
    stretch, said = _calibrated(paths, after, (1 - confidence) / 2)
    loss, before = quantile_loss(said[:3], after, confidence), cases.column("k", back=1)

    # Learning is slow, so it is tried only where the changes' plain quantiles do about as well as the paths.
    plain = before + np.quantile(after - before, [(1 - confidence) / 2, 0.5, (1 + confidence) / 2])[:, None]
    if quantile_loss(plain, after, confidence).mean() < loss.mean():
        learned = cases.by_learned()
        gain = _CLEARLY * loss - quantile_loss(learned[:3], after, confidence)
        if gain.mean() > _BEYOND_CHANCE * gain.std() / np.sqrt(len(gain)):
            return AutoChoice("learned", stretch), learned
    return AutoChoice("paths", stretch), said


def _calibrated(paths: PathsTrial, after: Floats, tail: float) -> tuple[tuple[float, float], Floats]:
    """A side that misses too often, beyond chance, is widened until it does not, or until that no longer helps."""

    def misses(said: Floats) -> Floats:
        return np.array([np.mean(after < said[0] - 1e-9), np.mean(after > said[2] + 1e-9)])

    stretch, said = np.ones(2), paths.said()
    failing = misses(said) > tail + _BEYOND_CHANCE * np.sqrt(tail / len(after))
    for wider in _STRETCHES:
        if not failing.any():
            break
        stretch[failing], before = wider, misses(said)
        said = paths.said((stretch[0], stretch[1]))
        failing &= (misses(said) > tail) & (misses(said) < before)
    return (float(stretch[0]), float(stretch[1])), said
