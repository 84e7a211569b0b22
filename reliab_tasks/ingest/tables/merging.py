"""The readings of several tables as one, with copies counted once."""

import hashlib

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from ...messages import message
from ..sheets.log import Log

_SPARSE = ("remark", "attributes")


def merged_readings(tables: dict[str, pd.DataFrame], log: Log) -> pd.DataFrame:
    parts: dict[str, pd.DataFrame] = {}
    seen: dict[str, str] = {}
    for file, part in tables.items():
        # The same readings saved again, in another format or encoding, are still the same readings.
        content = _digest(part) if len(tables) > 1 and len(part) else file
        if seen.setdefault(content, file) == file:
            parts[file] = part
        else:
            log.note(file, None, message("The file repeats {file}, and is counted once.", file=seen[content]))
    readings = pd.concat([part.drop(columns=list(_SPARSE)) for part in parts.values()], ignore_index=True)
    for name in _SPARSE:
        readings[name] = union_categoricals([part[name] for part in parts.values()])
    source = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts.values()])
    readings["file"] = pd.Categorical.from_codes(source, list(parts), validate=False)
    if len(parts) > 1:
        _note_overlaps(readings, log)
    return readings


def _digest(part: pd.DataFrame) -> str:
    rows = pd.util.hash_pandas_object(part[["element", "date", "variable", "value"]], index=False).to_numpy()
    return hashlib.sha256(np.sort(rows).tobytes()).hexdigest()


def _note_overlaps(readings: pd.DataFrame, log: Log) -> None:
    """A corrected copy left beside its original would count each reading twice."""
    keys = pd.util.hash_pandas_object(readings[["element", "date", "variable", "value"]], index=False)
    source = readings["file"].cat.codes.to_numpy()
    place = pd.factorize(keys)[0]
    first = np.empty(place.max(initial=0) + 1, source.dtype)
    first[place[::-1]] = source[::-1]
    shared = pd.DataFrame({"file": source, "other": first[place]})[source != first[place]]
    for (file, other), count in shared.value_counts().items():
        text = message(
            "{count:d} readings stand in {file} too, and are counted twice. Remove one file if it is an older version.",
            count=count,
            file=readings["file"].cat.categories[other],
        )
        log.note(readings["file"].cat.categories[file], None, text)
