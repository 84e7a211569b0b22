from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from simulated_records import MECHANISMS, simulate

from reliab_tasks.life.ratings.fit import forecast_records
from reliab_tasks.life.ratings.forecast import RatingForecast
from reliab_tasks.life.ratings.history import Elements, Records
from reliab_tasks.life.ratings.selection import Trial

HORIZONS = (0, 0.5, 2, 5, 10, 20, 50, 120)
UNSEEN = 200


def one_element(built, years, damage, step=0.0, repaired=-np.inf):
    elements = Elements(np.zeros(1, np.uint64), np.full(1, -1), np.array([built], float))
    years, damage = np.array(years, float), np.array(damage, float)
    return Records(elements, step, np.zeros(len(years), int), years, damage, np.broadcast_to(repaired, len(years)))


@cache
def portfolio(mechanism, step, years=(2008, 2012, 2016, 2020)):
    records, later = simulate(mechanism, 900, years, step)
    records = records.only(records.element >= UNSEEN)
    return records, later, forecast_records(records, 2020)


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_the_interval_holds_and_history_beats_no_change(mechanism):
    records, later, fitted = portfolio(mechanism, 0.0)
    assert fitted.choice.law == "learned"
    for forecast in fitted.forecasts:
        (better, _, worse), found = forecast.band(2026), later[forecast.element]
        assert max(np.mean(found > worse), np.mean(found < better)) < 0.06
    seen, found = fitted.forecasts[0], later[UNSEEN:]
    ratio = np.abs(seen.band(2026)[1] - found).mean() / np.abs(records.damage[records.latest] - found).mean()
    assert ratio < (1.05 if mechanism == "jumps" else 0.6)  # the median of rare jumps is no change


def test_a_known_markov_chain_is_recovered_beyond_the_gap_that_was_seen():
    """Grades fall at 0.06 a year, so the chance of two or more falls is Poisson's."""
    rng, count = np.random.default_rng(0), 8000
    first = rng.integers(0, 5, count)
    grades = np.column_stack([first, np.minimum(first + rng.poisson(0.06 * 4, count), 9)]).ravel()
    elements = Elements(rng.integers(0, 2**64, count, np.uint64), np.full(count, -1), np.full(count, 1980.0))
    element, year = np.repeat(np.arange(count), 2), np.tile([2016.0, 2020.0], count)
    records = Records(elements, 1 / 9, element, year, grades / 9, np.full(len(year), -np.inf))
    (forecast,) = forecast_records(records, 2020).forecasts
    at_two = grades[1::2] == 2
    assert forecast.chance(3 / 9, 2024)[at_two].mean() == pytest.approx(1 - np.exp(-0.24), rel=0.15)
    assert forecast.chance(4 / 9, 2040)[at_two].mean() == pytest.approx(1 - np.exp(-1.2) * 2.2, rel=0.25)
    assert np.median(forecast.year_reached(3 / 9)[1, at_two]) - 2020 == pytest.approx(np.log(2) / 0.06, rel=0.25)


@pytest.mark.parametrize("case", [("steady", 0.0), ("jumps", 1 / 9), ("stalling", 0.0, (2020,))])
def test_time_only_harms(case):
    for forecast in portfolio(*case)[2].forecasts:
        bands = np.array([forecast.band(2020 + years) for years in HORIZONS])
        chances = np.array([forecast.chance(0.5, 2020 + years) for years in HORIZONS])
        assert min(np.diff(bands[:, 1:], axis=0).min(), np.diff(chances, axis=0).min()) > -1e-9
        assert np.diff(bands, axis=1).min() > -1e-9
        if not case[1]:
            inside = (bands[:5, 2] < 1).all(axis=0) & (bands[:5, 0] > 0).all(axis=0)
            assert np.diff((bands[:5, 2] - bands[:5, 0])[:, inside], axis=0).min(initial=0) > -1e-9


