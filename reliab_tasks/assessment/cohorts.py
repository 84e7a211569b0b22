"""Cuts the portfolio into cohorts: elements of one type, with all that is needed to assess them anywhere."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ..arrays import Bools, Floats, Ints
from ..inputs import Inputs
from ..messages import message
from ..model.batch import Batch
from ..model.portfolio import Portfolio
from ..uncertainty.readings import Knowledge
from .basis import Basis, establish_basis, rows_of
from .ensembles import Ensembles, find_ensembles
from .notes import joined, notes_on
from .states import States, as_batch, is_capped, knowledge, reserve, reserve_error
from .surveys import summarise
from .targets import structure_targets
from .timeline import YEAR, Timeline, dates

COHORT_SIZE = 10_000


@dataclass(frozen=True)
class Cohort:
    """What the solver needs. It holds no reference to the portfolio's tables, so it can be sent to a worker."""

    portfolio: Portfolio
    element: Ints
    design: Batch
    current: Batch
    known: Knowledge
    measurable: Bools
    target: Floats


@dataclass(frozen=True)
class Working:
    """What the surveys of a cohort say before any solver runs."""

    elements: pd.DataFrame  # element, basis, was_read, survey_date, k0, k, load_factor
    variables: pd.DataFrame
    history: pd.DataFrame  # k at each survey
    measured_history: pd.DataFrame  # the same without anything borrowed
    notes: pd.DataFrame


@dataclass(frozen=True)
class Estate:
    portfolio: Portfolio
    as_of: date
    inputs: Inputs
    basis: Basis
    timeline: Timeline
    ensembles: Ensembles
    target: Floats  # of each element
    measurable: dict[str, Bools]  # of each type's variables
    notes: pd.DataFrame

    @classmethod
    def of(cls, portfolio: Portfolio, inputs: Inputs, as_of: date) -> "Estate":
        basis, timeline = establish_basis(portfolio, inputs), Timeline.of(inputs, as_of)
        surveys = summarise(portfolio, inputs, basis, timeline)
        ensembles = find_ensembles(portfolio, inputs, basis, timeline, surveys)
        target = structure_targets(portfolio, inputs)[inputs.elements["structure"].to_numpy()]
        inputs = replace(inputs, readings=inputs.readings.iloc[:0].copy())  # the largest table has done its work
        measurable, notes = _measurable(basis, ensembles.surveys), joined([basis.notes, surveys.notes])
        return cls(portfolio, as_of, inputs, basis, timeline, ensembles, target, measurable, notes)

    def groups(self) -> list[tuple[str, Ints]]:
        groups = [
            (kind, members[start : start + COHORT_SIZE])
            for kind, members in self.basis.members.items()
            for start in range(0, len(members), COHORT_SIZE)
        ]
        # With no element at all, one empty cohort still gives every table its columns.
        return groups or list(self.basis.members.items())[:1]

    def cohorts(self) -> Iterator[tuple[Cohort, Working]]:
        for kind, element in self.groups():
            yield self._cohort(kind, element)

    def _cohort(self, kind: str, element: Ints) -> tuple[Cohort, Working]:
        model, timeline = self.basis.models[kind], self.timeline
        mean, std, design_source = self.basis.design(kind, element)
        design = Batch.of(model, mean, std)
        surveys, owner = rows_of(self.ensembles.surveys, element)
        states = States.of(model, surveys, owner, timeline)
        source, day = states.current(element, timeline)
        known = knowledge(model, design, surveys, source, self.portfolio)
        load_factor = timeline.loads.take(element).at(np.where(np.isnan(day), timeline.today, day) / YEAR)

        history = measured = self._history(design, surveys, states, element)
        if surveys["pooled_mean"].notna().any():
            own = (surveys["n"] > 0).to_numpy()
            unpooled = surveys[own].assign(pooled_mean=np.nan)
            measured = self._history(design, unpooled, States.of(model, unpooled, owner[own], timeline), element)
        borrowed = np.append(surveys["pooled_mean"].notna(), False)[source]
        elements = pd.DataFrame(
            {
                "element": element,
                "basis": np.select([borrowed.any(axis=0), np.isfinite(day)], ["inferred", "surveyed"], "design"),
                "was_read": (known.count > 0).any(axis=0),
                "survey_date": dates(day),
                "k0": reserve(model, design.moments[0]),
                "k": reserve(model, known.mean) / load_factor,
                "load_factor": load_factor,
            }
        )
        design_source = np.where(borrowed, "inferred", np.where(source >= 0, "survey", design_source))
        variables = _variables(element, design, known, surveys, source, design_source)
        notes = self._notes(kind, element, known, borrowed, day)
        current = as_batch(known, source >= 0, design, load_factor)
        cohort = Cohort(self.portfolio, element, design, current, known, self.measurable[kind], self.target[element])
        return cohort, Working(elements, variables, history, measured, notes)

    def _history(self, design: Batch, surveys: pd.DataFrame, states: States, element: Ints) -> pd.DataFrame:
        known = knowledge(design.model, design.take(states.owner), surveys, states.source, self.portfolio)
        k, (error, dof) = reserve(design.model, known.mean), reserve_error(design.model, known)
        element = element[states.owner]
        return pd.DataFrame(
            {"element": element, "day": states.day, "origin": self.timeline.origin(element, states.day)}
            | {"k": k, "error": error, "dof": dof, "capped": is_capped(design.model, known)}
            | {"attributes": surveys["attributes"].array[states.opening_row]}
        )

    def _notes(self, kind: str, element: Ints, known: Knowledge, borrowed: np.ndarray, day: Floats) -> pd.DataFrame:
        model = self.basis.models[kind]
        repaired = day < self.timeline.origin(element, self.timeline.today)
        unsurveyed = message("Not surveyed. The design values are used, and wear is unknown.")
        inferred = message("Inferred: values that were not read, or thinly, are borrowed from the series.")
        stale = message("Repaired since the latest survey. The readings from before the repair are used.")
        capped = message("The latest reading is at the top of its scale and means at least that much.")
        notes = [
            notes_on(element[np.isnan(day)], unsurveyed, doubt=True),
            notes_on(element[borrowed.any(axis=0) & ~(known.count > 0).any(axis=0)], inferred, doubt=True),
            notes_on(element[borrowed.any(axis=0) & (known.count > 0).any(axis=0)], inferred),
            notes_on(element[repaired], stale, doubt=True),
            notes_on(element[is_capped(model, known)], capped),
        ]
        for name, (low, high) in self.basis.tested_ranges(kind).items():
            value = known.mean[model.names.index(name)]
            text = message(
                "{name} lies outside the range of the model's tests, {low:g} to {high:g}.",
                name=name,
                low=low,
                high=high,
            )
            notes.append(notes_on(element[(value < low) | (value > high)], text))
        return joined(notes)


