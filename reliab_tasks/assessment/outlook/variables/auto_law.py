"""`deterioration: auto`: a batch's variables through time, and the forecast of k from all of them together."""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import Bools, Floats, Singles
from ....life.quantiles import LEVELS, MEDIAN, KQuantiles, sum_of, table_times
from ...evidence import Evidence
from ...evidence.batches import ElementBatch
from ...evidence.repeated import own_surveys
from ...evidence.states import reserve
from ...evidence.timeline import YEAR
from ..forecast import Forecast
from .tracks import SeriesWear, Track, track_of

_CONSISTENT = 3.0  # standard errors
_RUINED = -5.0  # ln of what is left


@dataclass(frozen=True)
class Followed:
    """A batch's variables under `auto`. It holds no reference to the portfolio's tables."""

    tracks: list[Track]
    lasting: dict[int, Floats]  # the means of what does not wear, by row
    start: Floats  # the day of the latest survey; the as-of date for an element with none
    elapsed: Floats  # years from then to the as-of date
    is_forecast: Bools  # whether anything can be said of the element

    @property
    def ease(self) -> Floats:
        """That of each element's quickest track."""
        return np.min([np.ones(len(self.start)), *(track.future.ease for track in self.tracks)], axis=0)

    @property
    def days(self) -> Floats:
        """Those of a forecast's table, (times, elements)."""
        return self.start + table_times(self.elapsed, self.ease) * YEAR

    def without(self, others: Bools) -> "Followed":
        """With these elements left to another law. Their tracks are still drawn."""
        tracks = [replace(track, counts=track.counts & ~others) for track in self.tracks]
        return replace(self, tracks=tracks, is_forecast=self.is_forecast & ~others)

    def medians(self, batch: ElementBatch) -> dict[int, Floats]:
        """The means of the variables that are not as surveyed, on the table's days or for all of them."""
        surveyed = batch.current.moments[0]
        means = {row: np.where(self.is_forecast, mean, surveyed[row]) for row, mean in self.lasting.items()}
        for track in self.tracks:
            if (counts := track.counts & self.is_forecast).any():
                means[track.row] = np.where(counts, track.median(self.days), surveyed[track.row])
        return means

    def summed(self, effects: list[Floats], shift: Floats) -> Singles:
        """The quantiles of the tracks' effects together, for the elements that are forecast."""
        known = np.flatnonzero(self.is_forecast)
        if not effects:  # without wear, one value serves throughout
            return np.broadcast_to(shift[None, :1, known].astype(np.float32), (len(LEVELS), *shift[:, known].shape))
        total = np.empty((len(LEVELS), len(shift), len(known)), np.float32)
        counts = np.array([track.counts[known] for track in self.tracks])
        patterns, group = np.unique(counts, axis=1, return_inverse=True)
        for number, pattern in enumerate(patterns.T):
            alike = np.flatnonzero(group.ravel() == number)
            parts = [effect.take(known[alike], axis=2) for effect, own in zip(effects, pattern, strict=True) if own]
            total[..., alike] = sum_of(parts) + shift[:, known[alike]]
        return never_rising(total)


def follow(evidence: Evidence, batch: ElementBatch, wear: dict[int, SeriesWear]) -> Followed:
    """The track of each variable that wears, and the mean of each that does not. Needs no solver."""
    today = evidence.timeline.today
    start = batch.followed_from(today)
    tracks = [track_of(evidence, batch, row, learned, start) for row, learned in wear.items()]
    model = batch.current.model
    is_known = np.any([track.counts for track in tracks], axis=0) if tracks else np.isfinite(batch.surveyed_on)
    has_values = np.isfinite(reserve(model, batch.known.mean) if model.has_load else batch.current.mean.sum(axis=0))
    return Followed(tracks, _lasting_means(evidence, batch), start, (today - start) / YEAR, is_known & has_values)


def forecast_of_k(batch: ElementBatch, followed: Followed, values: list[Floats]) -> Forecast:
    """For the elements that are forecast. `values` holds each track on the table's days."""
    effects = [
        never_rising(np.array([_on_k(batch, {track.row: level}) for level in own], np.float32))
        for track, own in zip(followed.tracks, values, strict=True)
    ]
    # The variables' effects are added, and their medians are then set right by the formula itself.
    apart = sum(effect[MEDIAN] * track.counts for effect, track in zip(effects, followed.tracks, strict=True))
    shift = np.broadcast_to(_on_k(batch, followed.medians(batch)) - apart, followed.days.shape)
    known = followed.is_forecast
    surveyed = reserve(batch.current.model, batch.known.mean)[known]
    elapsed = followed.elapsed[known]
    confidence = batch.portfolio.confidence
    table = KQuantiles(surveyed, followed.summed(effects, shift), elapsed, confidence, followed.ease[known])
    return Forecast(batch.element[known], "auto", table, followed.start[known] / YEAR, elapsed, confidence=confidence)


def never_rising(change: np.ndarray) -> np.ndarray:
    """Through time, and from the best level to the worst: a formula may turn back far from its design."""
    change = change.copy()
    for time in range(1, change.shape[1]):
        np.minimum(change[:, time], change[:, time - 1], out=change[:, time])
    for level in range(len(change) - 2, -1, -1):
        np.minimum(change[level], change[level + 1], out=change[level])
    return change


def _on_k(batch: ElementBatch, values: dict[int, Floats]) -> Floats:
    """ln of k with these rows of the means replaced, each (..., elements), over the surveyed k. With no k, 0."""
    model = batch.current.model
    mean = list(batch.current.moments[0])
    moved = [values.get(row, own) for row, own in enumerate(mean)]
    nothing = np.zeros(np.broadcast_shapes(*(np.shape(value) for value in moved)))
    if model.reserve is None:
        return nothing
    with np.errstate(all="ignore"):
        change = np.log(model.reserve.evaluate(moved)[0] / model.reserve.evaluate(mean)[0])
    return np.clip(np.nan_to_num(change, nan=_RUINED), _RUINED, -_RUINED) + nothing


def _lasting_means(evidence: Evidence, batch: ElementBatch) -> dict[int, Floats]:
    """Of variables that do not wear, from all their surveys. Where those disagree, the worse of that and the latest."""
    means = {}
    size = len(batch.element)
    for row in np.flatnonzero(~evidence.wearing[batch.type] & (batch.known.count > 0).any(axis=1)).tolist():
        place, _, mean, error = own_surveys(evidence, batch.design, batch.element, row)
        is_repeated = np.bincount(place, minlength=size) > 1
        if not is_repeated.any():
            continue
        # Errors in proportion to the mean would favour the low surveys. A mean of 0 has no proportion.
        has_zero = np.bincount(place, mean == 0, size) > 0
        is_relative = np.isfinite(batch.design.model.variables[row].relative_std) & ~has_zero[place]
        weight = np.maximum(error / np.where(is_relative, np.abs(mean), 1), 1e-12) ** -2
        with np.errstate(invalid="ignore"):
            pooled = np.bincount(place, weight * mean, size) / np.bincount(place, weight, size)
        disagree = np.bincount(place, np.abs(mean - pooled[place]) > _CONSISTENT * error, size) > 0
        latest = batch.current.moments[0][row]
        is_better = (pooled - latest) * evidence.harmful[batch.type][row] < 0
        means[row] = np.where(is_repeated & ~(disagree & is_better), pooled, latest)
    return means
