"""The scores of each recorded condition's back-test, in the scale's own units."""

from typing import Any

from ....life.backtest import Said, summary
from ....life.folds import half_of
from ....life.ratings.fit import MOST_RECORDS, RatingFit
from ....life.ratings.history import Records
from ....life.ratings.selection import Choice, Trial, own_trial, untested_choice
from ....life.scores import RESAMPLES
from ....model.portfolio import BacktestOptions
from ...evidence import Evidence
from ...evidence.timeline import days
from .records import Recorded, recorded_conditions, year_of

_RESAMPLES_IN_A_RUN = 100  # our own choice, for speed


def own_backtest(recorded: Recorded, fitted: RatingFit) -> dict[str, Any]:
    """The scores of the trial that chose the law. Each half of the structures is calibrated by the other half."""
    if (trial := fitted.trial) is None:
        return {"backtest": None, "faults": []}
    half = half_of(trial.records.key[trial.test.later]) == 0
    said = {}
    for law in trial.forecasts:
        says = trial.says(law, recorded.threshold)
        for_half = says(trial.calibrated(law, ~half).stretch)
        for_rest = says(trial.calibrated(law, half).stretch)
        said[law] = for_rest.overlaid(half, for_half.only(half))
    result = _scored(recorded, trial, said, _RESAMPLES_IN_A_RUN)
    used = next(row for row in result["laws"] if row["law"] == fitted.choice.law)
    return {"backtest": result, "faults": used["faults"]}


def backtest_conditions(evidence: Evidence, options: BacktestOptions) -> list[dict[str, Any]]:
    """The scores of every law, for each condition that has a record on both sides."""
    cutoff = float(year_of(days(options.cutoff))) if options.cutoff else None
    folds = round(1 / options.share) if options.share else 1
    results = []
    for recorded in recorded_conditions(evidence):
        records = recorded.records.sample(MOST_RECORDS)
        if (trial := Trial.of(records, cutoff, folds, evidence.portfolio.confidence)) is None:
            continue
        said = {name: Said.unknown(len(trial.test)) for name in (*trial.forecasts, "auto")}
        for turn in trial.test.turns():
            for name, choice in _choices(trial, records.only(turn.visible), recorded.threshold).items():
                own = trial.says(choice.law, recorded.threshold)(choice.stretch)
                said[name] = said[name].overlaid(turn.among, own.only(turn.among))
        subject = {"type": recorded.type, "condition": recorded.name, "cutoff": options.cutoff, "folds": folds}
        results.append(subject | _scored(recorded, trial, said, RESAMPLES))
    return results


def _choices(trial: Trial, visible: Records, threshold: float | None) -> dict[str, Choice]:
    """Each law as calibrated, and `auto` as chosen, on the visible records alone, just as a run would do."""
    inner = own_trial(visible, trial.confidence)
    choices = {
        law: inner.calibrated(law) if inner and law in inner.forecasts else Choice(law) for law in trial.forecasts
    }
    untested = untested_choice(visible)
    chosen = inner.best(threshold) if inner else untested
    return choices | {"auto": choices.get(chosen.law, choices[untested.law])}


def _scored(recorded: Recorded, trial: Trial, said: dict[str, Said], resamples: int) -> dict[str, Any]:
    """`below` counts the misses on the worse side, whichever way the scale runs."""
    outcomes = trial.test.outcomes(None if recorded.threshold is None else -recorded.threshold)
    return {"cutoff_year": trial.cutoff} | summary(said, outcomes, trial.confidence, resamples, unit=recorded.span)
