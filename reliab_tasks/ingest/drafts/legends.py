"""What a sheet itself says of its grades: "1 = failed, 5 = excellent" in a header, a title or a footnote."""

from dataclasses import dataclass

import numpy as np

from ...messages import message
from ..cells.findings import legend_entries
from ..sheets.fields import MOSTLY
from ..words.spelling import spelt_out
from .measures import Measure
from .ranks import rank_of


@dataclass(frozen=True)
class Legend:
    """The labels of a scale's codes, or of its two ends."""

    labels: dict[str, str]  # by code, in lower case

    @property
    def ranks(self) -> dict[str, int]:
        """Of the codes whose labels we know."""
        return {code: rank for code, label in self.labels.items() if (rank := rank_of(label, True)) is not None}

    @property
    def evidence(self) -> str:
        entries = ", ".join(f"{code.upper()} = {label}" for code, label in self.labels.items())
        return message('The sheet says "{entries}".', entries=entries)


def legend_of(measure: Measure) -> Legend | None:
    """The one in its header, or else the one outside the table that its values lie on."""
    own = _legends_in([measure.fields[0].header])
    if not (own or measure.only_describes):
        own = _legends_in([*measure.sheet.table.titles, *measure.sheet.notes])
    fitting = [legend for legend in own if _lies_on(measure, legend)]
    # Of two that differ, nothing shows which is this column's.
    return fitting[0] if fitting and all(legend == fitting[0] for legend in fitting) else None


def _legends_in(lines: list[str]) -> list[Legend]:
    """A legend may take a line for each code. A code that comes again begins the next legend."""
    found: list[dict[str, str]] = [{}]
    for line in lines:
        for code, label in legend_entries(line):
            labels = found[-1]
            if code.lower() in labels or any(other.isdigit() != code.isdigit() for other in labels):
                found.append({})
            found[-1][code.lower()] = label
    return [Legend(labels) for labels in found if len(labels) > 1]


def _lies_on(measure: Measure, legend: Legend) -> bool:
    """Whether most of its values are the legend's codes, or whole numbers between them."""
    if not all(map(str.isdigit, legend.labels)):
        return not measure.is_numeric and any(spelt_out(text) in legend.labels for text in measure.texts.index)
    if not measure.is_numeric or measure.unit or measure.fields[0].is_amount:
        return False
    codes = [int(code) for code in legend.labels]
    return bool(np.mean((measure.numbers >= min(codes)) & (measure.numbers <= max(codes))) >= MOSTLY)
