"""What a header means, however it is spelt."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import zip_longest
from typing import NamedTuple

from ...errors import InputError, did_you_mean
from ..cells.dates import date_within, days_within
from ..cells.sizes import named_sides
from ..cells.units import split_unit
from ..words import entry_for, group, is_usual_unit, words
from ..words.spelling import Names, squash
from .summaries import statistic_within

GUIDING = ("at_target", "at_code_limit", "guidance")  # what a run writes on a blank survey sheet, for the surveyor
COLUMNS = {
    "structures": (
        *("structure_id", "built", "name", "address", "series", "consequence_class", "lat", "lon"),
        *("failure_cost", "required_life", "in_use", "repair", "replacement"),
    ),
    "elements": ("structure_id", "element_id", "type", "utilization"),
    "surveys": ("structure_id", "element_id", "date", "variable", "value", "unit", "remark", *GUIDING),
    "events": ("structure_id", "element_id", "date", "event", "factor", "variable", "value", "unit"),
    "defects": ("structure_id", "element_id", "date", "description", "severity", "photo", "mended", "recommendation"),
    "conclusions": ("structure_id", "date", "engineer", "text", "state"),
}
# What any table may be asked for. Words as common as "text" and "state" are ours only in a table of conclusions.
STANDARD = tuple(dict.fromkeys(name for role, names in COLUMNS.items() if role != "conclusions" for name in names))
# Two columns may mean one of these, and a variable may bear its name.
OPTIONAL = (
    *("failure_cost", "required_life", "in_use", "utilization", "repair", "replacement", "remark"),
    *("description", "severity", "photo", "mended", "recommendation", *GUIDING),
)
CHARACTERISTIC = "characteristic"
MEAN = "mean"
OTHER = "other"  # under `columns`: none of ours, whatever its header suggests
_ONLY_IF_MAPPED = ("repair", "replacement")
_LONGEST = 200  # characters
# How directly a header names its column, the best first.
MAPPED, EXACT, RESPELT, SYNONYM, INFERRED = range(5)


class Meaning(NamedTuple):
    name: str | None
    unit: str | None = None
    directness: int = INFERRED
    date: str | None = None  # of all the column's readings. With no name, the header is a bare year or date.


class Vocabulary:
    """The headers that one kind of table may have: standard columns, variables, and the user's own words for them."""

    def __init__(
        self,
        role: str | None,
        variables: Iterable[str],
        mapped: Mapping[str, str | dict[str, str]],
        *,
        read: Iterable[str] | None = None,
        labels: Iterable[str] = (),
        more: Iterable[str] = (),
        in_terms: Iterable[str] = (),
    ) -> None:
        """Of the `variables`, this table holds those in `read`. `more` are standard columns beyond its role's.

        The header of a name or label `in_terms` may add that it holds means or characteristic values.
        """
        variables = list(variables)
        columns = [
            name
            for name in (*(COLUMNS[role] if role else STANDARD), *more)
            if name not in OPTIONAL or name not in variables
        ]
        self.role, self._read = role, set(variables if read is None else read)
        self._variables, self._labels = Names(self._read), Names(labels)
        self._in_terms = set(in_terms)
        self._exact = (self._read | set(columns)) - set(_ONLY_IF_MAPPED)
        self._columns = set(columns)
        self._standard = {
            squash(word): name
            for name in columns
            if name not in _ONLY_IF_MAPPED
            for word in (name, *group("header")[name].phrases)
        }
        self._mapped: dict[str, str | None] = {}
        self._as_typed: dict[str, str | None] = {}  # "Year" and "year" may be two columns
        for theirs, ours in pairs_of(mapped, role, variables):
            if ours in self._columns or self._read.issuperset(named_sides(ours)):
                self._mapped[squash(theirs)] = self._as_typed[theirs] = ours
            elif ours == OTHER and ours not in variables:
                self._as_typed[theirs] = None
                self._mapped.setdefault(squash(theirs), None)
        self._known: dict[str, str | None] = {}

    def __call__(self, header: str) -> str | None:
        if header not in self._known:
            self._known[header] = self.meaning(header).name
        return self._known[header]

    def is_variable(self, name: str) -> bool:
        """Or a condition, or the label of either."""
        return name not in self._columns

    def needs(self, name: str) -> bool:
        """Whether two columns that mean this are an error."""
        return name in COLUMNS.get(self.role or "", ()) and name not in OPTIONAL

    def place_in_config(self, header: str) -> int | None:
        """Where the whole header stands among those that the config maps."""
        return list(self._mapped).index(squash(header)) if squash(header) in self._mapped else None

    def meanings(self, headers: Sequence[str], tops: Sequence[str] = ()) -> list[Meaning]:
        """Of all a table's headers, some of which are understood only beside the others."""
        found = [self.meaning(header, top) for header, top in zip_longest(headers, tops, fillvalue="")]
        if self.role not in (None, "surveys"):
            return found
        stems = stems_of(headers, tops)
        # N, E, S and W are sides, unless each of them is a variable.
        unnamed = {stem for stem, own in zip(stems, found, strict=True) if not own.name}
        for position, stem in enumerate(stems):
            if stem != headers[position] and stem in unnamed and found[position].directness > EXACT - bool(tops):
                own = self.meaning(stem)
                if self._repeats(own) or (own.date and not own.name):
                    found[position] = own._replace(directness=INFERRED)
        return self._dated_by_headers(headers, found)

    def meaning(self, header: str, top: str = "") -> Meaning:
        """Of one header. `top` is the upper of its two levels."""
        header = header.strip()
        if len(header) > _LONGEST:
            return Meaning(None)
        found = self._whole(header)
        if found.directness == MAPPED and not found.name:
            return found
        if self.role in (None, "surveys"):
            found = self._peeled(header, found)
        if self._in_terms:
            found = self._without_terms(header, found)
        if not top:
            return found
        sub = header.removeprefix(top).strip()
        if found.unit and sub in found.unit:  # "t, mm" over "web" gives no unit "mm web"
            found = found._replace(unit=split_unit(top)[1]) if squash(header) in self._mapped else Meaning(None)
        if not (found.name or found.date or _is_no_reading(top)):
            below = self.meaning(sub)
            if not self._repeats(below):
                return below if below.name else found
            day = date_within(top)
            unit = None if day else split_unit(top)[1]
            return below._replace(unit=below.unit or unit, date=below.date or (day[1] if day else None))
        return found

    def _dated_by_headers(self, headers: Sequence[str], found: list[Meaning]) -> list[Meaning]:
        """A mapped header dates its readings too, unless it is the only dated one beside a column of dates."""
        days = {
            p: day[1]
            for p, own in enumerate(found)
            if self._repeats(own) and (day := date_within(headers[p].replace("_", " ")))
        }
        if len(set(days.values())) < 2 and any(own.name == "date" for own in found):
            return found
        is_name = [own.name is not None and date_within(own.name.replace("_", " ")) is not None for own in found]
        return [own if is_name[p] else own._replace(date=own.date or days.get(p)) for p, own in enumerate(found)]

    def _whole(self, header: str) -> Meaning:
        bare, unit = split_unit(header)
        for text, stated in ((header, None), (bare, unit)):
            key = squash(text)
            if key in self._mapped:
                return Meaning(self._as_typed.get(text, self._mapped[key]), unit, MAPPED)
            if text in self._exact or self._read.issuperset(named_sides(text)):
                return Meaning(text, stated, EXACT)
            if self.role == "structures" and key not in self._standard:
                continue  # among a register's many columns, a loose likeness to a variable is chance
            if name := self._standard.get(key) or self._variables.find(text):
                return Meaning(name, stated, RESPELT if squash(name) == key else SYNONYM)
            if label := self._labels.find(text):
                return Meaning(label, stated, SYNONYM)
        return Meaning(None)

    def _without_terms(self, header: str, whole: Meaning) -> Meaning:
        """What "Q_k" or "Mean Q, kN" means. In a table that may be a survey, a mean is that of the readings."""
        rest = header
        for name in self._in_terms:
            rest = symbol_with_k(name).sub(r"\1", rest)
        for terms in (CHARACTERISTIC, MEAN) if self.role else (CHARACTERISTIC,):
            rest = re.sub(words(f"terms.{terms}").pattern, "", rest.replace("_", " "), flags=re.I)
        if squash(rest) == squash(header):
            return whole
        bare, unit = split_unit(re.sub(r"\(\W*\)|(?<=\()[\s,]+|[\s,]+(?=[,)])", "", rest).strip(" ,"))
        if whole.name:
            return whole._replace(unit=unit) if whole.name in self._in_terms and whole.unit else whole
        found = self._variables.find(bare) or self._labels.find(bare)
        return Meaning(found, unit, INFERRED) if found in self._in_terms else whole

    def _peeled(self, header: str, whole: Meaning) -> Meaning:
        """Without the date, the number of the reading or the word "measured" that it may carry."""
        if whole.name and not whole.unit:
            return whole
        day = date_within(header.replace("_", " "))
        rest = header[: day.start()] + header[day.end() :] if day else header
        rest = re.sub(rf"\(?{words('header_part.measured').pattern}\)?", "", rest, flags=re.I)
        rest = _numbered().sub("", rest.replace("()", "").strip(" ,_"))
        bare, unit = split_unit(rest)
        rest = _numbered().sub("", bare).strip() + (f", {unit}" if unit else "")
        if day and (not rest or words("header_part.cycle").fit(rest)):
            return Meaning(None, date=day[1])
        if self._repeats(own := self._whole(rest)) and (own.unit != whole.unit or not whole.name):
            whole = own._replace(directness=INFERRED, date=day[1] if day else None)
        elif day and self._repeats(whole):
            whole = whole._replace(date=day[1])
        if whole.unit and _is_no_reading(whole.unit):
            return whole._replace(unit=None) if squash(header) in self._mapped else Meaning(None)
        return whole

    def _repeats(self, meaning: Meaning) -> bool:
        return bool(meaning.name) and (meaning.name == "value" or self.is_variable(meaning.name or ""))


