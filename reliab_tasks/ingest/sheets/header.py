"""Finds the header among a table's first rows: below any preamble, on one or two levels, or absent."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import zip_longest

from ... import limits
from ..cells.dates import is_written_as_date
from ..cells.findings import missing_texts
from ..cells.numbers import is_bare_number
from ..files.table import Header, HeaderFinder
from ..words import is_usual_unit
from .harmless import LONGEST_HEADING, reports_damage
from .headers import qualifies_readings

# Gives a header's standard name, or None for one that means nothing to the caller.
Recogniser = Callable[[str], str | None]
Cells = Sequence[str]
_USUAL_PREAMBLE = 60
_LOOK_AHEAD = 5
BLANK, TEXT, DAY, NUMBER = range(4)


def header_finder(recognise: Recogniser) -> HeaderFinder:
    """What the readers of files need, to tell a table's head from its body."""
    return partial(find_header, recognise=recognise)


def find_header(rows: Sequence[Cells], recognise: Recogniser) -> Header:
    """The row with the most known names; else the one that best stands over values."""
    head = _Head(rows[: limits.PREAMBLE_LINES], recognise)
    if not head.filled:
        return Header(0, 0, [], (), (0, 0, 0), ())
    best = max(head.filled[:_USUAL_PREAMBLE], key=head.merit)
    if head.merit(best)[0] < 2 or not head.merit(best)[1]:
        # A header so far down is followed by numbers, which spares most rows the search for known words.
        later = max(filter(head.fitting, head.filled[_USUAL_PREAMBLE:]), key=head.merit, default=best)
        best = later if head.merit(later)[:2] > head.merit(best)[:2] else best
    known, fitting, count = head.merit(best)
    if not known and (first := head.first_without_header(best)) is not None:
        uppers = [top for top in (first - 1, first - 2) if top >= 0 and _joined(head.rows[top], head.rows[top + 1])]
        if not uppers:
            numbers = [str(position + 1) for position in range(len(head.rows[first]))]
            return Header(first, first, numbers, (), (0, head.fitting(first), len(numbers)), head.titles(first))
        best, fitting = uppers[0], head.fitting(first)
    if not known and best and head.is_units(best):
        best -= 1
    start, end, cells = best, best + 1, list(rows[best])
    tops: tuple[str, ...] = ()
    for top in (best, best - 1):
        if 0 <= top < len(head.rows) - 1 and (levels := head.levels(top)):
            start, end, (cells, tops) = top, top + 2, levels
            break
    else:
        while end < len(head.rows) and head.rows[end] == head.rows[best]:  # merged downwards
            end += 1
    # A line of titles may pass for an upper level, so it is given as both.
    return Header(start, end, cells, tops, (known, fitting, count), head.titles(best))


@lru_cache(maxsize=4096)
def _kind(cell: str) -> int:
    if cell.lower() in (*missing_texts(), "nan") or not cell.strip("-"):
        return BLANK
    return DAY if is_written_as_date(cell) else NUMBER if is_bare_number(cell) else TEXT


def _is_unit(cell: str) -> bool:
    return cell == "-" or (cell[:1] in "([" and cell[-1:] in ")]") or is_usual_unit(cell)


