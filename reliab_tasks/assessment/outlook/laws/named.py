"""Fits a law of deterioration to a table of surveys (`element`, `day`, `origin`, `k`, `error`, `dof` ...)."""

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....life.named.history import History
from ....life.named.wear import SHORTEST_SERVICE, Wear, fit_wear
from ....life.scores import BEYOND_CHANCE
from ...evidence import Evidence
from ...evidence.timeline import YEAR


def latest_of(history: pd.DataFrame) -> pd.DataFrame:
    return history[np.diff(history["element"].to_numpy(), append=-1) != 0]


def wear_of(evidence: Evidence, law: str, history: pd.DataFrame, k0: Floats) -> Wear:
    """For the elements of `history`, in order. `k0` is indexed by element."""
    is_latest = np.diff(history["element"].to_numpy(), append=-1) != 0
    ends_capped = np.isin(history["element"], history["element"][is_latest & history["capped"]])
    history = history[is_latest | ~(history["capped"] | ends_capped)]  # "at least" shows no trend
    element, owner = np.unique(history["element"], return_inverse=True)
    surveys = History(owner, ages_of(history), *(history[name].to_numpy() for name in ("k", "error", "dof")))
    portfolio = evidence.portfolio
    return fit_wear(law, k0[element], surveys, portfolio.confidence, portfolio.residual_interval == "all_surveys")


def ages_of(history: pd.DataFrame) -> Floats:
    return np.maximum(history["day"].to_numpy() - history["origin"].to_numpy(), 0) / YEAR


def since_restart(evidence: Evidence, history: pd.DataFrame, k0: Floats) -> tuple[pd.DataFrame, Floats]:
    """The surveys since each element's clock last started, with that day as their `origin`; and its k on that day.

    A replacement starts it from k₀, and so does a repair that a survey shows to have restored something. Any other
    repair starts it from the survey before. One with no survey before it, or under five years of service after it,
    starts nothing: the earlier rate goes on. An element that was not surveyed since its repair is left out.
    """
    timeline = evidence.timeline
    element = history["element"].to_numpy()
    new = timeline.new_on(element, timeline.today)
    repaired = timeline.origin(element, timeline.today)
    day = history["day"].to_numpy()
    kept = (day >= new) & np.isin(element, element[day >= repaired])
    history = history[kept]
    element = element[kept]
    new = new[kept]
    repaired = repaired[kept]
    day = day[kept]

    k = history["k"].to_numpy()
    error = history["error"].to_numpy()
    after = day >= repaired
    before = np.flatnonzero(~after[:-1] & after[1:] & (element[:-1] == element[1:]))
    last = np.searchsorted(element, element[before], side="right") - 1
    gain = np.maximum(k[before + 1] - k[before], 0)
    restored = gain > BEYOND_CHANCE * np.hypot(error[before], error[before + 1])
    restarts = day[last] - repaired[before] >= SHORTEST_SERVICE * YEAR

    start = k0.copy()
    origin = np.full(len(k0), np.nan)
    shift = np.zeros(len(k0))
    shift[element[before]] = np.where(restarts, 0, gain * restored)
    start[element[before]] = np.where(restarts & ~restored, k[before], k0[element[before]])
    origin[element[before[restarts]]] = np.where(restored, repaired[before], day[before])[restarts]
    history = history.assign(
        origin=np.where(np.isnan(origin[element]), new, origin[element]), k=k + np.where(after, 0, shift[element])
    )
    return history[after | np.isnan(origin[element])], start + shift
