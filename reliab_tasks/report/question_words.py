"""The questions of a draft and of the ledger, in a page's language."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby

from ..messages import message
from ..model.problem import built_in, built_in_names
from .catalog import Matcher, entries
from .language import Language

_KEY_PREFIX = "draft."  # of the questions' entries in a catalog
_MARK = "GUESS."  # it stands again within a comment that holds two questions
# A sign of inches, as in 12", opens no quotation.
_QUOTED = r'(?<![^\s(\[{])"(?P<quoted>.*?)"(?![^\s.,:;?)\]}])'
_BRACKETED = r"«[^«»]*»|“[^“”]*”|\((?:[^()]|\([^()]*\))*\)|\[[^\[\]]*\]|\{(?:[^{}]|\{[^{}]*\})*\}"
_ENCLOSED_OR_END = re.compile(rf"{_QUOTED}|{_BRACKETED}|(?P<end>[.?]\s+|\n)")
_SETTING = re.compile(r"(?<![^\s{])[a-z_]+(?=: )")
# The other keys of a scale, such as `deficient`, are in the catalog as they are.
_SETTINGS = {
    "best": message("best end"),
    "worst": message("worst end"),
    "grades": message("grades, best first"),
    "words": message("words for values"),
}


def sentences_of(words: Language, text: str) -> list[str]:
    """Each sentence of a question, of its evidence or of the comment that holds both, in the page's language.

    What is not recognised stays as it is.
    """
    pairs = [(own, _translated(words, own)) for own in _split(text) if own != _MARK]
    sentences: list[str] = []
    for is_unknown, group in groupby(pairs, key=lambda pair: pair[0] == pair[1]):
        found = [own for _, own in group]
        # A notice that serves as evidence may have one entry for several sentences.
        whole = " ".join(found)
        if is_unknown and (own := words.stored(whole)) != whole:
            found = list(_split(own))
        sentences += found
    return sentences


def _split(text: str) -> Iterator[str]:
    """Its sentences. None ends inside quotes, brackets or a number."""
    start = 0
    ends = [found.end() for found in _ENCLOSED_OR_END.finditer(text) if found["end"]]
    for end in (*ends, len(text)):
        if sentence := text[start:end].strip():
            yield sentence
        start = end


def _translated(words: Language, sentence: str) -> str:
    found = _matcher(words.code).find(sentence)
    if found is None:
        return words.stored(sentence)
    entry, values = found
    return words.filled(entry.own, {name: _value(words, name, value) for name, value in values.items()})


def _value(words: Language, placeholder: str, value: str) -> str:
    """A value in this language. The name of its placeholder says whether it holds words of ours."""
    if placeholder == "label":
        return words.stored(value)
    if placeholder == "models":
        return ", ".join(_model(words, name) for name in value.split(", "))
    if placeholder in ("headers", "texts"):
        return re.sub(_QUOTED, lambda found: words.quoted(found["quoted"]), value)
    if placeholder == "settings":
        return _SETTING.sub(lambda key: words.text(_SETTINGS.get(key[0], key[0])), value)
    return value


def _model(words: Language, name: str) -> str:
    return words.quoted(words.stored(built_in(name)["label"])) if name in built_in_names() else name


@cache
def _matcher(code: str) -> Matcher:
    return Matcher(entry for entry in entries(code) if (entry.key or "").startswith(_KEY_PREFIX))
