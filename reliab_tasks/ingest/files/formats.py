"""Number formats that change what a cell says: 0.3 shown as 30%, or 1.2 shown as 1.2 cm."""

import re
from typing import NamedTuple

from ..words import is_usual_unit

# 1.234 could be read as a thousand and more; 1.2340 cannot.
LIKE_THOUSANDS = r"^(-?[1-9][0-9]{0,2}\.[0-9]{3})$"
BUILT_IN = {9: "0%", 10: "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]')


class Shown(NamedTuple):
    scale: float
    suffix: str

    def text(self, number: float) -> str:
        return number_text(number * self.scale) + self.suffix


PER_CENT = Shown(100, "%")


def number_text(number: float) -> str:
    text = f"{number:.15g}"
    return text + "0" if re.match(LIKE_THOUSANDS, text) else text


def shown_by(code: str) -> Shown | None:
    first = code.split(";", maxsplit=1)[0]
    if "%" in _LITERAL.sub("", first):
        return PER_CENT
    unit = re.fullmatch(r"[#0,. ]+(.+)", re.sub(r'["\\]', "", first))
    return Shown(1, f" {unit[1].strip()}") if unit and is_usual_unit(unit[1].strip()) else None
