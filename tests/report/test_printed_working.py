"""The printed numbers give the printed results, and those are the results of the run."""

import random

import pytest
from bars import BAR, estate_of
from calculator import steps_from_the_table, steps_of_document, steps_of_page
from estates import Estate
from pytest import approx

from reliab_flows import pipeline
from reliab_flows.request import Request
from reliab_flows.runners import Runner
from reliab_tasks import InputError
from reliab_tasks.model.problem import built_in_names

JOIST = {
    "unit": "kN·m",
    "let": {"modulus": "b * h**2 / 6"},
    "steps": {"modulus": {"symbol": "W", "unit": "mm³", "label": "Section modulus"}},
    "resistance": "fm * modulus / 1e6",
    "load": "M",
    "variables": {
        "fm": {"mean": 37, "std": 5, "unit": "MPa", "symbol": "f_m"},
        "b": 100,
        "h": 240,
        "M": {"mean": 12, "std": 2, "unit": "kN·m"},
    },
}
ABC = {"a": {"mean": 3.7, "std": 0.3}, "b": {"mean": -1.25, "std": 0.1}, "c": {"mean": 0.00002, "cov": 0.1}}
OWN = {
    "joist": JOIST,
    "bar": BAR,
    "paired": {"resistance": "a * 4", "load": "-b * 5", "variables": ABC, "correlation": [["a", "b", -0.4]]},
    "margin": {"limit_state": "a - b**2 - 1e4 * c", "variables": ABC},
    "close": {"resistance": "(a + 5000) - 5000", "load": "-b", "let": {}, "variables": ABC},
    "cancels": {"let": {"x": "a / 3 + 5000"}, "resistance": "3 * (x - 5000)", "load": "-b", "variables": ABC},
}
SHAPES = (
    *("({} + {})", "({} - {})", "({} * {})", "{} * {}", "{} - {}", "{} / (2 + abs({}))", "-{}", "-({})**2"),
    *("({})**2", "sqrt(abs({}) + 1)", "min({}, {})", "max({}, 1.5, {})", "log(2 + ({})**2)", "exp(-abs({}))"),
    *("where({} > 1.1, {}, {})", "({} < 0.7) * {}", "atan({})", "cos({})", "log10(3 + abs({}))", "2**-abs({})"),
    "{} / 4 / 2 * {}",
)
RANDOM = 20


def random_formula(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "pi", "2.5", "1e-7"])
    shape = rng.choice(SHAPES)
    return shape.format(*(random_formula(rng, rng.randrange(depth)) for _ in range(shape.count("{}"))))


def random_type(seed):
    rng = random.Random(seed)
    let = {"x": random_formula(rng, 4), "y": f"{random_formula(rng, 3)} - x"}
    return {"let": let, "resistance": "4 * a + atan(y)", "load": "-5 * b", "variables": ABC}


WORKS = [("loaded", "2020-01-01", "load_change", 1.15), ("loaded", "2021-01-01", "strengthening", 1.4)]
BUILT_IN = {name: {"model": name} for name in built_in_names()}
TYPES = BUILT_IN | OWN | {f"random{seed}": random_type(seed) for seed in range(RANDOM)}


def with_documents(estate, lang):
    out = estate.folder / lang
    pipeline.render_again(Request.of(estate.config, out, estate.db, lang=lang, docx=True), None, Runner())
    return out


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    elements = {name: {"type": name} for name in TYPES} | {"loaded": {}, "worn": {"type": "steel_corrosion"}}
    readings = [("worn", "2012-05-01", "t", [11.2, 11.0, 11.3]), ("worn", "2022-05-01", "t", [10.4, 10.1, 10.6])]
    events = WORKS
    return estate_of(tmp_path_factory.mktemp("printed"), elements, events, readings, types=TYPES, method="form")


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    """With the code's check."""
    elements = {name: {"type": name} for name in BUILT_IN} | {"loaded": {"type": "rc_bending"}}
    events = WORKS
    readings = [("rc_column", "2025-05-01", "fc", [31, 35, 38, 40, 33])]
    folder = tmp_path_factory.mktemp("checked")
    return estate_of(folder, elements, events, readings, types=BUILT_IN, method="form", code="en1990")


def faults(steps):
    return [step for step in steps if not step.holds]


@pytest.mark.parametrize("name", [*TYPES, "loaded", "worn"])
def test_the_printed_numbers_give_the_printed_results(estate, name):
    page = estate.page(name)
    steps = steps_of_page(page)
    assert faults(steps) == []
    assert faults(steps_from_the_table(page)) == []
    printed = {step.symbol: step.value for step in steps}
    stored = estate.element(name)
    assert printed["γ"] == approx(stored["gamma_projected"], abs=0.00501)
    assert printed.get("ξ", float("nan")) == approx(stored["xi_projected"], abs=0.00501, nan_ok=True)


