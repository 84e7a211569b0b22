"""The inventory as the FHWA publishes it, with comma delimiters."""

import io
import re
from itertools import islice
from operator import itemgetter
from pathlib import Path

import pandas as pd

from ...errors import InputError
from . import nbi_codes as codes
from .records import Remarks, dates, each, records_of

# Text stands in single quotes, and may itself hold apostrophes and commas.
_FIELD = re.compile(r"""(?:^|,)("(?:[^"]|"")*"(?=,|$)|'.*?'(?=,|$)|[^,]*)""")
_REQUIRED = ("id", "record_type", "built", "rating", "date")
_ROWS_AT_ONCE = 50_000


def read_fhwa(data: bytes, path: Path, remarks: Remarks) -> pd.DataFrame:
    lines = enumerate(io.TextIOWrapper(io.BytesIO(data), "utf-8"), 1)
    start, first = next(((number, line) for number, line in lines if line.strip(" ,\n")), (1, ""))
    header = [name.strip(" '\"\n").upper() for name in first.split(",")]
    # Names vary a little from year to year; the item number at their end does not.
    items = {name.rsplit("_", 1)[-1]: position for position, name in reversed(list(enumerate(header)))}
    for item in (codes.ITEMS[name] for name in _REQUIRED):
        if item not in items:
            wanted = "the comma-delimited edition of the inventory, an InfoBridge export as CSV, or SNBI JSON"
            raise InputError(f"item {item} is missing from the header. Give {wanted}.", path, start)
    names = [name for name, item in codes.ITEMS.items() if item in items]
    pick, key = itemgetter(*(items[codes.ITEMS[name]] for name in names)), items[codes.ITEMS["id"]]
    parts, ragged = [_interpreted([], names)], []
    while chunk := list(islice(lines, _ROWS_AT_ONCE)):
        rows = []
        for number, line in chunk:
            fields = line.split(",")
            if len(fields) != len(header):
                fields = _FIELD.findall(line.rstrip("\n"))
            if len(fields) == len(header) and fields[key].strip(" '\"\n"):
                rows.append((number, *pick(fields)))
            elif line.strip(" ,\x1a\n"):
                ragged.append(number)
        parts.append(_interpreted(rows, names))
    remarks.leave_out(path.name, ragged, "", "No id, or the wrong number of fields.")
    return pd.concat(parts, ignore_index=True)


def _interpreted(rows: list[tuple[object, ...]], names: list[str]) -> pd.DataFrame:
    found = pd.DataFrame(rows, columns=["line", *names]).astype({"line": int})
    found = found.assign(**{name: each(found[name], _unquoted) for name in names})
    months = dates(found["date"], "mmyy").to_numpy("datetime64[M]")
    records = records_of(found.assign(date=months.astype("datetime64[s]")))
    return records.assign(lat=_degrees(records["lat"]), lon=_degrees(records["lon"]))


def _unquoted(field: str) -> str:
    field = field.strip()
    for quote in "\"'":
        if len(field) > 1 and field[0] == field[-1] == quote:
            field = field[1:-1]
    return " ".join(field.split())


def _degrees(packed: pd.Series) -> pd.Series:
    """From DDMMSSss, without its sign."""
    number = packed.abs()
    minutes, seconds = number // 10_000 % 100, number % 10_000 / 100
    return (number // 1_000_000 + minutes / 60 + seconds / 3600).where((minutes < 60) & (seconds <= 60))
