"""Residual resource, years to the target, and forecasts, for every element."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Floats, Texts
from ...columns.outlook import FORECASTS
from ...life.named.wear import Wear
from ...uncertainty.load_steps import LoadSteps
from ..evidence.timeline import YEAR, dates
from .forecast import SOON, Forecast
from .prospects import Prospects
from .widening import widening

HORIZONS = (5, 10, 20, 50)
_ROUNDING = 1e-12


def years_left(prospects: Prospects, loads: LoadSteps, wear: pd.DataFrame, parabola: Forecast) -> pd.DataFrame:
    """The elements' columns that count from the as-of date. `loads` divide k, and `wear` has what matters."""
    wearing = wear[wear["wears"]]
    read_on = np.full(len(prospects.beta), np.inf)
    np.minimum.at(read_on, wearing["element"].to_numpy(), wearing["day"].fillna(-np.inf).to_numpy() / YEAR)
    parts = [_FromToday.of(prospects, loads, forecast).columns(read_on) for forecast in prospects.forecasts]
    published = _FromToday.of(prospects, loads, parabola).residual()["residual_years"]
    years = pd.concat(parts).sort_index().assign(parabola_years=pd.Series(published, parabola.element))
    years = years.astype(dict.fromkeys(("deterioration", "residual_status"), "category"))
    return years.replace([np.inf, -np.inf], np.nan).rename_axis("element").reset_index()


def k_ahead(all_loads: LoadSteps, forecast: Forecast) -> pd.DataFrame:
    """Rows of FORECASTS."""
    loads, parts = all_loads.take(forecast.element).counted_from(forecast.start), []
    for horizon in HORIZONS:
        years = np.full(len(forecast.element), float(horizon))
        low, median, high = forecast.forecaster.band(years) / loads.at(years)
        p_limit = forecast.forecaster.chance_below(loads.at(years), years)
        part = pd.DataFrame(
            {"element": forecast.element, "years_ahead": horizon, "k_low": low, "k_median": median, "k_high": high}
            | {"p_limit": p_limit, "extrapolated": horizon > forecast.longest_seen}
        )
        parts.append(part[np.isfinite(median) & bool(forecast.law)])
    return FORECASTS.joined(parts)


@dataclass(frozen=True)
class _FromToday:
    """A forecast's elements as of today. Triples of years are the interval's low end, the median and its high end."""

    prospects: Prospects
    forecast: Forecast
    own: pd.DataFrame
    loads: LoadSteps  # for k, in years from each element's latest survey

    @classmethod
    def of(cls, prospects: Prospects, loads: LoadSteps, forecast: Forecast) -> "_FromToday":
        own = prospects.elements.table.iloc[forecast.element]
        return cls(prospects, forecast, own, loads.take(forecast.element).counted_from(forecast.start))

    def columns(self, oldest_reading: Floats) -> pd.DataFrame:
        """`oldest_reading` is that of a variable that matters, for every element: −∞ if one is unread, ∞ with none."""
        forecast = self.forecast
        evidence = self.prospects.evidence
        today = evidence.timeline.today
        with np.errstate(all="ignore"):
            columns = self._against_target() | self.residual()
            # Halfway from the reading to the earliest crossing of the target. What was never read is due now.
            read_on = np.minimum(oldest_reading[forecast.element], forecast.start)
            longest = evidence.portfolio.survey_plan.longest_interval
            wait = np.fmin(longest, (columns["years_to_target_low"] + today / YEAR - read_on) / 2)
        was_read = (forecast.law is not None) & (self.own["basis"] == "surveyed").to_numpy()
        columns["survey_by"] = dates(np.fmax(np.where(was_read, np.round((read_on + wait) * YEAR), today), today))
        columns["deterioration"] = pd.array([forecast.law] * len(self.own), str)
        return pd.DataFrame(columns, forecast.element)

    def _against_target(self) -> dict[str, np.ndarray]:
        """`needed` is the share of today's resistance at which β equals its target."""
        forecast = self.forecast
        element = forecast.element
        elapsed = forecast.elapsed
        target = self.own["beta_target"].to_numpy(float)
        beta = self.prospects.beta[element]
        doubt = self.prospects.doubt[element]
        curve = self.prospects.curve.take(element)
        planned = self.prospects.loads.take(element).counted_from(forecast.start)

        forecaster, unit = forecast.for_beta
        level = unit * curve.scale_for(target)
        then = elapsed + SOON
        years = np.where(np.isfinite(level), planned.years_to(forecaster, level, elapsed), np.nan)
        soon = forecaster.chance_below(level * np.maximum(planned.at(then), 1), then)
        soon = np.where(np.isfinite(level) & (forecast.law is not None), np.round(soon, 6), np.nan)
        years = np.where(beta < target, 0.0, years)
        needed = curve.scale_for(target * widening(doubt))
        return {
            "k_projected": forecast.median_k(elapsed) / self.loads.at(elapsed),
            "beta_projected": beta,
            "age_doubt": doubt,
            "years_to_target": years[1],
            "years_to_target_low": years[0],
            "p_target_soon": np.where(beta < target, 1.0, soon),
            "extra_load": np.where(np.isfinite(needed) & self.own["k"].notna(), 1 / needed - 1, np.nan),
        }

    def residual(self) -> dict[str, np.ndarray]:
        forecaster = self.forecast.forecaster
        years = self.loads.years_to(forecaster, np.ones(len(self.own)), self.forecast.elapsed)
        status = self._residual_status(years[1])
        years[:, np.isin(status, ("not_surveyed", "not_applicable"))] = np.nan
        years[:2, (self.own["k"].to_numpy() <= 1 + _ROUNDING) & np.isin(status, ("exhausted", "no_margin"))] = 0.0
        std = np.where(status == "ok", forecaster.first_order_std() if isinstance(forecaster, Wear) else np.nan, np.nan)
        return {
            "residual_status": status,
            "residual_low": years[0],
            "residual_years": years[1],
            "residual_high": years[2],
            "residual_mean": np.where(np.isnan(std), np.nan, years[1]),
            "residual_std": std,
        }

    def _residual_status(self, years: Floats) -> Texts:
        k, k0 = self.own["k"].to_numpy(), self.own["k0"].to_numpy()
        first_that_holds = {
            "not_applicable": np.isnan(k + k0) & (self.own["basis"] != "design").to_numpy(),
            "not_surveyed": np.isnan(k + k0) | (self.forecast.law is None),
            "no_margin": k0 <= 1,
            "exhausted": k <= 1 + _ROUNDING,
            "no_wear": np.isinf(years),
        }
        return np.select(list(first_that_holds.values()), list(first_that_holds), "ok")
