"""Which structure a text cites: by its id, however a spreadsheet has changed it, or by its name or address."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Bools, Ints
from ..words.spelling import fold, spaced

UNKNOWN, AMBIGUOUS = -1, -2
_NUMBER = re.compile(r"0*([0-9]+)(?:[.,]0+)?")


def plain_id(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from reading an id as a number or a formula."""
    if match := re.fullmatch(r"'([-=+@0-9].*)|=\"(.*)\"", text):
        return match[1] or match[2]
    return text


def loose_id(text: str, as_number: bool) -> str:
    """The same for ids that differ in case or look-alike letters; `as_number`, in leading zeros too."""
    number = _NUMBER.fullmatch(text) if as_number else None
    return number[1] if number else " ".join(fold(text).split())


def near_id(text: str) -> str:
    """The same for ids that may be one, which only the user can say: LC-27, LC 027 and lc027."""
    return " ".join(part.lstrip("0") or "0" for part in re.findall(r"[^\W\d_]+|\d+", fold(text)))


def has_leading_zeros(ids: Iterable[str]) -> bool:
    return any(len(text) > 1 and text[0] == "0" and text.isdigit() for text in ids)


def index_of(keys: Iterable[object], on_clash: int = AMBIGUOUS) -> dict[object, int]:
    """The position of each key."""
    index: dict[object, int] = {}
    for position, key in enumerate(keys):
        index[key] = on_clash if key in index else position
    return index


class Directory:
    """`structures` has `structure_id`, `name` and `address`. `aliases` are the user's further spellings of ids."""

    def __init__(self, structures: pd.DataFrame, aliases: Mapping[str, str] | None = None) -> None:
        self.structures = structures
        self.structure_ids = structures["structure_id"].to_numpy(object)
        self.aliases = aliases or {}
        self._aliases = {loose_id(given, False): meant for given, meant in self.aliases.items()}

    def match(self, texts: Sequence[str], wanted: Bools | None = None) -> Ints:
        """The structure that each of a column's distinct texts cites, or UNKNOWN, or AMBIGUOUS."""
        texts = [plain_id(text) for text in texts]
        found = self._exact.get_indexer(texts)
        strange = np.flatnonzero((found < 0) & (True if wanted is None else wanted))
        if strange.size:
            # 7 is not 007, unless one of the two columns has lost all its leading zeros.
            as_number = not (has_leading_zeros(texts) and has_leading_zeros(self.structure_ids))
            found[strange] = [self._loosely(texts[code], as_number) for code in strange]
            if as_number and any(found[code] >= 0 and _NUMBER.fullmatch(texts[code]) for code in strange):
                found[[self._as_numbers.get(loose_id(text, True)) == AMBIGUOUS for text in texts]] = AMBIGUOUS
        return found

    def near(self, text: str) -> str | None:
        """The one id that differs from the text only in zeros, spaces and signs."""
        found = self._nearly.get(near_id(text), UNKNOWN)
        return self.structure_ids[found] if found >= 0 else None

    def named(self, texts: Iterable[str]) -> list[str]:
        """The structures whose ids are among these texts."""
        return list(self.structure_ids[self.numbers_of(texts)])

    def numbers_of(self, texts: Iterable[str]) -> list[int]:
        """The same, by their rows."""
        loose = self._as_numbers
        found = {self._by_id.get(text, loose.get(loose_id(text, True), UNKNOWN)) for text in map(plain_id, texts)}
        return sorted(structure for structure in found if structure >= 0)

    @cached_property
    def labels(self) -> list[tuple[str, str]]:
        """Each id, name and address as its words, with the structure's id."""
        return [
            (spaced(label), own)
            for column in ("structure_id", "name", "address")
            for own, label in zip(self.structure_ids, self.structures[column].fillna(""), strict=True)
            if label
        ]

    def _loosely(self, text: str, as_number: bool) -> int:
        text = self._aliases.get(loose_id(text, False), text)
        index = self._as_numbers if as_number else self._as_words
        found = self._by_id.get(text, index.get(loose_id(text, as_number), UNKNOWN))
        # A bare number in a column of names, as a house's in its street, cites nothing.
        return self._by_label.get(spaced(text), UNKNOWN) if found == UNKNOWN and not _NUMBER.fullmatch(text) else found

    @cached_property
    def _exact(self) -> pd.Index:
        return pd.Index(self.structure_ids, dtype=object)

    @cached_property
    def _by_id(self) -> dict[object, int]:
        return index_of(self.structure_ids)

    @cached_property
    def _as_numbers(self) -> dict[object, int]:
        return index_of(loose_id(text, True) for text in self.structure_ids)

    @cached_property
    def _as_words(self) -> dict[object, int]:
        return index_of(loose_id(text, False) for text in self.structure_ids)

    @cached_property
    def _nearly(self) -> dict[object, int]:
        return index_of(map(near_id, self.structure_ids))

    @cached_property
    def _by_label(self) -> dict[object, int]:
        found: dict[object, int] = {}
        for label, own in self.labels:
            number = self._by_id[own]
            found[label] = number if found.get(label, number) == number else AMBIGUOUS
        return {label: number for label, number in found.items() if label}
