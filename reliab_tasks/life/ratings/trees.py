"""Boosted trees for a positive mean, fitted on each half of the structures so that the other half can judge them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Floats, Ints

# All our own choices: small trees, since most portfolios are small.
_RARE_SERIES = 10
_MOST_SERIES = 60
_ROUNDS = 60
_LEARNING_RATE = 0.12
_ROWS_FOR_A_LEAF = 150
_LEAVES = 3, 12  # the fewest and the most
_LEAF_SHARE = 20  # a leaf holds at least one row in so many
_LEAF_ROWS = 5, 40  # within these bounds


@dataclass(frozen=True)
class Trees:
    """A regressor for each half of the structures."""

    halves: list[Any]
    common_series: Ints
    informative: Ints

    def predict(self, numbers: Floats, series: Ints, half: Ints | None = None) -> Floats:
        """The geometric mean of both halves; or, given each row's half, by the trees that did not see it."""
        from threadpoolctl import threadpool_limits

        x = np.ascontiguousarray(_features(numbers, series, self.common_series)[:, self.informative])
        # Grades and whole years repeat, so each distinct row is predicted once.
        _, first, same = np.unique(x.view(f"V{x.shape[1] * x.itemsize}").ravel(), True, True)
        with threadpool_limits(1):
            one, other = (trees.predict(x[first])[same] for trees in self.halves)
        return np.sqrt(one * other) if half is None else np.where(half == 0, other, one)


def fit_trees(
    numbers: Floats,
    series: Ints,
    outcome: Floats,
    weights: Floats,
    half: Ints,
    rising: Sequence[int],
    apart: int = 0,
    caution: float = 0.0,
) -> Trees | None:
    """The mean rises with the columns `rising`, and the first `apart` only multiply it. None if a half is empty."""
    from sklearn.ensemble import HistGradientBoostingRegressor
    from threadpoolctl import threadpool_limits

    names, counts = np.unique(series[series >= 0], return_counts=True)
    commonest = np.argsort(-counts, kind="stable")[:_MOST_SERIES]
    common = np.sort(names[commonest[counts[commonest] >= _RARE_SERIES]])
    x = _features(numbers, series, common)
    sides = (half == 0, half == 1)
    if not all(outcome[side].any() for side in sides):
        return None
    used = np.flatnonzero(np.all([np.isfinite(x[side]).any(axis=0) for side in sides], axis=0))
    groups = [group.tolist() for group in (np.flatnonzero(used < apart), np.flatnonzero(used >= apart)) if len(group)]
    with threadpool_limits(1):
        halves = [
            HistGradientBoostingRegressor(
                loss="poisson",  # unlike the quantile loss, it keeps to the monotone constraints
                max_iter=_ROUNDS,
                learning_rate=_LEARNING_RATE,
                max_leaf_nodes=int(np.clip(side.sum() // _ROWS_FOR_A_LEAF, *_LEAVES)),
                min_samples_leaf=int(np.clip(side.sum() // _LEAF_SHARE, *_LEAF_ROWS)),
                categorical_features=used == x.shape[1] - 1,
                monotonic_cst=np.isin(used, rising).astype(int),
                interaction_cst=groups,
                l2_regularization=caution * outcome[outcome > 0].mean() / outcome.mean(),
                early_stopping=False,
                random_state=0,
            ).fit(x[side][:, used], outcome[side] / outcome.mean(), weights[side] / weights.mean())
            for side in sides
        ]
    return Trees(halves, common, used)


def _features(numbers: Floats, series: Ints, common: Ints) -> Floats:
    code = np.where(np.isin(series, common), np.searchsorted(common, series), len(common))
    return np.column_stack([*numbers, code])
