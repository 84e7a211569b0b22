"""The sure events as steps of load, by which the forecasts are divided."""

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....uncertainty.load_steps import LoadSteps
from ...elements.solutions import Solver
from ...evidence.states import reserve
from ...evidence.timeline import YEAR
from .events import in_force, loaded
from .lives import Lives

_RUINOUS = 1e3  # a step of load that nothing stands


def steps_in_k(lives: Lives) -> pd.DataFrame:
    """The events that change k, each with the `step` by which it divides k at the surveyed means."""
    events = lives.events[lives.events["sure"] & ~lives.events["ended"]]
    moving = events[_moves(events)]
    surveyed = lives.as_surveyed(moving["place"].to_numpy())

    def k_through(number: pd.Series) -> Floats:
        batch = loaded(surveyed, in_force(events, surveyed.place, surveyed.day, number.to_numpy()))
        return reserve(batch.model, batch.moments[0]) / batch.load_factor

    with np.errstate(all="ignore"):
        step = k_through(moving["number"] - 1) / k_through(moving["number"])
    return moving.assign(step=np.where(np.isfinite(step) & (step > 0), step, 1.0))[["element", "place", "day", "step"]]


def steps_in_beta(lives: Lives, solver: Solver) -> pd.DataFrame:
    """The planned loads and weakenings, each with the factor on the whole load that it equals at the target."""
    sure = lives.keeping(lives.events["sure"])
    moving = sure.events[~sure.events["done"] & _moves(sure.events)]
    is_load = moving["event"] == "load_change"
    step = moving["factor"].where(is_load, 1 / moving["strength"])
    of_one = moving[is_load & (moving["variable"].notna() | (not lives.batch.design.model.has_load))]
    if len(of_one):
        step[of_one.index] = _equal_factor(sure, of_one, solver)
    return moving.assign(step=step)[["element", "place", "day", "step"]]


def load_steps(size: int, owner: pd.Series, steps: pd.DataFrame) -> LoadSteps:
    """Those steps for `size` elements, in years since 1970."""
    return LoadSteps.of(
        size, owner.to_numpy(np.int64), steps["day"].to_numpy(float) / YEAR, steps["step"].to_numpy(float)
    )


def _moves(events: pd.DataFrame) -> pd.Series:
    return (events["event"] == "load_change") | (events["strength"] != 1)


def _equal_factor(lives: Lives, events: pd.DataFrame, solver: Solver) -> Floats:
    """Ruinous where the event leaves no β, so that the years end there."""
    place = events["place"].to_numpy()
    curves = []
    for through in (events["number"] - 1, events["number"]):
        state = lives.at(place, events["day"].to_numpy(float), through.to_numpy())
        curves.append(solver.curve(state))
    # Where the target is beyond a curve's reach, they are compared at the highest β that both have.
    level = np.minimum(lives.batch.target[place], np.minimum(curves[0].beta[-1], curves[1].beta[-1]))
    before, after = (curve.scale_for(level) for curve in curves)
    return np.where(np.isnan(before), 1.0, np.nan_to_num(after / before, nan=_RUINOUS))
