"""The one place where an element's state at a date is made."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....model.batch import Batch
from ....model.periods import recurs
from ....model.state import Proof, State
from ....reliability.linear import linearise
from ...evidence import Evidence
from ...evidence.batches import ElementBatch
from ...evidence.design import rows_of
from .drift import Drift
from .events import before_changes, in_force, in_turn, loaded, next_mending, strengthening
from .surveyed import Variables, at_surveys, between_surveys


@dataclass(frozen=True)
class Restoring:
    """What a repair brings back to its design. One that renews the element ends its works and tests too."""

    rows: Bools  # of the variables
    renews: bool
    since: Floats  # the day of each case's repair


@dataclass(frozen=True)
class Lives:
    """A batch of elements through time. A case is an element, by its `place` in the batch, on a `day`."""

    evidence: Evidence
    batch: ElementBatch
    drift: Drift
    events: pd.DataFrame  # from `counted_events`, with each element's `place`: those that count
    evenly: bool = True  # whether wear between surveys is taken to have been even, or to have come last

    def keeping(self, among: pd.Series) -> "Lives":
        """With only these of its events."""
        return replace(self, events=self.events[among])

    def today(self) -> State:
        """Every element on the as-of date."""
        everyone = np.arange(len(self.batch.element))
        return self.at(everyone, np.full(len(everyone), float(self.evidence.timeline.today)))

    def resistance_factor(self) -> Floats:
        """On each element's resistance on the as-of date. The state holds it only as a divisor of the load."""
        everyone = np.arange(len(self.batch.element))
        day = np.full(len(everyone), float(self.evidence.timeline.today))
        return strengthening(in_force(self.events, everyone, day), len(day)) * self.drift.share_left(everyone, day)

    def at(self, place: Ints, day: Floats, through: Ints | None = None, restoring: Restoring | None = None) -> State:
        """With the median wear and the events up to each day, or up to each event's number in `through`."""
        events = in_force(self.events, place, day, through)
        variables, is_new = self._variables(place, day, events)
        if restoring:
            variables = self._restored(variables, restoring.rows[:, None], restoring.since)
            is_new = is_new | restoring.rows[:, None]
            events = events[(events["event"] == "load_change") | (not restoring.renews)]
        return self._state(variables, events, is_new)

    def at_surveys(self) -> tuple[Ints, Floats, State]:
        """The place, the day and the state of each survey in which something was read on the element itself."""
        surveys = at_surveys(self.evidence, self.batch)
        surveys = surveys.take(np.flatnonzero((surveys.read_on == surveys.day).any(axis=0)))
        events = in_force(self.events, surveys.place, surveys.day)
        return surveys.place, surveys.day, self._state(surveys, events, np.zeros(surveys.read_on.shape, bool))

    def as_surveyed(self, place: Ints) -> Variables:
        """At each element's latest survey."""
        batch = replace(self.batch.current.take(place), load_factor=np.ones(len(place)))
        return Variables(place, self.drift.start[place], batch, self.last_read[:, place])

    def changed_loads(self, place: Ints) -> Batch:
        """As surveyed, with the events that are done."""
        today = np.full(len(place), float(self.evidence.timeline.today))
        return loaded(self.as_surveyed(place), in_force(self.events, place, today))

    def under_test(self, tests: pd.DataFrame) -> Batch:
        """The elements of these proof loads, on their days and with the proof load as their load.

        A variable has its `in_test` value, and a load that is a maximum over years is absent.
        """
        place = tests["place"].to_numpy()
        day = tests["day"].to_numpy(float)
        events = in_force(self.events, place, day, tests["number"].to_numpy())
        variables = self._variables(place, day, events)[0]
        if (past := np.flatnonzero(day < self.drift.start[place])).size:
            mended_on = pd.Series(next_mending(self.events), self.events["number"])[tests["number"]].to_numpy()
            variables = self._with_past(variables, past, mended_on[past])
        batch = loaded(variables, events[events["variable"].notna() | (events["event"] != "load_change")])
        model = batch.model
        stated = np.array([np.nan if v.in_test is None else v.in_test for v in model.variables])
        stated = np.where(recurs(model) & np.isnan(stated), 0.0, stated)[:, None]
        mean = np.where(np.isnan(stated), batch.mean, stated)
        std = np.where(np.isnan(stated), batch.std, 0.0)
        return Batch(model.under_test, mean, std, batch.load_factor * tests["value"].to_numpy())

    @cached_property
    def renewable(self) -> Bools:
        """The variables that a replacement renews: all but the loads that go on as they were."""
        return (np.array(self.batch.design.model.kinds) != "load") | self.evidence.wearing[self.batch.type]

    @cached_property
    def last_read(self) -> Floats:
        """(variables, elements): the day of its latest own reading. NaN with none since it was built or replaced."""
        surveys, place = rows_of(self.evidence.surveys[["element", "variable", "day", "n"]], self.batch.element)
        names = surveys["variable"].cat
        row = pd.Index(self.batch.design.model.names).get_indexer(names.categories)[names.codes]
        is_own = (surveys["n"] > 0).to_numpy()
        day = np.full(self.batch.design.mean.shape, np.nan)
        np.fmax.at(day, (row[is_own], place[is_own]), surveys["day"].to_numpy(float)[is_own])
        timeline = self.evidence.timeline
        return np.where(day < timeline.renewed(self.batch.element, timeline.today), np.nan, day)

    def _variables(self, place: Ints, day: Floats, events: pd.DataFrame) -> tuple[Variables, Bools]:
        """With the wear since the latest survey; and which of them a planned replacement has renewed."""
        surveyed = self.as_surveyed(place)
        means = {row: mean[place] for row, mean in self.drift.lasting.items()}
        for row in self.drift.changes:
            means[row] = surveyed.batch.moments[0][row] + self.drift.change(row, place, day)
        batch = replace(surveyed.batch.with_means(means), load_factor=1 / self.drift.share_left(place, day))
        variables = replace(surveyed, day=day, batch=batch)

        renewals = events[(events["event"] == "replacement") & ~events["done"]]
        renewed_on = np.full(len(place), np.nan)
        renewed_on[renewals["case"]] = renewals["day"]
        is_new = self.renewable[:, None] & np.isfinite(renewed_on)
        return self._restored(variables, is_new, renewed_on) if len(renewals) else variables, is_new

    def _restored(self, variables: Variables, is_new: Bools, since: Floats) -> Variables:
        """With these variables as designed on the day `since`. From then on they wear as the old ones do from today."""
        place = variables.place
        today = np.full(len(place), float(self.evidence.timeline.today))
        aged = today + np.nan_to_num(variables.day - since)
        design = self.batch.design.take(place)
        means = {
            row: design.moments[0][row] + self.drift.change(row, place, aged) - self.drift.change(row, place, today)
            for row in self.drift.changes
        }
        new = design.with_means(means)
        old = variables.batch
        is_new = np.broadcast_to(is_new, old.mean.shape)
        # A law of k cannot say which variable has worn, so its loss is undone only with all of them.
        is_whole = is_new.any(axis=0) & is_new[self.evidence.wearing[self.batch.type]].all(axis=0)
        lost = self.drift.share_left(place, today) - self.drift.share_left(place, aged)
        worn = 1 / (1 - lost * self._surveyed_share(place)) if lost.any() else np.ones(len(place))
        batch = Batch(
            old.model,
            np.where(is_new, new.mean, old.mean),
            np.where(is_new, new.std, old.std),
            np.where(is_whole, worn, old.load_factor),
        )
        return replace(variables, batch=batch, read_on=np.where(is_new, np.nan, variables.read_on))

    def _surveyed_share(self, place: Ints) -> Floats:
        """Of the design's k. A new element loses as much of that in a year as the worn one, and so a lesser share."""
        surveyed = linearise(self.as_surveyed(place).batch)
        design = linearise(self.batch.design.take(place))
        return np.fmin(surveyed.resistance / surveyed.load * design.load / design.resistance, 1)

    def _with_past(self, variables: Variables, past: Ints, mended_on: Floats) -> Variables:
        """With these cases, whose days lie before the latest survey, taken from the surveys about them."""
        latest = replace(variables.take(past), day=self.drift.start[variables.place[past]])
        then = between_surveys(self.evidence, self.batch, latest, variables.day[past], mended_on, self.evenly)
        mean, std, read_on = (
            values.copy() for values in (variables.batch.mean, variables.batch.std, variables.read_on)
        )
        mean[:, past] = then.batch.mean
        std[:, past] = then.batch.std
        read_on[:, past] = then.read_on
        return replace(variables, batch=replace(variables.batch, mean=mean, std=std), read_on=read_on)

    def _state(self, variables: Variables, events: pd.DataFrame, is_new: Bools) -> State:
        batch = loaded(variables, events)
        tests = events[(events["event"] == "proof_load") & batch.model.has_load]
        changes = events[events["variable"].notna()]
        return State(batch, tuple(self._proof(batch, turn, changes, is_new) for turn in in_turn(tests)))

    def _proof(self, now: Batch, tests: pd.DataFrame, changes: pd.DataFrame, is_new: Bools) -> Proof:
        """From at most one test for each case. A test shares what persists, and not what has arisen since."""
        case = tests["case"].to_numpy()
        then = self.under_test(tests)
        own = now.take(case)
        model = now.model
        # What cannot wear was then as it is now known to be, but for the changes since.
        tested_at = changes["case"].map(tests.set_index("case")["number"])
        known = before_changes(now, changes[changes["number"] > tested_at]).take(case)
        is_restored = is_new[:, case] & (tests["done"].to_numpy())
        is_stated = np.array([variable.in_test is not None for variable in model.variables])
        lasts = ~self.evidence.wearing[self.batch.type] & self.renewable & ~is_stated
        is_same = lasts[:, None] & ~is_restored
        then = replace(then, mean=np.where(is_same, known.mean, then.mean), std=np.where(is_same, known.std, then.std))

        is_relative = np.array([v.is_constant or np.isfinite(v.relative_std) for v in model.variables])[:, None]
        with np.errstate(all="ignore"):
            kept = then.std / own.std * np.where(is_relative, np.abs(own.mean / then.mean), 1)
        kept = np.where(self.evidence.wearing[self.batch.type][:, None], np.fmin(kept.round(6), 1), 1)

        mean, std, shared = now.mean.copy(), now.std.copy(), np.ones(now.mean.shape)
        load = np.full(now.size, np.nan)
        mean[:, case] = then.mean
        std[:, case] = then.std
        load[case] = then.load_factor
        shared[:, case] = np.where(is_restored, 0, kept)
        return Proof(Batch(then.model, mean, std, load), shared)
