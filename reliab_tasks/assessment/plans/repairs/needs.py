"""Which elements are below their target or will fall below it, and for how long a repair would keep them above.

Years are those of the plan, counted from 0. An element is short in a year if it is so at any time in it.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ....arrays import Bools, Floats, Ints
from ....model.decisions import DEFECTS
from ...evidence import Evidence
from ...outlook import Outlook, Paths, Prospect, widening
from ...verdict import Verdict
from .actions import Actions, Bundle

_CURVE_ERROR = 0.02  # in β: a repair must clear the target by what the curve may be off from the solved state
_POOR_STATES = {"deficient": 1.0, "critical": 2.0}  # what each weighs beside a shortfall in β; our own choice
_Restoring = tuple[bool, frozenset[str]]  # whether it renews, and the variables that it restores
_UNTOUCHED: _Restoring = (False, frozenset())


@dataclass(frozen=True)
class Flaw:
    """A condition, a weak spot or a defect, which lasts until it is restored. Arrays have an entry for each element."""

    name: str
    falls: Ints  # the year in which it reaches its threshold
    weight: Floats  # today, as in _POOR_STATES; 0 if it is sound


@dataclass(frozen=True)
class _Course:
    paths: Paths  # with a station for each year
    starts_anew: bool


@dataclass(frozen=True)
class Prognosis:
    """Some elements of one type that need a repair. `courses` is empty where they have no β."""

    actions: Actions
    element: Ints
    years: int
    target: Floats
    critical_margin: float
    beta: Floats  # today
    beta_falls: Ints
    flaws: list[Flaw]
    courses: dict[_Restoring, _Course]

    def until(self, bundle: Bundle) -> Ints:
        """The first year in which each is short again, by the year of the repair: (years, elements)."""
        done_in = np.arange(self.years)[:, None]
        falls = [flaw.falls for flaw in self._left(bundle)]
        course = self._course(bundle)
        by_beta = self.beta_falls if course is None else self._falls(course, bundle, self.target + _CURVE_ERROR)
        return np.maximum(np.minimum(by_beta, np.min(falls, axis=0) if falls else self.years), done_in)

    def shortfall(self, bundle: Bundle = ()) -> tuple[Floats, Bools]:
        """How far below its target each would be today, in β with its flaws' weights; and whether that is critical."""
        beta = self.beta
        if course := self._course(bundle):
            beta = course.paths.beta(course.paths.median[0] * self.actions.combined(bundle).factor)
        lack = np.fmax(self.target - beta, 0)
        is_critical = (lack >= self.critical_margin) & (self.actions.problem.limit != "durability")
        for flaw in self._left(bundle):
            lack = lack + flaw.weight
            is_critical |= flaw.weight == _POOR_STATES["critical"]
        return lack, is_critical

    def critical_from(self, bundle: Bundle) -> Ints:
        """As `until`, but the first year in which each one's β is critical."""
        course = self.courses.get(_restoring(self.actions, bundle))
        if course is None or self.actions.problem.limit == "durability":
            return np.full((self.years, len(self.element)), self.years)
        return self._falls(course, bundle, self.target - self.critical_margin)

    def bearable(self) -> Floats:
        """The share of its whole load under which each is at its target with no repair: (years, elements)."""
        course = self.courses.get(_UNTOUCHED)
        if course is None:
            return np.full((self.years, len(self.element)), np.inf)
        return _least_left(course.paths) / _needed(course.paths, self.target + _CURVE_ERROR)

    def _left(self, bundle: Bundle) -> list[Flaw]:
        restored = self.actions.problem.restored_by(self.actions.combined(bundle))
        return [flaw for flaw in self.flaws if flaw.name not in restored]

    def _course(self, bundle: Bundle) -> _Course | None:
        """None if the repair leaves β as it is."""
        restoring = _restoring(self.actions, bundle)
        if restoring == _UNTOUCHED and not self.actions.strengthenings(bundle):
            return None
        return self.courses.get(restoring)

    def _falls(self, course: _Course, bundle: Bundle, beta: Floats) -> Ints:
        paths = course.paths
        needed = _needed(paths, beta)
        left = _least_left(paths) * self.actions.combined(bundle).factor
        falls = np.empty((self.years, len(self.element)), int)
        for year in range(self.years):
            then = left[: len(left) - year] if course.starts_anew else left[year:]
            falls[year] = year + _first_short(~(then >= needed[year:]))
        return falls


