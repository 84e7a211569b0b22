"""The scores of every law of k, over all the element types."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....columns.evidence import HISTORY
from ....life.backtest import Said, summary
from ....life.named.wear import WEAR_LAWS
from ....life.scores import RESAMPLES, Outcomes
from ....model.portfolio import BacktestOptions
from ...evidence import Evidence
from ...evidence.batches import Batches
from ...evidence.states import reserve
from ...evidence.surveyed import history_of
from .auto import AutoChoice, PathsTrial, choose
from .cases import Cases, folds_of

LAWS = (*WEAR_LAWS, "learned", "auto")

# Our own choices, for speed. Cases are counted for each type.
_MOST_CASES = 50_000
_MOST_IN_A_RUN = 6000
_MOST_TO_CHOOSE = 2500
_RESAMPLES_IN_A_RUN = 200
_TO_CHOOSE = BacktestOptions(share=0.5)


@dataclass(frozen=True)
class RunBacktest:
    """What a run's own back-test of k decided, and its scores."""

    choices: dict[str, AutoChoice]  # of the types under `auto` that could be tested
    scores: dict[str, Any] | None

    @property
    def facts(self) -> dict[str, Any]:
        """What the pages say of it."""
        auto = [{"type": kind, "law": own.law, "stretch": list(own.stretch)} for kind, own in self.choices.items()]
        return {"backtest": self.scores, "auto": auto}


def backtest_portfolio(evidence: Evidence, options: BacktestOptions) -> dict[str, Any] | None:
    """Every law's scores; None where no element has a survey on both sides. k needs no solver."""
    k0 = np.full(len(evidence.target), np.nan)
    parts = []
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
    portfolio = evidence.portfolio
    options = portfolio.backtest
    history = _usable(history, k0)
    choices = {}
    tested = []
    for kind in evidence.designs.models:
        said = None
        if portfolio.law_of(kind) == "auto":
            cases = Cases.of(evidence, kind, history, _TO_CHOOSE, _MOST_TO_CHOOSE)
            if len(cases):
                choices[kind], said = choose(cases)
        if said is None or options.cutoff:
            cases = Cases.of(evidence, kind, history, options, _MOST_IN_A_RUN)
            said = None
        tested.append((cases, said))
    used = {portfolio.law_of(kind) for kind in evidence.designs.models}
    laws = tuple(law for law in LAWS if law in WEAR_LAWS or law in used)
    return RunBacktest(choices, _scored(tested, k0, options, laws, _RESAMPLES_IN_A_RUN))


def _usable(history: pd.DataFrame, k0: Floats) -> pd.DataFrame:
    if history.empty:
        return history.astype({"day": np.int64, "origin": np.int64})
    return history[np.isfinite(history["k"] + history["error"] + k0[history["element"]])]


def _by_auto(cases: Cases) -> Said:
    """Chosen and calibrated on the visible surveys alone, as a run would have done before the others were made."""
    earlier = Cases.of(cases.visible_evidence(), cases.type, cases.visible, _TO_CHOOSE, _MOST_TO_CHOOSE)
    choice = choose(earlier)[0] if len(earlier) else AutoChoice()
    if choice.law == "learned":
        learned = cases.by_learned()
        if np.isfinite(learned.band).all():
            return learned
    return PathsTrial(cases).said(choice.stretch)


def _scored(
    tested: list[tuple[Cases, Said | None]],
    k0: Floats,
    options: BacktestOptions,
    laws: tuple[str, ...],
    resamples: int,
) -> dict[str, Any] | None:
    """Beside each type's cases stands what `auto` says of them, if that is known already."""
    if not (tested := [(cases, by_auto) for cases, by_auto in tested if len(cases)]):
        return None
    parts: dict[str, list[Said]] = {law: [] for law in laws}
    fell_back = False
    for cases, by_auto in tested:
        for law in WEAR_LAWS:
            parts[law].append(cases.by_named_law(law, k0))
        if "learned" in laws:
            learned = cases.by_learned()
            is_learned = np.isfinite(learned.band[1])
            fell_back |= not is_learned.all()
            parts["learned"].append(parts["parabola"][-1].overlaid(is_learned, learned.only(is_learned)))
        if "auto" in laws:
            parts["auto"].append(_by_auto(cases) if by_auto is None else by_auto)

    said = {law: Said.joined(own) for law, own in parts.items()}
    outcomes = Outcomes.joined([cases.test.outcomes(limit=1.0) for cases, _ in tested])
    confidence = tested[0][0].evidence.portfolio.confidence
    how = {"cutoff": options.cutoff, "folds": folds_of(options), "learned_fell_back": fell_back}
    return how | summary(said, outcomes, confidence, resamples, ranked_by="rank_by_k")
