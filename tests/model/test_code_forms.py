"""Each strength type's utilization, against structuralcodes or a hand calculation."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

from reliab_tasks.assessment.evidence.code_rules import CodeRules
from reliab_tasks.model.batch import Batch
from reliab_tasks.model.code import Code
from reliab_tasks.model.compiled import compile_problem
from reliab_tasks.model.problem import built_in, built_in_names
from reliab_tasks.model.validation import parse_problem

STRENGTH_TYPES = [name for name in built_in_names() if built_in(name).get("limit") != "durability"]


def rules_of(name, **variables):
    return CodeRules(compile_problem(parse_problem({"model": name, "variables": variables})), Code())


def utilization(name, **variables):
    rules = rules_of(name, **variables)
    assert rules.lack is None
    return rules.as_designed(Batch.as_designed(rules.model)).item()


def stated(**values):
    return {name: {"characteristic": value} for name, value in values.items()}


def design_load(permanent, variable):
    return 1.35 * permanent + 1.5 * variable


def drawn(**ranges):
    """Eight seeded cases, each value uniform in its range."""
    rng = np.random.default_rng(25)
    return [{name: float(rng.uniform(*ends)) for name, ends in ranges.items()} for _ in range(8)]


def pier_factor(height, thickness, eccentricity):
    """Φ by Annex G's form for E = 1000 f, which differs from the general one by its rounding."""
    ratio = max(eccentricity / thickness, 0.05)
    return (1 - 2 * ratio) * math.exp(-(((height / thickness - 2) / (23 - 37 * ratio)) ** 2) / 2)


@pytest.mark.parametrize("name", STRENGTH_TYPES)
def test_no_model_error_enters_the_check(name):
    errors = {key: {"mean": 1.3} for key in built_in(name)["variables"] if key.startswith("theta")}
    assert utilization(name, **errors) == pytest.approx(utilization(name))


@pytest.mark.parametrize("name", STRENGTH_TYPES)
def test_a_default_is_given_by_its_mean_and_a_random_strength_has_its_material(name):
    for variable in parse_problem({"model": name}).variables.values():
        assert not variable.is_by_characteristic
        assert variable.material or variable.kind != "strength" or variable.is_constant


def test_a_tie():
    assert utilization("steel_corrosion", fy="S235", **stated(G=180, Q=120)) == pytest.approx(423 / (235 * 2.4))


def test_a_roof_beam_has_no_factor_on_its_shape():
    moment = design_load(1.2, 0.8 * 1.5) * 4 * 81 / 8
    assert utilization("steel_beam_snow", fy="S275", **stated(g=1.2, s=1.5)) == pytest.approx(moment / (275 * 0.953))


@pytest.mark.parametrize("gamma", [1.0, 1.1])
def test_a_steel_columns_slenderness_has_no_factor(gamma):
    found = utilization("steel_column", fy={"class": "S235", "gamma": gamma}, alpha=0.34, **stated(G=400, Q=200))
    assert found == pytest.approx(840 / (0.5565 * 7.81 * 235 / gamma), rel=2e-4)  # the published χ for L/i of 100


def test_a_concrete_beam():
    force = 4 * math.pi * 100 * 500 / 1.15
    moment = force * (450 - force / (17 * 300) / 2) / 1e6
    found = utilization("rc_bending", fy="B500", fc="C30/37", **stated(Mg=70, Mq=40))
    assert found == pytest.approx(design_load(70, 40) / moment)


def column_by_structuralcodes(eccentricity):
    """The design force in kN of the default column in C30/37 and B500, on the full interaction diagram."""
    from structuralcodes.geometry import RectangularGeometry, add_reinforcement_line
    from structuralcodes.materials.concrete import ConcreteEC2_2004
    from structuralcodes.materials.reinforcement import ReinforcementEC2_2004
    from structuralcodes.sections import BeamSection

    steel = ReinforcementEC2_2004(fyk=500, Es=200000, ftk=500, epsuk=0.075)
    geometry = RectangularGeometry(400, 400, ConcreteEC2_2004(30, alpha_cc=0.85))
    for z in (-150, 150):
        geometry = add_reinforcement_line(geometry, (-150, z), (150, z), 20, steel, n=3)
    domain = BeamSection(geometry).section_calculator.calculate_nm_interaction_domain(num=120)
    force = -domain.n[domain.n < 0]
    arms = np.abs(domain.m_y[domain.n < 0]) / force
    order = np.argsort(arms)
    second_order = 500 / 1.15 / 200000 / (0.45 * 350) * 4000**2 / 10
    return np.interp(eccentricity + second_order, arms[order], force[order]) / 1000


@pytest.mark.parametrize("e0", [150, 400])
def test_a_concrete_column_is_near_the_interaction_diagram_of_structuralcodes(e0):
    found = utilization("rc_column", fy="B500", fc="C30/37", e0={"mean": e0}, **stated(G=300, Q=100))
    assert 0.97 < found / (design_load(300, 100) / column_by_structuralcodes(e0)) < 1.12


def test_a_concrete_columns_bars_are_weakened_by_their_factor():
    """In the default column, stronger bars add more curvature than strength. Its type may serve eccentric ones too."""
    rules = rules_of("rc_column")
    design = Batch.as_designed(rules.model)
    row = rules.model.names.index("fy")
    fractile = stats.lognorm(math.sqrt(math.log1p(0.07**2)), scale=450 / math.hypot(1, 0.07)).ppf(0.05)
    assert rules.characteristic(design, design)[row, 0] * rules.multiplier[row] == pytest.approx(fractile / 1.15)


