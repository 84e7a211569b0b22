"""Every language's own examples, held against what all the languages say together."""

import re
from collections import Counter

import pytest

from reliab_tasks.ingest.words import group, languages, words
from reliab_tasks.ingest.words.spelling import squash

ENTRIES = [
    pytest.param(f"{name}.{entry}", keys, id=f"{code}:{name}.{entry}")
    for code, language in languages().items()
    for name, entries in language.items()
    for entry, keys in entries.items()
]


@pytest.mark.parametrize(("path", "keys"), ENTRIES)
def test_examples(path, keys):
    assert set(keys) <= {"phrases", "whole", "within", "match", "not"}
    if "whole" in keys or "within" in keys:
        assert keys["match"] and keys["not"]
    assert [text for text in keys.get("match", ()) if not words(path).fit(text)] == []
    assert [text for text in keys.get("not", ()) if words(path).fit(text)] == []
    assert re.compile(words(path).pattern).groups == 0


def test_no_language_has_an_entry_that_english_lacks():
    """A misspelt one would never be asked for. Units are named as pint names them."""
    english = languages()["en"]
    for language in languages().values():
        for name in language.keys() - {"unit"}:
            assert language[name].keys() <= english[name].keys()


@pytest.mark.parametrize("name", ["header", "event", "grade", "sheet_name", "statistic", "use", "time_header"])
def test_a_phrase_means_one_thing(name):
    counts = Counter(phrase for own in group(name).values() for phrase in set(map(squash, own.phrases)))
    assert [phrase for phrase, count in counts.items() if count > 1] == []
