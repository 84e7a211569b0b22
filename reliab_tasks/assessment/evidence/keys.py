"""Numbers that stand for the elements' ids."""

import numpy as np
import pandas as pd

from ...arrays import Ints
from ...life.folds import Keys
from .gather import Evidence


def element_keys(evidence: Evidence, element: Ints) -> Keys:
    """Hashes of the ids, the structure's in the high 32 bits, so that samples and folds do not follow row order."""
    elements, structures = evidence.inputs.elements, evidence.inputs.structures

    def hashed(ids: pd.Series, rows: Ints) -> Keys:
        codes, distinct = pd.factorize(ids.iloc[rows])
        return pd.util.hash_array(distinct.to_numpy(object), categorize=False)[codes] >> np.uint64(32)

    structure = hashed(structures["structure_id"], elements["structure"].to_numpy()[element])
    return structure << np.uint64(32) | hashed(elements["element_id"], element)
