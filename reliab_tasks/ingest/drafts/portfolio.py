"""The user's files in, a config out, or further lines for one that exists. The files stay where and as they are."""

import codecs
import csv
import io
import os
import re
import shutil
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ...errors import InputError
from ...model.reading import Reading
from ...model.validation import parse_portfolio
from ..config import Config, load_config
from ..files.code_pages import UnclearEncoding
from ..new_files import inert, refuse_existing, write_new
from ..portfolio import ingest_in_full
from ..sheets.headers import COLUMNS
from ..sheets.log import Log
from ..sheets.questions import Question
from ..sheets.sources import Sources
from ..sheets.titles import year_built_in
from .asking import Ask, Asker
from .columns import columns_of, misread_columns, repeating_columns, settle_repairs
from .config_text import ConfigText, Line
from .earlier import Earlier
from .element_types import draft_types
from .findings import find
from .layout import settle_series
from .reading import reading_of
from .sheets import STANDARD, Sheet, look_at
from .unread import settle_unread

CONFIG, REGISTER = "portfolio.yaml", "structures.csv"
_HEADING = (
    "A draft, made from your files, which are read where they are. Look it over.",
    "Each line marked GUESS is listed under `unconfirmed`, and keeps what it concerns from being called adequate.",
    "Put your own value on that line, or accept the guess, and then delete its entry from that list.",
    "What is not read is listed under `dismiss`. Remove the first # of each line that says nothing of safety.",
)


@dataclass(frozen=True)
class Draft:
    said: list[str]  # what was written
    questions: list[Question]  # those that are still open


def write_draft(folder: Path, files: list[Path], day: date | None, reading: Reading, ask: Ask | None) -> Draft:
    """`day` dates the readings that have no date. Without `ask`, whatever is unclear is guessed and marked."""
    path, asker = folder / CONFIG, Asker(ask)
    earlier = Earlier.of(load_config(path)) if path.exists() else None
    sheets, encoding = _sheets(folder, files, reading, earlier, asker)
    findings = find(sheets, earlier, asker)
    types = draft_types(sheets, findings, earlier, asker)
    _say_why_unread(sheets)
    if not (types or (earlier and any(sheet.roles for sheet in sheets))):
        raise _nothing_to_assess(sheets)
    has_formulas = any(isinstance(entry, dict) and "model" in entry for entry in types.values())
    # An overhaul of a building need not touch the members that a formula is about.
    settle_repairs([] if has_formulas or earlier else findings.registers)
    for sheet in findings.registers:
        settle_series(sheet)

    config = ConfigText(earlier.config.text) if earlier else ConfigText(heading=_HEADING)
    has_register = bool(earlier) or any("structures" in sheet.roles for sheet in sheets)
    config.spell_out("inputs", "workbook")
    config.add({} if earlier else {"name": files[0].stem, **_language(sheets)})
    config.add({"inputs": _inputs(sheets, earlier, has_register), "columns": columns_of(sheets, findings, asker)})
    how = encoding | reading_of(sheets, findings, day, earlier, asker) | {"dismiss": repeating_columns(sheets)}
    if earlier and isinstance(stated := earlier.portfolio.reading.year_columns, str) and "year_columns" in how:
        config.replace("reading", "year_columns", dict.fromkeys(earlier.files_with_year_columns(), stated))
    config.add({"reading": how | {"dismiss": how["dismiss"] or Line(None)}, "element_types": types})
    config.add({"columns": misread_columns(sheets, findings, parse_portfolio(config.written(), path))})
    # A run sees the unread sheets of a workbook that it opens, but knows nothing of a file that the config lacks.
    for file in sorted({sheet.file for sheet in sheets} - {sheet.file for sheet in sheets if sheet.roles}):
        evidence = [f"{sheet.title}: {sheet.unread}." for sheet in sheets if sheet.file == file]
        asker.open.append(
            Question(f'Nothing in "{file}" is read. Does it say nothing of safety?', f"inputs.{file}", [], evidence)
        )
    config.add({"unconfirmed": list(dict.fromkeys(question.key for question in asker.open))})

    said = [f"Not read: {sheet.path}: {sheet.unread}." for sheet in sheets if not sheet.roles]
    if not earlier:
        refuse_existing(folder, [] if has_register else [REGISTER])
        said[:0] = write_new(
            folder, {CONFIG: config.written().encode()} | ({} if has_register else {REGISTER: _register(sheets)})
        )
        said += [f"No sheet lists the years built. Enter or check them in {folder / REGISTER}."] * (not has_register)
    else:
        said.insert(0, f"Added {', '.join(sheet.path for sheet in sheets if sheet.roles)} to {path}.")
    try:
        left = _unread_questions(path, config)
    except InputError:
        if earlier:  # the user's config stays as it was, and a new draft is theirs to mend
            raise
        left = []
    left = settle_unread(left, config, asker)
    _replace(path, config.written())
    return Draft(said, [*asker.open, *left])


