"""From the records of a condition to a forecast for every element."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from .forecast import RatingForecast
from .history import Records
from .paths import fit_paths
from .selection import LAWS, Choice, Trial, own_trial, untested_choice
from .unseen import estimate, take_census

MOST_RECORDS = 80_000  # that a law is fitted on: our own choice, for speed


@dataclass(frozen=True)
class RatingFit:
    """`forecasts` hold each element once."""

    forecasts: list[RatingForecast]
    choice: Choice
    trial: Trial | None
    has_census: bool


def forecast_records(
    records: Records,
    today: float,
    confidence: float = 0.95,
    others: Floats | None = None,
    threshold: float | None = None,
) -> RatingFit:
    """A forecast for each element, by the law that the back-test chooses for foretelling the `threshold`.

    `others` is the damage that each element's other conditions show, or NaN. It speaks for those never seen.
    """
    sample = records.sample(MOST_RECORDS)
    trial = own_trial(sample, confidence)
    choice = trial.best(threshold) if trial else untested_choice(records)
    paths = fit_paths(records)
    law = paths if choice.law == "paths" else LAWS[choice.law](sample) or paths
    forecasts = []
    if len(records):
        forecasts.append(RatingForecast.of(law, records, records.latest, confidence).stretched(choice.stretch))

    unseen = np.setdiff1d(np.arange(len(records.elements.key)), records.element[records.latest], assume_unique=True)
    latest = records.only(records.latest).sample(MOST_RECORDS)
    partly = np.isfinite(records.elements.built + (np.nan if others is None else others))[unseen]
    census = take_census(latest, others) if partly.any() else None
    if census:
        forecasts += estimate(unseen[partly], records, paths, law, census, today, confidence)
        unseen = unseen[~partly]
    if len(unseen):
        census = take_census(latest)
        forecasts += estimate(unseen, records, paths, law, census, today, confidence)
    return RatingFit(forecasts, choice, trial, census is not None)
