"""Forms in which two spellings of one text are equal."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

_CYRILLIC, _LATIN = "АВЕКМНОРСТХУІаеорсухі", "ABEKMHOPCTXYIaeopcyxi"  # letters that look alike
_DASHES = dict.fromkeys(map(ord, "–—−‑"), "-")
_TO_LATIN = str.maketrans(_CYRILLIC, _LATIN) | _DASHES
_TO_CYRILLIC = str.maketrans(_LATIN, _CYRILLIC)
_MIXED_WORD = re.compile(r"\b(?=[^\W\d]*[А-я]{2})(?=[^\W\d]*[A-Za-z])[^\W\d]+")
_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID\b)")
_LONGEST = 2000  # characters of a cell that are searched for words


def latin(text: str) -> str:
    """The text with the Cyrillic letters that look Latin made Latin."""
    return unicodedata.normalize("NFKC", text).translate(_TO_LATIN)


def fold(text: str) -> str:
    """The same for texts that differ only in case, or in letters that look alike."""
    return latin(text.upper())


@lru_cache(maxsize=4096)
def squash(text: str) -> str:
    """The same for texts that also differ in spaces and punctuation."""
    return re.sub(r"[\W_]+", "", fold(text).replace("Ё", "E"))


def spaced(text: str) -> str:
    """As `squash`, but the words stay apart, so that 1-15 is not 11-5."""
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


@lru_cache(maxsize=4096)
def spelt_out(text: str) -> str:
    """The form that the languages' patterns are written for: lower case, with `YearBuilt` as `year built`."""
    text = _HUMP.sub(" ", text[:_LONGEST].replace("_", " "))
    if not text.isascii():
        text = _MIXED_WORD.sub(lambda word: word[0].translate(_TO_CYRILLIC), text).translate(_DASHES)
    return " ".join(text.lower().replace("ё", "е").split())


class Names:
    """Finds a known name exactly; failing that, loosely, if only one fits."""

    def __init__(self, known: Iterable[str]) -> None:
        self._known = set(known)
        self._loose: dict[str, str | None] = {}
        for name in self._known:
            for key in {"=" + latin(name), "~" + squash(name)}:
                self._loose[key] = None if key in self._loose else name

    def find(self, text: str) -> str | None:
        """The known name that the text spells."""
        if text in self._known:
            return text
        return self._loose.get("=" + latin(text)) or self._loose.get("~" + squash(text))
