"""Each measurement: the state that its readings give, its trend, and the time to its limit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats
from ....columns.conditions import STATES
from ....life.calibration import Stretch
from ....life.measured.law import Fan
from ....life.measured.trend import TRENDS, TrackTrend, trend_of
from ....life.measured.turns import years_watched
from ....life.quantiles import at_levels, chance_below, interval
from ....model.condition import THRESHOLDS
from ...evidence import Evidence
from ...evidence.timeline import YEAR, dates
from ..forecast import SOON
from .backtest import GaugesTrial
from .doubts import doubt_of
from .gauges import Gauges, measured_conditions

_SEARCHED = np.append(0, np.geomspace(1 / YEAR, 200, 40))  # the years at which a crossing is looked for
_MONTHS_SHOWN = np.array([1, 3, 6, 12, 24])  # in tracks.csv, beside the `forecast_years`
# These are our own choices.
_SEASONS = 366  # days: the worst reading of so long gives the state, since a crack closes for the summer
_SHORTEST_WAIT = 7 / YEAR
_WAIT_FOR_A_TREND = 1.0  # years
_WAIT_IF_STABLE = 2.0  # times as long as it has been watched
_UNSURE = 0.1  # the chance of growing to the limit soon
_RESAMPLES = 100  # of the back-test's bootstrap


def forecast_measurements(evidence: Evidence) -> list["FollowedMeasurement"]:
    """Each condition that is a measurement, for each type."""
    followed = []
    for gauges in measured_conditions(evidence):
        trial = GaugesTrial.of(gauges)
        stretch = trial.stretch() if trial else Stretch()
        scores = trial.scores(stretch, _RESAMPLES) if trial else None
        followed.append(FollowedMeasurement(gauges, gauges.fan.stretched(*stretch), scores))
    return followed


@dataclass(frozen=True)
class FollowedMeasurement:
    """Arrays have an entry for each element that was read. Of the others nothing is estimated."""

    gauges: Gauges
    fan: Fan  # as the back-test has widened it
    scores: dict[str, Any] | None  # of that back-test

    @property
    def subject(self) -> tuple[str, str]:
        return self.gauges.type, self.gauges.name

    def table(self) -> pd.DataFrame:
        gauges = self.gauges
        everyone = pd.DataFrame({f"{name}_at": level for name, level in gauges.levels.items()})
        everyone = everyone.reindex(range(len(gauges.element))).assign(
            element=gauges.element.astype(np.int32), condition=self._name(len(gauges.element)), law="paths"
        )
        table = everyone.join(pd.DataFrame(self._as_read() | self._ahead(), gauges.read))[gauges.is_expected]
        return table.assign(
            state=pd.Categorical.from_codes(table["state"].fillna(STATES.index("not_seen")).astype(int), STATES),
            trend=table["trend"].fillna("unknown"),
            repaired_since=table["repaired_since"].eq(True),
            inspect_by=table["inspect_by"].fillna(np.datetime64(gauges.evidence.as_of, "s")),
        )

    def records(self) -> pd.DataFrame:
        rows = self.gauges.rows
        return rows[["element", "condition", "value"]].assign(date=dates(rows["day"].to_numpy(float)))

    def tracks(self) -> pd.DataFrame:
        gauges = self.gauges
        years = np.unique([0.0, *(_MONTHS_SHOWN / 12).round(4), *gauges.evidence.portfolio.forecast_years])
        loss = self._loss(years)
        first, median, last = gauges.value_at(self._band(loss)).round(12).transpose(0, 2, 1)
        columns = {
            "element": np.repeat(gauges.element[gauges.read].astype(np.int32), len(years)),
            "variable": self._name(median.size),
            "last_read": np.repeat(dates(self._last_day), len(years)),
            "years_ahead": np.tile(years, len(gauges.read)),
            "low": np.minimum(first, last).ravel(),
            "median": median.ravel(),
            "high": np.maximum(first, last).ravel(),
            "p_limit": self._chance(loss).T.ravel(),
            "at_target": np.repeat(gauges.limit[gauges.read], len(years)),
            "higher_harms": gauges.scale.worsening > 0,
        }
        return pd.DataFrame(columns)

    def facts(self) -> dict[str, Any]:
        gauges = self.gauges
        return {
            "type": gauges.type,
            "condition": gauges.name,
            **gauges.scale.model_dump(
                include={"label", "unit", "worse", "typical_loss", "one_per_structure", "either_side"}
            ),
            "formulas": gauges.scale.formulas,
            "limit": gauges.scale.limit,
            "error": float(np.median(gauges.error)) if len(gauges.read) else None,
            "is_error_stated": gauges.scale.error is not None,
            "law": "paths",
            "seen": len(gauges.read),
            "backtest": self.scores,
            "faults": self.scores["laws"][0]["faults"] if self.scores else [],
        }

    def chances(self, years: Floats) -> Floats:
        chances = np.full((len(years), len(self.gauges.element)), np.nan)
        chances[:, self.gauges.read] = self._chance(self._loss(years))
        return chances

    def _as_read(self) -> dict[str, Any]:
        gauges = self.gauges
        rate = self._trend.rate * gauges.unit[gauges.read]
        return {
            "last_read": dates(self._last_day),
            "value": self._worst["value"].to_numpy(),
            "file": self._worst["file"].array,
            "line": self._worst["line"].astype("Int32").array,
            "state": self._state,
            "repaired_since": self._is_repaired,
            "doubt": doubt_of(gauges),
            "trend": self._trend_names,
            "rate": rate[1],
            "rate_low": rate.min(axis=0),
            "rate_high": rate.max(axis=0),
            "season": 2 * gauges.clean.season * np.abs(gauges.unit[gauges.read]),
        }

    def _ahead(self) -> dict[str, Any]:
        gauges = self.gauges
        estimate = gauges.value_at(self._band(self._now_and_soon)[1, 0])
        room = (gauges.limit[gauges.read] - estimate) * gauges.scale.worsening / gauges.reference[gauges.read]
        earliest, median = self._years_to_limit()
        p_now, p_soon = self._chance(self._now_and_soon)
        ahead = {"years_to_threshold": median, "years_to_threshold_low": earliest, "p_now": p_now, "p_soon": p_soon}
        is_unknown = self._is_overtaken & ~np.isin(self._trend_names, ("worsening", "quickening")) & (p_now < 1)
        return {name: np.where(is_unknown, np.nan, values) for name, values in ahead.items()} | {
            "estimate": estimate.round(12),
            "damage": ((1 - room) / 2).clip(0, 1),
            "inspect_by": self._inspect_by(earliest),
        }

    @cached_property
    def _last_day(self) -> Floats:
        return self.gauges.latest["day"].to_numpy(float)

    @property
    def _is_repaired(self) -> Bools:
        """Since its last reading."""
        timeline = self.gauges.evidence.timeline
        return self._last_day < timeline.origin(self.gauges.element[self.gauges.read], timeline.today)

    @cached_property
    def _worst(self) -> pd.DataFrame:
        """Each element's worst reading in the year up to its last, since any repair before that."""
        gauges = self.gauges
        rows = gauges.rows
        last_day = rows.groupby("place")["day"].transform("last").to_numpy()
        since = np.maximum(last_day - _SEASONS, gauges.evidence.timeline.origin(rows["element"].to_numpy(), last_day))
        counted = rows[rows["day"].to_numpy() >= np.minimum(since, last_day)]
        return counted.sort_values(["place", "harm", "day"]).drop_duplicates("place", keep="last")

    @cached_property
    def _state(self) -> np.ndarray:
        """An element that lacks one of its thresholds is not called sound."""
        gauges = self.gauges
        levels = {name: level[gauges.read] for name, level in gauges.levels.items()}
        state = np.full(len(gauges.read), STATES.index("sound" if levels else "no_threshold"))
        for level in levels.values():
            state[np.isnan(level)] = STATES.index("no_threshold")
        for name in (own for own in THRESHOLDS if own in levels):
            state[self._has_reached(levels[name])] = STATES.index(name)
        return state

    def _has_reached(self, level: Floats) -> Bools:
        value = self._worst["value"].to_numpy()
        return ((value - level) * self.gauges.scale.worsening > 0) | np.isclose(value, level, rtol=1e-9, atol=0)

    @cached_property
    def _trend(self) -> TrackTrend:
        gauges = self.gauges
        return trend_of(gauges.clean, gauges.law.recent, gauges.evidence.portfolio.confidence)

    @cached_property
    def _trend_names(self) -> np.ndarray:
        """Nothing is called stable that may soon reach its limit by growing, or whose readings are in doubt."""
        names = np.array(TRENDS, object)[self._trend.kind]
        now, soon = self._chance(self._now_and_soon)
        is_unsure = (soon - now > _UNSURE) | self._is_overtaken | (self.gauges.clean.unexplained > 0)
        return np.where((names == "stable") & is_unsure, "unknown", names)

    @cached_property
    def _is_overtaken(self) -> Bools:
        """Whether a grave defect was found since the last reading, as when the gauge broke."""
        gauges = self.gauges
        today = np.datetime64(gauges.evidence.as_of)
        defects = gauges.evidence.inputs.defects
        is_open = defects["severity"].isin(["serious", "critical"]) & (defects["date"] <= today)
        found_on = defects[is_open & ~(defects["mended"] <= today)].groupby("element")["date"].max()
        return found_on.reindex(gauges.element[gauges.read]).to_numpy() >= dates(self._last_day)

    @cached_property
    def _now_and_soon(self) -> Floats:
        return self._loss(np.array([0, SOON]))

    def _loss(self, years: Floats) -> Floats:
        """(LEVELS, years after the as-of date, elements)"""
        return self.fan.loss((self.gauges.evidence.timeline.today - self._last_day) / YEAR + years[:, None])

    def _band(self, loss: Floats) -> Floats:
        """The worse end, the median and the better end."""
        return at_levels(loss, interval(self.gauges.evidence.portfolio.confidence))

    def _chance(self, loss: Floats) -> Floats:
        """Of the limit or worse. One that has been read there stays there."""
        limit = self.gauges.limit[self.gauges.read]
        chance = chance_below(-loss, np.broadcast_to(-self.gauges.loss_at(limit), loss.shape[1:]))
        return np.where(self._has_reached(limit), 1.0, np.maximum.accumulate(chance).round(6))

    def _years_to_limit(self) -> Floats:
        """For the worse end and the median. NaN with no limit, or where it is not reached."""
        limit = self.gauges.limit[self.gauges.read]
        room = self.gauges.loss_at(limit) - self._band(self._loss(_SEARCHED))[:2]
        after = (room <= 0).argmax(axis=1)
        before = np.maximum(after - 1, 0)
        left, then = (np.take_along_axis(room, place[:, None], axis=1)[:, 0] for place in (before, after))
        with np.errstate(all="ignore"):
            share = np.nan_to_num(left / (left - then), posinf=0, neginf=0)
        years = _SEARCHED[before] + share * np.diff(_SEARCHED)[before]
        return np.where(self._has_reached(limit), 0.0, np.where(then <= 0, years, np.nan))

    def _inspect_by(self, earliest: Floats) -> np.ndarray:
        """Halfway to the earliest crossing, and not far beyond the time for which it has been watched."""
        gauges = self.gauges
        timeline = gauges.evidence.timeline
        watched = years_watched(gauges.clean.losses)
        kind = self._trend_names
        if_stable = np.maximum(_WAIT_IF_STABLE * watched, _WAIT_FOR_A_TREND)
        by_trend = np.select([kind == "stable", kind == "unknown"], [if_stable, _WAIT_FOR_A_TREND], watched)
        by_trend = np.where(np.isnan(gauges.limit[gauges.read]), np.minimum(by_trend, _WAIT_FOR_A_TREND), by_trend)
        half = (earliest + (timeline.today - self._last_day) / YEAR) / 2
        wait = np.fmin(half, by_trend).clip(_SHORTEST_WAIT, gauges.evidence.portfolio.survey_plan.longest_interval)
        due = np.where(self._is_repaired | self._is_overtaken, np.nan, np.round(self._last_day + wait * YEAR))
        return dates(np.fmax(due, timeline.today))

    def _name(self, count: int) -> pd.Categorical:
        names = self.gauges.evidence.portfolio.condition_names
        return pd.Categorical.from_codes(np.full(count, names.index(self.gauges.name)), names)
