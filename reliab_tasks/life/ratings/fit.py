"""From the records of a condition to a forecast for every element."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from .forecast import Forecast, Law
from .history import Records
from .learned import learn
from .paths import fit_paths
from .selection import Choice, Trial, own_trial
from .unseen import estimate, take_census

MOST_RECORDS = 80_000  # that a law is fitted on


@dataclass(frozen=True)
class Fitted:
    """`forecasts` hold each element once."""

    forecasts: list[Forecast]
    choice: Choice
    trial: Trial | None
    has_census: bool


def forecast_records(records: Records, today: float, confidence: float = 0.95, others: Floats | None = None) -> Fitted:
    """`others` is the damage that each element's other conditions show, or NaN. It speaks for those never seen."""
    sample = records.sample(MOST_RECORDS)
    trial = own_trial(sample, confidence)
    choice, paths = trial.best() if trial else Choice("paths"), fit_paths(records)
    law: Law = paths
    if choice.law == "learned" and (learned := learn(sample)):
        law = learned
    forecasts = (
        [Forecast.of(law, records, records.latest, confidence).stretched(*choice.stretch)] if len(records) else []
    )
    unseen = np.setdiff1d(np.arange(len(records.elements.key)), records.element[records.latest], assume_unique=True)
    census, latest = None, records.only(records.latest).sample(MOST_RECORDS)
    partly = np.isfinite(records.elements.built + (np.nan if others is None else others))[unseen]
    if partly.any() and (census := take_census(latest, others)):
        forecasts += estimate(unseen[partly], records, paths, law, census, today, confidence)
        unseen = unseen[~partly]
    if len(unseen):
        census = take_census(latest)
        forecasts += estimate(unseen, records, paths, law, census, today, confidence)
    return Fitted(forecasts, choice, trial, census is not None)
