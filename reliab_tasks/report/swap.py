"""Puts a draft in a report's place, so that the report is the old one or the new one, and never a mixture."""

import ctypes
import os
import sys
import time
from pathlib import Path

from ..errors import Busy
from .names import DOCUMENTS

INDEX = "index.html"
FOLDERS = ("tables", "structures")
_PARTS = (*FOLDERS, DOCUMENTS, INDEX)
_AT_FDCWD, _RENAME_EXCHANGE = -100, 2
_PATIENCE = 2.0  # seconds, since a virus scanner holds a new file for a moment


def can_exchange(draft: Path) -> bool:
    """Whether this disk exchanges two folders in one step, as Linux's own do. Tried on the draft's, while empty."""
    return _exchanged(*(draft / name for name in FOLDERS))


def folders_of(draft: Path) -> list[str]:
    """Those that it replaces. A report that has never had documents leaves a folder of that name alone."""
    return [*FOLDERS, DOCUMENTS] if (draft / DOCUMENTS).is_dir() else list(FOLDERS)


def refuse_if_held(draft: Path, root: Path) -> None:
    """Windows renames neither a file that a program holds nor its folder. The one sure test is to try."""
    try:
        _set_aside(draft, root)
    finally:
        put_back(draft, root)


def swap(draft: Path, root: Path, by_exchange: bool) -> None:
    exchanged = []
    folders = folders_of(draft)
    try:
        if by_exchange:
            for name in folders:
                if not (root / name).exists():
                    _rename(draft / name, root / name)
                elif _exchanged(draft / name, root / name):
                    exchanged.append(name)
                else:
                    raise _held(root / name)
            _rename(draft / INDEX, root / INDEX)
        else:
            _set_aside(draft, root)
            for name in (*folders, INDEX):
                _rename(draft / name, root / name)
            (draft / f"old-{INDEX}").unlink(missing_ok=True)  # from here on there is no way back
    except (Busy, OSError):
        for name in exchanged:
            _exchanged(draft / name, root / name)
        put_back(draft, root)
        raise


def put_back(draft: Path, root: Path) -> None:
    """Undoes a swap that was refused, or killed half way."""
    is_unfinished = (draft / f"old-{INDEX}").exists()
    for name in _PARTS:
        if os.path.lexists(draft / f"old-{name}"):
            if is_unfinished and (root / name).exists() and not (draft / name).exists():
                _rename(root / name, draft / name)
            if not (root / name).exists():
                _rename(draft / f"old-{name}", root / name)


def _set_aside(draft: Path, root: Path) -> None:
    for name in (*folders_of(draft), INDEX):
        if os.path.lexists(root / name):
            _rename(root / name, draft / f"old-{name}")


def _exchanged(one: Path, other: Path) -> bool:
    exchange = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return exchange is not None and exchange(_AT_FDCWD, bytes(one), _AT_FDCWD, bytes(other), _RENAME_EXCHANGE) == 0


def _rename(source: Path, target: Path) -> None:
    deadline = time.monotonic() + _PATIENCE
    while True:
        try:
            source.replace(target)
            return
        except PermissionError:
            if time.monotonic() >= deadline:
                raise _held(source) from None
            time.sleep(0.1)


def _held(part: Path) -> Busy:
    """Names the very file where it can."""
    for path in sorted(path for path in part.glob("*") if path.is_file() and not path.name.startswith("~$")):
        try:
            path.open("r+b").close()
        except PermissionError:
            part = path
            break
    return Busy("this is in use by Excel or another program, so the report is as it was. Close it and try again.", part)
