"""The whole law: what is learned from all tracks of a quantity, and each track's forecast from that."""

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Floats, Ints
from ..quantiles import MEDIAN, mixture
from .cleaning import Cleaned
from .company import Company
from .future import Future, future_of, future_unread
from .grid import Grid
from .learning import learn_weights
from .outweighing import UNLIKELY, Recent, find_recent
from .recent import REACHES

_UNHURRIED = 10.0  # years. A recent path with a shorter window needs a finer table of times; our own choice.


@dataclass(frozen=True)
class Fan:
    """Each track's loss after its last visit, over its lifelong paths and its recent ones."""

    lifelong: Future
    recent: Future  # of the tracks in `place` alone
    place: Ints
    share: Floats  # the chance of the recent paths, for those

    def loss(self, years: Floats) -> Floats:
        """(LEVELS, times, tracks) at these years after the last visit, (times, tracks). Low levels are the worst."""
        loss = self.lifelong.loss(years)
        if len(self.place):
            loss[..., self.place] = self._mixed(loss[..., self.place], years[:, self.place])
        return loss

    def median(self, years: Floats) -> Floats:
        """The median of `loss`: (times, tracks)."""
        median = self.lifelong.median(years)
        if len(self.place):
            own = years[:, self.place]
            median[:, self.place] = self._mixed(self.lifelong.take(self.place).loss(own), own)[MEDIAN]
        return median

    @property
    def std(self) -> Floats:
        """Of the loss at the last visit."""
        std = self.lifelong.std.copy()
        std[self.place] += self.share * (self.recent.std - std[self.place])
        return std

    @property
    def ease(self) -> Floats:
        """From 1 for a track that moves over decades, towards 0 for one that may move within days."""
        ease = np.ones(len(self.lifelong.mean))
        ease[self.place] = np.minimum(self.recent.unit / _UNHURRIED, 1)
        return ease

    def shifted(self, by: Floats) -> "Fan":
        """With this added to each track's loss."""
        lifelong = replace(self.lifelong, mean=self.lifelong.mean + by)
        return replace(self, lifelong=lifelong, recent=replace(self.recent, mean=self.recent.mean + by[self.place]))

    def stretched(self, worse: float, better: float) -> "Fan":
        """With each side of what is to come moved away from the median by a factor."""
        lifelong, recent = (part.stretched(worse, better) for part in (self.lifelong, self.recent))
        return replace(self, lifelong=lifelong, recent=recent)

    def _mixed(self, lifelong: Floats, years: Floats) -> Floats:
        loss = self.recent.loss(years)
        if (unsure := np.flatnonzero(self.share < 1)).size:
            loss[..., unsure] = -mixture(-lifelong[..., unsure], -loss[..., unsure], self.share[unsure])
        return loss


@dataclass(frozen=True)
class MeasuredLaw:
    """Of one quantity. Its tracks are known by their `element`."""

    grid: Grid
    weights: Floats  # of the lifelong paths, (series, paths)
    recent: Recent
    element: Ints  # of each track of `recent`

    @classmethod
    def learned(
        cls, grid: Grid, clean: Cleaned, element: Ints, company: Company, series: int, suspicion: float = UNLIKELY
    ) -> "MeasuredLaw":
        """From all its tracks. A track that outruns the lifelong paths teaches them nothing.

        `suspicion` is the chance that a track is on a recent path, before its visits are seen.
        """
        recent = find_recent(grid, clean, company, suspicion)
        say = company.say_in_a_rate()
        say[recent.tracks] *= 1 - recent.outruns
        return cls(grid, learn_weights(grid, clean.losses, company.series, series, say), recent, element[recent.tracks])

    def recent_of(self, element: Ints) -> tuple[Ints, Recent]:
        """The places among these sorted elements of those that may be on a recent path, and their tracks."""
        own = np.flatnonzero(np.isin(self.element, element))
        return np.searchsorted(element, self.element[own]), self.recent.take(own)

    def fan(self, element: Ints, series: Ints, as_built: Floats, read: Ints, clean: Cleaned) -> Fan:
        """Of some elements. Those at the places `read` are at their worst season; the rest wear from new."""
        lifelong = future_unread(self.grid, as_built, self.weights, series)
        found = future_of(self.grid, clean.losses, self.weights, series[read])
        lifelong.mean[read] = found.mean
        lifelong.std[read] = found.std
        lifelong.added[:, :, read] = found.added
        place, recent = self.recent_of(element)
        course = recent.course
        own = Future(course.mean, course.std, course.added, REACHES, course.years)
        as_it_stands = np.zeros(len(element))
        as_it_stands[read] = clean.season - clean.restored - clean.unexplained
        return Fan(lifelong, own, place, recent.share).shifted(as_it_stands)
