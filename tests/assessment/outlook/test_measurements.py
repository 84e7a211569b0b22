"""Cracks, sag and settlement, from their readings to the verdict. The first case is that of docs/measurements.md."""

import json
import re

import numpy as np
import pandas as pd
import pytest
from bars import estate_of
from estates import Estate
from pytest import approx

MONTHLY = [f"2025-{month:02d}-28" for month in range(1, 13)]
TWO_YEARS = [day.replace("2025", "2024") for day in MONTHLY] + MONTHLY
NOISE = np.random.default_rng(0).normal(0, 0.03, 12)
MONTH = np.arange(12)
TYPES = {
    "bar": {"conditions": {"x": {"unit": "mm", "worse": "higher", "deficient": 5, "critical": 10, "label": "Crack"}}},
    "wall": {"conditions": {"x": {"unit": "mm", "worse": "lower", "deficient": 6}}},
    "mark": {"conditions": {"x": {"unit": "mm", "worse": "lower", "deficient": -120}}},
    "unsigned": {"conditions": {"x": {"unit": "mm", "worse": "higher", "deficient": 120}}},
    "watched": {"conditions": {"x": {"unit": "mm", "worse": "higher", "watch": 5}}},
    "calm": {"conditions": {"x": {"unit": "mm", "worse": "higher", "deficient": 5}}},
    "open": {"conditions": {"x": {"unit": "mm", "worse": "higher"}}},
    "joist": {"conditions": {"x": {"unit": "mm", "worse": "higher", "deficient": "span / 250"}}},
}
HALF_YEARLY = ["2024-01-10", "2024-07-10", "2025-01-10", "2025-07-10", "2025-12-10"]
SINKING = [0, -9.5, -19, -28, -36]
# The cells of each element, the dates and the readings.
CASES = {
    "growing": ({}, MONTHLY, [1.0, 1.2, 1.4, 1.5, 1.8, 2.0, 2.2, 2.3, 2.6, 2.8, 3.0, 3.2]),
    "running": ({}, MONTHLY, 0.1 * np.exp(MONTH / 4)),
    "seasonal": ({}, MONTHLY, 0.8 + 0.3 * np.cos(MONTH * np.pi / 6) + NOISE),
    "past_in_winter": ({}, MONTHLY, 4.5 + 0.8 * np.cos((MONTH - 1) * np.pi / 6) + NOISE),
    "still": ({}, MONTHLY, 0.5 + NOISE),
    "lone": ({"type": "calm"}, ["2025-06-01"], [1]),
    "unread": ({}, [], []),
    "mended": ({}, MONTHLY[:6], [6] * 6),
    "renewed": ({}, MONTHLY, [6] * 6 + [0.1] * 6),
    "twice_a_year": (
        {},
        [f"{2023 + n // 2}-{6 + 6 * (n % 2):02d}-15" for n in range(6)],
        [1.7, 2.7, 2.2, 3.1, 2.8, 3.7],
    ),
    "set_back": ({}, MONTHLY, [1.0] * 6 + [0.0] * 6),
    "closing": ({}, MONTHLY[:7], 2 - 0.1 * MONTH[:7] + NOISE[:7]),
    "two_gauges": ({}, MONTHLY * 2, [3.0] * 12 + list(0.2 * MONTH)),
    "jumped_lately": ({}, MONTHLY, [1.0] * 11 + [2.0]),
    "jumped_long_ago": ({}, MONTHLY, np.repeat([0.2, 0.5], [3, 9]) + NOISE / 3),
    "read_coarsely": ({}, MONTHLY, [2.5] * 6 + [3.0] * 6),
    "taken_up_again": ({}, ["2011-12-01", *MONTHLY[6:]], [0.97, 1.26, 1.34, 1.5, 1.65, 1.75, 1.85]),
    "set_back_often": ({}, TWO_YEARS, np.tile(0.1 * MONTH[:6], 4) + np.tile(NOISE, 2) / 3),
    "slowly_quickening": ({}, TWO_YEARS, 0.5 + 0.1 * np.exp(np.arange(24) / 10) + np.tile(NOISE, 2)),
    "watch_only": ({"type": "watched"}, MONTHLY, MONTH / 4),
    "thinning": ({"type": "wall"}, [f"{year}-12-28" for year in range(2005, 2026, 5)], [9.5, 9, 8.5, 8, 7.5]),
    "sinking": ({"type": "mark"}, HALF_YEARLY, SINKING),
    "wrong_sign": ({"type": "unsigned"}, HALF_YEARLY, SINKING),
    "no_limit": ({"type": "open"}, MONTHLY, MONTH / 4),
    "short": ({"type": "joist", "span": 4000}, ["2025-06-01"], [18]),
    "long": ({"type": "joist", "span": 9000}, ["2025-06-01"], [18]),
    "slipped": ({"type": "joist", "span": 4e6}, ["2025-06-01"], [18]),
    "no_span": ({"type": "joist"}, ["2025-06-01"], [1]),
}
EVENTS = [("mended", "2025-08-01", "repair"), ("renewed", "2025-07-01", "replacement")]
TIE = {"model": "steel_corrosion"}
# The thickness of some ties, month by month.
FEW = {
    "three": [11.5, 11.2, 10.9],
    "four": [11.1, 11.07, 11.03, 11.0],
    "scattered": [11.5, 11.0, 11.3],
    "nearly_straight": [11.28, 11.17, 11.03],
}


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    readings = [
        (name, day, "x", [round(float(value), 2)])
        for name, (_, days, values) in CASES.items()
        for day, value in zip(days, values, strict=True)
    ]
    elements = {name: cells for name, (cells, _, _) in CASES.items()}
    return estate_of(tmp_path_factory.mktemp("gauges"), elements, EVENTS, readings, types=TYPES, repair_plan={})


