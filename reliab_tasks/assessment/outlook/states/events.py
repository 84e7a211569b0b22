"""What the events in force do to the variables."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....model.batch import Batch
from ....model.periods import gain_of_one, recurs
from .surveyed import Variables

_MENDING = ("repair", "strengthening")


def in_force(events: pd.DataFrame, place: Ints, day: Floats, through: Ints | None = None) -> pd.DataFrame:
    """For each `case`, its element's events up to its day, and on that day up to the `number` given in `through`.

    A replacement ends the works and the tests before it. The loads stay.
    """
    cases = pd.DataFrame({"case": np.arange(len(place)), "place": place})
    own = cases[cases["place"].isin(events["place"])].merge(events, on="place").sort_values(["case", "number"])
    case = own["case"].to_numpy()
    has_come = own["day"] <= day[case] if through is None else own["number"] <= through[case]
    own = own[has_come]
    renewal = own["number"].where(own["event"] == "replacement", -1).groupby(own["case"]).transform("max")
    return own[(own["number"] >= renewal) | (own["event"] == "load_change")]


def in_turn(events: pd.DataFrame) -> Iterator[pd.DataFrame]:
    """Every case's first event, then every second one, and so on."""
    for _, turn in events.groupby(events.groupby("case").cumcount()):
        yield turn


def next_mending(events: pd.DataFrame) -> Floats:
    """For each event, the day of its element's next repair or strengthening; NaN if there is none."""
    mended_on = events["day"].where(events["event"].isin(_MENDING))
    return mended_on.groupby(events["place"]).bfill().to_numpy(float)


def strengthening(events: pd.DataFrame, cases: int) -> Floats:
    """The factor that each case's events put on its resistance."""
    return np.exp(np.bincount(events["case"], np.log(events["strength"]), cases))


def loaded(variables: Variables, events: pd.DataFrame) -> Batch:
    """With each case's changes of load and its strengthening."""
    batch = variables.batch
    batch = replace(batch, load_factor=batch.load_factor / strengthening(events, batch.size))
    changes = events[events["event"] == "load_change"]
    for turn in in_turn(changes[~is_read_since(variables, changes)]):
        batch = with_changed_loads(batch, turn)
    return batch


def before_changes(batch: Batch, changes: pd.DataFrame) -> Batch:
    """With these changes of single variables undone, the latest first."""
    undone = changes.assign(factor=1 / changes["factor"], value=-changes["value"])
    for turn in in_turn(undone.iloc[::-1]):
        batch = with_changed_loads(batch, turn)
    return batch


def is_read_since(variables: Variables, changes: pd.DataFrame) -> Bools:
    """A later reading of the variable holds its change already, unless it is one day's of a maximum over years."""
    model = variables.batch.model
    row = pd.Index(model.names).get_indexer(changes["variable"])
    read_on = variables.read_on[row, changes["case"]]
    return (row >= 0) & ~recurs(model)[row] & (read_on > changes["day"].to_numpy())


def with_changed_loads(batch: Batch, changes: pd.DataFrame) -> Batch:
    """After at most one change for each case.

    A lone limit state has no load of its own, so a factor on the whole goes to each variable that works against it.
    """
    model = batch.model
    mean = batch.mean.copy()
    std = batch.std.copy()
    load_factor = batch.load_factor.copy()
    on_whole = changes["variable"].isna()
    if model.has_load:
        load_factor[changes["case"][on_whole]] *= changes["factor"][on_whole].to_numpy()
    of_mean, of_std = gain_of_one(model)
    for row, name in enumerate(model.names):
        takes_whole = not model.has_load and model.kinds[row] == "load"
        own = changes[(changes["variable"] == name) | (on_whole & takes_whole)]
        case = own["case"].to_numpy()
        factor = own["factor"].fillna(1).to_numpy()
        value = own["value"].fillna(0).to_numpy()
        mean[row, case] = mean[row, case] * factor + of_mean[row] * value
        std[row, case] = np.maximum(std[row, case] * factor + of_std[row] * value, 0)
    return Batch(model, mean, std, load_factor)
