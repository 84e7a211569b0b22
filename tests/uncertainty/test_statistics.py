import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from statsmodels.api import OLS, add_constant
from statsmodels.stats.multitest import multipletests

from reliab_tasks import InputError, fit_load, model_error
from reliab_tasks.uncertainty.annual_maxima import fit_gumbel
from reliab_tasks.uncertainty.calibration import calibrate
from reliab_tasks.uncertainty.homogeneity import each_against_rest
from reliab_tasks.uncertainty.readings import survey_days


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(-400, 900)), min_size=1, max_size=30))
def test_surveys_group_backwards_from_the_latest_reading(readings):
    expected = {}
    for owner, day in sorted(readings, reverse=True):
        opened = min((d for (o, _), d in expected.items() if o == owner), default=None)
        expected[owner, day] = opened if opened is not None and opened - day <= 180 else day
    assert survey_days(*np.array(readings).T).tolist() == [expected[reading] for reading in readings]


def test_homogeneity_matches_scipy_and_statsmodels():
    rng = np.random.default_rng(1)
    sample = np.repeat(np.arange(6), 9)
    value = (rng.normal(size=54) + 2 * (sample == 2)).round(1)
    raw = [stats.mannwhitneyu(value[sample == n], value[sample != n], method="asymptotic").pvalue for n in range(6)]
    assert each_against_rest(np.zeros(54, int), sample, value)["p"].tolist() == pytest.approx(
        multipletests(raw, method="holm")[1]
    )


def test_calibration_matches_statsmodels():
    rng = np.random.default_rng(2)
    reading = rng.uniform(20, 50, 15)
    strength = 0.9 * reading - 8 + rng.normal(0, 2, 15)
    line, theirs = calibrate(reading, strength), OLS(strength, add_constant(reading)).fit().get_prediction([[1, 55.0]])
    assert (line.value(55.0), line.error(55.0)) == pytest.approx((theirs.predicted_mean[0], theirs.se_obs[0]))


def test_gumbel_follows_the_formulas_and_recovers_a_law_with_snowless_years():
    rng = np.random.default_rng(3)
    maxima = rng.gumbel(1.5, 0.3, 40)
    fit, std = fit_gumbel(maxima), maxima.std(ddof=1)
    assert (fit.loc, fit.scale) == pytest.approx(
        (maxima.mean() - (0.45 + 0.34 * 40**-0.69) * std, (0.78 + 1.54 * 40**-0.75) * std)
    )
    assert fit.return_value(50) == pytest.approx(stats.gumbel_r(fit.loc, fit.scale).isf(1 / 50))
    assert fit.over(50) == pytest.approx(
        (stats.gumbel_r(fit.loc + fit.scale * np.log(50), fit.scale).mean(), fit.scale * np.pi / 6**0.5)
    )
    patchy = rng.gumbel(1.5, 0.3, 20_000) * (rng.random(20_000) < 0.6)
    assert fit_gumbel(patchy).return_value(50) == pytest.approx(stats.gumbel_r(1.5, 0.3).isf(1 / 50 / 0.6), rel=0.02)


def test_the_fit_test_holds_its_level_and_sees_a_wrong_law():
    rng = np.random.default_rng(4)
    assert np.mean([fit_gumbel(rng.gumbel(5, 1, 40)).p_value < 0.05 for _ in range(200)]) < 0.05 + 4 * 0.0154
    assert fit_gumbel(10 - rng.exponential(1, 80)).p_value < 0.01


@pytest.fixture
def tests_file(tmp_path):
    rng = np.random.default_rng(5)
    depth = rng.uniform(1, 3, 60)
    table = pd.DataFrame({"lab": np.repeat(list("ABC"), 20), "depth": depth, "calc": 10 * depth})
    table["test"] = table["calc"] * rng.lognormal(0.1, 0.08, 60) * np.where(table["lab"] == "C", 1.25, 1)
    table.loc[7, "test"] *= 3
    table.to_csv(tmp_path / "tests.csv", index=False)
    return tmp_path / "tests.csv", table


