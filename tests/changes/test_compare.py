"""Two runs with known changes between them."""

import json
from datetime import date

import pytest
from estates import BAR, SURVEY_HEADER, Estate, reliab
from pytest import approx

from reliab_tasks import InputError, assess, compare
from reliab_tasks.store import database

NAMES = ["read", "typo", "redated", "mended", "drawn", "cracked", "assumed", "both", "rusted", "same"]
TYPES = BAR + BAR.replace("bar:", "beam:")
INPUTS = json.dumps({name: f"{name}.csv" for name in ("structures", "elements", "surveys", "events", "defects")})
EVENTS = "structure_id,date,event,factor\n"
DEFECTS = "structure_id,date,description,severity\n"


def estate_at(folder, names, surveys, types=TYPES, loads=None, events="", defects=""):
    return Estate.at(
        folder,
        "deterioration: linear",
        types,
        INPUTS,
        structures="structure_id,built\n" + "".join(f"{name},1970\n" for name in names),
        elements="structure_id,element_id,type,Q\n"
        + "".join(f"{n},E,{'beam' if n == 'assumed' else 'bar'},{(loads or {}).get(n, '')}\n" for n in names),
        surveys=SURVEY_HEADER + "".join(f"{n},E,{day},R,{value}\n" for n, day, value in surveys if n in names),
        events=EVENTS + events,
        defects=DEFECTS + defects,
    )


@pytest.fixture(scope="module")
def estate(tmp_path_factory):
    folder = tmp_path_factory.mktemp("two_runs")
    surveys = {name: (name, "2024-06-01", 200) for name in [*NAMES, "gone"]}
    surveys |= {"typo": ("typo", "2024-06-01", 160), "redated": ("redated", "1984-06-01", 190)}
    estate_at(folder, [*NAMES, "gone"], surveys.values()).run()
    surveys |= {"typo": ("typo", "2024-06-01", 196), "redated": ("redated", "2024-06-01", 190)}
    later = [
        ("read", "2025-09-01", 160),
        ("both", "2025-09-01", 196),
        ("added", "2025-09-01", 200),
        ("rusted", "2025-01-01", 150),
    ]
    estate = estate_at(
        folder,
        [*NAMES, "added"],
        [*surveys.values(), *later],
        BAR + BAR.replace("bar:", "beam:").replace("mean: 100", "mean: 120"),
        {"drawn": 90},
        "mended,2025-05-01,strengthening,1.5\nboth,2025-10-01,load_change,1.3\nrusted,2025-10-01,load_change,1.01\n",
        "cracked,2025-08-01,Crack at the <b>weld</b>,critical\n",
    )
    estate.run()
    return estate


def test_each_change_has_its_cause_and_the_greatest_is_first(estate):
    found = compare(estate.config, out=estate.out).structures.set_index("structure_id")
    assert found["causes"].to_dict() == {
        "read": ["survey"],
        "typo": ["correction"],
        "redated": ["correction"],
        "mended": ["works"],
        "drawn": ["correction"],
        "cracked": ["survey"],
        "assumed": ["assumption"],
        "both": ["works", "survey"],
        "rusted": ["survey", "works"],
        "added": ["correction"],
        "gone": ["correction"],
    }
    assert found.index[0] == "cracked"
    assert found["beta_before"]["mended"] == approx(estate.structure("same")["beta_projected"])
    why = found["why"].str[0]
    assert why["typo"] == "Corrected data: E, R, 1 Jun 2024 [160 → 196] (surveys.csv, line 3)."
    assert why["assumed"] == "Assumption: element_types.beam.variables.Q.mean [100 → 120]."


def test_the_pages_and_the_command_say_the_same(estate):
    index = (estate.out / "index.html").read_text(encoding="utf-8")
    assert "[160 → 196]" in index and "[160 → 196]" in estate.page("typo") and "<b>weld" not in index
    said = json.loads(reliab("compare", estate.config, "--out", estate.out, "--from", 1, "--json").stdout)["structures"]
    stored = estate.table("changes").drop_duplicates("structure_id")
    assert [(own["structure_id"], own["causes"][0]) for own in said] == list(
        zip(stored["structure_id"], stored["cause"], strict=True)
    )


def test_a_run_equals_itself_and_the_first_has_nothing_before_it(estate):
    assert compare(db=estate.db, before=2).structures.empty
    with pytest.raises(InputError, match="no run before run 1"):
        compare(db=estate.db, after=1)


def test_time_the_series_and_the_version(tmp_path):
    """The last is read once, and so borrows from the others. A small load of its own does not hide them."""

    def run(year, level, events=""):
        read = [(name, level + 2 * n + scatter) for n, name in enumerate("abcde") for scatter in (-6, 0, 6)]
        estate = Estate.at(
            tmp_path,
            "pooling: series",
            structures="structure_id,series,built\n" + "".join(f"{name},A,2000\n" for name in "abcdef"),
            elements="structure_id,element_id,type\n" + "".join(f"{name},E,bar\n" for name in "abcdef"),
            surveys=SURVEY_HEADER + "".join(f"{name},E,2020-01-01,R,{value}\n" for name, value in [*read, ("f", 175)]),
            events=EVENTS + events,
        )
        assess(estate.config, as_of=date(year, 1, 1), db=estate.db)
        return estate.db

    def causes(db):
        return compare(db=db).structures.set_index("structure_id")["causes"]

    run(2021, 176)
    assert causes(run(2026, 176))["a"] == ["time"]
    load = "f,2025-01-01,load_change,1.005\n"
    assert causes(run(2026, 162, load))["f"] == ["series", "works"]
    with database.writing(db := run(2026, 162, load)) as store:  # as if another release had made run 3
        store.execute("UPDATE runs SET product_version = '0.0.1' WHERE run_id = 3")
        store.execute("UPDATE structure_results SET beta_projected = beta_projected + 0.3 WHERE run_id = 3")
        store.commit()
    assert causes(db)["a"] == ["version"]


def test_time_stands_beside_a_key_that_moves_nothing_and_closing_comes_after_what_moved(tmp_path):
    def run(year, settings, in_use, surveys=""):
        estate = Estate.at(
            tmp_path,
            f"deterioration: linear\n{settings}",
            structures=f"structure_id,built,in_use\nworn,2000,yes\nread,2000,{in_use}\n",
            elements="structure_id,element_id,type\nworn,E,bar\nread,E,bar\n",
            surveys=f"{SURVEY_HEADER}worn,E,2020-01-01,R,180\nread,E,2020-01-01,R,195\n{surveys}",
        )
        assess(estate.config, as_of=date(year, 1, 1), db=estate.db)
        return estate.db

    run(2021, "", "yes")
    db = run(2026, "categories: {critical_margin: 1.01}", "no", "read,E,2025-01-01,R,150\n")
    causes = compare(db=db).structures.set_index("structure_id")["causes"]
    assert (causes["worn"][0], causes["read"][0]) == ("time", "survey")
