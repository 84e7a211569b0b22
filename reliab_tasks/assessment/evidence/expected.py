"""What its type leads us to expect of a variable's readings."""

from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ...arrays import Bools, Floats, Ints
from ...model.batch import Batch
from ...model.compiled import Model
from ...model.portfolio import Portfolio
from ...reliability.linear import linearise

if TYPE_CHECKING:
    from .design import Designs

FALSE_FLAGS = 3e-4  # the chance that one test flags a clean survey
_LEAST_COV = 0.015  # readings closer than this never contradict each other
_MANY_SURVEYS, _WIDEST = 30, 2.0
_MOVES = np.array([0, -0.3, 0.3, -0.9, 1, 3, 10, 100, 1000])  # of a variable, in its own mean or deviation
_SKEWED = {"lognormal": 0.01, "gumbel": 0.01, "gev": 0.01, "gamma": 1 / 3, "exponential": 1 / 3}


def critical_score(comparisons: Floats | int = 1) -> Floats:
    """The standard deviations beyond which a difference is flagged: two-sided, with Bonferroni's correction."""
    return -ndtri(FALSE_FLAGS / 2 / np.asarray(comparisons))


def harmful_side(model: Model) -> Floats:
    """For each variable, +1 where a larger value harms and −1 where a smaller one does."""
    mean, std = (np.nan_to_num(values, nan=1.0) for values in model.design())
    slope = np.nan_to_num(linearise(Batch.of(model, mean, std)).gradient[:, 0])
    side = np.where(slope == 0, np.where(np.array(model.kinds) == "load", 1.0, -1.0), -np.sign(slope))
    # A variable of a mode that does not govern has no slope, so it is moved until that mode does.
    for row in np.flatnonzero(slope == 0):
        moved = np.repeat(mean, len(_MOVES), axis=1)
        moved[row] += _MOVES * (max(abs(mean[row, 0]), std[row, 0]) or 1.0)
        resistance, load = model.sides.evaluate(moved)
        margin = np.broadcast_to(resistance - load, _MOVES.shape)
        if (harms := np.flatnonzero(margin < margin[0])).size:
            side[row] = np.sign(_MOVES[harms[0]])
    # A formula may count a little against a stronger material. It is still weakness that is feared.
    return np.where([variable.material is not None for variable in model.variables], -1.0, side)


@dataclass(frozen=True)
class Expected:
    """Each array has an entry for each survey of a variable."""

    design_mean: Floats
    cov: Floats  # NaN where the deviation stays fixed
    std: Floats
    power: Floats  # of the Box–Cox transform that makes its law nearly normal
    harmful: Floats  # +1 or −1
    lasting: Bools  # it cannot wear
    is_load: Bools
    is_constant: Bools
    population: Ints  # one number for each type and variable

    @classmethod
    def of(cls, portfolio: Portfolio, designs: "Designs", element: Ints, variable: Ints) -> "Expected":
        """`variable` counts in the portfolio's `variable_names`."""
        names = pd.Index(portfolio.variable_names)
        known = np.full((len(fields(cls)) - 1, len(designs.models), len(names) + 1), np.nan)
        kind = np.zeros(sum(map(len, designs.members.values())), np.int32)
        for number, (name, model) in enumerate(designs.models.items()):
            kind[designs.members[name]] = number
            about = zip(model.variables, model.reading_covs(portfolio.reading_cov)[:, 0], model.kinds, strict=True)
            for place, side, (v, cov, role) in zip(
                names.get_indexer(model.names), harmful_side(model), about, strict=True
            ):
                law = v.design_mean, cov if v.is_constant else v.relative_std, v.design_std, _SKEWED.get(v.dist, 1.0)
                known[:, number, place] = *law, side, v.wear == "none", role == "load", v.is_constant
        mean, cov, std, power, harmful, *flags = known[:, kind[element], variable]
        stated = _own_means(designs.own, names, element, variable)
        lasting, is_load, is_constant = (flag == 1 for flag in flags)
        mean, population = np.where(np.isnan(stated), mean, stated), kind[element] * len(names) + variable
        return cls(mean, cov, std, power, harmful, lasting, is_load, is_constant, population)

    def widened(self, surveys: pd.DataFrame) -> "Expected":
        """Where many surveys of a variable scatter more than its type says, their median scatter is expected.

        Each survey's worst reading is left out of that, or pits that are common would pass for scatter.
        """
        row = np.flatnonzero(surveys["n"] >= 3)
        n, mean, sd, lowest, highest = (surveys[c].to_numpy()[row] for c in ("n", "mean", "sd", "lowest", "highest"))
        worst = np.where(self.harmful[row] > 0, highest, lowest) - mean
        sd = np.sqrt(np.maximum((n - 1) * sd**2 - n / (n - 1) * worst**2, 0) / (n - 2))
        median_of_s = (1 - 2 / (9 * (n - 2))) ** 1.5  # by Wilson and Hilferty
        usual = self.scatter(row, mean - worst / (n - 1)) * median_of_s
        ratios = pd.Series(sd / usual).groupby(self.population[row])
        wider = ratios.median()[ratios.size() >= _MANY_SURVEYS].clip(1, _WIDEST)
        factor = wider.reindex(self.population, fill_value=1.0).to_numpy()
        return replace(self, cov=self.cov * factor, std=self.std * factor)

    def scatter(self, row: Ints, mean: Floats) -> Floats:
        """The deviation of one reading about this mean, in these surveys."""
        cov, size = self.cov[row], np.abs(mean)
        return np.fmax(np.where(np.isnan(cov), self.std[row], cov * size), _LEAST_COV * size + 1e-12)


def _own_means(own: pd.DataFrame, names: pd.Index, element: Ints, variable: Ints) -> Floats:
    """The elements' own design means of these variables. NaN where the type's holds."""
    code = names.get_indexer(own["variable"])
    keys = own["element"].to_numpy(np.int64) * len(names) + code
    means = pd.Series(own["mean"].to_numpy(float), keys)[code >= 0].groupby(level=0).first()
    return means.reindex(element.astype(np.int64) * len(names) + variable).to_numpy()
