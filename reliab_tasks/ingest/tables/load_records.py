"""Load records, yearly, monthly or daily, read as the largest value of each year at each site."""

import numpy as np
import pandas as pd

from ...arrays import Floats
from ...errors import InputError
from ...messages import message
from ...model.variable import Maxima
from ...uncertainty.annual_maxima import trend_of, trend_warning
from ...uncertainty.record_years import LEAST_COVER, first_month, largest_of, record_years
from ..cells.units import conversion, trailing_unit
from ..sheets.log import Log
from ..sheets.sources import Sources
from ..words import words
from .named_columns import NamedColumns, joined, sheets_with
from .record_dates import find_dates, time_part

_LONGEST_RECORD = 300  # years


def read_maxima(sources: Sources, spec: Maxima, unit: str | None = None) -> pd.DataFrame:
    """Columns group, year and value. Where the record has no dates, `year` counts the rows from 0."""
    sheets = sheets_with(sources, "maxima", spec.file, [spec.column], spec.group, spec.date)
    unit = unit or (_stated_unit(sheets[0], spec) if len(sheets) > 1 else None)
    frames = [_record(sheet, spec, unit) for sheet in sheets]
    # Sheets that cover the same time are sites, and those that follow one another are one record.
    if not spec.group and len(sheets) > 1 and _overlap(frames):
        frames = [frame.assign(group=sheet.sheet) for frame, sheet in zip(frames, sheets, strict=True)]
    record = joined(sheets, frames)
    years = _Years(record, spec, sources.log)
    sites = [years.of(rows) for _, rows in record.groupby(["group", "site:"], sort=False)]
    years.report()
    maxima = pd.concat(sites, ignore_index=True)[["file", "line", "group", "year", "value"]]
    for row in maxima[maxima["value"] < 0].head(1).itertuples():
        text = message("Some values are negative, so all are taken as levels above or below a datum, and zero counts.")
        sources.log.note(row.file, int(row.line), text)
    return maxima


def note_trends(maxima: pd.DataFrame, file: str, log: Log) -> None:
    for site, rows in maxima.groupby("group", sort=False):
        if warning := trend_warning(*trend_of(rows["year"].to_numpy(float), rows["value"].to_numpy(float))):
            log.note(file, None, _of_site(site) + warning)


def _record(sheet: NamedColumns, spec: Maxima, unit: str | None) -> pd.DataFrame:
    rows, position, groups = sheet.rows, sheet.position(spec.column), sheet.groups(spec.group)
    taken = {position, *(sheet.candidates(spec.group) if spec.group else [])}
    found = find_dates(rows, taken, sheet.position(spec.date) if spec.date else None)
    dates = found.dates if found else np.full(sheet.table.size, np.datetime64("NaT", "D"))
    if found:
        rows.reject_as_no_date(np.isnat(dates), found.positions[0])
        rows.use(*found.positions)
    if found and not found.years_only and rows.live.sum() > _LONGEST_RECORD:
        # A gap of days is no fault of its row. It counts towards leaving its year out.
        gaps = rows.live & (rows.missing(position) | rows.column(position).among(words("cell.gap").phrases))
        if gaps.any():
            rows.log.note(
                sheet.table.file, None, message("{count:d} rows of the record hold no value.", count=gaps.sum())
            )
        rows.live &= ~gaps
    stated = _stated_unit(sheet, spec)
    values = sheet.as_written(position, stated or unit, with_bounds=True) * _factor(sheet, position, stated, unit)
    if words("record.never_negative").fit(sheet.table.headers[position]):
        rows.reject(values < 0, position, message("An annual maximum cannot be negative."))
    if words("record.wind").fit(sheet.table.headers[position]) and (calm := rows.live & (values == 0)).any():
        rows.log.note(sheet.table.file, None, message("A wind of 0 is taken as not recorded."))
        rows.live &= ~calm
    if spec.group and sheet.is_column(spec.group):
        rows.reject(groups == "", sheet.position(spec.group), message("The cell is empty."))
    if not found:
        _check_undated(sheet, values[rows.live], groups[rows.live])
    pooled = _pooled_sites(sheet, dates, taken | set(found.positions)) if found and not spec.group else ""
    about = {"site:": pooled, "years_only:": bool(found and found.years_only)}
    return sheet.frame(value=values, date=dates.astype("datetime64[s]"), group=groups, **about)


def _stated_unit(sheet: NamedColumns, spec: Maxima) -> str | None:
    position = sheet.position(spec.column)
    return spec.unit or sheet.unit(position) or trailing_unit(sheet.table.headers[position])


def _factor(sheet: NamedColumns, position: int, stated: str | None, unit: str | None) -> float:
    """A length becomes a pressure only where the header says that it is of water, since a depth of snow is not."""
    if stated and unit and conversion(stated, unit) is None:
        length, pressure = conversion(stated, "mm"), conversion("kgf/m2", unit)
        if length and pressure and words("record.water").fit(sheet.table.headers[position]):
            return length * pressure
        if length and pressure:
            raise sheet.error(
                f'"{stated}" is a length. If it is of water, give the unit as "{stated} H2O". '
                "A depth of snow must first be multiplied by its density.",
                position,
            )
    return sheet.factor(position, stated, unit)