@pytest.mark.parametrize("case", [("stalling", 0.0), ("jumps", 1 / 9), ("steady", 1 / 9, (2020,))])
def test_a_worse_latest_record_never_gives_more_years(case):
    records, _, fitted = portfolio(*case)
    years, chances = [], []
    for level in np.linspace(0, 1, 10 if case[1] else 41):
        damage = records.damage.copy()
        damage[records.latest] = level
        changed = replace(records, damage=damage)
        forecast = RatingForecast.of(fitted.forecasts[0].law, changed, changed.latest, 0.95)
        years.append(np.minimum(forecast.year_reached(0.5), 1e4))
        chances.append(forecast.chance(0.5, 2025))
    assert np.diff(years, axis=0).max() < 1e-6
    assert np.diff(chances, axis=0).min() > -1e-9


def test_the_order_of_the_elements_changes_nothing():
    records, _, fitted = portfolio("steady", 0.0)
    order = np.random.default_rng(1).permutation(len(records.elements.key))
    moved = replace(records, elements=Elements(*(values[order] for values in vars(records.elements).values())))
    moved = replace(moved, element=np.argsort(order)[records.element])
    moved = moved.only(np.lexsort((moved.year, moved.element)))
    for first, second in zip(fitted.forecasts, forecast_records(moved, 2020).forecasts, strict=True):
        assert second.band(2030)[:, np.argsort(order[second.element])] == pytest.approx(first.band(2030), abs=1e-9)


def test_one_old_building_in_good_order_has_years_left_but_no_certainty():
    (forecast,) = forecast_records(one_element(1975, [2025.5], [0], step=1 / 3), 2026).forecasts
    assert 0 < forecast.chance(2 / 3, 2031)[0] < 0.1
    earliest, median = forecast.year_reached(2 / 3)[:, 0] - 2026
    assert 5 < earliest < 40 < median


def test_one_building_follows_its_own_trend():
    """It loses 0.02 a year, and has 0.1 left."""
    (forecast,) = forecast_records(one_element(1970, [2010, 2015, 2020], [0.1, 0.2, 0.3]), 2020).forecasts
    earliest, median = forecast.year_reached(0.4)[:, 0] - 2020
    assert earliest < 5 < median < 10


@pytest.mark.parametrize(
    ("damage", "repaired"), [([0.2, 0.5, 0.1, 0.15], -np.inf), ([0.2, 0.3, 0.3, 0.4], [0, 0, 1, 1])]
)
def test_no_pair_spans_a_repair_recorded_or_not(damage, repaired):
    earlier, later = one_element(1970, [2005, 2010, 2015, 2020], damage, repaired=repaired).pairs(100)
    assert (earlier.tolist(), later.tolist()) == ([0, 2], [1, 3])


def test_with_nothing_known_no_state_is_ruled_out():
    (forecast,) = forecast_records(one_element(np.nan, [], []), 2026).forecasts
    assert forecast.band(2026)[:, 0] == pytest.approx([0.025, 0.5, 0.975], abs=0.01)


def test_calibration_widens_the_side_that_misses():
    records, _ = simulate("jumps", 1500, (2014, 2020), noise=0)
    trial = Trial.of(records, 2015, 1, 0.95)
    stretch = trial.calibrated("paths").stretch
    assert stretch.better == 1 < stretch.worse
    assert 0.015 < np.mean(trial.test.found < trial.says("paths")(stretch).band[0]) <= 0.025


def test_an_elements_other_conditions_speak_for_one_that_was_never_recorded():
    """The other condition is this one within 0.02, so the estimate must be nearly as close."""
    whole, _ = simulate("jumps", 900, (2020,))
    others = np.clip(whole.damage + np.random.default_rng(1).normal(0, 0.02, 900), 0, 1)
    others[:100] = np.nan
    _, partly, wholly = forecast_records(whole.only(whole.element >= UNSEEN), 2020, others=others).forecasts
    errors = [np.median(np.abs(own.band(2020)[1] - whole.damage[own.element])) for own in (partly, wholly)]
    assert errors[0] < 0.025 < errors[1] / 2


def test_a_stated_pace_stretches_the_years_of_a_single_record():
    records = one_element(1970, [2020], [0.3])
    usual, halved = (
        forecast_records(replace(records, pace=pace), 2020).forecasts[0].year_reached(0.5)[1] - 2020
        for pace in (1, 0.5)
    )
    assert halved == pytest.approx(2 * usual, rel=0.05)
