"""Arguments and options that several commands take."""

from datetime import date
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from reliab_tasks.errors import InputError


class Lang(StrEnum):
    en = "en"
    ru = "ru"


ConfigPath = Annotated[Path, typer.Argument(metavar="CONFIG", help="The portfolio's YAML file.")]
Out = Annotated[
    Path | None, typer.Option(metavar="DIR", help="Output folder. Default: reports/NAME, named after the config.")
]
Db = Annotated[Path | None, typer.Option(metavar="FILE", help="The store. Default: OUT/portfolio.duckdb.")]
AsOf = Annotated[str | None, typer.Option(metavar="DATE", help="Date of the assessment, YYYY-MM-DD. Default: today.")]
Language = Annotated[Lang | None, typer.Option(help="Language of the pages.")]
Strict = Annotated[bool, typer.Option("--strict", help="Refuse the input if any row is rejected.")]
NoPrefect = Annotated[bool, typer.Option("--no-prefect", help="Run the same steps without a Prefect server.")]
Pages = Annotated[str, typer.Option(metavar="all|flagged|N", help="Which structures get a page. N is the worst N.")]
Docx = Annotated[bool, typer.Option("--docx", help="Also write a Word document for each structure that has a page.")]
Workers = Annotated[int | None, typer.Option(min=1, metavar="N", help="Compute and render in N processes (Dask).")]
Dask = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Compute and render on this Dask cluster.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON alone.")]


def parse_date(text: str | None, option: str) -> date | None:
    try:
        return None if text is None else date.fromisoformat(text)
    except ValueError:
        raise InputError(f'{option} takes a date as YYYY-MM-DD, not "{text}".') from None
