"""The rules on measurements that move: cracks, sag, settlement."""

import numpy as np
import pandas as pd

from ...messages import message
from ..evidence.notes import worded
from .case import SOON_CHANCE, UNCONFIRMED, WATCH, Case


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


def wrong_side(case: Case) -> pd.DataFrame:
    """A settlement that is written as negative never reaches a positive limit."""
    odd = case.conditions[case.conditions["wrong_side"].fillna(False).to_numpy(bool)]
    text = worded(
        lambda name: message("{name} was read on the other side of zero from its limit.", name=name), odd["label"]
    )
    remedy = message("Give the readings and the limit the same sign, and check which way is `worse`.")
    return case.on_elements(odd["element"], UNCONFIRMED, text, remedy)


def _moving(name: str, rate: float, trend: str) -> str:
    if rate > 0:
        said = message("{name} is growing by {rate:g} a year.", name=name, rate=rate)
    else:
        said = message("{name} is falling by {rate:g} a year.", name=name, rate=-rate)
    return "\n".join([said, message("It is quickening.")]) if trend == "quickening" else said
