"""The pages on which a project is described."""

from functools import partial
from typing import Any

from reliab_tasks import limits
from reliab_tasks.editing.adding import projects_in
from reliab_tasks.editing.blocks import types_in
from reliab_tasks.editing.grid import Grid, column_at
from reliab_tasks.editing.look import Look
from reliab_tasks.editing.offers import offers_of, quantities_of
from reliab_tasks.editing.questions import guesses_of, owner_of, rejected_cells
from reliab_tasks.editing.records import records_of
from reliab_tasks.editing.scales import scales_of
from reliab_tasks.editing.schema import Field, field_at
from reliab_tasks.editing.types import is_measured, unread_wearing, values_of
from reliab_tasks.ingest.drafts.built_in import built_in_types
from reliab_tasks.ingest.sheets.headers import COLUMNS

from .visit import Visit

_MOST_SUGGESTED = 2000  # ids, in a list to choose from


def start(visit: Visit) -> str:
    return visit.render("start.html", projects=projects_in(visit.home), largest=limits.TABLE_BYTES)


def sheets(visit: Visit) -> str:
    """One sheet, around the line that is asked for."""
    look = visit.look
    sheet = next((own for own in look.sheets if own.table.file == visit.query.get("sheet")), None)
    sheet = sheet or next(iter(look.sheets), None)
    line = visit.query.get("line", "")
    grid = Grid.of(look, sheet, int(line) if line.isdecimal() else None) if sheet else None
    read = {meaning.partition(":")[2] for meaning in sheet.meanings.values()} if sheet else set()
    scales = [scale for scale in scales_of(look) if read & set(scale.names)]
    of_types = {"kinds": list(_types(look)), "has_types": any(own.has("type") for own in look.sheets)}
    return visit.page("sheets", sheet=sheet, grid=grid, scales=scales, **of_types, **_forms(look))


def questions(visit: Visit) -> str:
    look = visit.look
    values = {kind: {own.name: own for own in values_of(look, kind)} for kind in _types(look)}
    shown: dict[str, Any] = {"guesses": guesses_of(look), "scales": scales_of(look), "values": values}
    shown["wearing"] = {kind: unread_wearing(look, kind) for kind in _types(look)}
    shown["rejected"] = rejected_cells(look)
    return visit.page("questions", column_at=partial(column_at, look), **shown, **_forms(look))


def types(visit: Visit) -> str:
    """One element type. With `type` empty, one that is to be added."""
    look = visit.look
    known = types_in(look.settings)
    kind = visit.query.get("type", next(iter(known), ""))
    kind = kind if kind in known else ""
    problem = _types(look).get(kind)
    shown = {
        "kinds": known,
        "kind": kind,
        "problem": problem,
        "values": values_of(look, kind) if problem else [],
        "wearing": unread_wearing(look, kind) if problem else {},
        "is_measured": bool(problem) and is_measured(look, kind),
        "scales": [scale for scale in scales_of(look) if kind in dict(scale.members)],
        "count": int((look.ingested.inputs.elements["type"] == kind).sum()) if look.ingested else None,
    }
    return visit.page("types", **shown, **_forms(look))


def records(visit: Visit) -> str:
    look = visit.look
    owner = owner_of(look, visit.query.get("description", ""))
    return visit.page(
        "records", owner=owner, records=records_of(look), ids=ids_of(look), quantities=quantities_of(look)
    )


def settings(visit: Visit) -> str:
    return visit.page("settings", **_forms(visit.look))


def ids_of(look: Look) -> dict[str, list[str]]:
    """The first of the structures' and the elements' ids."""
    if not look.ingested:
        return {}
    inputs = look.ingested.inputs
    ids = {"structures": inputs.structures["structure_id"], "elements": inputs.elements["element_id"]}
    return {name: own.drop_duplicates().head(_MOST_SUGGESTED).tolist() for name, own in ids.items()}


def _types(look: Look) -> dict[str, Any]:
    return look.config.portfolio.element_types if look.config and types_in(look.settings) else {}


def _forms(look: Look) -> dict[str, Any]:
    """What the templates build their fields from."""

    def field(*keys: str) -> Field | None:
        return field_at(keys, look.settings, look.config.portfolio if look.config else None, partial(offers_of, look))

    return {"field": field, "quantities": quantities_of(look), "models": built_in_types(), "ours": COLUMNS}
