"""Small synthetic portfolios, and ways to run them."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from datetime import date
from functools import cache
from pathlib import Path

import pandas as pd

from reliab_flows import pipeline
from reliab_flows.request import Request
from reliab_flows.runners import Runner
from reliab_tasks.ingest.config import load_config
from reliab_tasks.ingest.portfolio import ingest
from reliab_tasks.store import database

ROOT = Path(__file__).resolve().parents[2]
AS_OF = date(2026, 1, 1)
# Normal and linear, so that every result has a closed form: β = γ = (R − Q) / √(σR² + σQ²).
BAR = """
  bar:
    resistance: R
    load: Q
    variables:
      R: {mean: 200, std: 10, unit: MPa}
      Q: {mean: 100, std: 20, unit: MPa}
"""
STRUCTURES = "structure_id,name,series,built\n001,Дом 1,A,1970-01-01\n002,Дом 2,A,1980-01-01\n003,Дом 3,B,1990-01-01\n"
ELEMENTS = "structure_id,element_id,type,Q\n001,B1,bar,\n002,B1,bar,110\n003,B1,bar,\n"
SURVEY_HEADER = "structure_id,element_id,date,variable,value\n"
SURVEYS = SURVEY_HEADER + (
    "001,B1,2020-01-01,R,170.5\n001,B1,2020-01-01,R,180\n001,B1,2020-01-01,R,189.5\n"
    "002,B1,2020-03-25,R,150.25\n002,B1,2020-03-04,R,159.75\n"
)


@dataclass
class Estate:
    folder: Path

    @classmethod
    def at(cls, folder, settings="", types=BAR, inputs=None, **tables):
        tables = {"structures": STRUCTURES, "elements": ELEMENTS, "surveys": SURVEYS} | tables
        folder.mkdir(parents=True, exist_ok=True)
        estate = cls(folder)
        for name, content in tables.items():
            estate.write(f"{name}.csv", content)
        named = ", ".join(
            f"{name}: {name}.csv" for name in tables if name in ("structures", "elements", "surveys", "events")
        )
        method = "" if "method:" in settings else "method: form\n"
        estate.write(
            "portfolio.yaml", f"inputs: {inputs or '{' + named + '}'}\n{method}{settings}\nelement_types:{types}"
        )
        return estate

    @property
    def config(self):
        return self.folder / "portfolio.yaml"

    @property
    def out(self):
        return self.folder / "out"

    @property
    def db(self):
        return self.out / "portfolio.duckdb"

    def write(self, name, content):
        if isinstance(content, pd.DataFrame):
            content = content.to_csv(index=False)
        (self.folder / name).parent.mkdir(exist_ok=True)
        (self.folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())

    def ingest(self):
        return ingest(load_config(self.config), AS_OF)

    def run(self, as_of=AS_OF, out=None, makes_store=False, **options):
        """A first run is given an empty store, which saves time, unless it `makes_store` itself."""
        request = Request.of(self.config, out or self.out, as_of=as_of, **options)
        if not makes_store and not request.db.exists():
            request.db.parent.mkdir(parents=True, exist_ok=True)
            request.db.write_bytes(empty_store())
        return pipeline.assess(request, Runner())

    def arguments(self, *flags):
        return ["run", self.config, "--out", self.out, "--as-of", AS_OF, *flags]

    def table(self, name, out=None):
        return pd.read_csv((out or self.out) / "tables" / f"{name}.csv", dtype={"structure_id": str, "element_id": str})

    def element(self, structure_id):
        return self.table("elements").set_index("structure_id").loc[structure_id]

    def structure(self, structure_id):
        return self.table("structures").set_index("structure_id").loc[structure_id]

    def page(self, structure_id):
        return (self.out / self.structure(structure_id)["report"]).read_text(encoding="utf-8")


@cache
def empty_store():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "empty.duckdb"
        with database.writing(path) as store:
            store.commit()
        return path.read_bytes()


def query(path, sql):
    with database.reading(path) as store:
        return store.execute(sql).fetchall()


def command(*arguments):
    return [sys.executable, "-m", "reliab_flows", *map(str, arguments)]


def reliab(*arguments, env=None, **options):
    environment = os.environ | {"PYTHONUTF8": "1"} | (env or {})
    return subprocess.run(
        command(*arguments), capture_output=True, encoding="utf-8", env=environment, timeout=400, **options
    )


def years(start, end):
    return (date.fromisoformat(str(end)) - date.fromisoformat(str(start))).days / 365.25
