"""Makes projects, and takes the user's files into them."""

import re
import shutil
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import pandas as pd

from ..errors import Busy, InputError
from ..ingest.drafts.config_text import flow_text
from ..ingest.drafts.portfolio import CONFIG, REGISTER, write_draft
from ..ingest.files.code_pages import UnclearEncoding
from ..ingest.new_files import write_new
from ..ingest.sheets.log import Log
from ..ingest.sheets.sources import Sources
from ..messages import message
from ..model.reading import Reading
from ..model.yaml_text import parse_yaml
from .blocks import Block, as_list, block_at, mark_as_guess
from .look import look_at
from .project import Project, free_name

FILES = "files"  # the folder of a project's copies of the user's files
_DEMO = "demo"


def projects_in(home: Path) -> list[Project]:
    """The folder itself if it is one, and those directly in it."""
    inner = sorted(path for path in home.iterdir() if not path.is_symlink()) if home.is_dir() else []
    found = []
    for folder in (home, *inner):
        with suppress(OSError):  # a folder that may not be entered
            if (folder / CONFIG).is_file():
                found.append(Project(folder))
    return found


def demo_in(home: Path) -> Project:
    """A copy of the synthetic estate, made unless it is there."""
    text = (files("reliab_examples.configs") / "demo.yaml").read_text(encoding="utf-8").replace("../data/", f"{FILES}/")
    for project in projects_in(home):
        with suppress(InputError):
            if parse_yaml(project.text(), CONFIG).value.get("name") == parse_yaml(text, CONFIG).value["name"]:
                return project
    project = Project(free_name(home, _DEMO))
    code = shutil.ignore_patterns("*.py", "__pycache__", "py.typed")
    shutil.copytree(Path(str(files("reliab_examples.data"))), project.folder / FILES, ignore=code)
    write_new(project.folder, {CONFIG: text.encode()})
    return project


def start_from(home: Path, uploads: list[Path]) -> Project:
    """A new project, drafted around these files, which are moved into it."""
    project = Project(free_name(home, uploads[0].stem))
    project.folder.mkdir(parents=True)
    try:
        paths = _moved_in(project, uploads)
        try:
            write_draft(project.folder, paths, None, Reading(), None)
        except InputError:
            _begin_bare(project, paths)
    except InputError:
        shutil.rmtree(project.folder)  # it holds only the copies that were just made
        raise
    _list_structures_in_survey(project)
    return project


def add_to(project: Project, uploads: list[Path], replaced: str | None) -> None:
    """Drafts the sheets that are new. With `replaced`, the one file is a later version of that, which stays on disk."""
    before = project.text()
    settings = parse_yaml(before, CONFIG).value
    if replaced and len(uploads) > 1:
        raise InputError(message("Choose one file to take the place of another."))
    _refuse_known(project, uploads)
    paths = _moved_in(project, uploads)
    try:
        _encoding_of(project, paths, look_at(project).reading)
        if replaced:
            project.save(before, _renamed(settings, replaced, _named(project, paths[0])))
    except InputError:
        for path in paths:
            path.unlink()
        raise
    try:
        write_draft(project.folder, paths, None, Reading(), None)
    except Busy:
        raise
    except InputError:
        if not replaced:  # whose unread sheets a run reports by itself
            _hold_as_unread(project, paths)
    if replaced:
        _ask_for_dates_again(project, _named(project, paths[0]))


def _ask_for_dates_again(project: Project, file: str) -> None:
    """The date that was given for an undated sheet was that of its earlier version."""
    look = look_at(project)
    settings = look.copy()
    for sheet in look.sheets:
        day = look.reading.dates.get(sheet.table.file, look.reading.date)
        if day and sheet.file == file and "surveys" in sheet.roles and not sheet.is_dated:
            block_at(settings, "reading", "dates")[sheet.table.file] = day.isoformat()
            mark_as_guess(settings, "reading", "dates", sheet.table.file)
    project.save(look.text, settings)


