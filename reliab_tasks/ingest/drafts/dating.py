"""Which column is the year built, and which the date of the inspection that follows it."""

from datetime import date

import numpy as np
import pandas as pd

from ..cells.dates import parse_months
from ..sheets.fields import MOSTLY
from ..sheets.questions import Question
from ..words import entry_for
from .asking import Asker
from .concepts import unknown_words
from .identity import is_constant_within
from .sheets import Drafted, Sheet

NONE = "none"
_LONG_AGO = 25  # years: a quarter of the years built are older, and of inspections are not. All are our own choice.
_FOLLOWING = 0.9  # of the rows
_SELDOM = 0.3  # of the rows have a date that tells of something other than their inspection
_NOT_BUILT = {"repair", "other_date", "mended", "inspected"}


def settle_built(sheet: Sheet) -> None:
    """A column of years whose header speaks of building."""
    found = [own for own in sheet.free() if own.standard == "built"]
    found += [own for own in sheet.free() if "built" in own.hints and not own.hints & _NOT_BUILT and own.is_dates]
    if found:
        best = min(
            found, key=lambda own: (own.standard != "built", not own.is_dates, bool(own.known.unit), -own.filled.sum())
        )
        best.meaning, best.why = "built", "it holds years, under a header that speaks of building"


def guess_built(sheet: Sheet, groups: np.ndarray, asker: Asker) -> None:
    """Where no header says so: the earliest years, if they are of long ago and each structure has one."""
    found = [
        own
        for own in sheet.free()
        if own.is_dates and not own.hints & _NOT_BUILT and own.standard != "date"
        if np.nanquantile(own.years, 0.25) < date.today().year - _LONG_AGO and is_constant_within(groups, sheet, own)
    ]
    found.sort(key=lambda own: np.nanmedian(own.years))
    _ask(sheet, "built", found, f'Which column of "{sheet.title}" is the year built?', asker)


def settle_date(sheet: Sheet, built: pd.Series, asker: Asker) -> None:
    """`built` gives the year of each structure. A date is asked about unless its header speaks of an inspection."""
    born = built.reindex(sheet.owners).to_numpy(float) if len(built) else np.full(len(sheet.live), np.nan)
    found = [own for own in sheet.free() if own.standard == "date" or _may_date_inspections(own, born)]
    found.sort(key=lambda own: -_merit(own, sheet))
    if not found:
        return
    best, is_plain = (
        found[0],
        "structures" not in sheet.roles and len(found) == 1 and not unknown_words(found[0].header),
    )
    if best.standard == "date" or "inspected" in best.hints or is_plain:
        best.meaning, best.why = "date", "it holds dates that follow the year built"
    else:
        _ask(sheet, "date", found, f'Which column of "{sheet.title}" is the date of the inspection?', asker)
    if (chosen := sheet.meaning("date")) and chosen.is_years:
        _add_month_and_day(sheet, chosen)


def _ask(sheet: Sheet, name: str, found: list[Drafted], ask: str, asker: Asker) -> None:
    if found:
        evidence = [
            f'"{own.header}" runs from {np.nanmin(own.years) // 1:.0f} to {np.nanmax(own.years) // 1:.0f}.'
            for own in found
        ]
        choices = [*(own.header for own in found), NONE]
        answer, why = asker.settle(Question(ask, f"columns.{found[0].header}", choices, evidence, found[0].header))
        for own in [own for own in found if own.header == answer][:1]:
            own.meaning, own.why = name, why


def _may_date_inspections(field: Drafted, born: np.ndarray) -> bool:
    if field.hints & {"repair", "other_date", "mended", "built"} or field.known.date or not field.is_dates:
        return False
    dated = np.isfinite(field.years)
    is_written_once = dated[field.live][0] and not field.is_years
    least = _SELDOM if "date" in field.hints else MOSTLY
    if dated[field.live].mean() < least and not ("inspected" in field.hints or is_written_once):
        return False
    years = field.years[dated]
    follows = ~(np.floor(years) < np.floor(born[dated]))
    is_past = years < date.today().year + 1
    return bool(
        follows.mean() >= _FOLLOWING
        and is_past.mean() >= _FOLLOWING
        and not (np.floor(years) == np.floor(born[dated])).all()
    )


def _merit(field: Drafted, sheet: Sheet) -> float:
    """A record's time stamp has its second, and an inspection has none."""
    visits = pd.DataFrame({"owner": sheet.owners, "day": field.years})[field.filled].drop_duplicates()
    is_stamp = field.share(r"\d:\d\d:\d\d") > MOSTLY and field.share(r"^(?!.*00:00:00)") > 1 - MOSTLY
    return (
        5 * (field.standard == "date") + 4 * ("inspected" in field.hints) + ("date" in field.hints)
        + 2 * bool(visits["owner"].duplicated().any()) + 2 * float(field.filled[field.live].mean())
        + 1.5 * (not field.is_years) - 3 * is_stamp
        - 2 * bool(np.nanquantile(field.years, 0.25) < date.today().year - _LONG_AGO if field.is_dates else 0)
    )  # fmt: skip


def _add_month_and_day(sheet: Sheet, years: Drafted) -> None:
    parts = {entry_for("time_header", own.header): own for own in sheet.free()}
    month = parts.get("month")
    if month and np.isfinite(parse_months(month.column)[month.filled]).mean() >= MOSTLY:
        for own in filter(None, (month, parts.get("day"))):
            own.meaning, own.why = "date", f'with "{years.header}"'
