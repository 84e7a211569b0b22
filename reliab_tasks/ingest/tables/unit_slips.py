"""Names the unit that an unlikely value may be in, and finds such values among the elements' design values."""

import numpy as np
import pandas as pd

from ...messages import message
from ..cells.units import conversion
from ..files.table import FileColumn
from ..sheets.log import Log
from .confirmations import Confirmations
from .quantities import Quantities, Quantity

_MISTAKEN_UNITS = (
    *("kgf/cm²", "psi", "MPa", "kPa", "Pa", "kgf/m²", "psf", "mm", "cm", "m", "in", "mils", "µm"),
    *("kN", "tf", "kgf", "N", "kN·m", "tf·m", "kgf·m", "mm²", "cm²", "m²", "mm³", "cm³", "%", "dimensionless"),
)
_KNOWN_RATIOS = (10.2, 25.4, 100.0, 145.0, 1000.0)
_LIKELY_WITHIN = 3.0  # of the design value, once converted
_SIZES_VARY = 10.0  # times as much as the strengths of materials do, among the elements of one type


def slip_notice(quantity: Quantity, value: float, design: float) -> str:
    said = message(
        "{name} = {value:g} against a design value of {design:g} is a likely unit slip. It is used as given.",
        name=quantity.name,
        value=value,
        design=design,
    )
    mend = message("Give its unit, or confirm it under reading.confirm.")
    return "\n".join(filter(None, [said, _likely_unit(value, design, quantity.unit), mend]))


def question_design_values(
    values: pd.DataFrame,
    elements: pd.DataFrame,
    quantities: Quantities,
    ratio: float,
    confirmations: Confirmations,
    log: Log,
) -> None:
    """Those far on the safe side of their type's, as a concrete's grade in kgf/cm² is of its strength in MPa."""
    element, value = values["element"].to_numpy(), values["value"].to_numpy()
    kind = pd.Index(quantities.types).get_indexer(elements["type"])[element]
    quantity = quantities.find(kind, FileColumn.of(values["variable"].tolist()))
    design = quantities.column([q.variable.design_mean if q.variable else np.nan for q in quantities.all], quantity)
    for row in np.flatnonzero((value > 0) & (design > 0) & ((value > ratio * design) | (value * ratio < design))):
        own, off = quantities.all[quantity[row]], max(value[row] / design[row], design[row] / value[row])
        is_material = value[row] > design[row] and own.unit and conversion(own.unit, "MPa")
        on_safe_side = np.sign(design[row] - value[row]) == quantities.worsening[quantity[row]]
        if on_safe_side and (is_material or off > _SIZES_VARY * ratio):
            listed = elements.iloc[element[row]]
            vouched = confirmations.of_design(listed["structure_id"], listed["element_id"], own.name, value[row])
            text = vouched or slip_notice(own, value[row], design[row])
            log.note(listed["file"], int(listed["line"]), text, listed["structure_id"], None if vouched else "unit")


def _likely_unit(value: float, design: float, unit: str | None) -> str | None:
    factors: dict[str | None, float] = {}
    if unit:
        found = {other: conversion(other, unit.strip("-") or "dimensionless") for other in _MISTAKEN_UNITS}
        factors = {other: factor for other, factor in found.items() if factor}
    best = min(factors, key=lambda other: abs(np.log(value * factors[other] / design)), default=None)
    if best and best != "dimensionless" and abs(np.log(value * factors[best] / design)) < np.log(_LIKELY_WITHIN):
        return message("If it is in {unit}, it is {value:.3g} {own}.", unit=best, value=value * factors[best], own=unit)
    off = max(value / design, design / value)
    ratio = min(_KNOWN_RATIOS, key=lambda known: abs(np.log(off / known)))
    if abs(np.log(off / ratio)) < np.log(_LIKELY_WITHIN):
        return message("A unit that differs {ratio:g} times would explain it.", ratio=ratio)
    return None
