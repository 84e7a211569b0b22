"""Random lives of a rod and its anchor, with their β by quadrature. Only the rod wears."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import numpy as np
from bars import strength_law
from estates import AS_OF
from scipy import stats

BUILT = date(1976, 1, 1)
GRID = np.linspace(0.01, 1600, 40_000)
DEAD, LIVE, LIVE_COV = 70.0, 30.0, 0.25
_SCALE = LIVE * LIVE_COV * 6**0.5 / np.pi
LOAD = stats.gumbel_r(LIVE - np.euler_gamma * _SCALE, _SCALE)
ROD_COV, ANCHOR_COV = 0.07, 0.25
KIND = {
    "resistance": "min(rod * t / 10, anchor)",
    "load": "G + Q",
    "variables": {
        "rod": {"dist": "lognormal", "mean": 180, "cov": ROD_COV, "wear": "none"},
        "anchor": {"dist": "lognormal", "mean": 260, "cov": ANCHOR_COV, "wear": "none"},
        "t": {"mean": 10, "std": 0, "reading_cov": 0, "kind": "geometry"},
        "G": {"mean": DEAD, "std": 0},
        "Q": {"dist": "gumbel", "mean": LIVE, "cov": LIVE_COV, "period": 50},
    },
}


@dataclass(frozen=True)
class Member:
    """`rod_above` and `anchor_above` are what its tests have proved of each, before any factor."""

    rod: float
    anchor: float
    strength: float = 1.0
    load: float = 1.0
    dead: float = DEAD
    rod_above: float = 0.0
    anchor_above: float = 0.0

    def standing(self, t):
        """The chance that its resistance, before any factor, exceeds each value of the grid."""
        modes = (self.rod, ROD_COV, self.rod_above, t / 10), (self.anchor, ANCHOR_COV, self.anchor_above, 1)
        laws = [(strength_law(mean, cov), above, share) for mean, cov, above, share in modes]
        return np.prod([law.sf(np.maximum(GRID / share, above)) / law.sf(above) for law, above, share in laws], axis=0)

    def beta(self, t):
        resistance = self.strength * (GRID[1:] + GRID[:-1]) / 2
        return stats.norm.isf(-np.diff(self.standing(t)) @ LOAD.sf(resistance / self.load - self.dead))

    def after(self, event, t):
        _, kind, factor, variable, value = event
        if kind == "strengthening":
            return replace(self, strength=self.strength * factor)
        if kind == "replacement":
            return replace(self, strength=1.0, rod_above=0.0, anchor_above=0.0)
        if kind == "proof_load":
            carried = value / self.strength
            return replace(
                self, rod_above=max(self.rod_above, carried * 10 / t), anchor_above=max(self.anchor_above, carried)
            )
        return replace(self, dead=self.dead + value) if variable else replace(self, load=self.load * factor)


@dataclass
class Life:
    new: Member
    events: list
    surveys: dict  # by date: the thickness, and the member then
    today: Member


def random_life(rng):
    """The rod thins evenly, and is read twice on the way and on the as-of date."""
    member = new = Member(round(rng.uniform(150, 300)), round(rng.uniform(200, 330)))
    rate, new_on = rng.uniform(0.01, 0.07), BUILT
    steps = [*rng.choice(5, rng.integers(1, 5), p=[0.25, 0.35, 0.15, 0.15, 0.1]), "survey", "survey"]
    years = np.sort(rng.choice(np.arange(1985, 2024), len(steps), replace=False))
    events, surveys = [], {}
    for year, step in zip(years, rng.permutation(np.array(steps, object)), strict=True):
        day = date(int(year), 6, 1)
        t = 10 - rate * (day - new_on).days / 365.25
        if step == "survey":
            surveys[day] = t, member
            continue
        events.append(random_event(rng, step, day, member, t))
        if events[-1][1] == "replacement":
            # A last survey of the old rod shows how it had worn by any test before.
            surveys[day - timedelta(1)] = t, member
            new_on = day
        member = member.after(events[-1], t)
    surveys[AS_OF] = 10 - rate * (AS_OF - new_on).days / 365.25, member
    return Life(new, events, surveys, member)


def random_event(rng, pick, day, member, t):
    carried = member.strength * np.interp(rng.uniform(0.005, 0.4), 1 - member.standing(t), GRID)
    return [
        (day, "strengthening", round(rng.uniform(1.05, 1.6), 2), None, None),
        (day, "proof_load", None, None, round(carried, 1)),
        (day, "load_change", round(rng.uniform(0.8, 1.25), 2), None, None),
        (day, "load_change", None, "G", int(rng.choice([-15, 10, 25]))),
        (day, "replacement", None, None, None),
    ][pick]