def test_model_error_matches_scipy(tests_file):
    path, table = tests_file
    theta, study = table["test"] / table["calc"], model_error(path, "test", "calc", "lab", test_cov=0.05)
    assert study["cov"] == pytest.approx(np.sqrt(stats.variation(theta, ddof=1) ** 2 - 0.05**2))
    assert study["b"] == pytest.approx(OLS(table["test"], table["calc"]).fit().params.iloc[0])
    assert study["cov_delta"] == pytest.approx(np.sqrt(np.expm1(np.log(stats.gstd(theta)) ** 2)))
    assert study["inputs"][0]["correlation"] == pytest.approx(np.corrcoef(table["depth"], theta)[0, 1])
    assert (study["n"], [outlier["line"] for outlier in study["outliers"]]) == (60, [9])
    assert {law["law"] for law in study["laws"]} == {"normal", "lognormal", "lognormal3", "weibull"}
    assert (study["homogeneous"], study["groups"][2]["differs"]) == (False, True)


def test_model_error_by_formula_additive_and_without_outliers(tests_file):
    path, table = tests_file
    assert model_error(path, "test", "10 * depth")["mean"] == pytest.approx((table["test"] / table["calc"]).mean())
    assert model_error(path, "test", "calc", additive=True)["std"] == pytest.approx(
        (table["test"] - table["calc"]).std()
    )
    assert model_error(path, "test", "calc", drop_outliers=True)["n"] == 59


def test_few_tests_widen_the_scatter_and_a_prior_counts_as_tests(tmp_path):
    theta = np.array([0.9, 1.0, 1.1, 1.3, 1.05, 0.95, 1.2, 1.15])
    pd.DataFrame({"test": theta[:5], "calc": 1}).to_csv(tmp_path / "t.csv", index=False)

    def predictive(sample):
        return stats.t(len(sample) - 1, scale=sample.std(ddof=1) * np.sqrt(1 + 1 / len(sample))).std()

    assert model_error(tmp_path / "t.csv", "test", "calc")["predictive_std"] == pytest.approx(predictive(theta[:5]))
    prior = (theta[5:].mean(), theta[5:].std(ddof=1), 3)
    assert model_error(tmp_path / "t.csv", "test", "calc", prior=prior)["predictive_std"] == pytest.approx(
        predictive(theta)
    )


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("1,2\n2,3", "at least 4"),
        ("1,2\n2,0\n3,4\n5,5", "line 3.*zero"),
        ("2,1\n4,2\n6,3\n8,4", "no scatter"),
        ("2,1\n2,2\n2,3\n2,4", "constant"),
    ],
)
def test_unusable_tests_get_a_plain_message(tmp_path, rows, said):
    (tmp_path / "t.csv").write_text("test,calc\n" + rows)
    with pytest.raises(InputError, match=f"t.csv.*{said}"):
        model_error(tmp_path / "t.csv", "test", "calc")


def test_a_site_that_cannot_be_fitted_is_named(tmp_path):
    (tmp_path / "s.csv").write_text("site,load\n" + "".join(f"a,{n}\nb,0\n" for n in range(1, 9)) + "a,\n")
    fitted = fit_load(tmp_path / "s.csv", "load", "site")
    assert ([g["n"] for g in fitted["groups"]], [g["group"] for g in fitted["not_fitted"]]) == ([8], ["b"])
    assert [row["line"] for row in fitted["rejected"]] == [18]


def test_the_public_punching_tests_and_cores(shared_data):
    table = pd.read_excel(shared_data / "punching/Data.xlsx", engine="openpyxl")
    study = model_error(shared_data / "punching/Data.xlsx", "V_test", "V_Rd")
    assert (study["n"], study["mean"]) == (336, pytest.approx((table["V_test"] / table["V_Rd"]).mean()))
    cores = pd.read_csv(shared_data / "cores/bam_cores.csv")
    line = calibrate(cores["rn"].to_numpy(), cores["fc_core"].to_numpy())
    assert line.r_squared == pytest.approx(stats.linregress(cores["rn"], cores["fc_core"]).rvalue ** 2)


@pytest.mark.parametrize(("rows", "said"), [("", "line 1: the table has no rows"), ("A,\nB,x\n", "line 2, column")])
def test_a_lab_table_with_no_usable_row_is_named(tmp_path, rows, said):
    (tmp_path / "snow.csv").write_text("site,load\n" + rows)
    with pytest.raises(InputError, match=f"snow.csv, {said}"):
        fit_load(tmp_path / "snow.csv", "load")
