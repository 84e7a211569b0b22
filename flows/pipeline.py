"""The steps of a run, in order. They are the same with Prefect and without."""

from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import AbstractContextManager, nullcontext
from dataclasses import fields
from functools import partial

import pandas as pd

from reliab_tasks.assessment.basis import establish_basis
from reliab_tasks.assessment.changes import is_separable, structure_fingerprints
from reliab_tasks.assessment.cohorts import Cohort, Estate, Working
from reliab_tasks.assessment.elements import assess_cohort
from reliab_tasks.assessment.outcome import Outcome
from reliab_tasks.assessment.part import Part
from reliab_tasks.assessment.solutions import Solutions, fingerprints
from reliab_tasks.ingest.config import Config, load_config
from reliab_tasks.ingest.portfolio import ingest, refuse_rejected
from reliab_tasks.inputs import Inputs
from reliab_tasks.report.folder import OutputFolder
from reliab_tasks.report.page_set import PageSet, check_pages
from reliab_tasks.report.portfolio_page import as_rows, render_portfolio
from reliab_tasks.report.structure_pages import render_pages, warm_up
from reliab_tasks.report.style import Style
from reliab_tasks.report.table_files import TableFiles
from reliab_tasks.report.table_set import TableSet
from reliab_tasks.report.tables import format_blocks
from reliab_tasks.report.terms import BELOW_TARGET, CATEGORIES
from reliab_tasks.store import database
from reliab_tasks.store.reader import RunReader
from reliab_tasks.store.writer import RunWriter

from .request import Request, Standing, Summary
from .runners import Runner

_WORST_NAMED = 5
_HELPED_STRUCTURES, _HELPED_ELEMENTS = 2_000, 10_000  # below these, helpers do not repay their start


def prepare(request: Request) -> tuple[Config, Style]:
    """All that can be refused without reading a table."""
    check_pages(request.pages)
    config = load_config(request.config)
    return config, Style.of(config.portfolio.report, config.folder, request.lang)


def read_inputs(config: Config, request: Request) -> Inputs:
    inputs = ingest(config, request.as_of)
    if request.strict:
        refuse_rejected(inputs)
    if len(inputs.evidence):
        establish_basis(config.portfolio, inputs)  # too few tests are refused before anything is stored
    return inputs


def assess(request: Request, runner: Runner) -> Summary:
    """All or nothing: the store commits, and the report is swapped in, only once both are complete."""
    config, style = prepare(request)
    inputs = runner.stage("Reading the files", partial(read_inputs, config, request))
    counts = {"elements": len(inputs.elements), "rejected": len(inputs.rejected), "notices": len(inputs.notices)}
    with (
        OutputFolder.open(request.out) as folder,
        database.writing(request.db) as store,
        _helpers(runner, style, len(inputs.structures), len(inputs.elements)) as helpers,
    ):
        writer = RunWriter(store)
        runner.stage("Storing the inputs", partial(writer.save_inputs, inputs))
        estate = runner.stage("Grouping the surveys", partial(Estate.of, config.portfolio, inputs, request.as_of))
        del inputs  # with `estate` below, most of a large run's memory
        counts["solved"] = _assess_and_store(config, estate, writer, runner)
        del estate
        with runner.helped_by(helpers):
            pages = _render(RunReader(store, writer.run_id), style, folder, request.pages, runner)

        def publish() -> None:
            store.commit()
            folder.publish()

        runner.stage("Publishing", publish)
    counts["pages_rendered"] = sum(map(len, pages.to_render))
    return _summary(config.portfolio.name, writer.run_id, request, pages.standing, counts, runner)


def render_again(request: Request, run_id: int | None, runner: Runner) -> int:
    style = prepare(request)[1]
    with database.reading(request.db) as store, OutputFolder.open(request.out) as folder:
        reader = RunReader(store, run_id)
        with _helpers(runner, style, *reader.size()) as helpers, runner.helped_by(helpers):
            _render(reader, style, folder, request.pages, runner)
        folder.publish()
    return reader.run.run_id


def _helpers(runner: Runner, style: Style, structures: int, elements: int) -> AbstractContextManager[Executor | None]:
    is_large = structures >= _HELPED_STRUCTURES or elements >= _HELPED_ELEMENTS
    return runner.helpers(partial(warm_up, style)) if is_large else nullcontext()


def _assess_and_store(config: Config, estate: Estate, writer: RunWriter, runner: Runner) -> int:
    def changed_part() -> Part:
        return Part.of(estate, ~writer.keep_unchanged(structure_fingerprints(estate), is_separable(estate)))

    part = runner.stage("Finding what changed", changed_part)

    def jobs() -> Iterator[tuple[Working, tuple[Cohort, Solutions | None]]]:
        for cohort, working in part.estate.cohorts():
            known = writer.find_solutions(fingerprints(cohort))
            yield working, (cohort, Solutions(*known) if known else None)

    outcome, cohorts = Outcome(part), len(part.estate.groups())
    for working, assessed in runner.batches("Assessing the elements", cohorts, assess_cohort, jobs()):
        for table, rows in outcome.add(working, assessed):
            writer.save(table, rows)
        if assessed.solved:
            writer.save_solutions(**vars(assessed.solved))

    def conclude() -> None:
        for table, rows in outcome.tables(*writer.kept_rows()):
            writer.save(table, rows)
        writer.finish(config.portfolio.name, estate.as_of, config.text, outcome.facts)

    runner.stage("Forecasting and ranking", conclude)
    return int(outcome.facts["solved"])


def _render(reader: RunReader, style: Style, folder: OutputFolder, wanted: str, runner: Runner) -> PageSet:
    pages = runner.stage("Finding the pages that changed", partial(PageSet, reader, style, folder, wanted))
    index = runner.submit(render_portfolio, *pages.index_job())
    # Copying the pages is mostly the disk's work, which leaves Python free meanwhile.
    with ThreadPoolExecutor(1) as background, TableFiles.open(folder) as files:
        restamped = background.submit(pages.restamp_kept)
        for group, rendered in runner.batches("Rendering the pages", len(pages.to_render), render_pages, pages.jobs()):
            pages.save(group, rendered)
        tables = TableSet(reader, folder, pages.standing)
        for stretch, blocks in runner.batches("Writing the tables", None, format_blocks, tables.jobs()):
            stretch.write(blocks, files)
        pages.save_index(runner.stage("Rendering the portfolio page", index))
        restamped.result()
    folder.prepare()
    return pages


def _summary(
    name: str, run_id: int, request: Request, standing: pd.DataFrame, counts: dict[str, int], runner: Runner
) -> Summary:
    def listed(rows: pd.DataFrame) -> list[Standing]:
        chosen = rows[[field.name for field in fields(Standing)]].astype({"rank": int})
        return [Standing(*row) for row in as_rows(chosen)]

    ranked = standing.dropna(subset="rank").sort_values("rank")
    below = ranked[ranked["category"].isin(BELOW_TARGET)]
    return Summary(
        name=name,
        run_id=run_id,
        as_of=request.as_of,
        report=(request.out / "index.html").absolute(),
        categories={category: int((standing["category"] == category).sum()) for category in CATEGORIES},
        below_target=len(below),
        worst=listed(ranked.head(_WORST_NAMED)),
        newly_below_target=listed(below[~below["category_before"].isin(BELOW_TARGET)]),
        seconds=runner.seconds,
        **counts,
    )
