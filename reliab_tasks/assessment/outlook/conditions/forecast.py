"""Each recorded condition: the state that its latest record gives, and its forecast."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....columns.conditions import STATES
from ....life.ratings.fit import RatingFit, forecast_records
from ....life.ratings.forecast import RatingForecast
from ....life.ratings.selection import LAWS, RATING_ALONE
from ....life.scores import ROUNDING
from ....model.condition import THRESHOLDS
from ...evidence import Evidence
from ...evidence.timeline import YEAR, dates
from ..forecast import SOON
from .backtest import own_backtest
from .records import EPOCH, Recorded, other_damage, recorded_conditions, year_of

_SHORTEST_INTERVAL = 1.0  # years between inspections: our own choice


def forecast_ratings(evidence: Evidence) -> list["_Condition"]:
    """Each condition that is a grade, a rating or an index, for each type."""
    today = float(year_of(evidence.timeline.today))
    every = list(recorded_conditions(evidence))
    conditions = []
    for own in every:
        others = other_damage(own, every)
        fitted = forecast_records(own.records, today, evidence.portfolio.confidence, others, own.threshold)
        conditions.append(_Condition(evidence, own, fitted, today))
    return conditions


@dataclass(frozen=True)
class _Condition:
    """Arrays have an entry for each element of the type."""

    evidence: Evidence
    recorded: Recorded
    fitted: RatingFit
    today: float

    @property
    def subject(self) -> tuple[str, str]:
        return self.recorded.type, self.recorded.name

    def chances(self, years: Floats) -> Floats:
        """Of the threshold or worse so many years after the as-of date, (years, elements)."""
        return np.array([self._chance(self.recorded.threshold, self.today + ahead) for ahead in years])

    def table(self) -> pd.DataFrame:
        """Rows of CONDITIONS."""
        recorded = self.recorded
        scale = recorded.scale
        limit = recorded.threshold
        today = self.today
        latest = self._latest()
        value = latest["value"].to_numpy(float)
        day = latest["day"].to_numpy(float)
        damage = self._band(today)[1]
        repaired = self._repaired_since(day)
        law = np.full(len(value), list(LAWS).index(self.fitted.choice.law))
        law[self.fitted.falling] = list(LAWS).index("paths")
        earliest, median = self._year_reached(limit)
        grade = np.nan_to_num(value, nan=-1).astype(int) if scale.grades else np.full(len(value), -1)
        return pd.DataFrame(
            {
                "element": recorded.element.astype(np.int32),
                "condition": self._name(len(value)),
                "last_read": dates(day),
                "value": value,
                "grade": pd.array(list(scale.grades), "str").take(grade, allow_fill=True),
                "state": pd.Categorical.from_codes(self._state(value), STATES),
                "repaired_since": repaired,
                "estimate": recorded.values(damage),
                "damage": damage,
                "years_to_threshold": np.where(np.isfinite(median), np.maximum(median - today, 0), np.nan),
                "years_to_threshold_low": np.where(np.isfinite(earliest), np.maximum(earliest - today, 0), np.nan),
                "p_now": self._chance(limit, today),
                "p_soon": self._chance(limit, today + SOON),
                "inspect_by": self._inspect_by(day, earliest, repaired),
                "law": pd.Categorical.from_codes(law, list(LAWS)),
                "file": latest["file"].array,
                "line": latest["line"].astype("Int32").array,
            }
        )

    def tracks(self) -> pd.DataFrame:
        """Rows of TRACKS."""
        recorded = self.recorded
        scale = recorded.scale
        day = self._latest()["day"].to_numpy(float)
        horizons = np.unique([0.0, *self.evidence.portfolio.forecast_years])
        band = np.stack([self._band(self.today + years) for years in horizons], axis=-1)
        # The forecast does not count on a repair, but the next record may show one.
        band[0, self._repaired_since(day)] = 0
        low, median, high = recorded.values(band[:: scale.worsening]).reshape(3, -1)
        return pd.DataFrame(
            {"element": np.repeat(recorded.element.astype(np.int32), len(horizons)), "variable": self._name(len(low))}
            | {"last_read": np.repeat(dates(day), len(horizons)), "years_ahead": np.tile(horizons, len(day))}
            | {"low": low, "median": median, "high": high, "p_limit": self.chances(horizons).T.ravel()},
            copy=False,
        )

    def records(self) -> pd.DataFrame:
        rows = self.recorded.rows
        return rows[["element", "condition", "value"]].assign(date=dates(rows["day"].to_numpy(float)))

    def facts(self) -> dict[str, Any]:
        """What the pages say of it."""
        recorded = self.recorded
        scale = recorded.scale
        fitted = self.fitted
        return {
            "type": recorded.type,
            "condition": recorded.name,
            **scale.model_dump(include={"label", "unit", "grades", "bears_on"}),
            **dict(zip(("best", "worst"), scale.ends, strict=True)),
            **{threshold: scale.level(threshold) for threshold in THRESHOLDS},
            "limit": scale.limit,
            "physical_wear": scale.is_physical_wear(recorded.name),
            "whole": bool(recorded.records.step),
            "law": fitted.choice.law,
            "by_rating_alone": fitted.choice.law == RATING_ALONE,
            "longest_gap": fitted.forecasts[0].law.longest_gap if fitted.choice.law == "learned" else None,
            "seen": len(recorded.records.latest),
            "census": fitted.has_census,
            **own_backtest(recorded, fitted),
        }

    def _name(self, count: int) -> pd.Categorical:
        names = self.evidence.portfolio.condition_names
        return pd.Categorical.from_codes(np.full(count, names.index(self.recorded.name)), names)

    def _latest(self) -> pd.DataFrame:
        return self.recorded.rows.iloc[self.recorded.records.latest].set_index("element").reindex(self.recorded.element)

    def _repaired_since(self, day: Floats) -> np.ndarray:
        return day < self.evidence.timeline.origin(self.recorded.element, self.evidence.timeline.today)

    def _state(self, value: Floats) -> np.ndarray:
        scale = self.recorded.scale
        levels = {state: level for state in THRESHOLDS if (level := scale.damage_at(state)) is not None}
        state = np.full(len(value), STATES.index("sound" if levels else "no_threshold"))
        for name, level in levels.items():
            state[scale.damage(value) >= level - ROUNDING] = STATES.index(name)
        return np.where(np.isnan(value), STATES.index("not_seen"), state)

    def _inspect_by(self, day: Floats, earliest: Floats, repaired: np.ndarray) -> np.ndarray:
        """Halfway to the earliest crossing. What was never seen, or was repaired since, is due now."""
        half = (earliest - (EPOCH + day / YEAR)) / 2
        wait = np.fmin(np.maximum(half, _SHORTEST_INTERVAL), self.evidence.portfolio.survey_plan.longest_interval)
        if self.recorded.scale.limit is None:  # nothing shows that it can wait
            wait = np.full(len(day), _SHORTEST_INTERVAL)
        return dates(np.fmax(np.where(repaired, np.nan, np.round(day + wait * YEAR)), self.evidence.timeline.today))

    def _band(self, year: float) -> Floats:
        return self._gathered((3,), lambda forecast: forecast.band(year))

    def _chance(self, level: float | None, year: float) -> Floats:
        return self._gathered((), lambda forecast: np.nan if level is None else forecast.chance(level, year))

    def _year_reached(self, level: float | None) -> Floats:
        return self._gathered((2,), lambda forecast: np.nan if level is None else forecast.year_reached(level))

    def _gathered(self, shape: tuple[int, ...], ask: Callable[[RatingForecast], Floats | float]) -> Floats:
        answers = np.empty((*shape, len(self.recorded.element)))
        for forecast in self.fitted.forecasts:
            answers[..., forecast.element] = ask(forecast)
        return answers
