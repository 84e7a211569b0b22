"""The surveys of k that a back-test hides, and how the laws that follow k forecast them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....life.backtest import Backtest, Said
from ....life.forecaster import Forecaster
from ....model.portfolio import BacktestOptions
from ...evidence import Evidence
from ...evidence.timeline import YEAR, days
from ..laws.learned import learn_from, observed_k
from ..laws.named import since_restart, wear_of


@dataclass(frozen=True)
class Cases:
    """Of one element type. A chance is that of k ≤ 1."""

    evidence: Evidence
    type: str
    history: pd.DataFrame  # HISTORY, with nothing borrowed from other elements
    test: Backtest  # of its rows

    @classmethod
    def of(cls, evidence: Evidence, kind: str, history: pd.DataFrame, options: BacktestOptions, most: int) -> "Cases":
        """An element's first hidden survey, unless a repair came between. Of too many, whole structures are kept."""
        history = history[np.isin(history["element"], evidence.designs.members[kind])].reset_index(drop=True)
        test = _first_hidden(evidence, kind, history, options)
        if len(test) > most:
            key = test.observed.key
            history = history[key <= np.sort(key[test.later])[most - 1]]
            test = _first_hidden(evidence, kind, history, options)
        return cls(evidence, kind, history, test)

    def __len__(self) -> int:
        return len(self.test)

    def column(self, name: str) -> np.ndarray:
        """A column of the history, at each case's hidden survey."""
        return self.history[name].to_numpy()[self.test.later]

    @property
    def before(self) -> Floats:
        """k at each case's last visible survey."""
        return self.test.observed.value[self.test.earlier]

    @property
    def visible(self) -> pd.DataFrame:
        """The history that no turn hides."""
        return self.history[~self.test.hidden]

    def visible_evidence(self) -> Evidence:
        """The evidence with only the visible surveys, and nothing borrowed."""
        surveys = self.evidence.surveys
        last = self.visible.groupby("element")["day"].max().reindex(surveys["element"]).to_numpy(float)
        own = surveys[(surveys["day"].to_numpy() <= last) & (surveys["n"] > 0)]
        return replace(self.evidence, surveys=own.assign(pooled_mean=np.nan))

    def said_by(self, forecaster: Forecaster, among: Bools | slice = slice(None)) -> Said:
        """What a forecast for the elements of the cases `among` says of them."""
        years = self.test.years_ahead[among]
        return Said(forecaster.band(years), forecaster.chance_below(np.ones(len(years)), years))

    def by_named_law(self, law: str, k0: Floats) -> Said:
        """What one of the published laws says."""
        past, starts = since_restart(self.evidence, self._past(slice(None), whole_life=True), k0)
        # One that was repaired after its hidden survey is forecast from the surveys between its repairs.
        rest = self._past(~np.isin(self.column("element"), past["element"]))
        past = pd.concat([past, rest]).sort_values("element", kind="stable")
        return self.said_by(wear_of(self.evidence, law, past, starts))

    def by_learned(self) -> Said:
        """What `learned` says. NaN in a turn that has too little to learn from."""
        said = Said.unknown(len(self))
        for turn in self.test.turns():
            if learned := learn_from(self.evidence, self.history[turn.visible]):
                forecaster = learned.forecaster_from(self.evidence, self.history.iloc[turn.earlier])
                said = said.overlaid(turn.among, self.said_by(forecaster, turn.among))
        return said

    def _past(self, among: Bools | slice, whole_life: bool = False) -> pd.DataFrame:
        """The visible surveys of these cases' elements: all of them, or those since the repair before the case."""
        starts = np.diff(self.history["element"].to_numpy(), prepend=-1) != 0
        stint = np.cumsum(starts if whole_life else starts | self.test.observed.restarts)
        return self.history[~self.test.hidden & np.isin(stint, stint[self.test.later[among]])]


def folds_of(options: BacktestOptions) -> int:
    """Into how many turns the structures are split."""
    return round(1 / options.share) if options.share else 1


def _first_hidden(evidence: Evidence, kind: str, history: pd.DataFrame, options: BacktestOptions) -> Backtest:
    cutoff = float(days(options.cutoff) / YEAR) if options.cutoff else None
    test = Backtest.of(observed_k(evidence, history), cutoff, folds_of(options))
    counts = test.later == test.earlier + 1
    if evidence.portfolio.law_of(kind) == "auto":
        counts &= _shows_wear(evidence, kind, history["element"].to_numpy(), history["day"].to_numpy())[test.later]
    return test.only(counts)


def _shows_wear(evidence: Evidence, kind: str, element: Ints, day: Ints) -> Bools:
    """Whether a survey read a wearing variable again. Any other only carries the old values forward."""
    surveys = evidence.surveys
    names = np.array(evidence.designs.models[kind].names)[evidence.wearing[kind]]
    if not len(names):
        return np.ones(len(day), bool)
    read = surveys.loc[surveys["variable"].isin(names) & (surveys["n"] > 0), ["element", "variable", "day"]]
    again = read[read.duplicated(["element", "variable"])]
    keys = (element.astype(np.int64) << 32) + day
    is_again = np.isin(keys, (again["element"].to_numpy(np.int64) << 32) + again["day"].to_numpy())
    return is_again & (day >= evidence.timeline.renewed(element, evidence.timeline.today))
