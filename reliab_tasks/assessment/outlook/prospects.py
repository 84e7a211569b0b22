"""What lies ahead of every element from today's state, with or without a repair. The plans ask nothing else of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...model.batch import Batch
from ...model.decisions import Repair
from ...model.state import State
from ...reliability.curve import Curve
from ...uncertainty.load_steps import LoadSteps
from ..elements import ElementResults
from ..elements.ranges import out_of_range
from ..elements.solutions import Solver
from ..evidence import Evidence
from ..evidence.design import rows_of
from ..evidence.timeline import YEAR
from .failure_by_year import MEDIAN, Paths, paths_ahead, yearly_load
from .forecast import Forecast
from .states.drift import Drift
from .states.events import with_changed_loads
from .states.lives import Lives, Restoring
from .states.room import room_for
from .widening import widened

_AT_ONCE = 2500  # elements, each of which holds some hundreds of numbers
_FEWEST_PATHS = 3  # of which one is the median


@dataclass(frozen=True)
class Prospects:
    """Arrays have an entry for every element."""

    evidence: Evidence
    elements: ElementResults
    solver: Solver
    courses: list[tuple[Drift, pd.DataFrame]]  # of each batch
    forecasts: list[Forecast]  # each element is in one
    beta: Floats  # today, with the doubt that has grown
    doubts: pd.DataFrame  # AGE_DOUBTS
    curve: Curve  # of today's state
    loads: LoadSteps  # planned, as β feels them

    @cached_property
    def doubt(self) -> Floats:
        """The deviation, in β, that has grown since the readings."""
        return np.sqrt(np.bincount(self.doubts["element"], self.doubts["doubt"] ** 2, len(self.beta)))

    def parts(self, horizon: Floats, years: Floats, count: int) -> Iterator["Prospect"]:
        """Of the elements with a β and a `horizon`, some at a time, on `count` paths of wear through the `years`."""
        today = float(self.evidence.timeline.today)
        for part in self._worn(np.isfinite(horizon), years, count):
            own = horizon[part.element]
            state = part.lives.at(part.place, np.full(len(own), today))
            paths = replace(part.paths, yearly=yearly_load(part.paths, state, own, self.evidence.portfolio))
            yield replace(part, horizon=own, paths=paths)

    def medians(self, wanted: Bools, years: Floats) -> Iterator["Prospect"]:
        """Likewise, where only the median β is wanted and no chance of failure."""
        return self._worn(wanted, years, _FEWEST_PATHS)

    def beta_with(self, element: Ints, repairs: np.ndarray, years: Floats, restored: Floats) -> Floats:
        """β so many years from now with each row's repair, or with None, solved for its state.

        What a repair restores was as new `restored` years from now.
        """
        betas = np.full(len(element), np.nan)
        code, distinct = pd.factorize(repairs)
        today = self.evidence.timeline.today
        for lives in self._lives() if len(element) else ():
            is_own = np.isin(element, lives.batch.element) & np.isfinite(self.beta[element])
            for number in np.unique(code[is_own]):
                rows = np.flatnonzero(is_own & (code == number))
                place = np.searchsorted(lives.batch.element, element[rows])
                day = today + years[rows] * YEAR
                if number < 0:
                    state, doubt = lives.at(place, day), self.doubt[element[rows]]
                else:
                    state, doubt = self.repaired(lives, place, day, distinct[number], today + restored[rows] * YEAR)
                    state = state.scaled(np.full(len(rows), distinct[number].factor))
                betas[rows] = widened(self.solver.beta(state), doubt)
        return betas

    def beta_if(self, element: Ints, variable: str, amount: float, is_added: bool) -> Floats:
        """β today of sorted elements of one type, with this amount added to a load, or as one reading of a variable.

        NaN where that takes an element out of its formula's range, unless β is below its target; and where β is too
        high to be believed.
        """
        betas = np.full(len(element), np.nan)
        for lives in self._lives():
            rows = np.flatnonzero(np.isin(element, lives.batch.element) & np.isfinite(self.beta[element]))
            if not rows.size:
                continue
            place = np.searchsorted(lives.batch.element, element[rows])
            state = lives.at(place, np.full(len(rows), float(self.evidence.timeline.today)))
            if is_added:
                change = {"case": np.arange(len(rows)), "variable": variable, "factor": np.nan, "value": amount}
                state = replace(state, batch=with_changed_loads(state.batch, pd.DataFrame(change)))
            else:
                state = self._read_once(state, lives.batch.design.take(place), variable, amount)
            beta = widened(self.solver.beta(state), self.doubt[element[rows]])
            is_outside = np.isin(np.arange(len(rows)), out_of_range(state.batch)["place"])
            is_slip = beta > np.maximum(state.batch.model.problem.questioned_above, self.beta[element[rows]])
            betas[rows] = np.where(is_slip | (is_outside & (beta >= self.evidence.target[element[rows]])), np.nan, beta)
        return betas

    def room_for(self, loads: pd.DataFrame) -> pd.Series:
        """By element: the multiple of these loads at which β is at its target. They are its latest events."""
        parts = [pd.Series(dtype=float)]
        for lives in self._lives():
            events = lives.events
            is_own = pd.MultiIndex.from_frame(events[["element", "variable"]]).isin(
                pd.MultiIndex.from_frame(loads[["element", "variable"]])
            )
            latest = events[is_own & events["done"]].drop_duplicates(["element", "variable"], keep="last")
            if len(latest):
                is_added = pd.Series(events.index.isin(latest.index), events.index)
                parts.append(room_for(lives, is_added, self.doubt[lives.batch.element], self.solver))
        return pd.concat(parts)

    def repaired(self, lives: Lives, place: Ints, day: Floats, repair: Repair, since: Floats) -> tuple[State, Floats]:
        """The state with what the repair restored on the day `since`, without its factor; and the doubt left."""
        restoring = Restoring(_restored(lives, repair), repair.restores == "all", since)
        doubts = rows_of(self.doubts, lives.batch.element)[0]
        names = np.array(lives.batch.design.model.names)[restoring.rows]
        doubts = doubts[~doubts["variable"].isin(names)]
        variance = np.bincount(doubts["element"], doubts["doubt"] ** 2, len(self.beta))
        return lives.at(place, day, restoring=restoring), np.sqrt(variance[lives.batch.element[place]])

    def _read_once(self, state: State, design: Batch, variable: str, value: float) -> State:
        """The doubt about the mean of one reading is as great as the scatter itself. No doubt becomes less."""
        row = design.model.names.index(variable)
        own = design.model.variables[row]
        read = {row: np.full(state.size, value)}
        cov = self.evidence.portfolio.reading_cov if own.reading_cov is None else own.reading_cov
        once = abs(cov * value) if own.is_constant else np.sqrt(2) * design.with_means(read).std[row]
        batch = state.batch.with_means(read)
        std = batch.std.copy()
        std[row] = np.maximum(std[row], once)
        return replace(state, batch=replace(batch, std=std))

    def _worn(self, wanted: Bools, years: Floats, count: int) -> Iterator["Prospect"]:
        wanted = wanted & np.isfinite(self.beta)
        if not wanted.any():
            return
        left = np.ones((count, len(years), len(wanted)), np.float32)
        for forecast in (own for own in self.forecasts if own.law and wanted[own.element].any()):
            left[..., forecast.element] = paths_ahead(forecast, years, count)
        loads = self.loads.counted_from(np.full(len(wanted), self.evidence.timeline.today / YEAR))
        period = self.evidence.portfolio.reference_period
        for lives in self._lives():
            places = np.flatnonzero(wanted[lives.batch.element])
            for place in (places[start : start + _AT_ONCE] for start in range(0, len(places), _AT_ONCE)):
                element = lives.batch.element[place]
                own = left[..., element].astype(float), self.curve.take(element), loads.take(element)
                yield Prospect(self, lives, place, None, Paths(years, *own, self.doubt[element], period))

    def _lives(self) -> Iterator[Lives]:
        """With the events that are sure. They are made as they are wanted, as the batches are."""
        for batch, (drift, events) in zip(self.elements.batches, self.courses, strict=True):
            yield Lives(self.evidence, batch, drift, events[events["sure"]])


@dataclass(frozen=True)
class Prospect:
    """Some elements of one batch, from the as-of date on."""

    whole: Prospects
    lives: Lives
    place: Ints
    horizon: Floats | None  # to which the yearly load is fitted, if it is
    paths: Paths

    @property
    def type(self) -> str:
        return self.lives.batch.type

    @property
    def element(self) -> Ints:
        return self.lives.batch.element[self.place]

    def take(self, index: Ints) -> "Prospect":
        horizon = None if self.horizon is None else self.horizon[index]
        return replace(self, place=self.place[index], horizon=horizon, paths=self.paths.take(index))

    def on_median(self, among: np.ndarray) -> "Prospect":
        """With every path of these elements as their median."""
        left = np.where(among, self.paths.left[MEDIAN], self.paths.left)
        return replace(self, paths=replace(self.paths, left=left))

    def repaired(self, repair: Repair) -> "Repaired":
        """The paths after a repair, on the curve of the state that it leaves."""
        lives, old = self.lives, self.paths
        restored = _restored(lives, repair)
        if not restored.any():
            return Repaired(replace(old, left=old.left * repair.factor), starts_anew=False)
        portfolio = lives.evidence.portfolio
        today = np.full(len(self.place), float(lives.evidence.timeline.today))
        state, doubt = self.whole.repaired(lives, self.place, today, repair, today)
        curve = self.whole.solver.curve(state)
        # It goes on losing as much resistance a year as the worn one is forecast to.
        worn = np.fmin(curve.scale_for(old.curve.at(np.ones(state.size))), 1)
        left = 1 - worn * (1 - old.left)
        paths = replace(old, left=left * repair.factor, curve=curve, doubt=doubt)
        if self.horizon is not None:
            paths = replace(paths, yearly=yearly_load(paths, state, self.horizon, portfolio))
        return Repaired(paths, starts_anew=bool(restored[lives.evidence.wearing[self.type]].all()))


@dataclass(frozen=True)
class Repaired:
    """The paths of elements that are repaired today. With `starts_anew`, a later repair undoes the wear until then."""

    paths: Paths
    starts_anew: bool

    def from_station(self, station: int, index: Ints) -> Paths:
        """Those of some elements, if the repair is made at this station."""
        paths = self.paths.take(index)
        years = paths.years[station:]
        if not self.starts_anew:
            return replace(paths, years=years, left=paths.left[:, station:])
        ages = np.array([np.interp(years - years[0], paths.years, unit) for unit in np.eye(len(paths.years))])
        return replace(paths, years=years, left=ages.T @ paths.left)


def _restored(lives: Lives, repair: Repair) -> Bools:
    """Of each variable."""
    if repair.restores == "all":
        return lives.renewable
    model = lives.batch.design.model
    return np.isin(model.names, list(model.problem.restored_by(repair)))
