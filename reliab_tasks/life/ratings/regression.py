"""Regressions on a table of mixed numbers and words."""

import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from ...arrays import Floats

# All our own choices.
_RIDGE = 2.0  # a normal prior of this precision on each standardised coefficient
_INTERCEPT_RIDGE = _RIDGE / 100  # just enough to keep it finite when every outcome is alike
_RARE_WORD = 10
_MOST_WORDS = 30


@dataclass(frozen=True)
class Encoder:
    """Numbers are standardised, with a mark where missing. Words become a mark for each that is common enough."""

    numbers: dict[str, tuple[float, float, float, float]]
    words: dict[str, list[str]]

    @classmethod
    def of(cls, features: pd.DataFrame) -> "Encoder":
        numbers = {}
        words = {}
        for name, column in features.items():
            if column.isna().all():
                continue
            values = _numbers(column)
            if name != "series" and values.notna().sum() > column.notna().sum() / 2:
                numbers[name] = (values.mean(), max(values.std(ddof=0), 1e-6), values.min(), values.max())
            else:
                counts = column.value_counts()
                words[name] = sorted(counts[counts >= _RARE_WORD].index[:_MOST_WORDS], key=str)
        return cls(numbers, words)

    def encode(self, features: pd.DataFrame) -> Floats:
        columns = [np.ones(len(features))]
        for name, (mean, std, low, high) in self.numbers.items():
            # Held to the range seen, so that a trend is not carried beyond its evidence.
            values = _numbers(features[name]).clip(low, high).to_numpy(float)
            columns += [np.nan_to_num((values - mean) / std), np.isnan(values).astype(float)]
        columns += [(features[name] == word).to_numpy(float) for name, known in self.words.items() for word in known]
        return np.column_stack(columns)


def ridge(
    kind: Literal["hazard", "logistic", "linear"], outcome: np.ndarray, x: Floats, offset: Floats | None = None
) -> Floats:
    """Coefficients of a generalised linear model, shrunk so that rare events and rare words cannot run away."""
    from scipy.optimize import minimize
    from statsmodels.genmod.families import Binomial, Gaussian, links
    from statsmodels.genmod.generalized_linear_model import GLM

    family = {"hazard": Binomial(links.CLogLog()), "logistic": Binomial(), "linear": Gaussian()}[kind]
    scale = float(np.var(outcome)) + 1e-9 if kind == "linear" else 1.0
    penalty = np.full(x.shape[1], _RIDGE)
    penalty[0] = _INTERCEPT_RIDGE
    start = np.zeros(x.shape[1])
    start[0] = 0 if offset is None else -1 - offset.mean()
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        model = GLM(outcome.astype(float), x, family=family, offset=offset, hasconst=True)
        # Newton's method on the model's own likelihood: several times faster than its built-in ridge fit.
        return minimize(
            lambda b: penalty @ b**2 / 2 - model.loglike(b, scale),
            start,
            jac=lambda b: penalty * b - model.score(b, scale),
            hess=lambda b: np.diag(penalty) - model.hessian(b, scale, observed=False),
            method="trust-exact",
        ).x


def _numbers(column: pd.Series) -> pd.Series:
    """NaN for its words."""
    if column.dtype == float:
        return column
    codes, cells = pd.factorize(column)
    return pd.Series(np.array([*(cell if isinstance(cell, float) else np.nan for cell in cells), np.nan])[codes])
