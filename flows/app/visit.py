"""One request: its project, its language, and the templates in that language."""

import json
import operator
import re
from dataclasses import dataclass
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from starlette.exceptions import HTTPException

from reliab_tasks import limits
from reliab_tasks.editing.adding import projects_in
from reliab_tasks.editing.blocks import dotted
from reliab_tasks.editing.look import Look, look_at
from reliab_tasks.editing.project import Project, version_of
from reliab_tasks.editing.questions import is_a_text
from reliab_tasks.errors import InputError
from reliab_tasks.ingest.cells.findings import warns
from reliab_tasks.ingest.tables.rows import MissingColumn
from reliab_tasks.messages import message
from reliab_tasks.model.yaml_text import Keys, parse_yaml
from reliab_tasks.report.language import Language, language
from reliab_tasks.report.question_words import sentences_of
from reliab_tasks.report.terms import CATEGORIES, SIGNS, TERMS

from .runs import Runs
from .uploads import Uploads

_HOME = "~"  # the key of the project that is the app's own folder
# The readers' own errors tell what to write in the config.
_LACKING = {
    "structure_id": message("Say which column names the structure, or that the sheet is called after it."),
    "element_id": message("Say which column names the element, or untick the list of elements."),
    "date": message("Say which column holds the date, or type one date for the sheet."),
    "built": message("Say which column holds the year built, or type one year for all."),
    "variable": message("Say which column holds a grade, a rating or a reading."),
}


@dataclass
class Visit:
    home: Path
    root: str  # of every address
    lang: str
    key: str | None  # of the project
    query: dict[str, str]
    runs: Runs
    uploads: Uploads

    @property
    def words(self) -> Language:
        return language(self.lang)

    @cached_property
    def project(self) -> Project:
        for project in projects_in(self.home):
            if self.key_of(project) == self.key:
                return project
        raise HTTPException(404)

    @cached_property
    def look(self) -> Look:
        return look_at(self.project)

    @property
    def kept_query(self) -> dict[str, str]:
        """What the same page needs in another language."""
        return {name: self.query[name] for name in ("sheet", "line", "type") if name in self.query}

    def key_of(self, project: Project) -> str:
        """What stands for it in an address."""
        return _HOME if project.folder == self.home else project.folder.name

    def address(self, page: str, project: Project | None = None, **query: Any) -> str:
        """Of one of a project's pages."""
        key = self.key_of(project) if project else self.key
        asked = urlencode({name: value for name, value in query.items() if value is not None})
        return f"{self.root}/{self.lang}/{quote(key or '', safe='')}/{page}{'?' * bool(asked)}{asked}"

    def render(self, template: str, **values: Any) -> str:
        """The page or the fragment."""
        return _environment(self.lang).get_template(template).render(visit=self, **values)

    def page(self, name: str, **values: Any) -> str:
        """One of the project's, with what they all show."""
        look = self.look
        asked = len(look.ingested.questions) if look.ingested else 0
        common = {"step": name, "look": look, "version": version_of(look.text), "ledger_questions": asked}
        common["largest"] = limits.TABLE_BYTES
        return self.render(f"{name.replace('-', '_')}.html", **common, **values)

    def worded(self, error: InputError) -> str:
        """With its place, and in the page's language if the catalog has it."""
        lacking = _LACKING.get(error.name) if isinstance(error, MissingColumn) else None
        where = f"{dotted(*error.keys)}: "
        cause = self.words.stored(lacking or error.cause.removeprefix(where))
        cause = where + cause if error.cause.startswith(where) else cause
        file = Path(error.file or "").name
        if not file or (error.keys and file == self.project.path.name):  # its field is its place
            return cause
        line = self.words.text("line {line}", line=error.line) if error.line else ""
        column = self.words.quoted(error.column) if error.column else ""
        return f"{', '.join(filter(None, (file, line, column)))}: {cause}"

    def way_to(self, error: InputError) -> str | None:
        """The address of the cell or the field that it is about. None if the config cannot be read at all."""
        file = str(error.file or "")
        if Path(file).name == self.project.path.name:
            keys = error.keys or self._keys_on(error.line)
            if keys[:1] == ("element_types",) and len(keys) > 1:
                return self.address("types", type=keys[1], at=json.dumps(keys))
            return self.address("settings", at=json.dumps(keys)) if keys else None
        for sheet in self.look.sheets:
            if file in (sheet.table.file, sheet.file):
                return self.address("sheets", sheet=sheet.table.file, line=error.line, column=error.column)
        return self.address("settings", at=json.dumps(["inputs"])) if file else self.address("sheets")

    def _keys_on(self, line: int | None) -> Keys:
        lines = parse_yaml(self.look.text, "").lines if self.look.settings else {}
        return min((keys for keys, own in lines.items() if keys and own == line), key=len, default=())


@cache
def _environment(lang: str) -> jinja2.Environment:
    loader = jinja2.PackageLoader(str(__package__), "templates")
    env = jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    words = language(lang)
    env.filters |= {name: getattr(words, name) for name in ("number", "beta", "utilization", "exact", "years", "date")}
    env.filters |= {name: getattr(words, name) for name in ("stored", "quoted", "unit")}
    env.filters["sentences"] = partial(sentences_of, words)
    env.filters["term"] = lambda code: words.text(TERMS.get(code) or code)
    env.filters["title_of"] = words.text
    env.filters["as_name"] = partial(json.dumps, ensure_ascii=False)
    env.filters["typed"] = lambda value: "" if value is None else f"{value:.12g}" if isinstance(value, float) else value
    env.filters["in_dict"] = lambda key, block: block[key]
    env.filters["reason"] = partial(_reason, words)
    env.tests |= {"contains": operator.contains, "warning": warns, "a_text": is_a_text}
    env.globals |= {"_": words.text, "lang": lang, "signs": SIGNS, "categories": CATEGORIES}
    return env


def _reason(words: Language, text: str | None) -> str:
    """A finding may be followed by the elements that it concerns, in brackets."""
    return words.stored(re.sub(r"(?<=\.) (?=\[.*\]$)", "\n", text or ""))
