"""Learns which paths a type follows, and then each of its series."""

import numpy as np

from ...arrays import Floats, Ints, cut_by_work
from .grid import ONSETS, Grid, Weights
from .losses import Losses, fit_paths

# These are our own choices, shaped on benchmarks/wear.py.
FEWEST_TRACKS = 5  # a series with fewer follows its type
_PRIOR_TRACKS = 10.0  # what is believed beforehand counts as so many tracks
_MOST_TRACKS = 1500  # of a type or a series; more would change little
_AT_A_TIME = 64  # their arrays fit the processor's cache
_ROUNDS = 70  # of expectation-maximisation
_NEAR_ONSETS = 4.0  # years

# What is seen of onsets at one age holds for the ages near it, those that nothing has reached yet included.
_NEARBY = np.gradient(ONSETS) * np.exp(-0.5 * ((ONSETS[:, None] - ONSETS) / _NEAR_ONSETS) ** 2)
_NEARBY /= _NEARBY.sum(axis=1, keepdims=True)


def learn_weights(grid: Grid, losses: Losses, series: Ints, count: int, say: Floats) -> Floats:
    """The paths' weights in each of `count` series, (series, paths). `series` is given for each track, or is -1.

    The last row is the type's, and serves those with no series. `say` is the weight of each track.
    """
    weights = grid.prior()
    if len(series):
        weights = _fitted(grid, losses, np.arange(len(series)), np.zeros(len(series), int), say, weights)
    learned = np.repeat(weights.of_paths(), count + 1, axis=0)
    size = np.bincount(series + 1, minlength=count + 1)[1:]
    own = np.flatnonzero((size >= FEWEST_TRACKS) & (size < len(series)))
    for some in cut_by_work(own, np.minimum(size[own], _MOST_TRACKS), _MOST_TRACKS) if len(own) else ():
        tracks = np.flatnonzero(np.isin(series, some))
        tracks = tracks[np.argsort(series[tracks], kind="stable")]
        learned[some] = _fitted(grid, losses, tracks, np.searchsorted(some, series[tracks]), say, weights).of_paths()
    return learned


def _fitted(grid: Grid, losses: Losses, tracks: Ints, group: Ints, say: Floats, prior: Weights) -> Weights:
    """By expectation-maximisation, shrunk towards the prior. `group` is sorted."""
    place = np.arange(len(group)) - np.searchsorted(group, group)
    kept = place % -(-np.bincount(group)[group] // _MOST_TRACKS) == 0
    tracks, group = tracks[kept], group[kept]
    some = np.split(tracks, range(_AT_A_TIME, len(tracks), _AT_A_TIME))
    likelihood = np.vstack([fit_paths(grid, losses.take(part)).likelihood for part in some])
    ends = np.flatnonzero(np.diff(group)) + 1
    groups = list(zip(np.split(likelihood, ends), np.split(say[tracks].astype(np.float32), ends), strict=True))
    weights = prior
    paths = np.repeat(prior.of_paths(), len(groups), axis=0)
    for _ in range(_ROUNDS):
        rows = zip(groups, paths.astype(np.float32), strict=True)
        counts = np.array([row * ((worth / (own @ row)) @ own) for (own, worth), row in rows], float)
        seen = vars(grid.tally(counts))
        seen["onset"] = seen["onset"] @ _NEARBY
        blended = {name: seen[name] + _PRIOR_TRACKS * believed for name, believed in vars(prior).items()}
        weights = Weights(**{name: part / part.sum(axis=1, keepdims=True) for name, part in blended.items()})
        paths = weights.of_paths()
    return weights
