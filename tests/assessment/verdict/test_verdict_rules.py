"""One estate, with a structure for each case. The tie meets its target down to about 8.6 mm."""

import io
import re
from types import SimpleNamespace

import pandas as pd
import pytest
from clean_surveys import flagged, sound_estate
from estates import ROOT, Estate, query
from PIL import Image

from reliab_flows.request import Standing
from reliab_flows.summary import worst_table
from reliab_tasks.assessment.verdict.rules import RULES
from reliab_tasks.report.terms import TERMS

TYPES = """
  tie: {model: steel_corrosion, variables: {G: {mean: 150}, Q: {mean: 100}}}
  guessed: {model: steel_corrosion, variables: {G: {mean: 150}, Q: {mean: 100}}}
  joint: {model: platform_joint, variables: {N: {mean: 600}}}
  roof: {model: steel_beam_snow}
  cover: {model: carbonation}
  slab: {partial_factors: {gamma_m: 1.3, gamma_f: 1.3, cov_r: 0.08, cov_q: 0.14}}
  bar:
    resistance: t * 20
    load: Q
    highest_beta: 15
    variables: {t: {mean: 12, std: 0.3, wear: none}, Q: {mean: 100, std: 8}}
  house:
    conditions: {state: {grades: [good, fair, poor, bad], deficient: poor, critical: bad}}
  shed:
    conditions: {index: {best: 100, worst: 0}}
"""
SETTINGS = """
unconfirmed: [element_types.guessed.variables.G]
calibrations: {rebound: {pairs: pairs.csv, reading: rebound, measured: core, variable: Rbw}}
reading:
  confirm: [{structure_id: real pit, variable: t, value: 6}, {structure_id: real core, variable: Rbw}]
  dismiss: [{text: Rust by the anchor}]
"""
NOW, BEFORE = "2025-06-01", "2018-06-01"


