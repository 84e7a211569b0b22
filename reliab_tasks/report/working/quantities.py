"""The symbol, the label and the unit of everything in a type's formulas."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup

from ..language import Language
from ..naming import MODEL_ERROR, symbol_of, variable_label
from .maths import Piece, symbol, typeset

# Names of our own among the user's.
RESISTANCE, LOAD, DEVIATION, XI, GAMMA, UTILIZATION = (
    f"__{name}" for name in ("resistance", "load", "deviation", "xi", "gamma", "utilization")
)
FACTOR_ON = {RESISTANCE: "__on_resistance", LOAD: "__on_load"}


@dataclass(frozen=True)
class Quantity:
    symbol: str  # MathML
    label: str = ""
    unit: str = ""


class Quantities:
    """`about` is a type in the run's facts. In the code's check, a variable's name stands for its design value."""

    def __init__(self, words: Language, about: dict[str, Any], by_code: bool = False) -> None:
        _ = words.text
        self.words = words
        self._about = about
        unit = words.unit(about["unit"])
        self._ours = {
            RESISTANCE: Quantity(symbol("R", has_bar=True), _("Mean resistance"), unit),
            LOAD: Quantity(symbol("Q", has_bar=True), _("Mean load effect"), unit),
            FACTOR_ON[RESISTANCE]: Quantity(symbol("k", "R"), _("Factor for strengthening and for wear of the whole")),
            FACTOR_ON[LOAD]: Quantity(symbol("k", "Q"), _("Factor for changes of the whole load")),
            DEVIATION: Quantity(symbol("S"), _("Deviation of the margin"), unit),
            XI: Quantity(symbol("ξ"), _("Safety factor")),
            GAMMA: Quantity(symbol("γ"), _("Safety characteristic")),
            UTILIZATION: Quantity(symbol("U"), _("Utilization")),
        }
        if about.get("limit_state"):
            self._ours[RESISTANCE] = Quantity(symbol("g", has_bar=True), _("Mean margin"), unit)
        if by_code:
            self._ours[RESISTANCE] = Quantity(symbol("R", "d"), _("Design resistance"), unit)
            self._ours[LOAD] = Quantity(symbol("E", "d"), _("Design load effect"), unit)

    def __call__(self, name: str, view: str = "") -> Quantity:
        if name in self._ours:
            return self._ours[name]
        words = self.words
        is_variable = name in self._about["variables"]
        own = self._about["variables"][name] if is_variable else self._about.get("steps", {}).get(name, {})
        letter, subscript = symbol_of(name, own)
        if view == "gamma":
            return Quantity(symbol("γ", letter + subscript))
        if view == "characteristic":
            subscript = f"{subscript},k".lstrip(",")
        label = variable_label(words, name, own) if is_variable else words.stored(own.get("label"))
        return Quantity(symbol(letter, subscript, has_bar=view == "mean"), label, words.unit(own.get("unit")))

    def in_symbols(self, formula: str) -> Markup:
        """The formula as mathematics."""
        return Markup(typeset(self.words, formula, lambda name, view: Piece(self(name, view).symbol)))


def sides_of(about: dict[str, Any]) -> dict[str, str]:
    """The formulas of RESISTANCE and LOAD, with the model error. A lone limit state is a resistance with no load."""
    if about.get("limit_state"):
        return {RESISTANCE: about["limit_state"]}
    sides = {RESISTANCE: about["resistance"], LOAD: about["load"]}
    if side := {"resistance": RESISTANCE, "load": LOAD}.get(about["model_error_on"]):
        sides[side] = f"{MODEL_ERROR} * ({sides[side]})"
    return sides


def with_factors(sides: dict[str, str], factored: Collection[str]) -> dict[str, str]:
    """The formulas of RESISTANCE and LOAD, of which the `factored` are multiplied by their own factors."""
    return {side: f"{FACTOR_ON[side]} * ({own})" if side in factored else own for side, own in sides.items()}


def formulas_of(words: Language, about: dict[str, Any]) -> list[tuple[str, Markup]]:
    """Each of a type's formulas as an equation, after its label."""
    quantities = Quantities(words, about)
    return [
        (quantities(name).label, quantities.in_symbols(name) + " = " + quantities.in_symbols(formula))
        for name, formula in (about["let"] | sides_of(about)).items()
    ]
