"""The chart of the governing variable in its own unit."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from markupsafe import Markup

from .language import Language
from .plot import Plot, decimal_year, label
from .site_words import limit_figure


def track_chart(
    words: Language,
    points: list[Any],
    unit: str | None,
    as_of: date,
    higher_harms: bool = False,
    spots: Sequence[float] = (),
) -> Markup | None:
    """The readings, the band, and the levels of the target and the code's limit.

    `points` are rows of TRACK_POINTS, and `spots` the values that were read at weak spots.
    """
    _ = words.text
    design, surveys, ahead = ([p for p in points if p.point == kind] for kind in ("design", "survey", "forecast"))
    limits = sorted((p for p in points if p.point in ("limit", "code_limit")), key=lambda p: -p.value)
    if not ahead:
        return None
    # The band's far end may run away, so the view is fitted to the rest.
    shown = [p.value for p in (*design, *limits, *ahead)] + [end for p in surveys for end in (p.low, p.high)]
    shown += spots
    room = 0.15 * (max(shown) - min(shown)) or 0.05 * abs(shown[0]) or 1
    bottom = max(min(shown) - room, min(*shown, *(p.low for p in ahead)) - room / 3, min(0, *shown))
    top = min(max(shown) + room, max(*shown, *(p.high for p in ahead)) + room / 3)
    title = words.unit(unit) or " "  # with no title, the axis would have no numbers
    plot = Plot(words, (points[0].year, ahead[-1].year), (bottom, top), _("Year"), title, years=True)
    plot.area([(p.year, p.low) for p in ahead] + [(p.year, p.high) for p in reversed(ahead)], "band")
    plot.line([(p.year, p.value) for p in ahead], "trend")
    for place, limit in enumerate(limits):
        value = limit_figure(words, limit.value, higher_harms)
        is_target = limit.point == "limit"
        text = _("target crossed at {value}", value=value) if is_target else _("code’s limit at {value}", value=value)
        plot.level(limit.value, text, is_under=place > 0)
    plot.moment(decimal_year(as_of), _("now"))
    for survey in surveys:
        plot.line([(survey.year, survey.low), (survey.year, survey.high)], "whisker")
    plot.marks([(p.year, p.value) for p in surveys], "circle", "point")
    plot.marks([(p.year, p.value) for p in design], "square", "hollow")
    for spot in spots if surveys else ():
        plot.marks([(surveys[-1].year, spot)], "triangle", "spot")
        said = _("weak spot: {value}", value=words.figure(spot))
        plot.parts.append(label(plot.x(surveys[-1].year) + 8, plot.y(spot) + 4, said, "limit-text"))
    return plot.done(_("Records, forecast and thresholds"))
