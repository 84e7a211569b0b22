"""Each element's state on the as-of date, as the pages work it out."""

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...columns.outlook import TODAY
from ...model.batch import Batch
from ...reliability.linear import finite, linearise

_DECIMALS = 12  # of a factor, so that one which has cancelled is 1


def today_rows(element: Ints, today: Batch, resistance_factor: Floats) -> pd.DataFrame:
    """Rows of TODAY. The batch has the factor on the resistance as a divisor of its load, which is undone here."""
    linear = linearise(today)
    scale = resistance_factor if linear.has_load else np.ones(today.size)
    columns = {
        "element": element,
        "xi_projected": linear.xi,
        "gamma_projected": linear.gamma,
        "resistance_projected": finite(scale * linear.resistance),
        "resistance_std_projected": scale * linear.deviation(linear.d_resistance),
        "load_projected": finite(scale * linear.load),
        "load_std_projected": scale * linear.deviation(linear.d_load),
        "margin_std_projected": scale * linear.margin_std,
        "resistance_factor_projected": scale.round(_DECIMALS),
        "load_factor_projected": (scale * today.load_factor).round(_DECIMALS) if linear.has_load else scale,
    }
    return TODAY.of(pd.DataFrame(columns))
