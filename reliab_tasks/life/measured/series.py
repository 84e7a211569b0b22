"""What the tracks of one series teach each other: whether they move fast, how fast, and in what shape."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from .losses import Losses
from .recent import BETWEEN_SIZES, PRIOR
from .windows import Trends

# These are our own choices, shaped on benchmarks/monitoring.py.
FAST = 8 / 50  # typical losses a year: few lifelong paths are faster
ENOUGH_VISITS = 4  # with fewer, only a fast track is looked into
ANY_RATE = 1 / np.log(1000)  # the density of ln rate, where nothing is known of it
OWN_WAY = 0.1  # the chance that a track does not share the shape of its series
_FAINT, _PLAIN = 1.5, 4.0  # standard errors of a whole series' rate
_LEAST_SPREAD, _USUAL_SPREAD = 0.2, 0.8  # of ln rate within a series
_PRIOR_TRACKS = 2.0  # what is believed before a series is seen counts as so many


@dataclass(frozen=True)
class Lesson:
    """What a series says of any one of its tracks."""

    share: float  # the chance that it outruns the lifelong paths
    trust: float  # in the series' rates, against any rate
    log_rate: float
    spread: float
    years: float  # the usual window

    def density(self, log_rate: Floats) -> Floats:
        """Of ln rate."""
        score = (log_rate - self.log_rate) / self.spread
        usual = np.exp(-(score**2) / 2) / (self.spread * np.sqrt(2 * np.pi))
        return (1 - self.trust) * ANY_RATE + self.trust * usual


NO_LESSON = Lesson(share=0.0, trust=0.0, log_rate=0.0, spread=1.0, years=1.0)


def lesson_of_moving(
    losses: Losses, trends: Trends, structure: Ints, say: Floats, moving: Ints, outruns: Floats
) -> Lesson | None:
    """From the tracks that plainly move. The structure that says most is left out, so that one alone teaches little."""
    if not len(moving):
        return None
    place = np.unique(structure, return_inverse=True)[1]
    by_structure = np.bincount(place, say * outruns)
    share = (by_structure.sum() - by_structure.max()) / (say.sum() + _PRIOR_TRACKS)
    own = say[moving]
    others = own.sum() - np.bincount(place[moving], own).max()
    log_rate = np.log(trends.change[moving] / losses.years[moving])
    mean = np.average(log_rate, weights=own)
    variance = max(np.average((log_rate - mean) ** 2 - trends.score[moving] ** -2, weights=own), _LEAST_SPREAD**2)
    spread = np.sqrt((others * variance + _USUAL_SPREAD**2) / (others + 1) + BETWEEN_SIZES**2 / 2)
    trust = others / (others + _PRIOR_TRACKS)
    return Lesson(share, trust, float(mean), spread, float(np.median(losses.years[moving])))


def lesson_of_all(losses: Losses, trends: Trends, say: Floats) -> Lesson | None:
    """Where most tracks move fast, though each too faintly to show it alone."""
    own = np.flatnonzero((losses.count >= ENOUGH_VISITS) & (losses.years > 0))
    total = say[own].sum()
    if total <= _PRIOR_TRACKS:
        return None
    rate, score = (
        np.quantile(values[own], 0.5, weights=say[own], method="inverted_cdf")
        for values in (trends.rate, trends.rate / trends.error)
    )
    share = np.clip((score * np.sqrt(total) - _FAINT) / (_PLAIN - _FAINT), 0, 1) * total / (total + 1)
    if rate <= FAST or not share:
        return None
    trust = total / (total + _PRIOR_TRACKS)
    return Lesson(share, trust, np.log(rate), _USUAL_SPREAD / 2, float(np.median(losses.years[own])))


def shared_shapes(evidence: Floats) -> Floats:
    """The chance of each shape and roughness, from ln of the others' `evidence`, (tracks, shapes, roughnesses)."""
    shared = PRIOR * np.exp(evidence - evidence.max(axis=(1, 2), keepdims=True))
    return OWN_WAY * PRIOR + (1 - OWN_WAY) * shared / shared.sum(axis=(1, 2), keepdims=True)
