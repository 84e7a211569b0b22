"""Dates, with day against month decided for a whole column."""

import re
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

import numpy as np

from ...arrays import Bools, Floats
from ...errors import InputError
from ..files.table import FileColumn, Place
from ..words import entry_for, words
from .numbers import likely_numbers

_SPREADSHEET_EPOCH = date(1899, 12, 30)
# A number between these is a year, and a larger one a spreadsheet's day.
FIRST_YEAR = 1000
_LAST_YEAR = 2200
_LAST_SERIAL = 80_000
_LONGEST = 60  # characters
_OVERWHELMING = 9  # times as many cells of one form as of the other, which are then slips; our own choice
_WORD = r"[^\W\d]"
_MONTH_AND_YEAR = re.compile(r"(?:0[1-9]|1[0-2])\.(?:19|20)\d\d")


class AmbiguousDates(InputError):
    pass


@dataclass(frozen=True)
class _Forms:
    year_first: re.Pattern[str]
    year_last: re.Pattern[str]
    named: re.Pattern[str]
    number: re.Pattern[str]
    month_only: re.Pattern[str]
    season: re.Pattern[str]
    day_in_text: re.Pattern[str]
    year_in_text: re.Pattern[str]
    rewritten: list[tuple[re.Pattern[str], str]]


def parse_dates(column: FileColumn, rows: Bools, place: Place, order: str | None, years_ahead: int = 0) -> np.ndarray:
    """datetime64[D], NaT for what is no date. A bare year is 1 July, and a bare month its 15th."""
    column = column.narrowed
    texts = [_in_short(text.lstrip("'")) if len(text) < _LONGEST else "" for text in column.texts]
    texts = _without_junk_years(_with_months_apart(texts, column, rows, place), column)
    matches = [_forms().year_last.fullmatch(text) for text in texts]
    if any(matches):
        order = order or _order(matches, column, rows, place)
    dates = [
        _date(text, match, order == "month_first", date.today().year + years_ahead)
        for text, match in zip(texts, matches, strict=True)
    ]
    return np.array(dates, "datetime64[D]")[column.codes]


def date_in(text: str, order: str | None = None) -> date | None:
    """The date that the text is. None too where day and month cannot be told apart."""
    try:
        return parse_dates(FileColumn.filled(text, 1), np.ones(1, bool), Place(), order)[0].item()
    except AmbiguousDates:
        return None


def parse_years(column: FileColumn) -> Floats:
    """The year of each cell that is only a year, or a winter such as 1990-91. NaN for any other."""
    matches = [_forms().season.fullmatch(text) for text in column.texts]
    # 1990-03 is a month.
    years = [float(m[1]) if m and (not m[2] or (int(m[2]) - int(m[1])) % 100 == 1) else np.nan for m in matches]
    return np.array(years)[column.codes]


def parse_months(column: FileColumn) -> Floats:
    """1 to 12, from a number or a name. NaN for any other cell."""
    named = np.array([float(entry_for("month", text) or "nan") for text in column.texts])[column.codes]
    return np.fmax(counted_to(column, 12), named)


def counted_to(column: FileColumn, most: int) -> Floats:
    """The whole numbers from 1 to `most`, and NaN for any other cell."""
    values = likely_numbers(column).exact
    return np.where(np.isin(values, np.arange(1, most + 1)), values, np.nan)


def assembled(years: Floats, months: Floats | int, days: Floats | int) -> np.ndarray:
    """The dates of these parts, and NaT where a year or a month is missing."""
    count = (years - 1970) * 12 + months - 1
    firsts = np.nan_to_num(count).astype(np.int64).astype("datetime64[M]").astype("datetime64[D]")
    return np.where(np.isnan(count), np.datetime64("NaT"), firsts + np.asarray(days - 1, np.int64))


def written_together(year: str, month: str, day: str = "") -> str:
    """A date from the cells of its parts, in a form that `parse_dates` reads in one way only."""
    number = entry_for("month", month) or month
    return (
        "-".join([year, *(part.zfill(2) for part in (number, day) if part)]) if month or not day else f"{year}--{day}"
    )


def evident_order(columns: list[FileColumn]) -> str | None:
    """The order of day and month that these columns show between them, if they show one."""
    texts = (text[:_LONGEST] for column in columns for text in column.texts)
    pairs = [(int(match[1]), int(match[3])) for text in texts if (match := _forms().year_last.fullmatch(text))]
    seen = {"day_first" if first > 12 else "month_first" for first, second in pairs if (first > 12) != (second > 12)}
    return seen.pop() if len(seen) == 1 else None


def is_written_as_date(text: str) -> bool:
    """Whether the whole text is a recent year, or a date in figures with its signs."""
    forms = _forms()
    year_first = forms.year_first.fullmatch(text)
    is_day = (year_first and year_first[2]) or forms.year_last.fullmatch(text)
    return bool(is_day or forms.year_in_text.fullmatch(text) or _MONTH_AND_YEAR.fullmatch(text))