def _check_undated(sheet: NamedColumns, values: Floats, groups: np.ndarray) -> None:
    longest = values[groups == pd.Series(groups).mode().iloc[0]] if len(values) else values
    is_long = len(longest) > _LONGEST_RECORD and np.ptp(longest) > 0
    # One day is like the next, and one year's maximum is not.
    is_daily = is_long and pd.Series(longest).rank().autocorr() > 0.2
    if is_daily or (is_long and {"date", "month", "day"} & {*map(time_part, sheet.table.headers)}):
        raise sheet.error(
            f"{len(longest):,} rows cannot each be a year, and no dates are found. "
            "Name their column with --date, or with `date` under `maxima`."
        )
    text = message("No dates are found, so each row is taken as the largest value of one year.")
    sheet.rows.log.note(sheet.table.file, None, text, rule="guess" if is_long else None)


def _pooled_sites(sheet: NamedColumns, dates: np.ndarray, taken: set[int]) -> np.ndarray | str:
    """The sites of a record that holds several, although no group is named."""
    live = sheet.rows.live
    for position, header in enumerate(sheet.table.headers):
        if position not in taken and words("record.site").fit(header) and live.any():
            sites = sheet.rows.column(position).cells()
            pairs = pd.DataFrame({"site": sites[live], "date": dates[live]}).drop_duplicates()
            if len(pairs) > 1.1 * pairs["date"].nunique() and len(pairs) >= 5 * pairs["site"].nunique():
                text = message(
                    'The years of {count:d} sites are pooled. To fit each, name "{header}" as the group.',
                    count=pairs["site"].nunique(),
                    header=header,
                )
                sheet.rows.log.note(sheet.table.file, None, text, rule="guess")
                return sites
    return ""


def _overlap(frames: list[pd.DataFrame]) -> bool:
    dates = pd.concat([frame["date"].drop_duplicates() for frame in frames])
    return bool(dates.isna().any() or dates.duplicated().mean() > 0.1)


class _Years:
    """Takes each site's annual maxima, and says what it did."""

    def __init__(self, record: pd.DataFrame, spec: Maxima, log: Log) -> None:
        self._log, self._file, self._reduced = log, spec.file, False
        dated = record[record["date"].notna() & ~record["years_only:"]]
        self._start = spec.year_start or (first_month(*_arrays(dated)) if len(dated) else 1)

    def of(self, rows: pd.DataFrame) -> pd.DataFrame:
        if rows["date"].isna().any():
            return rows.assign(year=np.arange(len(rows)))
        dates, values = _arrays(rows)
        year = rows["date"].dt.year.to_numpy()
        if rows["years_only:"].any():
            return self._by_count(rows, year, values) if len(set(year)) < len(year) else rows.assign(year=year)
        if len(rows) <= np.ptp(year) + 2 and (np.diff(np.sort(dates)).astype(int) > 7).all():
            return rows.assign(year=year)  # annual maxima, each with its date: two winters may peak in one year
        self._reduced = True
        found = record_years(dates, values, self._start)
        self._name(rows, found.year[~found.used], found.year[found.used & ~found.covered], self._start)
        if not found.used.any():
            raise InputError("every year of the record is mostly missing.", self._file)
        return rows.iloc[found.largest[found.used]].assign(year=found.year[found.used])

    def report(self) -> None:
        if self._reduced:
            text = message(
                "The largest value of each year is taken. A year begins in month {month:d}.", month=self._start
            )
            self._log.note(self._file, None, text)

    def _by_count(self, rows: pd.DataFrame, year: np.ndarray, values: Floats) -> pd.DataFrame:
        """With no months to go by, a year's gaps show only in its number of rows."""
        years, counts = np.unique(year, return_counts=True)
        largest, usual = largest_of(year, values), np.median(counts)
        covered = counts >= (LEAST_COVER * usual if usual >= 10 else 0)
        used = covered | (values[largest] > np.quantile(values[largest[covered]], 0.75))
        text = message("A year stands in several rows, and the largest of their values is taken.")
        self._log.note(self._file, int(rows["line"].to_numpy()[pd.Series(year).duplicated()][0]), text)
        self._name(rows, years[~used], years[used & ~covered], 1)
        return rows.iloc[largest[used]].assign(year=years[used])

    def _name(self, rows: pd.DataFrame, left_out: np.ndarray, partial: np.ndarray, start: int) -> None:
        lead = _of_site(rows["group"].iloc[0] or rows["site:"].iloc[0])
        if len(left_out):
            text = message("Left out, since much of the record is missing: {years}.", years=_listed(left_out, start))
            self._log.note(self._file, None, lead + text)
        if len(partial):
            text = message(
                "Kept despite their gaps, since they hold large values: {years}.", years=_listed(partial, start)
            )
            self._log.note(self._file, None, lead + text)


def _of_site(site: str) -> str:
    return message('Site "{site}".', site=site) + "\n" if site else ""


def _arrays(rows: pd.DataFrame) -> tuple[np.ndarray, Floats]:
    return rows["date"].to_numpy("datetime64[D]"), rows["value"].to_numpy(float)


def _listed(years: np.ndarray, start: int) -> str:
    return ", ".join(str(year) if start == 1 else f"{year}/{year + 1}" for year in years)
