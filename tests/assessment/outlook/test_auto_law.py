"""`deterioration: auto`, from readings to years."""

import numpy as np
import pandas as pd
import pytest
from estates import SURVEY_HEADER, Estate, query
from stages import looked_ahead, one_element_each

from reliab_tasks import solve
from reliab_tasks.assessment.evidence import batches

TIE = {"model": "steel_corrosion", "variables": {"G": {"mean": 150}, "Q": {"mean": 100}}}
FIXED_SCATTER = {"R": {"mean": 200, "std": 15}, "Q": {"mean": 70, "std": 8}}
GROWING_LOSS = {"R": {"mean": 200, "cov": 0.08}, "x": {"mean": 0, "std": 1}}


def about(mean):
    return [mean - 0.1, mean, mean + 0.1] * 2


def alone(folder, *readings, kind=TIE, **options):
    table, tracks = looked_ahead(one_element_each(folder, kind, {"A": readings}, **options))
    return table.loc["A"], tracks


def test_a_tie_that_has_begun_to_rust_fast_has_the_years_of_that_rate(tmp_path):
    row, tracks = alone(tmp_path, (2015, "t", about(12)), (2020, "t", about(11.9)), (2025, "t", about(10.6)))
    # 0.26 mm a year, and 2 mm to the thickness at which β is 3.8.
    assert row["years_to_target_low"] < 2 / 0.26 < 2 * row["years_to_target"] < 40
    assert row["parabola_years"] > 100
    assert tracks.loc[("A", "t"), "p_limit"].is_monotonic_increasing


@pytest.mark.parametrize(
    ("kind", "name", "values"),
    [
        (TIE, "t", (11, 10)),
        ({"resistance": "R", "load": "Q", "variables": FIXED_SCATTER}, "R", (180, 165)),
        ({"limit_state": "R - Q", "variables": FIXED_SCATTER}, "R", (180, 165)),
        ({"resistance": "R * (1 - x / 100)", "load": 90, "variables": GROWING_LOSS}, "x", (12, 22)),
        ({"model": "rc_bending", "variables": {"db0": 20}}, "db", (20, 19.9)),
    ],
)  # fmt: skip
def test_in_the_year_given_the_solver_finds_the_target(tmp_path, kind, name, values):
    readings = [
        (year, name, value * np.linspace(0.999, 1.001, 60)) for year, value in zip((2010, 2025), values, strict=True)
    ]
    settings = "prior_dof: 1e9\nreading_cov: 0.005\nbeta_target: 3.3\n"
    row, _ = alone(tmp_path / "a", *readings, kind=kind, settings=settings)
    years = float(row["years_to_target"])
    _, tracks = alone(tmp_path / "b", *readings, kind=kind, settings=f"{settings}forecast_years: [{years}]")
    variables = kind.get("variables", {})
    then = variables | {name: variables.get(name, {}) | {"mean": tracks.loc[("A", name, years), "median"]}}
    assert solve(kind | {"variables": then}, "form").beta == pytest.approx(3.3, abs=0.15)


def test_a_reading_of_one_variable_never_freshens_another(tmp_path):
    old = (2005, "t", about(10.6))
    plain, tracks = alone(tmp_path / "a", old)
    row, with_coupons = alone(tmp_path / "b", old, (2025, "fy", [270, 280, 290]))
    of_beta = ["p_limit", "at_target"]
    pd.testing.assert_frame_equal(tracks.drop(columns=of_beta), with_coupons.drop(columns=of_beta))
    assert row["survey_by"] == plain["survey_by"] == pd.Timestamp("2026-01-01")
    assert row["age_doubt"] == pytest.approx(plain["age_doubt"], rel=0.1)


def test_doubt_grows_with_the_age_of_the_reading_and_is_a_factor(tmp_path):
    estate = one_element_each(tmp_path, TIE, {str(year): [(year, "t", about(11))] for year in (1995, 2010, 2025)})
    estate.run(pages="0")
    factors = estate.table("factors")
    share = factors[factors["factor"] == "age:t"].set_index("structure_id")["share"]
    assert share["1995"] > share["2010"] > share.get("2025", 0)
    assert factors.groupby("structure_id")["share"].sum().tolist() == pytest.approx([1, 1, 1])
    elements = estate.table("elements")
    assert elements["beta"].nunique() == 1
    assert elements["beta_projected"].is_monotonic_increasing


def test_all_surveys_of_a_variable_that_does_not_wear_count_in_any_order(tmp_path):
    low, high, t = [255, 260, 265], [285, 290, 295], (2025, "t", about(11))
    readings = {"A": [(2010, "fy", low), (2025, "fy", high), t], "B": [(2010, "fy", high), (2025, "fy", low), t]}
    table, _ = looked_ahead(one_element_each(tmp_path, TIE, readings))
    assert table.at["A", "beta"] > table.at["B", "beta"] + 0.3
    assert table.at["A", "beta_projected"] == pytest.approx(table.at["B", "beta_projected"], abs=0.03)


def test_wear_that_nothing_has_shown_is_drawn_but_not_counted(tmp_path):
    row, tracks = alone(tmp_path, (2025, "b", [200]))
    assert (row["beta_projected"], row["residual_status"]) == (pytest.approx(row["beta"]), "not_surveyed")
    assert tracks.loc[("A", "t", 0), "median"] < 12


