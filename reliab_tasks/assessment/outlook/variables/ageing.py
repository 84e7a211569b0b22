"""The doubt that has grown since each variable was read, as one more entropic factor."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ....arrays import Floats
from ....columns.elements import SHARES
from ...elements import ElementResults
from ..widening import widening

_SMALLEST_SHARE = 0.001


def with_age_shares(elements: ElementResults, doubts: pd.DataFrame) -> ElementResults:
    """`doubts` is AGE_DOUBTS. They count as incomplete information, and the other kinds' shares shrink."""
    table, variance = elements.table, _variance(doubts, len(elements.table))
    shares = {column.name: table[column.name] / variance for column in SHARES}
    shares["share_information"] += 1 - 1 / variance
    return replace(elements, table=table.assign(**shares))


def with_age_factors(factors: pd.DataFrame, doubts: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """The same for the FACTORS of some elements, given their own `doubts`."""
    if (doubts := _noticeable(doubts)).empty:
        return factors
    element, doubt, variance = doubts["element"], doubts["doubt"].to_numpy(), _variance(doubts, len(table))
    added = pd.DataFrame(
        {
            "element": element.to_numpy(),
            "factor": "age:" + doubts["variable"].astype(str).to_numpy(object),
            "kind": "information",
            "partial_std": doubt * table["margin_std"].to_numpy()[element],
            "weight": doubt,
            "alpha": doubts["sign"].to_numpy() * doubt,
        }
    )
    both = pd.concat([factors, added], ignore_index=True).astype({"factor": "category", "kind": "category"})
    shrink = variance[both["element"]] ** -0.5
    both = both.assign(weight=both["weight"] * shrink, alpha=both["alpha"] * shrink)
    both = both.assign(share=both["weight"] ** 2, share_at_failure=both["alpha"] ** 2)[factors.columns]
    both = both.iloc[np.lexsort((both["rank"].fillna(np.inf), -both["share"].fillna(0), both["element"]))]
    rank = np.arange(len(both)) - np.searchsorted(both["element"], both["element"]) + 1
    return both.assign(rank=rank.astype(np.int32))


def _noticeable(doubts: pd.DataFrame) -> pd.DataFrame:
    return doubts[doubts["doubt"] ** 2 >= _SMALLEST_SHARE]


def _variance(doubts: pd.DataFrame, count: int) -> Floats:
    """Of each element's margin, where that without age is 1."""
    doubts = _noticeable(doubts)
    return widening(np.sqrt(np.bincount(doubts["element"], doubts["doubt"] ** 2, count))) ** 2