def _sheets(
    folder: Path, files: list[Path], reading: Reading, earlier: Earlier | None, asker: Asker
) -> tuple[list[Sheet], dict[str, object]]:
    """The sheets that are new to the config, and the setting of their encoding."""
    setting: dict[str, object] = {"encoding": reading.encoding} if reading.encoding else {}
    if earlier:
        reading = earlier.portfolio.reading.model_copy(update=setting)

    def look() -> list[Sheet]:
        found = []
        for file in {path.resolve(): path for path in files}.values():
            saved = min(date.fromtimestamp(file.stat().st_mtime), date.today()) if file.is_file() else date.today()
            known = earlier.vocabulary if earlier else STANDARD
            own = look_at(Sources(Path(), reading, Log()), str(file), _path_from(folder, file), saved, known)
            found += [sheet for sheet in own if not (earlier and earlier.has(file, sheet.table))]
        return found

    try:
        sheets = look()
        unsure = next((sheet.table for sheet in sheets if sheet.table.guessed_encoding), None)
        guess, evidence = (unsure.guessed_encoding, list(unsure.remarks)) if unsure else (None, [])
    except UnclearEncoding as error:
        if not error.likely:
            raise
        guess, evidence = error.likely, [f"{error.file} is not in UTF-8. See that its words are spelt rightly here."]
    if guess:
        question = Question("What is the files' encoding?", "reading.encoding", [], evidence, guess)
        answer, comment = asker.settle(question, _check_encoding)
        reading, setting = reading.model_copy(update={"encoding": answer}), {"encoding": Line(answer, comment)}
        sheets = look()
    if not sheets:
        raise InputError("it reads or dismisses every sheet of these files already, and is unchanged.", folder / CONFIG)
    return sheets, setting


def _check_encoding(name: str) -> None:
    try:
        codecs.lookup(name)
    except LookupError:
        raise ValueError("Type an encoding, such as cp1250 or cp932.") from None


def _path_from(folder: Path, file: Path) -> str:
    """Relative where the two lie close, so that they can be moved together."""
    folder, file = folder.resolve(), file.absolute().parent.resolve() / file.name
    is_near = any(file.is_relative_to(parent) for parent in [folder, *folder.parents[:-1]][:3])
    return Path(os.path.relpath(file, folder) if is_near else file).as_posix()


def _inputs(sheets: list[Sheet], earlier: Earlier | None, has_register: bool) -> dict[str, list[str]]:
    inputs = {role: [sheet.path for sheet in sheets if role in sheet.roles] for role in COLUMNS}
    for role, paths in inputs.items():
        # To name a role's files takes that role away from the config's `workbook`.
        if earlier and paths and not getattr(earlier.portfolio.inputs, role):
            paths[:0] = earlier.files_of(role)
    return inputs | ({} if has_register else {"structures": [REGISTER]})


def _language(sheets: list[Sheet]) -> dict[str, object]:
    fields = [field for sheet in sheets for field in sheet.fields]
    text = "".join(text for field in fields for text in (field.header, *field.column.texts[:20]))
    is_russian = len(re.findall("[а-я]", text)) > len(re.findall("[a-z]", text))
    return {"report": Line({"language": "ru"})} if is_russian else {}


def _say_why_unread(sheets: list[Sheet]) -> None:
    for sheet in (sheet for sheet in sheets if not sheet.roles):
        if sheet.is_linked:
            sheet.unread = "none of its columns can be a quantity or a grade"
        else:
            sheet.unread = "no column tells structures apart or cites them, and its title names none"


def _nothing_to_assess(sheets: list[Sheet]) -> InputError:
    seen = " ".join(
        f"{sheet.title} ({', '.join(field.header[:30] for field in sheet.fields[:12])}): "
        f"{sheet.unread or 'taken as the ' + ' and '.join(sheet.roles)}."
        for sheet in sheets[:10]
    )
    return InputError(
        f"no structures with a grade, an index or a reading are found, so nothing was written. {seen} "
        "For formulas of your own, start from `reliab init DIR`, and name your files in its config."
    )


def _register(sheets: list[Sheet]) -> bytes:
    """The structures that the sheets name, with the year built where a title gives it."""
    rows: dict[str, tuple[str, str]] = {}
    for sheet in (sheet for sheet in sheets if sheet.roles):
        built = (year_built_in(sheet.heading) if sheet.structure else None) or ""
        for own in filter(None, dict.fromkeys(sheet.owners[sheet.live])):
            if own not in rows or built:
                rows[own] = (str(inert(own)), built)
    text = io.StringIO()
    csv.writer(text).writerows([("structure_id", "built"), *sorted(rows.values())])
    return text.getvalue().encode("utf-8-sig")


def _unread_questions(path: Path, config: ConfigText) -> list[Question]:
    text = config.written()
    return ingest_in_full(Config(path.absolute(), text, parse_portfolio(text, path)), date.today()).questions


def _replace(path: Path, text: str) -> None:
    """In one step, so that a config is never seen half written."""
    real = path.resolve()
    draft = real.with_name(f".{real.name}.new")
    draft.write_text(text, encoding="utf-8")
    shutil.copymode(real, draft)
    draft.replace(real)
