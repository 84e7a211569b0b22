"""What the surveys of a batch say before any solver runs, as tables."""

import numpy as np
import pandas as pd

from ...arrays import Bools
from ...columns.evidence import HISTORY, SURVEYED
from ...messages import message
from ...model.batch import Batch
from .batches import ElementBatch
from .design import rows_of
from .gather import Evidence
from .notes import joined, notes_on
from .states import States, is_capped, knowledge, reserve, reserve_error
from .timeline import dates


def surveyed_elements(evidence: Evidence, batch: ElementBatch) -> pd.DataFrame:
    model, known, day, load_factor = batch.design.model, batch.known, batch.surveyed_on, batch.current.load_factor
    is_inferred = _borrowed(evidence, batch).any(axis=0)
    columns = {
        "element": batch.element,
        "basis": np.select([is_inferred, np.isfinite(day)], ["inferred", "surveyed"], "design"),
        "was_read": (known.count > 0).any(axis=0),
        "survey_date": dates(day),
        "k0": reserve(model, batch.design.moments[0]),
        "k": reserve(model, known.mean) / load_factor,
        "load_factor": load_factor,
        "beta_target": batch.target,
        "screening": evidence.screening[batch.element],
    }
    return SURVEYED.of(pd.DataFrame(columns))


def history_of(evidence: Evidence, batch: ElementBatch, measured_only: bool = False) -> pd.DataFrame:
    """k at each survey; with `measured_only`, without anything borrowed from the series."""
    design, (surveys, owner) = batch.design, rows_of(evidence.surveys, batch.element)
    if measured_only and surveys["pooled_mean"].notna().any():
        own = (surveys["n"] > 0).to_numpy()
        surveys, owner = surveys[own].assign(pooled_mean=np.nan), owner[own]
    states = States.of(design.model, surveys, owner, evidence.timeline)
    known = knowledge(design.model, design.take(states.owner), surveys, states.source, evidence.portfolio)
    k, (error, dof) = reserve(design.model, known.mean), reserve_error(design.model, known)
    element = batch.element[states.owner]
    columns = {"element": element, "day": states.day, "origin": evidence.timeline.origin(element, states.day)}
    reserves = {"k": k, "error": error, "dof": dof, "capped": is_capped(design.model, known)}
    return HISTORY.of(
        pd.DataFrame(columns).assign(**reserves, attributes=surveys["attributes"].array[states.opening_row])
    )


def survey_notes(evidence: Evidence, batch: ElementBatch) -> pd.DataFrame:
    model, element, known, borrowed = batch.design.model, batch.element, batch.known, _borrowed(evidence, batch)
    inferred = message("Inferred: values that were not read, or thinly, are borrowed from the series.")
    capped = message("The latest reading is at the top of its scale and means at least that much.")
    notes = [
        notes_on(element[borrowed.any(axis=0) & (known.count > 0).any(axis=0)], inferred),
        notes_on(element[is_capped(model, known)], capped),
    ]
    for name, (low, high) in evidence.designs.tested_ranges(batch.type).items():
        value = known.mean[model.names.index(name)]
        text = message(
            "{name} lies outside the range of the model's tests, {low:g} to {high:g}.",
            name=name,
            low=low,
            high=high,
        )
        notes.append(notes_on(element[(value < low) | (value > high)], text))
    return joined(notes)


def variables_of(evidence: Evidence, batch: ElementBatch, today: Batch) -> pd.DataFrame:
    """The inputs of each element, leaving out the constants that are simply its type's."""
    element, design, known, source = batch.element, batch.design, batch.known, batch.source
    surveys, as_designed = rows_of(evidence.surveys, element)[0], evidence.designs.of(batch.type, element)[2]
    origin = np.where(_borrowed(evidence, batch), "inferred", np.where(source >= 0, "survey", as_designed))
    follows = np.array([variable.follows is not None for variable in design.model.variables])[:, None]
    origin[follows & (origin == "type") & (known.mean != design.model.design()[0])] = "derived"
    mean_today, std_today = today.moments
    has_moved = (mean_today != known.mean) | (std_today != known.std)
    column, row = np.nonzero(((known.std > 0) | (origin != "type") | has_moved).T)
    of_survey = ["day", "mean", "lowest", "highest", "file", "line", "last_line", "other_files"]
    read = surveys[of_survey].reset_index(drop=True).reindex(source[row, column])
    return pd.DataFrame(
        {
            "element": element[column],
            "variable": pd.Categorical.from_codes(row, design.model.names),
            "design_mean": design.moments[0][row, column],
            "mean": known.mean[row, column],
            "std": known.std[row, column],
            "mean_projected": np.where(has_moved, mean_today, np.nan)[row, column],
            "std_projected": np.where(has_moved, std_today, np.nan)[row, column],
            "n": known.count[row, column].astype(np.int32),
            "read_mean": read["mean"].to_numpy(float),
            "lowest": read["lowest"].to_numpy(float),
            "highest": read["highest"].to_numpy(float),
            "source": pd.Categorical(origin[row, column]),
            "survey_date": dates(read["day"].to_numpy(float)),
            "file": read["file"].array,
            "line": read["line"].astype("Int32").array,
            "last_line": read["last_line"].astype("Int32").array,
            "other_files": read["other_files"].eq(True).to_numpy(),
        }
    )


def _borrowed(evidence: Evidence, batch: ElementBatch) -> Bools:
    return np.append(
        rows_of(evidence.surveys[["element", "pooled_mean"]], batch.element)[0]["pooled_mean"].notna(), False
    )[batch.source]
