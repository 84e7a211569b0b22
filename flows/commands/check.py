"""`reliab check`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from reliab_tasks.errors import InputError

from ..console import console, counted, printable
from ..request import Request
from .options import AsOf, ConfigPath, Strict, parse_date

if TYPE_CHECKING:
    from reliab_tasks.ingest.config import Config
    from reliab_tasks.ingest.portfolio import Ingested
    from reliab_tasks.ingest.sheets.questions import Question

_MOST_CHOICES = 20
_LONGEST_LINE = 250
_MOST_IN_FULL = 12
_MOST_LISTED = 40
_MOST_ALIKE = 3


def check(
    config: ConfigPath,
    as_of: AsOf = None,
    strict: Strict = False,
    notify: Annotated[bool, typer.Option("--notify", help="Send a trial message to each address of `notify`.")] = False,
) -> None:
    """Validate a config and its tables, and say what was understood, sheet by sheet. Nothing is stored."""
    loaded, ingested = describe(Request.of(config, as_of=parse_date(as_of, "--as-of"), strict=strict))
    print_questions(ingested.questions, config)
    if guessed := loaded.portfolio.unconfirmed:
        console.print(f"Until you confirm these in {printable(config)}, what they concern is not called adequate:")
        for key in guessed:
            console.print(f"  {printable(key)}")
    _check_addresses(loaded, notify)


def _check_addresses(config: "Config", send: bool) -> None:
    from reliab_tasks.report.language import language
    from reliab_tasks.report.news import trial_message

    from ..notify import try_addresses

    portfolio = config.portfolio
    if not send:
        for fault in try_addresses(portfolio.notify, None).failures:
            console.print(f"No message could be sent to {fault}")
        return
    if not portfolio.notify:
        raise InputError("there is no address under `notify` to send a trial to.", config.path.name)
    delivery = try_addresses(portfolio.notify, trial_message(language(portfolio.report.language), portfolio.name))
    console.print(f"{counted(delivery.sent, 'trial message')} sent.")
    if delivery.failures:
        cause = " ".join(f"No trial was sent to {failure}" for failure in delivery.failures)
        raise InputError(cause, config.path.name, config.line_of("notify"))


def describe(request: Request) -> tuple["Config", "Ingested"]:
    """Reads the portfolio, and prints what was made of it."""
    from reliab_tasks.ingest.portfolio import ingest_in_full
    from reliab_tasks.ingest.understood import understood

    from ..pipeline import accepted
    from ..rendering import prepare

    loaded = prepare(request)[0]
    ingested = ingest_in_full(loaded, request.as_of)
    inputs = accepted(ingested.inputs, loaded, request)
    for heading, lines in understood(loaded.portfolio, inputs, ingested.tables):
        console.print(printable(heading), style="bold")
        for line in lines:
            console.print(f"  {printable(line)}")
    left_out = _print_some("Rejected", inputs.rejected, "reason") + _print_some("Notice", inputs.notices, "text")
    if left_out:
        console.print(f"{left_out:,} more are not shown. A run lists all in its tables.")
    counts = {
        "structure": inputs.structures,
        "element": inputs.elements,
        "reading": inputs.readings,
        "event": inputs.events,
    }
    console.print(", ".join(counted(len(table), noun) for noun, table in counts.items()) + ".")
    console.print(f"{counted(len(inputs.rejected), 'row')} rejected, {counted(len(inputs.notices), 'notice')}.")
    used, dismissed, harmless, doubted = inputs.ledger[["used", "dismissed", "harmless", "doubted"]].sum()
    console.print(
        f"Cells: {used:,} used, {dismissed:,} dismissed, {harmless + doubted:,} reported "
        f"({harmless:,} harmless, {doubted:,} in doubt)."
    )
    return loaded, ingested


def print_questions(questions: list["Question"], config: Path) -> None:
    """Prints each with its evidence, and the key that an answer sets."""
    if questions:
        console.print(f"{counted(len(questions), 'question')} to answer in {printable(config)}:", style="bold")
    for number, question in enumerate(questions, 1):
        print_question(question, f"{number}. ")
        console.print(f"     {'Add them under' if question.entries else 'Set'}: {printable(question.key)}")


def print_question(question: "Question", lead: str = "", numbered: bool = False) -> None:
    """Prints one with its evidence. `numbered` choices can be typed by their numbers."""
    console.print(printable(f"{lead}{question.ask}"))
    lines = [f"{number}) {own}" if numbered else f"- {own}" for number, own in enumerate(question.choices, 1)]
    if question.entries:
        lines = [f"{line}  ({why})" for line, why in zip(lines, question.evidence, strict=True)]
    else:
        lines = [*question.evidence, *lines, *([f"Guess: {question.guess}"] if question.guess else [])]
    if not numbered and len(lines) > _MOST_CHOICES:
        lines = [*lines[:_MOST_CHOICES], f"and {len(lines) - _MOST_CHOICES:,} more"]
    for line in lines:
        console.print(f"     {printable(line)[:_LONGEST_LINE]}")


def _print_some(title: str, entries: Any, text: str) -> int:
    """Returns how many were left out. In a long list, one kind of entry must not crowd out the others."""
    shown = entries
    if len(entries) > _MOST_IN_FULL:
        kind = entries[text].str.replace(r'"[^"]*"|\d+', "", regex=True)
        shown = entries[entries.groupby(kind).cumcount() < _MOST_ALIKE].head(_MOST_LISTED)
    for row in shown.fillna({"line": 0}).to_dict("records"):
        console.print(printable(f"{title}: {InputError(row[text], row['file'], row['line'], row.get('column'))}"))
    return len(entries) - len(shown)
