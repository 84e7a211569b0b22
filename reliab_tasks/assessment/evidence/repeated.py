"""One variable's own surveys, and what changed between each two of them."""

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...model.batch import Batch
from ...uncertainty.readings import blended_std
from .design import rows_of
from .gather import Evidence

_BETWEEN_VISITS = 0.2  # of the variable's deviation: another crew reads other spots; our own choice
BEYOND_ERROR = 3.0  # standard errors of a change; our own choice


def own_surveys(evidence: Evidence, design: Batch, element: Ints, row: int) -> tuple[Ints, Ints, Floats, Floats]:
    """Of one variable since each element was new: the element's place, the day, the mean and its standard error."""
    model, portfolio = design.model, evidence.portfolio
    surveys, place = rows_of(
        evidence.surveys[["element", "day", "variable", "n", "mean", "sd", "calibration"]], element
    )
    own = ((surveys["variable"] == model.names[row]) & (surveys["n"] > 0)).to_numpy()
    own = own & (surveys["day"].to_numpy() >= evidence.timeline.renewed(element, evidence.timeline.today)[place])
    day, place = surveys["day"].to_numpy()[own], place[own]
    count, mean, sd, calibration = (surveys[name].to_numpy(float)[own] for name in ("n", "mean", "sd", "calibration"))
    variable = model.variables[row]
    cov = model.reading_covs(portfolio.reading_cov)[row] if variable.is_constant else variable.relative_std
    prior = np.where(np.isnan(cov), design.std[row, place], cov * np.abs(mean))
    std = blended_std(count, sd, prior, portfolio.prior_dof)[0]
    return place, day, mean, np.sqrt(std**2 * (1 / count + _BETWEEN_VISITS**2) + calibration**2)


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
