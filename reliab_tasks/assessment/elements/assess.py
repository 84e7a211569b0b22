"""Sends the batches out to be solved, and gathers their results."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...columns.elements import SOLVED
from ...columns.evidence import HISTORY, SURVEYED
from ...model.state import State
from ..evidence import Evidence
from ..evidence.batches import Batches, ElementBatch
from ..evidence.notes import joined, notes_on
from ..evidence.surveyed import history_of, survey_notes, surveyed_elements
from ..evidence.timeline import dates
from .batch import assess_batch
from .solutions import Memo, RunBatches, Solver

_FEW_WORDS = ("basis", "status", "method", "reason", "model_influence")


@dataclass(frozen=True)
class ElementResults:
    """`table` has a row for every element, empty for one whose type has conditions alone."""

    table: pd.DataFrame  # SURVEYED and SOLVED
    batches: Batches
    alphas: list[Floats]  # FORM's sensitivities, for each batch
    history: pd.DataFrame  # HISTORY
    measured_history: pd.DataFrame  # the same without anything borrowed
    notes: pd.DataFrame  # NOTES, with those of the evidence
    breaches: pd.DataFrame  # NOTES on what lies outside its formula's range
    solved_anew: int


def assess_elements(evidence: Evidence, solver: Solver, run_batches: RunBatches) -> ElementResults:
    batches, pools = Batches(evidence), evidence.portfolio.pooling == "series"

    def jobs() -> Iterator[tuple[ElementBatch, tuple[ElementBatch, Memo]]]:
        for batch in batches:
            yield batch, (batch, solver.memo(State(batch.current), State(batch.design)))

    solved_anew = 0
    alphas, surveyed, solved, history, measured, breaches, notes = [], [], [], [], [], [], [evidence.notes]
    for batch, found in run_batches(len(batches), assess_batch, jobs()):
        breaches.append(notes_on(batch.element[found.breaches["place"]], found.breaches["text"]))
        doubted = found.elements.drop(found.breaches["place"].unique()).dropna(subset="reason")
        notes += [survey_notes(evidence, batch), notes_on(doubted["element"], doubted["reason"], doubt=True)]
        alphas.append(found.alpha)
        surveyed.append(surveyed_elements(evidence, batch))
        solved.append(found.elements)
        history.append(history_of(evidence, batch))
        measured += [history_of(evidence, batch, measured_only=True)] if pools else []
        solver.keep(found.new)
        solved_anew += found.solved_anew
    table = SURVEYED.joined(surveyed).merge(SOLVED.joined(solved), on="element")
    whole_history = HISTORY.joined(history)
    return ElementResults(
        _with_every_element(evidence, table).astype(dict.fromkeys(_FEW_WORDS, "category")),
        batches,
        alphas,
        whole_history,
        HISTORY.joined(measured) if pools else whole_history,
        joined(notes),
        joined(breaches),
        solved_anew,
    )


def _with_every_element(evidence: Evidence, table: pd.DataFrame) -> pd.DataFrame:
    """Adds those that have conditions alone, for which a record is a survey."""
    everyone = np.arange(len(evidence.target))
    if len(table) == len(everyone):
        return table
    table = table.astype({"was_read": "boolean"}).set_index("element").reindex(everyone)
    recorded = evidence.records.groupby("element")["day"].max().reindex(everyone)
    return table.assign(
        element=everyone,
        basis=table["basis"].fillna(pd.Series(np.where(recorded.notna(), "surveyed", "design"))),
        was_read=table["was_read"].fillna(recorded.notna()).astype(bool),
        survey_date=table["survey_date"].where(table["basis"].notna(), dates(recorded.to_numpy(float))),
    ).reset_index(drop=True)
