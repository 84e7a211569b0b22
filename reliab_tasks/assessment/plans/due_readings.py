"""The readings without which a structure cannot be called adequate."""

import numpy as np
import pandas as pd

from ..elements import ElementResults
from ..evidence import Evidence
from ..outlook import Outlook
from ..verdict import Verdict

_KEYS = ["element", "variable"]
_READINGS = 3  # the fewest that show a scatter, and an odd one out


def due_readings(evidence: Evidence, outlook: Outlook, verdict: Verdict) -> pd.DataFrame:
    """What is unread or out of date, with its cost, in the order of rank.

    On an element that is below its target they would clear nothing, so they are left to the plan's own choice.
    """
    options = evidence.portfolio.survey_plan
    due = outlook.wear.loc[outlook.wear["due"], _KEYS].astype({"variable": str})
    element, structure = due["element"].to_numpy(), evidence.inputs.elements["structure"].to_numpy()
    wanted = (outlook.years["beta_projected"].to_numpy() >= evidence.target)[element]
    wanted &= evidence.in_use[structure[element]]
    due = due[wanted]
    rank = verdict.structures["rank"].to_numpy(float, na_value=np.inf)[structure[due["element"]]]
    due = due.iloc[np.argsort(rank, kind="stable")]

    cost, kind = np.zeros(len(due)), evidence.inputs.elements["type"].to_numpy()[due["element"]]
    for (own, name), rows in due.groupby([kind, "variable"]).indices.items():
        variable = evidence.portfolio.element_types[own].variables[name]
        cost[rows] = _READINGS * (variable.reading_cost or options.reading_cost)
    return due.assign(readings=_READINGS, cost=cost)


def kept_for(due: pd.DataFrame, elements: ElementResults, budget: float) -> float:
    """Up to half of a budget, for the elements that were surveyed in part. The plan weighs the unsurveyed itself."""
    return float(min(due["cost"][elements.table["was_read"].to_numpy(bool)[due["element"]]].sum(), budget / 2))


def beside(planned: pd.DataFrame, due: pd.DataFrame, budget: float | None) -> pd.DataFrame:
    """Rows of SURVEY_PLAN for the due readings that are not planned yet. What money is left goes by rank."""
    due = due[~pd.MultiIndex.from_frame(due[_KEYS]).isin(pd.MultiIndex.from_frame(planned[_KEYS]))]
    if not budget:
        return due.assign(funded=pd.array([None] * len(due), "boolean"))
    left = budget - planned["cost"][planned["funded"].fillna(False).astype(bool)].sum()
    return due.assign(funded=pd.array(due["cost"].cumsum() <= left, "boolean"))
