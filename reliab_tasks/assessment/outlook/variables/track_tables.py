"""The tracks as rows: tracks.csv, and the points of their charts."""

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....life.quantiles import at_levels, chance_below, interval
from ....model.portfolio import Portfolio
from ...evidence.batches import ElementBatch
from ...evidence.timeline import YEAR, dates
from .on_beta import Wearing
from .site_limits import SiteLimits

_YEARS_SHOWN = 50
_STATIONS = np.array([0, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 1])  # shares of the forecast's length


def years_ahead(portfolio: Portfolio) -> Floats:
    """Those of the rows of tracks.csv."""
    return np.unique([0.0, *portfolio.forecast_years])


def track_rows(batch: ElementBatch, wearing: Wearing, limits: SiteLimits, today: int, needed: Floats) -> pd.DataFrame:
    """Rows of TRACKS. `needed` is the share of today's resistance that meets the target, (years ahead, elements)."""
    track = wearing.track
    ahead = years_ahead(batch.portfolio)
    values = track.at(today + ahead[:, None] * YEAR + 0 * track.since)
    first, median, last = at_levels(values, interval(batch.portfolio.confidence)).round(12)
    with np.errstate(all="ignore"):
        effect = wearing.ladder.effect(values + wearing.added).astype(float)
        chance = chance_below(np.maximum.accumulate(effect), np.log(needed))
    return pd.DataFrame(
        {
            "element": np.tile(batch.element, len(ahead)),
            "variable": pd.Categorical.from_codes(np.full(median.size, track.row), batch.design.model.names),
            "last_read": np.tile(dates(np.where(track.was_read, track.since, np.nan)), len(ahead)),
            "years_ahead": np.repeat(ahead, len(batch.element)),
            "low": np.minimum(first, last).ravel(),
            "median": median.ravel(),
            "high": np.maximum(first, last).ravel(),
            "p_limit": np.round(chance, 6).ravel(),
            "at_target": np.tile(limits.at_target, len(ahead)),
            "at_code_limit": np.tile(limits.at_code_limit, len(ahead)),
            "higher_harms": np.tile(wearing.ladder.side > 0, len(ahead)),
        }
    )


def chart_rows(batch: ElementBatch, wearing: Wearing, limits: SiteLimits, today: int, chosen: Bools) -> pd.DataFrame:
    """Of the chosen elements: the design, each survey ± 2 standard errors, the forecast, and today's limits."""
    track = wearing.track
    everyone = np.arange(len(batch.element))
    parts = []

    def add(point: str, place: Ints, day: Floats, low: Floats, value: Floats, high: Floats) -> None:
        wanted = chosen[place]
        columns = {"element": batch.element[place], "year": 1970 + day / YEAR, "low": low, "value": value, "high": high}
        parts.append(pd.DataFrame({name: column[wanted] for name, column in columns.items()}).assign(point=point))

    add("design", everyone, track.new_on, track.design, track.design, track.design)
    for point, limit in (("limit", limits.at_target), ("code_limit", limits.at_code_limit)):
        add(point, everyone, today + 0 * track.new_on, limit, limit, limit)
    place, day, mean, error = track.surveys
    add("survey", place, day.astype(float), mean - 2 * error, mean, mean + 2 * error)
    days = track.since + _STATIONS[:, None] * (today + _YEARS_SHOWN * YEAR - track.since)
    first, median, last = (end.ravel() for end in at_levels(track.at(days), interval(batch.portfolio.confidence)))
    places = np.tile(everyone, len(_STATIONS))
    add("forecast", places, days.ravel(), np.minimum(first, last), median, np.maximum(first, last))
    rows = pd.concat(parts, ignore_index=True).dropna(subset="value")
    return rows.astype({"point": pd.CategoricalDtype(["code_limit", "design", "forecast", "limit", "survey"])}).assign(
        variable=pd.Categorical.from_codes(np.full(len(rows), track.row), batch.design.model.names)
    )
