"""Numbers as people type them: 1 200, 11,8 мм, <10, 12-14, 18±2. The decimal sign is decided for a whole column."""

import re
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...arrays import Bools, Floats, Ints
from ...errors import InputError
from ..files.table import FileColumn, Place
from ..words import words
from .units import is_unit

EITHER = "either"  # as `decimal`: a sign that nothing in the column settles marks decimals
_SPACES = " '’\u00a0\u202f\u2009"  # between thousands
_NUMBER = rf"(?:\d+(?:[{_SPACES}]\d{{3}})*(?:[.,]\d+)*\.?|\.\d+)(?:[eE][-+]?\d+)?"
_ORDINARY = rf"^[-+−']?[0-9\s.,{_SPACES}]*([eE][-+]?[0-9]+)?$"
_PLAIN = r"^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$"
_LEAD = r"^[-+]?[1-9][0-9]{0,2}"
_LONGEST = 60  # characters
_CLEAR_MAJORITY = 4  # times as many cells with one decimal sign as with the other; our own choice


class AmbiguousNumbers(InputError):
    pass


@dataclass(frozen=True)
class Numbers:
    """One for each row, and NaN where there is none. The last three are None for a column of ordinary numbers."""

    values: Floats  # of a range, its middle
    half_ranges: Floats | None = None
    bounds: Ints | None = None  # −1 for "less than", +1 for "more than"
    units: FileColumn | None = None

    @cached_property
    def exact(self) -> Floats:
        """The values, without those of bounds and ranges."""
        if self.bounds is None or self.half_ranges is None:
            return self.values
        return np.where((self.bounds == 0) & (self.half_ranges == 0), self.values, np.nan)


def parse_numbers(column: FileColumn, rows: Bools, place: Place, decimal: str | None) -> Numbers:
    """The numbers of a column. Only `rows` are evidence of the decimal sign."""
    column = column.narrowed
    ordinary = _matches(column.distinct, _ORDINARY)
    matches = {}
    if not ordinary.all():
        candidates = ~ordinary & _matches(column.distinct, "[0-9]") & column.used(rows)
        for code in np.flatnonzero(candidates).tolist():
            match = _match(column.texts[code])
            if match and (not match["unit"] or is_unit(match["unit"])):
                matches[code] = match
    if not matches:
        return Numbers(_ordinary_numbers(column, rows, place, decimal))

    def part(name: str, otherwise: list[str]) -> FileColumn:
        return column.rewritten([matches[c][name] or "" if c in matches else text for c, text in enumerate(otherwise)])

    nothing = [""] * len(ordinary)
    first = _ordinary_numbers(part("first", list(column.texts)), rows, place, decimal)
    last = _ordinary_numbers(part("last", nothing), rows, place, decimal)
    half = np.where(np.isnan(last), 0, np.where(last >= first, (last - first) / 2, np.nan))
    signs = part("sign", nothing).lowered
    # "from 12" alone is a bound, and with "to 14" a range.
    above = signs.among(words("number.above").phrases) | (signs.among(words("number.from").phrases) & np.isnan(last))
    bounds = above.astype(np.int8) - signs.among(words("number.below").phrases)
    units = part("unit", nothing)
    return Numbers(first + half, half, bounds, None if units.blank.all() else units)


def likely_numbers(column: FileColumn) -> Numbers:
    """The same, for a look at a column, or where thousands are not expected. It never asks."""
    return parse_numbers(column, np.ones(len(column.codes), bool), Place(), EITHER)


def number_in(text: str, decimal: str | None = EITHER) -> float:
    """The number that the text is, or NaN. A bound or a range is none."""
    return float(parse_numbers(FileColumn.filled(text.strip(), 1), np.ones(1, bool), Place(), decimal).exact[0])


def is_bare_number(text: str) -> bool:
    """Whether the text has the form of a number or a bound, with no unit but per cent."""
    match = _match(text)
    return bool(match and not match["last"] and match["unit"] in (None, "%"))


