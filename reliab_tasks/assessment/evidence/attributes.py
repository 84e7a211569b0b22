"""The users' own columns, which travel as JSON."""

import json

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...inputs import Inputs, plain_name


def attribute(cells: pd.Series, name: str) -> np.ndarray:
    """One of them, by its header in any case or spacing. None where a row lacks it.

    Ingest has made numbers of the cells of a column that the config computes with.
    """
    codes, objects = pd.factorize(cells)
    wanted = plain_name(name)
    values = [next((v for key, v in json.loads(text).items() if plain_name(key) == wanted), None) for text in objects]
    return np.array([*values, None], object)[codes]


def numbers_of(inputs: Inputs, element: Ints, name: str) -> Floats:
    """A column of these elements, or else of their structures. NaN where it holds no number."""
    own = inputs.elements.iloc[element]
    of_structure = attribute(inputs.structures["attributes"].iloc[own["structure"]], name)
    cells = pd.Series(attribute(own["attributes"], name), dtype=object).fillna(pd.Series(of_structure, dtype=object))
    return np.array([cell if isinstance(cell, float) else np.nan for cell in cells])


def structure_column(structures: pd.DataFrame, name: str) -> np.ndarray:
    if name in ("structure_id", "name", "address", "series"):
        return structures[name].to_numpy(object, na_value=None)
    return attribute(structures["attributes"], name)
