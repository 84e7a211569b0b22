"""Each repair that could pay on each element, at its best date."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats
from ....model.decisions import Repair
from ...evidence import Evidence
from ...outlook import Repaired
from .actions import Actions
from .hazards import LIKELY, Hazards, Part

_COLUMNS = {"element": int, "action": object, "station": int, "cost": float}


@dataclass(frozen=True)
class Options:
    table: pd.DataFrame  # _COLUMNS, sorted by element
    relief: Floats  # the hazard that each takes away
    by_station: Floats  # the same if it were made at each station: (stations, 2, intervals, options), or empty
    hazard: Floats  # of every element, unrepaired
    is_weighed: Bools  # the elements that have a β or a condition with a threshold, and are in use


def find_options(evidence: Evidence, hazards: Hazards, actions: dict[str, Actions], at_every_station: bool) -> Options:
    """Of these types' actions. The elements of other types are only weighed."""
    stakes = hazards.stakes
    count, intervals = len(evidence.target), len(stakes.years) - 1
    stations = range(len(stakes.years) if at_every_station else 0)
    hazard = np.zeros((2, intervals, count))
    is_weighed = np.zeros(count, bool)
    tables = [pd.DataFrame(columns=list(_COLUMNS)).astype(_COLUMNS)]
    reliefs = [np.zeros((1 + len(stations), 2, intervals, 0))]
    for part, prospect in hazards.parts(evidence.in_use[evidence.inputs.elements["structure"].to_numpy()]):
        hazard[..., part.element] = part.hazard
        is_weighed[part.element] = True
        enough_at = np.full(len(part.element), np.inf)
        for action in actions[part.kind].by_price if part.kind in actions else ():
            cost = actions[part.kind].cost(action, part.element)
            # With no money to weigh against, nothing dearer is offered than what keeps the element sound.
            index = np.flatnonzero(part.risk > cost * stakes.money[-2] if stakes.in_money else part.unsound)
            if (index := index[cost[index] < enough_at[index]]).size:
                repair = part.problem.repairs[action]
                own = part.take(index)
                repaired = prospect.take(index).repaired(repair) if prospect else None
                table, relief = _at_best_date(own, repair, repaired, cost[index])
                paying = table.index.to_numpy()
                if paying.size:
                    tables.append(table.assign(action=action)[list(_COLUMNS)])
                    reliefs.append(np.array([relief, *(own.relief(repair, repaired, at, paying) for at in stations)]))
                enough = index[table.index[table["enough"] & (not stakes.in_money)]]
                enough_at[enough] = cost[enough]
    table = pd.concat(tables, ignore_index=True).sort_values("element", kind="stable")
    relief = np.concatenate(reliefs, axis=-1)[..., table.index]
    return Options(table.reset_index(drop=True), relief[0], relief[1:], hazard, is_weighed)


def _at_best_date(part: Part, repair: Repair, repaired: Repaired | None, cost: Floats) -> tuple[pd.DataFrame, Floats]:
    """For the elements on which it pays, indexed by their places.

    Waiting spares interest, and runs the risk. What pays in time is never put off until the element is unsound.
    """
    stakes, count, risk = part.stakes, len(cost), part.risk
    best, station, enough = np.zeros(count), np.zeros(count, int), np.zeros(count, bool)
    relief = np.zeros(part.hazard.shape)
    betas = part.paths.median_beta() if part.paths else np.full((len(stakes.years), count), np.nan)
    may_wait = np.full(count, bool(part.conditions)) | (betas[0] - betas.min(axis=0) > 0.01)
    is_unsound = np.logical_or.accumulate(betas < part.evidence.target[part.element])
    for hazard in part.conditions.values():
        is_unsound[1:] |= hazard >= LIKELY
    waiting_can_pay = stakes.in_money and (stakes.money[-1] < stakes.money[0] or repair.restores)
    for now in range(len(stakes.years) - 1 if waiting_can_pay else 1):
        may_wait &= ~(is_unsound[now] & (best > 0))
        so_far = np.minimum(part.hazard, part.hazard[:, now - 1 : now] if now else 0)
        at_most = risk - stakes.risk(so_far, part.structure) - cost * stakes.money[now]
        if not (index := np.flatnonzero((at_most > best) & (may_wait | (now == 0)))).size:
            continue
        paths = repaired.from_station(now, index) if repaired else None
        after = (part if len(index) == count else part.take(index)).repaired(repair, now, paths)
        gain = risk[index] - after.risk - cost[index] * stakes.money[now]
        better = gain > np.maximum(best[index], 1e-6 * risk[index])
        chosen = index[better]
        best[chosen] = gain[better]
        station[chosen] = now
        relief[..., chosen] = np.maximum(part.hazard[..., chosen] - after.hazard[..., better], 0)
        if not stakes.in_money:
            enough[index] = ~after.unsound
    columns = {"station": station, "cost": cost, "enough": enough}
    return pd.DataFrame({"element": part.element, **columns})[best > 0], relief[..., best > 0]