def row(estate, name):
    return estate.table("conditions").set_index("structure_id").loc[name]


@pytest.mark.parametrize(
    ("name", "trend", "category", "said"),
    [
        ("growing", "worsening", "watch", "is growing by 2.4 a year"),
        ("running", "quickening", "watch", "It is quickening"),
        ("seasonal", "stable", "adequate", ""),
        ("past_in_winter", "stable", "deficient", "That is deficient"),
        ("still", "stable", "adequate", ""),
        ("lone", "unknown", "adequate", ""),
        ("unread", "unknown", "unconfirmed", "Never recorded"),
        ("mended", "stable", "deficient", "repaired since"),
        ("renewed", "stable", "adequate", ""),
        ("twice_a_year", "worsening", "watch", "is growing by 0.5"),
        ("set_back", "unknown", "unconfirmed", "got better with no repair"),
        ("closing", "stable", "adequate", ""),
        ("two_gauges", "stable", "unconfirmed", "several readings a day"),
        ("jumped_lately", "quickening", "watch", "months"),
        ("jumped_long_ago", "stable", "adequate", ""),
        ("read_coarsely", "worsening", "watch", "is growing by"),
        ("taken_up_again", "worsening", "watch", "is growing by 1."),
        ("set_back_often", "worsening", "watch", "got better with no repair"),
        ("slowly_quickening", "quickening", "watch", "It is quickening"),
        ("watch_only", "worsening", "watch", "reach its limit"),
        ("sinking", "worsening", "watch", "is falling by"),
        ("wrong_sign", "stable", "unconfirmed", "other side of zero"),
        ("no_limit", "worsening", "unconfirmed", "is growing by 3 a year"),
        ("short", "unknown", "deficient", "That is deficient"),
        ("long", "unknown", "adequate", ""),
        ("slipped", "unknown", "unconfirmed", "out of all scale"),
        ("no_span", "unknown", "unconfirmed", "formula of its threshold"),
    ],
)
def test_each_is_judged_by_its_trend(estate, name, trend, category, said):
    structure = estate.structure(name)
    assert (row(estate, name)["trend"], structure["category"]) == (trend, category)
    assert said in str(structure["reasons"])


