"""The events that are not counted as they were given, and those on which too much rests."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import ndtri

from ....arrays import Bools, Floats
from ....messages import message
from ....model.state import State
from ...elements.solutions import Solver
from ...evidence.notes import notes_on
from ...evidence.repeated import BEYOND_ERROR, changes_between
from ...evidence.states import reserve
from ..widening import widened
from .events import in_force, is_read_since
from .lives import Lives

LEAST_CREDIBLE = 1e-3  # the chance of carrying a proof load, below which the record is doubted; our own choice


def with_credible_tests(lives: Lives, solver: Solver) -> tuple[Lives, pd.DataFrame]:
    """Without the proof loads that the elements could hardly carry; and a doubt for each of those that was done."""
    events = lives.events
    tests = events[(events["event"] == "proof_load") & lives.batch.design.model.has_load]
    if len(tests):
        tests = tests[solver.beta(State(lives.under_test(tests))) < ndtri(LEAST_CREDIBLE)]
    doubted = tests[tests["done"] & ~tests["ended"]]
    texts = [
        message(
            "It had under one chance in 1,000 of carrying a proof load of {value:g}, so the test is not counted. "
            "Check the value's unit, and the element's data.",
            value=value,
        )
        for value in doubted["value"]
    ]
    return lives.keeping(~events["number"].isin(tests["number"])), notes_on(doubted["element"], texts, doubt=True)


def notes_on_loads(lives: Lives) -> list[pd.DataFrame]:
    """On changes that a later reading holds already, and on those that reverse a variable's sign."""
    place = np.unique(lives.events["place"][lives.events["variable"].notna()])
    surveyed = lives.as_surveyed(place)
    today = np.full(len(place), float(lives.evidence.timeline.today))
    changes = in_force(lives.events[lives.events["variable"].notna()], place, today)
    held = changes[is_read_since(surveyed, changes)].drop_duplicates(["element", "variable"])
    texts = [
        message("{name} was read after its change, so the reading stands and nothing is added to it.", name=name)
        for name in held["variable"]
    ]
    is_reversed = (lives.changed_loads(place).mean * surveyed.batch.mean < 0).any(axis=0)
    reversal = message("Its changes of load reverse a variable's sign, or leave no β. Check their values.")
    return [notes_on(held["element"], texts), notes_on(lives.batch.element[place[is_reversed]], reversal, doubt=True)]


def tests_on_assumed_wear(lives: Lives, beta: Floats, doubt: Floats, solver: Solver) -> pd.DataFrame:
    """A doubt on each element that meets its target only if it had worn already when it was tested."""
    events = lives.events
    target = lives.batch.target
    tested = events["place"][(events["event"] == "proof_load") & events["done"] & ~events["ended"]].unique()
    place = tested[beta[tested] >= target[tested]]
    today = np.full(len(place), float(lives.evidence.timeline.today))
    unworn = solver.beta(replace(lives, evenly=False).at(place, today)) if len(place) else np.zeros(0)
    text = message(
        "It meets its target only if it had worn already by the day of its proof load, and no survey of that time "
        "shows it."
    )
    return notes_on(lives.batch.element[place[widened(unworn, doubt[place]) < target[place]]], text, doubt=True)


def wear_hidden_from_k(lives: Lives, matters: Bools) -> list[pd.DataFrame]:
    """Under a law of k: a doubt where a variable that matters has worn since the survey before, and k has not fallen.

    Another mode governs at the means, or the repair of another part has made up for it.
    """
    evidence, batch = lives.evidence, lives.batch
    model = batch.design.model
    if evidence.portfolio.law_of(batch.type) == "auto" or not model.has_load:
        return []
    now = batch.current.moments[0]
    before = now.copy()
    has_worn = np.zeros(now.shape, bool)
    for row in np.flatnonzero(evidence.wearing[batch.type]).tolist():
        changes = changes_between(evidence, batch.type, batch.design, batch.element, row)
        latest = changes.drop_duplicates("place", keep="last")
        before[row, latest["place"]] = latest["before"]
        has_worn[row, latest["place"]] = latest["harm"] > BEYOND_ERROR
    k = reserve(model, now)
    timeline = evidence.timeline
    was_repaired = timeline.origin(batch.element, timeline.today) > timeline.new_on(batch.element, timeline.today)
    is_made_up = was_repaired & (reserve(model, before) <= k)
    notes = []
    for row in np.flatnonzero((has_worn & matters).any(axis=1)).tolist():
        unworn = now.copy()
        unworn[row] = before[row]
        is_hidden = has_worn[row] & matters[row] & (is_made_up | (reserve(model, unworn) <= k))
        text = message(
            "{name} has worn since the survey before, and k does not show it, so a law of k cannot foresee that wear. "
            "Use `deterioration: auto`.",
            name=model.names[row],
        )
        notes.append(notes_on(batch.element[is_hidden], text, doubt=True))
    return notes
