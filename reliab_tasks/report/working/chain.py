"""Formulas worked in turn, as on a calculator: each from the rounded results of those before it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from html import escape

import numpy as np
from markupsafe import Markup

from ...arrays import Bools, Floats
from ...model.compiled import CODE_VIEWS
from ...model.formula import ProgramBuilder, names_in
from .maths import ATOM, PRODUCT, Piece, typeset
from .quantities import Quantities, Quantity

Values = dict[str, Floats]  # by `key_of`
# Significant digits. The fewest are taken with which the printed working ends in the stored results.
ALL_DIGITS = 12
_DIGITS = (4, 5, 6, 8, ALL_DIGITS)
SLOT_START, SLOT_END = "\ue000", "\ue001"  # of private use, and so in no label


@dataclass(frozen=True)
class Line:
    """`numbers` and `result` have slots for an element's own figures."""

    label: str
    symbol: Markup
    formula: Markup
    numbers: Markup
    result: Markup


def key_of(name: str, view: str = "") -> str:
    """Under which a value is held."""
    return f"{view}({name})" if view else name


def slot(key: str, is_operand: bool = False) -> Markup:
    """Marks where a value will be printed."""
    return Markup(f"{SLOT_START}{'o' if is_operand else 'r'}{key}{SLOT_END}")


def line_of(name: str, quantity: Quantity, formula: Markup, numbers: Markup) -> Line:
    """The line that works out this name."""
    result = slot(name) + f"\u00a0{quantity.unit}".rstrip()
    return Line(quantity.label, Markup(f"<math>{quantity.symbol}</math>"), formula, numbers, result)


def rounded(values: Floats, digits: int | np.ndarray) -> Floats:
    """To so many significant digits."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(digits - 1 - np.floor(np.log10(np.abs(values))), -300, 300)
        return np.round(values * scale) / scale


def fewest_digits(work: Callable[[int], Values], agrees: Callable[[Values], Bools]) -> tuple[Values, Bools]:
    """Each element's values at the fewest digits at which they agree with the stored ones, and whether any did."""
    values = work(_DIGITS[0])
    is_settled = agrees(values)
    for digits in _DIGITS[1:]:
        if is_settled.all():
            break
        finer = work(digits)
        values = {key: np.where(is_settled, own, finer[key]) for key, own in values.items()}
        is_settled = is_settled | agrees(finer)
    return values, is_settled


class Chain:
    """The `results`, after the sub-formulas of `let` that they need, in the order in which they can be worked out."""

    def __init__(self, inputs: Iterable[str], let: Mapping[str, str], results: Mapping[str, str]) -> None:
        self.formulas: dict[str, str] = {}
        for name, formula in results.items():
            self._add(name, formula, let)
        self._names = [*inputs, *self.formulas]
        builder = ProgramBuilder(self._names, {}, CODE_VIEWS)
        self._programs = {name: builder.program(builder.add(formula)) for name, formula in self.formulas.items()}

    @property
    def plainly_used(self) -> set[str]:
        """The names that some formula takes as they are, and not by their mean, characteristic value or factor."""
        rows = {row for program in self._programs.values() for row in program.rows}
        return {name for row, name in enumerate(self._names) if row in rows}

    def worked(self, given: Values, digits: int) -> Values:
        """The given values, with each result."""
        values = dict(given)
        nothing = np.full(len(next(iter(given.values()))), np.nan)
        rows = [values.get(key_of(name, view), nothing) for view in ("", *CODE_VIEWS) for name in self._names]
        for name, program in self._programs.items():
            result = program.evaluate(rows)[0] + np.zeros_like(nothing)
            values[name] = rows[self._names.index(name)] = rounded(result, digits)
        return values

    def lines(self, quantity: Quantities) -> list[Line]:
        """One for each result."""

        def in_numbers(name: str, view: str) -> Piece:
            number = f"<mn>{slot(key_of(name, view), is_operand=True)}</mn>"
            if unit := quantity(name, view).unit:
                return Piece(f"<mrow>{number}<mtext>\u00a0{escape(unit)}</mtext></mrow>", PRODUCT)
            return Piece(number, ATOM)

        return [
            line_of(name, quantity(name), quantity.in_symbols(own), Markup(typeset(quantity.words, own, in_numbers)))
            for name, own in self.formulas.items()
        ]

    def _add(self, name: str, formula: str, let: Mapping[str, str]) -> None:
        used = names_in(formula, {})
        for other in (other for other in let if other in used and other not in self.formulas):
            self._add(other, let[other], let)
        self.formulas[name] = formula
