"""Runs compiled formulas on arrays, and differentiates them exactly (reverse mode)."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from ..arrays import Floats

Rows = Sequence[Floats] | Floats


class Step(NamedTuple):
    operation: str
    arguments: tuple[int, ...]
    number: float = 0.0


class Operation(NamedTuple):
    value: Callable[..., Any]
    # Per argument: (d output / d result, result, *arguments) -> d output / d argument
    pull_back: tuple[Callable[..., Any] | None, ...]


def _comparison(test: Callable[..., Any]) -> Operation:
    # An undefined operand must not pick a branch in silence.
    return Operation(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b)), (None, None))


def _choice(value: Callable[..., Any]) -> Operation:
    return Operation(value, (lambda d, y, a, b: np.where(y == a, d, 0.0), lambda d, y, a, b: np.where(y == a, 0.0, d)))


OPERATIONS: dict[str, Operation] = {
    "+": Operation(np.add, (lambda d, y, a, b: d, lambda d, y, a, b: d)),
    "-": Operation(np.subtract, (lambda d, y, a, b: d, lambda d, y, a, b: -d)),
    "*": Operation(np.multiply, (lambda d, y, a, b: d * b, lambda d, y, a, b: d * a)),
    "/": Operation(np.divide, (lambda d, y, a, b: d / b, lambda d, y, a, b: -d * y / b)),
    "**": Operation(
        np.power, (lambda d, y, a, b: d * b * a ** (b - 1), lambda d, y, a, b: np.where(y == 0, 0.0, d * y * np.log(a)))
    ),
    "square": Operation(np.square, (lambda d, y, a: 2 * d * a,)),
    "same": Operation(np.positive, (lambda d, y, a: d,)),
    "negative": Operation(np.negative, (lambda d, y, a: -d,)),
    "abs": Operation(np.abs, (lambda d, y, a: d * np.sign(a),)),
    "sqrt": Operation(np.sqrt, (lambda d, y, a: d / (2 * y),)),
    "exp": Operation(np.exp, (lambda d, y, a: d * y,)),
    "log": Operation(np.log, (lambda d, y, a: d / a,)),
    "log10": Operation(np.log10, (lambda d, y, a: d / (a * np.log(10)),)),
    "sin": Operation(np.sin, (lambda d, y, a: d * np.cos(a),)),
    "cos": Operation(np.cos, (lambda d, y, a: -d * np.sin(a),)),
    "tan": Operation(np.tan, (lambda d, y, a: d * (1 + y * y),)),
    "atan": Operation(np.arctan, (lambda d, y, a: d / (1 + a * a),)),
    "erfc": Operation(special.erfc, (lambda d, y, a: -d * 2 / np.sqrt(np.pi) * np.exp(-a * a),)),
    "erfcinv": Operation(special.erfcinv, (lambda d, y, a: -d * np.sqrt(np.pi) / 2 * np.exp(y * y),)),
    "min": _choice(np.minimum),
    "max": _choice(np.maximum),
    "where": Operation(
        lambda c, a, b: np.where(np.isnan(c), np.nan, np.where(c != 0, a, b)),
        (None, lambda d, y, c, a, b: np.where(c != 0, d, 0.0), lambda d, y, c, a, b: np.where(c != 0, 0.0, d)),
    ),
    "<": _comparison(np.less),
    "<=": _comparison(np.less_equal),
    ">": _comparison(np.greater),
    ">=": _comparison(np.greater_equal),
    "==": _comparison(np.equal),
    "!=": _comparison(np.not_equal),
}

_COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
_WITH_CORNERS = ("min", "max", "abs", "where", "<", "<=", ">", ">=")


class Program:
    """The steps that some outputs need. Undefined values come out as NaN, without a warning.

    Of `count` variables, row `count + r` is the mean of row r. Where x stops short of it, x is taken to be the means.
    """

    def __init__(self, steps: Sequence[Step], outputs: Sequence[int], count: int) -> None:
        needed = set(outputs)
        for position in reversed(range(len(steps))):
            if position in needed:
                needed.update(steps[position].arguments)
        self.steps = {position: steps[position] for position in sorted(needed)}
        self.outputs = tuple(outputs)
        self._varying_with: dict[frozenset[int], set[int]] = {}
        self._has_branches = any(step.operation in ("min", "max", "where") for step in self.steps.values())
        self.rows = frozenset(int(step.number) for step in self.steps.values() if step.operation == "variable")
        self._variables = frozenset(row for row in self.rows if row < count)

    def evaluate(self, x: Rows) -> list[Floats]:
        values = self._forward(x)
        return [values[position] for position in self.outputs]

    def differentiate(
        self, x: Rows, weights: Sequence[Floats | float] = (1.0,), by: frozenset[int] | None = None
    ) -> tuple[list[Floats], dict[int, Floats]]:
        """The outputs, and the derivative of Σ weight · output by the variables' rows `by` (all, by default)."""
        values, varying = self._forward(x), self._varying(self._variables if by is None else by)
        slopes = self._backward(values, weights, varying, guard_branches=False)
        if self._has_branches and any(np.isnan(slope).any() for slope in slopes.values()):
            slopes = self._backward(values, weights, varying, guard_branches=True)
        return [values[position] for position in self.outputs], slopes

    @property
    def is_comparison(self) -> bool:
        """Whether its first output is 1 or 0."""
        return self.steps[self.outputs[0]].operation in _COMPARISONS

    def has_corners(self, rows: frozenset[int]) -> bool:
        """Whether its slope can jump as these rows vary, as where another mode of failure takes over."""
        varying = self._varying(rows)
        return any(
            step.operation in _WITH_CORNERS and position in varying and not self._is_rounded(position)
            for position, step in self.steps.items()
        )

    def _is_rounded(self, position: int) -> bool:
        """Whether it is a max(x, 0) or min(x, 0) that is only ever squared, which is smooth."""
        step = self.steps[position]
        users = {own.operation for own in self.steps.values() if position in own.arguments}
        meets_zero = Step("number", (), 0.0) in (self.steps[argument] for argument in step.arguments)
        return step.operation in ("min", "max") and meets_zero and users == {"square"}

    def _varying(self, rows: frozenset[int]) -> set[int]:
        if rows not in self._varying_with:
            varying = set(rows)
            for position, step in self.steps.items():
                if not varying.isdisjoint(step.arguments):
                    varying.add(position)
            self._varying_with[rows] = varying
        return self._varying_with[rows]

    def _forward(self, x: Rows) -> dict[int, Any]:
        values: dict[int, Any] = {}
        with np.errstate(all="ignore"):
            for position, (operation, arguments, number) in self.steps.items():
                if arguments:
                    values[position] = OPERATIONS[operation].value(*[values[a] for a in arguments])
                else:
                    values[position] = x[int(number) % len(x)] if operation == "variable" else np.float64(number)
        return values

    def _backward(
        self, values: dict[int, Any], weights: Sequence[Floats | float], varying: set[int], guard_branches: bool
    ) -> dict[int, Floats]:
        """With `guard_branches`, a branch that was not taken passes on zero even where it is undefined."""
        slopes: dict[int, Any] = {}
        for position, weight in zip(self.outputs, weights, strict=True):
            slopes[position] = slopes.get(position, 0.0) + weight
        with np.errstate(all="ignore"):
            for position, (operation, arguments, _) in reversed(self.steps.items()):
                if not arguments or position not in slopes:
                    continue
                slope = slopes.pop(position)
                operands = [values[a] for a in arguments]
                for argument, pull_back in zip(arguments, OPERATIONS[operation].pull_back, strict=True):
                    if pull_back is None or argument not in varying:
                        continue
                    part = pull_back(slope, values[position], *operands)
                    if guard_branches:
                        part = np.where(slope == 0, 0.0, part)
                    slopes[argument] = slopes[argument] + part if argument in slopes else part
        return {row: slope for row, slope in slopes.items() if row in self.rows and row in varying}
