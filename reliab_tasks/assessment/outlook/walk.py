"""Takes every batch through its states once: the wear is followed here, and the states are solved by workers."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints, Singles
from ...life.quantiles import table_times
from ...reliability.curve import NODES, Curve
from ...reliability.linear import linearise
from ..elements import ElementResults
from ..elements.ranges import out_of_range
from ..elements.solutions import Memo, RunBatches, Solver
from ..evidence import Evidence
from ..evidence.batches import ElementBatch
from ..evidence.design import rows_of
from ..evidence.notes import notes_on
from ..evidence.timeline import YEAR, dates
from .code.disagreement import Reliability, disagreements
from .code.results import use_rows
from .code.use import CodeUse
from .forecast import Forecast
from .solving import Job, Solved, solve_lives
from .states.doubts import notes_on_loads, tests_on_assumed_wear, wear_hidden_from_k, with_credible_tests
from .states.drift import Drift
from .states.lives import Lives
from .states.planned import planned_events
from .states.steps import load_steps, steps_in_beta, steps_in_k
from .today import today_rows
from .variables.auto_law import Followed, follow
from .variables.matters import readings_that_matter
from .variables.tracks import SeriesWear
from .widening import widened

Parts = list[pd.DataFrame]


@dataclass
class Walked:
    """What the batches gave. Arrays have an entry for every element, and lists a part for each batch."""

    beta: Floats  # today, with the doubt that has grown
    doubt: Floats
    curve: Curve  # of today's state
    courses: list[tuple[Drift, pd.DataFrame]] = field(default_factory=list)  # from which its `Lives` are made again
    forecasts: list[Forecast] = field(default_factory=list)
    history: Parts = field(default_factory=list)
    planned: Parts = field(default_factory=list)
    steps_in_k: Parts = field(default_factory=list)
    steps_in_beta: Parts = field(default_factory=list)
    wear: Parts = field(default_factory=list)
    tracks: Parts = field(default_factory=list)
    points: Parts = field(default_factory=list)
    doubts: Parts = field(default_factory=list)
    code_use: Parts = field(default_factory=list)
    today: Parts = field(default_factory=list)
    breaches: Parts = field(default_factory=list)
    notes: Parts = field(default_factory=list)


@dataclass(frozen=True)
class Laws:
    """How each element wears."""

    by_variable: dict[str, dict[int, SeriesWear]]  # of the types under `auto`
    of_k: list[Forecast]  # which come first


def walk(
    evidence: Evidence, elements: ElementResults, events: pd.DataFrame, laws: Laws, solver: Solver, run: RunBatches
) -> Walked:
    """`events` are those of `counted_events`."""
    count = len(evidence.target)
    walked = Walked(np.full(count, np.nan), np.zeros(count), Curve(*np.full((2, len(NODES), count), np.nan)))
    shares = _shares_left(laws.of_k, count)
    is_stopped = np.isin(np.arange(count), elements.breaches["element"])

    def jobs() -> Iterator[tuple[tuple[Lives, Job, pd.DataFrame, Floats], tuple[Job, Memo]]]:
        for batch, alpha in zip(elements.batches, elements.alphas, strict=True):
            followed, drift = _wear_of(evidence, batch, laws, None if shares is None else shares[:, batch.element])
            own, place = rows_of(events, batch.element)
            lives, incredible = with_credible_tests(Lives(evidence, batch, drift, own.assign(place=place)), solver)
            walked.notes.append(incredible)
            job, surveys = _job(walked, lives, followed, is_stopped, solver)
            yield (lives, job, surveys, alpha), (job, solver.memo(job.today, job.past))

    for (lives, job, surveys, alpha), solved in run(len(elements.batches), solve_lives, jobs()):
        solver.keep(solved.new)
        _gather(walked, lives.batch.element, solved, elements)
        _check_by_code(walked, job, alpha)
        walked.today.append(today_rows(job.batch.element, job.today.batch, lives.resistance_factor()))
        batch = lives.batch
        is_shown = ~is_stopped[surveys["element"]] | (solved.past < evidence.target[surveys["element"]])
        walked.history.append(surveys.assign(beta=np.where(is_shown, solved.past, np.nan)))
        walked.wear.append(readings_that_matter(lives, solved.matters, alpha))
        beta, doubt = walked.beta[batch.element], walked.doubt[batch.element]
        walked.notes.append(tests_on_assumed_wear(lives, beta, doubt, solver))
        walked.notes += wear_hidden_from_k(lives, solved.matters)
        listed, place = rows_of(events[~events["done"]], batch.element)
        if len(listed):
            # An element with no β today has none after an event.
            unless_unknown = np.where(np.isnan(beta), np.nan, doubt)
            walked.planned.append(planned_events(lives, listed.assign(place=place), unless_unknown, solver))
    return walked


def _shares_left(forecasts: list[Forecast], count: int) -> Singles | None:
    """Of the surveyed resistance, at the times of a forecast's table. NaN for an element under no law of k."""
    if not forecasts:
        return None
    shares = np.full((len(table_times(np.zeros(1))), count), np.nan, np.float32)
    for forecast in forecasts:
        for time, years in enumerate(table_times(forecast.elapsed)):
            shares[time, forecast.element] = forecast.share_of_surveyed(years)
    return shares


