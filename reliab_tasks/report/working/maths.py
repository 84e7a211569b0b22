"""Sets a formula as MathML."""

import ast
from collections.abc import Callable
from html import escape
from typing import NamedTuple

from ...model.formula import parse
from ..language import Language

# How tightly a piece holds together. One that is looser than its place asks is put in brackets.
COMPARISON, SUM, PRODUCT, POWER, ATOM = range(5)
_SIGNS = {ast.Lt: "&lt;", ast.LtE: "≤", ast.Gt: "&gt;", ast.GtE: "≥", ast.Eq: "=", ast.NotEq: "≠"}
_FUNCTIONS = {"log": "ln", "log10": "lg", "atan": "arctan", "erfcinv": "erfc⁻¹"}
_VIEWS = ("mean", "characteristic", "gamma")
_PLAIN = (1e-4, 1e6)  # numbers of other sizes have a power of ten
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Piece(NamedTuple):
    markup: str
    binding: int = ATOM


Namer = Callable[[str, str], Piece]  # of a name, and of the view that is taken of it, or ""


def symbol(letter: str, subscript: str = "", has_bar: bool = False) -> str:
    """One MathML element."""
    markup = f"<mi>{escape(letter)}</mi>"
    if has_bar:
        markup = f'<mover accent="true">{markup}<mo>¯</mo></mover>'
    return f"<msub>{markup}<mtext>{escape(subscript)}</mtext></msub>" if subscript else markup


def written(words: Language, value: float) -> str:
    """A number with all the digits that it has, and no separator of thousands, which would read as a decimal mark."""
    if value - value != 0:
        return "–"
    if not value or _PLAIN[0] <= abs(value) < _PLAIN[1]:
        return words.as_local(f"{value + 0.0:.12g}")
    mantissa, exponent = f"{value:.11e}".split("e")
    power = f"10{str(int(exponent)).translate(_SUPERSCRIPT)}"
    mantissa = mantissa.rstrip("0").rstrip(".")
    return power if mantissa == "1" else f"{words.as_local(mantissa)}·{power}"


def as_operand(number: str) -> str:
    """In brackets, if it has a sign or a power of ten."""
    return f"({number})" if number[0] == "−" or number[-1] in "⁰¹²³⁴⁵⁶⁷⁸⁹" else number


def typeset(words: Language, formula: str, namer: Namer) -> str:
    """As inline mathematics. Each term of a sum is apart, since a line cannot break within one."""
    tree, names = parse(formula)
    terms = _Typesetter(words, names, namer).terms(tree)
    return " ".join(f'{sign} <math displaystyle="true">{markup}</math>'.lstrip() for sign, markup in terms)


class _Typesetter:
    def __init__(self, words: Language, names: dict[str, str | float], namer: Namer) -> None:
        self._words = words
        self._names = names
        self._namer = namer

    def terms(self, node: ast.expr) -> list[tuple[str, str]]:
        """Of a sum, each after its sign."""
        match node:
            case ast.BinOp(left=left, op=ast.Add() | ast.Sub() as sign, right=right):
                return [*self.terms(left), ("+" if isinstance(sign, ast.Add) else "−", self._within(right, PRODUCT))]
        return [("", self._within(node, SUM))]

    def _within(self, node: ast.expr, binding: int) -> str:
        piece = self._piece(node)
        if piece.binding >= binding:
            return piece.markup
        # A comparison that serves as a number is 1 or 0, which Iverson's square brackets say.
        return _fenced(piece.markup, "[]" if piece.binding == COMPARISON else "()")

    def _piece(self, node: ast.expr) -> Piece:
        match node:
            case ast.Name(id=key):
                return self._word(self._names[key])
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self._piece(operand)
            case ast.UnaryOp(operand=operand):
                return Piece(_row("<mo>−</mo>", self._within(operand, PRODUCT)), SUM)
            case ast.BinOp(op=ast.Add() | ast.Sub()):
                return Piece(_row(*(f"<mo>{sign}</mo>" * bool(sign) + own for sign, own in self.terms(node))), SUM)
            case ast.BinOp(op=ast.Pow(), left=base, right=power):
                return Piece(f"<msup>{self._within(base, ATOM)}{self._within(power, SUM)}</msup>", POWER)
            case ast.BinOp():
                return self._product(node)
            case ast.Compare(left=left, ops=signs, comparators=others):
                pairs = zip(signs, others, strict=True)
                rest = (f"<mo>{_SIGNS[type(sign)]}</mo>{self._within(other, SUM)}" for sign, other in pairs)
                return Piece(_row(self._within(left, SUM), *rest), COMPARISON)
            case ast.Call(func=ast.Name(id=key), args=arguments):
                return self._call(str(self._names[key]), arguments)
        raise ValueError("the formula was not checked")

    def _word(self, word: str | float) -> Piece:
        if word == "pi":
            return Piece("<mi>π</mi>")
        if isinstance(word, str):
            return self._namer(word, "")
        number = written(self._words, word)
        return Piece(f"<mn>{number}</mn>", ATOM if as_operand(number) == number else PRODUCT)

    def _product(self, node: ast.expr) -> Piece:
        """A run of products and quotients is one fraction."""
        above: list[ast.expr] = []
        below: list[ast.expr] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
            (above if isinstance(node.op, ast.Mult) else below).insert(0, node.right)
            node = node.left
        above.insert(0, node)
        if not below:
            return Piece(self._factors(above), PRODUCT)
        return Piece(f"<mfrac>{self._factors(above)}{self._factors(below)}</mfrac>", PRODUCT)

    def _factors(self, nodes: list[ast.expr]) -> str:
        if len(nodes) == 1:
            return self._within(nodes[0], SUM)
        return _row("<mo>·</mo>".join(self._within(node, PRODUCT) for node in nodes))

    def _call(self, function: str, arguments: list[ast.expr]) -> Piece:
        if function in _VIEWS:
            (name,) = (self._names[node.id] for node in ast.walk(arguments[0]) if isinstance(node, ast.Name))
            return self._namer(str(name), function)
        if function == "where":
            return self._choice(*arguments)
        inside = _row("<mo>;</mo>".join(self._within(argument, SUM) for argument in arguments))
        if function == "sqrt":
            return Piece(f"<msqrt>{inside}</msqrt>", POWER)
        if function == "abs":
            return Piece(_fenced(inside, "||"))
        return Piece(_row(f"<mtext>{_FUNCTIONS.get(function, function)}</mtext>", _fenced(inside, "()")), POWER)

    def _choice(self, test: ast.expr, chosen: ast.expr, other: ast.expr) -> Piece:
        condition = self._piece(test)
        if condition.binding != COMPARISON:
            condition = Piece(_row(condition.markup, "<mo>≠</mo><mn>0</mn>"))
        before_test = f"<mtext>\u00a0{self._words.text('if')}\u00a0</mtext>"
        before_other = f"<mtext>,\u00a0{self._words.text('else')}\u00a0</mtext>"
        parts = (self._within(chosen, SUM), before_test, condition.markup, before_other, self._within(other, SUM))
        return Piece(_fenced(_row(*parts), "()"))


def _row(*parts: str) -> str:
    return f"<mrow>{''.join(parts)}</mrow>"


def _fenced(markup: str, brackets: str) -> str:
    return _row(f'<mo fence="true">{brackets[0]}</mo>', markup, f'<mo fence="true">{brackets[1]}</mo>')
