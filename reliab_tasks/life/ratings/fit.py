"""From the records of a condition to a forecast for every element."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Bools, Floats, Ints
from ..calibration import FEWEST_CASES
from .forecast import RatingForecast
from .history import Records
from .paths import fit_paths
from .selection import LAWS, RATING_ALONE, Choice, Trial, own_trial, untested_choice
from .unseen import estimate, take_census

MOST_RECORDS = 80_000  # that a law is fitted on: our own choice, for speed
_FAST_FALL = 2  # steps within an element's last ten years: our own choice


@dataclass(frozen=True)
class RatingFit:
    """`forecasts` hold each element once."""

    forecasts: list[RatingForecast]
    choice: Choice
    trial: Trial | None
    has_census: bool
    falling: Ints  # the elements that go by `paths`, though the rest go by the rating alone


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
    is_untested = trial is None or len(trial.test) < FEWEST_CASES
    is_falling = _falls_fast(records) & is_untested & (choice.law == RATING_ALONE)
    for own, among in ((law, ~is_falling), (paths, is_falling)):
        if among.any():
            forecasts.append(
                RatingForecast.of(own, records, records.latest[among], confidence).stretched(choice.stretch)
            )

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
    return RatingFit(forecasts, choice, trial, census is not None, records.element[records.latest[is_falling]])


def _falls_fast(records: Records) -> Bools:
    """Of each element that has a record. With no back-test to say that such falls foretell nothing, they count."""
    return records.traits(records.latest).trend_loss > (_FAST_FALL - 0.5) * records.step
