"""Finds the value of a variable at which an element's margin is spent."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats

_HALVED_EVERY = 3  # rounds
Margin = Callable[[Floats, Bools], Floats]  # of the elements that are wanted, each at its value; below 0 it is spent


@dataclass(frozen=True)
class Bracket:
    """Two values of each element, the better and the worse, with their margins: (2, elements)."""

    values: Floats
    margins: Floats

    @classmethod
    def among(cls, values: Floats, margins: Floats) -> "Bracket":
        """About the first crossing of rungs that run from the best to the worst. With none, both are the last rung."""
        spent = np.logical_or.accumulate(margins < 0)
        worse = (~spent).sum(axis=0)
        rungs = np.clip([worse - 1, worse], 0, len(values) - 1)
        return cls(*(np.take_along_axis(own, rungs, axis=0) for own in (values, margins)))

    def crossing(self, margin: Margin, ends: Floats, close: float, rounds: int) -> Floats:
        """Where the margin is 0, to within `close`. It is looked for as far as the `ends`, and is NaN beyond them."""
        values = self.values.copy()
        margins = self.margins.copy()
        for end, is_open in enumerate((margins[0] < 0, margins[1] >= 0)):
            if is_open.any():
                values[end, is_open] = ends[end, is_open]
                margins[end, is_open] = margin(ends[end], is_open)
        is_found = (margins[0] >= 0) & (margins[1] < 0)
        for turn in range(rounds):
            wanted = is_found & (np.abs(margins).min(axis=0) > close)
            if not wanted.any():
                break
            # A straight line alone can creep towards a bend from one side.
            tried = values.mean(axis=0) if turn % _HALVED_EVERY == _HALVED_EVERY - 1 else _on_the_line(values, margins)
            found = margin(tried, wanted)
            moved = (found < 0).astype(int), np.flatnonzero(wanted)
            values[moved] = tried[wanted]
            margins[moved] = found
        return np.where(is_found, _on_the_line(values, margins), np.nan)


def _on_the_line(values: Floats, margins: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return values[0] + (values[1] - values[0]) * margins[0] / (margins[0] - margins[1])
