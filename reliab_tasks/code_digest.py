"""Tells whether something that was kept is the work of the code that runs now."""

import hashlib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable


@cache
def code_digest(*paths: str) -> str:
    """Of these files and folders of the library. Any change to them counts, whatever the release number says."""
    digest = hashlib.sha256()
    for path in paths:
        for source in _sources(files(__package__) / path):
            digest.update(source.read_bytes())
    return digest.hexdigest()


def _sources(entry: Traversable) -> Iterator[Traversable]:
    if entry.is_file():
        yield entry
    elif entry.name != "__pycache__":
        for inner in sorted(entry.iterdir(), key=lambda inner: inner.name):
            yield from _sources(inner)