def _match(text: str) -> re.Match[str] | None:
    return _typed().fullmatch(text) if len(text) < _LONGEST else None


@cache
def _typed() -> re.Pattern[str]:
    signs = "|".join(words(f"number.{name}").pattern for name in ("below", "above", "about", "from"))
    to = rf"[-–—…÷]|\.\.\.?|{words('number.to').pattern}"
    return re.compile(
        rf"(?P<sign>{signs})?\s*(?P<first>[-+−]?{_NUMBER})\s*"
        rf"(?:(?:{to})\s*(?P<last>{_NUMBER})|(?:±|\+/?-)\s*{_NUMBER})?\s*(?P<unit>(?:[^\W\d]|[%‰]).*)?",
        re.I,
    )


def _ordinary_numbers(column: FileColumn, rows: Bools, place: Place, decimal: str | None) -> Floats:
    texts = column.distinct
    if not pc.all(pc.match_substring_regex(texts, _PLAIN)).as_py() or decimal == ",":
        texts = pc.replace_substring_regex(pc.replace_substring(texts, "−", "-"), "^'", "")
        spaced = _matches(texts, _LEAD + rf"([{_SPACES}][0-9]{{3}})+([.,][0-9]*)?$")
        texts = pc.if_else(spaced, pc.replace_substring_regex(texts, f"[{_SPACES}]", ""), texts)
        texts = _with_points(texts, column, rows, place, decimal)
        texts = pc.if_else(_matches(texts, _PLAIN), texts, pa.scalar(None, pa.string()))
    values = pc.cast(pc.utf8_ltrim(texts, "+"), pa.float64()).to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)[column.codes]


def _with_points(texts: pa.Array, column: FileColumn, rows: Bools, place: Place, decimal: str | None) -> pa.Array:
    used = column.used(rows)
    grouped, unclear, clear = {}, {}, {}
    for sign, other in (".,", ",."):
        unclear[sign] = _matches(texts, _LEAD + rf"[{sign}][0-9]{{3}}$")
        grouped[sign] = _matches(texts, _LEAD + rf"([{sign}][0-9]{{3}})+([{other}][0-9]*)?$") & ~unclear[sign]
        clear[sign] = _matches(texts, rf"^[-+]?[0-9]*[{sign}][0-9]+([eE][-+]?[0-9]+)?$") & ~unclear[sign]
    seen = {sign: int(((clear[sign] | grouped[other]) & used).sum()) for sign, other in (".,", ",.")}
    for sign, other in (".,", ",."):
        if not (unclear[sign] & used).any():
            continue
        groups = bool((grouped[sign] & used).any())
        shown = _is_decimal(sign, seen[sign], seen[other], groups, place.delimiter)
        is_decimal = decimal == sign if decimal in (".", ",") else shown
        if is_decimal is None and decimal != EITHER:
            row = int(np.flatnonzero(unclear[sign][column.codes] & rows)[0])
            raise AmbiguousNumbers(
                f'in "{column[row]}", the sign "{sign}" may mark decimals or thousands. '
                'Set reading.decimal to "." or ",".',
                *place.of(row),
            )
        grouped[sign] |= unclear[sign] & (is_decimal is False)
    for sign in ".,":
        texts = pc.if_else(grouped[sign], pc.replace_substring(texts, sign, ""), texts)
    return pc.replace_substring(texts, ",", ".")


def _is_decimal(sign: str, own: int, other: int, groups: bool, delimiter: str | None) -> bool | None:
    """For a cell such as 1,234, from how many other cells clearly use each sign for decimals."""
    if own and other:
        return True if own >= _CLEAR_MAJORITY * other and not groups else None
    if own:
        return True
    if other:
        return False if groups or (sign == "," and delimiter == ",") else None
    return True if sign == "." or delimiter == ";" else None


def _matches(texts: pa.Array, pattern: str) -> Bools:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)
