"""Whom to inspect next: of those that are due within a year, the likeliest to be past the threshold first."""

import numpy as np
import pandas as pd

from ..evidence import Evidence
from ..evidence.keys import element_keys

_SHARE_BESIDE_READINGS = 0.5
_DAYS_AHEAD = 366


def inspection_plan(evidence: Evidence, conditions: pd.DataFrame) -> pd.DataFrame:
    """Rows of SURVEY_PLAN. One visit records all of an element's conditions, so each is listed by its most urgent.

    Every element that is due is listed, and the most urgent one of every other structure. The budget pays for those
    that are due, in order. Where there are readings to buy too, they keep half of it at least.
    """
    portfolio, options = evidence.portfolio, evidence.portfolio.survey_plan
    element = conditions["element"].to_numpy(np.int32)
    structure = evidence.inputs.elements["structure"].to_numpy()[element]
    in_use = evidence.in_use[structure]
    due = conditions["inspect_by"].to_numpy("datetime64[D]")
    is_due = in_use & (due <= np.datetime64(evidence.as_of) + _DAYS_AHEAD)
    key = element_keys(evidence, element)
    damage, chance = (conditions[name].fillna(0).to_numpy(float).round(9) for name in ("damage", "p_now"))
    order = np.lexsort((key, due, -damage, -chance, ~is_due, ~in_use))
    order = order[~pd.Series(element[order]).duplicated().to_numpy()]
    order = order[is_due[order] | ~pd.Series(structure[order]).duplicated().to_numpy()]

    chosen, cost = conditions.iloc[order], np.full(len(order), options.reading_cost)
    for kind, problem in portfolio.element_types.items():
        if stated := [scale.reading_cost for scale in problem.conditions.values() if scale.reading_cost]:
            cost[np.isin(element[order], evidence.designs.members[kind])] = sum(stated)
    funded = pd.array([None] * len(order), "boolean")
    if options.budget:
        budget = options.budget * (_SHARE_BESIDE_READINGS if evidence.designs.models else 1)
        funded = pd.array(is_due[order] & (cost.cumsum() <= budget * (1 + 1e-12)), "boolean")
    return pd.DataFrame(
        {
            "element": element[order],
            "variable": chosen["condition"].astype("str").array,
            "readings": 1,
            "cost": cost,
            "beta_gain": np.nan,
            "chance_below_target": chosen["p_now"].to_numpy(float),
            "funded": funded,
            "inspection_order": pd.array(np.arange(1, len(order) + 1), "Int32"),
        }
    )
