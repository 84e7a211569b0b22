"""The rows of the pages' tables of inputs. They are most of a portfolio's cells, so are made a column at a time."""

from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from markupsafe import Markup, escape

from .language import NONE, Language
from .naming import variable_name
from .rows import each_distinct


class InputRows:
    """For all the elements of a job. `variables` is in the order of their numbers."""

    def __init__(self, words: Language, types: dict[str, Any], variables: pa.Table, elements: pa.Table) -> None:
        self._words, self._types, self._own = words, types, _columns(variables)
        place = pc.index_in(variables["element"], elements["element"])
        self._element = _columns(elements.select(["type", "screening", "file", "line"]).take(place))
        self._is_read = pc.greater(self._own["n"], 0)
        self._is_borrowed = pc.equal(self._own["source"], "inferred")

    def full(self) -> dict[int, str]:
        _, own = self._words.text, self._own
        is_graded = pc.and_(self._element["screening"].fill_null(False), own["lowest"].is_null())
        of_own = pc.if_else(is_graded, _("from a grade"), f"<b>{_('measured')}</b>")
        basis = pc.if_else(
            self._is_read,
            pc.if_else(self._is_borrowed, _("measured and borrowed"), of_own),
            pc.if_else(self._is_borrowed, _("borrowed"), _("assumed")),
        )
        lowest, highest = self._figures("lowest"), self._figures("highest")
        span = pc.if_else(pc.equal(lowest, highest), lowest, _joined(lowest, " … ", highest))
        cells = (self._names(), basis, *self._moments(), self._counts(), span, self._dates(), self._sources())
        return self._by_element(_joined("<tr><td>", pc.binary_join_element_wise(*cells, "<td>")))

    @cached_property
    def own_constants(self) -> dict[int, frozenset[str]]:
        """Of each element that has any: the constants of its type for which it has a value of its own."""
        constants = [
            f"{kind}:{name}"
            for kind, about in self._types.items()
            for name, v in about["variables"].items()
            if v["constant"]
        ]
        is_constant = pc.is_in(
            _joined(self._element["type"], ":", self._own["variable"]), pa.array(constants, pa.string())
        )
        return self._names_where(is_constant)

    @cached_property
    def by_characteristic(self) -> dict[int, frozenset[str]]:
        """Of each element that has any: the variables whose own cell gives a class or a characteristic value."""
        return self._names_where(self._own["characteristic"].is_valid())

    def _names_where(self, chosen: pa.Array) -> dict[int, frozenset[str]]:
        found = defaultdict(set)
        rows = (self._own[key].filter(chosen).to_pylist() for key in ("element", "variable"))
        for element, name in zip(*rows, strict=True):
            found[element].add(name)
        return {element: frozenset(names) for element, names in found.items()}

    def __getitem__(self, element: int) -> Markup:
        """In the six columns that a user's own structure_working.html is written for."""
        return Markup(self._brief.get(element, ""))

    @cached_property
    def _brief(self) -> dict[int, str]:
        cells = pc.binary_join_element_wise(self._names(), *self._moments(), self._counts(), "<td>")
        dated = pc.if_else(self._is_read, _joined("; ", self._dates()), "")
        return self._by_element(_joined('<tr><td class="l">', cells, '<td class="l">', self._sources(), dated))

    def _names(self) -> pa.Array:
        def name(key: str) -> str:
            kind, _, variable = key.rpartition(":")
            about = self._types[kind]["variables"][variable]
            shown = variable_name(self._words, variable, about)
            return f"{escape(shown)} <small>{escape(self._words.unit(about['unit']))}</small>"

        return each_distinct(_joined(self._element["type"], ":", self._own["variable"]), name)

    def _moments(self) -> list[pa.Array]:
        return [self._figures(name) for name in ("design_mean", "mean", "std")]

    def _figures(self, name: str) -> pa.Array:
        """Rounded first to the digits that are shown, so that few are left to format."""
        values = self._own[name].to_numpy(zero_copy_only=False)
        with np.errstate(all="ignore"):
            scale = 10.0 ** np.clip(2 - np.floor(np.log10(np.abs(values))), 0, 300)
            shown = np.where(np.abs(values) < 1e-4, values, np.round(values * scale) / scale)
        return each_distinct(pa.array(shown, from_pandas=True), self._words.figure)

    def _counts(self) -> pa.Array:
        return pc.if_else(self._is_read, self._own["n"].cast(pa.string()), NONE)

    def _dates(self) -> pa.Array:
        return pc.if_else(self._is_read, each_distinct(self._own["survey_date"], self._words.date), NONE)

    def _sources(self) -> pa.Array:
        _, own = self._words.text, self._own
        named = {
            "type": _("element type"),
            "site": _("load record of the site"),
            "inferred": _("inferred from the series"),
            "utilization": _("from its utilization"),
            "derived": _("derived from another variable"),
        }
        # A run of an earlier format knows only the element's row.
        file = pc.coalesce(own["design_file"], self._element["file"])
        line = pc.coalesce(own["design_line"], self._element["line"]).cast(pa.string())
        header = each_distinct(
            own["design_column"], lambda name: name and ", " + _("column “{name}”", name=_text(name))
        )
        listed = _joined(each_distinct(file, _text), f", {_('line')} ", line, header, self._as_given())
        of_design = pc.if_else(own["design_file"].is_valid(), _joined(f"; {_('design')}: ", listed), "")
        first, last = own["line"].cast(pa.string()), own["last_line"].cast(pa.string())
        lines = pc.if_else(
            pc.equal(first, last), _joined(f", {_('line')} ", first), _joined(f", {_('lines')} ", first, "–", last)
        )
        others = pc.if_else(own["other_files"], f" {_('and other files')}", "")
        has_own_mean = pc.and_(self._is_borrowed, own["read_mean"].is_valid())
        own_mean = pc.if_else(has_own_mean, _joined(f"; {_('own mean')} ", self._figures("read_mean")), "")
        read = _joined(each_distinct(own["file"], _text), lines, others, own_mean)
        found = pc.if_else(self._is_read, read, each_distinct(own["source"], named.get))
        return pc.if_else(pc.equal(own["source"], "element"), listed, _joined(found, of_design))

    def _as_given(self) -> pa.Array:
        """The class or the characteristic value in an element's own cell, from which its design mean comes."""
        own = self._own
        grade = each_distinct(own["strength_class"], lambda name: name and f"{_text(name)}, ")
        given = _joined(": ", grade, f"{self._words.text('characteristic value')} ", self._figures("characteristic"))
        return pc.if_else(own["characteristic"].is_valid(), given, "")

    def _by_element(self, rows: pa.Array) -> dict[int, str]:
        element, starts = np.unique(self._own["element"].to_numpy(), return_index=True)
        tables = pc.binary_join(pa.ListArray.from_arrays(np.append(starts, len(rows)), rows), "\n")
        return dict(zip(element.tolist(), tables.to_pylist(), strict=True))


def _columns(table: pa.Table) -> dict[str, pa.Array]:
    return {name: table[name].combine_chunks() for name in table.column_names}


def _joined(*parts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*parts, "", null_handling="replace")


def _text(text: str | None) -> str:
    return str(escape(text or ""))
