"""Runs an estate through the stages in memory, with no store and no pages."""

import json
from types import SimpleNamespace

import pandas as pd
from estates import AS_OF, Estate

from reliab_tasks.assessment.elements import Solver, assess_elements
from reliab_tasks.assessment.evidence import gather_evidence
from reliab_tasks.assessment.outlook import look_ahead
from reliab_tasks.ingest.config import load_config

NO_CACHE = SimpleNamespace(find_solutions=lambda _: None, save_solutions=lambda **_: None)


def here(_count, work, jobs):
    return [(kept, work(*arguments)) for kept, arguments in jobs]


def looked_ahead(estate):
    evidence = gather_evidence(load_config(estate.config).portfolio, estate.ingest(), AS_OF)
    solver = Solver(evidence.portfolio, NO_CACHE)
    elements = assess_elements(evidence, solver, here)
    outlook = look_ahead(evidence, elements, solver, here)
    ids = evidence.inputs.structures["structure_id"].to_numpy()
    table = elements.table.merge(outlook.years).set_index(ids)
    return table, outlook.tracks.assign(id=ids[outlook.tracks["element"]]).set_index(["id", "variable", "years_ahead"])


def one_element_each(folder, kind, readings, built=1975, settings="", events=()):
    """`readings` maps each structure to a list of (year, variable, values). An event is (structure, date, event)."""
    ids = list(readings)
    rows = [(i, "E", f"{year}-06-01", name, v) for i in ids for year, name, values in readings[i] for v in values]
    tables = {
        "structures": pd.DataFrame({"structure_id": ids, "built": built}),
        "elements": pd.DataFrame({"structure_id": ids, "element_id": "E", "type": "it"}),
        "surveys": pd.DataFrame(rows, columns=["structure_id", "element_id", "date", "variable", "value"]),
        "events": pd.DataFrame(list(events), columns=["structure_id", "date", "event"]),
    }
    return Estate.at(folder, settings, " " + json.dumps({"it": kind}), **tables)
