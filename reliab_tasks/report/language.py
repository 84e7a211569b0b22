"""A page's language: its words, and its way with numbers and dates."""

import math
from collections.abc import Mapping
from datetime import date
from functools import cache, cached_property, lru_cache
from string import Formatter
from typing import Any

from babel import Locale
from babel.dates import format_date
from babel.numbers import get_decimal_symbol, get_group_symbol

from .catalog import Matcher, entries, released_entries
from .terms import UNITS_IN_RUSSIAN

NONE = "–"
LONGEST_YEARS = 100
_FIXED = [f"z,.{digits}f" for digits in range(330)]
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Language:
    def __init__(self, code: str) -> None:
        self.code, self._locale = code, Locale.parse("en_GB" if code == "en" else code)
        symbols = {".": get_decimal_symbol(self._locale), ",": get_group_symbol(self._locale), "-": "−"}
        self._symbols = str.maketrans(symbols)
        self._catalog, self._units = catalog(code), UNITS_IN_RUSSIAN if code == "ru" else {}
        self._recognised = lru_cache(maxsize=4096)(self._recognise)
        self.date = lru_cache(maxsize=4096)(self._date)

    def text(self, template: str, **values: Any) -> str:
        """A sentence of a page. Numbers come already formatted."""
        own = self._catalog.get(template, template)
        return own.format_map(values) if values else own

    def stored(self, english: str | None, known: Mapping[str, str] | None = None) -> str:
        """Text that the store holds in English, a sentence on each line. The user's own stays as it is.

        `known` has the run's sentences, translated by their keys. Text from elsewhere is recognised by its wording.
        """
        lines = (english or "").split("\n")
        return " ".join(known[line] if known and line in known else self._recognised(line) for line in lines)

    def filled(self, template: str, values: Mapping[str, str]) -> str:
        """From values as English writes them. Those with a format are numbers."""
        return "".join(
            text + (values[name].translate(self._symbols) if spec else values[name]) if name else text
            for text, name, spec, _ in Formatter().parse(template)
        )

    def number(self, value: float | None, digits: int = 2) -> str:
        if value is None or value != value:
            return NONE
        text = format(value, _FIXED[digits])
        return text if self.code == "en" and value >= 0 else text.translate(self._symbols)

    def utilization(self, value: float | None) -> str:
        return self.number(value and shown_utilization(value))

    def figure(self, value: float | None) -> str:
        """A physical value, to about three significant digits."""
        if value is None or value != value:
            return NONE
        size = abs(value)
        if size and not 1e-4 <= size < 1e9:
            return self.power(value)
        return self.number(value, 0 if size >= 100 or not size else 2 - math.floor(math.log10(size)))

    def unit(self, unit: str | None) -> str:
        return self._units.get(unit or "", unit or "")

    def exact(self, value: float | None) -> str:
        """A value that the user gave."""
        return NONE if value is None else f"{value:,.6g}".translate(self._symbols)

    def power(self, value: float) -> str:
        mantissa, exponent = f"{value:.1e}".split("e")
        return f"{mantissa.translate(self._symbols)}·10{str(int(exponent)).translate(_SUPERSCRIPT)}"

    def probability(self, value: float | None) -> str:
        if value is None:
            return NONE
        return "≤ 10⁻¹²" if value < 1e-12 else self.power(value) if value < 0.01 else self.number(value)

    def percent(self, value: float | None) -> str:
        if value is None or value != value:
            return NONE
        return self.number(100 * value, 0) + ("%" if self.code == "en" else "\u00a0%")

    def years(self, value: float | None) -> str:
        """For a table. Whole years, rounded down, so that no margin is overstated."""
        if value is None or value != value:
            return NONE
        return f"> {LONGEST_YEARS}" if value > LONGEST_YEARS else "< 1" if 0 < value < 1 else str(int(value))

    def duration(self, value: float) -> str:
        if value > LONGEST_YEARS:
            return self.text("over 100 years")
        if 0 < value < 1:
            return self.text("under a year")
        form = self._locale.plural_form(int(value))
        forms = {
            "one": self.text("{n} year", n=int(value)),
            "few": self.text("{n} years (2 to 4)", n=int(value)),
        }
        return forms.get(form) or self.text("{n} years", n=int(value))

    def time_left(self, years: float) -> str:
        """As `duration`, but in whole months where they are few."""
        if not 0 < years < 2:
            return self.duration(years)
        months = int(12 * years)
        return self.text("under two months") if months < 2 else self.text("{n} months", n=months)

    def _date(self, day: date | None) -> str:
        return NONE if day is None else format_date(day, "medium" if self.code == "en" else "short", self._locale)

    @cached_property
    def _matcher(self) -> Matcher:
        return Matcher([*entries(self.code), *released_entries(self.code)])

    def _recognise(self, english: str) -> str:
        found = self._matcher.find(english)
        return self.filled(found[0].own, found[1]) if found else english


def shown_utilization(value: float) -> float:
    """One that is over 1 must not be rounded to 1.00."""
    return max(value, 1.01) if value > 1 else value


@cache
def language(code: str) -> Language:
    return Language(code)


def catalog(code: str) -> dict[str, str]:
    return {entry.english: entry.own for entry in entries(code) if not entry.is_retired}
