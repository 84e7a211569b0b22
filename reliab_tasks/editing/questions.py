"""The guesses of a config as questions, with the evidence that the draft left on their lines."""

from dataclasses import dataclass
from typing import Any

from ..ingest.drafts.asking import GUESS
from ..ingest.drafts.portfolio import CONFIG
from ..model.yaml_text import Keys, parse_yaml
from ..plain import records
from .blocks import guesses, keys_of
from .look import Look
from .project import lines_of_key
from .sheet import OURS, Sheet

# A wrong answer to an earlier one spoils more: every row, a type's every result, then one figure.
_BY_CONSEQUENCE = ("inputs", "rows", "model", "reading", "conditions", "load", "columns", "strength", "classes")


@dataclass(frozen=True)
class Guess:
    key: str  # as `unconfirmed` has it
    keys: Keys
    topic: str  # one of _BY_CONSEQUENCE, or another
    said: str  # the question and its evidence, in English; empty if the line has none
    column: tuple[Sheet, int] | None = None  # that it is about


def guesses_of(look: Look) -> list[Guess]:
    """The most consequential first."""
    if not look.settings:
        return []
    document = parse_yaml(look.text, CONFIG)
    lines = look.text.split("\n")
    found = []
    for key in guesses(look.settings):
        keys = keys_of(key, look.settings)
        comments = (lines[line].partition(f"# {GUESS}")[2] for line in lines_of_key(key, document))
        said = next(filter(None, comments), "").replace(f" {GUESS}", "").strip()
        column = _column_headed(look, str(keys[-1])) if keys[0] == "columns" else None
        found.append(Guess(key, keys, _topic(look, keys, column), said, column))
    return sorted(found, key=lambda own: (*_BY_CONSEQUENCE, own.topic).index(own.topic))


def rejected_cells(look: Look) -> list[dict[str, Any]]:
    """The first rejected row of each column of each sheet, with the `count` of that column's."""
    if not look.ingested:
        return []
    rejected = look.ingested.inputs.rejected
    counted = rejected.assign(count=rejected.groupby(["file", "column"], dropna=False)["line"].transform("size"))
    return records(counted.drop_duplicates(["file", "column"]))


def is_a_text(entry: object) -> bool:
    """Whether a question's entry dismisses a cell's text. No list of words can tell that one says nothing of damage."""
    return isinstance(entry, dict) and "text" in entry


def owner_of(look: Look, text: str) -> str | None:
    """The structure that an unread note is about, if it is one alone."""
    if not (text and look.ingested):
        return None
    notices = look.ingested.inputs.notices
    owners = notices["structure_id"][notices["text"].str.contains(f'"{text}"', regex=False)].dropna().unique()
    return owners[0] if len(owners) == 1 else None


def _column_headed(look: Look, header: str) -> tuple[Sheet, int] | None:
    sheets = (sheet for sheet in look.sheets if header in sheet.headers)
    return next(((sheet, sheet.headers.index(header)) for sheet in sheets), None)


def _topic(look: Look, keys: Keys, column: tuple[Sheet, int] | None) -> str:
    if column and column[0].meaning(column[1]).startswith(OURS):
        return "rows"
    if keys[0] != "element_types" or len(keys) < 3:
        return str(keys[0])
    if keys[2] != "variables" or len(keys) < 4:
        return str(keys[2])
    if len(keys) > 4:
        return "classes"
    problem = look.config.portfolio.element_types.get(str(keys[1])) if look.config else None
    variable = problem.variables.get(str(keys[3])) if problem else None
    return (variable and variable.kind) or "value"
