"""Scores of forecasts against what the later surveys found."""

from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from ..arrays import Bools, Floats, Ints

ROUNDING = 1e-9  # values this close are equal

# Our own choices.
RESAMPLES = 400
FEWEST_TO_JUDGE = 30
BEYOND_CHANCE = 2.0  # standard errors
_FEWEST_EVENTS = 10  # with fewer, a bootstrap of the AUC is far too sure of itself
_TOLERATED_ERROR = 0.1  # over that of "no change", which is hard to beat where most records stay put
_BOOTSTRAP_ENDS = 0.025, 0.975
_MEASURES = "error", "coverage", "below", "above", "brier", "auc", "stated"


@dataclass(frozen=True)
class Prediction:
    """For each hidden survey. What a forecaster does not offer is None."""

    band: Floats | None = None  # (3, cases)
    median: Floats | None = None
    chance: Floats | None = None  # of reaching the limit
    risk: Floats | None = None  # any number that is larger for the likelier to reach it


@dataclass(frozen=True)
class Outcomes:
    """Of each case. Smaller values are worse. Chances are scored only on the cases that started above the limit."""

    before: Floats
    after: Floats
    structure: Ints
    years_ahead: Floats
    limit: Floats

    @classmethod
    def joined(cls, parts: list["Outcomes"]) -> "Outcomes":
        """The cases of each part, one after another."""
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    @property
    def at_risk(self) -> Bools:
        """Whether it started above the limit."""
        return self.before > self.limit + ROUNDING

    @property
    def reached(self) -> Bools:
        """Whether it ended at the limit or below."""
        return self.after <= self.limit + ROUNDING

    @property
    def events(self) -> int:
        """How many fell to the limit."""
        return int((self.at_risk & self.reached).sum())

    def resampled(self, resamples: int = RESAMPLES) -> Floats:
        """Weights, (1 + resamples, cases): the sample itself, then a bootstrap of whole structures."""
        structure = np.unique(self.structure, return_inverse=True)[1]
        count = structure.max() + 1
        drawn = np.random.default_rng(0).multinomial(count, np.full(count, 1 / count), resamples)
        return np.vstack([np.ones(count), drawn])[:, structure].astype(np.float32)


def misses(band: Floats, found: Floats) -> Bools:
    """Whether each case lies beyond the worse end, and beyond the better: (2, cases)."""
    return np.array([found < band[0] - ROUNDING, found > band[2] + ROUNDING])


def score(prediction: Prediction, outcomes: Outcomes, weights: Floats, unit: float = 1.0) -> dict[str, Floats]:
    """Each measure under each row of weights. NaN where it does not apply."""
    scores = {name: np.full(len(weights), np.nan) for name in _MEASURES}
    at_risk = outcomes.at_risk
    if prediction.median is not None:
        scores["error"] = unit * _mean(np.abs(prediction.median - outcomes.after), weights)
    if prediction.band is not None:
        below, above = misses(prediction.band, outcomes.after)
        for name, cases in (("coverage", ~below & ~above), ("below", below), ("above", above)):
            scores[name] = _mean(cases.astype(float), weights)
    if prediction.chance is not None:
        squares = (prediction.chance - outcomes.reached) ** 2
        scores["brier"] = _mean(squares[at_risk], weights[:, at_risk])
        scores["stated"] = _mean(prediction.chance[at_risk], weights[:, at_risk])
    if prediction.risk is not None and at_risk.any():
        scores["auc"] = auc(prediction.risk[at_risk], outcomes.reached[at_risk], weights[:, at_risk])
    return scores


def score_table(
    predictions: dict[str, Prediction],
    outcomes: Outcomes,
    confidence: float,
    resamples: int,
    ranked_by: str,
    unit: float = 1.0,
) -> list[dict[str, Any]]:
    """A row for each law, with every measure's bootstrap interval. Errors are set against those of `no_change`."""
    weights = outcomes.resampled(resamples)
    scores = {name: score(prediction, outcomes, weights, unit) for name, prediction in predictions.items()}
    rows = []
    for law, measures in scores.items():
        differences = {
            "error_over_no_change": measures["error"] - scores["no_change"]["error"],
            f"auc_over_{ranked_by}": measures["auc"] - scores[ranked_by]["auc"],
        }
        row: dict[str, Any] = {"law": law}
        for name, values in (measures | differences).items():
            row |= zip((name, f"{name}_low", f"{name}_high"), with_interval(values), strict=True)
        rows.append(row | {"faults": _faults(row, len(outcomes.after), confidence)})
    return rows


def ranks_better(risk: Floats, rivals: list[Floats], outcomes: Outcomes, resamples: int) -> bool:
    """Whether `risk` has a greater AUC than every rival, beyond chance."""
    if outcomes.events < _FEWEST_EVENTS:
        return False
    at_risk = outcomes.at_risk
    reached = outcomes.reached[at_risk]
    weights = outcomes.resampled(resamples)[:, at_risk]
    own = auc(risk[at_risk], reached, weights)
    gains = (own - auc(rival[at_risk], reached, weights) for rival in rivals)
    return all(with_interval(gain)[1] > 0 for gain in gains)


def _faults(row: dict[str, Any], cases: int, confidence: float) -> list[str]:
    """What the scores show beyond chance: `error`, and too many misses `below` or `above`."""
    allowed = 1 - confidence  # twice a side's stated share
    no_change = row["error"] - row["error_over_no_change"]
    shown = {
        "error": row["error_over_no_change_low"] > _TOLERATED_ERROR * no_change,
        "below": row["below_low"] > allowed,
        "above": row["above_low"] > allowed,
    }
    return [fault for fault, holds in shown.items() if holds and cases >= FEWEST_TO_JUDGE]


def quantile_loss(band: Floats, found: Floats, confidence: float) -> Floats:
    """The pinball loss of each case, summed over the median and both ends."""
    chances = np.array([[1 - confidence], [1], [1 + confidence]]) / 2
    miss = found - band
    return np.sum(miss * (chances - (miss < 0)), axis=0)


def auc(risk: Floats, happened: Bools, weights: Floats) -> Floats:
    """The chance that a case where it happened outranks one where it did not. Ties count half."""
    order = np.argsort(risk[~happened], kind="stable")
    others = risk[~happened][order]
    below = np.pad(weights[:, ~happened][:, order].cumsum(axis=1), ((0, 0), (1, 0)))
    outranked = sum(below[:, np.searchsorted(others, risk[happened], side)] for side in ("left", "right")) / 2
    with np.errstate(invalid="ignore"):
        return (outranked * weights[:, happened]).sum(axis=1) / (weights[:, happened].sum(axis=1) * below[:, -1])


def with_interval(values: Floats) -> tuple[float, float, float]:
    """The score, and its 95% bootstrap interval."""
    resampled = values[1:][np.isfinite(values[1:])]
    low, high = np.quantile(resampled, _BOOTSTRAP_ENDS) if len(resampled) else (np.nan, np.nan)
    return float(values[0]), float(low), float(high)


def _mean(values: Floats, weights: Floats) -> Floats:
    with np.errstate(invalid="ignore"):
        return weights @ values / weights.sum(axis=1)