def _wear_of(
    evidence: Evidence, batch: ElementBatch, laws: Laws, shares: Singles | None
) -> tuple[Followed | None, Drift]:
    today = evidence.timeline.today
    start = batch.followed_from(today)
    drift = Drift(start, (today - start) / YEAR)
    by_k = np.zeros(len(start), bool) if shares is None else np.isfinite(shares[0])
    if shares is not None and by_k.any():
        drift = replace(drift, share=np.nan_to_num(shares, nan=1.0))
    if batch.type not in laws.by_variable:
        return None, drift
    followed = follow(evidence, batch, laws.by_variable[batch.type]).without(by_k)
    medians = followed.medians(batch)
    lasting = {row: medians.pop(row) for row in followed.lasting}
    changes = {row: (median - batch.current.moments[0][row]).astype(np.float32) for row, median in medians.items()}
    return followed, replace(drift, lasting=lasting, changes=changes, ease=followed.ease)


def _job(
    walked: Walked, lives: Lives, followed: Followed | None, is_stopped: Bools, solver: Solver
) -> tuple[Job, pd.DataFrame]:
    """The work for a worker, and the element and date of each of its surveys. What needs no worker is done here."""
    evidence, batch = lives.evidence, lives.batch
    stopped = is_stopped[batch.element]
    planned = steps_in_beta(lives, solver)
    walked.courses.append((lives.drift, lives.events))
    walked.steps_in_beta.append(planned)
    walked.steps_in_k.append(steps_in_k(lives))
    walked.notes += notes_on_loads(lives)

    changed = lives.events["place"][lives.events["variable"].notna() & lives.events["done"]].unique()
    changed = changed[~stopped[changed]]
    breaches = out_of_range(lives.changed_loads(changed))
    stopped[changed[breaches["place"]]] = True
    walked.breaches.append(notes_on(batch.element[changed[breaches["place"]]], breaches["text"]))

    place, day, past = lives.at_surveys()
    today = lives.today()
    job = Job(
        batch,
        evidence.timeline.today,
        today,
        past,
        stopped,
        followed,
        load_steps(len(batch.element), planned["place"], planned),
        evidence.harmful[batch.type],
        evidence.wearing[batch.type],
        CodeUse.of(evidence, batch, today.batch),
    )
    linear = linearise(past.batch)
    surveys = {"element": batch.element[place], "date": dates(day), "xi": linear.xi, "gamma": linear.gamma}
    return job, pd.DataFrame(surveys)


def _gather(walked: Walked, element: Ints, solved: Solved, elements: ElementResults) -> None:
    if solved.doubts is not None:
        place = np.searchsorted(element, solved.doubts["element"])
        walked.doubt[element] = np.sqrt(np.bincount(place, solved.doubts["doubt"] ** 2, len(element)))
    walked.beta[element] = widened(solved.today.beta, walked.doubt[element])
    walked.curve.beta[:, element] = solved.curve.beta
    walked.curve.slope[:, element] = solved.curve.slope
    # An element that was in doubt at its survey has that note already.
    is_doubted = solved.today.reason.astype(bool) & elements.table["reason"].isna().to_numpy()[element]
    walked.notes.append(notes_on(element[is_doubted], solved.today.reason[is_doubted].tolist(), doubt=True))
    walked.forecasts += [solved.forecast] if solved.forecast else []
    for name in ("tracks", "points", "doubts", "notes"):
        if (part := getattr(solved, name)) is not None and len(part):
            getattr(walked, name).append(part)


def _check_by_code(walked: Walked, job: Job, alpha: Floats) -> None:
    if job.use is None:
        return
    element = job.batch.element
    doubt = walked.doubt[element]
    at_full_use = widened(walked.curve.take(element).at(job.use.utilization), doubt)
    found = Reliability(walked.beta[element], at_full_use, doubt, alpha, job.today.is_proved)
    walked.code_use.append(use_rows(job.batch, job.use, job.is_stopped, disagreements(job.batch, job.use, found)))
