"""One variable's own surveys and visits, and what changed between each two of them."""

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...model.batch import Batch
from ...uncertainty.readings import blended_std
from .design import rows_of
from .gather import Evidence

_BETWEEN_VISITS = 0.2  # of the variable's deviation: another crew reads other spots; our own choice
BEYOND_ERROR = 3.0  # standard errors of a change; our own choice


Repeated = tuple[Ints, Ints, Floats, Floats]  # the element's place, the day, the mean and its standard error


def own_surveys(evidence: Evidence, design: Batch, element: Ints, row: int) -> Repeated:
    """Those of one variable, since each element was new."""
    return _with_errors(evidence, design, row, _own_rows(evidence, design, element, row))


def own_visits(evidence: Evidence, design: Batch, element: Ints, row: int) -> Repeated:
    """The same, with each day on which it was read standing alone."""
    surveys = _own_rows(evidence, design, element, row)
    visits = evidence.visits[evidence.visits["variable"] == design.model.names[row]]
    visits = visits.merge(surveys[["element", "day", "place"]], on=["element", "day"])
    if len(visits):
        is_whole = surveys.merge(visits[["element", "day"]].drop_duplicates(), how="left", indicator=True)["_merge"]
        surveys = pd.concat([surveys[(is_whole == "left_only").to_numpy()], visits.assign(day=visits["read_on"])])
        surveys = surveys.sort_values(["place", "day"])
    return _with_errors(evidence, design, row, surveys)


def _own_rows(evidence: Evidence, design: Batch, element: Ints, row: int) -> pd.DataFrame:
    columns = ["element", "day", "variable", "n", "mean", "sd", "calibration"]
    surveys, place = rows_of(evidence.surveys[columns], element)
    renewed = evidence.timeline.renewed(element, evidence.timeline.today)[place]
    is_own = (surveys["variable"] == design.model.names[row]) & (surveys["n"] > 0) & (surveys["day"] >= renewed)
    return surveys.assign(place=place)[is_own]


def _with_errors(evidence: Evidence, design: Batch, row: int, surveys: pd.DataFrame) -> Repeated:
    model = design.model
    place = surveys["place"].to_numpy()
    count, mean, sd, calibration = (surveys[name].to_numpy(float) for name in ("n", "mean", "sd", "calibration"))
    variable = model.variables[row]
    cov = model.reading_covs(evidence.portfolio.reading_cov)[row] if variable.is_constant else variable.relative_std
    prior = np.where(np.isnan(cov), design.std[row, place], cov * np.abs(mean))
    std = blended_std(count, sd, prior, evidence.portfolio.prior_dof)[0]
    error = np.sqrt(std**2 * (1 / count + _BETWEEN_VISITS**2) + calibration**2)
    return place, surveys["day"].to_numpy(), mean, error


def changes_between(evidence: Evidence, kind: str, design: Batch, element: Ints, row: int) -> pd.DataFrame:
    """Each two successive surveys: `place`, `since`, `day`, the mean `before`, and the `harm` in standard errors."""
    place, day, mean, error = own_surveys(evidence, design, element, row)
    later = np.flatnonzero(np.diff(place) == 0) + 1
    earlier = later - 1
    change = (mean[later] - mean[earlier]) * evidence.harmful[kind][row]
    harm = change / np.maximum(np.hypot(error[later], error[earlier]), 1e-12)
    return pd.DataFrame(
        {"place": place[later], "since": day[earlier], "day": day[later], "before": mean[earlier], "harm": harm}
    )
