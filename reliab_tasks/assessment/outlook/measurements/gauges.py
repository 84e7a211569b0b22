"""A measurement's readings as losses, with the scale and the error that nobody has stated."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....life.measured.cleaning import ROUNDING_ERROR, Cleaned, cleaned, last_digit, roughness, usual_error
from ....life.measured.grid import grid_for
from ....life.measured.law import Fan, MeasuredLaw
from ....life.measured.losses import Losses
from ....life.measured.trend import MOVES
from ....life.measured.windows import trends_of
from ....model.condition import Condition
from ...evidence import Evidence
from ...evidence.design import rows_of
from ...evidence.timeline import YEAR
from ..company import company_of, series_of
from .thresholds import thresholds_of

# These are our own choices. The reference is the element's limit, or with none the largest reading of the type.
_TYPICAL_LOSS = 0.2  # of the reference, in 50 years
_AS_BUILT = 1.25  # typical losses: how far from 0 a new element may read, as a beam sags under its own weight
_ANY_START = 10.0  # the same, for what does not start from 0
_UNSTATED_ERROR = 0.005  # of the reference, or of the room to the limit if that is less
_FEWEST_RESIDUALS = 5  # from which the type's readings show their own error
_SUSPICION = 0.2  # the chance that it moves, since somebody saw a reason to watch it
_COARSEST_DIGIT = 0.05  # of the reference


@dataclass(frozen=True)
class Gauges:
    """One measurement on the elements of one type."""

    evidence: Evidence
    type: str
    name: str
    scale: Condition
    levels: dict[str, Floats]  # its thresholds, for each element
    rows: pd.DataFrame  # of RECORDS: the worst reading of each visit, with the element's `place`

    @property
    def element(self) -> Ints:
        return self.evidence.designs.members[self.type]

    @cached_property
    def limit(self) -> Floats:
        """The threshold that years and chances are counted to."""
        return self.levels[self.scale.limit] if self.scale.limit else np.full(len(self.element), np.nan)

    @cached_property
    def latest(self) -> pd.DataFrame:
        """The last visit of each element that has one."""
        return self.rows.drop_duplicates("place", keep="last")

    @cached_property
    def read(self) -> Ints:
        """The places of those elements."""
        return self.latest["place"].to_numpy()

    @cached_property
    def is_expected(self) -> Bools:
        """Of each element: whether it has a reading, or should have one."""
        structure = self.evidence.inputs.elements["structure"].to_numpy()[self.element]
        is_expected = ~(self.scale.one_per_structure & np.isin(structure, structure[self.read]))
        is_expected[self.read] = True
        return is_expected

    @cached_property
    def reference(self) -> Floats:
        """The size that stands for the scale of each element's quantity."""
        largest = np.abs(self.rows["value"].to_numpy()).max(initial=0) or 1.0
        return np.where(np.abs(self.limit) > 0, np.abs(self.limit), largest)

    @cached_property
    def unit(self) -> Floats:
        """Each element's typical loss in 50 years, signed so that a loss harms."""
        size = _TYPICAL_LOSS * self.reference
        return self.scale.worsening * (np.full_like(size, self.scale.typical_loss) if self.scale.typical_loss else size)

    @cached_property
    def grows_from_nothing(self) -> Bools:
        """As a crack does, and a thickness does not."""
        usual = self.rows["value"].median() if len(self.rows) else 0.0
        return np.where(np.isnan(self.limit), usual, self.limit) * self.scale.worsening > 0

    @cached_property
    def start(self) -> Floats:
        """The value from which each element's loss is counted: 0, or else its first reading."""
        first = self.rows.groupby("place")["value"].first().reindex(range(len(self.element))).to_numpy(float)
        return np.where(self.grows_from_nothing, 0.0, first)

    @cached_property
    def as_built(self) -> Floats:
        """The deviation of each element's loss when it was new."""
        return np.where(self.grows_from_nothing, _AS_BUILT, _ANY_START)

    @cached_property
    def rounding(self) -> Floats:
        """The least error of a visit to each element."""
        digit = np.minimum(last_digit(self.rows["value"].to_numpy()), _COARSEST_DIGIT * self.reference)
        return ROUNDING_ERROR * digit

    @cached_property
    def error(self) -> Floats:
        """Of each visit: as stated; else as the type's readings scatter, and never under their rounding."""
        place, value = (self.rows[name].to_numpy() for name in ("place", "value"))
        if self.scale.error:
            return np.full(len(value), self.scale.error)
        departures = roughness(self._losses(value))
        departures = departures[np.isfinite(departures)]
        if len(departures) >= _FEWEST_RESIDUALS:
            return np.maximum(usual_error(departures), self.rounding[place])
        room = pd.Series(np.abs(value - self.limit[place])).groupby(place).transform("max").to_numpy()
        return np.maximum(_UNSTATED_ERROR * np.fmin(self.reference[place], room), self.rounding[place])

    @cached_property
    def clean(self) -> Cleaned:
        """Its tracks are the elements of `read`."""
        place, day, value = (self.rows[name].to_numpy() for name in ("place", "day", "value"))
        losses = self._losses((value - self.start[place]) / self.unit[place])
        losses = replace(losses, error=self.error / np.abs(self.unit[place]))
        repaired = self.evidence.timeline.restarted(self.element[place], day)
        is_explained = repaired | self.rows["confirmed"].to_numpy(bool)
        return cleaned(losses, day / YEAR, is_explained, (self.rounding / np.abs(self.unit))[self.read])

    @cached_property
    def hides_growth(self) -> Bools:
        """Of the elements of `read`: whether each day's other readings gain on its worst, as another gauge's do."""
        gaps = replace(self._losses((self.rows["mean_harm"] - self.rows["harm"]).to_numpy()), error=self.error)
        return trends_of(gaps, np.flatnonzero(gaps.count > 2)).score > MOVES

    @cached_property
    def law(self) -> MeasuredLaw:
        element = self.element[self.read]
        company, series = company_of(self.evidence, element, self.latest["day"].to_numpy())
        return MeasuredLaw.learned(grid_for(None), self.clean, element, company, series, _SUSPICION)

    @cached_property
    def fan(self) -> Fan:
        """The loss of the elements of `read` after their last visits. It is never better than that visit.

        A gain that nothing explains is not believed: the gauge may have been set back.
        """
        element = self.element[self.read]
        series = series_of(self.evidence)[0][element]
        fan = self.law.fan(element, series, self.as_built[self.read], np.arange(len(element)), self.clean)
        fan = fan.shifted(self.clean.unexplained)
        last = self.loss_at(self.latest["value"].to_numpy())
        return fan.shifted(np.maximum(last - fan.median(np.zeros((1, len(element))))[0], 0))

    def loss_at(self, value: Floats) -> Floats:
        """For the elements of `read`, along the last axis."""
        return (value - self.start[self.read]) / self.unit[self.read]

    def value_at(self, loss: Floats) -> Floats:
        """Likewise. What falls towards 0, as a thickness does, ends there."""
        value = self.start[self.read] + self.unit[self.read] * loss
        sign = np.sign(self.latest["value"].to_numpy())
        ends_at_nothing = (sign == -self.scale.worsening) & (sign * self.limit[self.read] > 0)
        return np.where(ends_at_nothing & (value * sign < 0), 0.0, value)

    def _losses(self, loss: Floats) -> Losses:
        place = self.rows["place"].to_numpy()
        timeline = self.evidence.timeline
        age = (self.rows["day"].to_numpy() - timeline.new_on(self.element[place], timeline.today)) / YEAR
        return Losses(np.searchsorted(self.read, place), age.clip(min=0), loss, np.ones(len(age)), self.as_built[place])