@dataclass(frozen=True)
class Needs:
    """Arrays have an entry for each element."""

    years: int
    structure: Ints
    is_below: Bools  # today
    falls: Ints  # the first year in which it is short with no repair; `years` if there is none
    is_unpriced: Bools  # of each structure: below its target for a reason that no listed repair can lift
    is_condemned: Bools  # likewise, and critical for it
    has_flaw: Bools  # of each element: a condition, a weak spot or a defect puts it below its target today
    prognoses: list[Prognosis]


def find_needs(
    evidence: Evidence, outlook: Outlook, verdict: Verdict, actions: dict[str, Actions], years: int
) -> Needs:
    """Of the structures that are in use."""
    structure = evidence.inputs.elements["structure"].to_numpy()
    in_use = evidence.in_use[structure]
    beta = outlook.years["beta_projected"].to_numpy(float)
    defects = _on_mendable_elements(evidence, verdict.declared, actions)
    flaws = _flaws(outlook, verdict, defects[defects["element"] >= 0], years)
    flaw_falls = np.full(len(structure), years)
    np.minimum.at(flaw_falls, flaws["element"].to_numpy(), flaws["falls"].to_numpy())
    beta_falls = _year_of(outlook.years["years_to_target"], years)
    beta_falls[beta < evidence.target] = 0

    prognoses = []
    for kind, element, prospect in _parts(evidence, outlook, in_use, years):
        if prospect:
            paths = prospect.paths
            crosses = _first_short(paths.beta(_least_left(paths) / _greatest_loads(paths)) < evidence.target[element])
            beta_falls[element] = np.minimum(beta_falls[element], crosses)
        index = np.flatnonzero(np.minimum(beta_falls, flaw_falls)[element] < years)
        if index.size:
            element = element[index]
            prognosis = Prognosis(
                actions[kind],
                element,
                years,
                evidence.target[element],
                evidence.portfolio.categories.critical_margin,
                beta[element],
                beta_falls[element],
                _flaws_of(flaws, element, years),
                _courses(actions[kind], prospect.take(index)) if prospect else {},
            )
            prognoses.append(prognosis)
    has_flaw = np.isin(np.arange(len(structure)), flaws["element"][flaws["weight"] > 0])
    is_below = ((beta < evidence.target) | has_flaw) & in_use
    falls = np.where(in_use, np.minimum(beta_falls, flaw_falls), years)
    condemned = defects["structure"][(defects["element"] < 0) & defects["is_critical"]]
    is_condemned = np.isin(np.arange(len(evidence.in_use)), condemned)
    return Needs(
        years, structure, is_below, falls, _unpriced(evidence, outlook, defects), is_condemned, has_flaw, prognoses
    )


def _parts(
    evidence: Evidence, outlook: Outlook, in_use: Bools, years: int
) -> Iterator[tuple[str, Ints, Prospect | None]]:
    for prospect in outlook.prospects.medians(in_use, np.arange(years + 1.0)):
        yield prospect.type, prospect.element, prospect
    without_beta = in_use & np.isnan(outlook.prospects.beta)
    for kind, element in evidence.designs.members.items():
        yield kind, element[without_beta[element]], None


def _on_mendable_elements(evidence: Evidence, declared: pd.DataFrame, actions: dict[str, Actions]) -> pd.DataFrame:
    """Each finding's `element` is the one that it names, or its structure's only one; −1 unless that can be mended."""
    listed = evidence.inputs.elements
    only = listed.drop_duplicates("structure", keep=False).set_index("structure")["element"]
    element = declared["element"].where(declared["element"] >= 0, declared["structure"].map(only)).fillna(-1)
    can_mend = np.zeros(len(listed) + 1, bool)
    for own in actions.values():
        mending = (name for name, repair in own.problem.repairs.items() if DEFECTS in own.problem.restored_by(repair))
        can_mend[own.members] = np.any([np.isfinite(own.cost(name, own.members)) for name in mending], axis=0)
    return declared.assign(element=np.where(can_mend[element.to_numpy(int)], element, -1).astype(int))


