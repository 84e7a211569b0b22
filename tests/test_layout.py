"""Data goes one way, between the packages and between the stages of the assessment."""

import ast
import tomllib
from importlib.util import resolve_name

import pytest
from estates import ROOT

MAY_IMPORT = {
    "model": set(),
    "reliability": {"model"},
    "uncertainty": {"model", "reliability"},
    "life": set(),
    "columns": set(),
    "assessment": {"columns", "model", "reliability", "uncertainty", "life"},
    "ingest": {"columns", "model", "uncertainty"},
    "store": {"columns", "duckdb"},
    "changes": {"columns", "model", "store"},
    "report": {"columns", "model", "store", "jinja2"},
}
FORECASTS = {"named", "measured", "ratings"}
IN_ORDER = {
    "assessment": ["evidence", "elements", "outlook", "verdict", "plans"],
    "ingest": ["words", "files", "cells", "sheets", "tables", "inventories", "drafts"],
}


def imports_of(*package):
    """The dotted names that the package's modules import, without the leading `reliab_tasks`."""
    for path in ROOT.joinpath("reliab_tasks", *package).rglob("*.py"):
        home = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), home)
                yield from (f"{module}.{alias.name}".removeprefix("reliab_tasks.").split(".") for alias in node.names)
            elif isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)


@pytest.mark.parametrize("package", MAY_IMPORT)
def test_data_goes_one_way(package):
    imported = {name[0] for name in imports_of(package)} - {package}
    assert imported & {*MAY_IMPORT, "duckdb", "jinja2", "prefect", "reliab_flows"} <= MAY_IMPORT[package]


@pytest.mark.parametrize(("package", "stage"), [(p, stage) for p, stages in IN_ORDER.items() for stage in stages])
def test_no_stage_imports_a_later_one(package, stage):
    imported = {name[1] for name in imports_of(package, stage) if name[0] == package}
    stages = IN_ORDER[package]
    assert imported & set(stages[stages.index(stage) + 1 :]) == set()


def test_every_package_is_shipped():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["packages"]
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in (ROOT / "reliab_tasks").rglob("__init__.py")}
    assert found == {name for name in listed if name.startswith("reliab_tasks")}


@pytest.mark.parametrize("stage", ["verdict", "plans"])
def test_later_stages_use_only_the_outlooks_result(stage):
    assert all(len(name) == 3 for name in imports_of("assessment", stage) if name[:2] == ["assessment", "outlook"])


@pytest.mark.parametrize(("part", "later"), [("states", {"variables", "backtests"}), ("variables", {"backtests"})])
def test_the_outlook_has_no_circle(part, later):
    imported = {name[2] for name in imports_of("assessment", "outlook", part) if name[:2] == ["assessment", "outlook"]}
    assert imported & later == set()


@pytest.mark.parametrize("folder", sorted(FORECASTS))
def test_no_kind_of_forecast_imports_another(folder):
    imported = {name[1] for name in imports_of("life", folder) if name[0] == "life"}
    assert imported & FORECASTS <= {folder}
