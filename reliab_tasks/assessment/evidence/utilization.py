"""An element's `utilization`: the share of its design resistance that its design load uses."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...columns.evidence import DESIGN_MEANS
from ...messages import message
from ...model.batch import Batch
from ...model.compiled import Model
from ...model.periods import for_reference_period
from ...reliability.linear import linearise, ratio
from .code_rules import CodeRules
from .notes import joined, notes_on

if TYPE_CHECKING:
    from .design import Designs

# A full design is given this β. The usual partial factors reach about this much in steel, and more in concrete.
FULL_USE_BETA = 3.3
_ALPHA_RESISTANCE, _ALPHA_LOAD = -0.8, 0.7  # EN 1990, Annex C
_TOLERANCE = 1.1  # a stated utilization this far above what the element's own loads give contradicts them
_Changes = tuple[list[pd.DataFrame], list[pd.DataFrame]]  # rows of DESIGN_MEANS, and notes


def with_utilization(designs: "Designs", utilization: Floats) -> "Designs":
    """`utilization` has an entry for each element, NaN where none is stated."""
    means, notes = [], []
    for kind, members in designs.members.items():
        element, model = members[np.isfinite(utilization[members])], designs.models.get(kind)
        if not len(element):
            continue
        if model is None or not model.has_load or model.problem.limit == "durability":
            notes.append(notes_on(element, message("Utilization has no meaning for this type, and is not used.")))
            continue
        mean, std, source = designs.of(kind, element)
        rules = designs.rules.get(kind)
        scale_loads = partial(_scale_loads, None if rules is None or rules.lack else rules)
        apply = _set_safety_factor if model.problem.partial_factors else scale_loads
        more_means, more_notes = apply(Batch.of(model, mean, std), source != "type", element, utilization[element])
        means += more_means
        notes += more_notes
    if not notes:
        return designs
    own = pd.concat([designs.own, *means]).sort_values("element", kind="stable", ignore_index=True)
    return replace(designs, own=DESIGN_MEANS.of(own), notes=joined([designs.notes, *notes]))


def design_values(design: Batch) -> tuple[Floats, Floats]:
    """The variables' design values for the resistance, and those for the load."""
    linear, points = linearise(design), []
    for slope, alpha in ((linear.d_resistance, _ALPHA_RESISTANCE), (linear.d_load, _ALPHA_LOAD)):
        scores = alpha * FULL_USE_BETA * np.nan_to_num(ratio(slope * linear.std, linear.deviation(slope)))
        with np.errstate(all="ignore"):
            values = [design.marginal(row).value(z) for row, z in enumerate(scores)]
        points.append(np.where(design.std > 0, values, design.mean))
    return points[0], points[1]


def _set_safety_factor(design: Batch, is_own: Bools, element: Ints, stated: Floats) -> _Changes:
    """ξ₀ is inversely proportional to the utilization."""
    row, factors = design.model.names.index("xi0"), design.model.problem.partial_factors
    assert factors is not None
    present, given = factors.utilization, is_own[row]
    implied = present * design.model.variables[row].design_mean / design.mean[row]
    xi0 = design.mean[row] * present / stated
    texts = [
        message("Its utilization is {stated:g}, in place of the type's {present:g}.", stated=value, present=present)
        for value in stated[~given]
    ]
    return (
        [_means(element[~given], "xi0", xi0[~given], design.std[row, ~given])],
        [notes_on(element[~given], texts), _overruled(element[given], stated[given], implied[given])],
    )


def _scale_loads(rules: CodeRules | None, design: Batch, is_own: Bools, element: Ints, stated: Floats) -> _Changes:
    """The type's loads keep their proportions. Loads that are the element's own, or its site's, are never changed.

    The utilization is the code's where there are its `rules`, and else that of Annex C's design values.
    """
    model, (for_resistance, for_load) = design.model, design_values(design)
    is_load = _loads(model)

    def log_use(log_factor: Floats) -> Floats:
        scale = np.where(is_load[:, None], np.exp(log_factor), 1.0)
        if rules:
            scaled = for_reference_period(model, design.mean * scale, design.std * scale, model.period)
            return np.log(rules.as_designed(Batch.of(model, *scaled)))
        resistance, _ = model.sides.evaluate([*for_resistance * scale, *design.mean * scale])
        _, load = model.sides.evaluate([*for_load * scale, *design.mean * scale])
        return np.log(load / resistance)

    log_factor = np.zeros(design.size)
    with np.errstate(all="ignore"):
        implied = np.exp(log_use(log_factor))
        for _ in range(8):  # Newton; one step is enough where the load effect is proportional to the loads
            here = log_use(log_factor)
            log_factor = log_factor - (here - np.log(stated)) * 1e-3 / (log_use(log_factor + 1e-3) - here)
        reached = np.abs(log_use(log_factor) - np.log(stated)) < 1e-6
    given, factor = is_own[is_load].any(axis=0), np.exp(log_factor)
    scaled = reached & ~given
    texts = [_scaled(*own, by_code=bool(rules)) for own in zip(stated[scaled], factor[scaled], strict=True)]
    unreached = message("No scaling of the type's loads gives its utilization, which is not used.")
    means = [
        _means(
            element[scaled], model.names[row], *((values[row] * factor)[scaled] for values in (design.mean, design.std))
        )
        for row in np.flatnonzero(is_load)
    ]
    return means, [
        notes_on(element[scaled], texts),
        _overruled(element[given], stated[given], implied[given]),
        notes_on(element[~reached & ~given], unreached, doubt=True),
    ]


def _scaled(stated: float, factor: float, by_code: bool) -> str:
    if by_code:
        return message(
            "Its utilization is {stated:g} by the code's check, so the type's loads are multiplied by {factor:.2f}.",
            stated=stated,
            factor=factor,
        )
    return message(
        "Its utilization is {stated:g}, so the type's loads are multiplied by {factor:.2f}. "
        "A utilization of 1 is taken to give β of about {beta:g}.",
        stated=stated,
        factor=factor,
        beta=FULL_USE_BETA,
    )


def _loads(model: Model) -> Bools:
    """The variables that are loads, without pure numbers such as a roof's shape factor."""
    is_load = np.array(model.kinds) == "load"
    is_factor = np.array([variable.is_constant and not variable.unit for variable in model.variables])
    has_units = any(variable.unit for variable, load in zip(model.variables, is_load, strict=True) if load)
    return is_load & ~(is_factor & has_units)


def _means(element: Ints, variable: str, mean: Floats, std: Floats) -> pd.DataFrame:
    return pd.DataFrame({"element": element, "variable": variable, "mean": mean, "std": std, "source": "utilization"})


def _overruled(element: Ints, stated: Floats, implied: Floats) -> pd.DataFrame:
    texts = [
        message(
            "Its utilization of {stated:g} is not used: its own design values give {implied:.2f}.",
            stated=value,
            implied=found,
        )
        for value, found in zip(stated, implied, strict=True)
    ]
    return notes_on(element, texts).assign(doubt=~(stated <= _TOLERANCE * implied))
