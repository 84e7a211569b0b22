"""Keeps the process small. Where the C library is not glibc, these do nothing."""

import ctypes
import sys

_M_ARENA_MAX = -8


def limit_arenas() -> None:
    _call("mallopt", _M_ARENA_MAX, 2)


def release_freed_memory() -> None:
    """What a stage has freed lies between what it keeps, and would count as ours to the end."""
    _call("malloc_trim", 0)


def _call(name: str, *arguments: int) -> None:
    if sys.platform == "linux" and (function := getattr(ctypes.CDLL(None), name, None)):
        function(*arguments)
