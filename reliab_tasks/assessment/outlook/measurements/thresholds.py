"""A measurement's thresholds on each element."""

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....model.batch import Batch
from ....model.condition import THRESHOLDS, Condition
from ...evidence import Evidence
from ...evidence.attributes import attribute, numbers_of
from ...evidence.design import rows_of


def thresholds_of(evidence: Evidence, kind: str, scale: Condition) -> dict[str, Floats]:
    """Each that the condition has, for the type's elements. NaN where a formula lacks a value, or has none."""
    element = evidence.designs.members[kind]
    values = [_values(evidence, kind, element, name) for name in scale.formula_names]
    levels = {}
    for name in (own for own in THRESHOLDS if getattr(scale, own) is not None):
        level = scale.program(name).evaluate(values)[0] if name in scale.formulas else getattr(scale, name)
        levels[name] = np.where(np.isfinite(level), level, np.nan) + np.zeros(len(element))
    return levels


def _values(evidence: Evidence, kind: str, element: Ints, name: str) -> Floats:
    """A variable as designed; or else a column of the element, its structure or its latest reading that has it."""
    model = evidence.designs.models.get(kind)
    if model and name in model.names:
        return Batch.of(model, *evidence.designs.of(kind, element)[:2]).moments[0][model.names.index(name)]
    records, place = rows_of(evidence.records, element)
    cells = [cell if isinstance(cell, float) else np.nan for cell in attribute(records["attributes"], name)]
    as_read = pd.Series(cells, dtype=float).groupby(place).last().reindex(range(len(element))).to_numpy()
    listed = numbers_of(evidence.inputs, element, name)
    return np.where(np.isnan(listed), as_read, listed)