def about(mean, count=6):
    return [round(mean + step, 2) for step in [-0.1, 0, 0.1] * (count // 3)]


SOUND, SLAB_CORES = (NOW, "t", about(11.7)), (NOW, "Rbp", [14, 14.5, 15])
# The type and readings of each structure, then its category and the rules that keep it from green.
CASES = {
    "sound": ("tie", [(BEFORE, "t", about(11.8)), SOUND], "adequate", ""),
    "mortar unread": ("joint", [(NOW, "Rbw", [16, 17, 18]), SLAB_CORES], "adequate", ""),
    "slab unread": ("joint", [(NOW, "Rbw", [16, 17, 18])], "unconfirmed", "read soon"),
    "constant unread": ("slab", [(NOW, "load_ratio", [1, 1, 1])], "unconfirmed", "read"),
    "cover unread": ("cover", [(NOW, "depth", about(5))], "unconfirmed", "read"),
    "old": ("tie", [("2014-06-01", "t", about(11.9)), (NOW, "fy", [280, 285])], "unconfirmed", "recent"),
    "repaired": ("tie", [(BEFORE, "t", about(11.9)), (NOW, "fy", [280, 285])], "unconfirmed", "recent"),
    "pit": ("bar", [(NOW, "t", [*about(11.9, 30), 6])], "watch", "section outlier"),
    "real pit": ("bar", [(NOW, "t", [*about(11.9, 30), 6])], "deficient", "section"),
    "pit missed later": ("tie", [(BEFORE, "t", [*about(11.9, 30), 6]), SOUND], "watch", "section outlier"),
    "many pits": ("bar", [(NOW, "t", [*about(11.9, 90), *about(9.5, 6)])], "unconfirmed", "outlier"),
    "old slip": ("tie", [(BEFORE, "t", [*about(11.8, 12), 15]), SOUND], "adequate", ""),
    "lone slip": ("tie", [(NOW, "t", [17])], "unconfirmed", "outlier"),
    "real core": ("joint", [(NOW, "Rbw", [*about(19, 12), 38]), SLAB_CORES], "adequate", ""),
    "two visits": ("bar", [("2025-02-01", "t", about(11.9)), (NOW, "t", about(10.5))], "unconfirmed", "shift"),
    "grew": ("tie", [("2024-09-01", "t", about(9.9)), SOUND], "unconfirmed", "gain"),
    "hammer": (
        "joint",
        [(NOW, "Rbw", about(16)), (NOW, "rebound", about(34.5, 30)), SLAB_CORES],
        "unconfirmed",
        "methods",
    ),
    "hard": ("joint", [(NOW, "rebound", about(45)), SLAB_CORES], "unconfirmed", "calibration"),
    "soft": ("joint", [(NOW, "rebound", about(10)), SLAB_CORES], "critical", "target"),
    "thin": ("tie", [(NOW, "t", about(8.2))], "deficient", "target"),
    "closed": ("tie", [(NOW, "t", about(5))], "critical", "target"),
    "carbonated": ("cover", [(NOW, "cover", about(20)), (NOW, "depth", about(40))], "deficient", "durability"),
    "guess": ("guessed", [SOUND], "unconfirmed", "guess"),
    "snow": ("roof", [(NOW, "W", [940, 950, 960])], "adequate", ""),
    "emergency": ("tie", [SOUND], "critical", "state"),
    "restored": ("tie", [SOUND], "adequate", ""),
    "cracked": ("tie", [SOUND], "deficient", "defect"),
    "noted": ("tie", [SOUND], "unconfirmed", "defect"),
    "mended": ("tie", [SOUND], "adequate", ""),
    "good": ("house", [(NOW, "state", ["good"])], "adequate", ""),
    "bad": ("house", [(NOW, "state", ["bad"])], "critical", "condition"),
    "unseen": ("house", [], "unconfirmed", "inspected"),
    "no threshold": ("shed", [(NOW, "index", [90])], "unconfirmed", "threshold"),
}
DEFECTS = """structure_id,date,description,severity,photo,mended
cracked,2025-03-04,Crack <b>through</b> the gusset,serious,crack.png,
noted,2025-03-04,Bent flange,,,2026-05-01
mended,2020-01-01,Loose bolt,critical,,2021-01-01
mended,2025-01-01,Paint flaking,minor,,
"""
STATES = {("emergency", NOW): "Аварийное", ("restored", BEFORE): "Аварийное", ("restored", NOW): "Работоспособное"}


@pytest.fixture(scope="module")
def cases(tmp_path_factory):
    rows = [
        (name, "E", date, variable, value, "Rust by the anchor" if name == "snow" else "", "")
        for name, (_, readings, *_) in CASES.items()
        for date, variable, values in readings
        for value in values
    ]
    rows += [(name, "E", date, "fy", 280, "", state) for (name, date), state in STATES.items()]
    closed = ["no" if name == "closed" else "" for name in CASES]
    estate = Estate.at(
        tmp_path_factory.mktemp("rules"),
        SETTINGS,
        TYPES,
        "{" + ", ".join(f"{n}: {n}.csv" for n in ("structures", "elements", "surveys", "events", "defects")) + "}",
        structures=pd.DataFrame({"structure_id": list(CASES), "built": 1975, "in_use": closed}),
        elements=pd.DataFrame({"structure_id": list(CASES), "element_id": "E", "type": [c[0] for c in CASES.values()]}),
        surveys=pd.DataFrame(
            rows, columns=["structure_id", "element_id", "date", "variable", "value", "remark", "Состояние"]
        ),
        events="structure_id,date,event\nrepaired,2020-01-01,repair\n",
        defects=DEFECTS,
        pairs="rebound,core\n" + "".join(f"{25 + i + (-1) ** i * 0.3},{12 + i}\n" for i in range(11)),
    )
    picture = io.BytesIO()
    Image.new("RGB", (40, 30)).save(picture, "PNG")
    estate.write("crack.png", picture.getvalue())
    estate.run()
    return estate


def text_of(page, start, end):
    return " ".join(re.sub("<.*?>", " ", page[page.index(start) :].split(end)[0]).split())


def test_each_case_gets_its_category_for_its_reasons(cases):
    standing = "SELECT structure_id, rule FROM findings JOIN structures USING (structure) WHERE gives IS NOT NULL"
    found = pd.DataFrame(query(cases.db, standing)).groupby(0)[1].agg(set)
    categories = cases.table("structures").set_index("structure_id")["category"]
    assert {name: (categories[name], found.get(name, set())) for name in CASES} == {
        name: (category, set(rules.split())) for name, (_, _, category, rules) in CASES.items()
    }


def test_the_weak_section_has_the_beta_of_its_closed_form(cases):
    beta = (6 * 20 - 100) / ((0.3 * 20) ** 2 + 8**2) ** 0.5
    assert f"At 6 throughout, β would be {beta:.2f}." in cases.structure("pit")["reasons"]
    assert f"β is {beta:.2f}" in cases.structure("real pit")["reasons"]


def test_cores_outrank_a_hammer(cases):
    used = """SELECT n, mean FROM element_variables JOIN run_element_keys USING (run_id, element)
        WHERE structure_id = 'hammer' AND variable = 'Rbw'"""
    assert query(cases.db, used) == [(6, pytest.approx(16))]


def test_odd_readings_are_listed_with_their_lines_even_once_settled(cases):
    notices, lines = cases.table("notices"), (cases.folder / "surveys.csv").read_text("utf-8").splitlines()
    odd = notices[notices["text"].str.contains("stands apart")].set_index("structure_id")
    for name, value in (("pit", "6"), ("old slip", "15"), ("real core", "38")):
        assert re.match(rf"{name},E,[-\d]+,\w+,{value}\b", lines[int(odd.loc[name, "line"]) - 1])
    assert "It is confirmed in the config." in text_of(cases.page("real core"), "Warnings", "</details>")


def test_rank_follows_the_category_with_collapse_before_durability_and_the_closed_last(cases):
    order = cases.table("structures").sort_values("rank")["structure_id"].tolist()
    assert order[:7] == ["emergency", "soft", "bad", "thin", "cracked", "real pit", "carbonated"]
    assert order[-1] == "closed"
    assert order.index("unseen") < min(order.index(name) for name, case in CASES.items() if case[2] == "adequate")
    assert "closed" in text_of((cases.out / "index.html").read_text("utf-8"), "<h3>Not in use", "</ul>")


def test_a_page_opens_with_no_symbols_and_sets_no_resource_beside_a_failing_verdict(cases):
    for name, (_, _, category, _) in CASES.items():
        page = cases.page(name)
        assert not re.search(r"[ξγβ]|\bk\b", text_of(page, '<p class="lead"', "</p>")), name
        assert not re.search(r">\s*(nan|None|inf)\s*<", page), name
        if category in ("critical", "deficient"):
            assert not re.search("resource|100 years", text_of(page, 'class="verdict', "</dl>")), name


def test_a_page_shows_what_was_seen_and_what_each_value_rests_on(cases):
    cracked, inputs = cases.page("cracked"), text_of(cases.page("pit"), '<table class="inputs"', "</table>")
    assert "4 Mar 2025 Crack &lt;b&gt;through&lt;/b&gt; the gusset" in text_of(cracked, 'id="defects"', "<h2>")
    assert '<img src="data:image/jpeg;base64,' in cracked
    assert "“Аварийное”, 1 Jun 2025" in text_of(cases.page("emergency"), 'class="verdict', "<dl")
    assert "Rust by the anchor" in cases.page("snow")
    assert re.search(r"t measured 12.0 11.7 [\d.]+ 31 6.00 … 12.0 1 Jun 2025 surveys.csv.* Q assumed 100", inputs)


def test_doubt_is_led_by_its_share_at_failure(cases):
    factors = cases.table("factors").query("structure_id == 'snow'").set_index("factor")
    assert factors["share_at_failure"].sum() == pytest.approx(1, abs=0.01)
    assert factors["share_at_failure"].idxmax() == "s"
    assert "element E: Ground snow" in text_of(cases.page("snow"), "The largest in", "</li>")


def test_a_structure_with_conditions_alone_has_no_word_of_beta(cases):
    assert "β" not in cases.page("bad")
    assert cases.structure("bad")[["beta", "beta_target"]].isna().all()


def test_clean_surveys_are_seldom_flagged(tmp_path):
    estate = sound_estate(tmp_path, 300)
    estate.run(pages="0")
    assert flagged(estate)["any rule on readings"] <= 0.01
    assert (estate.table("structures")["category"] == "adequate").mean() >= 0.97


def test_every_rule_is_in_the_manual_and_has_words_for_the_page():
    section = (ROOT / "docs/verdicts.md").read_text("utf-8").split("## The rules")[1].split("\n## ")[0]
    manual = re.findall(r"^\| `(\w+)` \| (.*?) \|", section, re.M)
    assert manual == [(rule.name, rule.needs) for rule in RULES]
    assert {f"rule:{rule.name}" for rule in RULES} <= TERMS.keys()


def test_the_terminal_gives_no_years_beside_a_failing_verdict_and_no_empty_column():
    def table(*worst):
        headers, rows = worst_table(SimpleNamespace(worst=worst))
        return dict(zip(headers, rows[0], strict=True))

    cracked = table(Standing("A", None, 1, "critical", 5.3, 3.8, "E", 300.0, "A critical defect is open."))
    assert (cracked["Years to target"], cracked["Chief reason"]) == ("0", "A critical defect is open.")
    graded = table(Standing("A", None, 1, "adequate", None, None, None, 42.5, None))
    assert graded == {"Rank": "1", "Structure": "A", "Category": "Meets target", "Years to target": "42"}