def days_within(text: str) -> list[re.Match[str]]:
    """The dates that stand in a title or a header and say more than a year. Group 1 of each is the date."""
    return [
        match
        for match in _forms().day_in_text.finditer(text)
        if date_in(match[1], "day_first") or date_in(match[1], "month_first")
    ]


def years_within(text: str) -> list[re.Match[str]]:
    """The recent years that stand in it, those of fuller dates too."""
    return list(_forms().year_in_text.finditer(text))


def date_within(text: str) -> re.Match[str] | None:
    """The first date in a header, or else its first year."""
    return next(iter(days_within(text) or years_within(text)), None)


def without_dates(text: str) -> str:
    """The text with a space for each of its dates and years."""
    if not re.search(r"\d{2}", text):
        return text
    for match in reversed(days_within(text)):
        text = f"{text[: match.start()]} {text[match.end() :]}"
    return _forms().year_in_text.sub(" ", text)


@cache
def _forms() -> _Forms:
    year_word = rf"(?:\s*{words('date.year').pattern})?"
    time = rf"(?:(?:T|,?\s+)\d{{1,2}}:\d\d.*|{year_word})"
    to = rf"\s*(?:[-–—]|{words('date.to').pattern})\s*"
    since = rf"(?:{words('date.from').pattern} )?"
    # A span is its last date. Works end, and a building starts to wear, at the end of a span.
    rewritten = (
        (rf"{since}\d\d?(?:\.\d\d?(?:\.\d{{2,4}})?)?{to}(\d\d?\.\d\d?\.\d{{2,4}}){year_word}", r"\1"),
        (rf"{since}\d\d?(?: {_WORD}+)?{to}(\d\d? {_WORD}+\.? \d{{4}}){year_word}", r"\1"),
        (rf"({_WORD}+ )\d\d?{to}(\d\d?,? \d{{4}})", r"\1\2"),
        (rf"{_WORD}{{3,}}{to}({_WORD}{{3,}} \d{{4}}){year_word}", r"\1"),
        (rf"\d{{4}}-\d\d-\d\d(?:{to}|/)(\d{{4}}-\d\d-\d\d)", r"\1"),
        (rf"[12]\d{{3}}(?:{to}|/)([12]\d{{3}}){year_word}", r"\1"),
        (rf"([12]\d)\d\d(?:{to}|/)(1[3-9]|[2-9]\d){year_word}", r"\1\2"),
        (rf"([12]\d\d)0{words('date.decade').pattern}", r"\g<1>5"),
        (rf"{words('date.about').pattern}?\s*([12]\d{{3}}){year_word}", r"\1"),
        (r"((?:1[89]|20)\d{6})(?:\d\d){1,3}", r"\1"),  # with the hour
        (r"((?:1[89]|20)\d\d)M?(0[1-9]|1[0-2])", r"\1-\2"),
        (r"(\d{4})\W? ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]", r"\1-\2-\3"),
        (rf"(\d{{4}})[- ]({_WORD}{{3,}})", r"\2 \1"),
    )
    day = (
        rf"(?:\d\d?\s*[-–]\s*)?(?:\d\d?[./]\d\d?[./](?:\d{{4}}|\d\d)|\d\d?\s+{_WORD}{{3,}}\.?\s+\d{{4}})"
        rf"|\d{{4}}-\d\d(?:-\d\d)?|{_WORD}{{3,}}\.?\s+(?:\d\d?,\s+)?\d{{4}}|\d\d[./]\d{{4}}"
        rf"|\d{{4}}/\d\d/\d\d|\d\d?-{_WORD}{{3}}-(?:\d{{4}}|\d\d)"
    )
    return _Forms(
        year_first=re.compile(rf"([0-9]{{4}})([-/.]?)([0-9]{{1,2}})\2([0-9]{{1,2}}){time}"),
        year_last=re.compile(rf"([0-9]{{1,2}})([-/.])([0-9]{{1,2}})\2([0-9]{{4}}|[0-9]{{2}}){time}"),
        named=re.compile(
            rf"(?:([0-9]{{1,2}})[-. ]+({_WORD}+)|({_WORD}+)\.? ([0-9]{{1,2}}))[-., ]+([0-9]{{4}}|[0-9]{{2}}){time}"
        ),
        number=re.compile(rf"([0-9]{{1,5}})(?:[.,][0-9]+)?{year_word}"),
        month_only=re.compile(
            rf"(?:(?P<name>{_WORD}+)[-., ']+|(?P<month>[0-9]{{1,2}})[./-])"
            rf"(?P<year>[0-9]{{4}}|(?<={_WORD}[-'])[0-9]{{2}})"  # Jan-80, as a spreadsheet shows a month
            rf"{year_word}|(?P<first>[0-9]{{4}})[-./](?P<second>0[1-9]|1[0-2])"
        ),
        season=re.compile(rf"((?:1[5-9]|2[01])[0-9]{{2}})(?:[.,]0+|\s*[-–/]\s*([0-9]{{2}}|[0-9]{{4}}))?{year_word}"),
        day_in_text=re.compile(rf"(?<![\w./-])({day})(?![\d-]){year_word}(?!\w)", re.I),
        year_in_text=re.compile(rf"(?<![\w./-])((?:19|20)\d\d)(?![\d-]){year_word}(?!\w)", re.I),
        rewritten=[(re.compile(pattern, re.I), short) for pattern, short in rewritten],
    )


