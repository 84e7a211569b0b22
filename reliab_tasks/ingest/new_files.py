"""Writes the files of a new portfolio."""

import shutil
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

from ..errors import Busy, InputError
from ..messages import message
from .config import read_config

STARTERS = files("reliab_examples.configs") / "starter"


def refuse_existing(folder: Path, names: Iterable[str]) -> None:
    for name in names:
        if (folder / name).exists():
            raise InputError("this file exists already, and nothing was written. Choose another folder.", folder / name)


def write_new(folder: Path, contents: dict[str, bytes]) -> list[str]:
    refuse_existing(folder, contents)
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return [f"Wrote {', '.join(contents)} in {folder}."]


def replace_text(path: Path, text: str, before: str) -> None:
    """In one step, so that a config is never seen half written; and only if its text is still `before`."""
    real = path.resolve()
    draft = real.with_name(f".{real.name}.new")
    draft.write_text(text, encoding="utf-8", newline="")
    shutil.copymode(real, draft)
    if read_config(real) != before:
        draft.unlink()
        raise edited_meanwhile()
    draft.replace(real)


def edited_meanwhile() -> InputError:
    """The refusal to write over a change that was not seen."""
    return Busy(message("The config has been changed elsewhere meanwhile, so nothing was saved. Load it again."))


def inert(cell: object) -> object:
    """A spreadsheet must not take a name for a formula."""
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell
