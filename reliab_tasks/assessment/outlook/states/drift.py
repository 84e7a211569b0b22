"""What the forecast's median does to a batch, from each element's latest survey on."""

from dataclasses import dataclass, field

import numpy as np

from ....arrays import Floats, Ints, Singles
from ....life.quantiles import at_years
from ...evidence.timeline import YEAR


@dataclass(frozen=True)
class Drift:
    """The tables are (times, elements), at `table_times`. Variables are known by their rows."""

    start: Floats  # the day of the latest survey; the as-of date for an element with none
    elapsed: Floats  # years from then to the as-of date
    lasting: dict[int, Floats] = field(default_factory=dict)  # the means of all surveys, of what does not wear
    changes: dict[int, Singles] = field(default_factory=dict)  # under `auto`: what wear adds to each surveyed mean
    share: Singles | None = None  # under a law of k: what is left of the surveyed resistance
    ease: Floats | None = None  # of the times of `changes`

    def change(self, row: int, place: Ints, day: Floats) -> Floats:
        """What wear has added to that variable's surveyed mean by each day."""
        if row not in self.changes:
            return np.zeros(len(place))
        return self._on(self.changes[row], place, day, 1.0 if self.ease is None else self.ease[place])

    def share_left(self, place: Ints, day: Floats) -> Floats:
        """Of the surveyed resistance, on each day."""
        return np.ones(len(place)) if self.share is None else self._on(self.share, place, day)

    def _on(self, table: Singles, place: Ints, day: Floats, ease: Floats | float = 1.0) -> Floats:
        years = (day - self.start[place]) / YEAR
        return at_years(table[None, :, place], years[None], self.elapsed[place], ease)[0, 0].astype(float)
