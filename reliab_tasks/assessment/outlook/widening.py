"""The doubt that has grown since the readings joins the other factors, whose deviations make 1 in β."""

import numpy as np

from ...arrays import Floats


def widening(doubt: Floats) -> Floats:
    """The deviation of the margin with this doubt, in β, over that without it."""
    return np.hypot(1, doubt)


def widened(beta: Floats, doubt: Floats) -> Floats:
    """β with that doubt. Doubt never makes a failing element safer."""
    return np.minimum(beta, beta / widening(doubt))
