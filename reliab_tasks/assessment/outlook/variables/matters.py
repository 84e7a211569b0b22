"""Which variables matter: each needs a reading of its own, and the oldest of those sets the next survey."""

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats
from ...evidence.batches import ElementBatch
from ...evidence.timeline import YEAR
from ..states.lives import Lives
from .ladder import Today

# These are our own choices.
_TYPICAL_LOSSES = 3.0  # a plausible loss, where the type states a typical one
_SHARE_LOST = 0.2  # and where it does not
_TRIFLING, _GRAVE = 0.2, 0.5  # falls in β: the first never matters, and the second always does
_DECIDING = 0.3  # α² in a limit of durability
KINDS = {"element": int, "variable": object, "wears": bool, "day": float, "due": bool}


def losses_that_matter(batch: ElementBatch, today: Today, harmful: Floats, can_wear: Bools) -> Bools:
    """(variables, elements): a plausible loss takes half of the margin, or half as much as the costliest loss does."""
    design = batch.design
    cost = np.zeros(design.mean.shape)
    for row in np.flatnonzero(can_wear).tolist():
        typical = design.model.variables[row].typical_loss
        usual = np.maximum(_SHARE_LOST * np.abs(design.mean[row]), 2 * design.std[row])
        loss = _TYPICAL_LOSSES * typical if typical else usual
        worn = today.state.batch.moments[0][row] + harmful[row] * loss
        fall = today.beta - today.beta_with({row: worn[None]}, np.isfinite(today.beta)[None])[0]
        cost[row] = np.where(np.isnan(fall) | (loss == 0), np.inf, fall)
    margin = today.beta - batch.target
    return cost >= np.clip(np.fmin(margin, cost.max(axis=0)) / 2, _TRIFLING, _GRAVE)


def readings_that_matter(lives: Lives, matters: Bools, alpha: Floats) -> pd.DataFrame:
    """Each such `element` and `variable`: whether it `wears`, the `day` it was last read, and if a reading is `due`."""
    evidence, batch = lives.evidence, lives.batch
    model = batch.design.model
    if model.problem.limit == "durability":  # such as the cover, which is seldom as it was drawn
        matters = matters | (evidence.measurable[batch.type][:, None] & (alpha**2 >= _DECIDING))
    place, row = np.nonzero(matters.T)
    element = batch.element[place]
    wears = evidence.wearing[batch.type][row]
    day = lives.last_read[row, place]
    timeline = evidence.timeline
    oldest = timeline.today - evidence.portfolio.survey_plan.longest_interval * YEAR
    is_old = day < np.maximum(timeline.origin(element, timeline.today), oldest)
    variable = pd.Series(np.array(model.names, object)[row], dtype=object)
    due = np.isnan(day) | (wears & is_old)
    return pd.DataFrame({"element": element, "variable": variable, "wears": wears, "day": day, "due": due})
