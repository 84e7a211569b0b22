"""A small SVG plot. Charts are written as text, because a portfolio needs tens of thousands of them in seconds."""

import html
import math
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache

from markupsafe import Markup

from .language import Language

WIDTH, HEIGHT = 440, 250
LEFT, RIGHT, TOP, BOTTOM = 44, 426, 22, 212
Range = tuple[float, float]
MARKERS = {
    "square": "m-3.5-3.5h7v7h-7z",
    "triangle": "m-4.5-3.5h9l-4.5 8z",
    "diamond": "m0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z",
    "circle": "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
    "dot": "m-2 0a2 2 0 1 0 4 0a2 2 0 1 0-4 0",
    "cross": "m-3-3l6 6m0-6l-6 6",
}
_escaped = lru_cache(maxsize=1024)(html.escape)


def decimal_year(day: date) -> float:
    return day.year + day.timetuple().tm_yday / 366


def svg(description: str, body: str, height: int = HEIGHT) -> Markup:
    return Markup(f'<svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{_escaped(description)}">{body}</svg>')


def label(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" class="{style}">{_escaped(text)}</text>'


class Plot:
    """Ranges are widened to round numbers. `years` writes the x ticks without a thousands sign."""

    def __init__(self, words: Language, x: Range, y: Range, x_title: str, y_title: str, years: bool = False) -> None:
        x_ticks, y_ticks = _ticks(*x, 6), _ticks(*y, 4)
        self.x_range, self.y_range = (x_ticks[0], x_ticks[1]), (y_ticks[0], y_ticks[1])
        self._x_scale = (RIGHT - LEFT) / (x_ticks[1] - x_ticks[0])
        self._y_scale = (BOTTOM - TOP) / (y_ticks[1] - y_ticks[0])
        self.parts = [_axes(words, x_ticks, y_ticks, x_title, y_title, years)]

    def x(self, value: float) -> float:
        place = LEFT + (value - self.x_range[0]) * self._x_scale
        return LEFT if place < LEFT else RIGHT if place > RIGHT else place

    def y(self, value: float) -> float:
        place = BOTTOM - (value - self.y_range[0]) * self._y_scale
        return TOP if place < TOP else BOTTOM if place > BOTTOM else place

    def line(self, points: Iterable[tuple[float, float]], style: str) -> None:
        self.parts.append(f'<polyline class="{style}" points="{self._join(points)}"/>')

    def area(self, points: Iterable[tuple[float, float]], style: str) -> None:
        self.parts.append(f'<polygon class="{style}" points="{self._join(points)}"/>')

    def marks(self, points: Iterable[tuple[float, float]], marker: str, style: str, grid: int = 1) -> None:
        """Points within `grid` pixels of each other are drawn once."""
        places = dict.fromkeys((round(self.x(x) / grid) * grid, round(self.y(y) / grid) * grid) for x, y in points)
        if places:
            self.parts.append(f'<path class="{style}" d="{"".join(f"M{x} {y}{MARKERS[marker]}" for x, y in places)}"/>')

    def bars(self, edges: Sequence[float], heights: Sequence[float], style: str) -> None:
        for left, right, height in zip(edges, edges[1:], heights, strict=False):
            if height:
                width = max(self.x(right) - self.x(left) - 1, 1)
                place = f'x="{self.x(left) + 0.5:.1f}" y="{self.y(height):.1f}" width="{width:.1f}"'
                self.parts.append(f'<rect class="{style}" {place} height="{BOTTOM - self.y(height):.1f}"/>')

    def level(self, value: float, text: str, is_under: bool = False) -> None:
        """A dashed line, with its text above or under it."""
        y = self.y(value)
        said = label(LEFT + 5, y + 13 if is_under else y - 5, text, "limit-text")
        self.parts.append(f'<path class="limit" d="M{LEFT} {y:.1f}H{RIGHT}"/>{said}')

    def moment(self, value: float, text: str) -> None:
        x = self.x(value)
        self.parts.append(f'<path class="now" d="M{x:.1f} {TOP}V{BOTTOM}"/>{label(x, TOP - 6, text, "mid")}')

    def done(self, description: str) -> Markup:
        return svg(description, "".join(self.parts))

    def _join(self, points: Iterable[tuple[float, float]]) -> str:
        """As `x` and `y` would place them. Written out, since this is where a chart spends its time."""
        (left, _), (bottom, _), wide, high = self.x_range, self.y_range, self._x_scale, self._y_scale
        places: list[float] = []
        for x, y in points:
            x, y = LEFT + (x - left) * wide, BOTTOM - (y - bottom) * high
            places += LEFT if x < LEFT else RIGHT if x > RIGHT else x, TOP if y < TOP else BOTTOM if y > BOTTOM else y
        return ("%.1f,%.1f " * (len(places) // 2) % tuple(places))[:-1]


def _ticks(low: float, high: float, most: int) -> tuple[float, float, float]:
    span = max(high - low, abs(high) * 1e-6) or 1.0
    unit = 10.0 ** math.floor(math.log10(span / most))
    step = next(unit * size for size in (1, 2, 5, 10) if span / (unit * size) <= most + 1)
    first = math.floor(low / step + 1e-9)
    return first * step, max(math.ceil(high / step - 1e-9), first + 1) * step, step


@lru_cache(maxsize=1024)
def _axes(
    words: Language, xs: tuple[float, ...], ys: tuple[float, ...], x_title: str, y_title: str, years: bool
) -> str:
    def ticks(low: float, high: float, step: float, whole: bool) -> list[tuple[float, str]]:
        count, digits = round((high - low) / step), max(0, -math.floor(math.log10(step) + 1e-9))
        values = [low + number * step for number in range(count + 1)]
        return [(n / count, f"{v:.0f}" if whole else words.number(v, digits)) for n, v in enumerate(values)]

    parts = [label(4, 12, y_title), label((LEFT + RIGHT) / 2, HEIGHT - 4, x_title, "mid")]
    for share, text in ticks(ys[0], ys[1], ys[2], False):
        y = BOTTOM - share * (BOTTOM - TOP)
        parts += [
            f'<path class="grid" d="M{LEFT} {y:.0f}H{RIGHT}"/>',
            label(LEFT - 6, y + 4, text if y_title else "", "end"),
        ]
    parts += [
        label(LEFT + share * (RIGHT - LEFT), BOTTOM + 16, text, "mid")
        for share, text in ticks(xs[0], xs[1], xs[2], years)
    ]
    return "".join(parts) + f'<path class="axis" d="M{LEFT} {BOTTOM}H{RIGHT}"/>'
