"""A plan as a table: a row for each action, with what is in force on its element before and after it."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from ...evidence import Evidence
from .actions import Actions, Bundle
from .purse import Work

_COLUMNS = {"element": int, "action": object, "year": int, "cost": float, "aim": object, "funded": bool}


def rows_of_works(works: Iterable[Work], funded: bool) -> pd.DataFrame:
    """Years count from 0."""
    rows = [
        (work.element, action, work.year, cost, work.aim, funded)
        for work in works
        for action, cost in zip(work.actions, work.costs, strict=True)
    ]
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def in_sequence(evidence: Evidence, actions: dict[str, Actions], *parts: pd.DataFrame) -> pd.DataFrame:
    """Each element's rows in their order, the funded first, with their `structure` and these columns.

    `bundle` holds the actions in force after the row. `before` and `after` are each one Repair that does what those
    in force do, or None. What they restore has been new since the years `restored_before` and `restored`.
    """
    rows = pd.concat([part[list(_COLUMNS)] for part in parts], ignore_index=True).astype(_COLUMNS)
    rows = rows.sort_values(["element", "funded", "year"], ascending=[True, False, True], ignore_index=True)
    listed = evidence.inputs.elements.iloc[rows["element"]]
    bundles, repairs = np.empty((2, len(rows)), object)
    restored = rows["year"].to_numpy(copy=True)
    is_first = np.diff(rows["element"], prepend=-1) != 0
    done_in: dict[str, int] = {}
    for row, (kind, action, year) in enumerate(zip(listed["type"], rows["action"], rows["year"], strict=True)):
        own = actions[kind]
        if is_first[row] or own.renews((action,)):
            done_in = {}
        done_in[action] = year
        bundle: Bundle = tuple(done_in)
        bundles[row] = bundle
        repairs[row] = own.combined(bundle)
        if len(bundle) > 1:
            restored[row] = min((done_in[name] for name in bundle if own.restored_variables((name,))), default=year)
    return rows.assign(
        structure=listed["structure"].to_numpy(),
        bundle=bundles,
        before=np.where(is_first, np.array(None), np.roll(repairs, 1)),
        after=repairs,
        restored_before=np.roll(restored, 1),
        restored=restored,
    )
