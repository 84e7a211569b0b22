"""Renders structures' pages. This is the work that is sent to workers."""

import gc
import json
import re
from collections import defaultdict, namedtuple
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from functools import cache, partial
from itertools import compress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from markupsafe import Markup, escape

from ..store.run import Run
from .charts import by_kind, kinds_chart, margin_chart, time_chart
from .condition_charts import condition_chart, measurement_chart
from .element_rows import ElementRows
from .input_rows import InputRows
from .language import language
from .plain_words import by_share_at_failure, odds, worst_departure
from .plot import decimal_year
from .style import Style, environment, template_errors

_MOST_LISTED = 20
_MOST_EXPLAINED = 3  # elements on which the code's check and β disagree
_GRAVITY = ("critical", "serious", None, "minor")


@dataclass(frozen=True)
class PageJob:
    style: Style
    run: Run
    tables: dict[str, pa.Table]
    ranked: int  # how many of the portfolio's structures have a rank


def warm_up(style: Style) -> None:
    """Does ahead of time what the first page would wait for."""
    pa.array([0]).to_numpy()  # Arrow loads pandas
    for name in environment(style).list_templates(filter_func=lambda name: name.startswith(("structure", "base"))):
        environment(style).get_template(name)


def render_pages(job: PageJob) -> list[bytes]:
    with template_errors(job.style), _collector_paused():
        rows = {name: _grouped(table, "structure") for name, table in job.tables.items() if name != "variables"}
        renderer, structures = _Renderer(job), rows.pop("structures")
        return [
            renderer.page(structure, {name: table[number] for name, table in rows.items()})
            for number, (structure,) in structures.items()
        ]


class _Renderer:
    """What all pages share is made once."""

    def __init__(self, job: PageJob) -> None:
        style, run = job.style, job.run
        env, types = environment(style), run.facts["types"]
        macros: Any = env.globals["parts"]
        self._words, self._template = language(style.language), env.get_template("structure.html")
        self._units = {kind: self._words.unit(about["unit"]) for kind, about in types.items()}
        self._formulas = cache(lambda kind, *own: _compact(macros.formulas(kind, types[kind], *own)))
        self._rows = ElementRows(self._words, types, macros.factor_name, env.filters["stored"])
        self._types, self._as_of, self._today = types, run.as_of, decimal_year(run.as_of)
        variables = job.tables["variables"]
        inputs = InputRows(self._words, types, variables, job.tables["elements"])
        self._own_constants = inputs.own_constants
        self._by_characteristic = inputs.by_characteristic
        governs = pc.is_in(variables["element"], job.tables["structures"]["element"])
        self._inputs, self._governing_inputs = inputs.full(), _grouped(variables.filter(governs), "element")
        tested = [*(run.facts.get("backtest") or {}).get("laws", []), *(run.facts.get("conditions") or [])]
        self._shared = {
            "run": run,
            "facts": run.facts,
            "basis": _compact(macros.basis(run.facts)),
            "basis_without_beta": _compact(macros.basis(run.facts, False)),
            "most_listed": _MOST_LISTED,
            "most_explained": _MOST_EXPLAINED,
            "ranked": job.ranked,
            "stamps": env.get_template("stamps.html").module,
            "units": {kind: escape(f" {unit}".rstrip()) for kind, unit in self._units.items()},
            "has_poor_forecasts": any(forecast.get("faults") for forecast in tested),
            "measurement_chart": partial(measurement_chart, self._words, self._today),
            "condition_chart": partial(condition_chart, self._words, self._today),
            "odds": partial(odds, self._words),
            "inputs": inputs,
            "plan_rows": self._rows.plan,
            "factor_rows": self._rows.factors,
        }

    def page(self, structure: Any, own: dict[str, list[Any]]) -> bytes:
        elements = {element.element: element for element in own["elements"]}
        computed = [element for element in own["elements"] if element.status]
        has_own_targets = any(element.beta_target != structure.beta_target for element in computed)
        governing, drivers = elements.get(structure.element), by_share_at_failure(own["factors"])
        variables_of_type = self._types[governing.type]["variables"] if governing else ()
        return self._template.render(
            {**self._shared, **own, **_findings(own, elements), **_observed(own, self._as_of)},
            s=structure,
            attributes=json.loads(structure.attributes or "{}"),
            governing=governing,
            by_number=elements,
            computed=computed,
            has_own_targets=has_own_targets,
            drivers=drivers,
            own_tracks=[t for t in own["tracks"] if t.element == structure.element and t.variable in variables_of_type],
            priced=any(factor.money_loss is not None for factor in own["factors"]),
            inspections=[step for step in own["plan"] if step.inspection_order],
            departure=worst_departure(own["factors"], self._governing_inputs[structure.element]),
            result_rows=self._rows.results(computed, has_own_targets, structure.code_element is not None),
            site_rows=self._rows.site_limits(own["site_limits"], elements),
            working_rows=self._rows.working(computed, self._inputs),
            charts=self._charts(structure, governing, drivers, own["paths"]) if governing else {},
            formulas=self._formulas_of(own["elements"]),
        ).encode()

    def _formulas_of(self, elements: list[Any]) -> list[Markup]:
        """A block for each type. It gives a constant only as far as these elements take it from the type."""
        own = defaultdict(list)
        in_cells: dict[str, frozenset[str]] = defaultdict(frozenset)
        for element in elements:
            own[element.type].append(self._own_constants.get(element.element, frozenset()))
            in_cells[element.type] |= self._by_characteristic.get(element.element, frozenset())
        return [
            self._formulas(kind, frozenset.intersection(*sets), frozenset.union(*sets), in_cells[kind])
            for kind, sets in own.items()
        ]

    def _charts(self, structure: Any, governing: Any, drivers: list[Any], paths: list[Any]) -> dict[str, Any]:
        return {
            "kinds": kinds_chart(self._words, by_kind((factor.kind, share) for share, factor in drivers)),
            "margin": margin_chart(self._words, governing, self._units[governing.type]),
            "beta": time_chart(self._words, paths, "beta", structure.beta_target, self._today),
            "k": time_chart(self._words, paths, "k", 1.0, self._today),
        }