def measured_conditions(evidence: Evidence) -> Iterator[Gauges]:
    """Readings from before a replacement are of another element, and are left out."""
    timeline = evidence.timeline
    for kind, problem in evidence.portfolio.element_types.items():
        element = evidence.designs.members[kind]
        for name, scale in problem.conditions.items():
            if not (scale.is_measurement and len(element)):
                continue
            rows, place = rows_of(evidence.records[evidence.records["condition"] == name], element)
            if scale.one_per_structure:
                structure = evidence.inputs.elements["structure"].to_numpy()[element[place]]
                latest = np.argsort(rows["day"].to_numpy(), kind="stable")
                place = pd.Series(place[latest], structure[latest]).groupby(level=0).last()[structure].to_numpy()
                rows = rows.assign(element=element[place].astype(np.int32))
            rows = rows.assign(place=place, harm=scale.worsening * rows["value"])
            rows = rows[rows["day"] >= timeline.renewed(element, timeline.today)[place]]
            rows = rows.assign(mean_harm=rows.groupby(["place", "day"])["harm"].transform("mean"))
            rows = rows.sort_values(["place", "day", "harm"]).drop_duplicates(["place", "day"], keep="last")
            yield Gauges(evidence, kind, name, scale, thresholds_of(evidence, kind, scale), rows)
