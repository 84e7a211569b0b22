"""Readings that enter no formula, as conditions: wear, cracks, sag, a thickness of something unknown."""

import numpy as np

from ..cells.units import conversion
from .concepts import concepts
from .measures import Measure
from .scale import Scale, levels

_GROWING = {
    "deflection": "deflection",
    "settlement": "settlement",
    "tilt": "tilt",
    "loss": "section_loss",
    "crack": "crack",
}
_FALLING = ("thickness", "strength", "diameter", "cover")
_USUAL = 4  # times the median, beyond which a reading is left off the scale, and so is asked about
_HEADROOM = 1.25  # over the largest usual reading, for later ones; our own choice
# Watch, deficient and critical. They are our own choice of common practice, and each is asked about.
_WEAR = (50, 60, 70)  # per cent
_LOSS = (5, 10, 25)  # per cent of the section
_CRACK = (0.3, 0.5, 1)  # mm
_CHLORIDE = (0.2, 0.4, 1)  # per cent of the cement
_POTENTIAL = (-200, -350, -500)  # mV


def of_damage(measure: Measure) -> Scale | None:
    """The scale of numbers whose header names a damage, so that their good end is known."""
    about, unit, values = concepts(measure.label), measure.unit, measure.numbers
    if "design" in measure.hints or "count" in about:
        return None
    low, high = np.quantile(values, [0.005, 0.995], method="nearest")
    in_unit = {"unit": unit} if unit else {}
    if "wear" in about and unit in (None, "%") and low >= 0 and high <= 100:
        if unit is None and low < high <= 1:
            return Scale("wear", levels(0, 1, *(level / 100 for level in _WEAR)))
        return Scale("wear", levels(0, 100, *_WEAR) | {"unit": "%"})
    if "loss" in about and unit == "%":
        return Scale("loss", levels(0, 100, *_LOSS) | in_unit)
    if "crack" in about and "length" not in about and (conversion(unit, "mm") == 1 if unit else "width" in about):
        return Scale("crack_width", levels(0, max(10, np.ceil(2 * high)), *_CRACK) | in_unit)
    if "chloride" in about and not about & {"surface", "depth"} and unit in (None, "%") and high < 10:
        return Scale("chloride", levels(0, 10, *_CHLORIDE) | in_unit)
    if "potential" in about and np.median(values) < -10:
        return Scale("potential", levels(max(0, 100 * np.ceil(values.max() / 100)), -1500, *_POTENTIAL) | in_unit)
    name = next((name for subject, name in _GROWING.items() if subject in about), None)
    if name and "judged" not in measure.hints and (unit or name != "crack"):
        # Levels fall as a building settles.
        sign = -1 if -values.min() > values.max() else 1
        ends = levels(
            np.floor(min((sign * values).min(), 0)) * sign,
            sign * 10 ** np.ceil(np.log10(5 * np.abs(values).max() or 1)),
        )
        return Scale(name, ends | in_unit, [_range(measure)])
    return None


def of_substance(measure: Measure) -> Scale | None:
    """The scale of a thickness or a strength that no formula takes. Its limit is the user's to give."""
    about, values = concepts(measure.label), measure.numbers
    name = next((name for name in _FALLING if name in about), None)
    if name is None or measure.is_design or values.min() < 0 or values.max() == 0:
        return None
    best = float(f"{_HEADROOM * values[values <= _USUAL * np.median(values[values > 0])].max():.2g}")
    return Scale(name, levels(best, 0) | ({"unit": measure.unit} if measure.unit else {}), [_range(measure)])


def _range(measure: Measure) -> str:
    return f"The readings run from {measure.numbers.min():.3g} to {measure.numbers.max():.3g}."
