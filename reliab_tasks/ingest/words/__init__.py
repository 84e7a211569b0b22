"""The words of every language, from the YAML files here. en.yaml describes their form."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files
from typing import Any

import yaml

from .spelling import spelt_out, squash

Language = dict[str, dict[str, dict[str, list[str]]]]  # by group, entry and key
_NEVER = "(?!)"


@dataclass(frozen=True)
class Words:
    """All the languages' ways to say one thing."""

    phrases: tuple[str, ...]
    whole: tuple[str, ...]
    within: tuple[str, ...]

    @cached_property
    def pattern(self) -> str:
        """A regular expression with no groups of its own, to be built into another that ignores case."""
        phrases = map(re.escape, sorted(self.phrases, key=len, reverse=True))
        return _any_of(*self.whole, *self.within, *phrases)

    def fit(self, text: str) -> bool:
        """Whether the text is one of the phrases, matches a `whole` pattern, or holds a `within` one."""
        if self.phrases and squash(text) in self._squashed:
            return True
        plain = spelt_out(text)
        return bool(self._whole.fullmatch(plain.rstrip(".:") or plain) or self._within.search(plain))

    @cached_property
    def _squashed(self) -> set[str]:
        return set(map(squash, self.phrases)) - {""}

    @cached_property
    def _whole(self) -> re.Pattern[str]:
        return re.compile(_any_of(*self.whole))

    @cached_property
    def _within(self) -> re.Pattern[str]:
        return re.compile(_any_of(*self.within))


@cache
def languages() -> dict[str, Language]:
    """Each file's entries, by the language's code."""
    found = {}
    for file in sorted(files(__package__).iterdir(), key=lambda file: file.name):
        if file.name.endswith(".yaml"):
            groups = yaml.load(file.read_text(encoding="utf-8"), getattr(yaml, "CBaseLoader", yaml.BaseLoader))
            found[file.name.removesuffix(".yaml")] = {name: _in_full(entries) for name, entries in groups.items()}
    return found


@cache
def group(name: str) -> dict[str, Words]:
    """A group's entries, in the order of the English file."""
    own = [languages()["en"], *(language for code, language in languages().items() if code != "en")]
    parts = [language.get(name, {}) for language in own]

    def gathered(entry: str, key: str) -> tuple[str, ...]:
        return tuple(text for part in parts for text in part.get(entry, {}).get(key, ()))

    entries = dict.fromkeys(entry for part in parts for entry in part)
    return {entry: Words(*(gathered(entry, key) for key in ("phrases", "whole", "within"))) for entry in entries}


@cache
def words(path: str) -> Words:
    """The entry at `group.entry`."""
    name, _, entry = path.partition(".")
    return group(name)[entry]


def entry_for(name: str, text: str) -> str | None:
    """The first entry of the group that the text fits."""
    return next((entry for entry, own in group(name).items() if own.fit(text)), None)


def entries_for(name: str, text: str) -> set[str]:
    """All the entries of the group that the text fits."""
    return {entry for entry, own in group(name).items() if own.fit(text)}


@cache
def spellings(name: str) -> dict[str, str]:
    """The group's entries by their phrases, for words whose signs matter, as those of units do."""
    return {phrase: entry for entry, own in group(name).items() for phrase in own.phrases}


def is_usual_unit(text: str) -> bool:
    """Whether the text is made of the units that the languages spell. It is quicker and stricter than pint."""
    parts = [part.rstrip("23²³.") for part in re.split(r"[/·*]", text)]
    return all(part.lower() in spellings("unit") or part in words("unit_word.symbol").phrases for part in parts)


def _in_full(entries: dict[str, Any]) -> dict[str, dict[str, list[str]]]:
    return {name: {"phrases": entry} if isinstance(entry, list) else entry for name, entry in entries.items()}


def _any_of(*patterns: str) -> str:
    return f"(?:{'|'.join(patterns) or _NEVER})"