def test_the_code_check_ends_in_the_stored_utilization(checked):
    stored = checked.table("elements").set_index("structure_id")["code_utilization"].dropna()
    assert len(stored) >= 10
    for name, utilization in stored.items():
        steps = steps_of_page(checked.page(name))
        assert faults(steps) == []
        assert (steps[-1].symbol, steps[-1].value) == ("U", approx(utilization, abs=0.00501))


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_a_document_has_the_working_of_its_page(checked, lang):
    out = with_documents(checked, lang)
    for name, report in checked.table("structures")[["structure_id", "report"]].to_numpy():
        on_the_page = steps_of_page((out / report).read_text("utf-8"))
        steps = steps_of_document(out / f"documents/{name}.docx")
        assert len(steps) >= 3
        assert faults(steps) == []
        assert [step.printed for step in steps] == [step.printed for step in on_the_page]


def test_the_working_is_that_of_a_hand_calculation(estate):
    modulus = 100 * 240**2 / 6
    resistance = 37 * modulus / 1e6
    deviation = ((5 * modulus / 1e6) ** 2 + 2**2) ** 0.5
    by_hand = [modulus, resistance, 12, deviation, resistance / 12, (resistance - 12) / deviation]
    steps = steps_of_page(estate.page("joist"))
    assert [step.symbol for step in steps] == ["W", "R¯", "Q¯", "S", "ξ", "γ"]
    assert [step.value for step in steps] == approx(by_hand, abs=0.005)
    assert "Section modulus" in estate.page("joist")
    assert "960000\u00a0mm³" in estate.page("joist")


def test_works_multiply_the_resistance_and_a_change_of_load_the_load(estate, checked):
    page = estate.page("loaded")
    printed = {step.symbol: step.value for step in steps_of_page(page)}
    assert [printed["R¯"], printed["Q¯"]] == approx([1.4 * 280, 1.15 * 140])
    assert "Resistance 392" in page  # on the chart
    assert "Load 161" in page
    before, after = (steps_of_page(checked.page(name))[-3:-1] for name in ("rc_bending", "loaded"))
    assert [own.value / then.value for then, own in zip(before, after, strict=True)] == approx([1.4, 1.15], rel=0.002)


@pytest.mark.parametrize("name", built_in_names())
def test_a_built_in_type_names_each_result_and_shows_no_code(checked, name):
    page = checked.page(name)
    assert page.count('<p class="step"><small>') == page.count('<p class="step">')
    assert "**" not in page


# The event of each pitted bar, then its resistance, its load and the deviation of their difference.
PITS = {
    "added": (("2020-01-01", "load_change", None, "G", 20), 120, 100, 10),
    "raised": (("2025-09-01", "load_change", 1.25), 120, 100, (6**2 + 10**2) ** 0.5),
    "plated": (("2025-09-01", "strengthening", 1.01), 121.2, 80, (6.06**2 + 8**2) ** 0.5),
}


@pytest.fixture(scope="module")
def pitted(tmp_path_factory):
    variables = {
        "t": {"mean": 12, "std": 0.3, "wear": "none"},
        "G": {"mean": 20, "std": 0},
        "Q": {"mean": 60, "std": 8},
    }
    types = {"bar": {"resistance": "t * 20", "load": "G + Q", "highest_beta": 15, "variables": variables}}
    readings = [(name, "2025-06-01", "t", [*[11.8, 11.9, 12.0] * 10, 6]) for name in PITS]
    events = [(name, *event) for name, (event, *_) in PITS.items()]
    confirmed = {"confirm": [{"structure_id": name, "variable": "t", "value": 6} for name in PITS]}
    settings = {"types": types, "reading": confirmed, "beta_target": 4.2}
    return estate_of(tmp_path_factory.mktemp("pitted"), {name: {} for name in PITS}, events, readings, **settings)


@pytest.mark.parametrize("name", PITS)
def test_a_weak_spot_is_worked_at_its_own_reading_with_the_events_in_force(pitted, name):
    _, resistance, load, deviation = PITS[name]
    steps = steps_of_page(pitted.page(name))
    beta = (resistance - load) / deviation
    assert faults(steps) == []
    assert [step.value for step in steps[-5:]] == approx(
        [resistance, load, deviation, resistance / load, beta], abs=0.006
    )
    assert pitted.structure(name)["category"] == "deficient"
    assert f"β is {beta:.2f}" in pitted.structure(name)["reasons"]


@pytest.mark.parametrize(("working", "count"), [("worst", 2), ("all", 4)])
def test_the_least_safe_and_the_failing_are_worked_unless_all_are_asked_for(tmp_path, working, count):
    loads = {"s/a": 0, "s/b": 10, "s/c": 90, "s/d": 100}
    estate = estate_of(tmp_path, {name: {"G": load} for name, load in loads.items()}, report={"working": working})
    assert [step.value for step in steps_of_page(estate.page("s")) if step.symbol == "Q¯"] == [200, 190, 110, 100][
        :count
    ]


def test_a_step_must_name_a_result(tmp_path):
    types = "\n  bar: {let: {area: R}, steps: {aria: {unit: m}}, limit_state: area, variables: {R: {mean: 9, std: 1}}}"
    with pytest.raises(InputError, match=r'"aria" is not a name of `let`\. Did you mean "area"'):
        Estate.at(tmp_path, types=types).run()
