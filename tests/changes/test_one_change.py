"""One change on an assessed portfolio, and a design as it is typed, on bars whose β is one integral."""

import json

import numpy as np
import pytest
from bars import BAR, VARIABLES, beta, load_law, strength_law
from estates import AS_OF, Estate
from pytest import approx
from scipy import stats

from reliab_tasks.ingest.config import load_config
from reliab_tasks.scenarios.design import weakest_design
from reliab_tasks.scenarios.elements import Change, answers, assessed_today, elements_of

STRENGTH = VARIABLES["R"] | {"plausible": [100, 600], "measurable": False}
TYPE = BAR | {"variables": VARIABLES | {"R": STRENGTH}, "repairs": {"plate": {"cost": 1, "factor": 1.3}}}


@pytest.fixture(scope="module")
def portfolio(tmp_path_factory):
    estate = Estate.at(
        tmp_path_factory.mktemp("bars"),
        "method: auto",
        " " + json.dumps({"bar": TYPE}),
        structures="structure_id,built\nweak,1976\nsound,1976\n",
        elements="structure_id,element_id,R\nweak,E,260\nsound,E,340\n",
        surveys="structure_id,element_id,date,variable,value\n",
    )
    return load_config(estate.config).portfolio, estate.ingest()


@pytest.fixture(scope="module")
def assessed(portfolio):
    return assessed_today(*portfolio, AS_OF)


@pytest.mark.parametrize(
    ("change", "name", "case", "answer"),
    [
        (Change("load", "bar", "G", 30), "sound", {"strength": 340, "dead": 70}, "falls_below"),
        (Change("repair", "bar", "plate"), "weak", {"strength": 260 * 1.3}, "reaches"),
    ],
)
def test_beta_is_that_of_the_changed_element(portfolio, assessed, change, name, case, answer):
    (row,) = answers(assessed, change, elements_of(portfolio[1], "bar", name, "")).to_dict("records")
    assert (row["structure_id"], row["answer"], row["beta"]) == (name, answer, approx(beta(**case), abs=0.03))


def test_one_reading_doubles_the_variance(portfolio, assessed):
    found = answers(assessed, Change("value", "bar", "R", 320), elements_of(portfolio[1], "bar", "weak", ""))
    strength = np.linspace(0, 1500, 20_001)
    chance = np.trapezoid(strength_law(320, 0.12 * 2**0.5).pdf(strength) * load_law(50).sf(strength - 40), strength)
    assert found["beta"].item() == approx(stats.norm.isf(chance), abs=0.03)


def test_a_slip_of_the_unit_is_not_called_safe(portfolio, assessed):
    found = answers(assessed, Change("value", "bar", "R", 2800), elements_of(portfolio[1], "bar", "", ""))
    assert found["answer"].tolist() == ["unknown"] * 2


def test_the_design_is_that_of_the_weakest_element(portfolio):
    design = weakest_design(*portfolio, "bar")
    assert (design.element, design.target, design.result.xi) == ("weak, E", 3.8, approx(260 / 140))
    assert design.result.beta == approx(beta(strength=260), abs=0.03)