def _flaws(outlook: Outlook, verdict: Verdict, defects: pd.DataFrame, years: int) -> pd.DataFrame:
    """`element`, with the fields of Flaw. A record from before a repair calls for an inspection, not a repair."""
    conditions = outlook.conditions.table
    is_known = (conditions["state"] != "not_seen") & ~conditions["repaired_since"].astype(bool)
    conditions = conditions[is_known]
    weight = conditions["state"].astype(object).map(_POOR_STATES).fillna(0.0).to_numpy(float)
    falls = np.where(weight > 0, 0, _year_of(conditions["years_to_threshold"], years))
    recorded = {"element": conditions["element"], "name": conditions["condition"], "falls": falls, "weight": weight}
    spots = verdict.weak_spots[verdict.weak_spots["confirmed"].astype(bool)]
    weak = {"element": spots["element"], "name": spots["variable"], "falls": 0, "weight": _POOR_STATES["deficient"]}
    weight = np.where(defects["is_critical"], _POOR_STATES["critical"], _POOR_STATES["deficient"])
    found = {"element": defects["element"], "name": DEFECTS, "falls": 0, "weight": weight}
    kinds = {"element": int, "name": str, "falls": int, "weight": float}
    flaws = pd.concat([pd.DataFrame(own).astype(kinds) for own in (recorded, weak, found)])
    flaws = flaws[flaws["falls"] < years].sort_values("weight", ascending=False)
    return flaws.drop_duplicates(["element", "name"])


def _flaws_of(flaws: pd.DataFrame, element: Ints, years: int) -> list[Flaw]:
    found = []
    for name, rows in flaws[flaws["element"].isin(element)].groupby("name"):
        rows = rows.set_index("element").reindex(element)
        found.append(Flaw(str(name), rows["falls"].fillna(years).to_numpy(int), rows["weight"].fillna(0).to_numpy()))
    return found


def _courses(actions: Actions, prospect: Prospect) -> dict[_Restoring, _Course]:
    """What is solved once for all the bundles that restore the same."""
    courses = {_UNTOUCHED: _Course(prospect.paths, starts_anew=False)}
    for bundle in actions.bundles():
        if (restoring := _restoring(actions, bundle)) not in courses:
            repaired = prospect.repaired(actions.combined(bundle).model_copy(update={"factor": 1.0}))
            courses[restoring] = _Course(repaired.paths, repaired.starts_anew)
    return courses


def _restoring(actions: Actions, bundle: Bundle) -> _Restoring:
    return actions.renews(bundle), actions.restored_variables(bundle)


def _unpriced(evidence: Evidence, outlook: Outlook, defects: pd.DataFrame) -> Bools:
    conditions = outlook.conditions.table
    to_inspect = conditions["state"].isin(list(_POOR_STATES)) & conditions["repaired_since"].astype(bool)
    is_unpriced = np.zeros(len(evidence.in_use), bool)
    is_unpriced[defects["structure"][defects["element"] < 0].to_numpy(int)] = True
    owner = evidence.inputs.elements["structure"].to_numpy()
    is_unpriced[owner[conditions["element"][to_inspect].to_numpy(int)]] = True
    return is_unpriced & evidence.in_use


def _least_left(paths: Paths) -> Floats:
    """Of the resistance in each year: (years, elements)."""
    return np.minimum(paths.median[:-1], paths.median[1:])


def _greatest_loads(paths: Paths) -> Floats:
    """Likewise, however short their time. A load that is to come off is not counted on, any more than planned works."""
    return np.array([np.maximum(paths.loads.greatest(year, year + 1), 1) for year in paths.years[:-1]])


def _needed(paths: Paths, beta: Floats) -> Floats:
    """The share of the resistance that this β needs in each year."""
    return paths.curve.scale_for(beta * widening(paths.doubt)) * _greatest_loads(paths)


def _first_short(is_short: Bools) -> Ints:
    """From (years, elements) to the first year; the number of years if there is none."""
    return np.where(is_short.any(axis=0), is_short.argmax(axis=0), len(is_short))


def _year_of(years_left: pd.Series, years: int) -> Ints:
    return np.fmin(np.floor(years_left.to_numpy(float)), years).astype(int)
