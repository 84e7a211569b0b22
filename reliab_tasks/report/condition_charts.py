"""The charts of recorded conditions and of measurements."""

from itertools import pairwise
from typing import Any

from markupsafe import Markup

from .conditions_shown import Shown
from .language import Language
from .plot import RIGHT, Plot, decimal_year, label

_YEARS_SHOWN = 25
_YEARS_IN_MONTHS = 5  # a shorter chart counts in months
_ROOM = 0.5  # of the range of the readings and thresholds, which is all that a band may add to the chart


def chart_of(words: Language, today: float, one: Shown) -> Markup:
    """Of a measurement or a rating."""
    if one.is_measurement:
        return measurement_chart(words, today, one.scale, one.row, one.records, one.track)
    return condition_chart(words, today, one.scale, one.records, one.track)


def condition_chart(
    words: Language, today: float, scale: dict[str, Any], records: list[Any], track: list[Any]
) -> Markup:
    """`scale` is an entry of the run's facts. The band joins the track's rows, and starts from the latest record."""
    _ = words.text
    seen = [(decimal_year(record.date), record.value) for record in records]
    shown = max(2, sum(row.years_ahead <= _YEARS_SHOWN for row in track))
    ahead = [(today + row.years_ahead, row.low, row.median, row.high) for row in track[:shown]]
    ahead = [(year, value, value, value) for year, value in seen[-1:]] + ahead
    names = {"watch": _("watch"), "deficient": _("deficient"), "critical": _("critical")}
    levels = {scale[threshold]: name for threshold, name in names.items() if scale[threshold] is not None}
    values = [value for _year, value in seen] + [value for point in ahead for value in point[1:]] + list(levels)
    years = (seen[0][0] if seen else today) - 1, ahead[-1][0]
    heights = sorted((scale["best"], scale["worst"])) if scale["whole"] else (min(values), max(values))

    title = "" if scale["grades"] else words.unit(scale["unit"]) or " "  # no title, no numbers on the axis
    plot = Plot(words, years, (heights[0], heights[1]), _("Year"), title, years=True)
    plot.area([(p[0], p[1]) for p in ahead] + [(p[0], p[3]) for p in reversed(ahead)], "band")
    for level, name in levels.items():
        plot.level(level, name)
    for level, grade in enumerate(scale["grades"]):
        plot.parts.append(label(RIGHT - 4, plot.y(level) - 5, grade, "end strong"))
    plot.line([(p[0], p[2]) for p in ahead], "trend")
    plot.moment(today, _("now"))
    plot.line(seen, "now")
    plot.marks(seen, "circle", "point")
    return plot.done(_("Records, forecast and thresholds"))


def measurement_chart(
    words: Language, today: float, scale: dict[str, Any], row: Any, records: list[Any], track: list[Any]
) -> Markup:
    """`row` is the element's row of conditions. It looks as far ahead as the readings go back, or a little further."""
    _ = words.text
    seen = [(decimal_year(record.date) - today, record.value) for record in records]
    reach = -seen[0][0] if len(seen) > 1 else _YEARS_SHOWN
    shown = max(2, sum(own.years_ahead <= 1.5 * reach for own in track))
    ahead = [(own.years_ahead, own.low, own.median, own.high) for own in track[:shown]]
    names = {"watch": _("watch"), "deficient": _("deficient"), "critical": _("critical")}
    levels = {level: name for key, name in names.items() if (level := getattr(row, f"{key}_at")) is not None}
    fixed = [*(value for _year, value in seen), *levels]
    room = _ROOM * (max(fixed) - min(fixed)) or abs(fixed[0])
    lowest = max(min(*fixed, *(point[1] for point in ahead)), min(fixed) - room)
    highest = min(max(*fixed, *(point[3] for point in ahead)), max(fixed) + room)

    in_months = ahead[-1][0] - seen[0][0] < _YEARS_IN_MONTHS
    now = 0.0 if in_months else today

    def x(years: float) -> float:
        return 12 * years if in_months else today + years

    title = _("Months from now") if in_months else _("Year")
    plot = Plot(
        words, (x(seen[0][0]), x(ahead[-1][0])), (lowest, highest), title, words.unit(scale["unit"]), not in_months
    )
    low, median, high = (_within(plot, [(x(point[0]), point[end]) for point in ahead]) for end in (1, 2, 3))
    plot.area(low + high[::-1], "band")
    for level, name in levels.items():
        plot.level(level, name)
    bottom, top = plot.y_range
    leaves = next((place for place, (_x, value) in enumerate(median) if not bottom < value < top), len(median))
    plot.line(median[: leaves + 1], "trend")
    plot.moment(now, _("now"))
    plot.marks([(x(year), value) for year, value in seen], "circle", "point")
    return plot.done(_("Records, forecast and thresholds"))


def _within(plot: Plot, points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """With a point where the line leaves the plot, so that holding the rest to its edge does not bend it."""
    bottom, top = plot.y_range
    line = points[:1]
    for (x0, y0), (x1, y1) in pairwise(points):
        line += [
            (x0 + (x1 - x0) * (edge - y0) / (y1 - y0), edge) for edge in (bottom, top) if (y0 - edge) * (y1 - edge) < 0
        ]
        line.append((x1, y1))
    return sorted(line)
