"""The rules on results that the formula cannot vouch for."""

import numpy as np
import pandas as pd

from ...messages import message
from ..evidence.notes import worded
from .case import NOT_ASSESSED, UNCONFIRMED, Case


def outside_range(case: Case) -> pd.DataFrame:
    remedy = message("Correct the value. If it is right, use another type, or change this type's range in the config.")
    return case.on_elements(case.breaches["element"], NOT_ASSESSED, case.breaches["text"], remedy)


def too_safe(case: Case) -> pd.DataFrame:
    """Nobody builds so strong, so the loads or the sizes are likely in another unit."""
    own = case.elements[case.is_too_safe]
    beta = np.fmax(own["beta"], own["beta_design"]).round()
    text = worded(_far_above, beta, own["resistance"].to_numpy(np.float32), own["load"].to_numpy(np.float32))
    remedy = message(
        "Look for a slip, such as loads in tonnes for kN, or a size in mm for cm. "
        "If there is none, raise its type's `highest_beta`."
    )
    return case.on_elements(own["element"], UNCONFIRMED, text, remedy)


def _far_above(beta: float, resistance: float, load: float) -> str:
    if not load > 0:
        return message("A β of {beta:.0f} is far above any design.", beta=beta)
    return message(
        "A β of {beta:.0f} is far above any design: the resistance is {resistance:.4g}, and the load only {load:.4g}.",
        beta=beta,
        resistance=resistance,
        load=load,
    )
