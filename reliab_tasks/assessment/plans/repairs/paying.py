"""The repairs that remove the most risk for the money, from what safety has left."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from .choice import best_at_price, choose
from .needs import Needs
from .options import Options
from .outcome import lasts_until
from .packages import Packages, package
from .risk import Stakes, summed
from .yearly import choose_by_year

_LEAST_COST = 1e-9  # of its price: what a repair is taken to add where it replaces one as dear
_IMPATIENCE = 0.999  # a year: so that no repair is put off beyond its best date unless the budget demands it
_CURVE_POINTS = 40


@dataclass(frozen=True)
class Committed:
    """What safety has funded. A repair that pays may take the place of an element's works, if it is as safe."""

    needs: Needs
    rows: pd.DataFrame  # `in_sequence`
    relief: Floats  # of each row
    stakes: Stakes

    def in_place_of(self, offers: pd.DataFrame, same_year_only: bool) -> pd.DataFrame:
        """The offers that may be taken, with `added` and `discounted`: their cost beyond that of what they replace."""
        rows = self.rows.assign(discounted=self.rows["cost"] * self.stakes.money_in(self.rows["year"].to_numpy()))
        rows["until"] = lasts_until(self.needs, rows["element"].to_numpy(), rows["bundle"], rows["restored"])
        by_element = rows.groupby("element").agg(
            cost=("cost", "sum"),
            discounted=("discounted", "sum"),
            first=("year", "min"),
            last=("year", "max"),
            until=("until", "last"),
        )
        replaced = by_element.reindex(offers["element"]).set_index(offers.index)
        own = offers[replaced["cost"].notna()]
        bundles = own["action"].map(lambda action: (action,))
        until = pd.Series(lasts_until(self.needs, own["element"].to_numpy(), bundles, own["year"]), own.index)
        until = until.reindex(offers.index)
        is_as_safe = (offers["year"] <= replaced["first"]) & (until >= replaced["until"]) & (until > offers["year"])
        # One year's money cannot pay for another's.
        is_refunded = (offers["year"] == replaced["last"]) | (not same_year_only)
        added = offers["cost"] - replaced["cost"].where(is_refunded).fillna(0)
        discounted = offers["cost"] * self.stakes.money_in(offers["year"].to_numpy()) - replaced["discounted"].fillna(0)
        offers = offers.assign(added=np.maximum(added, _LEAST_COST * offers["cost"]), discounted=discounted)
        return offers[replaced["cost"].isna() | is_as_safe]

    def relief_of(self, element: Ints) -> Floats:
        """The hazard that the works on each of these elements take away."""
        return summed(self.relief, self.rows["element"].to_numpy(), len(self.needs.structure))[..., element]


@dataclass(frozen=True)
class Paying:
    funded: pd.DataFrame  # `element`, `action`, `year` and `cost`
    unfunded: pd.DataFrame  # likewise: what else would pay
    gap: float
    curve: list[tuple[float, float]]  # sums, each with the risk that its best plan removes


def choose_paying(options: Options, committed: Committed, budget: float, room: Floats | None) -> Paying:
    """Within the `budget`, and each year's `room` if there is a yearly one."""
    stakes, needs = committed.stakes, committed.needs
    everyone = np.arange(len(needs.structure))
    hazard = np.maximum(options.hazard - committed.relief_of(everyone), 0)
    hazard = summed(hazard, needs.structure, len(stakes.loss))
    table = options.table.assign(structure=needs.structure[options.table["element"]])
    table["year"] = stakes.years[table["station"]].astype(int)

    offers = committed.in_place_of(table, same_year_only=False)
    relief = options.relief[..., offers.index] - committed.relief_of(offers["element"].to_numpy())
    packages = package(offers.assign(cost=offers["added"]), relief, hazard, stakes)
    best = packages.options_of(best_at_price(packages.group, packages.cost, packages.gain, 0)[0])
    worthwhile = offers.iloc[best]
    if room is None:
        chosen, gap = choose(packages.group, packages.cost, packages.gain, budget)
        funded = offers.iloc[packages.options_of(chosen)]
    else:
        removed = summed(relief[..., best], worthwhile["structure"].to_numpy(), len(stakes.loss))
        entries = _in_every_year(table, options, committed, _worth_of_hazard(hazard, removed, stakes))
        element, year, cost, gain = (entries[name].to_numpy() for name in ("element", "year", "added", "gain"))
        chosen, gap = choose_by_year(element, year, cost, gain, room, budget)
        funded = _that_pay(entries[chosen], options, committed, hazard)
    unfunded = worthwhile[~worthwhile["element"].isin([*funded["element"], *committed.rows["element"]])]
    return Paying(funded, unfunded, gap, _removed_against_budget(packages))


