"""The working of the code's check: design values, each intermediate result, and the utilization."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Bools, Floats
from .at_means import AGREEMENT, GIVEN_DIGITS, given_factors, same_hundredths
from .chain import ALL_DIGITS, Chain, Line, Values, fewest_digits, key_of, rounded
from .quantities import FACTOR_ON, LOAD, RESISTANCE, UTILIZATION, Quantities, with_factors


@dataclass(frozen=True)
class Checks:
    """Elements of one type, with what was stored of their check. The dictionaries are by variable."""

    mean: Values
    characteristic: Values
    design_value: Values
    resistance_factor: Floats
    load_factor: Floats
    resistance: Floats  # before its factor, as the effect is
    effect: Floats


class ByCode:
    """Of one type, with a factor on each of the `factored` sides."""

    def __init__(self, about: dict[str, Any], factored: tuple[str, ...]) -> None:
        check = about["code"]
        self.gamma = check["gamma"]
        sides = with_factors({RESISTANCE: check["resistance"], LOAD: check["load"]}, factored)
        self._sides = Chain([*about["variables"], *FACTOR_ON.values()], about["let"] | check["let"], sides)
        self._ratio = Chain([RESISTANCE, LOAD], {}, {UTILIZATION: f"{LOAD} / {RESISTANCE}"})
        self.by_design_value = self._sides.plainly_used

    def lines(self, quantities: Quantities) -> list[Line]:
        """Of the working."""
        return [*self._sides.lines(quantities), *self._ratio.lines(quantities)]

    def values(self, checks: Checks) -> tuple[Values, Bools]:
        """All that is printed, and whether it ends in the stored results."""
        resistance = checks.resistance_factor * checks.resistance
        effect = checks.load_factor * checks.effect
        with np.errstate(all="ignore"):
            utilization = effect / resistance

        def agrees(values: Values) -> Bools:
            tests = [
                np.isclose(values[RESISTANCE], resistance, AGREEMENT, 0),
                np.isclose(values[LOAD], effect, AGREEMENT, 0),
                same_hundredths(values[UTILIZATION], utilization),
                (values[UTILIZATION] > 1) == (utilization.round(12) > 1),
            ]
            return np.all(tests, axis=0)

        return fewest_digits(lambda digits: self._worked(checks, digits), agrees)

    def divided(self, checks: Checks) -> set[str]:
        """The variables that are divided by their partial factor, as a strength is. The others are multiplied."""
        return {
            name
            for name, characteristic in checks.characteristic.items()
            if not np.allclose(checks.design_value[name], characteristic * self.gamma[name], 1e-9, 0, equal_nan=True)
        }

    def _worked(self, checks: Checks, digits: int) -> Values:
        divided = self.divided(checks)
        given = given_factors(checks.resistance_factor, checks.load_factor, digits)
        for name, exact in checks.characteristic.items():
            gamma = self.gamma[name]
            is_typed = np.isclose(rounded(exact, GIVEN_DIGITS), exact, 1e-12, 0)
            characteristic = rounded(exact, np.where(is_typed, max(digits, GIVEN_DIGITS), digits))
            design = characteristic / gamma if name in divided else characteristic * gamma
            given[name] = characteristic if gamma == 1 else rounded(design, digits)
            given[key_of(name, "characteristic")] = characteristic
            given[key_of(name, "mean")] = rounded(checks.mean[name], digits)
            given[key_of(name, "gamma")] = np.full(len(exact), gamma)
        return self._ratio.worked(self._sides.worked(given, digits), ALL_DIGITS)
