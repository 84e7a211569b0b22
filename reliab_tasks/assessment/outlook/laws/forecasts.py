"""Forecasts of k under the laws that follow k itself: the named ones, and `learned`."""

from typing import Any

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....life.named.history import History
from ....life.named.wear import SHORTEST_SERVICE, fit_wear
from ....life.ratings.learned_jumps import FEWEST_FALLS, FEWEST_PAIRS
from ....messages import message
from ...elements import ElementResults
from ...evidence import Evidence
from ...evidence.notes import notes_on
from ...evidence.timeline import YEAR, dates
from ..forecast import Forecast
from .learned import learn_from
from .named import ages_of, latest_of, since_restart, wear_of


class Forecasts:
    """`learned` says what each learned law rests on. `chosen` are the types for which the back-test preferred it."""

    def __init__(self, evidence: Evidence, elements: ElementResults, chosen: list[str]) -> None:
        self._evidence = evidence
        self._elements = elements
        self.fitted: list[Forecast] = []
        self.notes: list[pd.DataFrame] = []
        self.learned: list[dict[str, Any]] = []
        self._history, self._starts = _usable(evidence, elements)
        for kind in evidence.designs.models:
            members = evidence.designs.members[kind]
            law = evidence.portfolio.law_of(kind)
            own = self._history[np.isin(self._history["element"], members)]
            if len(own) and law != "auto" and not (law == "learned" and self._learn(kind, members)):
                self._fit_named("parabola" if law == "learned" else law, own)
            if kind in chosen:
                self._learn_in_place_of_paths(members)

    def by_parabola(self) -> Forecast:
        """The published formula, for every element that it can serve."""
        return self._of("parabola", wear_of(self._evidence, "parabola", self._history, self._starts), self._history)

    def held(self, element: Ints) -> Forecast:
        """A forecast of no change, for the elements that no law follows."""
        table = self._elements.table
        none = np.zeros(len(element))
        k = (table["k"] * table["load_factor"]).to_numpy()[element]
        exact = History(np.arange(len(element)), none, k, none, none + np.inf)
        unchanging = fit_wear("linear", k, exact, self._evidence.portfolio.confidence)
        return Forecast(element, None, unchanging, none + self._evidence.timeline.today / YEAR, none, surveyed=k)

    def _of(self, law: str, forecaster: Any, history: pd.DataFrame, longest_seen: float = np.inf) -> Forecast:
        latest = latest_of(history)
        evidence = self._evidence
        start = latest["day"].to_numpy() / YEAR
        elapsed = evidence.timeline.today / YEAR - start
        confidence = evidence.portfolio.confidence
        element = latest["element"].to_numpy()
        table = self._elements.table
        surveyed = (table["k"] * table["load_factor"]).to_numpy(float)[element]
        return Forecast(element, law, forecaster, start, elapsed, longest_seen, confidence, surveyed)

    def _learn_in_place_of_paths(self, members: Ints) -> None:
        """Only where k was measured at the latest survey: the element was not replaced since, nor is it borrowing."""
        history = self._elements.measured_history
        history = history[np.isin(history["element"], members) & np.isfinite(history["k"] + history["error"])]
        if (law := learn_from(self._evidence, history)) is None:
            return
        latest = latest_of(history)
        surveyed_on = self._elements.table["survey_date"].to_numpy()[latest["element"]]
        latest = latest[dates(latest["day"].to_numpy(float)) == surveyed_on]
        if latest.empty:
            return
        self.fitted.append(
            self._of("learned", law.forecaster_from(self._evidence, latest), latest, law.model.longest_gap)
        )
        text = message(
            "Its years are learned from the portfolio's repeated surveys, since that forecast better than wear paths. "
            "The tracks of its variables still show the paths."
        )
        self.notes.append(notes_on(latest["element"].to_numpy(), text))

    def _learn(self, kind: str, members: Ints) -> bool:
        measured = self._elements.measured_history
        history = self._elements.history
        history = history[np.isin(history["element"], np.intersect1d(members, self._history["element"]))]
        learned = learn_from(self._evidence, measured[np.isin(measured["element"], members)])
        if learned:
            longest = learned.model.longest_gap
            self.learned.append({"type": kind, "pairs": learned.model.pairs, "longest_gap": longest})
            self.fitted.append(self._of("learned", learned.forecaster(self._evidence, history), history, longest))
            text = message(
                "The surveys it learned from are at most {years:.0f} years apart. Longer forecasts are extrapolated.",
                years=longest,
            )
        else:
            self.learned.append({"type": kind, "pairs": None, "longest_gap": None})
            text = message(
                "Too little history to learn from (it takes {pairs:d} repeated surveys, {falls:d} of them falls), "
                "so the parabola is used.",
                pairs=FEWEST_PAIRS,
                falls=FEWEST_FALLS,
            )
        self.notes.append(notes_on(latest_of(history)["element"].to_numpy(), text))
        return bool(learned)

    def _fit_named(self, law: str, history: pd.DataFrame) -> None:
        wear = wear_of(self._evidence, law, history, self._starts)
        latest = latest_of(history)
        self.fitted.append(self._of(law, wear, history))
        element = latest["element"].to_numpy()
        young = ages_of(latest) < SHORTEST_SERVICE
        # No rate is no comfort where it has lost something, or has since served long enough for a survey to show one.
        served = (self._evidence.timeline.today - latest["origin"].to_numpy()) / YEAR
        in_doubt = (wear.k + wear.reach < self._starts[element]) | (served >= SHORTEST_SERVICE)
        too_young = message("It had served under five years at its survey, so no rate of wear is drawn.")
        self.notes += [
            notes_on(
                element[wear.from_surveys_alone],
                message("Stronger than designed, yet weakening: the rate of wear is taken from the surveys alone."),
            ),
            notes_on(
                element[wear.accelerating],
                message(
                    "Between surveys it weakened over twice as fast as the law assumes. The years may be too many."
                ),
            ),
            notes_on(element[young & ~in_doubt], too_young),
            notes_on(element[young & in_doubt], too_young, doubt=True),
        ]


def _usable(evidence: Evidence, elements: ElementResults) -> tuple[pd.DataFrame, Floats]:
    """The surveys that a named law rests on, and the k from which each element's clock starts."""
    history = elements.history
    k0 = elements.table["k0"].to_numpy(float)
    has_k = np.isfinite(k0 + elements.table["k"].to_numpy(float))[history["element"]]
    return since_restart(evidence, history[has_k & np.isfinite(history["k"] + history["error"])], k0)
