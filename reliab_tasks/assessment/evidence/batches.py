"""Cuts the portfolio into batches: elements of one type, with all that is needed to solve them anywhere."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, Ints
from ...model.batch import Batch
from ...model.portfolio import Portfolio
from ...uncertainty.readings import Knowledge
from .design import rows_of
from .gather import Evidence
from .states import States, as_batch, knowledge
from .timeline import YEAR

BATCH_SIZE = 5000
_MOST_KEPT = 100_000  # elements


@dataclass(frozen=True)
class ElementBatch:
    """What the solver needs. It holds no reference to the portfolio's tables, so it can be sent to a worker."""

    portfolio: Portfolio
    type: str
    element: Ints
    design: Batch
    current: Batch  # at each element's latest survey
    known: Knowledge
    target: Floats
    source: Ints  # (variables, elements): the row in force among the batch's own surveys, or −1
    surveyed_on: Floats  # the day of the latest survey; NaN if there is none

    def followed_from(self, today: int) -> Floats:
        """The day from which each element's wear is forecast: that of its latest survey, or else today."""
        return np.where(np.isnan(self.surveyed_on), today, self.surveyed_on)


def batch_members(evidence: Evidence) -> list[tuple[str, Ints]]:
    """The type and the elements of each batch. Types with conditions alone have none."""
    return [
        (kind, members[start : start + BATCH_SIZE])
        for kind, members in evidence.designs.members.items()
        if kind in evidence.designs.models
        for start in range(0, len(members), BATCH_SIZE)
    ]


def make_batch(evidence: Evidence, kind: str, element: Ints) -> ElementBatch:
    model, timeline = evidence.designs.models[kind], evidence.timeline
    design = Batch.of(model, *evidence.designs.of(kind, element)[:2])
    surveys, owner = rows_of(evidence.surveys, element)
    source, day = States.of(model, surveys, owner, timeline).current(element, timeline)
    known = knowledge(model, design, surveys, source, evidence.portfolio)
    load_factor = timeline.loads.take(element).at(np.nan_to_num(day, nan=timeline.today) / YEAR)
    current = as_batch(known, source >= 0, design, load_factor)
    return ElementBatch(
        evidence.portfolio, kind, element, design, current, known, evidence.target[element], source, day
    )


class Batches:
    """All of a portfolio's. A large one's are made again for each pass, since together they would fill the memory."""

    def __init__(self, evidence: Evidence) -> None:
        self._evidence, self._members = evidence, batch_members(evidence)
        is_small = len(evidence.target) <= _MOST_KEPT
        self._kept = [make_batch(evidence, *members) for members in self._members] if is_small else None

    def __len__(self) -> int:
        return len(self._members)

    def __iter__(self) -> Iterator[ElementBatch]:
        return iter(self._kept or (make_batch(self._evidence, *members) for members in self._members))
