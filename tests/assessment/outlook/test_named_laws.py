"""Where a named law's clock starts. The bar's k is R / 100, and 2 by design."""

import numpy as np
import pytest
from estates import AS_OF, years
from stages import looked_ahead, one_element_each

BAR = {"resistance": "R", "load": "Q", "variables": {"R": {"mean": 200, "std": 2}, "Q": {"mean": 100, "std": 10}}}


def residuals(folder, cases, built="1970-06-01"):
    """From the latest survey of each structure. A case is its surveys, and the date of a repair or None."""
    readings = {name: [(year, "R", [value] * 3) for year, value in own.items()] for name, (own, _) in cases.items()}
    events = [(name, repaired, "repair") for name, (_, repaired) in cases.items() if repaired]
    table, _ = looked_ahead(one_element_each(folder, BAR, readings, built, "deterioration: linear", events))
    return {
        name: table.at[name, "residual_years"] + years(f"{max(own)}-06-01", AS_OF) for name, (own, _) in cases.items()
    }


def test_the_loss_before_a_repair_is_not_charged_to_the_years_after_it(tmp_path):
    cases = {
        "from the survey before the repair": ({2000: 170, 2020: 165}, "2001-06-01", 0.05 / 20),
        "restored, so from the design": ({2000: 150, 2020: 180}, "2010-06-01", 0.2 / 10),
        "nothing shows what the repair did": ({2020: 175}, "2010-06-01", 0.25 / 50),
        "too soon after it for a rate of its own": ({2010: 160, 2020: 150}, "2019-06-01", 0.01),
    }
    expected = {name: (surveys[2020] / 100 - 1) / rate for name, (surveys, _, rate) in cases.items()}
    assert residuals(tmp_path, {name: case[:2] for name, case in cases.items()}) == pytest.approx(expected, rel=1e-3)


def test_no_rate_is_drawn_from_under_five_years_of_service(tmp_path):
    found = residuals(tmp_path, {"young": ({2005: 190}, None), "older": ({2007: 190}, None)}, built="2001-06-01")
    assert np.isnan(found["young"])
    assert found["older"] == pytest.approx(0.9 / 0.1 * 6, rel=1e-3)


def test_a_survey_too_early_for_a_rate_is_no_longer_enough_after_five_years(tmp_path):
    readings, built = {name: [(2023, "R", [200] * 3)] for name in ("new", "older")}, ["2022-01-01", "2019-01-01"]
    estate = one_element_each(tmp_path, BAR | {"highest_beta": 12}, readings, built, "deterioration: parabola")
    estate.run(pages="0")
    assert [estate.structure(name)["category"] for name in readings] == ["adequate", "unconfirmed"]
