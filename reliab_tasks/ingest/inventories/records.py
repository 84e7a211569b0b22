"""What every reader of an inventory gives: a row for each record, in the Coding Guide's codes, metres and tonnes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from ..cells.dates import parse_dates
from ..cells.numbers import parse_numbers
from ..files.table import FileColumn, Place
from . import nbi_codes as codes

TEXTS = ("id", "crosses", "carries", "location")  # "" where there is none, as for a code
CODES = ("state", "record_type", "owner", "design_load", "status", "material", "form", "method", "posting", "scour")
NUMBERS = (
    *("lat", "lon", "built", "rebuilt", "traffic", "detour", "approach", "span", "length", "width"),
    *("rating", "inventory", *codes.PARTS),
)
DATES = ("date", "edition")  # of the inspection; and of the inventory, where the file states it
FOOT, MILE, US_TON = 0.3048, 1.609344, 0.90718474  # in m, km and t


@dataclass
class Remarks:
    """What the user is told of the conversion."""

    left_out: list[pd.DataFrame] = field(default_factory=list)
    lines: list[str] = field(default_factory=list)

    def leave_out(self, file: Any, line: Any, key: Any, reason: str) -> None:
        rows = {"file": file, "line": np.asarray(line, np.int64), "structure_id": key, "reason": reason}
        self.left_out.append(pd.DataFrame(rows))

    def without(self, records: pd.DataFrame, mask: pd.Series, reason: str) -> pd.DataFrame:
        rows = records.loc[mask, ["file", "line", "id"]]
        self.leave_out(rows["file"], rows["line"], rows["id"], reason)
        return records[~mask] if len(rows) else records


def records_of(found: pd.DataFrame) -> pd.DataFrame:
    """From the `line` and whichever columns a file has. `no_deck` tells "not applicable" from a missing rating."""
    blank = pd.Series("", found.index, "str")
    records = {name: found.get(name, blank).fillna("").astype("str") for name in (*TEXTS, *CODES)}
    records |= {name: each(records[name], lambda code: code.upper().removesuffix(".0")) for name in CODES}
    records |= {name: numbers(found.get(name, blank)) for name in NUMBERS}
    records |= {name: records[name].where(records[name].isin(range(10))) for name in codes.PARTS}
    records |= {name: found.get(name, pd.Series(pd.NaT, found.index)).astype("datetime64[s]") for name in DATES}
    records["state"] = each(records["state"], lambda code: code.zfill(2))
    return pd.DataFrame(records | {"line": found["line"], "no_deck": found.get("deck", blank).isin(("N", "n"))})


def each(cells: pd.Series, change: Callable[[str], str]) -> pd.Series:
    """Each distinct text is changed once."""
    place, distinct = pd.factorize(cells)
    return pd.Series(pd.array([change(text) for text in distinct.tolist()], "str").take(place), cells.index)


def numbers(cells: pd.Series) -> pd.Series:
    """NaN for a cell that is none. A spreadsheet may have set off the thousands."""
    if pd.api.types.is_numeric_dtype(cells):
        return cells.astype(float)
    parsed = parse_numbers(_column(cells), np.ones(len(cells), bool), Place(), ".")
    return pd.Series(np.where(True if parsed.units is None else parsed.units.blank, parsed.exact, np.nan), cells.index)


def dates(cells: pd.Series, form: str = "") -> pd.Series:
    """NaT for a cell that is none. `form` is "mmyy" for the Coding Guide's dates."""
    return pd.Series(
        parse_dates(_column(cells), np.ones(len(cells), bool), Place(header=form), "month_first"), cells.index
    )


def _column(cells: pd.Series) -> FileColumn:
    return FileColumn.of(pa.array(cells.astype("str").fillna("")).cast(pa.string()))