def _findings(own: dict[str, list[Any]], elements: dict[int, Any]) -> dict[str, Any]:
    """A doubt is shown once, as a reason. A run that stored no reasons shows its doubts among the warnings."""
    reasons, notes = [finding for finding in own["findings"] if finding.gives], _warnings(own["notes"], elements)
    of_elements = [(f.text, True, f.element_ids) for f in reasons if f.element_ids and f.rule != "solved"]
    return {
        "reasons": reasons,
        "settled": [finding for finding in own["findings"] if not finding.gives],
        "other_notes": [note for note in notes if not (reasons and note[1])],
        "other_notices": [notice for notice in own["notices"] if not (reasons and notice.doubt)],
        "warnings": [*of_elements, *notes],  # for a user's own template, which may know nothing of reasons
    }


def _observed(own: dict[str, list[Any]], as_of: date) -> dict[str, Any]:
    """As it stood on the as-of date, with the gravest defects first."""
    defects, states = (
        [r for r in own[name] if not r.date or r.date <= as_of] for name in ("defects", "technical_states")
    )
    is_mended = [bool(defect.mended and defect.mended <= as_of) for defect in defects]
    still_open = [defect for defect, mended in zip(defects, is_mended, strict=True) if not mended]
    return {
        "states": states,
        "open_defects": sorted(still_open, key=lambda defect: _GRAVITY.index(defect.severity)),
        "mended_defects": list(compress(defects, is_mended)),
    }


@contextmanager
def _collector_paused() -> Iterator[None]:
    """It would walk a hundred thousand live rows again and again, for a tenth of the time."""
    gc.disable()
    try:
        yield
    finally:
        gc.enable()


def _compact(markup: str) -> Markup:
    return Markup(re.sub(r"\n\s*", "\n", markup))


def _warnings(notes: list[Any], elements: dict[int, Any]) -> list[tuple[str, bool, str]]:
    """Each note once, with the elements it concerns; doubts first."""
    concerned = defaultdict(list)
    for note in notes:
        concerned[note.text, note.doubt].append(elements[note.element].element_id)
    return sorted(((text, doubt, ", ".join(ids)) for (text, doubt), ids in concerned.items()), key=lambda w: not w[1])


def _grouped(table: pa.Table, key: str) -> dict[int, list[Any]]:
    table = table.sort_by(key)  # it is stable
    as_row = partial(tuple.__new__, _row_type(tuple(table.column_names)))
    rows = list(map(as_row, zip(*map(_values, table.columns), strict=True)))
    keys, starts = np.unique(table[key].to_numpy(), return_index=True)
    ends = [*starts[1:].tolist(), len(rows)]
    return defaultdict(list, {key: rows[a:b] for key, a, b in zip(keys.tolist(), starts.tolist(), ends, strict=False)})


def _values(column: pa.ChunkedArray) -> list[Any]:
    """Much faster than `to_pylist`."""
    if column.null_count == len(column):
        return [None] * len(column)
    if pa.types.is_string(column.type) or pa.types.is_date(column.type):
        coded = column.combine_chunks().dictionary_encode(null_encoding="encode")
        return np.array(coded.dictionary.to_pylist(), object)[coded.indices.to_numpy()].tolist()
    if not column.null_count:
        return column.to_numpy().tolist()
    values = np.full(len(column), None, object)
    values[column.is_valid().to_numpy()] = column.drop_null().to_numpy().astype(object)
    return values.tolist()


@cache
def _row_type(columns: tuple[str, ...]) -> Any:
    return namedtuple("Row", columns)  # type: ignore[misc, unused-ignore]
