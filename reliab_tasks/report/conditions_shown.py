"""A structure's recorded conditions and measurements, as its page sorts them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import inf
from typing import Any

_BY_GRAVITY = ("critical", "deficient", "watch", "no_threshold", "sound", "not_seen")
_GROWING = ("quickening", "worsening")
_MOST_CHARTED = 20  # elements under one measurement
_CHARTED_IN_PLACE = 2  # one row of charts
_RULES = ("condition", "condition_soon", "growth", "gauge", "threshold")  # that a recorded condition breaks


@dataclass(eq=False)
class Shown:
    """One condition of one element. `scale` is its entry in the run's facts, and `row` its row of conditions."""

    scale: dict[str, Any]
    row: Any
    element: Any
    records: list[Any]
    track: list[Any]

    @property
    def is_measurement(self) -> bool:
        return bool(self.scale.get("worse"))

    @property
    def gravity(self) -> tuple[Any, ...]:
        """The lower, the more it matters."""
        row = self.row
        growth = _GROWING.index(row.trend) if row.trend in _GROWING else len(_GROWING)
        years = inf if row.years_to_threshold is None else row.years_to_threshold
        higher = {"higher": 1, "lower": -1}.get(self.scale.get("worse") or "")
        extent = (row.value or 0) * higher if higher else row.damage or 0
        return _BY_GRAVITY.index(row.state), years, growth, -extent

    def is_named_in(self, finding: Any) -> bool:
        """Whether this finding is about it."""
        label = self.scale.get("label") or self.row.condition
        is_of_element = self.element.element_id in (finding.element_ids or "").split(", ")
        return finding.rule in _RULES and is_of_element and label in finding.text


@dataclass(frozen=True)
class Conditions:
    """Each list has the gravest first."""

    leading: Shown | None  # the one that is charted beside the verdict
    of_concern: list[Shown]
    sound: list[Shown]
    charted: list[Shown]  # beside those of concern
    charted_later: list[Shown]  # in the annex


def conditions_of(
    own: dict[str, list[Any]], elements: dict[int, Any], scales: dict[tuple[str, str], Any], has_beta: bool
) -> Conditions:
    """From a structure's rows. `scales` are by type and condition."""
    records = defaultdict(list)
    for record in own["condition_records"]:
        records[record.element, record.condition].append(record)
    tracks = defaultdict(list)
    for point in own["tracks"] if own["conditions"] else ():
        tracks[point.element, point.variable].append(point)
    shown = []
    for row in own["conditions"]:
        key = (row.element, row.condition)
        element = elements[row.element]
        shown.append(Shown(scales[element.type, row.condition], row, element, records[key], tracks[key]))
    shown.sort(key=lambda one: one.gravity)

    reasons = [finding for finding in own["findings"] if finding.gives]
    of_concern = [one for one in shown if one.row.state != "sound" or any(map(one.is_named_in, reasons))]
    drawable = [one for one in shown if one.records or not one.is_measurement]
    deciding = [one for one in drawable if reasons and one.is_named_in(reasons[0])]
    leading = next(iter(deciding if has_beta else deciding + drawable), None)
    worth_a_chart = [one for one in _worth_a_chart(drawable) if one is not leading]
    charted = [one for one in worth_a_chart if one in of_concern][:_CHARTED_IN_PLACE]
    sound = [one for one in shown if one not in of_concern]
    return Conditions(leading, of_concern, sound, charted, [one for one in worth_a_chart if one not in charted])


def _worth_a_chart(shown: list[Shown]) -> Iterator[Shown]:
    """The gravest element under each scale, and those whose measurement grows."""
    seen: Counter[int] = Counter()
    for one in shown:
        place = seen[id(one.scale)]
        seen[id(one.scale)] += 1
        if not place or (one.row.trend in _GROWING and place < _MOST_CHARTED):
            yield one