@pytest.mark.parametrize(
    ("name", "rate", "room"), [("growing", 2.42, 1.8), ("thinning", -0.1, -1.5), ("sinking", -18.8, -83)]
)
def test_a_steady_one_has_the_rate_and_the_time_that_a_ruler_gives(estate, name, rate, room):
    own = row(estate, name)
    assert own["rate_low"] < rate < own["rate_high"]
    assert own["rate"] == approx(rate, rel=0.1)
    assert own["years_to_threshold"] == approx(room / rate, rel=0.2)
    assert pd.Timestamp(own["inspect_by"]) < pd.Timestamp("2026-01-01") + pd.Timedelta(days=365 * room / rate / 2)


def test_a_short_time_is_given_in_months(estate):
    assert re.search("in about [89] months", estate.structure("growing")["reasons"])


def test_a_seasonal_one_is_forecast_at_its_worst(estate):
    own = row(estate, "seasonal")
    assert (own["season"], own["estimate"]) == approx((0.6, 1.1), abs=0.06)


def test_a_limit_follows_its_element(estate):
    assert [row(estate, name)["deficient_at"] for name in ("short", "long")] == [16, 36]


def test_a_variable_that_drifts_within_a_survey_stands_at_its_last_reading(tmp_path):
    kind = {"resistance": "40", "load": "x", "variables": {"x": {"mean": 0, "std": 1, "measurable": True}}}
    readings = [("A", day, "x", [2.5 * (month + 1)]) for month, day in enumerate(MONTHLY)]
    estate = estate_of(tmp_path, {"A": {}}, [], readings, types={"bar": kind}, beta_target=1.3)
    element = estate.element("A")
    assert element["beta"] == approx(10 / np.sqrt(2), abs=0.01)
    assert len(estate.table("history")) == 12
    assert element["years_to_target"] == approx((10 - 1.3 * np.sqrt(2) - 0.33) / 30, rel=0.1)


def test_where_the_back_test_misses_on_the_worse_side_the_band_is_widened(tmp_path):
    """Every crack grows three times as fast from its ninth month."""

    def band(folder, count):
        values = 0.05 * MONTH + 0.1 * np.maximum(MONTH - 7, 0)
        elements = {f"S{number}": {} for number in range(count)}
        readings = [(name, day, "x", [x]) for name in elements for day, x in zip(MONTHLY, values, strict=True)]
        tracks = estate_of(tmp_path / folder, elements, [], readings, types={"bar": TYPES["bar"]}).table("tracks")
        own = tracks.query("years_ahead == 0.5").iloc[0]
        return own["high"] - own["median"]

    assert band("many", 45) > 1.4 * band("too few to calibrate", 35)


@pytest.fixture(scope="module")
def apart(tmp_path_factory):
    """Small portfolios in one run. Each has a type of its own, so that none learns from another."""
    damaged = [(f"bad/T{n}", "2025-06-01", "t", [8.0] * 4) for n in range(10)]
    damaged += [(f"sound{n}", "2025-06-01", "t", [11.6] * 4) for n in range(4)]
    means = zip(MONTHLY[7:], [10.72, 10.64, 10.57, 10.49, 10.40], strict=True)
    by_type = {
        "damaged": [*damaged, ("unread", None, "t", [])],
        "fine": [("spot", day, "t", [t - 0.02, t, t, t + 0.02]) for day, t in means],
        "few": [
            (name, day, "t", [t]) for name, own in FEW.items() for day, t in zip(MONTHLY[-len(own) :], own, strict=True)
        ],
        "gauge": [("broken", day, "x", [x]) for day, x in zip(MONTHLY, [0.5] * 11 + ["broken"], strict=True)],
    }
    types = dict.fromkeys(by_type, TIE) | {"gauge": TYPES["bar"]}
    elements = {name: {"type": kind} for kind, own in by_type.items() for name, *_ in own}
    readings = [reading for own in by_type.values() for reading in own]
    return estate_of(tmp_path_factory.mktemp("apart"), elements, [], readings, types=types)


