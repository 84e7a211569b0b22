"""`reliab init`."""

import sys
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reliab_tasks.errors import InputError

from ..console import command_line, console, print_json, printable
from ..request import Request
from .check import describe, print_question, print_questions
from .options import parse_date

if TYPE_CHECKING:
    from reliab_tasks.ingest.sheets.questions import Question


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR")],
    files: Annotated[list[Path] | None, typer.Argument(metavar="[FILE...]", help="With --from or --from-nbi.")] = None,
    from_own: Annotated[
        bool, typer.Option("--from", help="Draft the config around your own files, or add them to it.")
    ] = False,
    from_nbi: Annotated[
        bool, typer.Option("--from-nbi", help="Start from US National Bridge Inventory files.")
    ] = False,
    day: Annotated[
        str | None, typer.Option("--date", metavar="DATE", help="With --from: the date of readings that have none.")
    ] = None,
    encoding: Annotated[str | None, typer.Option(help="With --from: the files' encoding, where it is unclear.")] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="With --from: print only the open questions, as JSON.")
    ] = False,
) -> None:
    """Write DIR/portfolio.yaml: with sample tables, around your own files, or for bridge inventories."""
    from reliab_tasks.ingest.inventories.portfolio import write_nbi_portfolio
    from reliab_tasks.ingest.starter import write_sample_portfolio

    if from_own + from_nbi != bool(files):
        raise InputError("give the files after one of --from and --from-nbi: reliab init DIR --from FILE...")
    if (day or encoding or as_json) and not from_own:
        raise InputError("--date, --encoding and --json go with --from.")
    if files and from_own:
        _draft(folder, files, parse_date(day, "--date"), encoding, as_json)
    else:
        for line in write_nbi_portfolio(folder, files) if files else write_sample_portfolio(folder):
            console.print(line)
    if not as_json:
        console.print(f"Next: {command_line('reliab', 'run', folder / 'portfolio.yaml')}")


def _draft(folder: Path, files: list[Path], day: date | None, encoding: str | None, as_json: bool) -> None:
    from reliab_tasks.ingest.drafts.portfolio import write_draft
    from reliab_tasks.model.reading import Reading

    at_terminal = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty() and not as_json
    if at_terminal:
        console.print("To each question, type a value or a choice's number; y for the guess; or Enter to leave it.")
    draft = write_draft(folder, files, day, Reading(encoding=encoding), _ask if at_terminal else None)
    config = folder / "portfolio.yaml"
    if as_json:
        print_json({"config": str(config), "questions": [asdict(question) for question in draft.questions]})
        return
    try:
        describe(Request.of(config))
    except InputError as error:
        advice = f"The draft is written. Mend it, and try: {command_line('reliab', 'check', config)}"
        raise InputError(f"{error.cause} {advice}", error.file, error.line, error.column) from None
    print_questions(draft.questions, config)
    for line in draft.said:
        console.print(printable(line))


def _ask(question: "Question") -> str:
    from reliab_tasks.ingest.words import words

    print_question(question, numbered=True)
    try:
        answer = input("     Their numbers, or all: " if question.entries else "     > ").strip()
    except EOFError:
        return ""
    if words("cell.yes").fit(answer):
        return "all" if question.entries else question.guess or question.choices[0]
    numbered = {str(number): choice for number, choice in enumerate(question.choices, 1)}
    typed = answer.replace(",", " ").split()
    if typed and all(own in numbered for own in typed) and (question.entries or len(typed) == 1):
        return "\n".join(numbered[own] for own in typed)
    return answer