class _Head:
    def __init__(self, rows: Sequence[Cells], recognise: Recogniser) -> None:
        self.rows = [[cell.strip() for cell in row[: limits.TABLE_COLUMNS + 1]] for row in rows]
        self.filled = [number for number, row in enumerate(self.rows) if any(row)]
        self._places = {number: place for place, number in enumerate(self.filled)}
        self._recognise = recognise
        self._kinds: dict[int, list[int]] = {}

    def kinds(self, row: int) -> list[int]:
        if row not in self._kinds:
            self._kinds[row] = [_kind(cell) for cell in self.rows[row]]
        return self._kinds[row]

    def count(self, row: int) -> int:
        return len(self.rows[row]) - self.rows[row].count("")

    def has_values(self, row: int) -> bool:
        return max(self.kinds(row)) > TEXT

    def below(self, row: int) -> list[int]:
        return self.filled[self._places[row] + 1 :][:_LOOK_AHEAD]

    def merit(self, row: int) -> tuple[int, int, int]:
        words = [cell for cell, kind in zip(self.rows[row], self.kinds(row), strict=True) if kind == TEXT]
        plain = [word for word in words if not word.endswith(":")]  # "Date:" labels the cell beside it
        is_label = len(plain) < len(words) == len(plain) + 1 and self.rows[row][0].endswith(":")
        could_head = self._could_head(row) and not is_label
        known = len({*map(self._recognise, plain if plain or self.has_values(row) else words)} - {None})
        known = known if could_head or (known > 1 and not is_label and not self._is_like_next(row)) else 0
        return known, self.fitting(row) if could_head else 0, self.count(row)

    def fitting(self, row: int) -> int:
        """Of the rows below, those with values that this row is wide enough to head."""
        width, count = len(self.rows[row]), self.count(row)
        return sum(
            self.has_values(own) and len(self.rows[own]) == width and 2 * count > self.count(own)
            for own in self.below(row)
        )

    def first_without_header(self, best: int) -> int | None:
        """The first row of data, unless the best row heads it."""
        data = [row for row in self.filled if self.has_values(row)]
        if not data:
            return None
        usual = Counter(map(self.count, data)).most_common(1)[0][0]
        like_data = (row for row in data if not self._stands_over_values(row))
        first = next((row for row in like_data if self.count(row) == usual or self.fitting(row) > 3), data[0])
        heads = self._could_head(best) and 2 * self.count(best) > usual and (best <= first or not self.has_values(best))
        return None if heads else first

    def levels(self, upper: int) -> tuple[list[str], tuple[str, ...]] | None:
        """The headers that this row and the next make together, if they do."""
        levels = _joined(self.rows[upper], self.rows[upper + 1])
        if levels and self.count(upper) == 1 and self._is_a_note(*levels):
            return None
        return levels

    def _is_a_note(self, headers: list[str], tops: tuple[str, ...]) -> bool:
        """Whether a lone cell above the headers is a sentence that warns, or adds nothing to those under it."""
        top = next(filter(None, tops))
        if reports_damage(top):
            return len(top.split()) > LONGEST_HEADING or self._is_needless(headers, top)
        return not qualifies_readings(top) and self._is_needless(headers, top)

    def _is_needless(self, headers: list[str], top: str) -> bool:
        spanned = [header for header in headers if header.startswith(top)]
        lower = [header.removeprefix(top).strip() for header in spanned]
        names = list(filter(None, map(self._recognise, lower)))
        is_understood = self._recognise(top) or any(map(self._recognise, spanned))
        return bool(names) and not is_understood and not any(map(is_bare_number, lower))

    def is_units(self, row: int) -> bool:
        cells = [cell for cell in self.rows[row] if cell]
        is_unit = sum(_is_unit(cell) for cell in cells) >= len(cells) / 2
        return is_unit and self.count(row - 1) >= len(cells) and not self.has_values(row - 1)

    def titles(self, end: int) -> tuple[str, ...]:
        return tuple(" ".join(filter(None, row)) for row in self.rows[:end] if any(row))

    def _is_like_next(self, row: int) -> bool:
        """Whether it has its numbers and dates where the next row has them, as a row of data does."""
        following = next((self.kinds(own) for own in self.below(row)), [])
        both = [(kind, other) for kind, other in zip(self.kinds(row), following, strict=False) if kind and other]
        return bool(both) and all(kind == other for kind, other in both)

    def _could_head(self, row: int) -> bool:
        if not self.has_values(row):
            return True
        numbers = [cell for cell, kind in zip(self.rows[row], self.kinds(row), strict=True) if kind == NUMBER]
        return (_counts(numbers) or self.kinds(row).count(TEXT) > len(numbers)) and self._stands_over_values(row)

    def _stands_over_values(self, row: int) -> bool:
        """Whether it has a word or a date above a column of other values."""
        columns = list(zip_longest(self.kinds(row), *map(self.kinds, self.below(row)), fillvalue=BLANK))
        if sum(own == DAY and DAY not in under and TEXT in under for own, *under in columns) > 1:
            return True  # years over grades
        return any(
            own in (TEXT, DAY) and max(under, default=0) > own and under.count(own) <= (own == TEXT and len(under) > 3)
            for own, *under in columns
        )


def _joined(upper: Cells, lower: Cells) -> tuple[list[str], tuple[str, ...]] | None:
    """As "Top Sub", if the upper row has a cell that spans several of the lower, and the lower holds no data."""
    groups: list[tuple[str, list[str]]] = []
    for top, sub in zip_longest(upper, lower, fillvalue=""):
        continues = (
            groups
            and sub
            and groups[-1][1][-1] not in ("", groups[-1][0])
            and groups[-1][0]
            and top in ("", groups[-1][0])
        )
        if continues:
            groups[-1][1].append(sub)
        else:
            groups.append((top, [sub]))
    spans = [(top, subs) for top, subs in groups if len(set(subs)) > 1]
    singles = [(top, subs[0]) for top, subs in groups if top and len(subs) == 1]
    is_title = sum(bool(top) for top, _ in groups) == 1 and upper[0]
    if not spans or is_title or any(_kind(top) == NUMBER or top.endswith(":") for top, _ in groups):
        return None
    if any(not _counts(subs) and NUMBER in map(_kind, subs) for _, subs in groups if len(subs) > 1):
        return None
    if any(sub not in ("", top) and not _is_unit(sub) for top, sub in singles):
        return None
    cells = [_label(top, sub, len(subs) == 1) for top, subs in groups for sub in subs]
    return cells, tuple(top if len(subs) > 1 else "" for top, subs in groups for _ in subs)


def _counts(subs: list[str]) -> bool:
    numbers = [sub for sub in subs if _kind(sub) == NUMBER]
    return numbers == [str(number + 1) for number in range(len(numbers))]


def _label(top: str, sub: str, is_single: bool) -> str:
    if sub in ("", top) or not top:
        return top or sub
    return f"{top} ({sub.strip('()[]')})" if is_single else f"{top} {sub}"
