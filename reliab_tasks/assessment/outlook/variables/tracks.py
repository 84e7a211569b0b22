"""Each wearing variable's track: its surveys as losses, what its series shows, and its values through time."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....life.measured.future import Future, future_of, future_unread
from ....life.measured.grid import Grid, grid_for
from ....life.measured.learning import FEWEST_TRACKS, learn_weights
from ....life.measured.losses import Losses, without_gains
from ....model.batch import Batch
from ....model.variable import Variable
from ....reliability.linear import linearise
from ...evidence import Evidence
from ...evidence.batches import ElementBatch
from ...evidence.repeated import own_surveys
from ...evidence.timeline import YEAR

_USUAL_LOSS = 0.1  # in 50 years, as a share of the design mean, where the variable states none
_FINEST = 0.02  # of the typical loss: no survey and no design is taken as more exact


@dataclass(frozen=True)
class SeriesWear:
    """The weights of one variable's paths, (series, paths). `is_shown`: enough were read to speak for the unread."""

    weights: Floats
    is_shown: bool
    stretch: tuple[float, float] = (1.0, 1.0)  # of the worse side and the better, from the back-test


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
    future: Future
    new_on: Floats
    surveys: tuple[Ints, Ints, Floats, Floats]  # from `own_surveys`

    def at(self, day: Floats) -> Floats:
        """Its values on these days, (times, elements): (LEVELS, times, elements), the worst first."""
        return self.value(self.future.loss((day - self.since) / YEAR))

    def median(self, day: Floats) -> Floats:
        """The median of its values on these days, (times, elements)."""
        return self.value(self.future.median((day - self.since) / YEAR))

    def value(self, loss: Floats) -> Floats:
        return np.clip(self.design + self.unit * loss, *self.bounds)


def learn_wear(evidence: Evidence, kind: str, stretch: tuple[float, float] = (1.0, 1.0)) -> dict[int, SeriesWear]:
    """For each wearing variable of a type, by its row."""
    model, learned = evidence.designs.models[kind], {}
    element = np.intersect1d(evidence.designs.members[kind], evidence.surveys["element"])
    design, (series, count) = Batch.of(model, *evidence.designs.of(kind, element)[:2]), _series(evidence)
    for row in np.flatnonzero(evidence.wearing[kind]).tolist():
        unit = _unit(design, row, evidence.harmful[kind][row])
        surveys = own_surveys(evidence, design, element, row)
        read, _, losses, _ = _losses(evidence, design, element, row, unit, surveys)
        weights = learn_weights(_grid(model.variables[row]), losses, series[element[read]], count)
        is_shown = len(np.unique(_structure(evidence)[element[read]])) >= FEWEST_TRACKS
        learned[row] = SeriesWear(weights, is_shown, stretch)
    return learned


def track_of(evidence: Evidence, batch: ElementBatch, row: int, wear: SeriesWear, surveyed_on: Floats) -> Track:
    element, variable = batch.element, batch.design.model.variables[row]
    design, grid = batch.design.moments[0][row], _grid(variable)
    unit = _unit(batch.design, row, evidence.harmful[batch.type][row])
    surveys = own_surveys(evidence, batch.design, element, row)
    read, day, losses, restored = _losses(evidence, batch.design, element, row, unit, surveys)
    series = _series(evidence)[0][element]
    future = future_unread(grid, _as_built(evidence, batch.design, row) / np.abs(unit), wear.weights, series)
    found = future_of(grid, losses, wear.weights, series[read])
    future.mean[read], future.std[read], future.added[:, :, read] = found.mean - restored, found.std, found.added
    future = future.stretched(*wear.stretch)
    # A repair restarts no clock: whatever wore the element is still at work.
    new_on = evidence.timeline.new_on(element, evidence.timeline.today).astype(float)
    since, was_read = new_on.copy(), np.isin(np.arange(len(element)), read)
    since[read] = day

    # A track is never better than the value that the survey's β was solved with.
    has_value = was_read | (batch.known.information[row] > 0)
    then = future.median(np.where(was_read, 0, (surveyed_on - since) / YEAR)[None])[0]
    future.mean[:] += np.where(has_value, np.fmax((batch.known.mean[row] - design) / unit - then, 0), 0)
    lowest = np.where((design > 0) | (unit > 0) & (design == 0), 0.0, -np.inf)
    bounds = lowest if variable.lower is None else variable.lower, _highest(variable)
    return Track(row, design, unit, bounds, was_read, has_value | wear.is_shown, since, future, new_on, surveys)


def _losses(
    evidence: Evidence, design: Batch, element: Ints, row: int, unit: Floats, surveys: tuple[Ints, Ints, Floats, Floats]
) -> tuple[Ints, Ints, Losses, Floats]:
    """The places of those that were read, the day of each one's last survey, the losses, and what repairs restored."""
    usable = np.isfinite(design.mean[row] + unit)[surveys[0]]
    place, day, mean, error = (values[usable] for values in surveys)
    (read, track), size = np.unique(place, return_inverse=True), np.abs(unit[place])
    losses = Losses(
        track,
        np.maximum(day - evidence.timeline.new_on(element, evidence.timeline.today)[place], 0) / YEAR,
        (mean - design.moments[0][row, place]) / unit[place],
        np.maximum(error / size, _FINEST),
        np.maximum(_as_built(evidence, design, row)[place] / size, _FINEST),
    )
    repaired = np.diff(evidence.timeline.origin(element[place], day), prepend=0) != 0
    return read, day[losses.last], *without_gains(losses, repaired)


def _unit(design: Batch, row: int, harmful: float) -> Floats:
    """The typical loss in 50 years, signed so that a loss harms. Where neither way does, the type's side holds."""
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
        return size * np.select([margin(size) < unworn, margin(-size) < unworn], [1.0, -1.0], harmful)


def _as_built(evidence: Evidence, design: Batch, row: int) -> Floats:
    mean, std = (moment[row] for moment in design.moments)
    return np.where(std > 0, std, design.model.reading_covs(evidence.portfolio.reading_cov)[row] * np.abs(mean))


def _highest(variable: Variable) -> float:
    return next((end for end in (variable.upper, variable.high) if end is not None), np.inf)


def _grid(variable: Variable) -> Grid:
    named = {"linear": 1.0, "sqrt": 0.5}
    return grid_for(named.get(variable.wear) if isinstance(variable.wear, str) else variable.wear)


def _structure(evidence: Evidence) -> Ints:
    return evidence.inputs.elements["structure"].to_numpy()


def _series(evidence: Evidence) -> tuple[Ints, int]:
    """Each element's series as a number, −1 for none; and how many there are."""
    codes, names = pd.factorize(evidence.inputs.structures["series"], sort=True)
    return codes[_structure(evidence)], len(names)
