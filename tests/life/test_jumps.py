from datetime import date

import numpy as np
import pandas as pd
import pytest
from estates import AS_OF
from simulations import estate_of

from reliab_tasks.assessment.evidence import gather_evidence
from reliab_tasks.assessment.outlook.backtests.run import backtest_portfolio
from reliab_tasks.ingest.config import load_config
from reliab_tasks.life.calibration import OF_SCORES, calibrate
from reliab_tasks.life.ratings.learned_jumps import learn_jumps
from reliab_tasks.model.portfolio import BacktestOptions


def test_a_known_jump_process_is_recovered_from_unequal_gaps():
    rng, count = np.random.default_rng(0), 20_000
    poor, gap = rng.random(count) < 0.5, rng.uniform(1, 12, count)
    jumped = rng.random(count) < -np.expm1(-np.where(poor, 0.06, 0.01) * gap)
    before = np.full(count, 3.0)
    model = learn_jumps(
        before,
        before * np.exp(jumped * -rng.lognormal(-2.5, 0.4, count)),
        gap,
        pd.DataFrame({"state": np.where(poor, "poor", "good")}),
    )
    forecaster = model.forecaster(np.full(2, 3.0), pd.DataFrame({"state": ["poor", "good"]}), 0.95)
    assert forecaster.chance_below(np.full(2, 2.9999), np.full(2, 5.0)) == pytest.approx(
        -np.expm1([-0.3, -0.05]), rel=0.15
    )
    assert forecaster.band(np.full(2, 5.0))[1] == pytest.approx(3)


def test_steady_wear_is_carried_on_in_proportion_to_time():
    rng = np.random.default_rng(1)
    gap, rate, before = rng.uniform(3, 10, 3000), rng.lognormal(np.log(0.01), 0.3, 3000), np.full(3000, 2.0)
    features = pd.DataFrame({"ln k": np.log(before)})
    forecaster = learn_jumps(before, before * np.exp(-rate * gap), gap, features).forecaster(
        before[:1], features[:1], 0.95
    )
    assert forecaster.years_to(np.ones(1))[:, 0] == pytest.approx(
        np.log(2) / (0.01 * np.exp(0.3 * np.array([1.96, 0, -1.96]))), rel=0.08
    )


def jumping_estate(folder, last_factor=1.0):
    rng, level, surveys = np.random.default_rng(3), np.random.default_rng(4).uniform(105, 200, 600), []
    for year in (2005, 2010, 2015, 2020):
        level = level * np.where(rng.random(600) < 0.2, rng.uniform(0.7, 1, 600), 1)
        surveys.append((slice(None), f"{year}-07-01", level[:, None] * (last_factor if year == 2020 else 1)))
    return estate_of(folder, np.full(600, 1970), surveys, "deterioration: learned")


def scores(estate, **options):
    result = backtest_portfolio(
        gather_evidence(load_config(estate.config).portfolio, estate.ingest(), AS_OF), BacktestOptions(**options)
    )
    return result, {law["law"]: law for law in result["laws"]}


def test_the_backtest_scores_against_a_hand_calculation(tmp_path):
    estate = jumping_estate(tmp_path)
    result, laws = scores(estate, cutoff=date(2016, 1, 1), share=0.2)
    k = (
        pd.read_csv(tmp_path / "surveys.csv").pivot(index="structure_id", columns="date", values="value").to_numpy()
        / 100
    )
    assert (result["n"], result["events"]) == (600, ((k[:, 2] > 1) & (k[:, 3] <= 1)).sum())
    assert laws["no_change"]["error"] == pytest.approx(np.abs(k[:, 3] - k[:, 2]).mean())
    assert laws["learned"]["error"] <= laws["no_change"]["error"] < laws["parabola"]["error"]
    assert laws["learned"]["coverage"] >= 0.93


def test_nothing_hidden_leaks_into_the_forecast(tmp_path):
    """With every hidden survey above every forecast, raising them by d must raise each law's error by d."""
    errors = [
        scores(jumping_estate(tmp_path / str(factor), factor), cutoff=date(2016, 1, 1))[1] for factor in (2.0, 3.0)
    ]
    shifts = {
        name: errors[1][name]["error"] - errors[0][name]["error"] for name in ("parabola", "learned", "no_change")
    }
    assert shifts == pytest.approx(dict.fromkeys(shifts, shifts["no_change"]))


def test_a_run_says_what_is_extrapolated_and_shows_its_backtest(tmp_path):
    estate = jumping_estate(tmp_path)
    estate.run(pages="1")
    assert estate.table("forecast").groupby("years_ahead")["extrapolated"].all().to_dict() == {
        5: False,
        10: True,
        20: True,
        50: True,
    }
    assert "Forecasts tested: 600" in (estate.out / "index.html").read_text(encoding="utf-8")


def test_too_little_history_falls_back_to_the_parabola_and_says_so(estate):
    estate.write("portfolio.yaml", "deterioration: learned\n" + estate.config.read_text())
    estate.run()
    assert estate.element("001")["deterioration"] == "parabola"
    assert "Too little history" in estate.page("001")


def test_calibration_asks_for_a_further_tail_only_on_the_side_that_misses():
    """Hidden losses scatter a quarter more on the worse side, so that is its stretch."""
    rng = np.random.default_rng(5)
    gap, before, z = np.full(4000, 5.0), np.full(4000, 2.0), rng.standard_normal((2, 4000))
    features = pd.DataFrame({"ln k": np.log(before)})
    model = learn_jumps(before, before * np.exp(-0.05 * np.exp(0.3 * z[0])), gap, features)
    hidden = before * np.exp(-0.05 * np.exp(0.3 * z[1] * np.where(z[1] > 0, 1.25, 0.8)))
    forecaster = model.forecaster(before, features, 0.95)
    stretch = calibrate(lambda tried: forecaster.stretched(tried).band(gap), hidden, 0.95, OF_SCORES)
    assert stretch == (pytest.approx(1.25, abs=0.1), 1)