def standard_name(header: str) -> str | None:
    """Our name for a header that the readers of some table know, whatever its unit."""
    bare = split_unit(header)[0]
    own = next((name for name in STANDARD if squash(name) == squash(bare)), None)
    return own or entry_for("header", bare)


def terms_of(header: str, name: str) -> str | None:
    """CHARACTERISTIC or MEAN, where the header of this variable's design values says which they are."""
    return CHARACTERISTIC if symbol_with_k(name).search(header) else entry_for("terms", header)


def qualifies_readings(top: str) -> bool:
    """Whether an upper header gives those under it a date or a unit, or says that they are designed or measured."""
    is_measured = words("header_part.measured").fit(top)
    return bool(date_within(top) or split_unit(top)[1] or is_usual_unit(top) or is_measured or _is_no_reading(top))


def stems_of(headers: Sequence[str], tops: Sequence[str] = ()) -> list[str]:
    """Each header without the number or the side of its reading, if others share that stem.

    t1 alone may be some other thickness. t1, t2, t3 are readings of t, and so are N, E, S, W under it.
    """
    stems = [_stem(header, top) for header, top in zip_longest(headers, tops, fillvalue="")]
    shared = Counter(stem for stem, header in zip(stems, headers, strict=True) if stem != header)
    return [stem if shared[stem] > 1 else header for stem, header in zip(stems, headers, strict=True)]


