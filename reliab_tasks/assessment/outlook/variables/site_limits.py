"""The values of a wearing variable that a surveyor takes to site: where the target and the code's limit are reached."""

from dataclasses import dataclass

import numpy as np

from ....arrays import Bools, Floats, rounded_towards
from ....reliability.estimate import CERTAIN_FAILURE
from ...evidence.batches import ElementBatch
from ..code.use import CodeUse
from ..crossing import Bracket
from .ladder import CLOSE, Today
from .on_beta import Wearing

# These are our own choices.
_FARTHEST = 10.0  # times today's value, or its typical loss if that is more, on the side that has no end
_ALL_BUT_GONE = 0.01  # of today's value
_DIGITS = 4
_ROUNDS = 12
_CLOSE_TO_THE_CODE = 1e-6
_ROUNDS_FOR_THE_CODE = 60


@dataclass(frozen=True)
class SiteLimits:
    """Means of one variable, with all else as it is today. NaN where no value of it reaches the limit."""

    at_target: Floats
    at_code_limit: Floats

    @classmethod
    def of(cls, batch: ElementBatch, wearing: Wearing, today: Today, use: CodeUse | None) -> "SiteLimits":
        ends = _ends(batch, wearing, today)
        at_code_limit = _at_code_limit(use, wearing.track.row, ends) if use else np.full(len(batch.element), np.nan)
        # A proof load says nothing of an element that is better than the one that carried it.
        is_untested = today.state.is_proved & (today.beta < batch.target)
        at_target = np.where(is_untested, np.nan, _at_target(batch, wearing, today, ends))
        found = np.where(np.isnan(today.beta), np.nan, np.array([at_target, at_code_limit]) - wearing.added)
        return cls(*rounded_towards(found, -wearing.ladder.side, _DIGITS))


def _ends(batch: ElementBatch, wearing: Wearing, today: Today) -> Floats:
    """The best and the worst value that are tried, (2, elements)."""
    track = wearing.track
    now = today.state.batch.moments[0][track.row]
    reach = _FARTHEST * np.maximum(np.abs(now), np.abs(track.unit))
    lowest = np.maximum(now - reach, np.where(track.bounds[0] == 0, _ALL_BUT_GONE * now, track.bounds[0]))
    most = min(track.bounds[1], batch.design.model.variables[track.row].plausible_ends[1])
    highest = np.minimum(now + reach, np.maximum(most, now))
    return np.where(wearing.ladder.side > 0, [lowest, highest], [highest, lowest])


def _at_target(batch: ElementBatch, wearing: Wearing, today: Today, ends: Floats) -> Floats:
    def margin(values: Floats, wanted: Bools) -> Floats:
        beta = today.beta_with({wearing.track.row: values[None]}, wanted[None])[0]
        return (np.nan_to_num(beta, nan=CERTAIN_FAILURE) - batch.target)[wanted]

    ladder = wearing.ladder
    bracket = Bracket.among(ladder.harm * ladder.side, today.curve.at(ladder.share) - batch.target)
    return bracket.crossing(margin, ends, CLOSE, _ROUNDS)


def _at_code_limit(use: CodeUse, row: int, ends: Floats) -> Floats:
    def margin(values: Floats, wanted: Bools) -> Floats:
        # Resistance over load is nearly straight in most variables, and the utilization is not.
        with np.errstate(divide="ignore"):
            return np.nan_to_num(1 / use.utilization_with(row, values)[wanted] - 1, nan=-1.0, posinf=1 / CLOSE)

    now = use.mean[row]
    bracket = Bracket.among(now[None], margin(now, np.ones(len(now), bool))[None])
    found = bracket.crossing(margin, ends, _CLOSE_TO_THE_CODE, _ROUNDS_FOR_THE_CODE)
    return np.where(np.isnan(use.utilization), np.nan, found)
