"""Units, in any of the languages."""

import re
import unicodedata
from functools import cache
from typing import Any

from ..words import is_usual_unit, spellings, words

_IN_HEADER = re.compile(r"(.+?)\s*(?:[(\[]([^()\[\]]*)[)\]]|,\s*([^,]+))\s*$", re.S)
_LONGEST_HEADER = 200
_WORD = r"(?:[^\W\d]+|[%‰°])"
_RATIOS = ("percent", "permille")
_POWER = r"(?:\^|\*\*)?(-?[1-4])"
_UNIT = re.compile(rf"{_WORD}(?:{_POWER})?(?:[*/]{_WORD}(?:{_POWER})?){{0,3}}")
_TONS = re.compile(r"(?<![a-z_])(?<!short )(?<!long )(?<!metric )(?<!us )tons?(?![a-z_])", re.I)


def split_unit(header: str) -> tuple[str, str | None]:
    """A header without what stands in its brackets or after its comma, and that. It may prove to be no unit."""
    match = _IN_HEADER.match(header) if len(header) < _LONGEST_HEADER else None
    return (match[1], (match[2] or match[3] or "").strip() or None) if match else (header, None)


def trailing_unit(header: str) -> str | None:
    """A usual unit that ends the header, however it is set off: "Sag mm", "load_kpa"."""
    last = re.split(r"[\s_(\[,]", header.rstrip(")] "))[-1]
    return last if last != header and last and is_usual_unit(last) else None


@cache
def is_unit(text: str) -> bool:
    """Whether the text is a unit of something."""
    form = normal_form(text)
    if "?" in form or (form.isalpha() and words("unit_word.no_unit").fit(form)):
        return False
    if is_usual_unit(text):
        return True
    import pint

    try:
        return form in _RATIOS or not _registry().Quantity(1.0, form).dimensionless
    except (pint.PintError, ValueError, TypeError, AssertionError, KeyError):
        return False


def says_tons(unit: str) -> bool:
    """Which may be of 907, 1000 or 1016 kg."""
    return bool(_TONS.search(unit))


@cache
def normal_form(unit: str) -> str:
    """The unit as pint spells it. One that cannot be starts with "?"."""
    text = unicodedata.normalize("NFKC", unit[:60]).strip(" .").replace("−", "-")
    water = re.fullmatch(rf"([^\W\d_]+?)\.?[ _]*{words('unit_word.of_water').pattern}", text, re.I)
    if water and (depth := normal_form(water[1].lower())) in ("mm", "cm", "m", "inch", "inches"):
        return f"{depth}*kg/liter*g_0"
    text = re.sub(r"(?i)\b(short|long|metric|us) tons?\b", lambda ton: f"{ton[1].lower()}_ton", text)
    text = text.replace("us_ton", "short_ton")
    text = re.sub(r"\s*/\s*", "/", text)
    text = re.sub(r"[\s·⋅×.]+|(?<=[^\W\d])-(?=[^\W\d])", "*", text)
    if not _UNIT.fullmatch(text):
        return f"?{text}"
    text = re.sub(_WORD, lambda word: spellings("unit").get(word[0].lower(), word[0]), text)
    return re.sub(_POWER, r"**\1", text)


@cache
def conversion(given: str, wanted: str) -> float | None:
    """What to multiply by, or None where there is no way. Kilograms and tonnes serve as forces too, as on site."""
    source, target = normal_form(given), normal_form(wanted)
    if source == target:
        return 1.0
    if "?" in source + target or says_tons(source) or says_tons(target):
        return None
    import pint

    units = _registry()
    try:
        quantity = units.Quantity(1.0, source)
        for candidate in (quantity, quantity * units.standard_gravity, quantity / units.standard_gravity):
            if candidate.is_compatible_with(target) and (0 * candidate).to(target).magnitude == 0:
                return float(candidate.to(target).magnitude)
    except (pint.PintError, ValueError, TypeError, AssertionError, KeyError):
        pass
    return None


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
