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


def doubted_readings(case: Case) -> pd.DataFrame:
    """Those that may look safer than they are."""
    doubted = case.conditions[case.conditions["doubt"].notna()]
    limit = doubted["deficient_at"].fillna(doubted["critical_at"]).fillna(doubted["watch_at"]).fillna(0)
    remedies = {
        "side": message("Give the readings and the limit the same sign, and check which way is `worse`."),
        "scale": message("Check the units in its formula."),
        "gain": message("Record the repair, correct the readings, or confirm the better ones under reading.confirm."),
        "gauges": message("If they are of several gauges, give each its own element_id."),
    }
    text = worded(_doubt, doubted["doubt"], doubted["label"], limit)
    remedy = np.array([remedies[doubt] for doubt in doubted["doubt"]], object)
    return case.on_elements(doubted["element"], UNCONFIRMED, text, remedy)


def _doubt(doubt: str, name: str, limit: float) -> str:
    if doubt == "side":
        return message("{name} was read on the other side of zero from its limit.", name=name)
    if doubt == "scale":
        return message(
            "The limit of {name} comes to {limit:.4g}, which is out of all scale with its readings.",
            name=name,
            limit=limit,
        )
    if doubt == "gain":
        return message("{name} got better with no repair. A gauge may have been set back, or misread.", name=name)
    return message("{name} has several readings a day. The worst counts, and hides that the others grow.", name=name)


def _moving(name: str, rate: float, trend: str) -> str:
    if rate > 0:
        said = message("{name} is growing by {rate:g} a year.", name=name, rate=rate)
    else:
        said = message("{name} is falling by {rate:g} a year.", name=name, rate=-rate)
    return "\n".join([said, message("It is quickening.")]) if trend == "quickening" else said
