"""What the pages' buttons do. Each gives the address to `go` to, or the `html` to show."""

from datetime import date
from typing import Any

from starlette.exceptions import HTTPException

from reliab_tasks.editing import adding, records
from reliab_tasks.editing.blocks import Block
from reliab_tasks.editing.changes import changed, changes_of
from reliab_tasks.editing.look import Look
from reliab_tasks.editing.project import version_of
from reliab_tasks.errors import InputError
from reliab_tasks.ingest.new_files import edited_meanwhile
from reliab_tasks.ingest.portfolio import ingest
from reliab_tasks.scenarios.design import weakest_design

from .visit import Visit

Sent = dict[str, Any]


def new_project(visit: Visit, sent: Sent) -> Sent:
    project = adding.start_from(visit.home, visit.uploads.taken(sent.get("files", [])))
    return {"go": visit.address("sheets", project)}


def open_demo(visit: Visit, _: Sent) -> Sent:
    return {"go": visit.address("run", adding.demo_in(visit.home))}


def add_files(visit: Visit, sent: Sent) -> Sent:
    """Leads to the first sheet that is new."""
    known = visit.look.files
    replaced = sent.get("replaces") or None
    if replaced not in (None, *known):
        raise edited_meanwhile()
    adding.add_to(visit.project, visit.uploads.taken(sent.get("files", [])), replaced)
    del visit.look
    new = (sheet.table.file for sheet in visit.look.sheets if sheet.file not in known)
    return {"go": visit.address("sheets", sheet=next(new, None))}


def as_shown(visit: Visit, sent: Sent) -> Look:
    """The project, if its config is still the one that the page was made from."""
    if sent.get("version") != version_of(visit.look.text):
        raise edited_meanwhile()
    return visit.look


def _settings(visit: Visit, sent: Sent) -> Block:
    return changed(as_shown(visit, sent), changes_of(sent.get("changes", [])))


def save(visit: Visit, sent: Sent) -> Sent:
    """The fields that were changed."""
    visit.project.save(visit.look.text, _settings(visit, sent))
    return {}


def design(visit: Visit, sent: Sent) -> Sent:
    """ξ, β and the utilization of a type, as its form stands. Nothing is saved."""
    look = visit.look
    try:
        settings = _settings(visit, sent)
        if settings == look.settings:
            config, ingested = look.runnable()
            inputs = ingested.inputs
        else:
            config = look.project.config_of(look.project.with_settings(look.text, settings))
            inputs = ingest(config, date.today())
        problem = config.portfolio.element_types.get(sent["type"])
        found = weakest_design(config.portfolio, inputs, sent["type"]) if problem and problem.has_formulas else None
    except InputError as error:
        return {"html": visit.render("design.html", cause=visit.worded(error))}
    return {"html": visit.render("design.html", design=found)}


def enter_record(visit: Visit, sent: Sent) -> Sent:
    """Works, a load, a defect or a reading."""
    if sent.get("table") not in records.COLUMNS:
        raise HTTPException(400)
    row = {name: str(sent.get(name, "")).strip() for name in records.COLUMNS[sent["table"]]}
    records.enter(as_shown(visit, sent), sent["table"], [row])
    return {"go": visit.address("records")}


def withdraw_record(visit: Visit, sent: Sent) -> Sent:
    records.withdraw(visit.look, str(sent.get("file")))
    return {}
