"""Which tracks' visits outweigh the lifelong paths, and what they teach the others of their series."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit, logsumexp

from ...arrays import Floats, Ints
from . import shapes
from .cleaning import Cleaned
from .company import Company
from .grid import Grid
from .losses import Losses, log_evidence
from .recent import BETWEEN_SIZES, ROUGHNESS_PRIOR, SIZES, Course, course_of, fit_recent
from .windows import Trends, trends_of, windows_of

# These are our own choices, shaped on benchmarks/monitoring.py and benchmarks/wear.py.
_UNLIKELY = 0.01  # the prior chance of a recent path, until the visits speak for one
_FAINT, _PLAIN = 2.5, 5.0  # standard errors of a change
_FAINT_IN_ALL = 1.5  # the same, for a whole series: its tracks' weights have allowed for what they share
_SAY_OF_VISITS = np.array([0, 0, 0, 2, 5, 9, 30])  # what a plain change adds to the log odds, by the count of visits
_ENOUGH_VISITS = 4  # with fewer, only a rate beyond the next is looked into
_FAST = 8 / 50  # typical losses a year
_SLIGHT = 0.005  # a chance of either kind of path that is taken as none
_OWN_WAY = 0.1  # the chance that a track does not share the shape of its series
_ANY_RATE = 1 / np.log(1000)  # the density of ln rate, where nothing is known of it
_LEAST_SPREAD, _USUAL_SPREAD = 0.2, 0.8  # of ln rate within a series
_PRIOR_TRACKS = 2.0  # what is believed before a series is seen counts as so many
_PRIOR = np.outer(shapes.PRIOR, ROUGHNESS_PRIOR)


@dataclass(frozen=True)
class Recent:
    """The tracks that may be on a recent path, in their order."""

    tracks: Ints
    share: Floats  # the chance that each is
    outruns: Floats  # the chance that the lifelong paths cannot explain it
    course: Course

    def take(self, index: Ints) -> "Recent":
        return Recent(self.tracks[index], self.share[index], self.outruns[index], self.course.take(index))


@dataclass(frozen=True)
class _Taught:
    """By the moving tracks of one series."""

    share: float  # of its repeated tracks that outrun the lifelong paths, without the one structure that says most
    trust: float  # in its rates, against any rate
    log_rate: float
    spread: float
    years: float  # its usual window
    log_shapes: Floats  # their evidence for each shape and roughness

    def density(self, log_rate: Floats) -> Floats:
        """Of ln rate."""
        score = (log_rate - self.log_rate) / self.spread
        return (1 - self.trust) * _ANY_RATE + self.trust * np.exp(-(score**2) / 2) / (self.spread * np.sqrt(2 * np.pi))


def find_recent(grid: Grid, clean: Cleaned, company: Company) -> Recent:
    """A track follows its own visits where they show a plain change, or one that no lifelong path has."""
    losses = clean.losses
    rise = losses.loss[losses.last] - losses.loss[losses.first]
    could_move = (losses.count >= _ENOUGH_VISITS) | (rise > _FAST * losses.years)
    trends = trends_of(losses, np.flatnonzero(could_move))
    parts = []
    for series in np.unique(company.series[trends.score > 0]):
        parts += _of_series(grid, clean, company, trends, np.flatnonzero(company.series == series))
    none = np.zeros(0)
    tracks, share, outruns = (
        np.concatenate([none, *(getattr(part, name) for part in parts)]) for name in ("tracks", "share", "outruns")
    )
    share[share > 1 - _SLIGHT] = 1.0
    recent = Recent(tracks.astype(int), share, outruns, Course.joined([part.course for part in parts]))
    order = np.argsort(tracks)
    return recent.take(order[share[order] > _SLIGHT])


def _of_series(grid: Grid, clean: Cleaned, company: Company, trends: Trends, members: Ints) -> list[Recent]:
    losses = clean.losses
    is_moving = trends.score > _FAINT
    moving = members[is_moving[members]]
    weight = np.zeros(len(is_moving))
    repeated = members[losses.years[members] > 0]
    weight[repeated] = company.take(repeated).say_in_a_shape()
    of_shape = np.zeros(len(is_moving))
    of_shape[repeated] = company.take(repeated).say_in_a_shape(clean.shared[repeated])
    plainness = np.nan_to_num((trends.score - _FAINT) / (_PLAIN - _FAINT)).clip(0, 1)
    own_odds = logit(_UNLIKELY) + plainness * _SAY_OF_VISITS[np.minimum(losses.count, len(_SAY_OF_VISITS) - 1)]

    outruns = np.zeros(len(is_moving))
    says = np.zeros((len(moving), *_PRIOR.shape))
    for windows in windows_of(losses, moving):
        tracks = windows.tracks
        likelihood = logsumexp(fit_recent(windows, trends.change[tracks]).log_likelihood, axis=3)
        overall = logsumexp(likelihood, axis=(1, 2), b=_PRIOR)
        ratio = overall + np.log(_ANY_RATE * np.log(2)) - log_evidence(grid, losses.take(tracks))
        outruns[tracks] = expit(logit(_UNLIKELY) + ratio)
        said = np.log(_OWN_WAY + (1 - _OWN_WAY) * np.exp(likelihood - overall[:, None, None]))
        says[np.searchsorted(moving, tracks)] = (
            said * (of_shape[tracks] * expit(own_odds[tracks] + ratio))[:, None, None]
        )
    lessons = [_by_moving(losses, company, trends, moving, weight, outruns, says.sum(axis=0))] if len(moving) else []
    lessons += _by_all(losses, trends, members, weight, says.sum(axis=0))
    if not lessons:
        return []
    taught = max(lessons, key=lambda lesson: lesson.share)

    parts = []
    for windows in windows_of(losses, members if taught.share > _UNLIKELY else moving):
        tracks = windows.tracks
        years = np.where(windows.years > 0, windows.years, taught.years)
        expected = np.where(is_moving[tracks], trends.change[tracks], np.exp(taught.log_rate) * years)
        own = np.zeros((len(tracks), *_PRIOR.shape))
        own[is_moving[tracks]] = says[np.searchsorted(moving, tracks[is_moving[tracks]])]
        of_size = taught.density(np.log(expected[:, None] * SIZES / years[:, None])) * np.log(2)
        of_size /= np.where(is_moving[tracks], 1, of_size.sum(axis=1))[:, None]
        fit = fit_recent(windows, expected)
        joint = fit.log_likelihood + np.log(_shared(taught.log_shapes - own)[..., None] * of_size[:, None, None])
        overall = logsumexp(joint, axis=(1, 2, 3))
        odds = np.maximum(own_odds[tracks], logit(max(taught.share, _UNLIKELY)))
        share = expit(odds + overall - log_evidence(grid, losses.take(tracks)))
        course = course_of(fit, np.exp(joint - overall[:, None, None, None]), years, windows.shapes)
        parts.append(Recent(tracks, share, outruns[tracks], course))
    return parts


def _by_moving(
    losses: Losses, company: Company, trends: Trends, moving: Ints, weight: Floats, outruns: Floats, says: Floats
) -> _Taught:
    by_structure = np.bincount(company.structure, weight * outruns)
    share = (by_structure.sum() - by_structure.max()) / (weight.sum() + _PRIOR_TRACKS)
    own = weight[moving]
    others = own.sum() - np.bincount(company.structure[moving], own).max()
    log_rate = np.log(trends.change[moving] / losses.years[moving])
    mean = np.average(log_rate, weights=own)
    variance = max(np.average((log_rate - mean) ** 2 - trends.score[moving] ** -2, weights=own), _LEAST_SPREAD**2)
    spread = np.sqrt((others * variance + _USUAL_SPREAD**2) / (others + 1) + BETWEEN_SIZES**2 / 2)
    trust = others / (others + _PRIOR_TRACKS)
    return _Taught(share, trust, float(mean), spread, float(np.median(losses.years[moving])), says)


def _by_all(losses: Losses, trends: Trends, members: Ints, weight: Floats, says: Floats) -> list[_Taught]:
    """Where most tracks move fast, though each too faintly to show it alone."""
    own = members[(losses.count[members] >= _ENOUGH_VISITS) & (losses.years[members] > 0)]
    say = weight[own].sum()
    if say <= _PRIOR_TRACKS:
        return []
    rate, score = (
        np.quantile(values[own], 0.5, weights=weight[own], method="inverted_cdf")
        for values in (trends.rate, trends.rate / trends.error)
    )
    share = np.clip((score * np.sqrt(say) - _FAINT_IN_ALL) / (_PLAIN - _FAINT), 0, 1) * say / (say + 1)
    if rate <= _FAST or not share:
        return []
    years = float(np.median(losses.years[own]))
    return [_Taught(share, say / (say + _PRIOR_TRACKS), np.log(rate), _USUAL_SPREAD / 2, years, says)]


def _shared(evidence: Floats) -> Floats:
    """The chance of each shape and roughness, from the `evidence` of the others, (tracks, shapes, roughnesses)."""
    shared = _PRIOR * np.exp(evidence - evidence.max(axis=(1, 2), keepdims=True))
    return _OWN_WAY * _PRIOR + (1 - _OWN_WAY) * shared / shared.sum(axis=(1, 2), keepdims=True)
