"""The rules on measurements that move: cracks, sag, settlement."""

import numpy as np
import pandas as pd

from ...messages import message
from ..evidence.notes import worded
from .case import SOON_CHANCE, UNCONFIRMED, WATCH, Case, together

_DOUBTS = ("wrong_side", "far_limit")


def growth(case: Case) -> pd.DataFrame:
    """A quickening always calls for watching. A steady growth is named where the limit is near, passed or unknown."""
    moving = case.conditions[case.conditions["trend"].isin(["worsening", "quickening"])]
    is_near = moving["years_to_threshold"] <= case.evidence.portfolio.categories.watch_years
    is_near |= (moving["p_soon"] > SOON_CHANCE) | (moving["state"] == "watch")
    is_watched = is_near | (moving["trend"] == "quickening")
    named = moving[is_watched | (moving["state"] == "no_threshold")]
    rates = np.array([float(f"{rate:.2g}") for rate in named["rate"]])
    text = worded(_moving, named["label"], rates, named["trend"])
    remedy = message("Find the cause, and keep reading it.")
    return case.on_elements(named["element"], np.where(is_watched[named.index], WATCH, UNCONFIRMED), text, remedy)


def doubted_limit(case: Case) -> pd.DataFrame:
    """A settlement that is written as negative never reaches a positive limit, nor a sag one in the wrong unit."""
    opposed, far = (case.conditions[case.conditions[flag].fillna(False).to_numpy(bool)] for flag in _DOUBTS)
    other_side = worded(
        lambda name: message("{name} was read on the other side of zero from its limit.", name=name), opposed["label"]
    )
    same_sign = message("Give the readings and the limit the same sign, and check which way is `worse`.")
    out_of_scale = worded(
        lambda name, limit: message(
            "The limit of {name} comes to {limit:.4g}, which is out of all scale with its readings.",
            name=name,
            limit=limit,
        ),
        far["label"],
        far["deficient_at"].fillna(far["critical_at"]),
    )
    check_units = message("Check the units in its formula.")
    return together(
        case.on_elements(opposed["element"], UNCONFIRMED, other_side, same_sign),
        case.on_elements(far["element"], UNCONFIRMED, out_of_scale, check_units),
    )


def _moving(name: str, rate: float, trend: str) -> str:
    if rate > 0:
        said = message("{name} is growing by {rate:g} a year.", name=name, rate=rate)
    else:
        said = message("{name} is falling by {rate:g} a year.", name=name, rate=-rate)
    return "\n".join([said, message("It is quickening.")]) if trend == "quickening" else said
