"""Gathers the assessed cohorts and concludes: years, plan, rank."""

from collections.abc import Generator, Iterator
from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ..reliability.curve import Curve
from ..uncertainty.survey_value import Ladder
from .backtest import LAWS, backtest
from .cohorts import Working, by_element
from .elements import Assessed
from .lifetimes import forecasts, lifetimes
from .notes import joined, notes_on
from .part import Part
from .paths import paths
from .plan import survey_plan
from .rollup import ranked, roll_up
from .tracks import Tracks
from .type_facts import describe_types


class Outcome:
    """Of the part that is assessed in this run. Its tables come out with the numbers of the whole."""

    def __init__(self, part: Part) -> None:
        self._part, estate = part, part.estate
        self._elements: list[pd.DataFrame] = []
        self._history: list[pd.DataFrame] = []
        self._measured: list[pd.DataFrame] = []
        self._curves: list[Curve] = []
        self._ladders: list[Ladder] = []
        self._notes = [estate.notes]
        self.facts: dict[str, Any] = {
            "solved": 0,
            "settings": estate.portfolio.model_dump(exclude={"element_types", "inputs"}),
        }

    def add(self, working: Working, assessed: Assessed) -> list[tuple[str, pd.DataFrame]]:
        """Keeps what the conclusions need, and returns the bulky tables, which can be stored at once."""
        elements = assessed.elements.join(working.elements.drop(columns="element"))
        doubted = elements[elements["reason"].notna()]
        self._elements.append(elements)
        self._history.append(working.history)
        if self._part.estate.portfolio.pooling == "series":
            self._measured.append(working.measured_history)
        self._curves.append(assessed.curve)
        self._ladders.append(assessed.ladder)
        self._notes += [working.notes, notes_on(doubted["element"], doubted["reason"], doubt=True)]
        self.facts["solved"] += len(assessed.solved.fingerprint) if assessed.solved else 0
        in_whole = self._part.in_whole
        return [("element_variables", in_whole(working.variables)), ("factors", in_whole(assessed.factors))]

    def tables(self, kept_structures: pd.DataFrame, kept_history: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
        """The result tables by their names in the store. Once they are all taken, `facts` is complete.

        The two arguments are an earlier run's rows of the structures outside the part.
        """
        whole = self._part.whole
        structures, measured = yield from self._element_tables()
        yield "structure_results", ranked(_with_kept(structures, kept_structures, "structure"))
        yield "ensemble_members", whole.ensembles.members.sort_values("structure", kind="stable")

        measured, k0 = _with_kept(measured, kept_history, "element"), np.full(len(whole.target), np.nan)
        k0[measured["element"]] = measured["k0"]
        laws = LAWS if self.facts["learned"] else LAWS[:-1]
        tested = backtest(whole, measured, k0, whole.portfolio.backtest, laws, 200, 6000)
        self.facts |= whole.basis.facts | {"types": describe_types(whole), "backtest": tested}

    def _element_tables(self) -> Generator[tuple[str, pd.DataFrame], None, tuple[pd.DataFrame, pd.DataFrame]]:
        """Ends with the part's structures, not yet ranked, and its elements' measured k."""
        estate, in_whole = self._part.estate, self._part.in_whole
        order = np.argsort(np.concatenate([part["element"] for part in self._elements]))
        elements = by_element(self._elements)
        curve, ladder = Curve(*_side_by_side(self._curves, order)), Ladder(*_side_by_side(self._ladders, order))
        history = by_element(self._history)
        measured = by_element(self._measured) if self._measured else history

        tracks = Tracks(estate, elements, history, measured)
        self.facts["learned"] = tracks.learned
        elements = elements.join(lifetimes(estate, elements, curve, tracks.fitted))
        yield "survey_plans", in_whole(survey_plan(estate, elements, ladder))
        del ladder  # the largest of these
        notes = joined([*self._notes, *tracks.notes])
        structures = roll_up(estate, elements, notes)
        governing = structures["element"].dropna().to_numpy(int)
        yield "element_results", in_whole(elements.drop(columns=["doubt", "was_read"]))
        yield "element_notes", in_whole(notes.sort_values("element", kind="stable"))
        yield "paths", in_whole(paths(estate, elements, curve, tracks.fitted, history, governing))
        measured = in_whole(measured.assign(k0=elements["k0"].to_numpy()[measured["element"]]))
        del elements, curve
        yield "forecasts", in_whole(forecasts(estate.timeline, tracks.fitted))
        yield "histories", measured.drop(columns="attributes")
        return in_whole(structures), measured


def _with_kept(made: pd.DataFrame, kept: pd.DataFrame, key: str) -> pd.DataFrame:
    """In the order of `key`, which `made` has already."""
    if not len(kept):
        return made
    both = pd.concat([made, kept]) if len(made) else kept
    return both.sort_values(key, kind="stable", ignore_index=True)


def _side_by_side(parts: list[Any], order: np.ndarray) -> list[np.ndarray]:
    arrays = [np.hstack([getattr(part, field.name) for part in parts])[:, order] for field in fields(parts[0])]
    parts.clear()
    return arrays