def _in_short(text: str) -> str:
    if _forms().year_first.fullmatch(text) and not re.fullmatch(r"\d{4}-\d\d?\d\d|\d{6}", text):
        return text
    return next((match.expand(short) for form, short in _forms().rewritten if (match := form.fullmatch(text))), text)


def _with_months_apart(texts: list[str], column: FileColumn, rows: Bools, place: Place) -> list[str]:
    """0712 as 07/2012, if the whole column is of months and years. As years, its cells would be before 1300."""
    used = {text for text, is_used in zip(texts, column.used(rows), strict=True) if is_used and text.isdecimal()}
    fitting = {text for text in used if re.fullmatch(r"(0?[1-9]|1[0-2])[0-9]{2}", text)}
    if not fitting or len(fitting) < _OVERWHELMING * (len(used) - len(fitting)):
        return texts
    is_shown = any(int(text) < FIRST_YEAR for text in fitting) and any(int(text[-2:]) > 12 for text in fitting)
    if not (is_shown or words("date.month_and_year").fit(place.header)):
        return texts
    this_year = date.today().year
    return [f"{text[:-2]}/{_year(text[-2:], this_year)}" if text in fitting else text for text in texts]


def _without_junk_years(texts: list[str], column: FileColumn) -> list[str]:
    """Among years, 2524 is a slip and not a spreadsheet's day in 1906."""
    number = np.array([int(text) if text.isascii() and text.isdigit() and len(text) < 6 else 0 for text in texts])
    counts = np.bincount(column.codes, minlength=len(texts))
    years = counts[(number >= FIRST_YEAR) & (number <= _LAST_YEAR)].sum()
    serials = counts[number > _LAST_YEAR].sum()
    limit = _LAST_SERIAL if years > _OVERWHELMING * serials else 10_000 if years >= serials else 0
    return ["" if _LAST_YEAR < own < limit else text for own, text in zip(number, texts, strict=True)]


def _order(matches: list[re.Match[str] | None], column: FileColumn, rows: Bools, place: Place) -> str:
    counts = np.bincount(column.codes[rows], minlength=len(matches))
    first, second = np.array([(int(m[1]), int(m[3])) if m else (0, 0) for m in matches]).T
    day_first = counts[(first > 12) & (second <= 12)].sum()
    month_first = counts[(second > 12) & (first <= 12)].sum()
    dotted = all(match[2] == "." for match in matches if match)
    # A few that contradict the rest are slips, and are rejected as impossible. Dots go with day first everywhere.
    if day_first > _OVERWHELMING * month_first:
        return "day_first"
    if dotted and (day_first >= month_first or month_first < counts.sum() / 4):
        return "day_first"
    unclear = (first != second) & (first <= 12) & (second <= 12) & (counts > 0)
    if month_first > _OVERWHELMING * day_first or not (day_first or unclear.any()):
        return "month_first"
    row = int(np.flatnonzero((unclear if unclear.any() else second > 12)[column.codes] & rows)[0])
    cause = (
        "the column mixes day-first and month-first dates"
        if day_first
        else "nothing in the column tells day from month"
    )
    raise AmbiguousDates(
        f'"{column[row]}": {cause}. Set reading.date_order to day_first or month_first.', *place.of(row)
    )


def _date(text: str, year_last: re.Match[str] | None, month_first: bool, latest_year: int) -> date | None:
    forms = _forms()
    try:
        if year_last:
            first, second = int(year_last[1]), int(year_last[3])
            return date(_year(year_last[4], latest_year), *((first, second) if month_first else (second, first)))
        if match := forms.month_only.fullmatch(text):
            month = _month(match["name"]) if match["name"] else int(match["month"] or match["second"])
            middle = date(_year(match["year"] or match["first"], latest_year), month, 15)
            return middle if middle <= date.today() else middle.replace(day=1)
        if match := forms.number.fullmatch(text):
            number = int(match[1])
            if FIRST_YEAR <= number <= _LAST_YEAR:
                is_ahead = number == date.today().year and date.today().month < 7
                return date(number, 1 if is_ahead else 7, 1)
            return _SPREADSHEET_EPOCH + timedelta(number) if _LAST_YEAR < number < _LAST_SERIAL else None
        if (match := forms.year_first.fullmatch(text)) and (match[2] or len(match[3] + match[4]) == 4):
            return date(int(match[1]), int(match[3]), int(match[4]))
        if match := forms.named.fullmatch(text):
            return date(_year(match[5], latest_year), _month(match[2] or match[3]), int(match[1] or match[4]))
    except ValueError:
        pass
    return None


def _month(name: str) -> int:
    """0, which no date has, for a word that is no month."""
    return int(entry_for("month", name) or 0)


def _year(digits: str, latest: int) -> int:
    """Two digits mean the last such year up to `latest`."""
    return int(digits) if len(digits) > 2 else latest - (latest - int(digits)) % 100
