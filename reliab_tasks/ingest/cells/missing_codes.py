"""Numbers that stand for no value: 999.9, −999."""

import numpy as np

from ...arrays import Bools, Floats

_CODES = [sign * round(10.0**digits - tail, 2) for sign in (1, -1) for digits in range(3, 7) for tail in (1, 0.1, 0.01)]
_CODES += [99.9, 99.99, -99.0, -99.9, -99.99]
_FAR = 3  # times the usual size; our own choice


def looks_like_code(values: Floats) -> Bools:
    """The values that are all nines."""
    codes = np.abs(values) >= 99
    codes[codes] = np.isin(values[codes], _CODES)
    return codes


def is_missing_code(values: Floats, live: Bools, usual: Floats | None, signed: Bools | bool = False) -> Bools:
    """Those of them that are far from what is `usual`: 999 kN among loads of 900 is a load.

    So is a lone one below zero, unless its quantity is `signed`.
    """
    codes = live & looks_like_code(values)
    if not codes.any():
        return codes
    others = np.abs(values[live & ~codes & np.isfinite(values)])
    largest = np.full(len(values), others.max() if len(others) else np.nan)
    usual = largest if usual is None else np.where(np.isnan(usual), largest, np.abs(usual))
    alone_below_zero = (values < 0) & ~(values[live & ~codes] < 0).any() & np.logical_not(signed)
    return codes & ((np.abs(values) > _FAR * usual) | alone_below_zero)