def test_a_concrete_column_has_a_least_eccentricity():
    found = [utilization("rc_column", b=800, e0={"mean": e0}) for e0 in (0, 20, 30)]
    assert found[0] == pytest.approx(found[1], rel=1e-9)
    assert found[2] > found[1]


@pytest.mark.parametrize("case", drawn(fck=(12, 80), d=(100, 700), db=(5, 32)))
def test_shear_and_punching_match_structuralcodes(case):
    from structuralcodes.codes.ec2_2004 import VRdc

    fck, d, db = case.values()
    own = {"d": {"mean": d}, "db": {"mean": db}} | stated(fc=fck, G=26, Q=13)

    def capacity(width, bars):
        return VRdc(fck, d, bars * math.pi * db**2 / 4, width, 0, width * d, fck / 1.5) / 1000

    assert utilization("rc_shear", **own) == pytest.approx(54.6 / capacity(300, 4))
    perimeter = 1600 + 4 * math.pi * d
    assert utilization("rc_punching", **own) == pytest.approx(1.15 * 54.6 / capacity(perimeter, perimeter / 100))


@pytest.mark.parametrize(
    "case",
    [*drawn(fck=(12, 60), dw=(5, 14), s=(70, 300)), {"fck": 12, "dw": 16, "s": 75}, {"fck": 40, "dw": 6, "s": 300}],
)
def test_stirrups_match_structuralcodes_at_the_best_angle(case):
    from structuralcodes.codes.ec2_2004 import VRdmax, VRds

    fck, dw, s = case.values()

    def capacity(angle):
        ties = VRds(2 * math.pi * dw**2 / 4, s, 405, angle, 500)
        return min(ties, VRdmax(300, 405, fck, angle, 0, 300 * 500, fck / 1.5)) / 1000

    angles = (math.degrees(math.atan(0.4)), 45)
    best = optimize.minimize_scalar(lambda angle: -capacity(angle), bounds=angles, options={"xatol": 1e-7})
    found = utilization("rc_shear_stirrups", fy="B500", dw={"mean": dw}, s=s, **stated(fc=fck, G=26, Q=13))
    assert found == pytest.approx(54.6 / -best.fun, rel=1e-5)


@pytest.mark.parametrize(("width", "for_area"), [(1000, 1), (250, 0.8875)])
def test_a_masonry_pier(width, for_area):
    capacity = for_area * 0.7002 * width * 0.25 * 5 / 2.5  # the published Φ for h/t of 12 and e/t of 0.1
    found = utilization("masonry_pier", b=width, **stated(f=5, G=100, Q=30))
    assert found == pytest.approx(180 / capacity, rel=1e-4)


@pytest.mark.parametrize(
    ("fb", "fmo", "counted"), [(11, 4.5, (11, 4.5)), (4, 15, (4, 8)), (30, 30, (30, 20)), (90, 10, (75, 10))]
)
def test_a_brick_pier_takes_the_codes_equation_within_its_limits(fb, fmo, counted):
    fk = 0.8 * 0.55 * counted[0] ** 0.7 * counted[1] ** 0.3
    capacity = pier_factor(2800, 510, 25) * 510 * 1.29 * fk / 2.5
    own = {"fb": {"mean": fb}, "fmo": {"mean": fmo}, "t": {"mean": 510}, "b": 1290, "h": 2.8}
    assert utilization("brick_pier", **own, **stated(G=400, Q=50)) == pytest.approx(615 / capacity, rel=1e-3)


def test_a_bricks_factor_is_the_masonrys_and_falls_once():
    assert utilization("brick_pier", fb={"gamma": 2}) == pytest.approx(utilization("brick_pier") * 2 / 2.5)


@pytest.mark.parametrize(("q", "load", "k_mod"), [(1.5, 4.275, 0.8), (0.2, 2.025, 0.6), (0, 2.025, 0.6)])
def test_a_timber_beam_is_also_checked_under_its_permanent_load_alone(q, load, k_mod):
    capacity = k_mod * 24 / 1.3 * 100 * 220**2 / 6e6
    found = utilization("timber_beam", fm="C24", **stated(g=1.5), q={"characteristic": q} if q else 0)
    assert found == pytest.approx(load * 0.8 * 4.5**2 / 8 / capacity)


@pytest.mark.parametrize(
    ("name", "bed", "bearing"), [("platform_joint", 0.125, 113.4), ("platform_joint_one_sided", 0.2, 90)]
)
def test_a_joint(name, bed, bearing):
    for_mortar = 1 - (2 - bed) * bed / (1 + 2 * 10 / (30 / 17 * 18))
    capacity = 18 / 1.5 * for_mortar * (1 - (1 - 15 / 18) ** 2) * bearing
    assert utilization(name, Rm="M100", **stated(Rbw=18, Rbp=15, N=600)) == pytest.approx(900 / capacity)


@pytest.mark.parametrize(("wall", "stress"), [(4, 275), (2, 21150 * 2 / 193.7)])
@pytest.mark.parametrize(("given", "height"), [(5, 5), (0, 10)])
def test_a_pole_with_a_banner(wall, stress, given, height):
    inertia = math.pi / 4 * (96.85**4 - (96.85 - wall) ** 4)
    moment = 1.5 * 1.1 * 0.7 * (0.8 * 1.937 * 5 + 0.25 * 10 + 1.8 * 2 * height)
    own = {"fy": {"class": "S275", "gamma": 1.05}, "t": {"mean": wall}, "D": 193.7, "A_sign": 2, "H_sign": given}
    found = utilization("steel_pole", **own, **stated(q=0.7))
    assert found == pytest.approx(moment / (stress / 1.05 * inertia / 96.85 / 1e6))
