"""Which column is the year built, and which the date of the inspection that follows it."""

from datetime import date

import numpy as np
import pandas as pd

from ...messages import message
from ..cells.dates import parse_months
from ..sheets.fields import MOSTLY
from ..words import entry_for
from .asking import Asker, choose_column
from .concepts import unknown_words
from .identity import is_constant_within
from .merit import weighed
from .sheets import Drafted, Sheet

# All the figures here are our own choice.
_LONG_AGO = 25  # years: a quarter of the years built are older, and of inspections are not
_FOLLOWING = 0.9  # of the rows
_SELDOM = 0.3  # of the rows have a date that tells of something other than their inspection
_APART = 0.5  # years between two inspections
_NOT_BUILT = {"repair", "other_date", "mended", "inspected"}
_NOT_INSPECTED = {"repair", "other_date", "mended", "built"}
_MERIT = {
    "standard header": 5.0,
    "header says inspection": 4.0,
    "differs within a structure": 2.0,
    "share of rows filled": 2.0,
    "more than a year": 1.5,
    "header says date": 1.0,
    "of long ago": -2.0,
    "one day in all rows": -2.5,
    "time stamp": -3.0,
}


def settle_built(sheet: Sheet) -> None:
    """Finds a column of years whose header speaks of building."""

    def order(own: Drafted) -> tuple[bool, bool, bool, int]:
        return own.standard != "built", not own.is_dates, bool(own.known.unit), -int(own.filled.sum())

    found = [own for own in sheet.free() if own.standard == "built"]
    found += [own for own in sheet.free() if "built" in own.hints and not own.hints & _NOT_BUILT and own.is_dates]
    if found:
        min(found, key=order).mean("built", "it holds years, under a header that speaks of building")


def guess_built(sheet: Sheet, groups: np.ndarray, asker: Asker) -> None:
    """Asks about the earliest years, if they are of long ago and each structure has one."""
    found = [own for own in sheet.free() if not own.hints & _NOT_BUILT and own.standard != "date"]
    found = [own for own in found if _is_of_long_ago(own) and is_constant_within(groups, sheet, own)]
    found.sort(key=lambda own: np.nanmedian(own.years))
    ask = message('Which column of "{sheet}" is the year built?', sheet=sheet.title)
    choose_column(ask, "built", found, _span, asker)


def settle_date(sheet: Sheet, built: pd.Series, asker: Asker) -> None:
    """Finds the date of the inspection, and asks unless one header alone says so. `built` is each structure's year."""
    born = built.reindex(sheet.owners).to_numpy(float) if len(built) else np.full(len(sheet.live), np.nan)
    found = [own for own in sheet.free() if own.standard == "date" or _may_date_inspections(own, born)]
    if not found:
        return
    found.sort(key=lambda own: -_merit(own, sheet))
    rivals = [own for own in found if _is_another_inspection(own, found[0])]
    if rivals:
        latest_first = sorted([found[0], *rivals], key=lambda own: -np.nanmedian(own.years))
        found = latest_first + [own for own in found if own not in latest_first]
    best = found[0]
    is_only_one = "structures" not in sheet.roles and len(found) == 1
    is_plain = is_only_one and (sheet.is_log or not unknown_words(best.header))
    if not rivals and (best.standard == "date" or "inspected" in best.hints or is_plain):
        best.mean("date", "it holds dates that follow the year built")
    else:
        ask = message('Which column of "{sheet}" is the date of the inspection?', sheet=sheet.title)
        choose_column(ask, "date", found, _span, asker)
    if (chosen := sheet.meaning("date")) and chosen.is_years:
        _add_month_and_day(sheet, chosen)


def _is_another_inspection(field: Drafted, best: Drafted) -> bool:
    """Whether it dates inspections too, and in many rows another one."""
    differs = np.abs(field.years - best.years) >= _APART
    return "inspected" in field.hints and bool(differs[field.live].mean() >= _SELDOM)


def _span(field: Drafted) -> str:
    first = int(np.nanmin(field.years))
    last = int(np.nanmax(field.years))
    return message('"{header}": {first:d} to {last:d}.', header=field.header, first=first, last=last)


def _is_of_long_ago(field: Drafted) -> bool:
    return field.is_dates and bool(np.nanquantile(field.years, 0.25) < date.today().year - _LONG_AGO)


def _may_date_inspections(field: Drafted, born: np.ndarray) -> bool:
    """Whether enough rows have a past date that follows the year built."""
    if field.hints & _NOT_INSPECTED or field.known.date or not field.is_dates:
        return False
    dated = np.isfinite(field.years)
    is_written_once = dated[field.live][0] and not field.is_years
    least = _SELDOM if "date" in field.hints else MOSTLY
    if dated[field.live].mean() < least and not ("inspected" in field.hints or is_written_once):
        return False
    years = np.floor(field.years[dated])
    built = np.floor(born[dated])
    follows = ~(years < built)  # also where the year built is unknown
    is_past = years <= date.today().year
    return bool(min(follows.mean(), is_past.mean()) >= _FOLLOWING and (years != built).any())


def _merit(field: Drafted, sheet: Sheet) -> float:
    visits = pd.DataFrame({"owner": sheet.owners, "day": field.years})[field.filled].drop_duplicates()
    # A record's time stamp has its second, and an inspection has none.
    has_seconds = field.share(r"\d:\d\d:\d\d") > MOSTLY
    is_at_midnight = field.share("00:00:00") >= MOSTLY
    signs = {
        "standard header": field.standard == "date",
        "header says inspection": "inspected" in field.hints,
        "differs within a structure": bool(visits["owner"].duplicated().any()),
        "share of rows filled": field.share_filled,
        "more than a year": not field.is_years,
        "header says date": "date" in field.hints,
        "of long ago": _is_of_long_ago(field),
        "one day in all rows": len(field.counts) == 1 and not field.is_years,
        "time stamp": has_seconds and not is_at_midnight,
    }
    return weighed(signs, _MERIT)


def _add_month_and_day(sheet: Sheet, years: Drafted) -> None:
    parts = {entry_for("time_header", own.header): own for own in sheet.free()}
    month = parts.get("month")
    if month and np.isfinite(parse_months(month.column)[month.filled]).mean() >= MOSTLY:
        for own in filter(None, (month, parts.get("day"))):
            own.mean("date", f'with "{years.header}"')
