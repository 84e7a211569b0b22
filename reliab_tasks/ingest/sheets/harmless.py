"""Which columns and lines that nobody reads plainly say nothing of safety. All else is a doubt."""

import re

from ...arrays import Bools
from ..cells.dates import without_dates
from ..cells.findings import is_harmless, warns
from ..cells.numbers import is_bare_number
from ..cells.units import split_unit
from ..words import entries_for, is_usual_unit, words
from .fields import MOSTLY, Field
from .headers import standard_name

# All four are our own choice.
LONGEST_HEADING = 3  # words; a longer warning is a note
_FEW_NOTES = 12  # texts
_MOST_KINDS = 24  # texts
_FURTHER_WORDS = 2  # than any kind has
_DESCRIBING = {
    "structure_id",
    "element_id",
    "built",
    "name",
    "address",
    "series",
    "lat",
    "lon",
    "date",
    "unit",
    "photo",
}


def only_describes(field: Field, in_list: bool) -> bool:
    """Whether the column tells where, when, who or of what. `in_list` of structures or elements, a size does too."""
    header = field.header
    name = split_unit(header)[0]
    if bears_on_safety(header) or field.is_yes_or_no:
        return False
    if standard_name(header) in _DESCRIBING or (field.is_counter and field.is_unique and not header):
        return True
    if in_list and words("harmless.size").fit(name):
        return True
    if not words("harmless.column").fit(name):
        return False
    if in_list or not field.is_numeric or words("harmless.amount").fit(name):
        return True
    # "Point 2" and "Depth at location" head readings.
    is_measured = entries_for("subject", header) or entries_for("quantity", header) - {"count"}
    return not (field.is_amount or is_measured or re.search(r"\d$", name))


def bears_on_safety(header: str) -> bool:
    """Whether the header speaks of damage, strength or a status, and not merely of its date or its cost."""
    return warns(header) or (words("harmless.unless").fit(header) and not words("harmless.whatever").fit(header))


def says_more(field: Field) -> Bools:
    """The cells of a column that describes, which warn or hold a remark besides.

    Among a few kinds, a remark shows in any language: "Steel, deck missing" stands once beside many a "Steel".
    """
    found = field.column.where(warns, field.filled)
    if len(field.counts) > _MOST_KINDS or field.is_numeric or field.is_dates:
        return found
    kinds = [text for text, count in field.counts.items() if count > 1]
    if field.counts[kinds].sum() < MOSTLY * field.counts.sum() or not kinds:
        return found
    most_words = max(len(kind.split()) for kind in kinds)
    continued = re.compile(rf"(?:{'|'.join(map(re.escape, kinds))})(?:[,;:]| [-–—(])\s*[^\W\d]", re.I)

    def is_remark(text: str) -> bool:
        is_unlike = continued.match(text) or len(text.split()) >= most_words + _FURTHER_WORDS
        return bool(is_unlike) and text not in kinds

    return found | field.column.where(is_remark, field.filled)


def is_free_text(field: Field) -> bool:
    """Whether each of its cells speaks for itself, so that "none" there is understood.

    With no header, notes in a margin do, and a full column does not.
    """
    header = field.lower
    if not header:
        return field.share_filled < MOSTLY or len(field.counts) <= _FEW_NOTES
    return standard_name(header) in ("remark", "description") or is_recommendation(header) or warns(field.header)


def is_recommendation(header: str) -> bool:
    """Whether the header is that of a surveyor's advice."""
    return standard_name(header) == "recommendation" or words("hint.recommendation").fit(header)


def is_our_guidance(text: str, variable: str) -> bool:
    """Whether the text is what a run writes about this variable on a blank survey sheet, with nothing added."""
    name, _, sentence = text.partition(":")
    ours = words("harmless.guidance")
    clauses = re.split(r";|\.\s", sentence)
    is_framed = name == variable and sentence.endswith(".") and all(map(ours.fit, clauses))
    return is_framed and not warns(re.sub(ours.pattern, "", sentence))


def is_only_a_title(cells: list[str], is_first: bool, cites_a_structure: bool) -> bool:
    """Whether a line above the header is one. A first line is, unless it warns or holds a reading."""
    text = " ".join(filter(None, cells))
    if is_harmless(text):
        return True
    warnings = [cell for cell in cells if reports_damage(cell)]
    if _holds_a_reading(cells) or (warnings and (cites_a_structure or ":" in text)):
        return False
    title = words("harmless.title")
    return all(map(title.fit, warnings)) and (is_first or title.fit(text))


def reports_damage(text: str) -> bool:
    """Whether the text warns, and is no mere heading such as "Defects"."""
    return warns(text) and not standard_name(text)


def _holds_a_reading(cells: list[str]) -> bool:
    texts = [without_dates(cell).strip() for cell in cells]
    units = (unit for text in texts for unit in re.findall(r"\d\s?([^\W\d]{2,}|%)", text))
    return any(map(is_bare_number, texts)) or any(map(is_usual_unit, units))
