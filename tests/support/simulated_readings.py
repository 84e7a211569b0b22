"""Synthetic quantities that are read again and again, and their forecasts by the law of measurements."""

import numpy as np

from reliab_tasks.life.measured.cleaning import cleaned
from reliab_tasks.life.measured.company import Company
from reliab_tasks.life.measured.grid import grid_for
from reliab_tasks.life.measured.law import MeasuredLaw
from reliab_tasks.life.measured.losses import Losses
from reliab_tasks.life.quantiles import LEVELS, MEDIAN

WORSE, BETTER = (list(LEVELS).index(level) for level in (0.025, 0.975))


def _sizes(rng, count):
    return rng.lognormal(0, 0.35, (count, 1))


def _increments(rng, count, clock, shape):
    return np.cumsum(rng.gamma(np.diff(clock, prepend=0) * shape + 1e-9, 1 / shape, (count, len(clock))), axis=1)


def _weather(rng, time):
    return np.cumsum(np.diff(time, prepend=0) * np.exp(0.5 * np.sin(rng.uniform(3, 12) * time + rng.uniform(0, 6))))


def _wandering(rng, count, time):
    rate = np.exp(0.4 * np.sin(rng.uniform(4, 15, (count, 1)) * time + rng.uniform(0, 6, (count, 1))))
    return np.cumsum(np.diff(time ** rng.uniform(0.6, 1.1), prepend=0) * rate, axis=1)


def _late(rng, count, time):
    return 2 * np.maximum(time - rng.uniform(0.05, 0.4, (count, 1)), 0)


# Each gives the true loss of some elements at times from 0 to 1, when it is about 1.
MECHANISMS = {
    "steady": lambda rng, count, time: _sizes(rng, count) * _increments(rng, count, time, 150),
    "in steps": lambda rng, count, time: _sizes(rng, count) * _increments(rng, count, time, 25),
    "as a root": lambda rng, count, time: _sizes(rng, count) * time ** rng.uniform(0.35, 0.7),
    "settling": lambda rng, count, time: _sizes(rng, count) * 1.3 * time / (time + rng.uniform(0.1, 0.6)),
    "by fatigue": lambda rng, count, time: 1 / (1 - time * rng.uniform(0.3, 0.6, (count, 1))) - 1,
    "with the weather": lambda rng, count, time: _sizes(rng, count) * _weather(rng, time) ** rng.uniform(0.6, 1.1),
    "at a wandering rate": lambda rng, count, time: _sizes(rng, count) * _wandering(rng, count, time),
    "after a delay": lambda rng, count, time: _sizes(rng, count) * _late(rng, count, time),
    "with offsets": lambda rng, count, time: _sizes(rng, count) * time + rng.normal(0, 0.06, len(time)),
}


def fan_of(age, loss, error, structure=None, year=None):
    """`age` has an entry for each visit, and `loss` is (elements, visits). All are of one series."""
    loss = np.atleast_2d(np.array(loss, float))
    count, visits = loss.shape
    track = np.repeat(np.arange(count), visits)
    ages = np.tile(np.array(age, float), count)
    year = ages if year is None else np.tile(year, count)
    return fan_of_visits(track, ages, loss.ravel(), error, year, structure)


def fan_of_visits(track, age, loss, error, year, structure=None):
    """The same from an entry for each visit, sorted by track and age."""
    errors = np.full(len(loss), error)
    clean = cleaned(Losses(track, age, loss, errors, errors), year, np.zeros(len(loss), bool))
    element = np.unique(track)
    series = np.zeros(len(element), int)
    last_day = np.round(365.25 * year[np.diff(track, append=-1) != 0]).astype(int)
    company = Company(series, element if structure is None else np.array(structure), last_day)
    law = MeasuredLaw.learned(grid_for(None), clean, element, company, 1)
    return law.fan(element, series, errors[: len(element)], element, clean)


def trial(rng, mechanism, count, visits, seen, years, error):
    """Sees the first share of a life, and forecasts the rest.

    Gives the median's error over that of "no change", the share of later readings beyond the band on each side, and
    how far the band's worse end reaches, in mean changes.
    """
    time = np.append(np.linspace(0, seen, visits + 1)[1:], np.linspace(seen, 1, 9)[1:])
    read = 10 * (MECHANISMS[mechanism](rng, count, time) + rng.normal(0, error, (count, len(time))))
    fan = fan_of(years * time[:visits], read[:, :visits], 10 * error)
    said = fan.loss(np.repeat(years * (time[visits:, None] - seen), count, axis=1)).transpose(0, 2, 1)
    later = read[:, visits:]
    change = np.abs(later - read[:, visits - 1 : visits]).mean()
    worse, better = (np.hypot(said[end] - said[MEDIAN], 20 * error) for end in (WORSE, BETTER))
    miss = later - said[MEDIAN]
    return np.abs(miss).mean() / change, np.mean(miss > worse), np.mean(-miss > better), np.median(worse) / change
