"""Packages of repairs, of which the plan takes at most one from each group."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from .risk import Stakes

_NEGLIGIBLE = 0.005  # the share by which one element's repair may change another's worth
_MOST_PACKAGES, _FEWEST_EACH, _MOST_EACH = 200_000, 12, 300


@dataclass(frozen=True)
class Packages:
    """A group is an element; or a whole structure, where a repair is worth little while another element stays weak.

    Each package is a chain of links, each of one option; `last` is its last link, and a `parent` of −1 ends the chain.
    """

    group: Ints  # sorted
    cost: Floats
    removed: Floats  # the risk
    gain: Floats  # that, less the discounted cost
    last: Ints
    option: Ints
    parent: Ints

    def options_of(self, chosen: Bools) -> Ints:
        link, found = self.last[chosen], [np.zeros(0, int)]
        while link.size:
            found.append(self.option[link])
            link = self.parent[link][self.parent[link] >= 0]
        return np.sort(np.concatenate(found))


def package(table: pd.DataFrame, reliefs: Floats, hazard: Floats, stakes: Stakes) -> Packages:
    """Of options with an `element`, its `structure`, a `cost` and that `discounted`. `hazard` is each structure's."""
    table = table.reset_index(drop=True).assign(most=np.abs(reliefs).max(axis=(0, 1)))
    element, structure = table["element"].to_numpy(), table["structure"].to_numpy()
    prices = np.array([table["cost"], table["discounted"]])
    most = table.groupby(["structure", "element"])["most"].max().groupby("structure")
    is_joint = (most.sum() - most.max() > _NEGLIGIBLE).reindex(structure).to_numpy(bool)

    alone = np.flatnonzero(~is_joint)
    links: list[tuple[Ints, Ints]] = [(np.arange(len(table)), np.full(len(table), -1))]
    single = structure[alone], prices[:, alone], reliefs[..., alone], alone
    joint = _joint(table[is_joint], prices, reliefs, stakes, links)
    owner, price, relief, last = (np.concatenate(values, axis=-1) for values in zip(single, *joint, strict=True))
    group = np.concatenate([element[alone], element.max(initial=0) + 1 + owner[len(alone) :]])
    removed = stakes.risk(hazard[..., owner], owner) - stakes.risk(hazard[..., owner] - relief, owner)
    gain, (option, parent) = removed - price[1], np.concatenate(links, axis=1)
    kept = np.flatnonzero((gain > 0) & (last >= 0))
    kept = kept[np.argsort(group[kept], kind="stable")]
    return Packages(group[kept], price[0, kept], removed[kept], gain[kept], last[kept], option, parent)


def _joint(
    table: pd.DataFrame, prices: Floats, reliefs: Floats, stakes: Stakes, links: list[tuple[Ints, Ints]]
) -> list[tuple[Ints, Floats, Floats, Ints]]:
    """Adds each structure's elements in turn, the weakest first, keeping the packages that no cheaper one beats."""
    weakest = table.groupby(["structure", "element"])["most"].max().sort_values(ascending=False, kind="stable")
    turns = table[["structure", "element"]].join(
        weakest.groupby("structure").cumcount().rename("turn"), on=["structure", "element"]
    )
    owner = np.unique(table["structure"])
    price, relief, last = np.zeros((2, len(owner))), np.zeros((*reliefs.shape[:2], len(owner))), np.full(len(owner), -1)
    most_each, finished = np.clip(_MOST_PACKAGES // max(len(owner), 1), _FEWEST_EACH, _MOST_EACH), []
    count = len(links[0][0])
    merits = stakes.loss[table["structure"]] * np.tensordot(stakes.weights, reliefs[..., table.index], 2)
    turns = turns.iloc[_unbeaten(turns["element"].to_numpy(), prices[0, table.index], merits, most_each)]
    merit_of = pd.Series(merits, table.index)
    merit = np.zeros(len(owner))
    for _, turn in turns.groupby("turn"):
        goes_on = np.isin(owner, turn["structure"])
        finished.append((owner[~goes_on], price[:, ~goes_on], relief[..., ~goes_on], last[~goes_on]))
        first, end = (np.searchsorted(owner, turn["structure"], side) for side in ("left", "right"))
        added = np.repeat(np.arange(len(turn)), end - first)
        extended = np.arange(len(added)) - np.repeat(np.cumsum(end - first) - end, end - first)
        # Each package as it is, and with each option. Only cost and merit are found for all of these.
        old = np.append(np.flatnonzero(goes_on), extended)
        option = np.append(np.full(goes_on.sum(), -1), turn.index.to_numpy()[added])
        merit = merit[old] + np.append(np.zeros(goes_on.sum()), merit_of[turn.index].to_numpy()[added])
        kept = _unbeaten(owner[old], price[0, old] + prices[0, option] * (option >= 0), merit, most_each)
        old, option, merit = old[kept], option[kept], merit[kept]
        is_new = option >= 0
        owner = owner[old]
        price = price[:, old] + prices[:, option] * is_new
        relief = relief[..., old] + reliefs[..., option] * is_new
        last = last[old]
        links.append((option[is_new], last[is_new]))
        last[is_new] = count + np.arange(is_new.sum())
        count += is_new.sum()
    return [*finished, (owner, price, relief, last)]


def _unbeaten(owner: Ints, cost: Floats, merit: Floats, most: int) -> Ints:
    """In the order of the owners. Where one has too many, they are thinned evenly, keeping both ends."""
    order = np.lexsort((-merit, cost, owner))
    best = pd.Series(merit[order]).groupby(owner[order]).cummax().to_numpy()
    order = order[(np.diff(best, prepend=0) > 0) | (np.diff(owner[order], prepend=-1) != 0)]
    first, end = (np.searchsorted(owner[order], owner[order], side) for side in ("left", "right"))
    rung = np.floor((np.arange(len(order)) - first) * most / np.maximum(end - first - 1, 1) + 1e-9)
    return order[np.diff(rung, prepend=-1) != 0]
