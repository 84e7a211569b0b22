"""A load that is added to every element of a type: one amount for all, or each one's own from a column."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd

from ..arrays import Floats
from ..columns.inputs import EVENTS
from ..errors import InputError, did_you_mean
from ..ingest.cells.units import conversion, is_unit, split_unit, trailing_unit
from ..ingest.config import Config
from ..ingest.portfolio import Ingested
from ..ingest.tables.rows import Rows
from ..ingest.words.spelling import squash
from ..model.compiled import compile_problem
from ..model.portfolio import Portfolio
from ..model.reading import Dismissal

_LISTS = ("structures", "elements")
_AMOUNT = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)")


def parse_load(text: str) -> tuple[str, str]:
    """The two sides of "TYPE.VARIABLE=AMOUNT"."""
    key, _, amount = text.partition("=")
    if not (key.strip() and amount.strip()):
        raise InputError(
            f'--add-load takes TYPE.VARIABLE=AMOUNT or TYPE.VARIABLE=COLUMN, as in "joist.g=0.25 kPa", not "{text}".'
        )
    return key.strip(), amount.strip()


def added_loads(portfolio: Portfolio, ingested: Ingested, loads: Mapping[str, float | str]) -> pd.DataFrame:
    """`structure`, `element`, `variable`, `unit`, and the amount that is `added` in that unit.

    That is NaN where a cell cannot be read, and for a structure whose cell asks for a load that none of its elements
    can take; its `element` is then −1. Empty cells and zeros have no row.
    """
    elements = ingested.inputs.elements
    parts = []
    asked = []
    for key, amount in loads.items():
        kinds, variable = _target(portfolio, key)
        for kind in kinds:
            unit = portfolio.element_types[kind].variables[variable].unit
            added, is_given = _amounts(ingested, key, amount, unit)
            is_own = (elements["type"] == kind).to_numpy()
            rows = elements.loc[is_own & is_given, ["structure", "element"]]
            parts.append(rows.assign(variable=variable, unit=unit, added=added[is_own & is_given]))
            if _stated(amount) is None:
                asked.append(elements.loc[is_given, ["structure"]].assign(element=-1, variable=variable, unit=unit))
    taken = pd.concat(parts, ignore_index=True)
    if taken.duplicated(["element", "variable"]).any():
        raise InputError("two of the added loads are on the same variable of one type. Give their sum.")
    untaken = [rows[~rows["structure"].isin(taken["structure"])] for rows in asked]
    return pd.concat([taken, *untaken], ignore_index=True).drop_duplicates(["structure", "element", "variable"])


def unread_columns(ingested: Ingested, loads: Mapping[str, float | str]) -> list[str]:
    """The headers of the columns that hold these loads, and that the config has no use for."""
    names = [str(amount) for amount in loads.values() if _stated(amount) is None]
    found = (column for name in names for role in _LISTS for column in _headed(ingested, role, name))
    return [rows.table.headers[position] for rows, position in found if position in rows.other_columns()]


def dismissing(config: Config, headers: list[str]) -> Config:
    """So that the column which is asked about is not itself a reason for doubt."""
    reading = config.portfolio.reading
    reading = reading.model_copy(update={"dismiss": (*reading.dismiss, *(Dismissal(name=own) for own in headers))})
    return replace(config, portfolio=config.portfolio.model_copy(update={"reading": reading}))


def as_events(loads: pd.DataFrame, as_of: date) -> pd.DataFrame:
    """Rows of EVENTS: changes of load on the as-of date."""
    known = loads.dropna(subset="added").reset_index(drop=True)
    rows = known[["element", "variable"]].assign(value=known["added"], event="load_change", date=pd.Timestamp(as_of))
    return EVENTS.filled(rows.astype({"element": np.int32, "date": "datetime64[s]"}))


def _target(portfolio: Portfolio, key: str) -> tuple[list[str], str]:
    """The types and the variable. With no type named, it is every type that has such a load."""
    loads = {}
    for kind, problem in portfolio.element_types.items():
        model = compile_problem(problem) if problem.has_formulas else None
        loads[kind] = (
            [name for name, role in zip(model.names, model.kinds, strict=True) if role == "load"] if model else []
        )
    kind, _, variable = key.removeprefix("element_types.").replace(".variables.", ".").rpartition(".")
    kinds = [own for own, names in loads.items() if variable in names and kind in ("", own)]
    if not kinds:
        known = [f"{own}.{name}" for own, names in loads.items() for name in names]
        raise InputError(
            f'"{key}" is not a load.{did_you_mean(key, known)} The loads are: {", ".join(known) or "none"}.'
        )
    return kinds, variable


def _stated(amount: float | str) -> tuple[float, str] | None:
    """The number and its unit, unless it is a column's header."""
    found = _AMOUNT.fullmatch(str(amount).strip())
    return (float(found[1]), found[2]) if found and (not found[2] or is_unit(found[2])) else None


def _amounts(ingested: Ingested, key: str, amount: float | str, unit: str | None) -> tuple[Floats, np.ndarray]:
    """For every element, and whether it has one."""
    inputs = ingested.inputs
    added = np.full(len(inputs.elements), np.nan)
    if stated := _stated(amount):
        added[:] = stated[0] * _factor(stated[1], unit, key)
        return added, added != 0
    is_given = np.zeros(len(added), bool)
    columns = [(role, *found) for role in _LISTS for found in _headed(ingested, role, str(amount))]
    if not columns:
        headers = [own for role in _LISTS for rows in ingested.tables[role] for own in rows.table.headers]
        raise InputError(
            f'{key}: "{amount}" is neither a number, such as 0.25, nor a column of structures or elements.'
            f"{did_you_mean(str(amount), filter(None, headers))}"
        )
    for role, rows, position in columns:  # an element's own cell comes before its structure's
        listed = inputs.elements if role == "elements" else inputs.structures.iloc[inputs.elements["structure"]]
        row = pd.Index(rows.table.lines).get_indexer(listed["line"].fillna(-1))
        has_cell = (listed["file"] == rows.table.file).to_numpy() & (row >= 0) & ~rows.missing(position)[row]
        added[has_cell] = _numbers(rows, position, unit, key)[row[has_cell]]
        is_given |= has_cell
    return added, is_given & (added != 0)


def _headed(ingested: Ingested, role: str, name: str) -> list[tuple[Rows, int]]:
    """The columns with this header, whether or not their unit is given with it."""
    return [
        (rows, position)
        for rows in ingested.tables[role]
        for position, header in enumerate(rows.table.headers)
        if squash(name) in (squash(header), squash(_name_and_unit(header)[0]))
    ]


def _name_and_unit(header: str) -> tuple[str, str]:
    name, unit = split_unit(header)
    if unit and is_unit(unit):
        return name, unit
    unit = trailing_unit(header) or ""
    return header.removesuffix(unit), unit


def _numbers(rows: Rows, position: int, unit: str | None, key: str) -> Floats:
    given = rows.units.get(position) or _name_and_unit(rows.table.headers[position])[1] or unit
    values = rows.numbers(position, rows.live.copy(), given) * _factor(given or "", unit, key)
    # The middle of a range is not the most that may come.
    return np.where(np.isnan(rows.typed(position, rows.live.copy()).exact), np.nan, values)


def _factor(given: str, wanted: str | None, key: str) -> float:
    if not given:
        return 1.0
    factor = conversion(given, wanted) if wanted else None
    if factor is None:
        has = f"is in {wanted}" if wanted else "has no `unit` in the config"
        raise InputError(f"{key} {has}, and a load in {given} cannot be converted to it.")
    return factor
