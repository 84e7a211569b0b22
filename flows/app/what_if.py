"""The page "What if", and keeping what was tried there."""

from datetime import date
from functools import lru_cache
from typing import Any

from reliab_tasks.arrays import Ints
from reliab_tasks.assessing import Assessed
from reliab_tasks.editing import records as entered
from reliab_tasks.editing.blocks import number_typed
from reliab_tasks.editing.look import Look
from reliab_tasks.editing.offers import changes_offered, headers_of_amounts
from reliab_tasks.errors import InputError
from reliab_tasks.ingest.new_files import edited_meanwhile
from reliab_tasks.messages import message
from reliab_tasks.plain import records
from reliab_tasks.portfolios import what_if
from reliab_tasks.scenarios.elements import Change, answers, assessed_today, elements_of, verdicts

from .actions import Sent, as_shown
from .pages import ids_of
from .reports import changed_structures, typed_date
from .visit import Visit

_BUDGETS = ("budget", "yearly_budget")
_MAY_TAKE_LOAD = ("yes", "watch")


def page(visit: Visit) -> str:
    look = visit.look
    shown = {"offered": changes_offered(look), "columns": headers_of_amounts(look), "ids": ids_of(look)}
    return visit.page("what-if", **shown)


@lru_cache(maxsize=1)
def _assessed(look: Look) -> Assessed:
    config, ingested = look.runnable()
    return assessed_today(config.portfolio, ingested.inputs, date.today())


def prepare(visit: Visit, _: Sent) -> Sent:
    """Assesses the portfolio while the first question is being typed."""
    _assessed(visit.look)
    return {}


def ask(visit: Visit, sent: Sent) -> Sent:
    """The answer to one of the page's forms. With a `date`, it is that of a run with the change recorded."""
    look = as_shown(visit, sent)
    if "change" not in sent:
        found = what_if(look.project.path, _budgets(look, sent))
        shown: dict[str, Any] = {"plan": dict(zip(found.plan.index, records(found.plan), strict=True))}
        shown["crossing"] = records(found.at_target)
    elif loads := _load_on_all(look, sent):
        found = what_if(look.project.path, add_loads=loads)
        moved = [own for own in changed_structures(visit, found) if own["category"] != own["category_before"]]
        shown = {"loads": records(found.loads), "changed": moved}
    elif "date" in sent:
        after = assessed_today(*entered.with_rows(look, *_as_records(look, sent)), date.today())
        shown = {"verdicts": records(verdicts(_assessed(look), after, _elements(look, _change(look, sent), sent)))}
    else:
        change = _change(look, sent)
        shown = {"elements": records(answers(_assessed(look), change, _elements(look, change, sent)))}
    return {"html": visit.render("answer.html", sent=sent, today=date.today(), **shown)}


def keep(visit: Visit, sent: Sent) -> Sent:
    """A budget goes into the config. Any other change becomes a record of its date."""
    look = as_shown(visit, sent)
    if "change" not in sent:
        look.project.save(look.text, look.settings | _budgets(look, sent))
        return {"go": visit.address("run")}
    table, rows = _as_records(look, sent)
    if not rows:
        raise InputError(message("No element may take the load, so there is nothing to keep."))
    entered.enter(look, table, rows)
    return {"go": visit.address("records")}


def _budgets(look: Look, sent: Sent) -> dict[str, Any]:
    plan = look.settings.get("repair_plan") or {}
    given = {key: number_typed(sent[key]) for key in _BUDGETS if sent.get(key)}
    return {"repair_plan": {key: own for key, own in plan.items() if key not in _BUDGETS} | given}


def _change(look: Look, sent: Sent) -> Change:
    offered = changes_offered(look)
    if not 0 <= (number := int(sent["change"])) < len(offered):
        raise edited_meanwhile()
    change = offered[number].change
    if change.kind == "repair" or sent.get("column"):
        return change
    return Change(change.kind, change.type, change.name, number_typed(sent.get("amount", "")))


def _load_on_all(look: Look, sent: Sent) -> dict[str, float | str]:
    """As `what_if` takes it; nothing for any other change."""
    change = _change(look, sent)
    is_on_some = bool(sent.get("structure_id") or sent.get("element_id"))
    if sent.get("column") and is_on_some:
        raise InputError(message("A column gives the load of all the structures. For one of them, type its amount."))
    is_such = change.kind == "load" and not is_on_some
    return {f"{change.type}.{change.name}": sent.get("column") or change.amount} if is_such else {}


def _elements(look: Look, change: Change, sent: Sent) -> Ints:
    element_id = sent.get("element_id", "").strip()
    return elements_of(look.runnable()[1].inputs, change.type, sent.get("structure_id", "").strip(), element_id)


def _as_records(look: Look, sent: Sent) -> tuple[str, list[dict[str, str]]]:
    """The table and its rows. A load on all is kept only where it may go."""
    change = _change(look, sent)
    day = typed_date(sent.get("date")).isoformat()
    if loads := _load_on_all(look, sent):
        found = records(what_if(look.project.path, add_loads=loads).loads)
        amounts = [(own, own["added"]) for own in found if own["answer"] in _MAY_TAKE_LOAD]
    else:
        inputs = look.runnable()[1].inputs
        listed = inputs.elements.iloc[_elements(look, change, sent)]
        found = records(listed[["structure", "element_id"]].join(inputs.structures["structure_id"], on="structure"))
        amounts = [(own, change.amount) for own in found]
    cells = {"variable": change.name, "event": "load_change"}
    if change.kind == "repair":
        repair = look.runnable()[0].portfolio.element_types[change.type].repairs[change.name]
        if repair.restores == "all" and repair.factor > 1:
            raise InputError(message("Enter this as a replacement and a strengthening, under Works and defects."))
        event = "replacement" if repair.restores == "all" else "repair" if repair.restores else "strengthening"
        cells = {"event": event, "value": "", "factor": f"{repair.factor:.12g}" if repair.factor > 1 else ""}
    rows = [
        {"structure_id": own["structure_id"], "element_id": own["element_id"], "date": day, "value": f"{amount:.12g}"}
        | cells
        for own, amount in amounts
    ]
    return "surveys" if change.kind == "value" else "events", rows
