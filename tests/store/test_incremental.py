"""A run that builds on the one before must give what a first run gives."""

import json
import re
import zipfile
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest
from estates import AS_OF, BAR, ELEMENTS, SURVEYS, Estate, query

from reliab_flows import pipeline
from reliab_flows.request import Request
from reliab_flows.runners import Runner
from reliab_tasks.report import table_set, xlsx


def report(out):
    """All that a report holds, but for what tells one run from another."""
    files = {path.name: path.read_bytes() for path in out.glob("tables/*.csv")}
    with zipfile.ZipFile(out / "tables/portfolio.xlsx") as book:  # which checks each CRC
        files |= {name: book.read(name) for name in book.namelist()}
    for path in out.glob("structures/*.html"):
        files[path.name] = re.sub(rb"(?s)<!--(changes|run)-->.*?<!--/\1-->", b"", path.read_bytes())
    return files


def backtest(out):
    return json.loads(query(out / "portfolio.duckdb", "SELECT arg_max(facts, run_id) FROM runs")[0][0])["backtest"]


class Changing:
    """A synthetic estate of two types in two series, and the edits that its owner might make."""

    TYPES = BAR + "  joint: {model: platform_joint}\n"

    def __init__(self, folder, settings, seed):
        self.folder, self.settings, self.as_of = folder, settings, AS_OF
        self.rng = rng = np.random.default_rng(seed)
        ids = [f"s{number:02d}" for number in range(24)]
        self.structures = pd.DataFrame({"structure_id": ids, "built": 1970, "series": rng.choice(["A", "B"], 24)})
        self.structures = self.structures.assign(name="Block", consequence_class=2)
        self.elements = pd.DataFrame(
            [(name, f"e{n}", rng.choice(["bar", "joint"]), np.nan) for name in ids for n in range(rng.integers(0, 7))],
            columns=["structure_id", "element_id", "type", "Q"],
        )
        self.surveys = pd.concat([self.readings(year, len(self.elements) - 5) for year in (2005, 2014, 2022)])
        self.events = pd.DataFrame(columns=["structure_id", "element_id", "date", "event", "factor"])

    def readings(self, year, elements):
        rows = self.elements.sample(elements, random_state=self.rng)
        rows = rows.loc[rows.index.repeat(self.rng.integers(1, 5, elements))]
        design = np.where(rows["type"] == "bar", 200, 17) * (1 - (year - 1970) / 400)
        return rows[["structure_id", "element_id"]].assign(
            date=f"{year}-05-01",
            variable=np.where(rows["type"] == "bar", "R", "Rbw"),
            value=(design * self.rng.lognormal(0, 0.06, len(rows))).round(2).astype(str),
        )

    def write(self):
        tables = {name: getattr(self, name) for name in ("structures", "elements", "surveys", "events")}
        return Estate.at(self.folder, self.settings, self.TYPES, **tables)

    def set(self, table, column, value):
        table.iloc[self.rng.integers(len(table)), table.columns.get_loc(column)] = value

    def event(self, kind, factor=None):
        element = self.elements.iloc[self.rng.integers(len(self.elements))]
        self.events.loc[len(self.events)] = [element["structure_id"], element["element_id"], "2018-01-01", kind, factor]

    def add(self, name, rows):
        setattr(self, name, pd.concat([getattr(self, name), pd.DataFrame(rows)], ignore_index=True))

    def local_edits(self):
        return [
            lambda: self.set(self.surveys, "value", "15.5"),
            lambda: self.set(self.surveys, "value", "unreadable"),
            lambda: self.set(self.surveys, "date", "1999-01-01"),
            lambda: self.set(self.structures, "built", 1985),
            lambda: self.set(self.structures, "name", "Renamed"),
            lambda: self.set(self.structures, "series", "C"),
            lambda: self.set(self.structures, "consequence_class", 3),
            lambda: self.set(self.elements, "Q", 140.0),
            lambda: self.event("repair"),
            lambda: self.event("replacement"),
            lambda: self.event("load_change", 1.3),
            lambda: self.add("surveys", self.readings(2025, 2)),
        ]

    def wide_edits(self):
        return [
            lambda: self.add("elements", {"structure_id": ["s20"], "element_id": "new", "type": "bar"}),
            lambda: self.add("structures", {"structure_id": ["s17a"], "built": 1990}),
            lambda: setattr(self, "surveys", self.surveys.iloc[:-3].copy()),
            lambda: setattr(self, "as_of", self.as_of + timedelta(400)),
        ]


