"""Each element's state on the as-of date, as the pages work it out."""

import pandas as pd

from ...arrays import Ints
from ...columns.outlook import TODAY
from ...model.batch import Batch
from ...reliability.linear import finite, linearise


def today_rows(element: Ints, today: Batch) -> pd.DataFrame:
    """Rows of TODAY."""
    linear = linearise(today)
    columns = {
        "element": element,
        "xi_projected": linear.xi,
        "gamma_projected": linear.gamma,
        "resistance_projected": finite(linear.resistance),
        "load_projected": finite(linear.load),
        "margin_std_projected": linear.margin_std,
        "load_factor_projected": today.load_factor,
    }
    return TODAY.of(pd.DataFrame(columns))
