"""How much of an added load each element could take, at most, and still meet its target today."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats
from ...elements.ranges import out_of_range
from ...elements.solutions import Solver
from ..crossing import Bracket
from ..widening import widened
from .lives import Lives

_CLOSE = 1e-3  # in β
_RUNGS = np.array(
    [0.0, 1.0, 4.0, 16.0, 64.0, 1000.0]
)  # multiples of the load, between which the crossing is looked for
_SEARCH_STEPS = 12


def room_for(lives: Lives, is_added: pd.Series, doubt: Floats, solver: Solver) -> pd.Series:
    """By element: the multiple of the events that `is_added` marks at which β is at its target.

    It is 0 for one that is below it without them, and NaN with no β. `doubt` is that of the batch's elements.
    """
    place = np.unique(lives.events["place"][is_added])
    day = np.full(len(place), float(lives.evidence.timeline.today))

    def margin(multiple: Floats, wanted: Bools) -> Floats:
        own = lives.events["place"].map(pd.Series(multiple, place)).where(is_added, 1)
        loaded = replace(lives, events=lives.events.assign(value=lives.events["value"] * own))
        state = loaded.at(place[wanted], day[wanted])
        margins = widened(solver.beta(state), doubt[place[wanted]]) - lives.batch.target[place[wanted]]
        # Beyond its formula's range an element has no β, and so no room.
        margins[out_of_range(state.batch)["place"].to_numpy(int)] = -1
        return np.nan_to_num(margins, nan=-1.0)

    rungs = np.tile(_RUNGS[:, None], len(place))
    margins = np.full(rungs.shape, -1.0)
    is_open = np.ones(len(place), bool)
    for rung, multiple in enumerate(rungs):
        if is_open.any():
            margins[rung, is_open] = margin(multiple, is_open)
        is_open &= margins[rung] >= 0
    bracket = Bracket.among(rungs, margins)
    crossing = bracket.crossing(margin, bracket.values, _CLOSE, _SEARCH_STEPS)
    room = np.select([margins[0] < 0, is_open], [0.0, _RUNGS[-1]], crossing)
    return pd.Series(room, lives.batch.element[place])
