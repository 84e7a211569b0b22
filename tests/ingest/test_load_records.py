"""Load records as stations keep them, each set against its annual maxima taken with pandas. All are synthetic."""

import json

import numpy as np
import pandas as pd
import pytest
from estates import BAR, Estate
from owner_workbooks import save

from reliab_tasks import InputError, fit_load

RNG = np.random.default_rng(11)
DAYS = pd.date_range("1990-07-01", "2010-06-30")
WINTRY = 1 + 0.5 * np.cos(2 * np.pi * DAYS.day_of_year.to_numpy() / 365)
GUSTS = pd.Series((8 * WINTRY * RNG.weibull(2, len(DAYS))).round(1), DAYS)
MAXIMA = RNG.gumbel(26, 2.5, 30).round(1)
YEARS = [f"{1990 + i},{value}" for i, value in enumerate(MAXIMA)]


def by_winter(record):
    return record.groupby(record.index.year - (record.index.month < 7)).max()


def fitted(tmp_path, lines, column="gust", **options):
    (tmp_path / "r.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
    result = fit_load(tmp_path / "r.csv", column, **options)
    return result["groups"][0] | {"said": " ".join(n["text"] for n in result["notices"]), "result": result}


def assert_maxima(site, expected):
    assert (site["n"], site["mean"], site["std"]) == pytest.approx(
        (len(expected), expected.mean(), expected.std(ddof=1))
    )


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("date,gust", "%Y-%m-%d,"),
        ("when,gust", "%d.%m.%Y,"),
        ("MESS_DATUM,gust", "%Y%m%d,"),
        ("valid,gust", "%m/%d/%Y 12:00,"),
        ("stamp,gust", "%Y%m%d12,"),
        ("Year,Month,Day,gust", "%Y,%m,%d,"),
        ("Год,Месяц,День,gust", "%Y,%b,%d,"),
        ("opened,date,gust", "1950-01-01,%Y-%m-%d,"),
    ],
)
def test_a_daily_record_gives_each_winters_largest(tmp_path, header, form):
    assert_maxima(fitted(tmp_path, [header, *(DAYS.strftime(form) + GUSTS.astype(str))]), by_winter(GUSTS))


@pytest.mark.parametrize("form", ["%Y-%m", "%m/%Y", "%b %Y", "%b-%y", "%Y%m", "%m/%d/%Y"])
def test_a_monthly_record(tmp_path, form):
    months = GUSTS.resample("MS").max()
    lines = ["month,gust", *(months.index.strftime(form) + "," + months.astype(str))]
    assert_maxima(fitted(tmp_path, lines), by_winter(GUSTS))


def test_a_summer_load_is_taken_by_calendar_years_and_the_start_may_be_set(tmp_path):
    record = GUSTS.set_axis(DAYS - pd.Timedelta(days=181))
    lines = ["date,gust", *(record.index.strftime("%F,") + record.astype(str))]
    assert_maxima(fitted(tmp_path, lines), record.groupby(record.index.year).max())
    assert "month 10" in fitted(tmp_path, lines, year_start=10)["said"]


def test_winters_that_are_mostly_missing_are_left_out_and_named(tmp_path):
    cells = GUSTS.astype(str)
    cells["1993-10-01":"1994-04-30"] = ""
    cells["1997-09-01":"1998-05-31"] = "999.9"
    cells["2003-06-01":"2003-09-30"] = "-999"  # a summer's gap loses no winter
    cells["2005-10-01":"2006-06-30"], cells["2005-09-30"] = "M", "61.5"  # the storm that took the mast
    cells = cells.drop(cells["2000-07-01":"2001-06-30"].index)
    site = fitted(tmp_path, ["date,gust", *(cells.index.strftime("%F,") + cells)])
    assert_maxima(site, pd.concat([by_winter(GUSTS).drop([1993, 1997, 2000, 2005]), pd.Series([61.5])]))
    assert "missing: 1993/1994, 1997/1998, 2000/2001." in site["said"]
    assert "large values: 2005/2006." in site["said"]


def test_snow_that_is_recorded_only_in_winter_is_complete(tmp_path):
    record = GUSTS[GUSTS.index.month.isin([11, 12, 1, 2, 3]) & (GUSTS.index.day % 10 == 0)]
    assert_maxima(
        fitted(tmp_path, ["date,gust", *(record.index.strftime("%F,") + record.astype(str))]), by_winter(record)
    )


def test_annual_maxima_with_their_dates_all_count(tmp_path):
    peaks = GUSTS[GUSTS.groupby(DAYS.year - (DAYS.month < 7)).idxmax()]
    assert peaks.index.year.duplicated().any()
    assert_maxima(fitted(tmp_path, ["date,gust", *(peaks.index.strftime("%F,") + peaks.astype(str))]), peaks)


def test_days_without_dates_are_not_years(tmp_path):
    with pytest.raises(InputError, match="7,305 rows cannot each be a year"):
        fitted(tmp_path, ["gust", *GUSTS.rolling(3, min_periods=1).max().astype(str)])


