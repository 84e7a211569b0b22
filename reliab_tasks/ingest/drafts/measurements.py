"""Readings that enter no formula, as conditions: wear, cracks, sag, a thickness of something unknown."""

from typing import Any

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
# The ends of the scales are our own choice.
_USUAL = 4  # times the median, beyond which a reading is left off the scale, and so is asked about
_HEADROOM = 1.25  # over the largest usual reading, for later ones
_ROOM_TO_GROW = 1.5  # times the largest reading
_STRAY = 0.005  # of the readings, at each end
_WIDEST_CRACK = 10  # mm, unless wider ones are read
_MOST_CHLORIDE = 10  # per cent
_LOWEST_POTENTIAL = -1500  # mV
_MILLIVOLTS = -10  # a potential below it is not in volts
# Watch, deficient and critical. They are our own choice of common practice, and each is asked about.
_WEAR = (50, 60, 70)  # per cent
_LOSS = (5, 10, 25)  # per cent of the section
_CRACK = (0.3, 0.5, 1)  # mm
_CHLORIDE = (0.2, 0.4, 1)  # per cent of the cement
_POTENTIAL = (-200, -350, -500)  # mV


def of_damage(measure: Measure) -> Scale | None:
    """The scale of numbers whose header names a damage, so that their good end is known."""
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
    is_in_mm = conversion(unit, "mm") == 1 if unit else "width" in about
    if "crack" in about and "length" not in about and is_in_mm:
        widest = max(_WIDEST_CRACK, np.ceil(2 * high))
        return _in_own_unit("crack_width", levels(0, widest, *_CRACK), measure)
    if "chloride" in about and not about & {"surface", "depth"} and unit in (None, "%") and high < _MOST_CHLORIDE:
        return _in_own_unit("chloride", levels(0, _MOST_CHLORIDE, *_CHLORIDE), measure)
    if "potential" in about and np.median(measure.numbers) < _MILLIVOLTS:
        best = max(0, np.ceil(measure.numbers.max() / 100) * 100)
        return _in_own_unit("potential", levels(best, _LOWEST_POTENTIAL, *_POTENTIAL), measure)
    name = next((name for subject, name in _GROWING.items() if subject in about), None)
    if name and "judged" not in measure.hints and (unit or name != "crack"):
        evidence = ["Set `worst` to about that of a ruin: the forecast's width follows it."]
        return _in_own_unit(name, _growing_ends(measure.numbers), measure, evidence)
    return None


def of_substance(measure: Measure) -> Scale | None:
    """The scale of a thickness or a strength that no formula takes. Its limit is the user's to give."""
    values = measure.numbers
    name = next((name for name in _FALLING if name in concepts(measure.label)), None)
    if name is None or measure.is_design or values.min() < 0 or values.max() == 0:
        return None
    usual = values[values <= _USUAL * np.median(values[values > 0])]
    best = float(f"{_HEADROOM * usual.max():.2g}")
    return _in_own_unit(name, levels(best, 0), measure)


def _growing_ends(values: np.ndarray) -> dict[str, Any]:
    """From about zero to a round number past the readings. Levels fall as a building settles."""
    direction = -1 if -values.min() > values.max() else 1
    damage = direction * values
    best = np.floor(min(damage.min(), 0))
    reach = _ROOM_TO_GROW * damage.max() or 1
    decade = 10 ** np.floor(np.log10(reach))
    worst = next(step * decade for step in (1, 2, 5, 10) if step * decade >= reach)
    return levels(direction * best, direction * worst)


def _in_own_unit(name: str, ends: dict[str, Any], measure: Measure, evidence: list[str] | None = None) -> Scale:
    unit = {"unit": measure.unit} if measure.unit else {}
    return Scale(name, ends | unit, evidence or [], span=(measure.numbers.min(), measure.numbers.max()))
