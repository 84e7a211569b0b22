"""What a run stores of the five stages."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ..code_digest import code_digest
from ..columns.catalog import ELEMENT_RESULTS, STRUCTURE_RESULTS
from ..columns.code import CODE_VALUES
from ..columns.decisions import BUDGET_LEVELS, PLANNED, PROGRAMME, REPAIR_PLAN
from ..columns.elements import FACTORS
from ..columns.evidence import ENSEMBLES, NOTES, VARIABLES
from ..columns.outlook import BETA_HISTORY, CHART_POINTS, FORECASTS, TRACK_POINTS, TRACKS
from ..columns.plans import SURVEY_PLAN
from ..columns.table import Table
from ..columns.verdict import FINDINGS, WEAK_SPOTS
from ..reliability.linear import linearise
from .elements import ElementResults
from .elements.factors import factor_table
from .elements.types import describe_types
from .evidence import Evidence
from .evidence.design import rows_of
from .evidence.surveyed import variables_of
from .outlook import Outlook
from .outlook.chart_points import chart_points
from .outlook.variables.ageing import with_age_factors
from .outlook.years import k_ahead
from .plans import Plans
from .verdict import Verdict


def result_tables(
    evidence: Evidence, elements: ElementResults, outlook: Outlook, verdict: Verdict, plans: Plans
) -> Iterator[tuple[Table, pd.DataFrame]]:
    yield ENSEMBLES, evidence.ensembles
    # The long tables are made here, a batch at a time, so that no stage need hold them.
    for (batch, today, code_values), alpha in zip(outlook.states_today(), elements.alphas, strict=True):
        yield VARIABLES, variables_of(evidence, batch, today)
        yield CODE_VALUES, code_values
        factors = factor_table(batch.current.model, batch.element, linearise(batch.current), batch.known, alpha)
        yield FACTORS, with_age_factors(factors, rows_of(outlook.age_doubts, batch.element)[0], elements.table)
    governing = np.sort(verdict.structures["element"].dropna().to_numpy(int))
    for forecast in outlook.prospects.forecasts:
        yield FORECASTS, k_ahead(outlook.loads, forecast)
        yield CHART_POINTS, chart_points(outlook, forecast, governing)
    ahead = (outlook.years, outlook.life, outlook.code_use, outlook.today)
    yield ELEMENT_RESULTS, _side_by_side("element", elements.table, *ahead)
    yield BETA_HISTORY, outlook.history
    yield TRACKS, outlook.tracks
    yield from outlook.conditions.stored()
    yield STRUCTURE_RESULTS, _side_by_side("structure", verdict.structures, plans.life, plans.repairs.structures)
    yield PLANNED, outlook.planned
    yield REPAIR_PLAN, plans.repairs.rows
    yield PROGRAMME, plans.repairs.programme
    yield BUDGET_LEVELS, plans.repairs.levels
    yield FINDINGS, verdict.findings
    yield WEAK_SPOTS, verdict.weak_spots
    yield NOTES, verdict.notes
    yield SURVEY_PLAN, plans.surveys
    yield TRACK_POINTS, outlook.track_points[outlook.track_points["element"].isin(governing)]


def run_facts(evidence: Evidence, elements: ElementResults, outlook: Outlook, plans: Plans) -> dict[str, Any]:
    """The settings in force, the element types and the studies behind them, so that any later release can render."""
    settings = evidence.portfolio.model_dump(exclude={"element_types", "inputs"})
    facts = {"solved": elements.solved_anew, "settings": settings, "types": describe_types(evidence)}
    facts["build"] = code_digest("assessment", "ingest", "life", "model", "reliability", "uncertainty")[:16]
    if code := evidence.portfolio.code:
        facts["code"] = code.model_dump() | {"is_en_1990": code.is_en_1990}
    return facts | evidence.designs.facts | outlook.facts | {"repair_plan": plans.repairs.facts}


def _side_by_side(key: str, first: pd.DataFrame, *others: pd.DataFrame) -> pd.DataFrame:
    """Of tables that have a row for each element or structure, in order. Unlike a merge, it copies nothing."""
    if not all(np.array_equal(first[key], other[key]) for other in others):
        raise ValueError(f"the tables are not in the order of {key}")
    parts = [first, *(other.drop(columns=key) for other in others)]
    return pd.concat([part.reset_index(drop=True) for part in parts], axis=1)
