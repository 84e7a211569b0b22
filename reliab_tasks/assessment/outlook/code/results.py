"""The code's check of a batch, as rows."""

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats
from ....columns.code import CODE_USE, CODE_VALUES
from ...evidence.batches import ElementBatch
from .use import CodeUse


def use_rows(batch: ElementBatch, use: CodeUse, is_stopped: Bools, remarks: np.ndarray) -> pd.DataFrame:
    """Rows of CODE_USE. Outside its formula's range an element has no utilization, unless that is over 1."""

    def shown(utilization: Floats) -> Floats:
        return np.where(is_stopped & ~(utilization > 1), np.nan, utilization.round(12))

    resistance, load = use.rules.sides(use.mean, use.characteristic)
    columns = {
        "element": batch.element,
        "code_utilization": shown(use.utilization),
        "code_utilization_design": shown(use.rules.as_designed(batch.design)),
        "code_remark": pd.array(remarks, str),
        "design_resistance": resistance,
        "design_effect": load,
    }
    return CODE_USE.of(pd.DataFrame(columns))


def value_rows(batch: ElementBatch, use: CodeUse) -> pd.DataFrame:
    """Rows of CODE_VALUES."""
    rules = use.rules
    used = np.flatnonzero(rules.is_used)
    row = np.tile(used, len(batch.element))
    place = np.repeat(np.arange(len(batch.element)), len(used))
    columns = {
        "element": batch.element[place],
        "variable": pd.Categorical.from_codes(row, rules.model.names),
        "basis": pd.Categorical(use.basis[row, place]),
        "mean": use.mean[row, place],
        "characteristic": use.characteristic[row, place],
        "design_value": use.characteristic[row, place] * rules.multiplier[row],
    }
    return CODE_VALUES.of(pd.DataFrame(columns))
