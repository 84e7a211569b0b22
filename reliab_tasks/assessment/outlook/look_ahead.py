"""Carries every element from its surveys to the as-of date, and on."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...columns.code import CODE_USE, CODE_VALUES
from ...columns.decisions import PLANNED
from ...columns.outlook import AGE_DOUBTS, BETA_HISTORY, TODAY, TRACK_POINTS, TRACKS, YEARS
from ...columns.table import Table
from ...model.batch import Batch
from ...uncertainty.load_steps import LoadSteps
from ..elements import ElementResults
from ..elements.solutions import RunBatches, Solver
from ..evidence import Evidence
from ..evidence.batches import ElementBatch
from ..evidence.notes import joined
from .backtests.auto import AutoChoice
from .backtests.run import backtest_run
from .code.results import value_rows
from .code.use import CodeUse
from .conditions.outlook import ConditionOutlook, forecast_conditions
from .laws.forecasts import Forecasts
from .prospects import Prospects
from .required_life import life_chances
from .states.lives import Lives
from .states.planned import unsolved_events
from .states.steps import load_steps
from .states.works import counted_events
from .variables.matters import KINDS
from .variables.tracks import learn_wear
from .walk import Laws, walk
from .years import years_left


@dataclass(frozen=True)
class Outlook:
    years: pd.DataFrame  # YEARS, for every element
    history: pd.DataFrame  # BETA_HISTORY
    tracks: pd.DataFrame  # TRACKS
    track_points: pd.DataFrame  # TRACK_POINTS, for every element
    age_doubts: pd.DataFrame  # AGE_DOUBTS
    wear: pd.DataFrame  # from `readings_that_matter`
    conditions: ConditionOutlook
    loads: LoadSteps  # by which works and loads divide k
    planned: pd.DataFrame  # PLANNED
    life: pd.DataFrame  # LIFE, for every element
    code_use: pd.DataFrame  # CODE_USE, for every element
    today: pd.DataFrame  # TODAY, for every element
    prospects: Prospects
    breaches: pd.DataFrame  # NOTES on what lies outside its formula's range, with those of the elements' stage
    notes: pd.DataFrame  # NOTES
    facts: dict[str, Any]

    def today_of(self, batch: ElementBatch, number: int) -> Batch:
        """The batch, which has this number, on the as-of date: with its wear, and the works and loads in force."""
        return Lives(self.prospects.evidence, batch, *self.prospects.courses[number]).today().batch

    def states_today(self) -> Iterator[tuple[ElementBatch, Batch, pd.DataFrame]]:
        """Each batch, its state on the as-of date, and its CODE_VALUES. They are made as they are wanted."""
        evidence = self.prospects.evidence
        for number, batch in enumerate(self.prospects.elements.batches):
            today = self.today_of(batch, number)
            use = CodeUse.of(evidence, batch, today)
            yield batch, today, value_rows(batch, use) if use else CODE_VALUES.empty()


def look_ahead(evidence: Evidence, elements: ElementResults, solver: Solver, run_batches: RunBatches) -> Outlook:
    """The back-test chooses the laws, the laws and the events give the states, and all else follows from those."""
    table = elements.table
    tested = backtest_run(evidence, elements.measured_history, table["k0"].to_numpy(float))
    by_k = Forecasts(evidence, elements, [kind for kind, choice in tested.choices.items() if choice.law == "learned"])
    by_variable = {
        kind: learn_wear(evidence, kind, tested.choices.get(kind, AutoChoice()).stretch)
        for kind in evidence.designs.models
        if evidence.portfolio.law_of(kind) == "auto"
    }
    events, notes = counted_events(evidence, elements)
    walked = walk(evidence, elements, events, Laws(by_variable, by_k.fitted), solver, run_batches)

    forecasts = [*walked.forecasts, *by_k.fitted]
    followed = np.concatenate([np.zeros(0, int), *(forecast.element for forecast in forecasts)])
    forecasts.append(by_k.held(np.setdiff1d(table["element"], followed)))
    loads, beta_loads = (_steps(len(table), parts) for parts in (walked.steps_in_k, walked.steps_in_beta))
    doubts = AGE_DOUBTS.joined(walked.doubts)
    prospects = Prospects(
        evidence, elements, solver, walked.courses, forecasts, walked.beta, doubts, walked.curve, beta_loads
    )
    wear = pd.concat([pd.DataFrame(columns=list(KINDS)).astype(KINDS), *walked.wear], ignore_index=True)
    unsolved = unsolved_events(events[~events["done"] & table["status"].isna().to_numpy()[events["element"]]])
    conditions = forecast_conditions(evidence)
    return Outlook(
        YEARS.of(years_left(prospects, loads, wear, by_k.by_parabola())),
        BETA_HISTORY.joined(walked.history),
        TRACKS.joined(walked.tracks),
        TRACK_POINTS.joined(walked.points),
        doubts,
        wear,
        conditions,
        loads,
        PLANNED.joined([*walked.planned, unsolved]).astype({"element": np.int32, "variable": str}),
        life_chances(prospects),
        _every_element(CODE_USE, walked.code_use, len(table)),
        _every_element(TODAY, walked.today, len(table)),
        prospects,
        joined([elements.breaches, *walked.breaches]),
        joined([*notes, *walked.notes, *by_k.notes]),
        {"learned": by_k.learned, "conditions": conditions.facts} | tested.facts,
    )


def _steps(size: int, parts: list[pd.DataFrame]) -> LoadSteps:
    steps = pd.concat(parts) if parts else pd.DataFrame(columns=["element", "day", "step"])
    return load_steps(size, steps["element"], steps)


def _every_element(table: Table, parts: list[pd.DataFrame], count: int) -> pd.DataFrame:
    """The batches' rows, with an empty one for each element that has none."""
    everyone = np.arange(count, dtype=np.int32)
    return table.joined(parts).set_index("element").reindex(everyone).rename_axis("element").reset_index()
