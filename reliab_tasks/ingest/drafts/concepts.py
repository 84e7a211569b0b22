"""What a header or a title says is measured, and of what."""

import re
from functools import lru_cache

from ..words import entries_for, entry_for, group, is_usual_unit, words
from ..words.spelling import spelt_out

QUANTITIES, SUBJECTS, MATERIALS = (frozenset(group(name)) for name in ("quantity", "subject", "material"))
_GROUPS = ("quantity", "subject", "material", "member")
# The thickness or depth of a cover is the cover, and the Russian for a section's depth is its height.
_COVERED = {"cover": {"thickness", "depth"}, "modulus": {"strength"}, "depth": {"length"}, "pole": {"column", "pier"}}


@lru_cache(maxsize=4096)
def concepts(text: str) -> frozenset[str]:
    """The quantities, subjects, materials and members that the text names."""
    found = set().union(*(entries_for(name, text) for name in _GROUPS))
    for name, covered in _COVERED.items():
        found -= covered if name in found else set()
    if "stirrup" in found:
        found.add("shear")
    if {"storey", "length"} <= found:  # a storey's height stands for a pier's effective one
        found = found - {"storey"} | {"effective"}
    return frozenset(found | ({"depth"} if "carbonation" in found and not found & QUANTITIES else set()))


def hints(text: str) -> set[str]:
    return entries_for("hint", text)


def unknown_words(text: str) -> list[str]:
    """Those of a header that may make it another thing: "lifts" in "Number of lifts"."""
    return [
        word
        for word in _words(text)
        if len(word) > 2 and not (concepts(word) or is_usual_unit(word) or entry_for("header_part", word))
        if not hints(word) & {"filler", "design", "measured", "value", "id", "date"}
    ]


def own_words(text: str) -> list[str]:
    """Those that say which part is rated: "roof" of "Roof condition, 2020"."""
    general = (words("hint.judged"), words("hint.filler"), words("hint.inspected"), words("subject.wear"))
    return [word for word in _words(text) if not any(own.fit(word) for own in general)]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d]+|\b\d\d?$", spelt_out(text))
