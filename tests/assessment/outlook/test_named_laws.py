"""Where a named law's clock starts. The bar's k is R / 100, and 2 by design."""

import numpy as np
import pytest
from estates import AS_OF, years
from stages import looked_ahead, one_element_each

BAR = {"resistance": "R", "load": "Q", "variables": {"R": {"mean": 200, "std": 2}, "Q": {"mean": 100, "std": 10}}}


def residual(folder, surveys, repaired=None, built="1970-06-01"):
    readings = {"A": [(year, "R", [value] * 3) for year, value in surveys.items()]}
    events = [("A", repaired, "repair")] if repaired else []
    table, _ = looked_ahead(one_element_each(folder, BAR, readings, built, "deterioration: linear", events))
    return table.at["A", "residual_years"] + years(f"{max(surveys)}-06-01", AS_OF)


@pytest.mark.parametrize(
    ("surveys", "repaired", "rate"),
    [
        ({2000: 170, 2020: 165}, "2001-06-01", 0.05 / 20),  # from the survey before the repair
        ({2000: 150, 2020: 180}, "2010-06-01", 0.2 / 10),  # restored, so from the design
        ({2020: 175}, "2010-06-01", 0.25 / 50),  # nothing shows what the repair did
        ({2010: 160, 2020: 150}, "2019-06-01", 0.01),  # too soon after it for a rate of its own
    ],
)
def test_the_loss_before_a_repair_is_not_charged_to_the_years_after_it(tmp_path, surveys, repaired, rate):
    assert residual(tmp_path, surveys, repaired) == pytest.approx((surveys[2020] / 100 - 1) / rate, rel=1e-3)


def test_no_rate_is_drawn_from_under_five_years_of_service(tmp_path):
    assert np.isnan(residual(tmp_path / "young", {2005: 190}, built="2001-06-01"))
    assert residual(tmp_path / "older", {2007: 190}, built="2001-06-01") == pytest.approx(0.9 / 0.1 * 6, rel=1e-3)


def test_a_survey_too_early_for_a_rate_is_no_longer_enough_after_five_years(tmp_path):
    readings, built = {name: [(2023, "R", [200] * 3)] for name in ("new", "older")}, ["2022-01-01", "2019-01-01"]
    estate = one_element_each(tmp_path, BAR | {"highest_beta": 12}, readings, built, "deterioration: parabola")
    estate.run(pages="0")
    assert [estate.structure(name)["category"] for name in readings] == ["adequate", "unconfirmed"]
