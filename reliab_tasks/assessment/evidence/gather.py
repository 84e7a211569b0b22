"""Gathers what is known of a portfolio."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats
from ...columns.evidence import ENSEMBLES, RECORDS, SURVEYS
from ...inputs import Inputs
from ...model.portfolio import Portfolio
from .bearings import add_bearings
from .design import Designs, find_designs, rows_of
from .ensembles import find_ensembles
from .expected import harmful_side
from .notes import joined
from .surveys import group_surveys
from .targets import element_targets
from .timeline import Timeline, days
from .wearing import can_wear


@dataclass(frozen=True)
class Evidence:
    """Arrays have an entry for each element. Tables are sorted by element and day, and end at the as-of date."""

    portfolio: Portfolio
    as_of: date
    inputs: Inputs  # without its readings, which are in the next three
    surveys: pd.DataFrame  # SURVEYS, of variables
    visits: pd.DataFrame  # VISITS
    records: pd.DataFrame  # RECORDS, of conditions
    ensembles: pd.DataFrame  # ENSEMBLES
    designs: Designs
    timeline: Timeline
    target: Floats
    measurable: dict[str, Bools]  # of each type's variables
    wearing: dict[str, Bools]  # likewise
    harmful: dict[str, Floats]  # likewise: +1 where a larger value harms, −1 where a smaller one does
    odd_readings: pd.DataFrame  # ODD_READINGS
    notes: pd.DataFrame  # NOTES
    screening: Bools  # whether a recorded condition stands for one of its variables

    @property
    def in_use(self) -> Bools:
        """Of each structure."""
        return self.inputs.structures["in_use"].to_numpy(bool)

    @property
    def is_durability(self) -> Bools:
        """Whether each element's limit is one of durability, and no collapse."""
        durable = [kind for kind, problem in self.portfolio.element_types.items() if problem.limit == "durability"]
        return self.inputs.elements["type"].isin(durable).to_numpy()


def gather_evidence(portfolio: Portfolio, inputs: Inputs, as_of: date) -> Evidence:
    designs, timeline = find_designs(portfolio, inputs), Timeline.of(inputs, as_of)
    readings, records = _readings_and_records(portfolio, inputs, designs, timeline)
    measured = group_surveys(portfolio, readings, designs, timeline)
    ensembles, surveys = find_ensembles(portfolio, inputs, designs, timeline, measured)
    screened = add_bearings(portfolio, designs, timeline, surveys, records)
    surveys = screened.surveys
    measurable = _measurable(designs, surveys)
    return Evidence(
        portfolio,
        as_of,
        _still_needed(inputs),
        SURVEYS.of(surveys),
        measured.visits,
        RECORDS.of(records),
        ENSEMBLES.of(ensembles.sort_values("structure", kind="stable")),
        designs,
        timeline,
        element_targets(portfolio, inputs),
        measurable,
        {kind: can_wear(model, measurable[kind]) for kind, model in designs.models.items()},
        {kind: harmful_side(model) for kind, model in designs.models.items()},
        measured.odd_readings,
        joined([designs.notes, measured.notes, screened.notes]),
        screened.screening,
    )


def _still_needed(inputs: Inputs) -> Inputs:
    """The rest is in the store already, and is much of a large run's memory."""
    return replace(
        inputs,
        readings=inputs.readings.iloc[:0].copy(),
        structures=inputs.structures.drop(columns=["lat", "lon", "file", "line"]),
        design_values=inputs.design_values[["element", "variable", "value"]],
        elements=inputs.elements.drop(columns=["file", "line"]),
    )


def _readings_and_records(
    portfolio: Portfolio, inputs: Inputs, designs: Designs, timeline: Timeline
) -> tuple[pd.DataFrame, pd.DataFrame]:
    readings = inputs.readings
    known, is_record = days(readings["date"]) <= timeline.today, np.zeros(len(readings), bool)
    for kind, problem in portfolio.element_types.items():
        if problem.conditions:
            own = np.isin(readings["element"], designs.members[kind])
            is_record |= own & readings["variable"].isin(list(problem.conditions)).to_numpy()
    records = readings[known & is_record].rename(columns={"variable": "condition"})
    records = records.assign(day=days(records["date"]))[RECORDS.names]
    is_reading = known & ~is_record
    return (
        readings if is_reading.all() else readings[is_reading],
        records.sort_values(["element", "day"], kind="stable", ignore_index=True),
    )


def _measurable(designs: Designs, surveys: pd.DataFrame) -> dict[str, Bools]:
    """As stated; else what has a cost of reading, a random strength or size, and what has been read before."""
    measurable = {}
    for kind, model in designs.models.items():
        read = set(rows_of(surveys[["element", "variable"]], designs.members[kind])[0]["variable"].unique())
        usual = [
            bool(variable.reading_cost)
            or name in read
            or (role in ("strength", "geometry") and not variable.is_constant)
            for name, variable, role in zip(model.names, model.variables, model.kinds, strict=True)
        ]
        stated = [variable.measurable for variable in model.variables]
        measurable[kind] = np.where([given is None for given in stated], usual, np.array(stated, bool))
    return measurable