def pairs_of(
    mapped: Mapping[str, str | dict[str, str]], role: str | None, variables: list[str], own: Sequence[str] = ()
) -> list[tuple[str, str]]:
    """`columns:` as (their header, our name). It may be written either way round, and table by table.

    `own` are the columns of the table under whose name these entries stand.
    """
    known = [*STANDARD, *own, *variables]
    pairs = []
    for key, value in mapped.items():
        if isinstance(value, dict):
            if key not in COLUMNS:
                raise InputError(f'columns: "{key}" is not a table.{did_you_mean(key, COLUMNS)}')
            within = pairs_of(value, role, variables, COLUMNS[key]) if role in (None, key) else []
            pairs += [pair for pair in within if role or pair[1] != OTHER]
        elif value in known or set(named_sides(value)) <= set(variables):
            pairs.append((key, value))
        elif key in known and (value != OTHER or key in variables):
            pairs.append((value, key))
        elif value == OTHER:
            pairs.append((key, value))
        else:
            raise InputError(f'columns: "{value}" is not a column or a variable.{did_you_mean(value, known)}')
    return pairs


@cache
def symbol_with_k(name: str) -> re.Pattern[str]:
    """Finds a word such as Qk or f_m,k. Its group is the symbol."""
    symbol = "[_,]?".join(map(re.escape, name.replace("_", "")))
    return re.compile(rf"(?<![^\W_])({symbol})[_,]?[kк](?![^\W_])", re.I)


def _stem(header: str, top: str) -> str:
    side = words("header_part.position").pattern
    if top:
        sub = header.removeprefix(top).strip()
        return top if re.fullmatch(rf"{side}|{_counted()}", sub, re.I) else header
    bare, unit = split_unit(header)
    if any(day.end() == len(bare) for day in days_within(bare.replace("_", " "))):
        return header  # 2025-01-08 and 2025-01-22 are two dates, and not two readings of one
    ending = rf"(?:(?<=[^\W\d])\d\d?|[\s._-]+{side}|{_numbered().pattern})$"
    for text, tail in ((header, ""), (bare, f" ({unit})" if unit else "")):
        if (stem := re.sub(ending, "", text, count=1, flags=re.I)) != text:
            return stem + tail
    return header


def _is_no_reading(text: str) -> bool:
    return words("header_part.designed").fit(text) or statistic_within(text) is not None


@cache
def _counted() -> str:
    return rf"(?:{words('header_part.counted').pattern}\.? ?)*\d\d?"


@cache
def _numbered() -> re.Pattern[str]:
    return re.compile(rf"[\s._-]+{_counted()}$|\s*\({_counted()}\)$|\s*[№#]\d\d?$", re.I)
