"""Fits `learned` to a table of surveys (`element`, `day`, `origin`, `k` ...)."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ....arrays import Floats, Ints
from ....life.folds import Keys, fold_of, half_of
from ....life.ratings.jumps import ChangeModel, Learned, calibrated_tails, learn
from ....life.ratings.selection import FEWEST_CASES
from ...evidence import Evidence
from ...evidence.attributes import attribute, structure_column
from ...evidence.keys import element_keys
from ...evidence.timeline import YEAR
from .named import ages_of, latest_of

_MOST_PAIRS, _MOST_TO_CALIBRATE = 100_000, 20_000


@dataclass(frozen=True)
class LearnedLaw:
    """Inspection and rating practice drifts, so a model knows each pair's date, and forecasts as of the `present`."""

    model: ChangeModel
    present: float
    tails: tuple[float, float] | None = None  # the chances beyond each end of the interval, once calibrated

    def forecaster(self, evidence: Evidence, history: pd.DataFrame) -> Learned:
        return self.forecaster_from(evidence, latest_of(history))

    def forecaster_from(self, evidence: Evidence, surveys: pd.DataFrame) -> Learned:
        """A change of rating method is no wear, so the forecast is for none."""
        features = _features(evidence, surveys).assign(**{"method changes": 0.0, "ended": self.present})
        k = np.maximum(surveys["k"].to_numpy(), 1e-9)
        forecaster = self.model.forecaster(k, features, evidence.portfolio.confidence)
        return forecaster.with_tails(*self.tails) if self.tails else forecaster


def learn_from(evidence: Evidence, history: pd.DataFrame) -> LearnedLaw | None:
    """From each two successive surveys of an element with no repair between them.

    Each side of the interval is calibrated on pairs that a first fit did not see: every element's latest, if the
    earlier ones are enough to learn from, and else those of half the structures.
    """
    element, origin, k, day = (history[name].to_numpy() for name in ("element", "origin", "k", "day"))
    start = np.flatnonzero((element[1:] == element[:-1]) & (origin[1:] == origin[:-1]) & (k[1:] > 0) & (k[:-1] > 0))
    is_latest, key = np.diff(element[start], append=-1) != 0, element_keys(evidence, element[start])
    order = np.argsort(key, kind="stable")[:_MOST_PAIRS]
    start, is_latest, key = start[order], is_latest[order], key[order]
    if (law := _fit(evidence, history, start, key)) is None:
        return None
    few = np.arange(len(start)) < _MOST_TO_CALIBRATE
    for hidden in (is_latest, fold_of(key, 2) == 0):
        seen, tested = few & ~hidden, start[few & hidden]
        if seen.sum() >= few.sum() / 4 and (first := _fit(evidence, history, start[seen], key[seen])):
            if len(tested) < FEWEST_CASES:
                break
            forecaster = first.forecaster_from(evidence, history.iloc[tested])
            return replace(
                law, tails=calibrated_tails(forecaster, (day[tested + 1] - day[tested]) / YEAR, k[tested + 1])
            )
    return law


def _fit(evidence: Evidence, history: pd.DataFrame, start: Ints, key: Keys) -> LearnedLaw | None:
    element, k, day = (history[name].to_numpy() for name in ("element", "k", "day"))
    features = _features(evidence, history.iloc[start]).assign(ended=day[start + 1] / YEAR)
    if name := evidence.portfolio.learned.method_attribute:
        before, after = (attribute(history["attributes"].iloc[rows], name) for rows in (start, start + 1))
        features["method changes"] = (before != after).astype(float)
    model = learn(k[start], k[start + 1], (day[start + 1] - day[start]) / YEAR, features, half_of(key))
    return LearnedLaw(model, features["ended"].groupby(element[start]).max().median()) if model else None


def _features(evidence: Evidence, surveys: pd.DataFrame) -> pd.DataFrame:
    """An attribute is taken from the survey's row, else from the element's, else from the structure's."""
    inputs, options, element = evidence.inputs, evidence.portfolio.learned, surveys["element"].to_numpy()
    structure = inputs.elements["structure"].to_numpy()[element]
    features = {
        "ln k": np.log(np.maximum(surveys["k"].to_numpy(), 1e-9)),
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
    element, found = surveys["element"].to_numpy(np.int64), {}
    for name in evidence.portfolio.condition_names:
        rows = evidence.records[evidence.records["condition"] == name]
        owner = rows["element"].to_numpy(np.int64)
        keys, wanted = (owner << 32) + rows["day"].to_numpy(), (element << 32) + surveys["day"].to_numpy()
        last = np.searchsorted(keys, wanted, "right") - 1
        found[name] = np.where(np.append(owner, -1)[last] == element, np.append(rows["value"], np.nan)[last], np.nan)
    return found
