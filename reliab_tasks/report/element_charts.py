"""The charts of a structure's governing element. Each is drawn when its page first asks for it."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any

from markupsafe import Markup

from .charts import by_kind, kinds_chart, margin_chart, time_chart
from .language import Language
from .plain_words import by_share_at_failure
from .plot import decimal_year
from .track_chart import track_chart


@dataclass
class ElementCharts:
    """`about` is the element's type, `own` the structure's rows, and `tracks` those of the element's variables."""

    words: Language
    as_of: date
    element: Any
    about: dict[str, Any]
    own: dict[str, list[Any]]
    tracks: list[Any]
    brief: Any

    @cached_property
    def leading(self) -> str | None:
        """Which stands beside the verdict: that of the variable that decides it, else that of β, else the margin."""
        deciding = self.brief.spot_variable or self.brief.variable
        is_tracked = deciding == self.tracked or not (deciding or self.brief.loaded_on)
        names = ("track", "beta", "margin") if is_tracked else ("beta", "margin")
        return next((name for name in names if getattr(self, name)), None)

    @cached_property
    def tracked(self) -> str | None:
        """The variable of `track`."""
        return next((point.variable for point in self.own["track_points"]), None)

    @cached_property
    def track(self) -> Markup | None:
        if self.tracked is None or self.element.beta is None:
            return None
        higher_harms = any(track.higher_harms for track in self.tracks if track.variable == self.tracked)
        key = (self.element.element, self.tracked)
        spots = [spot.value for spot in self.own["weak_spots"] if (spot.element, spot.variable) == key]
        unit = self.about["variables"][self.tracked]["unit"]
        return track_chart(self.words, self._points("track_points"), unit, self.as_of, higher_harms, spots)

    @cached_property
    def beta(self) -> Markup | None:
        target, now = self.element.beta_target, self.element.beta_projected
        return time_chart(self.words, self._points("paths"), "beta", target, decimal_year(self.as_of), now)

    @cached_property
    def k(self) -> Markup | None:
        """For a user's own template."""
        return time_chart(self.words, self.own["paths"], "k", 1.0, decimal_year(self.as_of))

    @cached_property
    def margin(self) -> Markup | None:
        return margin_chart(self.words, self.element, self.words.unit(self.about["unit"]))

    @cached_property
    def kinds(self) -> Markup | None:
        drivers = by_share_at_failure(self.own["factors"])
        return kinds_chart(self.words, by_kind((factor.kind, share) for share, factor in drivers))

    def _points(self, table: str) -> list[Any]:
        """The design's point lies at the latest repair, if there was one, where it would read as what that achieved."""
        events = (own for own in self.own["events"] if own.element == self.element.element and own.date <= self.as_of)
        was_mended = any(own.event in ("repair", "replacement") for own in events)
        return [own for own in self.own[table] if not (was_mended and own.point == "design")]
