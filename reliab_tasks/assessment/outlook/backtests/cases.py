"""The surveys that a back-test hides, and how the laws that follow k forecast them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....life.folds import fold_of
from ....life.forecaster import Forecaster
from ....model.portfolio import BacktestOptions
from ...evidence import Evidence
from ...evidence.keys import element_keys
from ...evidence.timeline import YEAR, days
from ..laws.learned import learn_from
from ..laws.named import since_restart, wear_of


@dataclass(frozen=True)
class Cases:
    """Of one element type. What is said of the cases is (4, cases): the band, and the chance of k ≤ 1."""

    evidence: Evidence
    type: str
    history: pd.DataFrame  # HISTORY, with nothing borrowed from other elements
    hidden: Bools  # of its rows
    fold: Ints  # likewise
    rows: Ints  # the hidden surveys to forecast, each from the row before

    @classmethod
    def of(cls, evidence: Evidence, kind: str, history: pd.DataFrame, options: BacktestOptions, most: int) -> "Cases":
        """An element's first hidden survey, unless a repair came between. Of too many, whole structures are kept."""
        history = history[np.isin(history["element"], evidence.designs.members[kind])].reset_index(drop=True)
        element, day = history["element"].to_numpy(), history["day"].to_numpy()
        hidden = day > days(options.cutoff) if options.cutoff else np.diff(element, append=-1) != 0
        follows = (np.diff(element, prepend=-1) == 0) & (history["origin"].diff() == 0).to_numpy()
        is_case, key = hidden & follows & ~np.roll(hidden, 1), element_keys(evidence, element)
        if evidence.portfolio.law_of(kind) == "auto":
            is_case &= _shows_wear(evidence, kind, element, day)
        kept = key <= np.sort(key[is_case])[most - 1] if is_case.sum() > most else np.ones(len(key), bool)
        fold = fold_of(key[kept], folds_of(options))
        return cls(evidence, kind, history[kept], hidden[kept], fold, np.flatnonzero(is_case[kept]))

    def column(self, name: str, back: int = 0) -> np.ndarray:
        return self.history[name].to_numpy()[self.rows - back]

    @cached_property
    def gap(self) -> Floats:
        return (self.column("day") - self.column("day", back=1)) / YEAR

    def visible_evidence(self) -> Evidence:
        surveys, shown = self.evidence.surveys, self.history[~self.hidden]
        last = shown.groupby("element")["day"].max().reindex(surveys["element"]).to_numpy(float)
        own = surveys[(surveys["day"].to_numpy() <= last) & (surveys["n"] > 0)]
        return replace(self.evidence, surveys=own.assign(pooled_mean=np.nan))

    def said_by(self, forecaster: Forecaster, among: Bools | slice = slice(None)) -> Floats:
        gap = self.gap[among]
        return np.vstack([forecaster.band(gap), forecaster.chance_below(np.ones(len(gap)), gap)])

    def by_named_law(self, law: str, k0: Floats) -> Floats:
        past, starts = since_restart(self.evidence, self._past(slice(None), whole_life=True), k0)
        # One that was repaired after its hidden survey is forecast from the surveys between its repairs.
        rest = self._past(~np.isin(self.column("element"), past["element"]))
        past = pd.concat([past, rest]).sort_values("element", kind="stable")
        return self.said_by(wear_of(self.evidence, law, past, starts))

    def by_learned(self) -> Floats:
        """NaN where there is too little to learn from."""
        said, fold = np.full((4, len(self.rows)), np.nan), self.fold
        for turn in np.unique(fold[self.rows]):
            if learned := learn_from(self.evidence, self.history[~(self.hidden & (fold == turn))]):
                among = fold[self.rows] == turn
                said[:, among] = self.said_by(learned.forecaster(self.evidence, self._past(among)), among)
        return said

    def _past(self, among: Bools | slice, whole_life: bool = False) -> pd.DataFrame:
        element, origin = self.history["element"].to_numpy(), self.history["origin"].to_numpy()
        stint = np.cumsum((np.diff(element, prepend=-1) != 0) | (np.diff(origin, prepend=0) != 0) & (not whole_life))
        return self.history[~self.hidden & np.isin(stint, stint[self.rows[among]])]


def folds_of(options: BacktestOptions) -> int:
    return round(1 / options.share) if options.share else 1


def _shows_wear(evidence: Evidence, kind: str, element: Ints, day: Ints) -> Bools:
    """Whether a survey read a wearing variable again. Any other only carries the old values forward."""
    surveys, names = evidence.surveys, np.array(evidence.designs.models[kind].names)[evidence.wearing[kind]]
    if not len(names):
        return np.ones(len(day), bool)
    read = surveys.loc[surveys["variable"].isin(names) & (surveys["n"] > 0), ["element", "variable", "day"]]
    again = read[read.duplicated(["element", "variable"])]
    keys = (element.astype(np.int64) << 32) + day
    is_again = np.isin(keys, (again["element"].to_numpy(np.int64) << 32) + again["day"].to_numpy())
    return is_again & (day >= evidence.timeline.renewed(element, evidence.timeline.today))