def test_one_damaged_structure_does_not_speak_for_its_unread_series(apart):
    """Ten ties of one structure have lost a third; four other structures are sound."""
    assert apart.table("tracks").query("structure_id == 'unread'")["median"].iloc[0] > 11
    assert apart.structure("unread")["category"] == "unconfirmed"


def test_a_spot_that_is_read_finely_is_followed_though_its_type_scatters_more(apart):
    """The tie is at its target at about 10.3 mm, and its thickness has a deviation of 0.4 mm."""
    assert apart.element("spot")["years_to_target"] < 0.4


def test_a_few_readings_on_a_line_that_soon_reaches_the_target_are_not_called_safe(apart):
    """The tie is at its target at about 10.3 mm. Beside its scatter of 0.45 mm, none of these changes shows."""
    assert [apart.structure(name)["category"] == "adequate" for name in FEW] == [False, False, True, False]
    assert "worsen steadily, by 3.6 a year" in apart.structure("three")["reasons"]


def test_a_broken_tell_tale_ends_a_calm_forecast(apart):
    own = row(apart, "broken")
    assert (own["trend"], str(own["inspect_by"])[:10]) == ("unknown", "2026-01-01")
    assert np.isnan(own["p_soon"])


def test_a_span_may_stand_in_the_surveys(tmp_path):
    surveys = "structure_id,element_id,date,x,Span (m)\n001,B1,2025-06-01,18,4\n"
    elements = "structure_id,element_id,type\n001,B1,bar\n"
    estate = Estate.at(tmp_path, types=" " + json.dumps({"bar": TYPES["joist"]}), elements=elements, surveys=surveys)
    estate.run()
    assert estate.table("conditions")["deficient_at"].tolist() == [16]


def test_one_tilt_may_serve_for_a_structure_but_not_for_its_neighbour(tmp_path):
    tilt = {"unit": "mm/m", "worse": "higher", "deficient": 10, "one_per_structure": True}
    types = {"bar": {"conditions": TYPES["bar"]["conditions"] | {"tilt": tilt}}}
    marks = [f"{house}/M{number}" for house in "AB" for number in (1, 2)]
    readings = [(mark, day, "x", [0.5]) for mark in marks for day in MONTHLY]
    readings += [("A/M1", day, "tilt", [1]) for day in MONTHLY]
    estate = estate_of(tmp_path, {mark: {} for mark in marks}, [], readings, types=types, repair_plan={})
    assert [estate.structure(house)["category"] for house in "AB"] == ["adequate", "unconfirmed"]
    assert "serves for the whole structure" in estate.page("A")


def test_a_structures_tilt_is_one_track_whichever_mark_it_stands_beside(tmp_path):
    types = {"bar": {"conditions": {"x": TYPES["bar"]["conditions"]["x"] | {"one_per_structure": True}}}}
    readings = [(f"A/M{n}", f"{2022 + n}-06-01", "x", [1 + 0.5 * n]) for n in range(4)]
    estate = estate_of(tmp_path, {mark: {} for mark, *_ in readings}, [], readings, types=types)
    assert row(estate, "A")["rate"] == approx(0.5, rel=0.15)


def test_a_tell_tale_counts_in_the_required_life_by_its_limit(tmp_path):
    """Each structure has types of its own, so that neither learns from the other."""
    widths, elements, readings = {"still": [0.2] * 12, "growing": 0.2 + 0.02 * MONTH}, {}, []
    for name, own in widths.items():
        elements |= {f"{name}/T": {"type": f"{name}_tie", "G": 140}, f"{name}/G": {"type": name}}
        readings += [(f"{name}/T", "2025-06-01", "t", [12.0] * 6)]
        readings += [(f"{name}/G", day, "x", [width]) for day, width in zip(MONTHLY, own, strict=True)]
    types = {f"{name}_tie": TIE for name in widths} | dict.fromkeys(widths, TYPES["bar"])
    estate = estate_of(tmp_path, elements, [], readings, types=types, required_life=15)
    assert [estate.structure(name)["meets_required_life"] for name in widths] == ["yes", "unknown"]
    assert not any("no β" in str(estate.structure(name)["life_reason"]) for name in widths)
