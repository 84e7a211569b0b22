"""The charts of a structure's page."""

import math
from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from markupsafe import Markup

from .language import Language
from .plot import RIGHT, Plot, label, svg
from .terms import FOUR_KINDS

_BAR_PITCH = 44  # pixels
_QUARTERS = (-14, -11, -9, -7, -6, -5, -4, -3, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 9, 11, 14)  # of a deviation
_BELL = [(-3.5, 0.0), *((z / 4, math.exp(-z * z / 32)) for z in _QUARTERS), (3.5, 0.0)]


def four_shares(row: Any) -> dict[str, float]:
    shares = {kind: getattr(row, f"share_{kind}") for kind in FOUR_KINDS}
    return shares | {"strength": row.share_strength + row.share_geometry}


def by_kind(shares: Iterable[tuple[str, float | None]]) -> dict[str, float]:
    """The four kinds' shares of the whole, from those of factors. Empty if there are none."""
    totals = dict.fromkeys(FOUR_KINDS, 0.0)
    for kind, share in shares:
        totals["strength" if kind == "geometry" else kind] += share or 0.0
    whole = sum(totals.values())
    return {kind: total / whole for kind, total in totals.items()} if whole else {}


def kinds_chart(words: Language, shares: Any) -> Markup | None:
    shares = shares if isinstance(shares, dict) else four_shares(shares)
    if not shares:
        return None
    start, parts = 168, []
    for place, kind in enumerate(sorted(shares, key=lambda kind: -shares[kind])):
        y, width = 8 + _BAR_PITCH * place, (RIGHT - start - 40) * shares[kind] / max(shares.values())
        parts += [
            label(start - 10, y + 20, words.text(FOUR_KINDS[kind]), "end strong"),
            f'<rect class="{kind}" x="{start}" y="{y}" width="{max(width, 1):.1f}" height="32" rx="2"/>',
            label(start + width + 6, y + 20, words.percent(shares[kind]), "strong"),
        ]
    return svg(words.text("Entropic factors by kind"), "".join(parts), 8 + _BAR_PITCH * len(shares))


def time_chart(
    words: Language, path: list[Any], name: str, limit: float, today: float, now: float | None = None
) -> Markup | None:
    """`name` is k or beta, and `now` its value today, which works and loads may have taken far from the surveys."""
    _ = words.text
    rows = map(attrgetter("point", "year", f"{name}_low", name, f"{name}_high"), path)
    points = [point for point in rows if None not in point]
    if all(point[0] == "design" for point in points):
        return None
    ahead = [point for point in points if point[0] == "forecast"]
    present = [] if now is None else [(today, now)]
    values = [value for kind, _, _, value, _ in points if kind != "forecast"] + [value for _, value in present]
    spread = max(max(values), limit) - min(min(values), limit) or 1
    floor = min(min(values), limit) - 0.25 * spread
    top = max(values) + 0.1 * spread if max(values) > limit else limit + 0.25 * spread
    bottom = max(floor - 0.5 * spread, min(floor, min(point[2] for point in points)), 0 if name == "k" else -math.inf)
    symbol = "k" if name == "k" else "β"
    plot = Plot(
        words,
        (points[0][1], max(points[-1][1], today + 10)),
        (min(bottom, min(values)), top),
        _("Year"),
        symbol,
        years=True,
    )
    if ahead:
        plot.area([(p[1], p[2]) for p in ahead] + [(p[1], p[4]) for p in reversed(ahead)], "band")
        in_view = sum(p[3] > plot.y_range[0] for p in ahead)
        plot.line([(p[1], p[3]) for p in ahead[: in_view + 1]], "trend")
    plot.level(limit, _("limit") if name == "k" else _("target"))
    plot.moment(today, _("now"))
    surveys = [point for point in points if point[0] == "survey"]
    plot.line([(p[1], p[3]) for p in points if p[0] != "forecast"] + present, "now")
    for _kind, year, low, _value, high in surveys:
        plot.line([(year, low), (year, high)], "whisker")
    plot.marks(present, "circle", "hollow")
    plot.marks([(p[1], p[3]) for p in surveys], "circle", "point")
    plot.marks([(p[1], p[3]) for p in points if p[0] == "design"], "square", "hollow")
    return plot.done(_("{symbol} over time, with surveys, forecast and limit", symbol=symbol))


def margin_chart(words: Language, element: Any, unit: str) -> Markup | None:
    """Resistance and load as normal curves with the two-moment model's means and deviations, each to full height.

    They are today's, unless an earlier release made the run.
    """
    _ = words.text
    when = "" if element.load_factor_projected is None else "_projected"
    bells = [
        (getattr(element, f"{side}{when}"), getattr(element, f"{side}_std{when}"), kind, text)
        for side, kind, text in (("load", "load", _("Load")), ("resistance", "strength", _("Resistance")))
    ]
    if element.xi is None or any(mean is None or std is None for mean, std, _, _ in bells):
        return None
    ends = [mean + side * 3.5 * std for mean, std, _, _ in bells for side in (-1, 1)]
    plot = Plot(words, (max(min(ends), min(0, bells[1][0])), max(ends)), (0, 1.25), unit, "")
    for row, (mean, std, kind, text) in enumerate(bells):
        plot.area([(mean + z * std, height) for z, height in _BELL], f"bell {kind}")
        x = min(max(plot.x(mean), 100), 366)
        plot.parts.append(label(x, plot.y(1) - 8 - 16 * row, f"{text} {words.figure(mean)}", "mid strong"))
    return plot.done(_("Resistance against load"))
