"""Ids that stand in several rows."""

from collections.abc import Collection

import pandas as pd

from ...messages import message
from ..sheets.log import Log

CITED = "@"  # begins the name of a column that says where another's value came from


def without_repeats(frame: pd.DataFrame, keys: list[str], log: Log, shared: Collection[str]) -> pd.DataFrame:
    """The first row of an id stands. A later one is passed over if it agrees, and rejected if it does not.

    In the `shared` files, which hold surveys too, repeats are expected, and may leave cells empty.
    """
    if not frame.duplicated(keys).any():
        return frame
    filled = [column for column in frame if column not in ("file", "line", "attributes", "problem", *keys)]
    cited = [column for column in filled if column.startswith(CITED)]
    compared = [column for column in filled if column not in cited]
    if (expected := frame["file"].isin(shared)).any():
        frame = frame.copy()
        frame.loc[expected, filled] = frame[filled].fillna(frame.groupby(keys)[filled].transform("first"))
        frame = frame[~(expected & frame.duplicated([*keys, *compared]))]
    repeat, same = frame.duplicated(keys), frame.drop(columns=["file", "line", *cited]).duplicated()
    first = frame.groupby(keys)[["file", "line"]].transform("first")
    for index in frame.index[repeat]:
        row, earlier = frame.loc[index], {"file": first.at[index, "file"], "line": first.at[index, "line"]}
        if same[index]:
            log.note(row["file"], int(row["line"]), message("The row repeats {file}, line {line:d}.", **earlier))
        elif pd.isna(row.get("problem")):
            reason = message("The id stands in {file}, line {line:d}, with other values.", **earlier)
            log.reject_line(row["file"], int(row["line"]), keys[-1], row[keys[-1]], reason, row["structure_id"])
    return frame[~repeat]
