"""Windows, simulated: a file that a program holds cannot be opened to write or renamed, and nor can its folder."""

import codecs
import os
from contextlib import suppress
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from estates import ELEMENTS, STRUCTURES, SURVEYS, Estate, query

from reliab_flows.rendering import render_again
from reliab_flows.request import Request
from reliab_flows.runners import Runner
from reliab_tasks.errors import Busy, InputError
from reliab_tasks.report import folder, swap


@pytest.fixture
def held(monkeypatch):
    paths, replace, open_path = set(), os.replace, Path.open

    def refuse(*touched):
        if any(path.is_relative_to(one) for path in paths for one in touched):
            raise PermissionError(13, "Permission denied", str(touched[0]))

    def guarded_open(path, mode="r", *arguments, **options):
        if mode not in ("r", "rb") or path.suffix == ".duckdb":
            refuse(path)
        return open_path(path, mode, *arguments, **options)

    monkeypatch.setattr(os, "replace", lambda source, target: refuse(source, target) or replace(source, target))
    monkeypatch.setattr(Path, "open", guarded_open)
    monkeypatch.setattr(swap, "_exchanged", lambda *_: False)
    monkeypatch.setattr(swap, "_PATIENCE", 0)
    return paths


def report(estate):
    files = [estate.out / "index.html", *estate.out.glob("tables/*"), *estate.out.glob("structures/*")]
    return {path: path.read_bytes() for path in files}


def test_a_held_file_is_named_and_refused_before_the_commit(assessed, held):
    before = report(assessed)
    assessed.write("surveys.csv", SURVEYS.replace("170.5", "60.5"))
    for name in ("tables/portfolio.xlsx", "structures/002.html", "index.html", "portfolio.duckdb"):
        held.add(assessed.out / name)
        with pytest.raises(Busy, match="in use") as refusal:
            assessed.run()
        assert refusal.value.file == held.pop()
        assert (report(assessed), query(assessed.db, "SELECT count(*) FROM runs")) == (before, [(1,)])
    assessed.run()
    assert "Run 2," in assessed.page("001")


def test_a_file_opened_at_the_last_moment_leaves_the_old_report_whole(assessed, held, monkeypatch):
    before, publish = report(assessed), folder.OutputFolder.publish
    with monkeypatch.context() as patch, pytest.raises(InputError, match="The run is stored") as refusal:
        patch.setattr(
            folder.OutputFolder, "publish", lambda self: held.add(assessed.out / "index.html") or publish(self)
        )
        assessed.run()
    assert not isinstance(refusal.value, Busy)
    assert report(assessed) == before
    held.clear()
    assert render_again(Request.of(assessed.config, assessed.out), None, Runner()) == 2


@pytest.mark.parametrize("renames", range(7))
def test_a_kill_among_the_renames_is_mended_to_one_report(tmp_path, monkeypatch, renames):
    root, draft, rename, left = tmp_path, tmp_path / "draft", swap._rename, iter(range(renames))
    names = ["index.html", "tables/a", "structures/a"]
    for place in (root, draft):
        for name in names:
            (place / name).parent.mkdir(parents=True, exist_ok=True)
            (place / name).write_text("old" if place == root else "new")
    with monkeypatch.context() as patch, suppress(StopIteration):
        patch.setattr(swap, "_rename", lambda *paths: (next(left), rename(*paths)))
        swap.swap(draft, root, by_exchange=False)
    swap.put_back(draft, root)
    assert {(root / name).read_text() for name in names} == {"old" if renames < 6 else "new"}


def test_the_survey_sheet_suits_excel_and_is_not_lost_once_filled_in(tmp_path):
    tables = {"structures": STRUCTURES, "elements": ELEMENTS, "surveys": SURVEYS}
    inputs = "{structures: structures.csv, elements: elements.csv, surveys: 'surveys*'}"
    estate = Estate.at(tmp_path, inputs=inputs, **{name: text.replace("B1", "Балка") for name, text in tables.items()})
    estate.run()
    assert (estate.out / "tables/survey_sheet.csv").read_bytes().startswith(codecs.BOM_UTF8 + b"structure_id,")
    book = openpyxl.load_workbook(estate.out / "tables/survey_sheet.xlsx")
    structure, element, day, _, value, *_ = book.active[2]
    assert (structure.value[:2], element.value) == ("00", "Балка")
    day.value, value.value = date(2025, 5, 5), 171.25
    book.save(estate.out / "tables/survey_sheet.xlsx")
    estate.run()
    (filled,) = estate.out.glob("tables/*-filled-*")
    filled.rename(tmp_path / "surveys_new.xlsx")
    estate.run()
    assert not list(estate.out.glob("tables/*-filled-*"))
    found = query(estate.db, "SELECT structure_id, element_id FROM latest_readings WHERE value = 171.25")
    assert found == [(structure.value, "Балка")]
