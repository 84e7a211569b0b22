"""What the words of a cell say of a structure: nothing, a state, a grade, or something to be looked at."""

import re
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

from ...arrays import Bools
from ..files.table import FileColumn
from ..words import entry_for, group, words
from ..words.spelling import spelt_out
from .dates import without_dates

LIMITED = 2  # the first technical state that is no longer sound
_CLAUSES = re.compile(r"[,;:()/\n]|\.(?= |$)| - ")
_WORD = re.compile(r"[^\W\d_]+|\d+|№")
_CODED = re.compile(
    r"(\d{1,3})(?:\s*[-–—:=.)]\s*|\s+\(?)([^\W\d].*?)\)?|([^\W\d]\D*?)\s*(?:\(|[-–—:] )\s*(\d{1,3})\)?", re.S
)
_CODE = r"(?<![\w.,])(?:\d{1,3}|[A-F]|I{2,3}|IV|I|V)"
_JOINT = r"(?: ?[=:] ?| [-–—] )"
_LEGEND_ENTRY = re.compile(rf"({_CODE}){_JOINT}([^\W\d][\w -]*?)(?= *(?:[^\w -]|$)| {_CODE}{_JOINT})")
_LONGEST_NAME = 8  # words after a label such as "Inspector:"; our own choice
_LINK = re.compile(r"\S+@\S+|(?:https?://|www\.)\S+")
_SHORTENED = re.compile(r"\b[^\W\d]{1,4}\.(?= ?\w)")  # "ул. Мира", "eng. Smith"


class TechnicalState(NamedTuple):
    grade: int  # from 0, normative, to 3, emergency; −1 for none
    is_all: bool  # whether the cell says nothing else


def is_missing(column: FileColumn) -> Bools:
    """The cells that are empty, or say only that there is no value."""
    return column.lowered.among(missing_texts())


@cache
def missing_texts() -> tuple[str, ...]:
    """In lower case. Two may be joined, as in "not applicable/unknown"."""
    phrases = words("cell.missing").phrases
    return ("", *phrases, *map("/".join, product(phrases, repeat=2)))


@lru_cache(maxsize=4096)
def state_in(text: str) -> TechnicalState:
    """The worst technical state that the text records. "Аварийный выход" and "не аварийное" record none."""
    plain, noun, negation = spelt_out(text), words("finding.state_noun"), words("finding.negation")
    worst = -1
    for match in _states().finditer(plain):
        before = _WORD.findall(_CLAUSES.split(plain[: match.start()])[-1])
        after = _WORD.findall(_CLAUSES.split(without_dates(plain[match.end() :]))[0])
        if not any(map(negation.fit, before[-2:])) and (not after or noun.fit(after[0])):
            worst = max(worst, int(match.lastgroup[1:]))  # type: ignore[index]
    rest = _WORD.findall(without_dates(_states().sub(" ", plain)))
    return TechnicalState(worst, worst >= 0 and all(len(word) == 1 or noun.fit(word) for word in rest))


def warns(text: str) -> bool:
    """Whether the text holds a word of damage or danger, and does not just say that there is none."""
    return words("finding.warning").fit(text) and not words("finding.none_found").fit(text)


@lru_cache(maxsize=4096)
def is_harmless(text: str) -> bool:
    """Whether all of the text is understood, and none of it bears on safety."""
    plain = spelt_out(text)
    if words("finding.none_found").fit(plain) or words("finding.no_access").fit(plain):
        return True
    if (label := _label().match(plain)) and not warns(plain):
        return _is_only_a_name(plain[label.end() :], text)
    clauses = [clause.strip() for clause in _CLAUSES.split(_numbered().sub(" ", without_dates(plain)))]
    return all(
        words("finding.none_found").fit(clause) or all(map(words("harmless.word").fit, _WORD.findall(clause)))
        for clause in clauses
    )


def split_grade(text: str) -> tuple[str, str]:
    """The code and the label of "4-Poor condition" or "Poor (4)". A text with no code is all label."""
    match = _CODED.fullmatch(text)
    return (match[1] or match[4], match[2] or match[3]) if match else ("", text)


def legend_entries(text: str) -> list[tuple[str, str]]:
    """The codes and labels of a text such as "1 = failed, 5 = excellent"."""
    return _LEGEND_ENTRY.findall(text)


def grade_of(label: str) -> str | None:
    """The entry of the usual grades that a label such as "Poor condition" is."""
    own = [word for word in spelt_out(label).split() if not words("hint.judged").fit(word)]
    return entry_for("grade", " ".join(own))


def _is_only_a_name(plain: str, as_typed: str) -> bool:
    """Whether what follows a label is a few names, numbers and harmless words, and no remark such as "roof gone"."""
    found = _WORD.findall(_SHORTENED.sub(" ", without_dates(_LINK.sub(" ", plain))))
    with_capitals = [word for word in _WORD.findall(as_typed) if not word.islower()]
    names = set(spelt_out(" ".join(with_capitals)).split())
    others = [word for word in found if len(word) > 1 and word not in names]
    is_known = (words("harmless.word").fit(word) or words("title.street").fit(word) for word in others)
    return len(found) <= _LONGEST_NAME and all(is_known)


@cache
def _states() -> re.Pattern[str]:
    """Of two that start at one word, the longer: "ограниченно работоспособное" is one state."""
    entries = sorted(group("state").items(), reverse=True)
    return re.compile(rf"(?<![^\W\d])(?:{'|'.join(f'(?P<s{grade}>{own.pattern})' for grade, own in entries)})(?!\w)")


@cache
def _label() -> re.Pattern[str]:
    return re.compile(rf"#? ?(?:{words('harmless.label').pattern} ?:|{words('harmless.signed').pattern}\b)")


@cache
def _numbered() -> re.Pattern[str]:
    return re.compile(rf"(?<!\w){words('harmless.numbered').pattern}\W*\d+")
