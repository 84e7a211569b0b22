"""Renders the portfolio's page."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import pandas as pd

from ..columns.changes import NOTICEABLE_CHANGE
from ..store.exports import EXPORTS
from ..store.run import Run
from .change_words import by_structure
from .charts import four_shares, kinds_chart
from .naming import element_names, type_name
from .portfolio_charts import beta_by_age, crossings, locations
from .rows import as_rows
from .structure_list import StructureList
from .style import Style, environment, template_errors
from .swap import INDEX
from .terms import KINDS

_MOST_SERIES = 20


def render_portfolio(
    style: Style, run: Run, standing: pd.DataFrame, summaries: dict[str, list[dict[str, Any]]], csv_only: list[str]
) -> Iterator[tuple[str, bytes]]:
    """The page and its scripts, by their paths. `standing` has a `report` column: the page's path, or None."""
    words = style.words
    listing = StructureList(run, standing)

    def first(count: int, wanted: pd.Series) -> list[Any]:
        return as_rows(standing.iloc[listing.order[wanted.to_numpy()[listing.order]][:count]])

    shares = [f"share_{kind}" for kind in KINDS]
    by_series = standing[shares].dropna().groupby(standing["series"].fillna(""))
    series = by_series.mean().assign(structures=by_series.size()).nlargest(_MOST_SERIES, "structures")
    moved = (standing["beta_projected"] - standing["beta_before"]).abs() >= NOTICEABLE_CHANGE
    changed = moved | (standing["category"] != standing["category_before"])
    knows_why = "build" in run.facts  # a run of an earlier release stored no causes
    paged = standing.loc[standing["report"].notna(), ["structure_id", "report"]]
    # The charts copy what they are given.
    charted = standing[["category", "built", "beta_projected", "beta_target", "years_to_target", "lat", "lon"]]
    with template_errors(style):
        page = (
            environment(style)
            .get_template("index.html")
            .render(
                run=run,
                facts=run.facts,
                summaries=summaries,
                counts=summaries["counts"][0],
                total=len(standing),
                by_category=standing["category"].value_counts().to_dict(),
                first_rows=as_rows(listing.first_rows()),
                not_assessed=first(15, standing["rank"].isna()),
                **listing.for_template(),
                series=[(row.Index, row.structures, four_shares(row)) for row in series.itertuples()],
                top_factor={row["series"] or "": row for row in summaries["series_factors"]},
                changed=first(20, changed),
                changed_count=summaries["changed"][0]["structures"] if knows_why else int(changed.sum()),
                changes=by_structure(words, summaries["changes"]) if knows_why else None,
                dropped=summaries["counts"][0]["structures_before"] - int(standing["known_before"].sum()),
                links=dict(zip(paged["structure_id"].tolist(), paged["report"].tolist(), strict=True)),
                tables=list(EXPORTS),
                csv_only=csv_only,
                has_map=bool(standing[["lat", "lon"]].notna().all(axis=1).any()),
                element_names=partial(element_names, words, types=run.facts["types"]),
                type_name=partial(type_name, words, types=run.facts["types"]),
                charts={
                    "age": beta_by_age(words, charted, run.as_of),
                    "kinds": kinds_chart(words, standing[shares].mean()) if len(series) else None,
                    "crossings": crossings(words, charted, run.as_of),
                    "map": locations(words, charted),
                },
            )
        )
    yield INDEX, page.encode()
    yield from listing.files()
