"""The clean tables that ingest gives, the store keeps and the assessment reads."""

from dataclasses import dataclass
from functools import lru_cache

import pandas as pd


@dataclass(frozen=True)
class Inputs:
    """Columns are those of the store's tables of the same names.

    `structure` and `element` number the rows of those two tables from 0, in the order of their ids.
    """

    files: pd.DataFrame
    structures: pd.DataFrame
    elements: pd.DataFrame
    design_values: pd.DataFrame
    readings: pd.DataFrame
    events: pd.DataFrame
    defects: pd.DataFrame
    technical_states: pd.DataFrame
    conclusions: pd.DataFrame
    evidence: pd.DataFrame
    rejected: pd.DataFrame
    notices: pd.DataFrame
    ledger: pd.DataFrame


@lru_cache(maxsize=4096)
def plain_name(header: str) -> str:
    """The form in which two spellings of one attribute's name are equal."""
    return header.casefold().replace(" ", "").replace("_", "")
