"""Solves one batch's states, today's and its surveys', and follows its wear from there. This is sent to workers."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...columns.outlook import AGE_DOUBTS, TRACK_POINTS, TRACKS
from ...messages import message
from ...model.state import State
from ...reliability.curve import Curve, resistance_curve
from ...reliability.estimate import Estimate
from ...reliability.guide import Guide
from ...uncertainty.load_steps import LoadSteps
from ..elements.solutions import Memo, Solutions
from ..evidence.batches import ElementBatch
from ..evidence.notes import joined, notes_on
from ..evidence.timeline import YEAR
from .code.use import CodeUse
from .forecast import Forecast
from .variables.auto_law import Followed, forecast_of_k
from .variables.ladder import Today
from .variables.matters import losses_that_matter
from .variables.on_beta import Wearing, felt_forecast, on_beta
from .variables.rulers import outrun_by_a_ruler
from .variables.site_limits import SiteLimits
from .variables.track_tables import chart_rows, track_rows, years_ahead


@dataclass(frozen=True)
class Job:
    batch: ElementBatch
    day: int  # the as-of date
    today: State
    past: State  # at each survey
    is_stopped: Bools  # the elements that lie outside their formula's range
    followed: Followed | None  # None under a law of k
    loads: LoadSteps  # planned, as β feels them
    harmful: Floats  # of each variable
    can_wear: Bools  # likewise
    use: CodeUse | None


@dataclass(frozen=True)
class Solved:
    today: Estimate
    past: Floats
    curve: Curve
    matters: Bools  # (variables, elements)
    new: list[Solutions]
    forecast: Forecast | None = None
    tracks: pd.DataFrame | None = None  # TRACKS
    points: pd.DataFrame | None = None  # TRACK_POINTS
    doubts: pd.DataFrame | None = None  # AGE_DOUBTS
    notes: pd.DataFrame | None = None


def solve_lives(job: Job, memo: Memo) -> Solved:
    """β today and at each survey, with the curve and the forecast that start from today's state."""
    batch = job.batch
    estimate = memo.solve(job.today).estimate
    beta = np.where(job.is_stopped & ~(estimate.beta < batch.target), np.nan, estimate.beta)
    guide = Guide.about(job.today, beta, batch.portfolio.method, batch.portfolio.solver)
    today = Today(job.today, beta, resistance_curve(job.today, beta, guide), guide)
    past = memo.solve(job.past).estimate.beta
    matters = losses_that_matter(batch, today, job.harmful, job.can_wear)
    solved = Solved(replace(estimate, beta=beta), past, today.curve, matters, memo.new)
    return _with_tracks(solved, job, job.followed, today) if job.followed else solved


def _with_tracks(solved: Solved, job: Job, followed: Followed, today: Today) -> Solved:
    batch = job.batch
    values = [track.at(followed.days) for track in followed.tracks]
    wearing = [on_beta(batch, followed, *own, today) for own in zip(followed.tracks, values, strict=True)]
    forecast = replace(forecast_of_k(batch, followed, values), felt=felt_forecast(batch, followed, wearing, today))
    loads = np.array([job.loads.at(job.day / YEAR + years) for years in years_ahead(batch.portfolio)])
    needed = today.curve.scale_for(batch.target) * loads
    governing = _most_harmful(wearing)
    tracks, points, notes = [], [], []
    for place, own in enumerate(wearing):
        limits = SiteLimits.of(batch, own, today, job.use)
        tracks.append(track_rows(batch, own, limits, job.day, needed))
        notes.append(outrun_by_a_ruler(batch, own.track, limits.at_target))
        if (governs := governing == place).any():
            points.append(chart_rows(batch, own, limits, job.day, governs))
        name = batch.design.model.names[own.track.row]
        from_others = message("{name} was not read here. Its wear is estimated from the others.", name=name)
        notes.append(notes_on(batch.element[governs & own.track.counts & ~own.track.was_read], from_others))
    return replace(
        solved,
        forecast=forecast if len(forecast.element) else None,
        tracks=TRACKS.joined(tracks),
        points=TRACK_POINTS.joined(points),
        doubts=AGE_DOUBTS.joined([_doubt_rows(batch, own) for own in wearing]),
        notes=joined(notes),
    )


def _most_harmful(wearing: list[Wearing]) -> Ints:
    """The place of the track that each element's chart shows: one that counts in its years, if any does."""
    if not wearing:
        return np.zeros(0, int)
    harm = np.array([own.harm for own in wearing])
    counts = np.array([own.track.counts for own in wearing])
    is_eligible = counts | ~counts.any(axis=0)
    return np.where(is_eligible, harm, -np.inf).argmax(axis=0)


def _doubt_rows(batch: ElementBatch, wearing: Wearing) -> pd.DataFrame:
    aged = wearing.doubt > 0
    columns = {"element": batch.element[aged], "doubt": wearing.doubt[aged], "sign": -wearing.ladder.side[aged]}
    return pd.DataFrame(columns).assign(variable=batch.design.model.names[wearing.track.row])
