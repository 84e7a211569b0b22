"""Sorts the recorded conditions by type and name, and puts each on the scale of damage."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....life.ratings.history import Elements, Records
from ....model.condition import Condition
from ....uncertainty.readings import survey_days
from ...evidence import Evidence
from ...evidence.design import rows_of
from ...evidence.keys import element_keys
from ...evidence.timeline import NEVER, YEAR

EPOCH = 1970  # the year from which days are counted

# Of a scale of whole numbers that is taken as grades: our own choice.
_FEWEST_STEPS = 3
_MOST_STEPS = 20


@dataclass(frozen=True)
class Recorded:
    """One condition on the elements of one type. `records` numbers the elements by their place in `element`."""

    type: str
    name: str
    scale: Condition
    element: Ints
    records: Records
    rows: pd.DataFrame  # of RECORDS, one for each of `records`

    @property
    def span(self) -> float:
        return abs(self.scale.ends[1] - self.scale.ends[0])

    @property
    def threshold(self) -> float | None:
        """The damage to which years and chances are counted."""
        return self.scale.damage_at(self.scale.limit)

    def values(self, damage: Floats) -> Floats:
        best, worst = self.scale.ends
        return np.round(best + damage * (worst - best), 9) + 0.0


def year_of(day: Ints | int) -> Floats:
    """Minus infinity for a date that is unknown."""
    return np.where(day > NEVER, EPOCH + day / YEAR, -np.inf)


def recorded_conditions(evidence: Evidence) -> Iterator[Recorded]:
    for kind, problem in evidence.portfolio.element_types.items():
        element = evidence.designs.members[kind]
        if not (problem.conditions and len(element)):
            continue
        elements = _elements(evidence, element)
        for name, scale in problem.conditions.items():
            if scale.is_measurement:
                continue
            rows = rows_of(evidence.records[evidence.records["condition"] == name], element)[0]
            rows = _worst_of_each_survey(evidence, rows, scale)
            own, day, value = (rows[column].to_numpy() for column in ("element", "day", "value"))
            records = Records(
                elements,
                _step(scale, value),
                np.searchsorted(element, own),
                year_of(day),
                np.clip(scale.damage(value), 0, 1),
                year_of(evidence.timeline.origin(own, day)),
                scale.pace,
            )
            yield Recorded(kind, name, scale, element, records, rows)


def other_damage(recorded: Recorded, every: list[Recorded]) -> Floats:
    """The worst of each element's latest records of its other conditions; NaN where it has none."""
    worst = np.full(len(recorded.element), np.nan)
    for other in (own.records for own in every if own.type == recorded.type and own is not recorded):
        element = other.element[other.latest]
        worst[element] = np.fmax(worst[element], other.damage[other.latest])
    return worst


def _elements(evidence: Evidence, element: Ints) -> Elements:
    timeline = evidence.timeline
    structure = evidence.inputs.elements["structure"].to_numpy()[element]
    series = pd.factorize(evidence.inputs.structures["series"].iloc[structure].astype("str"), sort=True)[0]
    built = year_of(timeline.new_on(element, timeline.today))
    return Elements(element_keys(evidence, element), series, np.where(np.isfinite(built), built, np.nan))


def _worst_of_each_survey(evidence: Evidence, rows: pd.DataFrame, scale: Condition) -> pd.DataFrame:
    """Records from before a replacement are of another element, and are left out."""
    timeline = evidence.timeline
    rows = rows[rows["day"].to_numpy() >= timeline.renewed(rows["element"].to_numpy(), timeline.today)]
    element = rows["element"].to_numpy()
    day = rows["day"].to_numpy()
    day = survey_days(timeline.stint(element, day), day)
    order = np.lexsort((scale.damage(rows["value"].to_numpy()), day, element))
    worst = order[(np.diff(element[order], append=-1) != 0) | (np.diff(day[order], append=NEVER) != 0)]
    return rows.iloc[worst].assign(day=day[worst])


def _step(scale: Condition, value: Floats) -> float:
    steps = abs(scale.ends[1] - scale.ends[0])
    whole = _FEWEST_STEPS <= steps <= _MOST_STEPS and not np.any(np.append(value, scale.ends) % 1)
    return 1 / steps if scale.grades or whole else 0.0
