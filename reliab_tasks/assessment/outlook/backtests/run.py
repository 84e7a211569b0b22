"""Hides later surveys, forecasts them by every law, and scores the forecasts."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....columns.evidence import HISTORY
from ....life.named.wear import WEAR_LAWS
from ....life.scores import RESAMPLES, Outcomes, Prediction, score_table
from ....model.portfolio import BacktestOptions
from ...evidence import Evidence
from ...evidence.batches import Batches
from ...evidence.keys import element_keys
from ...evidence.states import reserve
from ...evidence.surveyed import history_of
from .auto import AutoChoice, PathsTrial, choose
from .cases import Cases, folds_of

LAWS = (*WEAR_LAWS, "learned", "auto")
_MOST_CASES, _MOST_IN_A_RUN, _MOST_TO_CHOOSE = 50_000, 6000, 2500  # of each type
_RESAMPLES_IN_A_RUN = 200
_TO_CHOOSE = BacktestOptions(share=0.5)


@dataclass(frozen=True)
class RunBacktest:
    choices: dict[str, AutoChoice]  # of the types under `auto` that could be tested
    scores: dict[str, Any] | None

    @property
    def facts(self) -> dict[str, Any]:
        return {"backtest": self.scores, "auto": [{"type": kind, **asdict(own)} for kind, own in self.choices.items()]}


def backtest_portfolio(evidence: Evidence, options: BacktestOptions) -> dict[str, Any] | None:
    """None where no element has a survey on both sides. Needs no solver: k follows from the surveys alone."""
    k0, parts = np.full(len(evidence.target), np.nan), []
    for batch in Batches(evidence):
        k0[batch.element] = reserve(batch.design.model, batch.design.moments[0])
        parts.append(history_of(evidence, batch, measured_only=True))
    if not parts:
        return None
    history = _usable(HISTORY.joined(parts), k0)
    every = [Cases.of(evidence, kind, history, options, _MOST_CASES) for kind in evidence.designs.models]
    return _scored([(cases, None) for cases in every], k0, options, LAWS, RESAMPLES)


def backtest_run(evidence: Evidence, history: pd.DataFrame, k0: Floats) -> RunBacktest:
    """What every run tests. `history` must hold nothing borrowed from other elements."""
    portfolio, options, history = evidence.portfolio, evidence.portfolio.backtest, _usable(history, k0)
    choices, tested = {}, []
    for kind in evidence.designs.models:
        said = None
        if portfolio.law_of(kind) == "auto":
            cases = Cases.of(evidence, kind, history, _TO_CHOOSE, _MOST_TO_CHOOSE)
            if len(cases.rows):
                choices[kind], said = choose(cases)
        if said is None or options.cutoff:
            cases, said = Cases.of(evidence, kind, history, options, _MOST_IN_A_RUN), None
        tested.append((cases, said))
    used = {portfolio.law_of(kind) for kind in evidence.designs.models}
    laws = tuple(law for law in LAWS if law in WEAR_LAWS or law in used)
    return RunBacktest(choices, _scored(tested, k0, options, laws, _RESAMPLES_IN_A_RUN))


def _usable(history: pd.DataFrame, k0: Floats) -> pd.DataFrame:
    if history.empty:
        return history.astype({"day": np.int64, "origin": np.int64})
    return history[np.isfinite(history["k"] + history["error"] + k0[history["element"]])]


def _by_auto(cases: Cases) -> Floats:
    """Chosen and calibrated on the visible surveys alone, as a run would have done before the others were made."""
    visible = cases.visible_evidence(), cases.type, cases.history[~cases.hidden]
    earlier = Cases.of(*visible, _TO_CHOOSE, _MOST_TO_CHOOSE)
    choice = choose(earlier)[0] if len(earlier.rows) else AutoChoice()
    said = cases.by_learned() if choice.law == "learned" else None
    return said if said is not None and np.isfinite(said).all() else PathsTrial(cases).said(choice.stretch)


def _scored(
    tested: list[tuple[Cases, Floats | None]],
    k0: Floats,
    options: BacktestOptions,
    laws: tuple[str, ...],
    resamples: int,
) -> dict[str, Any] | None:
    """Beside each type's cases stands what `auto` says of them, if that is known already."""
    if not (tested := [(cases, by_auto) for cases, by_auto in tested if len(cases.rows)]):
        return None
    parts: dict[str, list[Floats]] = {law: [] for law in laws}
    fell_back, evidence = False, tested[0][0].evidence
    for cases, by_auto in tested:
        for law in WEAR_LAWS:
            parts[law].append(cases.by_named_law(law, k0))
        if "learned" in laws:
            learned = cases.by_learned()
            fell_back |= bool(np.isnan(learned).any())
            parts["learned"].append(np.where(np.isnan(learned), parts["parabola"][-1], learned))
        if "auto" in laws:
            parts["auto"].append(_by_auto(cases) if by_auto is None else by_auto)

    def column(name: str, back: int = 0) -> np.ndarray:
        return np.concatenate([cases.column(name, back) for cases, _ in tested])

    said, before = {law: np.hstack(own) for law, own in parts.items()}, column("k", back=1)
    predictions = {law: Prediction(rows[:3], rows[1], rows[3], rows[3]) for law, rows in said.items()}
    predictions["no_change"] = Prediction(median=before, chance=(before <= 1).astype(float))
    predictions["rank_by_k"] = Prediction(risk=-before)
    outcomes = Outcomes(before, column("k"), element_keys(evidence, column("element")) >> np.uint64(32))
    return {
        "cutoff": options.cutoff,
        "folds": folds_of(options),
        "n": len(before),
        "at_risk": int(outcomes.at_risk.sum()),
        "events": int((outcomes.at_risk & outcomes.reached).sum()),
        "mean_years_ahead": float(np.concatenate([cases.gap for cases, _ in tested]).mean()),
        "confidence": evidence.portfolio.confidence,
        "learned_fell_back": fell_back,
        "laws": score_table(predictions, outcomes, evidence.portfolio.confidence, resamples, "rank_by_k"),
    }
