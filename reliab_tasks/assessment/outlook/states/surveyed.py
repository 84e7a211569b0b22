"""A batch's variables as each of its surveys found them, and between the surveys."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Bools, Floats, Ints
from ....model.batch import Batch
from ....uncertainty.readings import SURVEY_DAYS
from ...evidence import Evidence
from ...evidence.batches import ElementBatch
from ...evidence.design import rows_of
from ...evidence.states import States, as_batch, knowledge


@dataclass(frozen=True)
class Variables:
    """Of some elements of a batch, each on a day of its own, before any event."""

    place: Ints
    day: Floats
    batch: Batch
    read_on: Floats  # (variables, cases): the day of the element's own reading that is in force; NaN if there is none

    def take(self, index: Ints) -> "Variables":
        return Variables(self.place[index], self.day[index], self.batch.take(index), self.read_on[:, index])


def at_surveys(evidence: Evidence, batch: ElementBatch) -> Variables:
    """A case for each survey, in the order of elements and days, as a run on its day took it."""
    model = batch.design.model
    surveys, owner = rows_of(evidence.surveys, batch.element)
    states = States.of(model, surveys, owner, evidence.timeline)
    design = batch.design.take(states.owner)
    known = knowledge(model, design, surveys, states.source, evidence.portfolio)
    found = as_batch(known, states.source >= 0, design, np.ones(design.size))
    read_on = np.append(surveys["day"].where(surveys["n"] > 0).to_numpy(float), np.nan)[states.source]
    return Variables(states.owner, states.day.astype(float), found, read_on)


def between_surveys(
    evidence: Evidence, batch: ElementBatch, latest: Variables, day: Floats, mended_on: Floats, evenly: bool
) -> Variables:
    """The elements of `latest`, which is as of their latest survey, on earlier days.

    A variable that wears goes evenly from one of its readings to the next; without `evenly`, only to one that follows
    within a survey's length. If it was mended on a day up to that next reading, it had not been yet.
    """
    surveys = at_surveys(evidence, batch)
    new_on = evidence.timeline.new_on(batch.element[latest.place], day.astype(np.int64))
    life = evidence.timeline.new_on(batch.element[surveys.place], surveys.day.astype(np.int64))
    design = batch.design.take(latest.place)
    mean = latest.batch.mean.copy()
    std = latest.batch.std.copy()
    read_on = np.where(latest.read_on <= day, latest.read_on, np.nan)
    is_same_element = evidence.timeline.new_on(batch.element[latest.place], latest.day.astype(np.int64)) == new_on
    for row in np.flatnonzero(evidence.wearing[batch.type]):
        own = np.flatnonzero(surveys.read_on[row] == surveys.day)
        before, after = _neighbours(surveys.place[own], surveys.day[own], life[own], latest.place, day, new_on)
        readings = np.vstack([surveys.day[own], surveys.batch.mean[row, own], surveys.batch.std[row, own]])
        first = _chosen(readings, before, np.vstack([new_on, design.mean[row], design.std[row]]))
        ends = np.vstack([latest.day, latest.batch.mean[row], latest.batch.std[row]])
        last = _chosen(readings, after, np.where(is_same_element, ends, first))
        share = np.clip((day - first[0]) / np.maximum(last[0] - first[0], 1), 0, 1)
        is_assumed: Bools = (last[0] - day > SURVEY_DAYS) & (not evenly)
        has_gained = (last[1] - first[1]) * evidence.harmful[batch.type][row] < 0
        share = np.where(has_gained, ~(mended_on <= last[0]), np.where(is_assumed, 0, share))
        _, mean[row], std[row] = first + share * (last - first)
        read_on[row] = np.where(before >= 0, first[0], np.nan)
    return Variables(latest.place, day, replace(latest.batch, mean=mean, std=std), read_on)


def _neighbours(owner: Ints, read_on: Floats, life: Ints, place: Ints, day: Floats, new_on: Ints) -> tuple[Ints, Ints]:
    """Among sorted readings, each element's last up to its day and its first after it, in that life; else −1."""
    span = 2 * max(np.abs(read_on).max(initial=0), np.abs(day).max(initial=0)) + 1
    following = np.searchsorted(owner * span + read_on, place * span + day, side="right")
    owner = np.append(owner, -1)
    life = np.append(life, 0)
    before, after = (
        np.where((owner[own] == place) & (life[own] == new_on), own, -1) for own in (following - 1, following)
    )
    return before, after


def _chosen(readings: Floats, index: Ints, otherwise: Floats) -> Floats:
    padded = np.pad(readings, ((0, 0), (0, 1)))
    return np.where(index >= 0, padded[:, index], otherwise)
