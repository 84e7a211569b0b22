"""Back-tests of recorded conditions."""

from typing import Any

import numpy as np

from ....arrays import Floats
from ....life.folds import half_of
from ....life.ratings.fit import MOST_RECORDS, Fitted
from ....life.ratings.selection import LAWS, Choice, Trial, own_trial, turns_of
from ....life.scores import RESAMPLES, Outcomes, Prediction, score_table
from ....model.portfolio import BacktestOptions
from ...evidence import Evidence
from ...evidence.timeline import days
from .records import Recorded, recorded_conditions, year_of

_RESAMPLES = 100  # of the back-test that every run shows


def own_backtest(recorded: Recorded, fitted: Fitted) -> dict[str, Any]:
    """The trial that chose the law. Each half of the structures is scored as the other half calibrates it."""
    if (trial := fitted.trial) is None:
        return {"backtest": None, "faults": []}
    half = half_of(trial.records.key[trial.later]) == 0
    said = {}
    for law in trial.forecasts:
        one, other = (_said(recorded, trial, trial.calibrated(law, among)) for among in (~half, half))
        said[law] = np.where(half, one, other)
    result = _scored(recorded, trial, said, _RESAMPLES)
    used = next(row for row in result["laws"] if row["law"] == fitted.choice.law)
    return {"backtest": result, "faults": used["faults"]}


def backtest_conditions(evidence: Evidence, options: BacktestOptions) -> list[dict[str, Any]]:
    """Each law is calibrated, and `auto` chosen, on the visible records alone, just as a run would do."""
    confidence, results = evidence.portfolio.confidence, []
    cutoff = float(year_of(days(options.cutoff))) if options.cutoff else None
    folds = round(1 / options.share) if options.share else 1
    for recorded in recorded_conditions(evidence):
        records = recorded.records.sample(MOST_RECORDS)
        if not (turns := turns_of(records, cutoff, folds)):
            continue
        trial, parts = Trial.of(records, turns, cutoff, confidence), []
        for place, turn in enumerate(turns):
            inner, own = own_trial(records.only(turn.visible), confidence), trial.of_turn(place)
            choices = {law: inner.calibrated(law) if inner and law in inner.forecasts else Choice(law) for law in LAWS}
            choices = {law: choice for law, choice in choices.items() if law in trial.forecasts}
            choices["auto"] = choices.get(inner.best().law if inner else "paths", choices["paths"])
            parts.append({law: _said(recorded, own, choice) for law, choice in choices.items()})
        said = {law: np.hstack([part[law] for part in parts]) for law in parts[0]}
        subject = {"type": recorded.type, "condition": recorded.name, "cutoff": options.cutoff, "folds": folds}
        results.append(subject | _scored(recorded, trial, said, RESAMPLES))
    return results


def _said(recorded: Recorded, trial: Trial, choice: Choice) -> Floats:
    """The band, and under it the chance of the threshold."""
    band, limit = trial.predict(choice), recorded.scale.damage_at(recorded.scale.limit)
    return np.vstack([band, np.full(band.shape[1], np.nan) if limit is None else trial.predict(choice, limit)])


def _scored(recorded: Recorded, trial: Trial, said: dict[str, Floats], resamples: int) -> dict[str, Any]:
    """In the scale's own units. `below` counts the misses on the worse side, whichever way the scale runs."""
    records, earlier, later, unit = trial.records, trial.earlier, trial.later, -recorded.span
    limit = recorded.scale.damage_at(recorded.scale.limit)
    before, structure = unit * records.damage[earlier], records.key[later] >> np.uint64(32)
    outcomes = Outcomes(before, unit * records.damage[later], structure, np.inf if limit is None else unit * limit)
    predictions = {
        law: Prediction(unit * rows[2::-1], unit * rows[1], rows[3], rows[3]) for law, rows in said.items()
    } | {"no_change": Prediction(None, before, np.zeros(len(before))), "rank_by_record": Prediction(risk=-before)}
    return {
        "cutoff_year": trial.cutoff,
        "n": len(later),
        "at_risk": int(outcomes.at_risk.sum()),
        "events": int((outcomes.at_risk & outcomes.reached).sum()),
        "mean_years_ahead": float(np.mean(records.year[later] - records.year[earlier])),
        "confidence": trial.confidence,
        "laws": score_table(predictions, outcomes, trial.confidence, resamples, "rank_by_record"),
    }