def test_an_unread_element_wears_as_its_series_does(tmp_path):
    readings = {f"R{n}": [(2025, "t", about(9.8 + n / 50))] for n in range(20)} | {"U": []}
    table, tracks = looked_ahead(one_element_each(tmp_path, TIE, readings))
    assert tracks.loc[("U", "t", 0), "median"] == pytest.approx(10, abs=0.5)
    assert table.at["U", "beta_projected"] < table.at["U", "beta"] - 0.4


def test_a_replacement_starts_anew_and_paint_does_not(tmp_path):
    worn = [(2014, "t", about(10.5)), (2024, "t", about(9.6))]
    readings = {"plain": [*worn, (2025, "t", about(9.6))], "painted": [*worn, (2025, "t", about(9.6))]}
    readings["new"] = [*worn, (2025, "t", about(12))]
    events = [("painted", "2024-07-01", "repair"), ("new", "2024-07-01", "replacement")]
    for law in ("auto", "parabola"):
        table, _ = looked_ahead(
            one_element_each(tmp_path / law, TIE, readings, settings=f"deterioration: {law}", events=events)
        )
        years = table["years_to_target"].fillna(np.inf)
        assert years["painted"] == pytest.approx(years["plain"], rel=0.02)
        assert years["new"] > 3 * years["plain"]


def random_estate(seed, count=40):
    rng = np.random.default_rng(seed)
    return {
        f"T{n:02d}": [
            (year, "t", (12 - rate * (year - 1975) + rng.normal(0, 0.4, 4)).round(2))
            for year in sorted(rng.choice(range(2000, 2026), rng.integers(1, 4), replace=False))
        ]
        for n, rate in enumerate(rng.lognormal(-3.5, 0.5, count))
    }


@pytest.mark.parametrize("seed", range(4))
def test_a_worse_latest_survey_never_gives_more_years_or_a_better_rank(tmp_path, seed):
    readings = random_estate(seed)
    before, _ = looked_ahead(one_element_each(tmp_path / "before", TIE, readings))
    for name, drop in zip(worse := list(readings)[:1], [0.1 + 0.3 * seed], strict=True):
        year, _, values = readings[name][-1]
        readings[name][-1] = year, "t", values - drop
    after, _ = looked_ahead(one_element_each(tmp_path / "after", TIE, readings))
    for column in ("years_to_target", "years_to_target_low", "residual_years", "beta_projected"):
        assert (after.loc[worse, column].fillna(np.inf) <= before.loc[worse, column].fillna(np.inf)).all()
    assert (after["beta_projected"].rank()[worse] <= before["beta_projected"].rank()[worse]).all()


def test_order_and_batch_size_change_nothing(tmp_path, monkeypatch):
    readings = random_estate(9)
    whole, tracks = looked_ahead(one_element_each(tmp_path / "a", TIE, readings))
    monkeypatch.setattr(batches, "BATCH_SIZE", 7)
    parts, in_parts = looked_ahead(one_element_each(tmp_path / "b", TIE, dict(reversed(readings.items()))))
    pd.testing.assert_frame_equal(whole, parts, rtol=1e-4, atol=1e-5)
    pd.testing.assert_frame_equal(tracks, in_parts, rtol=1e-4, atol=1e-5)


def test_a_large_loss_in_a_young_tie_may_be_rust_and_a_small_one_is_a_tolerance(tmp_path):
    thin, _ = alone(tmp_path / "thin", (2025, "t", about(10.2)), built=2019)
    rolled, _ = alone(tmp_path / "rolled", (2025, "t", about(11.7)), built=2019)
    assert thin["p_target_soon"] > 0.1 > 0.01 > rolled["p_target_soon"]


def test_a_borrowed_value_is_not_undone_where_the_neighbours_were_all_read_alike(tmp_path):
    names = "abcdefgh"
    estate = Estate.at(
        tmp_path,
        "pooling: series",
        structures="structure_id,series,built\n" + "".join(f"{name},A,1990\n" for name in names),
        elements="structure_id,element_id,type\n" + "".join(f"{name},E,bar\n" for name in names),
        surveys=SURVEY_HEADER + "".join(f"{name},E,2025-09-01,R,{r}\n" for name in names[:-1] for r in (150, 151, 152)),
    )
    unread = looked_ahead(estate)[0].loc["h"]
    assert unread["basis"] == "inferred" and unread["beta_projected"] <= unread["beta"] + 0.01


def test_the_chart_shows_a_variable_that_the_years_rest_on(tmp_path):
    sizes = {"t": {"mean": 380}, "b": {"mean": 640}, "e": {"mean": 25}}
    pier = {"model": "brick_pier", "variables": sizes | {"fb": {"class": "M150"}, "fmo": {"class": "M50"}}}
    estate = one_element_each(tmp_path, pier, {"A": [(2025, "fb", about(18)), (2025, "fmo", about(5.5))]})
    estate.run()
    drawn = query(estate.db, "SELECT DISTINCT variable FROM track_points")
    assert drawn in ([("fb",)], [("fmo",)])
