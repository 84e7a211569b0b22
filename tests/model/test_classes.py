"""Variables that are given by a class or a characteristic value, against scipy's laws."""

import numpy as np
import pytest
from bars import strength_law
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from reliab_tasks import InputError
from reliab_tasks.model.materials import materials, strength_of
from reliab_tasks.model.validation import parse_problem


def built_in(model, name, value):
    return parse_problem({"model": model, "variables": {name: value}}).variables[name]


def own(**variables):
    usual = {"R": {"mean": 300, "cov": 0.1}, "S": {"mean": 100, "cov": 0.1}}
    return parse_problem({"resistance": "R", "load": "S", "variables": usual | variables}).variables


def yearly_fractile(variable, years):
    """Of a Gumbel load whose moments are those of its largest value in so many years."""
    scale = variable.design_std * 6**0.5 / np.pi
    return stats.gumbel_r(variable.design_mean - scale * (np.euler_gamma + np.log(years)), scale).ppf(0.98)


@pytest.mark.parametrize(
    ("model", "name", "text", "strength", "cov"),
    [
        ("steel_corrosion", "fy", "S235", 235, 0.08),
        ("steel_corrosion", "fy", "s 355 J2", 355, 0.08),
        ("steel_corrosion", "fy", "С245", 245, 0.08),
        ("steel_corrosion", "fy", "S275JR+AR", 275, 0.08),
        ("steel_corrosion", "fy", "С345-3", 325, 0.08),
        ("rc_bending", "fy", "B500B", 500, 0.07),
        ("rc_bending", "fy", "А-III", 400, 0.07),
        ("rc_bending", "fc", "В30 W6 F150", 24, 0.15),
        ("rc_bending", "fc", "C30/37", 30, 0.15),
        ("rc_bending", "fc", "В22,5", 18, 0.15),
        ("rc_bending", "fc", "B25", 20, 0.15),
        ("timber_beam", "fm", "C30", 30, 0.25),
        ("timber_beam", "fm", {"class": "SS", "classes": {"SS": "C24"}, "cov": 0.2}, 24, 0.2),
    ],
)
def test_a_class_names_the_five_per_cent_fractile(model, name, text, strength, cov):
    assert strength_law(built_in(model, name, text).design_mean, cov).ppf(0.05) == approx(strength)


def test_a_mark_of_brick_or_mortar_names_the_mean():
    assert (built_in("brick_pier", "fb", "М125").design_mean, built_in("brick_pier", "fmo", "M50").design_mean) == (
        12.5,
        5,
    )


@given(st.floats(1, 1000), st.floats(0.01, 0.5), st.sampled_from(["normal", "lognormal", "weibull"]), st.booleans())
def test_a_strengths_law_has_the_characteristic_value_that_was_given(value, cov, dist, by_std):
    scatter = {"std": cov * value} if by_std else {"cov": cov}
    variable = own(R={"characteristic": value, "dist": dist} | scatter)["R"]
    mean, std = variable.design_mean, variable.design_std
    if dist == "weibull":
        shapes = np.geomspace(0.5, 500, 4000)
        shape = np.interp(-std / mean, -stats.weibull_min.std(shapes) / stats.weibull_min.mean(shapes), shapes)
        law = stats.weibull_min(shape, scale=mean / stats.weibull_min.mean(shape))
    else:
        law = stats.norm(mean, std) if dist == "normal" else strength_law(mean, std / mean)
    assert law.ppf(0.05) == approx(value, rel=1e-3)


def test_a_variable_load_names_the_largest_of_a_year_once_in_fifty_and_a_permanent_one_its_mean():
    snow = built_in("steel_beam_snow", "s", {"characteristic": 0.6})
    assert (yearly_fractile(snow, 50), snow.design_std / snow.design_mean) == approx((0.6, 0.2))
    assert yearly_fractile(own(S={"characteristic": 9, "period": 1, "cov": 0.3})["S"], 1) == approx(9)
    assert own(S={"characteristic": 9})["S"].design_mean == 9


def test_a_mean_beside_a_characteristic_value_stands_and_keeps_its_ratio():
    variable = built_in("steel_corrosion", "fy", {"class": "S235", "mean": 300})
    assert variable.design_mean == 300
    assert variable.mean_for(np.array([355.0])) == approx(300 * 355 / 235)


@pytest.mark.parametrize(
    ("variable", "said"),
    [
        ("C30", "may be a class of concrete or timber"),
        ("S999", "neither a number nor a known class"),
        ({"class": "C30", "material": "concrete"}, "cube or the cylinder"),
        ({"class": "M10", "material": "mortar"}, "{M10: 1} or {M10: 10}"),
        ({"class": "C24", "material": "steel"}, "It is one of timber"),
        ({"class": "S235", "unit": "kPa"}, "in MPa"),
        ({"mean": 5, "cov": 0.1, "gamma": 0.9}, "give its `action`"),
        ({"class": "S235", "action": "variable", "kind": "strength"}, "only a load"),
        ({"class": "S235", "characteristic": 275}, "not both"),
        ({"class": "S355", "mean": 280, "cov": 0.1}, "lies below its mean"),
        ({"characteristic": 235}, "give its scatter"),
        ({"characteristic": 235, "cov": 0.7}, "no normal law"),
        ({"mean": 1, "cov": 0.1, "material": "stel"}, 'Did you mean "steel"'),
    ],
)
def test_what_is_unclear_is_refused(variable, said):
    with pytest.raises(InputError) as error:
        own(R=variable)
    assert said in str(error.value)


def test_every_choice_that_is_offered_for_an_unclear_name_is_known():
    for material, about in materials().items():
        for name, unclear in about.ambiguous.items():
            assert len({strength_of(name, material, {name: meant}) for meant in unclear.may_be}) > 1
