"""The rules on what inspectors recorded: technical states, defects and conditions. No estimate condemns."""

import numpy as np
import pandas as pd

from ...arrays import Texts
from ...messages import message
from ..evidence.notes import worded
from ..evidence.timeline import YEAR, days
from .case import CRITICAL, DEFICIENT, SOON_CHANCE, UNCONFIRMED, WATCH, Case, findings, listed, together

_LIMITED, _EMERGENCY = 2, 3  # grades of technical state
_MONTHS = 24  # from so many, the time is given in years
_BY_STATE = {"critical": CRITICAL, "deficient": DEFICIENT, "watch": WATCH}


def technical_states(case: Case) -> pd.DataFrame:
    """The latest of the structure, and of each element. One with no date cannot be shown to be out of date."""
    states = case.evidence.inputs.technical_states
    states = states[states["date"].isna() | case.so_far(states["date"])]
    states = states.assign(element=states["element"].fillna(-1))
    latest = states.groupby(["structure", "element"])["date"].transform("max")
    bad = states[~(states["date"] < latest) & (states["grade"] >= _LIMITED)]
    texts = [
        message("Its technical state is recorded as limited serviceability."),
        message("Its technical state is recorded as emergency."),
    ]
    is_emergency = (bad["grade"] == _EMERGENCY).to_numpy(int)
    gives = np.where(is_emergency, CRITICAL, DEFICIENT)
    remedy = np.where(
        bad["date"].isna(),
        np.array(message("Give the record its date, so that a later survey can lift it."), object),
        message("Only a later, dated survey can lift this."),
    )
    return findings(bad["structure"], gives, np.array(texts, object)[is_emergency], remedy, element=bad["element"])


def open_defects(case: Case) -> pd.DataFrame:
    defects = case.evidence.inputs.defects
    is_noted = defects["date"].isna() | case.so_far(defects["date"])
    defects = defects[is_noted & ~case.so_far(defects["mended"]) & ~defects["severity"].isin(["minor"])]
    mend = message("Mend it, and record the date.")
    gives, text, remedy = np.array(
        [
            (CRITICAL, message("A critical defect is open."), mend),
            (DEFICIENT, message("A serious defect is open."), mend),
            (
                UNCONFIRMED,
                message("An open defect has not been graded."),
                message("Have an engineer grade its severity."),
            ),
        ],
        object,
    )[pd.Index(["critical", "serious"]).get_indexer(defects["severity"].astype(object))].T
    return findings(defects["structure"], gives, text, remedy, element=defects["element"].fillna(-1))


def past_threshold(case: Case) -> pd.DataFrame:
    past = case.conditions[case.conditions["state"].isin(list(_BY_STATE))].sort_values("damage", ascending=False)
    remedies = [
        message("It has been repaired since. Inspect it again."),
        message("Plan a repair, and survey it again before then."),
        message("Repair it, and inspect it again."),
    ]
    remedy = np.select([past["repaired_since"].to_numpy(bool), (past["state"] == "watch").to_numpy()], [0, 1], 2)
    gives = past["state"].map(_BY_STATE)
    return case.on_elements(past["element"], gives, _as_recorded(past), np.array(remedies, object)[remedy])


def no_threshold(case: Case) -> pd.DataFrame:
    unjudged = case.conditions[case.conditions["state"] == "no_threshold"]
    lacks_threshold = message("Give the condition a threshold in the config.")
    lacks_value = message("Fill in what the formula of its threshold needs.")
    remedy = np.where(unjudged["has_formula"], np.array(lacks_value, object), np.array(lacks_threshold, object))
    return case.on_elements(unjudged["element"], UNCONFIRMED, _as_recorded(unjudged), remedy)


def threshold_soon(case: Case) -> pd.DataFrame:
    seen = case.conditions[case.conditions["state"].isin(["sound", "watch"])]
    crosses = seen["years_to_threshold"] <= case.evidence.portfolio.categories.watch_years
    near, likely = seen[crosses], seen[~crosses & (seen["p_soon"] > SOON_CHANCE)]
    forecast = worded(_reaching, near["label"], np.floor(near["years_to_threshold"]), _months_left(near))
    chance = worded(
        lambda name, percent: message(
            "The chance that {name} reaches its threshold within five years is {percent:.0f}%.",
            name=name,
            percent=percent,
        ),
        likely["label"],
        np.ceil(100 * likely["p_soon"]),
    )
    return together(
        case.on_elements(near["element"], WATCH, forecast, message("Plan a repair, and survey it again before then.")),
        case.on_elements(likely["element"], WATCH, chance, message("Survey it again to narrow the doubt.")),
    )


def not_inspected(case: Case) -> pd.DataFrame:
    conditions, longest = case.conditions, case.evidence.portfolio.survey_plan.longest_interval
    unseen, seen = (conditions[(conditions["state"] == "not_seen") == wanted] for wanted in (True, False))
    labels = listed(unseen["element"], unseen["label"], len(case.elements))
    unseen = unseen.assign(label=labels[unseen["element"].to_numpy(int)]).drop_duplicates("element")
    is_repaired = seen["repaired_since"].to_numpy(bool)
    repaired = seen[is_repaired & (seen["state"] == "sound")]
    old = seen[~is_repaired & (case.evidence.timeline.today - days(seen["last_read"]) > longest * YEAR)]
    texts: list[Texts] = [
        worded(lambda names: message("Never recorded for it: {names}.", names=names), unseen["label"]),
        worded(lambda name: message("{name} has not been recorded since the repair.", name=name), repaired["label"]),
        worded(
            lambda name, year: message(
                "{name} was last recorded in {year}, and a record is good for {years:g} years.",
                name=name,
                year=year,
                years=longest,
            ),
            old["label"],
            old["last_read"].dt.year,
        ),
    ]
    return together(
        *(
            case.on_elements(rows["element"], UNCONFIRMED, text, message("Inspect it."))
            for rows, text in zip((unseen, repaired, old), texts, strict=True)
        )
    )


def _as_recorded(conditions: pd.DataFrame) -> Texts:
    grade = conditions["grade"].fillna("")
    return worded(_recorded, conditions["label"], grade, conditions["value"], conditions["state"])


def _recorded(name: str, grade: str, value: float, state: str) -> str:
    if grade:
        record = message('{name} is recorded as "{grade}".', name=name, grade=grade)
    else:
        record = message("{name} is recorded as {value:.4g}.", name=name, value=value)
    meaning = {
        "critical": message("That is critical."),
        "deficient": message("That is deficient."),
        "watch": message("That needs watching."),
        "no_threshold": message("It has no threshold to be judged by."),
    }
    return f"{record}\n{meaning[state]}"


def _months_left(conditions: pd.DataFrame) -> pd.Series:
    """Whole ones, for a measurement; −1 for a rating, which is not forecast so finely."""
    return np.floor(12 * conditions["years_to_threshold"]).where(conditions["trend"].notna(), -1).clip(upper=_MONTHS)


def _reaching(name: str, years: float, months: float) -> str:
    if 0 <= months < 2:
        return message("{name} is forecast to be at its limit now or within two months.", name=name)
    if 0 <= months < _MONTHS:
        return message("{name} is forecast to reach its limit in about {months:.0f} months.", name=name, months=months)
    if months >= 0:
        return message("{name} is forecast to reach its limit in about {years:.0f} years.", name=name, years=years)
    if years < 2:
        return message("{name} is forecast to be at its threshold now or within two years.", name=name)
    return message("{name} is forecast to reach its threshold in about {years:.0f} years.", name=name, years=years)
