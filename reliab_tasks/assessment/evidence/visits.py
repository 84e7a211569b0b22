"""The days within a survey. Each counts at its own date, and those that drift are not pooled at all."""

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtrit

from ...arrays import Bools, Ints
from ...columns.evidence import VISITS
from .expected import Expected

_FEWEST_DAYS = 3  # of two, either may be the slip
_DRIFTS = 3.0  # standard errors of the slope; our own choice


def visits_of(readings: pd.DataFrame, surveys: pd.DataFrame) -> pd.DataFrame:
    """Rows of VISITS, for the surveys that were not read wholly on their own date."""
    survey = readings["survey"].to_numpy()
    is_earlier = readings["day"].to_numpy() != surveys["day"].to_numpy()[survey]
    own = readings[(np.bincount(survey, is_earlier, len(surveys)) > 0)[survey]]
    visits = own.groupby(["survey", "day"], as_index=False).agg(
        n=("value", "size"), mean=("value", "mean"), sd=("value", "std"), calibration=("error", "mean")
    )
    of_survey = surveys[["element", "day", "variable"]].iloc[visits["survey"]].reset_index(drop=True)
    visits = visits.drop(columns="survey").rename(columns={"day": "read_on"})
    return VISITS.of(pd.concat([of_survey, visits], axis=1))


def drifting(row: Ints, day: Ints, value: np.ndarray, expected: Expected) -> Bools:
    """Of each survey: whether it worsens steadily from day to day, so that its mean is out of date.

    `row` is the survey of each reading.
    """
    size = len(expected.harmful)
    days = pd.DataFrame({"row": row, "day": day, "value": value})
    opening = np.full(size, day.max(initial=0))
    np.minimum.at(opening, row, day)
    has_several = np.bincount(row, day != opening[row], size) > 0
    visits = days[has_several[row]].groupby(["row", "day"], as_index=False)["value"].agg(["mean", "size"])
    own = visits["row"].to_numpy()
    count = np.bincount(own, minlength=size)

    def centred(name: str) -> np.ndarray:
        return visits[name].to_numpy(float) - (np.bincount(own, visits[name], size) / np.maximum(count, 1))[own]

    time = centred("day")
    change = centred("mean")
    with np.errstate(all="ignore"):
        spread = np.bincount(own, time**2, size)
        slope = np.bincount(own, time * change, size) / spread
        about_line = np.bincount(own, (change - slope[own] * time) ** 2, size) / (count - 2)
        usual = np.bincount(own, expected.scatter(own, visits["mean"].to_numpy()) ** 2 / visits["size"], size) / count
        harm = slope * expected.harmful * np.sqrt(spread)
        by_type = harm / np.sqrt(np.maximum(about_line, usual)) > _DRIFTS
        # One spot that is read again scatters far less than the type does.
        by_line = (count > _FEWEST_DAYS) & (harm / np.sqrt(about_line) > stdtrit(count - 2, ndtr(_DRIFTS)))
    return (count >= _FEWEST_DAYS) & (by_type | by_line) & ~expected.lasting
