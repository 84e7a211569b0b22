"""The working at the means: each intermediate result, then R, Q, S, ξ and γ."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

import numpy as np
from markupsafe import Markup

from ...arrays import Bools, Floats
from ...model.formula import ProgramBuilder
from .chain import ALL_DIGITS, Chain, Line, Values, fewest_digits, key_of, line_of, rounded, slot
from .maths import as_operand, written
from .quantities import DEVIATION, FACTOR_ON, GAMMA, LOAD, RESISTANCE, XI, Quantities, sides_of, with_factors

GIVEN_DIGITS = 6  # of a constant, which the user typed
AGREEMENT = 1e-3  # of a printed R or Q with the stored one
_SQUARES = "<mtext>Σ</mtext><msup><mtext>(a·σ)</mtext><mn>2</mn></msup>"
_PRODUCTS = "<mo>+</mo><mtext>2·Σρ·(a·σ)·(a·σ)′</mtext>"  # of each pair that is correlated


@dataclass(frozen=True)
class States:
    """Elements of one type as they were solved, with what was stored of them. Means are (variables, elements)."""

    mean: Floats
    std: Floats
    resistance_factor: Floats
    load_factor: Floats
    resistance: Floats
    load: Floats
    margin_std: Floats


class AtMeans:
    """Of one type, with a factor on each of the `factored` sides."""

    def __init__(self, about: dict[str, Any], factored: tuple[str, ...]) -> None:
        self._names = list(about["variables"])
        self._correlation = about["correlation"]
        sides = sides_of(about)
        builder = ProgramBuilder(self._names, about["let"], ("mean",))
        self._margin = builder.program(builder.add(sides[RESISTANCE]), builder.add(sides.get(LOAD, "0")))
        used = {row % len(self._names) for row in self._margin.rows}
        self.given = [name for row, name in enumerate(self._names) if row in used]
        self.given += [FACTOR_ON[side] for side in factored if side in sides]
        self._sides = Chain([*self._names, *FACTOR_ON.values()], about["let"], with_factors(sides, factored))
        indices = {GAMMA: f"{RESISTANCE} / {DEVIATION}"}
        if LOAD in sides:
            indices = {XI: f"{RESISTANCE} / {LOAD}", GAMMA: f"({RESISTANCE} - {LOAD}) / {DEVIATION}"}
        self._indices = Chain([RESISTANCE, LOAD, DEVIATION], {}, indices)

    def lines(self, quantities: Quantities, random: Collection[str]) -> list[Line]:
        """Of the working, for elements in which these variables have scatter."""
        return [*self._sides.lines(quantities), self._deviation(quantities, random), *self._indices.lines(quantities)]

    def _deviation(self, quantities: Quantities, random: Collection[str]) -> Line:
        def partial(name: str) -> str:
            return f"<mn>{slot(key_of(name, 'partial'), is_operand=True)}</mn>"

        times = "<mo>·</mo>"
        terms = [f"<msup>{partial(name)}<mn>2</mn></msup>" for name in self.given if name in random]
        pairs = [pair for pair in self._correlation if pair[0] in random and pair[1] in random]
        for first, second, rho in pairs:
            coefficient = f"<mn>{as_operand(written(quantities.words, rho))}</mn>"
            terms.append(times.join(["<mn>2</mn>", coefficient, partial(first), partial(second)]))
        in_symbols = _SQUARES + _PRODUCTS * bool(pairs)
        in_numbers = "<mo>+</mo>".join(terms) or "<mn>0</mn>"
        roots = (Markup(f"<math><msqrt><mrow>{own}</mrow></msqrt></math>") for own in (in_symbols, in_numbers))
        return line_of(DEVIATION, quantities(DEVIATION), *roots)

    def values(self, states: States) -> tuple[Values, Bools]:
        """All that is printed, and whether it ends in the stored results."""
        slopes = self._margin.differentiate(states.mean, (states.resistance_factor, -states.load_factor))[1]
        with np.errstate(all="ignore"):
            stored = {XI: states.resistance / states.load, GAMMA: (states.resistance - states.load) / states.margin_std}

        def agrees(values: Values) -> Bools:
            sides = ((RESISTANCE, states.resistance), (LOAD, states.load), (DEVIATION, states.margin_std))
            tests = [np.isclose(values[name], own, AGREEMENT, 0) for name, own in sides if name in values]
            tests += [same_hundredths(values[name], own) for name, own in stored.items() if name in values]
            return np.all(tests, axis=0)

        return fewest_digits(lambda digits: self._worked(states, slopes, digits), agrees)

    def _worked(self, states: States, slopes: dict[int, Floats], digits: int) -> Values:
        given = given_factors(states.resistance_factor, states.load_factor, digits)
        partial = {}
        for row, name in enumerate(self._names):
            is_random = states.std[row] > 0
            mean = rounded(states.mean[row], np.where(is_random, digits, max(digits, GIVEN_DIGITS)))
            std = rounded(states.std[row], digits)
            slope = rounded(np.where(is_random, slopes.get(row, 0.0), 0.0), digits)
            partial[name] = rounded(slope * std, digits)
            given |= {name: mean, key_of(name, "mean"): mean, key_of(name, "std"): std}
            given |= {key_of(name, "slope"): slope, key_of(name, "partial"): partial[name]}
        products = [2 * rho * partial[first] * partial[second] for first, second, rho in self._correlation]
        variance = np.sum([*(own**2 for own in partial.values()), *products], axis=0)
        given[DEVIATION] = rounded(np.sqrt(np.maximum(variance, 0)), digits)
        return self._indices.worked(self._sides.worked(given, digits), ALL_DIGITS)


def given_factors(on_resistance: Floats, on_load: Floats, digits: int) -> Values:
    """As they are printed."""
    return {FACTOR_ON[RESISTANCE]: rounded(on_resistance, digits), FACTOR_ON[LOAD]: rounded(on_load, digits)}


def same_hundredths(first: Floats, second: Floats) -> Bools:
    """Whether they are printed alike, with two decimals."""
    is_undefined = ~np.isfinite(first) & ~np.isfinite(second)
    return is_undefined | (np.round(first, 2) == np.round(second, 2))
