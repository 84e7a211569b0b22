"""The types that follow a standard, against structuralcodes, published check values, simulation and real tests."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from real_tests import beam_tests, punching_tests, resistance, shear_tests
from scipy import integrate, special, stats

from reliab_tasks import InputError, solve
from reliab_tasks.model.batch import Batch
from reliab_tasks.model.compiled import compile_problem
from reliab_tasks.model.problem import built_in_names
from reliab_tasks.model.validation import parse_problem


@pytest.mark.parametrize("name", built_in_names())
def test_every_variable_states_its_wear_and_every_maximum_its_period(name):
    variables = parse_problem({"model": name}).variables.values()
    assert all(variable.wear and variable.label and variable.kind for variable in variables)
    assert {variable.period for variable in variables if variable.dist == "gumbel"} <= {50}
    assert any(variable.wear != "none" for variable in variables)


@pytest.mark.parametrize("name", built_in_names())
def test_the_reserve_is_finite_when_new_and_falls_with_typical_wear(name):
    model = compile_problem(parse_problem({"model": name}))
    new = model.design()[0]
    reserve = model.reserve.evaluate(new)[0]
    assert 1 < reserve < 100
    for row, variable in enumerate(model.variables):
        is_spare = (name, model.names[row]) == ("rc_shear_stirrups", "fc")  # the example's struts do not govern
        if variable.wear != "none" and not is_spare:
            worn, loss = new.copy(), variable.typical_loss or new[row] / 10
            worn[row] += loss if model.names[row] in ("depth", "front", "e") else -loss
            assert 0 < model.reserve.evaluate(worn)[0] < reserve


def test_published_check_values():
    assert resistance("steel_column", fy=235, alpha=0.34, A=10) / 235 == pytest.approx(0.5565, abs=1e-4)
    by_code = resistance("rc_shear", n=1, db=np.sqrt(1257 * 4 / np.pi)) / (300 / 450) ** 0.25
    assert by_code == pytest.approx(122.884, abs=1e-3)
    assert resistance("masonry_pier") / 1500 == pytest.approx(0.7002, abs=1e-4)
    assert resistance("timber_beam") == pytest.approx(0.8 * 37 * 100 * 220**2 / 6e6)


def test_a_stocky_column_yields_and_a_slender_one_nears_euler():
    assert resistance("steel_column", L=0.3) == pytest.approx(7810 * 0.28)
    assert resistance("steel_column", L=200) == pytest.approx(np.pi**2 * 210 * 7810 / 4000**2, rel=0.015)


@given(st.floats(12, 90), st.floats(80, 1200), st.floats(4, 40))
def test_shear_and_punching_match_structuralcodes(fc, d, db):
    from structuralcodes.codes.ec2_2004 import VRdc

    def capacity(width, bars):
        return VRdc(fc, d, bars * np.pi * db**2 / 4, width, 0, width * d, fc, gamma_c=1) / 1000

    for_size = min(300 / d, 1) ** 0.25 * min(40 / fc, 1) ** 0.5
    assert resistance("rc_shear", fc=fc, d=d, db=db) == pytest.approx(for_size * capacity(300, 4))
    perimeter = 1600 + 4 * np.pi * d
    assert resistance("rc_punching", fc=fc, d=d, db=db) == pytest.approx(capacity(perimeter, perimeter / 100))


@pytest.mark.parametrize("db", [12, 20, 32])
def test_the_column_stays_just_inside_the_interaction_diagram_of_structuralcodes(db):
    from structuralcodes.geometry import RectangularGeometry, add_reinforcement_line
    from structuralcodes.materials.basic import ElasticPlasticMaterial, GenericMaterial
    from structuralcodes.materials.constitutive_laws import ParabolaRectangle
    from structuralcodes.sections import BeamSection

    steel = ElasticPlasticMaterial(E=200000, fy=450, density=7850, eps_su=0.1)
    geometry = RectangularGeometry(400, 400, GenericMaterial(2400, ParabolaRectangle(0.85 * 30)), concrete=True)
    for z in (-150, 150):
        geometry = add_reinforcement_line(geometry, (-150, z), (150, z), db, steel, n=3)
    domain = BeamSection(geometry).section_calculator.calculate_nm_interaction_domain(num=120)
    force, moment = -domain.n, np.abs(domain.m_y)
    total = 450 / 200000 / (0.45 * 350) * 4000**2 / 10  # the second-order eccentricity
    chosen = (force > 0) & (moment > total * force) & (moment < 1000 * force)
    eccentricity = moment[chosen] / force[chosen] - total
    ratio = 1000 * resistance("rc_column", db=db, e0=eccentricity, L2=0.3) / force[chosen]
    assert chosen.sum() > 20
    assert (ratio.min(), ratio.max()) == (pytest.approx(0.92, abs=0.06), pytest.approx(1, abs=0.04))


def test_a_pier_loaded_outside_its_face_fails():
    assert solve({"model": "masonry_pier", "variables": {"e": {"mean": 160}}}).beta < -3


def test_carbonation_is_cover_against_depth():
    result = solve({"model": "carbonation", "variables": {"depth": {"mean": 14}}})
    assert result.beta == pytest.approx(21 / np.hypot(8, 2), abs=0.01)


def lognormal(mean, cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=mean / np.sqrt(1 + cov**2))


@pytest.mark.parametrize(
    ("front", "surface", "mix"),
    [(25, 3, 0.05), (80, 3, 0.05), (60, 0.6, 0.05), (200, 0.5, 0), (10, 3, 0.5), (10, 3, 0.9)],
)
def test_chloride_fails_as_often_as_the_content_at_the_bar_exceeds_the_critical_one(front, surface, mix):
    rng, count = np.random.default_rng(5), 200_000
    reach = special.erfc(rng.normal(50, 8, count) / lognormal(front, 0.25).rvs(count, rng))
    content = mix + (lognormal(surface, 0.4).rvs(count, rng) - mix) * reach
    pf = stats.beta(430 / 81, 1505 / 81, 0.2, 1.8).cdf(content).mean()
    own = {"front": {"mean": front}, "Cs": {"mean": surface}, "C0": mix}
    assert solve({"model": "chloride", "variables": own}).beta == pytest.approx(stats.norm.isf(pf), abs=0.04)


def test_the_mean_of_a_variable_is_a_constant_to_the_solver_and_moves_the_reserve():
    problem = {"resistance": "R + 2 * mean(R)", "load": "20", "variables": {"R": {"mean": 10, "std": 4}}}
    result, model = solve(problem), compile_problem(parse_problem(problem))
    assert (result.beta, result.gamma) == pytest.approx((2.5, 2.5), abs=0.01)
    assert model.reserve.differentiate(Batch.as_designed(model).mean)[1] == {0: pytest.approx(3 / 20)}
    with pytest.raises(InputError, match="name of one variable"):
        solve(problem | {"resistance": "mean(2 * R)"})


@pytest.mark.parametrize("db", [16, 20, 25])
def test_sound_bars_of_any_size_have_no_further_model_error(db):
    own = {"db": {"mean": db}}
    plain = solve({"model": "rc_bending", "variables": own, "resistance": "force * (d - block / 2) / 1e6"})
    result = solve({"model": "rc_bending", "variables": own})
    assert (result.xi, result.beta) == (pytest.approx(plain.xi), pytest.approx(plain.beta, abs=0.02))


def test_corroded_bars_have_both_model_errors():
    fixed = {"fy": 450, "fc": 28, "db": 18, "db0": 20, "d": 450, "Mg": 70}
    force = np.pi * 18**2 * 450
    moment = force * (450 - force / (0.85 * 28 * 300) / 2) / 1e6
    theta = lognormal(1.2 * 0.85, np.sqrt((1 + 0.15**2) * (1 + 0.43**2) - 1))
    variable = stats.gumbel_r(40 - np.euler_gamma * 10 * 6**0.5 / np.pi, 10 * 6**0.5 / np.pi)
    pf = integrate.quad(lambda q: variable.pdf(q) * theta.cdf((70 + q) / moment), 0, 200)[0]
    assert solve({"model": "rc_bending", "variables": fixed}).beta == pytest.approx(stats.norm.isf(pf), abs=0.03)


def test_design_of_must_name_a_variable():
    with pytest.raises(InputError, match="design_of names another variable"):
        solve({"limit_state": "x - x0", "variables": {"x": {"mean": 1, "std": 1}, "x0": {"design_of": "y"}}})


@pytest.mark.parametrize("tests", [punching_tests, beam_tests])
def test_the_model_errors_cover_the_weakest_real_tests(shared_data, tests):
    score = tests(shared_data).score
    assert (score < stats.norm.ppf(0.001)).mean() < 0.005
    assert 0.03 < (score < stats.norm.ppf(0.05)).mean() < 0.07


def test_the_model_error_of_shear_fits_deep_beams_and_shallow_ones(shared_data):
    tests = shear_tests(shared_data)
    assert tests.groupby(tests.d > 500).theta.mean().tolist() == pytest.approx([1.09, 1.09], abs=0.05)
    assert tests.score.min() > stats.norm.ppf(0.01)


def test_a_column_is_as_weak_as_its_weaker_axis():
    assert resistance("steel_column", i=86, i2=50) == pytest.approx(resistance("steel_column", i=50))
    assert resistance("steel_column", L=2.5, L2=5) == pytest.approx(resistance("steel_column", L=5))


@pytest.mark.parametrize(
    ("name", "depth", "more"), [("masonry_pier", "t", {"e": 0}), ("rc_column", "h", {"e0": 20, "n": 2})]
)
def test_turning_a_section_about_changes_nothing(name, depth, more):
    turned = [resistance(name, **{depth: first, "b": second}, **more) for first, second in ((250, 600), (600, 250))]
    assert turned[0] == pytest.approx(turned[1])
