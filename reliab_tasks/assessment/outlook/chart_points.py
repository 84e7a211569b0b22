"""The points of the charts of k and β over time."""

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ..evidence.design import rows_of
from ..evidence.timeline import YEAR, days
from .forecast import Forecast
from .look_ahead import Outlook

_YEARS_AHEAD = (0, 2, 5, 10, 15, 20, 25, 30, 36, 43, 50)


def chart_points(outlook: Outlook, forecast: Forecast, wanted: Ints) -> pd.DataFrame:
    """Of the forecast's wanted elements: the design, each survey ± 2 standard errors, and the band ahead.

    The band of k begins at the latest survey, and that of β at today's state.
    """
    index = np.flatnonzero(np.isin(forecast.element, wanted))
    chosen = forecast.element[index]
    prospects = outlook.prospects
    table = prospects.elements.table
    timeline = prospects.evidence.timeline
    designed = (np.tile(table[name].to_numpy(float)[chosen], (3, 1)) for name in ("k0", "beta_design"))
    parts = [_points("design", chosen, timeline.origin(chosen, timeline.today) / YEAR, *designed)]
    parts.append(_surveys(outlook, chosen))
    if forecast.law and index.size:
        loads, planned = (steps.take(forecast.element) for steps in (outlook.loads, prospects.loads))
        felt, unit = forecast.for_beta
        curve = prospects.curve.take(chosen)
        for ahead in (None, *_YEARS_AHEAD):
            years = 0 * forecast.elapsed if ahead is None else forecast.elapsed + ahead
            year = forecast.start + years
            k = forecast.forecaster.band(years) / loads.at(year)
            with np.errstate(all="ignore"):
                beta = curve.at((felt.band(years) / unit / planned.at(year))[:, index])
            parts.append(_points("forecast", chosen, year[index], k[:, index], beta * (np.nan if ahead is None else 1)))
    points = pd.concat(parts).dropna(subset=["k", "beta"], how="all")
    return points.sort_values(["element", "year"], kind="stable", ignore_index=True)


def _surveys(outlook: Outlook, chosen: Ints) -> pd.DataFrame:
    """Their β is that of history.csv. Its whiskers are those of k, laid on today's curve from there."""
    prospects = outlook.prospects
    surveys = rows_of(prospects.elements.history, chosen)[0]
    solved = rows_of(outlook.history, chosen)[0]
    solved = solved.assign(day=days(solved["date"]))
    beta = surveys[["element", "day"]].merge(solved, how="left")["beta"].to_numpy(float)
    element = surveys["element"].to_numpy()
    year = surveys["day"].to_numpy() / YEAR
    k = surveys["k"].to_numpy(float) + np.array([[-2.0], [0.0], [2.0]]) * surveys["error"].to_numpy(float)
    curve = prospects.curve.take(element)
    with np.errstate(all="ignore"):
        about = curve.at(curve.scale_for(beta) * k / k[1])
    return _points(
        "survey", element, year, k / outlook.loads.take(element).at(year), beta + np.nan_to_num(about - about[1])
    )


def _points(kind: str, element: Ints, year: Floats, k: Floats, beta: Floats) -> pd.DataFrame:
    return pd.DataFrame(
        {"element": element, "point": kind, "year": 1970 + year, "k_low": k[0], "k": k[1], "k_high": k[2]}
        | {"beta_low": beta[0], "beta": beta[1], "beta_high": beta[2]}
    )
