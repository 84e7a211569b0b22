"""Parses formulas against a whitelist into one list of steps. Nothing the user typed is ever executed."""

import ast
import math
import re
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np

from .. import limits
from ..errors import did_you_mean
from .program import OPERATIONS, Program, Step

_BINARY = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "**"}
_COMPARISONS = {ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="}
_OF_ONE_ARGUMENT = ("abs", "sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan", "erfc", "erfcinv")
_ARGUMENT_COUNTS = dict.fromkeys(_OF_ONE_ARGUMENT, 1) | {"where": 3}
FUNCTIONS = ("min", "max", *_ARGUMENT_COUNTS)
NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{NAME})"
    r"|(?P<sign>\*\*|[<>=!]=|[-+*/^(),<>])|(?P<other>\S)"
)
_TYPESET = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">="})


class FormulaError(ValueError):
    """A formula that cannot be used. `let` names the sub-formula at fault, if it is one."""

    let: str | None = None


class ProgramBuilder:
    """Collects the formulas of one problem, so that what they share is computed once."""

    def __init__(self, variables: Sequence[str], let: Mapping[str, str], views: Sequence[str] = ()) -> None:
        """Each of the `views` is a function of one variable, such as `mean`. Its rows follow those of the variables."""
        self._count = len(variables)
        self._views = views
        self._steps = [Step("variable", (), row) for row in range((1 + len(views)) * self._count)]
        self._positions = {step: position for position, step in enumerate(self._steps)}
        self._names = {name: row for row, name in enumerate(variables)}
        self._let = let
        self._functions = (*FUNCTIONS, *views)
        self._open: list[str] = []

    def add(self, text: str, depth: int = 0) -> int:
        """Adds a formula and returns the position of its value."""
        tree, words = parse(text)
        return self._visit(tree, words, depth)

    def program(self, *outputs: int) -> Program:
        return Program(self._steps, outputs, self._count)

    def program_of_means(self, *outputs: int) -> Program:
        """For what is only ever taken at the means: there `mean(x)` is x itself, and moves with it."""
        means = [Step("same", (row,)) for row in range(self._count)]
        return Program([*self._steps[: self._count], *means, *self._steps[2 * self._count :]], outputs, self._count)

    def step(self, operation: str, *arguments: int) -> int:
        operands = [self._steps[position] for position in arguments]
        if all(operand.operation == "number" for operand in operands):
            with np.errstate(all="ignore"):
                return self._number(float(OPERATIONS[operation].value(*(np.float64(o.number) for o in operands))))
        if operation == "**" and operands[1] == Step("number", (), 2.0):
            return self._place(Step("square", arguments[:1]))
        return self._place(Step(operation, arguments))

    def named(self, name: str, depth: int = 0) -> int:
        if name in self._names:
            return self._names[name]
        if name in self._open:
            raise FormulaError(f'"{name}" is defined through itself.')
        if name in self._let:
            self._open.append(name)
            try:
                self._names[name] = self.add(self._let[name], depth + 1)
            except FormulaError as error:
                error.let = error.let or name
                raise
            return self._names[self._open.pop()]
        if name == "pi":
            return self._number(math.pi)
        raise FormulaError(f'"{name}" is not a variable.{did_you_mean(name, [*self._names, *self._let])}')

    def _number(self, value: float) -> int:
        if not math.isfinite(value):
            raise FormulaError("a constant part of the formula is undefined or too large.")
        return self._place(Step("number", (), value))

    def _place(self, step: Step) -> int:
        if step not in self._positions:
            if len(self._steps) >= limits.FORMULA_STEPS + self._count:
                raise FormulaError(f"the formulas take more than {limits.FORMULA_STEPS} operations.")
            self._positions[step] = len(self._steps)
            self._steps.append(step)
        return self._positions[step]

    def _visit(self, node: ast.expr, words: dict[str, str | float], depth: int) -> int:
        if depth > limits.FORMULA_DEPTH:
            raise FormulaError(f"the formula is nested more than {limits.FORMULA_DEPTH} deep.")

        def visit(*children: ast.expr) -> list[int]:
            return [self._visit(child, words, depth + 1) for child in children]

        match node:
            case ast.Name(id=key):
                word = words[key]
                return self.named(word, depth) if isinstance(word, str) else self._number(word)
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return visit(operand)[0]
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return self.step("negative", *visit(operand))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _BINARY:
                return self.step(_BINARY[type(sign)], *visit(left, right))
            case ast.Compare(left=left, ops=signs, comparators=others):
                terms = visit(left, *others)
                tests = [self.step(_COMPARISONS[type(s)], *terms[i : i + 2]) for i, s in enumerate(signs)]
                return reduce(lambda a, b: self.step("*", a, b), tests)
            case ast.Call(func=ast.Name(id=key), args=arguments, keywords=[]):
                return self._call(str(words[key]), visit(*arguments))
        raise FormulaError("only numbers, names, + - * / ** ^, comparisons and the listed functions are allowed.")

    def _call(self, function: str, arguments: list[int]) -> int:
        if function not in self._functions:
            raise FormulaError(f'"{function}" is not a function. Known: {", ".join(self._functions)}.')
        if function in self._views:
            if len(arguments) != 1 or arguments[0] >= self._count:
                raise FormulaError(f"{function} takes the name of one variable.")
            return (1 + self._views.index(function)) * self._count + arguments[0]
        if function in ("min", "max"):
            if len(arguments) < 2:
                raise FormulaError(f"{function} takes two or more arguments.")
            return reduce(lambda a, b: self.step(function, a, b), arguments)
        if len(arguments) != _ARGUMENT_COUNTS[function]:
            raise FormulaError(f"{function} takes {_ARGUMENT_COUNTS[function]} argument(s), not {len(arguments)}.")
        return self.step(function, *arguments)


def names_in(text: str, let: Mapping[str, str]) -> set[str]:
    """The names that a formula uses, itself or through its sub-formulas."""
    found: set[str] = set()
    unseen = [text]
    while unseen:
        new = {token[0] for token in _TOKEN.finditer(unseen.pop()) if token.lastgroup == "name"} - found
        found |= new
        unseen += [str(let[name]) for name in new if name in let]
    return found


def parse(text: str) -> tuple[ast.expr, dict[str, str | float]]:
    """The formula's tree, and the name or number for which each placeholder in it stands.

    Python's parser sees only placeholders and signs, so that `lambda` or `µ` can name a variable.
    """
    if len(text) > limits.FORMULA_LENGTH:
        raise FormulaError(f"the formula is longer than {limits.FORMULA_LENGTH} characters.")
    words: dict[str, str | float] = {}
    pieces = []
    for token in _TOKEN.finditer(text.translate(_TYPESET)):
        if token.lastgroup == "other":
            raise FormulaError(f'the character "{token[0]}" is not allowed in a formula.')
        if token.lastgroup == "sign":
            pieces.append(token[0].replace("^", "**"))
        else:
            pieces.append(f"w{len(words)}")
            words[pieces[-1]] = float(token[0]) if token.lastgroup == "number" else token[0]
    try:
        return ast.parse(" ".join(pieces), mode="eval").body, words
    except (SyntaxError, RecursionError, MemoryError):
        raise FormulaError(
            "the formula cannot be read. Check its brackets and their depth, that * stands between factors, "
            "and that decimals use a point."
        ) from None