def by_element(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """The cohorts' tables as one. The list is emptied, so that they are not held twice."""
    whole = pd.concat(parts, ignore_index=True)
    parts.clear()
    return whole.sort_values("element", kind="stable", ignore_index=True)


def _measurable(basis: Basis, surveys: pd.DataFrame) -> dict[str, Bools]:
    """As stated; else what has a cost of reading, a random strength or size, and what has been read before."""
    measurable = {}
    for kind, model in basis.models.items():
        read = set(rows_of(surveys[["element", "variable"]], basis.members[kind])[0]["variable"].unique())
        usual = [
            bool(variable.reading_cost)
            or name in read
            or (role in ("strength", "geometry") and not variable.is_constant)
            for name, variable, role in zip(model.names, model.variables, model.kinds, strict=True)
        ]
        stated = [variable.measurable for variable in model.variables]
        measurable[kind] = np.where([given is None for given in stated], usual, np.array(stated, bool))
    return measurable


def _variables(
    element: Ints, design: Batch, known: Knowledge, surveys: pd.DataFrame, source: Ints, origin: np.ndarray
) -> pd.DataFrame:
    """The inputs of each element, leaving out the constants that are simply its type's."""
    column, row = np.nonzero(((known.std > 0) | (origin != "type")).T)
    read = (
        surveys[["day", "file", "line", "last_line", "other_files"]].reset_index(drop=True).reindex(source[row, column])
    )
    return pd.DataFrame(
        {
            "element": element[column],
            "variable": pd.Categorical.from_codes(row, design.model.names),
            "design_mean": design.moments[0][row, column],
            "mean": known.mean[row, column],
            "std": known.std[row, column],
            "n": known.count[row, column].astype(np.int32),
            "source": pd.Categorical(origin[row, column]),
            "survey_date": dates(read["day"].to_numpy(float)),
            "file": read["file"].array,
            "line": read["line"].astype("Int32").array,
            "last_line": read["last_line"].astype("Int32").array,
            "other_files": read["other_files"].eq(True).to_numpy(),
        }
    )
