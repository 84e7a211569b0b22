"""Synthetic portfolios of recorded conditions, by several mechanisms of wear. Damage runs from 0 to 1."""

import numpy as np

from reliab_tasks.life.ratings.history import Elements, Records

MECHANISMS = ("steady", "quickening", "stalling", "jumps")
TODAY = 2020


def simulate(mechanism, count, years=range(2000, 2021, 2), step=0.0, noise=0.005, seed=0, ahead=6):
    """The records, and what a record `ahead` years after 2020 would show with no further repair.

    Elements in a bad state are repaired now and then until 2020, and nobody records it.
    """
    rng = np.random.default_rng(seed)
    built, series = rng.integers(1950, 2000, count), rng.integers(0, 4, count)
    pace = 0.006 * np.array([0.5, 0.8, 1.2, 1.8])[series] * rng.lognormal(0, 0.4, count)
    damage, seen = np.zeros(count), {}
    for year in range(1950, TODAY + ahead + 1):
        age = year - built
        loss = {
            "steady": pace,
            "quickening": pace * age / 35,
            "stalling": pace * (0.2 + 4 * np.exp(-((damage / 0.2) ** 2))),
            "jumps": rng.poisson(pace / 0.08) * rng.exponential(0.08, count),
        }[mechanism]
        damage = np.minimum(damage + loss * (age > 0), 1)
        if year <= TODAY:
            damage = np.where((damage > 0.45) & (rng.random(count) < 0.08), 0.15, damage)
        read = np.clip(damage + noise * rng.standard_normal(count), 0, 1)
        seen[year] = np.round(read / step) * step if step else read
    elements = Elements(rng.integers(0, 2**64, count, np.uint64), series, built.astype(float))
    element, year = np.repeat(np.arange(count), len(years)), np.tile(np.array(years, float), count)
    found = np.column_stack([seen[y] for y in years]).ravel()
    return Records(elements, step, element, year, found, np.full(len(year), -np.inf)), seen[TODAY + ahead]


def simulate_chain(rates, count, years, seed=0, ahead=5, series_paces=(1.0,)):
    """Ratings that leave each step at its own yearly rate, unrepaired; and the damage `ahead` years after the last."""
    rng = np.random.default_rng(seed)
    built = rng.uniform(years[0] - 70, years[0], count)
    series = rng.integers(0, len(series_paces), count)
    stays = rng.exponential(1 / np.array(rates), (count, len(rates))) / np.array(series_paces)[series, None]
    falls = built[:, None] + stays.cumsum(axis=1)
    damage = np.column_stack([(falls <= year).mean(axis=1) for year in (*years, years[-1] + ahead)])
    elements = Elements(rng.integers(0, 2**64, count, np.uint64), series, built)
    element = np.repeat(np.arange(count), len(years))
    year = np.tile(np.array(years, float), count)
    unrepaired = np.full(len(year), -np.inf)
    return Records(elements, 1 / len(rates), element, year, damage[:, :-1].ravel(), unrepaired), damage[:, -1]
