"""Which tracks' visits outweigh the lifelong paths, and what the recent paths then say of them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from scipy.special import expit, logit, logsumexp

from ...arrays import Floats, Ints
from .cleaning import Cleaned
from .company import Company
from .grid import Grid
from .losses import Losses, log_evidence
from .recent import PRIOR, SIZES, Course, course_of, fit_recent
from .series import (
    ANY_RATE,
    ENOUGH_VISITS,
    FAST,
    NO_LESSON,
    OWN_WAY,
    Lesson,
    lesson_of_all,
    lesson_of_moving,
    shared_shapes,
)
from .windows import Trends, Windows, trends_of, windows_of

# These are our own choices, shaped on benchmarks/monitoring.py and benchmarks/wear.py.
UNLIKELY = 0.01  # the prior chance of a recent path, until the visits speak for one
_FAINT, _PLAIN = 2.5, 5.0  # standard errors of a change
_HINT = 1.0  # likewise: enough to look into, where a change is suspected
_SAY_OF_VISITS = np.array([0, 0, 0, 2, 5, 9, 30])  # what a plain change adds to the log odds, by the count of visits
_SLIGHT = 0.005  # a chance of either kind of path that is taken as none
_SIZE_STEP = np.log(SIZES[1] / SIZES[0])


@dataclass(frozen=True)
class Recent:
    """The tracks that may be on a recent path, in their order."""

    tracks: Ints
    share: Floats  # the chance that each is
    outruns: Floats  # the chance that the lifelong paths cannot explain it
    course: Course

    def take(self, index: Ints) -> "Recent":
        return Recent(self.tracks[index], self.share[index], self.outruns[index], self.course.take(index))


def find_recent(grid: Grid, clean: Cleaned, company: Company, suspicion: float) -> Recent:
    """A track follows its own visits where they show a plain change, or one that no lifelong path has."""
    losses = clean.losses
    rise = losses.loss[losses.last] - losses.loss[losses.first]
    trends = trends_of(losses, np.flatnonzero((losses.count >= ENOUGH_VISITS) | (rise > FAST * losses.years)))
    parts = []
    for members in pd.Series(company.series).groupby(company.series).indices.values():
        if (trends.score[members] > 0).any():
            series = _Series(grid, losses.take(members), trends.take(members), suspicion)
            found = series.recent(company.take(members), clean.shared[members])
            parts += [replace(part, tracks=members[part.tracks]) for part in found]
    tracks, share, outruns = (
        np.concatenate([np.zeros(0), *(getattr(part, name) for part in parts)])
        for name in ("tracks", "share", "outruns")
    )
    share[share > 1 - _SLIGHT] = 1.0
    recent = Recent(tracks.astype(int), share, outruns, Course.joined([part.course for part in parts]))
    return recent.take(np.argsort(tracks))


class _Series:
    """The tracks of one series. Each is first fitted alone, and then with what the others teach."""

    def __init__(self, grid: Grid, losses: Losses, trends: Trends, suspicion: float) -> None:
        self._grid = grid
        self._losses = losses
        self._trends = trends
        self._is_moving = trends.score > _FAINT
        plainness = np.nan_to_num((trends.score - _FAINT) / (_PLAIN - _FAINT)).clip(0, 1)
        odds = logit(UNLIKELY) + plainness * _SAY_OF_VISITS[losses.count.clip(max=len(_SAY_OF_VISITS) - 1)]
        self._is_suspect = (trends.score > _HINT) & (losses.count > 2) & (suspicion > UNLIKELY)
        self._odds = np.where(self._is_suspect, np.maximum(odds, logit(suspicion)), odds)

    def recent(self, company: Company, shared: Floats) -> list[Recent]:
        """`shared` is the share of each track's error that others have too."""
        losses = self._losses
        moving = np.flatnonzero(self._is_moving)
        repeated = np.flatnonzero(losses.years > 0)
        say, say_in_shape = np.zeros((2, len(shared)))
        say[repeated] = company.take(repeated).say_in_a_shape()
        say_in_shape[repeated] = company.take(repeated).say_in_a_shape(shared[repeated])

        outruns = np.zeros(len(shared))
        evidence = np.zeros((len(shared), *PRIOR.shape), np.float32)
        for windows in windows_of(losses, moving):
            outruns[windows.tracks], evidence[windows.tracks] = self._alone(windows)
        evidence *= say_in_shape[:, None, None]
        lessons = [
            lesson_of_moving(losses, self._trends, company.structure, say, moving, outruns),
            lesson_of_all(losses, self._trends, say),
        ]
        lesson = max(filter(None, lessons), key=lambda own: own.share, default=NO_LESSON)
        total = evidence.sum(axis=0)
        tracks = np.flatnonzero(self._is_moving | self._is_suspect | (lesson.share > UNLIKELY))
        return [
            self._taught(windows, lesson, total - evidence[windows.tracks], outruns)
            for windows in windows_of(losses, tracks)
        ]

    def _alone(self, windows: Windows) -> tuple[Floats, Floats]:
        """The chance that each track outruns the lifelong paths, and ln of its evidence for the series' shape."""
        tracks = windows.tracks
        likelihood = logsumexp(fit_recent(windows, self._trends.change[tracks]).log_likelihood, axis=3)
        overall = logsumexp(likelihood, axis=(1, 2), b=PRIOR)
        ratio = overall + np.log(ANY_RATE * _SIZE_STEP) - log_evidence(self._grid, self._losses.take(tracks))
        evidence = np.log(OWN_WAY + (1 - OWN_WAY) * np.exp(likelihood - overall[:, None, None]))
        return expit(logit(UNLIKELY) + ratio), evidence * expit(self._odds[tracks] + ratio)[:, None, None]

    def _taught(self, windows: Windows, lesson: Lesson, of_others: Floats, outruns: Floats) -> Recent:
        """A track that shows no change of its own is tried at the series' rates."""
        tracks = windows.tracks
        is_moving = self._is_moving[tracks] | (self._is_suspect[tracks] & (lesson.share <= UNLIKELY))
        years = np.where(windows.years > 0, windows.years, lesson.years)
        expected = np.where(is_moving, self._trends.change[tracks], np.exp(lesson.log_rate) * years)
        of_size = lesson.density(np.log(expected[:, None] * SIZES / years[:, None])) * _SIZE_STEP
        of_size /= np.where(is_moving, 1, of_size.sum(axis=1))[:, None]
        fit = fit_recent(windows, expected)
        joint = fit.log_likelihood + np.log(shared_shapes(of_others)[..., None] * of_size[:, None, None])
        overall = logsumexp(joint, axis=(1, 2, 3))
        odds = np.maximum(self._odds[tracks], logit(max(lesson.share, UNLIKELY)))
        share = expit(odds + overall - log_evidence(self._grid, self._losses.take(tracks)))
        course = course_of(fit, np.exp(joint - overall[:, None, None, None]), years, windows.shapes)
        return Recent(tracks, share, outruns[tracks], course).take(np.flatnonzero(share > _SLIGHT))
