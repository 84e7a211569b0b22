"""Which code page a text that is not Unicode is in, and whether that is sure."""

import re
from dataclasses import dataclass

from ...errors import InputError
from ..words import entry_for, is_usual_unit, words

_SAMPLE = 200_000  # bytes
_MOST_WORDS = 500
_WORD = re.compile(r"[^\x00-\x40\x5b-\x60\x7b-\x7f№«»–—°·±…“”„‘’§©®µ€£²³×\u00a0]+")
_RUSSIAN = re.compile(r"[А-ЯЁ]?[а-яё]*|[А-ЯЁ]+")
_CYRILLIC_VOWELS = "аеёиоуыэюя"
_VOWEL_SHARE = (0.25, 0.6)  # Russian has about 0.42. The width is our own choice, for a dozen letters or more.
_LETTERS_FOR_A_SHARE = 12
_ODD_SHARE = 0.15  # of the words, which may be abbreviations or slips
_WESTERN = re.compile(r"[A-Za-zÀ-ÏÑ-ÖØ-Üß-ïñ-öø-üŒœŠšŽžºª]+")
_OTHER_LATIN_PAGES = ("cp1250", "cp1254", "cp1257")
_KNOWN_GROUPS = ("header", "hint", "title", "state", "unit", "quantity", "subject")


class UnclearEncoding(InputError):
    likely: str | None = None


@dataclass(frozen=True)
class CodePage:
    name: str
    doubtful_word: str | None = None  # as this page reads it, where another page would read it otherwise


def code_page(data: bytes, name: str) -> CodePage:
    """The page in which the text reads as Russian or as a Western language. Any other must be named."""
    start = next(re.finditer(rb"[\x80-\xff]", data)).start()
    sample = data[max(start - 20, 0) : start + _SAMPLE]
    if len(re.findall(rb"[\xd0\xd1][\x80-\xbf]", sample)) > len(re.findall(rb"[\x80-\xff]", sample)) / 3:
        return CodePage("utf-8")  # but for a stray byte, whose line the caller names
    if found := _as_russian(sample) or _as_western(sample):
        return found
    from charset_normalizer import from_bytes

    guess = from_bytes(sample).best()
    example = f" It may be {guess.encoding}." if guess else ""
    error = UnclearEncoding(
        f"the encoding cannot be told from the text.{example} Set reading.encoding to its name, or save as UTF-8.",
        name,
        data.count(b"\n", 0, start) + 1,
    )
    error.likely = guess.encoding if guess else None
    raise error


def _words(sample: bytes, page: str) -> list[str]:
    """The distinct words that are not plain ASCII."""
    found = _WORD.findall(sample.decode(page, errors="replace"))
    return [word for word in dict.fromkeys(found) if not word.isascii()][:_MOST_WORDS]


def _as_russian(sample: bytes) -> CodePage | None:
    found = _words(sample, "cp1251")
    if not found:
        return CodePage("cp1251") if b"\xb9" in sample else None  # № is far likelier than ¹
    unlike = words("encoding.unlike_russian")
    odd = [word for word in found if not _RUSSIAN.fullmatch(word) or (len(word) > 3 and unlike.fit(word))]
    odd = [word for word in odd if not is_usual_unit(word)]
    if len(odd) > _ODD_SHARE * len(found):
        return None
    if any(len(word) > 1 and entry_for(name, word) for word in found for name in _KNOWN_GROUPS):
        return CodePage("cp1251")
    letters = "".join(word for word in found if len(word) > 2).lower()
    vowels = sum(letter in _CYRILLIC_VOWELS for letter in letters) / max(len(letters), 1)
    if len(letters) >= _LETTERS_FOR_A_SHARE and not _VOWEL_SHARE[0] <= vowels <= _VOWEL_SHARE[1]:
        return None
    return CodePage("cp1251", max(found, key=len))


def _as_western(sample: bytes) -> CodePage | None:
    """Western accents stand among plain letters. Polish and Turkish give signs, or Icelandic letters."""
    found = _words(sample, "cp1252")
    if not all(_WESTERN.fullmatch(word) for word in found) or re.search(
        r"[A-Za-z][£³][a-z]|£[à-ÿ]", sample.decode("latin-1")
    ):
        return None
    letters = "".join(found)
    if len(letters) > 2 and 2 * sum(letter.isascii() for letter in letters) < len(letters):
        return None
    differing = (
        word
        for word in found
        if any(word.encode("cp1252").decode(page, errors="replace") != word for page in _OTHER_LATIN_PAGES)
    )
    return CodePage("cp1252", next(differing, None))
