"""Which end of a scale is the good one: by other grades, by age and by later records."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..cells.dates import date_in, date_within
from .measures import Measure, elements_of

_SIGNIFICANT = 2.0  # standard errors. This and the next are our own choice.
_RELATED = 0.3  # the least rank correlation of two grades of one thing


@dataclass(frozen=True)
class GoodEnd:
    is_high: bool  # a guess, unless it `is_shown`
    is_shown: bool
    evidence: list[str]


def records_of(measure: Measure, levels: dict[str, float] | None = None) -> pd.DataFrame:
    """`structure`, `element`, `year` and `value` of each. `levels` gives the value of each text, if they are texts."""
    sheet, parts = measure.sheet, []
    day = sheet.meaning("date")
    years = day.years_carried_down() if day else np.full(len(sheet.live), np.nan)
    for field in measure.fields:
        rows = measure.rows & field.filled
        values = (
            field.numbers[rows] if levels is None else pd.Series(field.column.cells()[rows]).map(levels).to_numpy(float)
        )
        own = date_within(field.header.replace("_", " "))
        headed = date_in(own[1], "day_first") if own else None
        frame = pd.DataFrame(elements_of(sheet, rows), columns=["structure", "element"])
        parts.append(frame.assign(year=headed.toordinal() / 365.25 + 1 if headed else years[rows], value=values))
    return pd.concat(parts, ignore_index=True).dropna(subset="value")


def good_end(records: pd.DataFrame, built: pd.Series, damages: dict[str, pd.Series], usual: bool | None) -> GoodEnd:
    """`damages` are other conditions, by structure, the higher the worse. `usual` is what such a scale's look suggests.

    Age misleads where the old were rebuilt, and later records where owners mend what is found. So against the look
    of the scale, either alone shows nothing.
    """
    means = records.groupby("structure")["value"].mean()
    for name, damage in damages.items():
        r, score = correlation(means, damage)
        if abs(r) >= _RELATED and abs(score) > _SIGNIFICANT:
            return GoodEnd(r < 0, True, [f'It is {"lower" if r < 0 else "higher"} where "{name}" is worse.'])
    votes = {}
    if abs(score := correlation(means, -built)[1]) > _SIGNIFICANT:
        votes[f"It is {'lower' if score < 0 else 'higher'} in older structures."] = score < 0
    if (falls := _falls_with_time(records)) is not None:
        votes[f"It {'falls' if falls else 'rises'} from survey to survey."] = falls
    said, evidence = list(votes.values()), list(votes)
    if len(set(said)) == 1 and (len(said) == 2 or usual in (None, said[0])):
        return GoodEnd(said[0], True, evidence)
    if usual in said:
        return GoodEnd(bool(usual), True, evidence)
    unsure = "That is not usual for such a scale." if said and usual is not None else "Nothing shows which end is good."
    return GoodEnd(said[0] if usual is None and said else bool(usual), False, [*evidence, unsure])


def correlation(first: pd.Series, second: pd.Series) -> tuple[float, float]:
    """Spearman's, over the structures that have both; and that in its standard errors."""
    pairs = pd.concat([first, second], axis=1, join="inner").dropna().rank()
    if len(pairs) < 3 or (pairs.nunique() < 2).any():
        return 0.0, 0.0
    r = float(pairs.corr().iloc[0, 1])
    return r, r * np.sqrt(len(pairs) - 1)


def _falls_with_time(records: pd.DataFrame) -> bool | None:
    surveys = records.dropna().groupby(["structure", "element", "year"])["value"].mean()
    steps = surveys.groupby(["structure", "element"]).diff()
    down, up = int((steps < 0).sum()), int((steps > 0).sum())
    return down > up if abs(down - up) > _SIGNIFICANT * np.sqrt(down + up) else None