@pytest.mark.parametrize(
    ("seed", "settings"),
    list(enumerate(["", "pooling: series", "survey_plan: {budget: 30}", "deterioration: learned"])),
)
def test_after_any_edits_a_run_equals_a_first_one(tmp_path, monkeypatch, seed, settings):
    # So that this small estate has a large one's seams: between jobs, within structures, and between sheets.
    monkeypatch.setattr(table_set, "_ELEMENTS_PER_JOB", 30)
    monkeypatch.setattr(table_set, "_MOST_ELEMENTS", 5)
    monkeypatch.setattr(xlsx, "SHEET_ROWS", 150)
    changing = Changing(tmp_path, settings, seed)
    changing.write().run()
    steps = np.array_split(changing.rng.permutation(changing.local_edits()), 3)
    steps = steps[:2] if settings else [*steps, changing.wide_edits()[:-1], changing.wide_edits()[-1:]]
    rendered = []
    for edits in steps:
        for edit in edits:
            edit()
        estate, fresh = changing.write(), tmp_path / f"fresh{len(rendered)}"
        rendered.append(estate.run(changing.as_of).pages_rendered)
        estate.run(changing.as_of, out=fresh)
        assert report(estate.out) == report(fresh)
        assert backtest(estate.out) == backtest(fresh)
    assert settings or max(rendered[:3]) <= 5  # or nothing was built on, and the above shows nothing


@pytest.mark.parametrize("method", ["form", "auto"])
def test_only_what_changed_is_solved_stored_and_rendered(tmp_path, method):
    estate = Estate.at(tmp_path, f"method: {method}")
    assert estate.run().solved == 3
    estate.write("surveys.csv", SURVEYS.replace("170.5", "160.5"))
    summary = estate.run()
    assert (summary.solved, summary.pages_rendered) == (1, 1)
    assert "Run 2," in estate.page("003")
    assert "No change" in estate.page("003")
    assert estate.run().pages_rendered == 0
    counts = "SELECT run_id, count(*) FROM {} GROUP BY 1 ORDER BY 1"
    assert query(estate.db, counts.format("made_element_results")) == [(1, 3), (2, 1)]
    assert query(estate.db, counts.format("run_elements")) == [(1, 3), (2, 3), (3, 3)]
    assert estate.run(as_of=date(2026, 9, 1)).solved == 0
    estate.run(as_of=date(2026, 9, 1), out=tmp_path / "fresh")
    assert report(estate.out) == report(tmp_path / "fresh")
    estate.write("portfolio.yaml", estate.config.read_text().replace("load: Q", "load: 1.1 * Q"))
    assert estate.run().solved == 3


def test_a_reused_page_equals_a_fresh_one(estate):
    estate.run()
    estate.write("surveys.csv", SURVEYS.replace("170.5", "60.5"))  # 002 loses first place
    estate.run()
    reused = estate.page("002")
    pipeline.render_again(Request.of(estate.config, estate.folder / "fresh", estate.db), None, Runner())
    assert reused == (estate.folder / "fresh/structures/002.html").read_text(encoding="utf-8")
    assert "Rank 2 of 3" in reused


def test_a_variable_first_read_in_one_structure_can_be_planned_in_all(estate):
    """Q is a load, and so is no candidate for a survey until somebody has measured it."""
    estate.run()
    assert "Q" not in set(estate.table("survey_plan")["variable"])
    estate.write("surveys.csv", SURVEYS + "001,B1,2020-01-01,Q,100\n")
    estate.run()
    assert "Q" in set(estate.table("survey_plan").query("structure_id == '002'")["variable"])


@pytest.mark.parametrize(
    "name", ["tables/factors.csv", "tables/portfolio.xlsx", "structures/001.html", ".reliab/blocks.npz"]
)
def test_a_file_that_was_edited_or_removed_is_not_built_on(estate, name):
    estate.run()
    first, path = report(estate.out), estate.out / name
    path.write_bytes(path.read_bytes().replace(b"0", b"7"))
    estate.run()
    assert report(estate.out) == first
    path.unlink()
    estate.run()
    assert report(estate.out) == first


def test_another_store_in_the_same_folder_is_not_mistaken_for_the_last(estate, tmp_path):
    estate.run()
    estate.write("elements.csv", ELEMENTS.replace("110", "150"))
    estate.run(db=tmp_path / "other.duckdb")
    assert estate.element("002")["xi_design"] == pytest.approx(200 / 150)
