"""What differs between two stored runs: in their results, and row by row in their inputs."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd
import pyarrow as pa

from .database import Connection
from .news import BELOW_TARGET
from .reader import RunReader
from .run import Run

LEAST_CHANGE = 0.005  # in β or its target: less does not show in two decimals
_OF_ELEMENT = "JOIN elements USING (load_id, element) JOIN structures USING (load_id, structure)"
_OF_EITHER = "JOIN structures USING (load_id, structure) LEFT JOIN elements USING (load_id, element)"
_EVENT = "concat_ws(' ', variable, '× ' || printf('%g', factor), printf('%+g', t.value))"
_SO_FAR = "coalesce(t.date <= {as_of}, true)"
_REGISTER = """(UNPIVOT (SELECT load_id, structure_id, file, line, built::TEXT AS built, series,
    consequence_class::TEXT AS consequence_class, in_use::TEXT AS in_use FROM structures)
    ON built, series, consequence_class, in_use INTO NAME name VALUE value)"""
_LISTS = """(SELECT load_id, structure_id, NULL AS element_id, attributes, file, line FROM structures
    UNION ALL SELECT load_id, structure_id, element_id, e.attributes, e.file, e.line
    FROM elements e JOIN structures USING (load_id, structure)) t"""
# Each topic's element, name, date and value; its rows, which are called `t`; and which of them count.
_TOPICS = {
    "reading": ("element_id, variable, date, printf('%.9g', value)", f"readings t {_OF_ELEMENT}", _SO_FAR),
    "event": (f"element_id, event, date, {_EVENT}", f"events t {_OF_ELEMENT}", _SO_FAR),
    "planned": (f"element_id, event, date, {_EVENT}", f"events t {_OF_ELEMENT}", "date > {latest}"),
    "defect": ("element_id, description, date, coalesce(severity, '')", f"defects t {_OF_EITHER}", _SO_FAR),
    "mended": ("element_id, description, mended, ''", f"defects t {_OF_EITHER}", "mended <= {as_of}"),
    "state": ("element_id, '', date, text", f"technical_states t {_OF_EITHER}", _SO_FAR),
    "conclusion": (
        "NULL, '', date, coalesce(state, left(text, 80), '')",
        "conclusions t JOIN structures USING (load_id, structure)",
        _SO_FAR,
    ),
    "design": ("element_id, variable, NULL, printf('%.6g', value)", f"design_values t {_OF_ELEMENT}", "true"),
    "utilization": (
        "element_id, 'utilization', NULL, printf('%g', utilization)",
        "elements t JOIN structures USING (load_id, structure)",
        "utilization IS NOT NULL",
    ),
    "element": ("element_id, 'type', NULL, type", "elements t JOIN structures USING (load_id, structure)", "true"),
    "register": ("NULL, name, NULL, value", f"{_REGISTER} t", "true"),
    "cells": ("element_id, '', NULL, coalesce(t.attributes, '{}')", _LISTS, "true"),
    "doubt": ("NULL, reason, NULL, coalesce(value, '')", "rejected t", "true"),
    "notice": ("NULL, text, NULL, ''", "notices t", "doubt"),
}
_STANDING = """structure_id, name, rank, category, leading_rule, doubted, beta_projected AS beta, beta_target,
    projected_element AS element_id, split_part(reasons, chr(10), 1) AS reason"""
_RECORDS = """SELECT structure_id, sum(hash(element_id, condition, value)) AS records
    FROM conditions JOIN run_element_keys USING (run_id, element)"""
_FIGURES = """beta_design, beta, beta_projected, beta_target, age_doubt, basis, margin_std_projected AS margin_std,
    load_projected AS load, resistance_projected AS resistance, strengthening"""
_STRENGTHENING = """SELECT structure_id, element_id, product(factor) AS strengthening FROM events
    JOIN run_element_keys USING (load_id, element) JOIN runs USING (run_id, load_id)
    WHERE run_id = {0} AND event <> 'load_change' AND date <= as_of GROUP BY ALL"""


@dataclass(frozen=True)
class RunPair:
    """In its tables, a name that ends in `_before` is of the first run."""

    _connection: Connection
    before: Run
    after: Run

    @classmethod
    def of(cls, connection: Connection, before: int, after: int) -> "RunPair":
        return cls(connection, RunReader(connection, before).run, RunReader(connection, after).run)

    def configs(self) -> tuple[str, str]:
        """Their texts."""
        texts = dict(self._connection.sql("SELECT run_id, config FROM runs").fetchall())
        return texts[self.before.run_id], texts[self.after.run_id]

    def changed(self) -> pd.DataFrame:
        """The structures whose category, β, target or latest record of a condition differs, with both results."""
        side = f"""(SELECT {_STANDING}, records FROM run_structures
            LEFT JOIN ({_RECORDS} WHERE run_id = {{0}} GROUP BY ALL) USING (structure_id) WHERE run_id = {{0}})"""
        return self._table(f"""
            SELECT structure_id, b.* EXCLUDE (structure_id, records), {_before("a", "structure_id, records")},
                a.records IS DISTINCT FROM b.records AS has_other_records
            FROM {side.format(self.before.run_id)} a FULL JOIN {side.format(self.after.run_id)} b USING (structure_id)
            WHERE a.category IS DISTINCT FROM b.category OR has_other_records OR (a.beta IS NULL) <> (b.beta IS NULL)
                OR abs(a.beta - b.beta) >= {LEAST_CHANGE}
                OR (b.beta IS NOT NULL AND abs(a.beta_target - b.beta_target) >= {LEAST_CHANGE})
            ORDER BY structure_id""")

    def figures(self, wanted: pd.DataFrame) -> pd.DataFrame:
        """Of the elements named by `structure_id` and `element_id`, in both runs."""
        side = f"""(SELECT structure_id, element_id, {_FIGURES} FROM run_elements
            LEFT JOIN ({_STRENGTHENING}) USING (structure_id, element_id) WHERE run_id = {{0}})"""
        return self._table(
            f"""SELECT structure_id, b.* EXCLUDE (structure_id, element_id), {_before("a", "structure_id, element_id")}
            FROM wanted LEFT JOIN {side.format(self.before.run_id)} a USING (structure_id, element_id)
            LEFT JOIN {side.format(self.after.run_id)} b USING (structure_id, element_id)""",
            wanted[["structure_id", "element_id"]],
        )

    def foreseen(self) -> pd.DataFrame:
        """By `structure_id`: the `change` in β that the earlier run forecast for the time between the two dates."""
        earlier, later = sorted((self.before, self.after), key=lambda run: run.as_of)
        years = (later.as_of - earlier.as_of).days / 365.25
        sign = 1 if later is self.after else -1
        return self._table(f"""
            SELECT structure_id, {sign} * sum(step * least(greatest(({years} - since) / length, 0), 1)) AS change
            FROM (SELECT element, year - min(year) OVER (PARTITION BY element) AS since,
                    lead(beta) OVER ahead - beta AS step, lead(year) OVER ahead - year AS length
                FROM paths WHERE run_id = {earlier.run_id} AND point = 'forecast' AND beta IS NOT NULL
                WINDOW ahead AS (PARTITION BY element ORDER BY year))
            JOIN (FROM run_element_keys WHERE run_id = {earlier.run_id}) USING (element)
            WHERE length > 0 GROUP BY structure_id""")

    def restated(self, wanted: pd.DataFrame) -> pd.DataFrame:
        """By `structure_id`: the `change` in these elements' β at the latest survey that both runs have."""
        side = """(SELECT structure_id, element_id, date, beta
            FROM beta_history JOIN run_element_keys USING (run_id, element) WHERE run_id = {})"""
        return self._table(
            f"""SELECT structure_id, arg_max(b.beta - a.beta, date) AS change
            FROM wanted JOIN {side.format(self.before.run_id)} a USING (structure_id, element_id)
            JOIN {side.format(self.after.run_id)} b USING (structure_id, element_id, date) GROUP BY structure_id""",
            wanted[["structure_id", "element_id"]],
        )

    def types(self, wanted: pd.DataFrame) -> pd.DataFrame:
        """Each `type` that each of these structures has, in either run."""
        return self._table(
            f"""SELECT DISTINCT structure_id, type FROM run_element_keys SEMI JOIN wanted USING (structure_id)
            WHERE run_id IN ({self.before.run_id}, {self.after.run_id})""",
            wanted[["structure_id"]],
        )

    def inputs(self, wanted: pd.DataFrame) -> pd.DataFrame:
        """A row for each `topic`, `element_id`, `name` and `date` of these structures at which the inputs differ.

        `was` and `now` list the values that went and came. It `had_rows` if the first run had any there. Rows with no
        `structure_id` concern every structure.
        """
        topics = [own for own, (_, _, counts) in _TOPICS.items() if "{" in counts or not self.has_same_load]
        parts = [self._table(self._differing(topic), wanted[["structure_id"]]) for topic in topics]
        return pd.concat(parts, ignore_index=True)

    @property
    def has_same_load(self) -> bool:
        return self.before.load_id == self.after.load_id

    @cached_property
    def has_other_evidence(self) -> bool:
        """Whether any reading or works, on any structure, differ. A load teaches nothing of the others' wear."""
        sums = [
            self._connection.sql(
                f"SELECT sum(hash(date, variable, value)) FROM {table} WHERE load_id = {run.load_id} "
                f"AND date <= DATE '{run.as_of}' AND {teaches}"
            ).fetchall()
            for run in (self.before, self.after)
            for table, teaches in (("readings", "true"), ("events", "event <> 'load_change'"))
        ]
        return sums[:2] != sums[2:]

    def at_target(self) -> pd.DataFrame:
        """Those below their target in both runs that the plan brings to it in another year, or in one run never."""
        side = f"(FROM run_structures WHERE run_id = {{}} AND {BELOW_TARGET})"
        return self._table(f"""
            SELECT structure_id, a.at_target_in AS at_target_in_before, b.at_target_in
            FROM {side.format(self.before.run_id)} a JOIN {side.format(self.after.run_id)} b USING (structure_id)
            WHERE a.at_target_in IS DISTINCT FROM b.at_target_in ORDER BY b.rank""")

    def files(self) -> pd.DataFrame:
        """Each `file` of either run, whether it `is_same` in both, and whether it `holds_models`: tests or loads."""
        side = "(SELECT file, any_value(sha256) AS sha256 FROM files WHERE load_id = {} GROUP BY file)"
        return self._table(f"""
            SELECT file, a.sha256 IS NOT DISTINCT FROM b.sha256 AS is_same,
                file IN (SELECT file FROM evidence WHERE load_id = {self.after.load_id}) AS holds_models
            FROM {side.format(self.before.load_id)} a FULL JOIN {side.format(self.after.load_id)} b USING (file)
            ORDER BY file""")

    def _differing(self, topic: str) -> str:
        columns, source, counts = _TOPICS[topic]
        latest = max(self.before.as_of, self.after.as_of)
        if self.has_same_load:  # only the dates between the two runs can differ
            column = "mended" if topic == "mended" else "t.date"
            counts += f" AND {column} > DATE '{min(self.before.as_of, self.after.as_of)}'"

        def rows(run: Run) -> str:
            condition = counts.format(as_of=f"DATE '{run.as_of}'", latest=f"DATE '{latest}'")
            return f"""(SELECT structure_id, {columns}, t.file, t.line FROM {source} WHERE load_id = {run.load_id}
                AND {condition} AND (structure_id IS NULL OR structure_id IN (FROM wanted)))
                AS own(structure_id, element_id, name, date, value, file, line)"""

        return f"""
            WITH counted AS (
                SELECT structure_id, element_id::TEXT AS element_id, name, date::DATE AS date, value,
                    sum(side) AS more, bool_or(side < 0) AS had_rows,
                    arg_max(file, side) AS file, arg_max(line, side * 1e10 - line) AS line
                FROM (SELECT *, -1 AS side FROM {rows(self.before)} UNION ALL SELECT *, 1 FROM {rows(self.after)})
                GROUP BY ALL)
            SELECT structure_id, '{topic}' AS topic, element_id, name, date, bool_or(had_rows) AS had_rows,
                string_agg(value, '; ' ORDER BY line, value) FILTER (more < 0) AS was,
                string_agg(value, '; ' ORDER BY line, value) FILTER (more > 0) AS now,
                first(file ORDER BY more <= 0, more = 0, line) AS file,
                first(line ORDER BY more <= 0, more = 0, line) AS line
            FROM counted GROUP BY ALL HAVING bool_or(more <> 0)"""

    def _table(self, sql: str, rows: pd.DataFrame | None = None) -> pd.DataFrame:
        wanted: Any = None if rows is None else pa.Table.from_pandas(rows.astype(str), preserve_index=False)  # noqa: F841
        return self._connection.sql(sql).to_arrow_table().to_pandas(date_as_object=False)


def _before(side: str, but: str) -> str:
    """The side's other columns, with `_before` after their names."""
    return f"COLUMNS({side}.* EXCLUDE ({but})) AS '\\0_before'"
