"""From a portfolio's inputs to a stored run. The command, the flow and a notebook all come this way."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from .assessment.elements import ElementResults, Solver, assess_elements
from .assessment.evidence import Evidence
from .assessment.outlook import Outlook, look_ahead
from .assessment.outlook.variables.ageing import with_age_shares
from .assessment.plans import make_plans
from .assessment.results import result_tables, run_facts
from .assessment.verdict import Verdict, judge
from .changes import changes_between
from .columns.changes import CHANGES
from .ingest.config import Config
from .memory import release_freed_memory
from .model.yaml_text import without_values
from .report.sentences import record_sentences
from .store.alerts import record_alerts
from .store.database import Connection
from .store.differences import RunPair
from .store.news import forget_the_mended, looks_back
from .store.reader import RunReader
from .store.writer import RunWriter

Kept = TypeVar("Kept")
Result = TypeVar("Result")


class Steps:
    """Takes each step here, at once and in silence. A subclass may show them, or send their batches elsewhere."""

    def stage(self, name: str, step: Callable[[], Result]) -> Result:
        """A step that needs the store or the disk, and so stays with the one writer."""
        return step()

    def shared_stage(self, name: str, step: Callable[[Callable[..., Any]], Result]) -> Result:
        """A step that stays here, and is given the means to send out its batches."""
        return step(partial(self.batches, name))

    def batches(
        self, name: str, count: int | None, work: Callable[..., Result], jobs: Iterable[tuple[Kept, tuple[Any, ...]]]
    ) -> Iterator[tuple[Kept, Result]]:
        """Each job is what stays here and the arguments that go to `work`."""
        return ((kept, work(*arguments)) for kept, arguments in jobs)


@dataclass(frozen=True)
class Assessed:
    elements: ElementResults
    outlook: Outlook
    verdict: Verdict


def assess_to_verdict(evidence: Evidence, solver: Solver, steps: Steps) -> Assessed:
    """The three stages between the evidence and the plans."""
    elements = assess_elements(evidence, solver, partial(steps.batches, "Assessing the elements"))
    outlook = steps.shared_stage("Looking ahead", partial(look_ahead, evidence, elements, solver))
    elements = with_age_shares(elements, outlook.age_doubts)
    return Assessed(elements, outlook, steps.stage("Judging and ranking", partial(judge, evidence, elements, outlook)))


def assess_and_store(
    config: Config, evidence: Evidence, writer: RunWriter, steps: Steps, plans_surveys: bool = True
) -> Assessed:
    """The last four stages, with their results in the store."""
    assessed = assess_to_verdict(evidence, Solver(evidence.portfolio, writer), steps)
    elements = assessed.elements
    outlook = assessed.outlook
    verdict = assessed.verdict
    plans = steps.stage("Planning", partial(make_plans, evidence, elements, outlook, verdict, plans_surveys))

    def store() -> None:
        for table, rows in result_tables(evidence, elements, outlook, verdict, plans):
            writer.save(table, rows)
            del rows
            release_freed_memory()
        text = without_values(config.text, "notify")  # an address may hold a password
        writer.finish(config.portfolio.name, evidence.as_of, text, run_facts(evidence, elements, outlook, plans))

    steps.stage("Storing the results", store)
    return assessed


def record(store: Connection, writer: RunWriter) -> None:
    """The run's changes, its alerts and the keys of its sentences, in the transaction that holds its results."""
    if previous := RunReader(store, writer.run_id).run.previous_id:
        writer.save(CHANGES, changes_between(RunPair.of(store, previous, writer.run_id)))
    if not looks_back(store, writer.run_id):
        record_alerts(store, writer.run_id)
        forget_the_mended(store, writer.run_id)
    record_sentences(store, writer.run_id)
