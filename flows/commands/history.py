"""`reliab runs`, `reliab report` and `reliab prune`."""

from typing import Annotated

import typer

from ..console import console, counted, print_paths, print_table
from ..request import Request
from .options import ConfigPath, Db, Docx, Language, Out, Pages


def report(
    config: ConfigPath,
    run: Annotated[int | None, typer.Option(metavar="ID", help="Which run. Default: the latest.")] = None,
    out: Out = None,
    db: Db = None,
    lang: Language = None,
    pages: Pages = "all",
    docx: Docx = False,
) -> None:
    """Render a stored run again."""
    from ..rendering import render_again
    from ..runners import Runner

    request = Request.of(config, out, db, lang=lang and lang.value, pages=pages, docx=docx)
    run_id = render_again(request, run, Runner())
    console.print(f"Run {run_id} is rendered.")
    print_paths(request)


def runs(config: ConfigPath, out: Out = None, db: Db = None) -> None:
    """List the stored runs."""
    from reliab_tasks.store import database
    from reliab_tasks.store.reader import list_runs

    with database.reading(Request.of(config, out, db).db) as store:
        print_table(
            ["Run", "Started (UTC)", "As of", "Version", "Structures", "Below target", "Rejected rows"],
            list_runs(store),
        )


def prune(
    config: ConfigPath,
    keep: Annotated[int, typer.Option(min=1, metavar="N", help="How many of the latest runs stay.")],
    out: Out = None,
    db: Db = None,
) -> None:
    """Remove the older runs from the store for good, and shrink its file."""
    from reliab_tasks.store.pruning import prune_runs

    path = Request.of(config, out, db).db
    before = path.stat().st_size if path.exists() else 0
    removed = prune_runs(path, keep)
    sizes = f"{before / 1e6:,.1f} MB to {path.stat().st_size / 1e6:,.1f} MB"
    console.print(f"{counted(len(removed), 'run')} removed. The store went from {sizes}.")
