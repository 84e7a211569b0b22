"""The events as they count: in their order, and with no gain twice."""

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....messages import message
from ....model.batch import Batch
from ...elements import ElementResults
from ...evidence import Evidence
from ...evidence.notes import notes_on
from ...evidence.repeated import BEYOND_ERROR, changes_between
from ...evidence.timeline import days

# Within one day, the works come first, then the test of them, then the load.
_ORDER = ("replacement", "repair", "strengthening", "proof_load", "load_change")
_SHOWN = 1 / 3  # of a strengthening's gain, in logarithms: a survey that shows so much has read the new material


def counted_events(evidence: Evidence, elements: ElementResults) -> tuple[pd.DataFrame, list[pd.DataFrame]]:
    """EVENTS in their order, and notes on them. Each event has these columns too.

    `number` is its place in that order, `day` its date, and `strength` its factor on the resistance. It is `done` by
    the as-of date, and `ended` if a replacement has since undone it. It is `sure` if it is done, or is a planned load
    or weakening: forecasts count on those, and on no planned work or test.
    """
    timeline = evidence.timeline
    events = evidence.inputs.events[["element", "date", "event", "factor", "variable", "value"]]
    events = events.astype({"element": np.int64, "factor": float, "value": float})
    events = events.assign(day=days(events["date"]), order=pd.Index(_ORDER).get_indexer(events["event"]))
    events = events.sort_values(["element", "day", "order"], kind="stable", ignore_index=True)
    is_load = events["event"] == "load_change"
    is_done = events["day"] <= timeline.today
    events = events.assign(
        number=events.index,
        done=is_done,
        sure=is_done | is_load | (events["factor"] < 1),
        ended=~is_load & (events["day"] < timeline.renewed(events["element"].to_numpy(), timeline.today)),
        strength=events["factor"].where(~is_load).fillna(1.0),
    )
    has_resistance = np.zeros(len(evidence.target), bool)
    for kind, model in evidence.designs.models.items():
        has_resistance[evidence.designs.members[kind]] = model.has_load
    takes_works = has_resistance[events["element"]]
    events.loc[~takes_works, "strength"] = 1.0
    strengthened = events[is_done & (events["strength"] > 1)]
    left, notes = _beyond_readings(evidence, elements, strengthened)
    events.loc[strengthened.index, "strength"] = left
    return events, [*notes, *_unused(events[~takes_works & is_done & ~events["ended"]], elements)]


def _unused(events: pd.DataFrame, elements: ElementResults) -> list[pd.DataFrame]:
    """Of elements whose type has no resistance and load of their own."""
    is_load = events["event"] == "load_change"
    has_beta = elements.table["beta"].notna().to_numpy()[events["element"]]
    idle = ~is_load & (events["factor"].notna() | events["value"].notna())
    no_resistance = message("Its type has no formula of resistance, so strengthening and proof loads are not counted.")
    no_load = message("Its type has no formula of load, so the change of load is not counted.")
    spread = message("Its type has a single limit state, so the factor on the load multiplies each variable of load.")
    return [
        notes_on(events["element"][idle & ~(events["factor"] < 1)].unique(), no_resistance),
        notes_on(events["element"][idle & (events["factor"] < 1)].unique(), no_resistance, doubt=True),
        notes_on(events["element"][is_load & ~has_beta].unique(), no_load, doubt=True),
        notes_on(events["element"][is_load & has_beta & events["variable"].isna()].unique(), spread),
    ]


def _beyond_readings(
    evidence: Evidence, elements: ElementResults, events: pd.DataFrame
) -> tuple[Floats, list[pd.DataFrame]]:
    """Each factor, less any gain that the next survey shows, which would otherwise count twice; and notes on that."""
    element = events["element"].to_numpy()
    factor = events["factor"].to_numpy()
    before, after = _reserves_around(evidence, elements, element, events["day"].to_numpy())
    with np.errstate(all="ignore"):
        is_shown = after / before > factor**_SHOWN
        left = np.where(is_shown, np.maximum(factor * before / after, 1), factor)
    # New material in a mode that does not govern at the means leaves k as it was.
    is_hidden = ~is_shown & _has_gained(evidence, events)
    left[is_hidden] = 1.0
    is_shown |= is_hidden
    stands = ~events["ended"].to_numpy()
    reduced = is_shown & stands
    texts = [
        message(
            "Readings since its strengthening by {factor:g} show a gain already, so a factor of {left:.2f} is used.",
            factor=given,
            left=used,
        )
        for given, used in zip(factor[reduced], left[reduced], strict=True)
    ]
    on_top = message(
        "Its strengthening is counted on top of the later readings. If they include it, remove the factor."
    )
    unshown = np.unique(element[np.isfinite(after) & ~is_shown & stands])
    return left, [notes_on(element[reduced], texts), notes_on(unshown, on_top)]


def _has_gained(evidence: Evidence, events: pd.DataFrame) -> Bools:
    """Whether a variable that wears was read better, beyond error, in the survey after each event than before it."""
    has_gained = np.zeros(len(events), bool)
    for kind, model in evidence.designs.models.items():
        element = np.intersect1d(evidence.designs.members[kind], events["element"])
        design = Batch.of(model, *evidence.designs.of(kind, element)[:2])
        can_gain = evidence.wearing[kind] & (np.array(model.kinds) != "load")
        for row in np.flatnonzero(can_gain).tolist() if len(element) else ():
            changes = changes_between(evidence, kind, design, element, row)
            gains = changes[changes["harm"] < -BEYOND_ERROR]
            gains = gains.assign(element=element[gains["place"]])
            around = events[["element", "day", "number"]].merge(gains, on="element", suffixes=("_of_event", ""))
            is_between = (around["since"] < around["day_of_event"]) & (around["day_of_event"] <= around["day"])
            has_gained |= events["number"].isin(around["number"][is_between]).to_numpy()
    return has_gained


def _reserves_around(evidence: Evidence, elements: ElementResults, element: Ints, day: Ints) -> tuple[Floats, Floats]:
    """k at the last survey before each day, or else as new; and at the first survey since, or NaN."""
    asked = pd.DataFrame({"element": element, "day": day}).astype(np.int64).sort_values("day", kind="stable")
    history = elements.history.loc[elements.history["element"].isin(element), ["element", "day", "k"]]
    history = history.astype({"element": np.int64, "day": np.int64, "k": float}).sort_values("day", kind="stable")
    history = history.assign(read_on=history["day"])
    before, after = (
        pd.merge_asof(asked, history, on="day", by="element", direction=side, allow_exact_matches=side == "forward")
        .set_index(asked.index)
        .sort_index()
        for side in ("backward", "forward")
    )
    was_surveyed = before["read_on"] >= evidence.timeline.new_on(element, day)
    return np.where(was_surveyed, before["k"], elements.table["k0"].to_numpy(float)[element]), after["k"].to_numpy()
