"""The portfolio page's table of structures. A long one goes on in script files, which the page loads when asked."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd
from markupsafe import Markup

from ..store.run import Run
from .language import LONGEST_YEARS
from .standing import as_shown, in_rank_order
from .terms import CATEGORIES

ROWS_PER_PAGE = 25
ROWS_IN_PAGE, ROWS_PER_FILE = 10_000, 50_000
_MOST_SERIES = 500
_LONGEST_REASON = 260  # characters
_YEARS = ("years_to_target", "residual_years")
# A row as table.js knows it.
FIELDS = (
    *("rank", "structure_id", "name", "series", "built", "category", "beta_projected", "beta_target", "element_id"),
    *(*_YEARS, "surveyed", "report", "address", "elements", "leading_rule", "in_use", "code_utilization"),
)


class StructureList:
    def __init__(self, run: Run, standing: pd.DataFrame) -> None:
        self._standing = standing
        self._run = run
        self.order = in_rank_order(standing)
        # The run is in the name, so that a page left open cannot load the rows of a later one.
        starts = range(ROWS_IN_PAGE, len(standing), ROWS_PER_FILE)
        self._files = {f"structures/list-{run.run_id}-{start}.js": start for start in starts}
        self._shown = {name for name in FIELDS if standing[name].notna().any()}
        if "beta_projected" not in self._shown:
            self._shown.discard("beta_target")
        if "address" in self._shown:
            self._shown.add("name")
        if standing["elements"].max() <= 1:
            self._shown.discard("surveyed")
        if standing["fact"].isna().all():
            self._shown.discard("leading_rule")
        else:
            self._shown.add("leading_rule")

    def first_rows(self) -> pd.DataFrame:
        return self._rows(0, ROWS_PER_PAGE)

    def for_template(self) -> dict[str, Any]:
        rows = self._json(0, ROWS_IN_PAGE)
        more = json.dumps({"files": list(self._files), "total": len(self.order)})
        return {
            "table_data": Markup(f'{{"rows":{rows},"more":{more}}}' if self._files else rows),
            "over_code": int((self._standing["code_utilization"] > 1).sum()),
            "rows_per_page": ROWS_PER_PAGE,
            "all_series": sorted(self._standing["series"].value_counts().index[:_MOST_SERIES]),
            "listed": {name: FIELDS.index(name) for name in (*self._shown, "rank", "structure_id", "category")},
        }

    def files(self) -> Iterator[tuple[str, bytes]]:
        """Scripts, since a page on a disk may load no other kind of data."""
        for path, start in self._files.items():
            yield path, f"addStructures({self._json(start, ROWS_PER_FILE)});\n".encode()

    def _rows(self, start: int, count: int) -> pd.DataFrame:
        rows = self._standing.iloc[self.order[start : start + count]]
        # Released templates know the reason by the name of its rule's column.
        reasons = rows["fact"].mask(rows["fact"].str.len() > _LONGEST_REASON, rows["fact"].str[:_LONGEST_REASON] + "…")
        return as_shown(rows, self._run).assign(leading_rule=reasons)

    def _json(self, start: int, count: int) -> str:
        rows = self._rows(start, count)
        rows = rows[list(FIELDS)].assign(
            rank=rows["rank"].astype("Int64"),
            category=pd.Index(list(CATEGORIES)).get_indexer(rows["category"]),
            built=rows["built"].dt.year.astype("Int64"),
            **{name: rows[name].clip(upper=100 * LONGEST_YEARS).round(3) for name in _YEARS},
        )
        text: str = rows.to_json(orient="values", force_ascii=False, double_precision=3)
        return text.replace("<", "\\u003c").replace(">", "\\u003e")