def _worth_of_hazard(hazard: Floats, removed: Floats, stakes: Stakes) -> Floats:
    """The risk that a unit of hazard stands for in each structure, on the way to having all that pays done.

    So two weak elements share the gain of mending both, though they are mended in different years.
    """
    removed = np.clip(removed, _LEAST_COST, np.maximum(hazard, _LEAST_COST))
    slope = np.exp(removed - hazard) * -np.expm1(-removed) / removed
    return stakes.loss * stakes.weights[..., None] * slope


def _in_every_year(table: pd.DataFrame, options: Options, committed: Committed, worth: Floats) -> pd.DataFrame:
    """Each option in each year in which it has a `gain`."""
    stakes = committed.stakes
    own_worth = worth[..., table["structure"]]
    by_station = (options.by_station * own_worth).sum(axis=(1, 2))
    by_station -= (committed.relief_of(table["element"].to_numpy()) * own_worth).sum(axis=(0, 1))
    years = np.arange(committed.needs.years)
    lower, share = stakes.between_stations(years)
    removed = by_station[lower].T * (1 - share) + by_station[lower + 1].T * share
    option, year = np.nonzero(removed > 0)
    entries = table.iloc[option].assign(option=option, best_year=table["year"].to_numpy()[option], year=year)
    entries = committed.in_place_of(entries.reset_index(drop=True), same_year_only=True)
    gain = removed[entries["option"], entries["year"]] - entries["discounted"]
    delay = entries["year"] - entries["best_year"]
    in_time = gain.where(delay <= 0).groupby(entries["option"]).transform("max")
    return entries.assign(gain=np.where(delay > 0, np.fmin(gain, in_time * _IMPATIENCE**delay), gain))


def _that_pay(chosen: pd.DataFrame, options: Options, committed: Committed, hazard: Floats) -> pd.DataFrame:
    """Without those of a structure where together they cost more than they remove, as a share of a gain may."""
    stakes = committed.stakes
    option = chosen["option"].to_numpy()
    lower, share = stakes.between_stations(chosen["year"].to_numpy())
    earlier, later = (np.moveaxis(options.by_station[station, ..., option], 0, -1) for station in (lower, lower + 1))
    relief = earlier * (1 - share) + later * share - committed.relief_of(chosen["element"].to_numpy())
    structure = chosen["structure"].to_numpy()
    everyone = np.arange(len(stakes.loss))
    left = hazard - summed(relief, structure, len(everyone))
    removed = stakes.risk(hazard, everyone) - stakes.risk(left, everyone)
    pays = removed >= np.bincount(structure, chosen["discounted"], len(everyone))
    return chosen[pays[structure]]


def _removed_against_budget(packages: Packages) -> list[tuple[float, float]]:
    """The best plans at falling prices of the budget."""
    if not len(packages.cost):
        return [(0.0, 0.0)]
    prices = np.quantile(packages.gain / packages.cost, np.linspace(1, 0, _CURVE_POINTS) ** 0.5) * 0.999
    plans: list[Bools] = [best_at_price(packages.group, packages.cost, packages.gain, own)[0] for own in (*prices, 0)]
    return sorted({(0.0, 0.0), *((packages.cost[own].sum(), packages.removed[own].sum()) for own in plans)})
