"""A run's sentences as keys and values, by which its pages are translated however the English is reworded later."""

import json
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..store.database import Connection
from ..store.reader import RunReader
from ..store.sentences import save_sentences, stored_sentences, stored_texts
from .catalog import Matcher, entries
from .language import Language, Sentences, language
from .naming import variable_label, variable_name

_KEYED_IN = "ru"  # the catalog whose msgctxt are the keys


def record_sentences(connection: Connection, run_id: int) -> None:
    """Done by the version that made the run, whose templates are those of its sentences."""
    reader = RunReader(connection, run_id)
    matcher = Matcher(entry for entry in entries(_KEYED_IN) if entry.key and not entry.is_retired)
    lines = {line for text in (*stored_texts(reader), *_texts_in(reader.run.facts)) for line in text.split("\n")}
    rows = [
        (line, found[0].key or "", json.dumps(found[1], ensure_ascii=False))
        for line in sorted(lines)
        if (found := matcher.find(line))
    ]
    save_sentences(connection, run_id, rows)


def translated_sentences(reader: RunReader, code: str) -> Sentences:
    """Each sentence's English as it was stored, with today's translation of its key."""
    by_key = {entry.key: entry.own for entry in entries(code)}
    terms = _terms(language(code), reader.run.facts)
    translated = []
    for english, key, values in stored_sentences(reader) if by_key else ():
        with suppress(KeyError):  # its key is gone, or now wants other values
            translated.append((english, language(code).filled(by_key[key], json.loads(values), terms)))
    return tuple(translated)


def _terms(words: Language, facts: dict[str, Any]) -> dict[str, str]:
    """The names that sentences take from the run's types, in this language. One with two meanings stays as it is."""
    found = defaultdict(set)
    for about in facts["types"].values():
        for name, scale in about.get("conditions", {}).items():
            label = scale.get("label") or name
            own = variable_label(words, name, scale)
            found[label].add(own)
            if unit := scale.get("unit"):
                found[f"{label} ({unit})"].add(f"{own} ({words.unit(unit)})")
        for name, variable in about["variables"].items():
            found[name].add(variable_name(words, name, variable))
    return {english: meanings.pop() for english, meanings in found.items() if len(meanings) == 1}


def _texts_in(facts: Any) -> Iterator[str]:
    if isinstance(facts, str):
        yield facts
    elif isinstance(facts, dict | list):
        for part in facts.values() if isinstance(facts, dict) else facts:
            yield from _texts_in(part)
