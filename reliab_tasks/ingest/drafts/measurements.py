"""Readings that enter no formula, as conditions: wear, cracks, sag, a thickness of something unknown."""

from typing import Any

import numpy as np

from ...arrays import Floats
from ..cells.missing_codes import looks_like_code
from ..cells.units import conversion
from .concepts import concepts
from .measures import Measure
from .numbered_scales import lone_negative
from .scale import Scale, levels

_GROWING = {"deflection": "deflection", "settlement": "settlement", "tilt": "tilt", "loss": "section_loss"}
_THINNING = ("thickness", "diameter")
_FALLING = ("thickness", "strength", "diameter", "cover")
_CRACKS = ("crack_width", "crack")
# The ends of the scales are our own choice.
_USUAL = 4  # times the median, beyond which a reading is left off the scale, and so is asked about
_HEADROOM = 1.25  # over the largest usual reading, for later ones
_INCH = 25.5  # mm, rounded up: the largest unit of a width
_STRAY = 0.005  # of the readings, at each end
_MOST_CHLORIDE = 10  # per cent
_LOWEST_POTENTIAL = -1500  # mV
_MILLIVOLTS = -10  # a potential below it is not in volts
# Watch, deficient and critical. They are our own choice of common practice, and each is asked about.
_WEAR = (50, 60, 70)  # per cent
_LOSS = (5, 10, 25)  # per cent of the section
_CHLORIDE = (0.2, 0.4, 1)  # per cent of the cement
_POTENTIAL = (-200, -350, -500)  # mV


def of_damage(measure: Measure) -> Scale | None:
    """The scale or the measurement of numbers whose header names a damage, so that their good end is known."""
    about = concepts(measure.label)
    if "design" in measure.hints or "count" in about:
        return None
    unit = measure.unit
    low, high = np.quantile(measure.numbers, [_STRAY, 1 - _STRAY], method="nearest")
    if "wear" in about and unit in (None, "%") and low >= 0 and high <= 100:
        if unit is None and low < high <= 1:
            return Scale("wear", levels(0, 1, *(level / 100 for level in _WEAR)))
        return Scale("wear", levels(0, 100, *_WEAR) | {"unit": "%"})
    if "loss" in about and unit == "%":
        return _in_own_unit("loss", levels(0, 100, *_LOSS), measure)
    if "crack" in about and not about & {"length", "depth"} and _may_be_a_width(measure):
        return measurement("crack_width", [measure])
    if "chloride" in about and not about & {"surface", "depth"} and unit in (None, "%") and high < _MOST_CHLORIDE:
        return _in_own_unit("chloride", levels(0, _MOST_CHLORIDE, *_CHLORIDE), measure)
    if "potential" in about and np.median(measure.numbers) < _MILLIVOLTS:
        best = max(0, np.ceil(measure.numbers.max() / 100) * 100)
        return _in_own_unit("potential", levels(best, _LOWEST_POTENTIAL, *_POTENTIAL), measure)
    name = next((name for subject, name in _GROWING.items() if subject in about), None)
    name = name or ("crack" if "crack" in about and unit else None)
    return measurement(name, [measure]) if name and "judged" not in measure.hints else None


def of_substance(measure: Measure) -> Scale | None:
    """A thickness or a strength that no formula takes. Its limit is the user's to give."""
    values = _readings(measure)
    name = next((name for name in _FALLING if name in concepts(measure.label)), None)
    if name is None or measure.is_design or values.min() < 0 or values.max() == 0:
        return None
    if name in _THINNING:
        return measurement(name, [measure])
    usual = values[values <= _USUAL * np.median(values[values > 0])]
    best = float(f"{_HEADROOM * usual.max():.2g}")
    return _in_own_unit(name, levels(best, 0), measure)


def measurement(name: str, measures: list[Measure]) -> Scale:
    """What these columns measure, in the first unit that they state. It has no ends and no limit.

    A sag, a settlement or a tilt grows from zero, to the side on which its readings lie.
    """
    unit = next((own.unit for own in measures if own.unit), None)
    factors = [conversion(own.unit, unit) if own.unit and unit else 1.0 for own in measures]
    values = np.concatenate([_readings(own) * (factor or 1.0) for own, factor in zip(measures, factors, strict=True)])
    is_falling = name in _THINNING or (name not in _CRACKS and values.sum() < 0)
    settings = ({"unit": unit} if unit else {}) | {"worse": "lower" if is_falling else "higher"}
    return Scale(name, settings, span=(values.min(), values.max()))


def likely_code(values: Floats) -> float | None:
    """A lone whole number below zero, as −1 is among widths. The readers know codes such as −999 unaided."""
    code = lone_negative(values[~looks_like_code(values)])
    return code if code is not None and code.is_integer() else None


def _readings(measure: Measure) -> Floats:
    """Its numbers, without those that may be codes for no reading."""
    values = measure.numbers
    kept = values[~looks_like_code(values) & (values != likely_code(values))]
    return kept if len(kept) else values


def _may_be_a_width(measure: Measure) -> bool:
    """Metres or feet tell of a crack's length, and whole numbers with no unit may be counts or grades."""
    if measure.unit:
        return (conversion(measure.unit, "mm") or np.inf) <= _INCH
    has_fractions = bool((measure.numbers % 1 != 0).any())
    return "width" in concepts(measure.label) or (has_fractions and "judged" not in measure.hints)


def _in_own_unit(name: str, ends: dict[str, Any], measure: Measure) -> Scale:
    unit = {"unit": measure.unit} if measure.unit else {}
    return Scale(name, ends | unit, span=(measure.numbers.min(), measure.numbers.max()))
