"""The portfolio page's table of structures. A long one goes on in script files, which the page loads when asked."""

import json
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from ..arrays import Ints
from ..store.run import Run
from .language import LONGEST_YEARS, shown_utilization
from .terms import BELOW_TARGET, CATEGORIES

ROWS_PER_PAGE = 25
ROWS_IN_PAGE, ROWS_PER_FILE = 10_000, 50_000
_MOST_SERIES = 500
_YEARS = ("years_to_target", "residual_years")
# A row as table.js knows it.
FIELDS = (
    *("rank", "structure_id", "name", "series", "built", "category", "beta_projected", "beta_target", "element_id"),
    *(*_YEARS, "surveyed", "report", "address", "elements", "leading_rule", "in_use", "code_utilization"),
)


class StructureList:
    def __init__(self, run: Run, standing: pd.DataFrame, term: Callable[[str], str]) -> None:
        self._standing, self._term = standing, term
        self._soon = run.facts["settings"]["categories"]["watch_years"]
        self.order: Ints = np.argsort(standing["rank"].to_numpy(float, na_value=np.nan), kind="stable")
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
        beta = standing["beta_projected"]
        is_below_otherwise = standing["category"].isin(BELOW_TARGET) & (beta >= standing["beta_target"])
        if not (is_below_otherwise | (standing["rank"].notna() & beta.isna())).any():
            self._shown.discard("leading_rule")  # β against its target says it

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
        # Beside "Critical", a long life by any other measure would read as time in hand.
        is_below = rows["category"].isin(BELOW_TARGET)
        most = {"years_to_target": 0, "residual_years": self._soon}
        years = {name: rows[name].mask(is_below & (rows[name] > most[name])) for name in _YEARS}
        rules = rows["leading_rule"].dropna().unique() if "leading_rule" in self._shown else []
        reasons = rows["leading_rule"].map({rule: self._term(f"rule:{rule}") for rule in rules})
        name = rows["name"].fillna(rows["address"])
        utilization = rows["code_utilization"].astype(float).map(shown_utilization, na_action="ignore")
        return rows.assign(**years, leading_rule=reasons, name=name, code_utilization=utilization)

    def _json(self, start: int, count: int) -> str:
        rows = self._rows(start, count)
        rows = rows[list(FIELDS)].assign(
            rank=rows["rank"].astype("Int64"),
            category=pd.Index(list(CATEGORIES)).get_indexer(rows["category"]),
            built=rows["built"].dt.year.astype("Int64"),
            **{name: rows[name].round(2) for name in ("beta_projected", "beta_target", "code_utilization")},
            **{name: rows[name].clip(upper=100 * LONGEST_YEARS).round(3) for name in _YEARS},
        )
        text: str = rows.to_json(orient="values", force_ascii=False, double_precision=3)
        return text.replace("<", "\\u003c").replace(">", "\\u003e")
