"""Each wearing variable's track: its surveys as losses, what its series shows, and its values through time."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....life.calibration import AS_IT_IS, Stretch
from ....life.measured.cleaning import ROUNDING_ERROR, Cleaned, cleaned, last_digit
from ....life.measured.grid import Grid, grid_for
from ....life.measured.law import Fan, MeasuredLaw
from ....life.measured.learning import FEWEST_TRACKS
from ....life.measured.losses import Losses
from ....model.batch import Batch
from ....model.variable import Variable
from ....reliability.linear import linearise
from ...evidence import Evidence
from ...evidence.batches import ElementBatch
from ...evidence.repeated import Repeated, own_visits
from ...evidence.timeline import YEAR
from ..company import company_of, series_of

_USUAL_LOSS = 0.1  # in 50 years, as a share of the design mean, where the variable states none; our own choice
_LEAST_ERROR = 1e-6  # of the typical loss, so that a reading stated to be exact can be weighed


@dataclass(frozen=True)
class SeriesWear:
    """What is learned of one variable. `is_shown`: enough structures were read to speak for the unread."""

    law: MeasuredLaw
    is_shown: bool
    stretch: Stretch = AS_IT_IS  # from the back-test


@dataclass(frozen=True)
class Track:
    """One variable of a batch. Its value is `design` + `unit` · loss, so a falling one has a negative unit."""

    row: int
    design: Floats
    unit: Floats
    bounds: tuple[Floats | float, float]
    was_read: Bools
    counts: Bools  # in β and the years. Wear that no reading has shown is drawn, but condemns nothing.
    since: Floats  # the day of its last survey, or on which it was new
    future: Fan
    new_on: Floats
    surveys: Repeated  # from `own_visits`

    def at(self, day: Floats) -> Floats:
        """Its values on these days, (times, elements): (LEVELS, times, elements), the worst first."""
        return self.value(self.future.loss((day - self.since) / YEAR))

    def median(self, day: Floats) -> Floats:
        """The median of its values on these days, (times, elements)."""
        return self.value(self.future.median((day - self.since) / YEAR))

    def value(self, loss: Floats) -> Floats:
        return np.clip(self.design + self.unit * loss, *self.bounds)


def learn_wear(evidence: Evidence, kind: str, stretch: Stretch = AS_IT_IS) -> dict[int, SeriesWear]:
    """What all the visits show of each wearing variable of a type, by its row."""
    model = evidence.designs.models[kind]
    element = np.intersect1d(evidence.designs.members[kind], evidence.surveys["element"])
    design = Batch.of(model, *evidence.designs.of(kind, element)[:2])
    learned = {}
    for row in np.flatnonzero(evidence.wearing[kind]).tolist():
        unit = _unit(design, row, evidence.harmful[kind][row])
        read, day, clean = _losses(evidence, design, element, row, unit, own_visits(evidence, design, element, row))
        company, series = company_of(evidence, element[read], day)
        law = MeasuredLaw.learned(_grid(model.variables[row]), clean, element[read], company, series)
        learned[row] = SeriesWear(law, len(np.unique(company.structure)) >= FEWEST_TRACKS, stretch)
    return learned


def track_of(evidence: Evidence, batch: ElementBatch, row: int, wear: SeriesWear, surveyed_on: Floats) -> Track:
    """One variable of a batch, at the worst season of the year where it has one."""
    element = batch.element
    variable = batch.design.model.variables[row]
    design = batch.design.moments[0][row]
    unit = _unit(batch.design, row, evidence.harmful[batch.type][row])
    surveys = own_visits(evidence, batch.design, element, row)
    read, day, clean = _losses(evidence, batch.design, element, row, unit, surveys)
    as_built = _as_built(evidence, batch.design, row) / np.abs(unit)
    future = wear.law.fan(element, series_of(evidence)[0][element], as_built, read, clean)
    future = future.stretched(*wear.stretch)
    # A repair restarts no clock: whatever wore the element is still at work.
    new_on = evidence.timeline.new_on(element, evidence.timeline.today).astype(float)
    since, was_read = new_on.copy(), np.isin(np.arange(len(element)), read)
    since[read] = day

    # A track is never better than the value that the survey's β was solved with.
    has_value = was_read | (batch.source[row] >= 0)
    then = future.median(np.where(was_read, 0, (surveyed_on - since) / YEAR)[None])[0]
    future = future.shifted(np.where(has_value, np.fmax((batch.known.mean[row] - design) / unit - then, 0), 0))
    lowest = np.where((design > 0) | (unit > 0) & (design == 0), 0.0, -np.inf)
    bounds = lowest if variable.lower is None else variable.lower, _highest(variable)
    return Track(row, design, unit, bounds, was_read, has_value | wear.is_shown, since, future, new_on, surveys)


def _losses(
    evidence: Evidence, design: Batch, element: Ints, row: int, unit: Floats, surveys: Repeated
) -> tuple[Ints, Ints, Cleaned]:
    """The places of those that were read, the day of each one's last visit, and the losses."""
    usable = np.isfinite(design.mean[row] + unit)[surveys[0]]
    place, day, mean, error = (values[usable] for values in surveys)
    (read, track), size = np.unique(place, return_inverse=True), np.abs(unit[place])
    losses = Losses(
        track,
        np.maximum(day - evidence.timeline.new_on(element, evidence.timeline.today)[place], 0) / YEAR,
        (mean - design.moments[0][row, place]) / unit[place],
        np.maximum(error / size, _LEAST_ERROR),
        _as_built(evidence, design, row)[place] / size,
    )
    rounding = ROUNDING_ERROR * last_digit(mean) / np.abs(unit[read])
    repaired = evidence.timeline.restarted(element[place], day)
    return read, day[losses.last], cleaned(losses, day / YEAR, repaired, rounding)


def _unit(design: Batch, row: int, harmful: float) -> Floats:
    """The typical loss in 50 years, signed so that a loss harms. A material's strength always falls."""
    variable, (mean, std) = design.model.variables[row], design.moments
    size = _USUAL_LOSS * np.abs(mean[row])
    if variable.typical_loss:
        size = np.full(design.size, variable.typical_loss)
    elif (from_nothing := np.abs(mean[row]) <= std[row]).any():
        # One that starts near nothing has no scale of its own, so it takes that of its effect.
        linear = linearise(design)
        with np.errstate(all="ignore"):
            by_effect = _USUAL_LOSS * np.abs(linear.resistance / linear.gradient[row])
        by_effect = np.where(np.isfinite(by_effect) & (by_effect > 0), by_effect, np.where(std[row] > 0, std[row], 1))
        size = np.where(from_nothing, by_effect, size)

    def margin(change: Floats) -> Floats:
        moved = mean.copy()
        moved[row] += change
        resistance, load = design.model.sides.evaluate(moved)
        return resistance - load

    with np.errstate(all="ignore"):
        unworn = margin(0 * size)
        is_reversed = (margin(-harmful * size) < unworn) & ~(margin(harmful * size) < unworn)
    return size * np.where(is_reversed & (variable.material is None), -harmful, harmful)


def _as_built(evidence: Evidence, design: Batch, row: int) -> Floats:
    mean, std = (moment[row] for moment in design.moments)
    return np.where(std > 0, std, design.model.reading_covs(evidence.portfolio.reading_cov)[row] * np.abs(mean))


def _highest(variable: Variable) -> float:
    return next((end for end in (variable.upper, variable.high) if end is not None), np.inf)


def _grid(variable: Variable) -> Grid:
    named = {"linear": 1.0, "sqrt": 0.5}
    return grid_for(named.get(variable.wear) if isinstance(variable.wear, str) else variable.wear)
