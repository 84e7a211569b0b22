"""Sums of money: £77,700,000, $1.2m, 2 млрд руб."""

import re

import numpy as np

from ...arrays import Bools, Floats
from ..files.table import FileColumn, Place
from ..words import entry_for, words
from .numbers import parse_numbers

_AMOUNT = re.compile(r"(\D*?)([-+−]?[.\d](?:.*\d)?)(\D*)", re.S)
_TOKEN = re.compile(r"'?000'?s?|[^\W\d_]+|[^\w\s.,()\[\]]")


def parse_money(column: FileColumn, rows: Bools, place: Place, decimal: str | None, multiple: float = 1.0) -> Floats:
    """The sums, and NaN for a cell with any other word. `multiple` is the header's, for cells that state none."""
    amounts, sizes = [], []
    for text in column.texts:
        match = _AMOUNT.fullmatch(text)
        amounts.append(match[2] if match else "")
        sizes.append(multiple_in(f"{match[1]} {match[3]}", multiple) if match else np.nan)
    with_point = words("money.with_decimal_point")
    if decimal is None and any(with_point.fit(text) for text in (place.header, *column.texts[:100])):
        # "£77,700" is no 77.7, unless other cells show that commas mark decimals.
        decimal = None if any(re.search(r",\d\d?$", amount) for amount in amounts) else "."
    return parse_numbers(column.rewritten(amounts), rows, place, decimal).exact * np.array(sizes)[column.codes]


def multiple_in(text: str, otherwise: float = 1.0) -> float:
    """What "млн руб." or "£k" multiplies by. NaN if the text holds more than a multiple and a currency."""
    tokens = [token for token in _TOKEN.findall(text) if not words("money.currency").fit(token)]
    if not tokens:
        return otherwise
    return float(entry_for("multiple", tokens[0]) or "nan") if len(tokens) == 1 else np.nan


def multiple_of_header(name: str, unit: str | None) -> float:
    """From the header's unit, or from a whole word of its name, as in "Cost in millions"."""
    named = (entry_for("multiple", word) for word in _TOKEN.findall(name) if len(word) > 2)
    return multiple_in(unit or "", float(next(filter(None, named), 1.0)))
