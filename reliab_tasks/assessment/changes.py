"""Tells which structures must be assessed again."""

import hashlib

import numpy as np
import pandas as pd
import scipy

from ..arrays import Ints
from ..code_digest import code_digest
from .cohorts import Estate

_CODE = ("assessment", "life", "model", "reliability", "uncertainty")


def structure_fingerprints(estate: Estate) -> Ints:
    """A number for each structure, of all that its results depend on but its rank and the spending of a budget."""
    inputs = estate.inputs
    owner, ids = inputs.elements["structure"].to_numpy(), pd.Index(inputs.structures["structure_id"])
    totals = _row_hashes(inputs.structures)
    # The surveys hold what is borrowed from the series too, so a change in the pooled data counts.
    for table in (inputs.elements, inputs.events, estate.basis.own, estate.ensembles.surveys, estate.notes):
        np.add.at(totals, owner[table["element"].to_numpy(np.int64)], _row_hashes(table))
    for table in (inputs.rejected, inputs.notices):
        named = ids.get_indexer(table["structure_id"].astype(str))
        np.add.at(totals, named[named >= 0], _row_hashes(table[named >= 0]))

    shared = [
        *(code_digest(*_CODE), np.__version__, scipy.__version__, pd.__version__),
        *(estate.as_of, estate.portfolio.model_dump(exclude={"inputs", "report"}), _row_hashes(inputs.evidence).sum()),
        {kind: measurable.tolist() for kind, measurable in estate.measurable.items()},
        totals.sum() if _learns(estate) else None,
    ]
    salt = np.frombuffer(hashlib.sha256(repr(shared).encode()).digest(), np.uint64)[0]
    return (totals ^ salt).view(np.int64)


def is_separable(estate: Estate) -> bool:
    """Whether some structures can be assessed without the rest. A learned law and a budget take all into account."""
    return not _learns(estate) and not estate.portfolio.survey_plan.budget


def _learns(estate: Estate) -> bool:
    members = estate.basis.members
    return any(estate.portfolio.law_of(kind) == "learned" and len(members[kind]) for kind in members)


def _row_hashes(table: pd.DataFrame) -> np.ndarray:
    # Mixed once more, or two rows that swap a cell could keep their sum.
    return pd.util.hash_array(pd.util.hash_pandas_object(table, index=False).to_numpy())
