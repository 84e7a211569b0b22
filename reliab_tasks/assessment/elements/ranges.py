"""Stops a formula outside its range: a value that cannot be, or a case that the formula does not cover."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...messages import message
from ...model.batch import Batch
from ...model.periods import recurs
from ...model.variable import Variable
from ...reliability.estimate import Estimate
from ...reliability.linear import linearise
from ..evidence.batches import ElementBatch
from ..evidence.notes import worded

_TAIL = 3.0  # deviations. A short period can take the mean of a maximum below 0, but not its upper tail.
_NEVER = 5.0  # deviations, within which a load must come above 0
# The units that are most often mistaken for each, with what turns them into it.
_SLIPS: dict[str | None, dict[str, float]] = {
    "mm": {"m": 1000, "cm": 10, "µm": 0.001},
    "m": {"mm": 0.001, "cm": 0.01},
    "cm²": {"mm²": 0.01, "m²": 1e4},
    "cm³": {"mm³": 0.001, "m³": 1e6},
    "MPa": {"kgf/cm²": 0.0981, "psi": 0.006895, "kPa": 0.001, "Pa": 1e-6, "GPa": 1000},
    "kPa": {"kgf/m²": 0.00981, "Pa": 0.001},
    "kN": {"N": 0.001, "tf": 9.81},
    "kN·m": {"N·m": 0.001, "N·mm": 1e-6, "tf·m": 9.81},
}


def out_of_range(batch: Batch) -> pd.DataFrame:
    """The `place` of each element that is outside its type's range, with a `text` for each cause."""
    model = batch.model
    mean, std = batch.moments
    parts = []
    for row, variable in enumerate(model.variables):
        low, high = variable.plausible_ends
        reach = _TAIL * std[row] * recurs(model)[row]
        place = np.flatnonzero((mean[row] + reach < low) | (mean[row] > high))
        if place.size:
            parts.append((place, worded(_Implausible(model.names[row], variable), mean[row, place])))
    is_possible = ~np.isin(np.arange(batch.size), [own for place, _ in parts for own in place])
    for condition, program in model.holds.items():
        place = np.flatnonzero((program.evaluate(mean)[0] != 1) & is_possible & np.isfinite(mean).all(axis=0))
        rows = sorted(program.rows)
        if place.size:
            says = _Uncovered(condition, model.problem.holds[condition] or "", [model.names[row] for row in rows])
            parts.append((place, worded(says, *mean[rows][:, place])))
    linear = linearise(batch)
    is_negative = linear.load + _NEVER * linear.deviation(linear.d_load) < 0
    if (place := np.flatnonzero(is_negative & is_possible)).size:
        parts.append((place, worded(_negative_load, linear.load[place])))
    tables = [pd.DataFrame({"place": place, "text": text}) for place, text in parts]
    return pd.concat([pd.DataFrame({"place": np.zeros(0, int), "text": np.zeros(0, object)}), *tables])


def out_of_range_in(batch: ElementBatch) -> pd.DataFrame:
    """The same at the latest survey; or else as designed, since wear is measured from the design."""
    surveyed = out_of_range(batch.current)
    designed = out_of_range(batch.design)
    return pd.concat([surveyed, designed[~designed["place"].isin(surveyed["place"])]], ignore_index=True)


def stopped(estimate: Estimate, breaches: pd.DataFrame, target: Floats) -> Estimate:
    """Outside its range an element has no β, unless that is below its target: a slip must not hide a danger."""
    reasons = breaches.groupby("place")["text"].agg("\n".join)
    place = reasons.index.to_numpy(int)
    own = estimate.take(place)
    is_kept = own.beta < target[place]
    numbers = {name: np.where(is_kept, getattr(own, name), np.nan) for name in ("beta", "beta_low", "beta_high")}
    return estimate.put(place, replace(own, reason=reasons.to_numpy(object), **numbers))


class _Implausible:
    """Words a variable's value that lies outside its plausible range, with the slip that would explain it."""

    def __init__(self, name: str, variable: Variable) -> None:
        self._name = name
        self._variable = variable

    def __call__(self, value: float) -> str:
        low, high = self._variable.plausible_ends
        if value > high:
            said = message(
                "{name} = {value:.4g} is above {most:g}, the most that is plausible.",
                name=self._name,
                value=value,
                most=high,
            )
        else:
            said = message(
                "{name} = {value:.4g} is below {least:g}, the least that is plausible.",
                name=self._name,
                value=value,
                least=low,
            )
        return "\n".join(filter(None, [said, self._likely_slip(value)]))

    def _likely_slip(self, value: float) -> str | None:
        low, high = self._variable.plausible_ends
        unit = self._variable.unit
        if value < 0 <= low:
            return message("Its sign is the likely slip: give it as a positive number.")
        fitting = {
            other: value * factor for other, factor in _SLIPS.get(unit, {}).items() if low <= value * factor <= high
        }
        if not fitting:
            return None
        usual = self._variable.design_mean if self._variable.design_mean > 0 else 1.0
        other = min(fitting, key=lambda name: abs(np.log(abs(fitting[name]) / usual)))
        return message("If it is in {unit}, it is {value:.3g} {own}.", unit=other, value=fitting[other], own=unit)


class _Uncovered:
    """Words a case that the formula does not cover, from the values of the variables in its condition."""

    def __init__(self, condition: str, why: str, names: list[str]) -> None:
        self._condition = condition
        self._why = why
        self._names = names

    def __call__(self, *values: float) -> str:
        found = ", ".join(f"{name} = {value:.4g}" for name, value in zip(self._names, values, strict=True))
        said = message(
            "Its formula holds only where {condition}, and here {found}.", condition=self._condition, found=found
        )
        return f"{said}\n{self._why}".strip()


def _negative_load(load: float) -> str:
    said = message("Its load comes to {load:.4g}, and is never above 0.", load=load)
    return "\n".join([said, message("Its sign is the likely slip: give it as a positive number.")])
