"""A batch's characteristic values today, from its design or its readings, and the utilization that they give."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from ....arrays import Floats, Texts
from ....model.batch import Batch
from ....model.characteristic import STRENGTH_FRACTILE, value_at
from ...evidence import Evidence
from ...evidence.batches import ElementBatch
from ...evidence.code_rules import CodeRules
from ...evidence.design import rows_of

# EN 13791: from so many cores, a concrete is no stronger than the lowest of them and a margin, both in MPa.
_FEWEST_CORES = 8
_LOWEST_CORE = np.array([12, 16, 20])
_MARGIN = np.array([1, 2, 3, 4])


@dataclass(frozen=True)
class CodeUse:
    """The arrays are (variables, elements). It holds no reference to the portfolio's tables."""

    rules: CodeRules
    mean: Floats
    characteristic: Floats
    basis: Texts  # of each characteristic value, as CODE_VALUES names it
    load_factor: Floats  # of each element: that on its whole load, over that on its resistance

    @classmethod
    def of(cls, evidence: Evidence, batch: ElementBatch, today: Batch) -> "CodeUse | None":
        """None with no `code`, or for a type that gets no utilization."""
        rules = evidence.designs.rules.get(batch.type)
        if rules is None or rules.lack:
            return None
        values = rules.characteristic(today, batch.design)
        basis = np.empty(values.shape, object)
        mean = today.moments[0]
        for row, variable in enumerate(today.model.variables):
            is_stated = variable.characteristic is not None and not variable.is_by_characteristic
            basis[row] = "stated" if is_stated else rules.bases[row]
            is_read = batch.source[row] >= 0
            if rules.bases[row] == "strength" and is_read.any():
                by_readings = _next_reading(batch, today, row, rules.harmful[row])
                by_cores = _by_cores(evidence, batch, row) * mean[row] / batch.known.mean[row]
                values[row, is_read] = np.fmin(by_readings, by_cores)[is_read]
                basis[row, is_read] = np.where(by_cores < by_readings, "cores", "readings")[is_read]
            elif rules.bases[row] == "mean":
                values[row, is_read] = mean[row, is_read]
                basis[row, is_read] = "mean"
        return cls(rules, mean, values, basis, today.load_factor)

    @cached_property
    def utilization(self) -> Floats:
        """Of each element."""
        return self.rules.utilization(self.mean, self.characteristic, self.load_factor)

    def utilization_with(self, row: int, values: Floats) -> Floats:
        """With these means of one variable. Its characteristic value keeps its ratio, or with a `std` its distance."""
        variable = self.rules.model.variables[row]
        mean = self.mean.copy()
        characteristic = self.characteristic.copy()
        ratio = np.ones(len(values))
        if variable.is_constant or np.isfinite(variable.relative_std):
            np.divide(characteristic[row], mean[row], out=ratio, where=mean[row] != 0)
        characteristic[row] += (values - mean[row]) * ratio
        mean[row] = values
        return self.rules.utilization(mean, characteristic, self.load_factor)


def _next_reading(batch: ElementBatch, today: Batch, row: int, harmful: float) -> Floats:
    """The 5% fractile of one more reading, by EN 1990 Annex D: Student's, on a deviation that has its √(1 + 1/n)."""
    variable = today.model.variables[row]
    std = today.std[row]
    if variable.is_constant:  # its deviation is that of its mean alone
        std = std * np.sqrt(batch.known.count[row] + 1)
    score = -harmful * stdtrit(batch.known.dof[row], STRENGTH_FRACTILE)
    return value_at(variable.law, today.mean[row], std, variable.bounds, score)


def _by_cores(evidence: Evidence, batch: ElementBatch, row: int) -> Floats:
    """min(m − k_n s, lowest + M) at the survey, by EN 13791. NaN unless a concrete has enough direct readings."""
    variable = batch.design.model.variables[row]
    if variable.material != "concrete" or not variable.is_in_class_unit:
        return np.full(len(batch.element), np.nan)
    surveys: pd.DataFrame = rows_of(evidence.surveys[["element", "n", "mean", "sd", "lowest"]], batch.element)[0]
    own = surveys.drop(columns="element").reset_index(drop=True).reindex(batch.source[row])
    count, mean, std, lowest = own.to_numpy(float).T
    with np.errstate(all="ignore"):
        by_scatter = mean + stdtrit(count - 1, STRENGTH_FRACTILE) * np.sqrt(1 + 1 / count) * std
    by_lowest = lowest + _MARGIN[np.searchsorted(_LOWEST_CORE, lowest, side="right")]
    are_cores = (count >= _FEWEST_CORES) & (batch.known.calibration[row] == 0)
    return np.where(are_cores, np.minimum(by_scatter, by_lowest), np.nan)
