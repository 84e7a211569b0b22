"""The order of the structures, least safe first."""

import numpy as np
import pandas as pd

from .case import ADEQUATE, CRITICAL, DECLARED, DEFICIENT, NOT_ASSESSED, UNCONFIRMED, WATCH


def ranks(structures: pd.DataFrame, critical_margin: float) -> pd.Series:
    """By β against its target. What is critical or deficient for another reason ranks within that category.

    A recorded emergency or critical defect leads it, and any other reason follows those that β puts there.
    `structures` has `gives`, `margin`, `in_use`, `leading_rule`, `years_to_target` and `damage`.
    A tie goes to the earlier row.
    """
    gives, margin = structures["gives"].to_numpy(), structures["margin"].to_numpy()
    # A durability limit never outranks a danger of collapse.
    tier = np.select([gives == CRITICAL, structures["leading_rule"] == "durability", gives == DEFICIENT], [0, 2, 1], 3)
    edge = np.select([gives == CRITICAL, gives == DEFICIENT], [-critical_margin, 0.0], np.inf)
    by_beta = np.where(structures["is_durability"] & (tier < 2), np.inf, margin)
    # With no β, one on watch stands as if at its target, and an unconfirmed one before the first that is adequate.
    first_adequate = np.fmin.reduce(margin[gives == ADEQUATE], initial=np.inf)
    stand_in = np.select([gives == WATCH, gives == UNCONFIRMED], [0.0, first_adequate], np.inf)
    place = np.minimum(np.where(np.isnan(margin), stand_in, by_beta), edge)
    years = structures["years_to_target"].where(np.isnan(margin) & (gives > DEFICIENT), 0).fillna(np.inf)
    is_declared = structures["leading_rule"].isin(DECLARED).to_numpy() & (gives <= DEFICIENT)
    place[is_declared & (gives == CRITICAL)] = -np.inf
    groups = (gives == NOT_ASSESSED, ~structures["in_use"], tier)
    ties = (gives, ~is_declared, years, -structures["damage"], margin)
    rank = np.empty(len(gives), np.int32)
    rank[np.lexsort((*groups, place, *ties)[::-1])] = np.arange(1, len(gives) + 1)
    return pd.Series(rank, structures.index, "Int32").where(gives != NOT_ASSESSED)
