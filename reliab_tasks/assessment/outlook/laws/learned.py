"""Fits `learned` to a table of surveys (`element`, `day`, `origin`, `k` ...)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....life.backtest import Backtest, Observed, Said, Says, Turn
from ....life.calibration import AS_IT_IS, OF_SCORES, Stretch
from ....life.folds import half_of
from ....life.ratings.learned_jumps import JumpForecast, JumpModel, learn_jumps
from ...evidence import Evidence
from ...evidence.attributes import attribute, structure_column
from ...evidence.keys import element_keys
from ...evidence.timeline import YEAR
from .named import ages_of, latest_of

# Our own choices.
_MOST_PAIRS = 100_000
_MOST_TO_CALIBRATE = 20_000
_LEAST_VISIBLE = 0.25  # of the pairs, the share that the calibrating fit must see
_LEAST_K = 1e-9  # so that it has a logarithm


@dataclass(frozen=True)
class LearnedLaw:
    """Inspection and rating practice drifts, so a model knows each pair's date, and forecasts as of the `present`."""

    model: JumpModel
    present: float
    stretch: Stretch = AS_IT_IS

    def forecaster(self, evidence: Evidence, history: pd.DataFrame) -> JumpForecast:
        """The forecast from each element's latest survey."""
        return self.forecaster_from(evidence, latest_of(history))

    def forecaster_from(self, evidence: Evidence, surveys: pd.DataFrame) -> JumpForecast:
        """The forecast from each of these surveys. A change of rating method is no wear, so it counts on none."""
        features = _features(evidence, surveys).assign(**{"method changes": 0.0, "ended": self.present})
        k = np.maximum(surveys["k"].to_numpy(), _LEAST_K)
        return self.model.forecaster(k, features, evidence.portfolio.confidence).stretched(self.stretch)


def observed_k(evidence: Evidence, history: pd.DataFrame) -> Observed:
    """The surveys, as a back-test takes them."""
    element = history["element"].to_numpy()
    year = history["day"].to_numpy() / YEAR
    restarts = (history["origin"].diff() != 0).to_numpy()
    return Observed(element, year, history["k"].to_numpy(float), element_keys(evidence, element), restarts)


def learn_from(evidence: Evidence, history: pd.DataFrame) -> LearnedLaw | None:
    """The law that each two successive surveys with no repair between them show. None if they are too few."""
    observed = observed_k(evidence, history)
    follows = (np.diff(observed.element, prepend=-1) == 0) & ~np.asarray(observed.restarts)
    positive = observed.value > 0
    start = np.flatnonzero(follows[1:] & positive[1:] & positive[:-1])
    start = start[np.argsort(observed.key[start], kind="stable")[:_MOST_PAIRS]]
    if (law := _fit(evidence, history, observed, start)) is None:
        return None
    return replace(law, stretch=_calibrated(evidence, history, observed, start[:_MOST_TO_CALIBRATE]))


def _calibrated(evidence: Evidence, history: pd.DataFrame, observed: Observed, start: Ints) -> Stretch:
    """The stretch that the latest surveys call for: all, if the earlier ones can teach, and else half of them."""

    def law(turn: Turn) -> Says | None:
        seen = start[turn.visible[start + 1]]
        if len(seen) < _LEAST_VISIBLE * len(start) or not (first := _fit(evidence, history, observed, seen)):
            return None
        forecaster = first.forecaster_from(evidence, history.iloc[turn.earlier])
        years = observed.year[turn.later] - observed.year[turn.earlier]
        return lambda stretch: Said(forecaster.stretched(stretch).band(years), np.full(len(years), np.nan))

    for folds in (1, 2):
        test = Backtest.of(observed, None, folds)
        test = test.only(np.isin(test.earlier, start) & (test.fold[test.later] == 0))
        if len(test) and (says := test.forecast(law)):
            return test.calibrate(says, evidence.portfolio.confidence, OF_SCORES)
    return AS_IT_IS


def _fit(evidence: Evidence, history: pd.DataFrame, observed: Observed, start: Ints) -> LearnedLaw | None:
    """From the pairs that begin at the rows `start`."""
    end = start + 1
    features = _features(evidence, history.iloc[start]).assign(ended=observed.year[end])
    if name := evidence.portfolio.learned.method_attribute:
        before, after = (attribute(history["attributes"].iloc[rows], name) for rows in (start, end))
        features["method changes"] = (before != after).astype(float)
    gap = observed.year[end] - observed.year[start]
    model = learn_jumps(observed.value[start], observed.value[end], gap, features, half_of(observed.key[start]))
    if model is None:
        return None
    return LearnedLaw(model, features["ended"].groupby(observed.element[start]).max().median())


def _features(evidence: Evidence, surveys: pd.DataFrame) -> pd.DataFrame:
    """An attribute is taken from the survey's row, else from the element's, else from the structure's."""
    inputs = evidence.inputs
    options = evidence.portfolio.learned
    element = surveys["element"].to_numpy()
    structure = inputs.elements["structure"].to_numpy()[element]
    features = {
        "ln k": np.log(np.maximum(surveys["k"].to_numpy(), _LEAST_K)),
        "ln age": np.log1p(ages_of(surveys)),
        "at its cap": surveys["capped"].to_numpy(float),
        "series": structure_column(inputs.structures, "series")[structure],
    }
    for name in dict.fromkeys(filter(None, (*options.attributes, options.method_attribute))):
        values = pd.Series(attribute(surveys["attributes"], name), dtype=object)
        values = values.fillna(pd.Series(attribute(inputs.elements["attributes"], name)[element], dtype=object))
        features[name] = values.fillna(
            pd.Series(structure_column(inputs.structures, name)[structure], dtype=object)
        ).to_numpy()
    return pd.DataFrame(features | _recorded(evidence, surveys))


def _recorded(evidence: Evidence, surveys: pd.DataFrame) -> dict[str, Floats]:
    """Each condition as last recorded by the day of the survey. It stands in for an attribute of the same name."""
    element = surveys["element"].to_numpy(np.int64)
    found = {}
    for name in evidence.portfolio.condition_names:
        rows = evidence.records[evidence.records["condition"] == name]
        owner = rows["element"].to_numpy(np.int64)
        keys = (owner << 32) + rows["day"].to_numpy()
        wanted = (element << 32) + surveys["day"].to_numpy()
        last = np.searchsorted(keys, wanted, "right") - 1
        found[name] = np.where(np.append(owner, -1)[last] == element, np.append(rows["value"], np.nan)[last], np.nan)
    return found