def _moved_in(project: Project, uploads: list[Path]) -> list[Path]:
    folder = project.folder / FILES
    if not project.holds(folder):
        raise InputError(message('"{name}" lies outside the project. Add the file to it first.', name=FILES))
    folder.mkdir(exist_ok=True)
    return [Path(shutil.move(upload, free_name(folder, upload.name))) for upload in uploads]


def _named(project: Project, path: Path) -> str:
    return path.relative_to(project.folder).as_posix()


def _refuse_known(project: Project, uploads: list[Path]) -> None:
    """The same readings would otherwise stand twice in the config."""
    known = [project.folder / file for file in look_at(project).files]
    for upload in uploads:
        alike = (path for path in known if path.is_file() and path.stat().st_size == upload.stat().st_size)
        if any(path.read_bytes() == upload.read_bytes() for path in alike):
            raise InputError(message('"{name}" is in the project already.', name=upload.name))


def _encoding_of(project: Project, paths: list[Path], reading: Reading) -> str | None:
    """The likely one, where it is unclear. A file that holds no table is refused."""
    try:
        for path in paths:
            if not Sources(project.folder, reading, Log()).sheets("draft", _named(project, path), lambda _: None):
                raise InputError("the file holds no table.", path.name)
    except UnclearEncoding as error:
        if not error.likely:
            raise
        return error.likely
    return None


def _begin_bare(project: Project, paths: list[Path]) -> None:
    """Where nothing could be drafted, the user says what each column is."""
    encoding = _encoding_of(project, paths, Reading())
    if project.path.exists():
        return
    sources = Sources(project.folder, Reading(encoding=encoding), Log())
    first = sources.sheets("draft", _named(project, paths[0]), lambda _: None)[0].file
    text = f"name: {flow_text(paths[0].stem)}\ninputs:\n  structures:\n    - {flow_text(first)}\n"
    write_new(project.folder, {CONFIG: text.encode()})
    settings = parse_yaml(text, CONFIG).value
    if encoding:
        settings["reading"] = {"encoding": encoding}
        mark_as_guess(settings, "reading", "encoding")
    project.save(text, settings)
    _hold_as_unread(project, paths[1:])


def _hold_as_unread(project: Project, paths: list[Path]) -> None:
    """As a draft does with a file of which it reads nothing."""
    before = project.text()
    settings = parse_yaml(before, CONFIG).value
    for path in paths:
        mark_as_guess(settings, "inputs", _named(project, path))
    project.save(before, settings)


def _list_structures_in_survey(project: Project) -> None:
    """A drafted list with no years in it would go stale as soon as the user chose another column for the id."""
    register = project.folder / REGISTER
    if not register.exists() or pd.read_csv(register, encoding="utf-8-sig")["built"].notna().any():
        return
    look = look_at(project)
    surveys = [sheet for sheet in look.sheets if "surveys" in sheet.roles]
    if len(surveys) == 1 and surveys[0].has("structure_id"):
        settings = look.copy()
        settings["inputs"]["structures"] = as_list(settings["inputs"]["surveys"]).copy()
        block_at(settings, "reading")["built"] = "unknown"
        project.save(look.text, settings)
        register.unlink()


def _renamed(settings: Block, old: str, new: str) -> Block:
    """With the new file wherever the old one, or a sheet of it, is named: in a guess's dotted key too."""
    named = re.compile(rf"^(?P<key>(?:inputs\.|reading\.\w+\.)?){re.escape(old)}(?=#|$)")

    def renamed(value: Any) -> Any:
        if isinstance(value, dict):
            return {renamed(key): renamed(own) for key, own in value.items()}
        if isinstance(value, list):
            return list(map(renamed, value))
        return named.sub(lambda found: found["key"] + new, value) if isinstance(value, str) else value

    changed: Block = renamed(settings)
    if changed == settings:
        raise InputError(message('The config names "{name}" by a pattern, so add the new file beside it.', name=old))
    return changed
