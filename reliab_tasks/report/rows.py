"""Stored tables as rows whose columns are attributes, with None for what is missing."""

from collections import defaultdict, namedtuple
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa


def rows_of(table: pa.Table) -> list[Any]:
    """In the table's order."""
    as_row = partial(tuple.__new__, _row_type(tuple(table.column_names)))
    return list(map(as_row, zip(*map(_values, table.columns), strict=True)))


def grouped(table: pa.Table, key: str) -> dict[int, list[Any]]:
    """By the value of one column. A value that no row has gives an empty list."""
    table = table.sort_by(key)  # it is stable
    rows = rows_of(table)
    keys, starts = np.unique(table[key].to_numpy(), return_index=True)
    ends = [*starts[1:].tolist(), len(rows)]
    return defaultdict(list, {key: rows[a:b] for key, a, b in zip(keys.tolist(), starts.tolist(), ends, strict=False)})


def as_rows(table: pd.DataFrame) -> list[Any]:
    """Those of a data frame."""
    cells = table.to_numpy(object, copy=True)
    cells[pd.isna(cells)] = None
    return list(map(_row_type(tuple(table.columns))._make, cells.tolist()))


def each_distinct(column: pa.Array, shown: Callable[[Any], str | None]) -> pa.Array:
    """The column as texts. `shown` is called once for each distinct value."""
    coded = column.dictionary_encode(null_encoding="encode")
    return pa.array([shown(value) for value in coded.dictionary.to_pylist()], pa.string()).take(coded.indices)


def _values(column: pa.ChunkedArray) -> list[Any]:
    """Much faster than `to_pylist`."""
    if column.null_count == len(column):
        return [None] * len(column)
    if pa.types.is_string(column.type) or pa.types.is_large_string(column.type) or pa.types.is_date(column.type):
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
