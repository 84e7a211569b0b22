"""How a type's variables enter the code's check, and the utilization that they give."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Bools, Floats
from ...messages import message
from ...model.batch import Batch
from ...model.characteristic import Basis, score_of, value_at
from ...model.code import Code, CodeCheck
from ...model.compiled import CODE_VIEWS, Model
from ...model.formula import names_in
from ...model.materials import materials
from ...model.periods import for_reference_period, recurs
from ...model.portfolio import Portfolio
from .expected import harmful_side

MOST_UTILIZATION = 99.0  # stands for that of an element with no resistance left
_OF_HELPING_LOADS = {"permanent": 1.0, "yearly": 0.0}  # EN 1990's recommended factors
_IN_PROPORTION = 0.01  # how far a load effect may depart from that of its loads; our own choice


@dataclass(frozen=True, eq=False)
class CodeRules:
    """Of one type. The batches that it is given hold their loads' maxima over the model's period."""

    model: Model
    code: Code

    @cached_property
    def harmful(self) -> Floats:
        """Of each variable: +1 where a larger value harms, −1 where a smaller one does."""
        return harmful_side(self.model)

    @cached_property
    def bases(self) -> tuple[Basis, ...]:
        """What each variable's characteristic value is. A constant with no stated kind or factor enters as it is."""
        bases: list[Basis] = []
        for variable, kind, is_yearly in zip(self.model.variables, self.model.kinds, recurs(self.model), strict=True):
            if kind == "load" and (variable.kind or not variable.is_constant):
                is_variable = variable.basis == "yearly" or (is_yearly and not variable.action)
                bases.append("yearly" if is_variable else "permanent")
            elif variable.basis == "strength" and (variable.gamma or variable.material or not variable.is_constant):
                bases.append("strength")
            else:
                bases.append("mean")
        return tuple(bases)

    @cached_property
    def gamma(self) -> Floats:
        """Each variable's partial factor: its own, its material's or the code's. NaN for a strength that has none."""
        usual = {"permanent": self.code.gamma_G, "yearly": self.code.gamma_Q, "strength": np.nan, "mean": 1.0}
        factors = []
        for variable, basis, side in zip(self.model.variables, self.bases, self.harmful, strict=True):
            factor = variable.gamma or (materials()[variable.material].gamma if variable.material else usual[basis])
            # A factor over 1 is meant for a load that harms.
            is_own = variable.gamma is not None and factor <= 1
            factors.append(_OF_HELPING_LOADS.get(basis, factor) if side < 0 and not is_own else factor)
        return np.array(factors)

    @cached_property
    def is_load(self) -> Bools:
        """Of each variable."""
        return np.isin(self.bases, ("permanent", "yearly"))

    @cached_property
    def multiplier(self) -> Floats:
        """What takes each characteristic value to its design value."""
        return np.divide(1, self.gamma, out=self.gamma.copy(), where=~self.is_load & (self.harmful < 0))

    @cached_property
    def is_used(self) -> Bools:
        """Of each variable: whether the check's formulas have it in any form."""
        count = len(self.model.names)
        return np.isin(np.arange(count), [row % count for row in self.model.by_code.rows])

    @cached_property
    def lack(self) -> str | None:
        """Why the type gets no utilization, and what the config must say for it."""
        problem = self.model.problem
        check = problem.code_check or CodeCheck()
        if not self.model.has_load:
            return message("It has no utilization, which needs `resistance` and `load` in place of `limit_state`.")
        replaced = {"resistance": check.resistance, "load": check.load} | check.let
        lost = [key for key, text in problem.rewritten.items() if replaced.get(key) not in (None, text)]
        if lost and problem.has_packaged_check:
            return message(
                "It has no utilization, since the config changes {names}. Give the code's form under `code_check`.",
                names=", ".join(lost),
            )
        unfactored = np.isnan(self.gamma) & self.is_used
        if not check.resistance and not unfactored.any() and not self._has_factored_resistance():
            unfactored = np.isin(np.arange(len(self.gamma)), list(self.model.resistance.rows)) & self.is_used
            unfactored &= np.array(self.model.kinds) != "model"
        if unfactored.any():
            return message(
                "It has no utilization, since a strength lacks its partial factor. "
                "Give `gamma` or `material` to each strength among: {names}.",
                names=self._named(unfactored),
            )
        if not check.load and not self._has_factored_load():
            return message(
                "It has no utilization, since it is unclear which parts of its load take a partial factor. "
                "Give each load its `gamma`, each coefficient `gamma: 1`, and each size `kind: geometry`."
            )
        return None

    @cached_property
    def doubts(self) -> list[str]:
        """The loads that the config may have given with less scatter than they have."""
        loads = {name: own for name, own in self.model.problem.variables.items() if own.kind == "load"}
        bare = [name for name, own in loads.items() if own.action == "variable" and own.is_constant and own.design_mean]
        found = [
            message(
                "{name} is a variable load with no scatter. Give its `characteristic` value; "
                "or if it cannot vary, its own `gamma`.",
                name=name,
            )
            for name in bare
            if not loads[name].gamma
        ]
        unsaid = [name for name, own in loads.items() if own.is_by_characteristic and not own.action]
        if unsaid and "yearly" not in self.bases:
            text = message(
                "No load of this type is variable. "
                "Say which each is, as `action: permanent` or `action: variable`: {names}.",
                names=", ".join(unsaid),
            )
            found.append(text)
        return found

    def characteristic(self, batch: Batch, design: Batch) -> Floats:
        """(variables, elements). One that the config states moves with its variable, away from the `design`."""
        values = self.fractiles(batch)
        as_stated = self.fractiles(Batch.of(self.model, *self._type_design))
        as_stated = np.where(np.isnan(as_stated), self.fractiles(design), as_stated)  # a law from a load record
        for row, variable in enumerate(self.model.variables):
            if variable.characteristic is not None and variable.kind == "model" and not variable.is_constant:
                values[row] = variable.characteristic
            elif variable.characteristic:
                values[row] *= variable.characteristic / as_stated[row]
        return values

    def fractiles(self, batch: Batch) -> Floats:
        """The characteristic values that the variables' laws give, (variables, elements)."""
        values = batch.moments[0].copy()
        for row, (variable, basis) in enumerate(zip(self.model.variables, self.bases, strict=True)):
            if (score := score_of(basis, self.model.period)) is not None:
                score *= -self.harmful[row] if basis == "strength" else 1
                values[row] = value_at(variable.law, batch.mean[row], batch.std[row], variable.bounds, score)
        return values

    def sides(self, mean: Floats, characteristic: Floats) -> tuple[Floats, Floats]:
        """The design resistance and the design load effect of each element."""
        views = {"mean": mean, "characteristic": characteristic, "gamma": self.gamma[:, None]}
        rows = [*characteristic * self.multiplier[:, None], *(row for name in CODE_VIEWS for row in views[name])]
        resistance, load = self.model.by_code.evaluate(rows)
        nothing = np.zeros(mean.shape[1])
        return resistance + nothing, load + nothing

    def utilization(self, mean: Floats, characteristic: Floats, load_factor: Floats | float = 1.0) -> Floats:
        """E_d / R_d. NaN where a formula is undefined."""
        resistance, load = self.sides(mean, characteristic)
        with np.errstate(all="ignore"):
            return np.where(resistance <= 0, np.inf, load_factor * load / resistance).clip(0, MOST_UTILIZATION)

    def as_designed(self, design: Batch) -> Floats:
        """The utilization of elements of which nothing was read."""
        return self.utilization(design.moments[0], self.characteristic(design, design))

    @cached_property
    def _type_design(self) -> tuple[Floats, Floats]:
        return for_reference_period(self.model, *self.model.design(), self.model.period)

    def _has_factored_resistance(self) -> bool:
        variables = (self.model.variables[row] for row in self.model.resistance.rows if row < len(self.gamma))
        return any(variable.gamma or variable.material for variable in variables)

    def _has_factored_load(self) -> bool:
        """Whether every part of the load has a factor, or is said to need none; and no usual factor falls twice."""
        mean = np.nan_to_num(self._type_design[0], nan=1.0)
        is_assumed = self.is_load & np.array([variable.gamma is None for variable in self.model.variables])
        is_factored = self.is_load & np.array([variable.gamma != 1 for variable in self.model.variables])
        scales = np.array([np.ones(len(mean)), 1 + is_factored, ~is_factored]).T
        once, doubled, left = self.sides(mean * scales, mean * scales)[1]
        is_twice = is_assumed.any() and doubled > (2 + _IN_PROPORTION) * once
        in_load = names_in(self.model.problem.load or "", self.model.problem.let)
        stated = [variable.kind for name, variable in self.model.problem.variables.items() if name in in_load]
        is_explained = bool(stated) and all(stated)
        return not is_twice and (left <= _IN_PROPORTION * once or is_explained)

    def _named(self, among: Bools) -> str:
        return ", ".join(np.array(self.model.names)[among])


def rules_of(portfolio: Portfolio, models: dict[str, Model]) -> dict[str, CodeRules]:
    """Of each type of strength. With no `code`, there are none."""
    if portfolio.code is None:
        return {}
    return {kind: CodeRules(own, portfolio.code) for kind, own in models.items() if own.problem.limit == "collapse"}
