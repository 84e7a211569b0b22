"""The rules on β and the years that are left."""

import numpy as np
import pandas as pd

from ...arrays import Floats, shown_beta
from ...messages import message
from ..evidence.notes import worded
from .case import CRITICAL, DEFICIENT, SOON_CHANCE, WATCH, Case, together


def below_target(case: Case) -> pd.DataFrame:
    low = case.elements[(case.elements["margin"] < 0) & ~case.elements["is_durability"]].sort_values("margin")
    text = worded(
        lambda beta, target: message("β is {beta:.2f}, below its target of {target:.2f}.", beta=beta, target=target),
        *_beta_and_target(low),
    )
    remedy = np.where(
        low["was_read"],
        np.array(message("Strengthen the element, or reduce its load."), object),
        message("Survey the element first: this rests on no reading of its own."),
    )
    is_critical = low["margin"] <= -case.evidence.portfolio.categories.critical_margin
    return case.on_elements(low["element"], np.where(is_critical, CRITICAL, DEFICIENT), text, remedy)


def not_durable(case: Case) -> pd.DataFrame:
    """Passing such a limit lets damage begin, and is never critical."""
    low = case.elements[(case.elements["margin"] < 0) & case.elements["is_durability"]].sort_values("margin")
    text = worded(
        lambda beta, target: message(
            "Its β for durability is {beta:.2f}, below the target of {target:.2f}.", beta=beta, target=target
        ),
        *_beta_and_target(low),
    )
    remedy = message("Protect or repair the element, and look for damage that has begun.")
    return case.on_elements(low["element"], DEFICIENT, text, remedy)


def soon(case: Case) -> pd.DataFrame:
    """Each element gets the first of three findings that applies."""
    elements, limit = case.elements, case.evidence.portfolio.categories.watch_years
    # The years of an element with a refused change count down to that change, which has its own rule.
    elements = elements[~elements["element"].isin(case.planned["element"][case.planned["advice"] == "refuse"])]
    above = elements["margin"] >= 0
    crosses = above & (elements["years_to_target"] <= limit)
    spent = ~(elements["margin"] < 0) & ~crosses & (elements["residual_years"] <= limit)
    likely = above & ~crosses & ~spent & (elements["p_target_soon"] > SOON_CHANCE)
    texts = (
        worded(_crossing, np.floor(elements["years_to_target"][crosses])),
        worded(_spent, np.floor(elements["residual_years"][spent])),
        worded(_likely, np.ceil(100 * elements["p_target_soon"][likely])),
    )
    plan, look = (
        message("Plan a repair, and survey it again before then."),
        message("Survey it again to narrow the doubt."),
    )
    found = []
    for chosen, text, remedy in zip((crosses, spent, likely), texts, (plan, plan, look), strict=True):
        gives = case.ahead_gives[elements["element"][chosen]]
        remedies = np.where(
            gives == WATCH, np.array(remedy, object), message("This is an estimate. Survey the element.")
        )
        found.append(case.on_elements(elements["element"][chosen], gives, text, remedies))
    return together(*found)


def _beta_and_target(elements: pd.DataFrame) -> tuple[Floats, Floats]:
    beta, target = elements["beta_projected"].to_numpy(), elements["beta_target"].to_numpy()
    return shown_beta(beta, target), target


def _crossing(years: float) -> str:
    if years < 2:
        return message("It is forecast to fall below its target within two years.")
    return message("It is forecast to fall below its target in about {years:.0f} years.", years=years)


def _spent(years: float) -> str:
    if years < 2:
        return message("Its residual resource, to k = 1, is spent or ends within two years.")
    return message("Its residual resource, to k = 1, ends in about {years:.0f} years.", years=years)


def _likely(percent: float) -> str:
    return message("The chance of being below its target within five years is {percent:.0f}%.", percent=percent)
