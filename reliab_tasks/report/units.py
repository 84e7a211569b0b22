"""Units in a page's language."""

import re

from babel import Locale
from babel.units import get_unit_name

_IN_CLDR = {
    "m": "length-meter", "Pa": "pressure-pascal", "N": "force-newton", "g": "mass-gram", "t": "mass-tonne",
    "s": "duration-second", "h": "duration-hour", "in": "length-inch", "ft": "length-foot", "bar": "pressure-bar",
    "rad": "angle-radian", "V": "electric-volt", "Hz": "frequency-hertz",
}  # fmt: skip
# What CLDR lacks, or has in a form that stands only after a number: Russian by GOST 8.417.
_PREFIXES = {"ru": {"": "", "µ": "мк", "μ": "мк", "m": "м", "c": "с", "k": "к", "M": "М", "G": "Г"}}
_OTHERS = {"ru": {"kgf": "кгс", "tf": "тс", "year": "год", "yr": "год", "day": "сут", "deg": "°"}}
_POWERS = str.maketrans("234", "²³⁴")


def unit_in(locale: Locale, unit: str | None) -> str:
    """Each of its parts as the language abbreviates it. One with a part that is not known stays as it was typed."""
    if not unit or locale.language not in _PREFIXES:
        return unit or ""
    parts = {word: _abbreviated(locale, word) for word in re.findall(r"[A-Za-zµμ]+", unit)}
    if not parts or None in parts.values():
        return unit
    own = re.sub(r"[A-Za-zµμ]+", lambda word: parts[word[0]] or "", unit)
    own = re.sub(r"(?<=[^\W\d])(?:\^|\*\*)?([234])\b", lambda power: power[1].translate(_POWERS), own)
    return own.replace("*", "·")


def _abbreviated(locale: Locale, word: str) -> str | None:
    if word == "kNm":
        return f"{_abbreviated(locale, 'kN')}·{_abbreviated(locale, 'm')}"
    if word in _OTHERS[locale.language]:
        return _OTHERS[locale.language][word]
    for prefix, own in _PREFIXES[locale.language].items():
        base = _IN_CLDR.get(word.removeprefix(prefix)) if word.startswith(prefix) and word != "min" else None
        if base and (name := get_unit_name(base, "short", locale)):
            return own + name
    return None