@pytest.mark.parametrize(
    ("lines", "column"),
    [
        (["year,gust", *YEARS, "Mean,27.1", "Max,35", "St. dev.,3.1"], "gust"),
        (["year,gust", "Среднее,27.1", *YEARS, "2020,999.9", "2021,-999", "2022,99.9", "2023,99", "2024,0"], "gust"),
        ([*(f"# note {i}, of many" for i in range(400)), "year,gust", *YEARS], "gust"),
        (["winter,gust", *(f"{1990 + i}/{(91 + i) % 100:02},{v}" for i, v in enumerate(MAXIMA))], "gust"),
        (["year,gust", *YEARS, YEARS[-1]], "gust"),
        (YEARS, "2"),
        (["year,gust", *YEARS], 2),
        (list(map(str, MAXIMA)), "1"),
    ],
)
def test_annual_records_as_people_keep_them(tmp_path, lines, column):
    assert_maxima(fitted(tmp_path, lines, column), MAXIMA)


def test_a_bound_counts_as_its_number(tmp_path):
    assert_maxima(fitted(tmp_path, ["year,gust", *YEARS, "2020,>40", "2021,<20"]), np.append(MAXIMA, [40, 20]))


def test_levels_below_a_datum_count_and_only_shift_the_law(tmp_path):
    low, high = (fitted(tmp_path, ["level", *(f"{v - d:.1f}" for v in MAXIMA)], "level") for d in (MAXIMA[0], 0))
    assert (low["n"], low["loc"], low["scale"]) == pytest.approx((30, high["loc"] - MAXIMA[0], high["scale"]))
    assert fitted(tmp_path, ["year,gust", *YEARS, "2020,-1"])["n"] == 30


def test_a_trend_is_reported_whatever_the_order_of_the_rows(tmp_path):
    site = fitted(tmp_path, ["year,gust", *[f"{1990 + i},{v + i / 2}" for i, v in enumerate(MAXIMA)][::-1]])
    assert site["trend_p"] < 0.01
    assert "rising" in site["warnings"][0]


@pytest.mark.parametrize(
    ("header", "kilopascals"),
    [("snow (psf)", 0.04788026), ("snow_psf", 0.04788026), ("SWE (mm)", 0.00980665), ("Запас воды [мм]", 0.00980665)],
)
def test_snow_in_customary_units(tmp_path, header, kilopascals):
    site = fitted(tmp_path, [f"year,{header}", *YEARS], header, to="kPa")
    assert site["mean"] == pytest.approx(MAXIMA.mean() * kilopascals)


@pytest.mark.parametrize(
    ("header", "to", "said"), [("snow depth (cm)", "kPa", "density"), ("load (tons)", "kN", "short")]
)
def test_an_unclear_unit_is_asked_about(tmp_path, header, to, said):
    with pytest.raises(InputError, match=said):
        fitted(tmp_path, [f"year,{header}", *YEARS], header, to=to)


def test_sites_are_pooled_with_a_word_and_directions_are_not_sites(tmp_path):
    rows = [f"{name},{1990 + i},{v - less:.1f}" for name, less in (("N", 0), ("S", 5)) for i, v in enumerate(MAXIMA)]
    pooled = fitted(tmp_path, ["station,year,gust", *rows])
    assert (pooled["n"], '"station"' in pooled["said"]) == (60, True)
    assert_maxima(fitted(tmp_path, ["direction,year,gust", *rows]), MAXIMA)


def test_sheets_are_one_record_or_several_sites(tmp_path):
    def sheet(first, values):
        return [["year", "gust"], *([first + i, v] for i, v in enumerate(values))]

    book = save(tmp_path / "r.xlsx", {"Old": sheet(1990, MAXIMA[:12]), "New": sheet(2002, MAXIMA[12:])})
    assert_maxima(*fit_load(book, "gust")["groups"], MAXIMA)
    save(book, {"Hill": sheet(1990, MAXIMA), "Vale": sheet(1990, MAXIMA - 4)})
    assert [(site["group"], site["n"]) for site in fit_load(book, "gust")["groups"]] == [("Hill", 30), ("Vale", 30)]


def test_a_portfolio_reads_the_record_in_the_same_way(tmp_path):
    record = "date,gust (kPa)\n" + "\n".join(DAYS.strftime("%F,") + (1000 * GUSTS).astype(str)) + "\nMean,9000\n"
    estate = Estate.at(
        tmp_path, types=BAR.replace("mean: 100, std: 20", "maxima: {file: w.csv, column: gust}"), w=record
    )
    inputs = estate.ingest()
    assert [json.loads(cells)["value"] for cells in inputs.evidence["cells"]] == pytest.approx(list(by_winter(GUSTS)))
    assert inputs.notices["text"].str.contains("largest value of each year").any()


def test_a_portfolio_mentions_a_trend_in_its_notices_and_on_its_page(tmp_path):
    record = "year,gust\n" + "".join(f"{1990 + i},{value + i}\n" for i, value in enumerate(MAXIMA))
    types = BAR.replace("mean: 100, std: 20", "maxima: {file: w.csv, column: gust}")
    estate = Estate.at(tmp_path, types=types, w=record)
    estate.run(lang="ru", pages="1")
    assert estate.table("notices")["text"].str.contains("rising trend").sum() == 1
    assert "Максимумы возрастают на" in (estate.out / "index.html").read_text(encoding="utf-8")
