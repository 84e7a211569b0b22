"""Solves one batch. This is the work that is sent to workers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from ...arrays import Floats
from ...columns.elements import SOLVED
from ...model.problem import MODEL_ERROR
from ...model.state import State
from ...reliability.linear import finite, linearise, ratio
from ...uncertainty.model_error import influence, partial_factor
from ..evidence.batches import ElementBatch
from .factors import KINDS, factor_table
from .ranges import out_of_range_in, stopped
from .solutions import Memo, Solutions
from .unrestricted import unrestricted_beta


@dataclass(frozen=True)
class BatchResults:
    elements: pd.DataFrame  # SOLVED
    alpha: Floats
    breaches: pd.DataFrame  # from `out_of_range`
    new: list[Solutions]
    solved_anew: int  # the surveyed states that were not known before


def assess_batch(batch: ElementBatch, memo: Memo) -> BatchResults:
    """Each element as designed and at its latest survey."""
    solution = memo.solve(State(batch.current))
    solved_anew = len(memo.new[0].fingerprint)
    beta_design = memo.solve(State(batch.design)).estimate.beta
    breaches = out_of_range_in(batch)
    estimate = stopped(solution.estimate, breaches, batch.target)
    beta_design[np.isnan(estimate.beta) & np.isfinite(solution.estimate.beta)] = np.nan

    model = batch.current.model
    design, linear = linearise(batch.design), linearise(batch.current)
    factors = factor_table(model, batch.element, linear, batch.known, solution.alpha)
    resistance_std, load_std = linear.deviation(linear.d_resistance), linear.deviation(linear.d_load)
    elements = pd.DataFrame(
        {
            "element": batch.element,
            "status": pd.array(estimate.status, str),
            "method": pd.array(estimate.method, str),
            "reason": pd.array(estimate.reason, str),
            "xi_design": design.xi,
            "gamma_design": design.gamma,
            "beta_design": beta_design,
            "xi": linear.xi,
            "gamma": linear.gamma,
            "beta": estimate.beta,
            "pf": estimate.pf,
            "pf_low": ndtr(-estimate.beta_high),
            "pf_high": ndtr(-estimate.beta_low),
            "beta_unrestricted": unrestricted_beta(batch, memo),
            "resistance": finite(linear.resistance),
            "resistance_std": resistance_std,
            "load": finite(linear.load),
            "load_std": load_std,
            "margin_std": linear.margin_std,
            **_model_error_columns(batch, solution.alpha, ratio(resistance_std, linear.resistance)),
            **_kind_shares(batch, factors),
        }
    )
    return BatchResults(SOLVED.of(elements), solution.alpha, breaches, memo.new, solved_anew)


def _model_error_columns(batch: ElementBatch, alpha: Floats, resistance_cov: Floats) -> dict[str, object]:
    model, nothing = batch.current.model, np.full(len(batch.element), np.nan)
    spec = model.problem.model_error
    mean = batch.current.mean[model.names.index(MODEL_ERROR)] if spec else nothing
    return {
        "model_bias": mean - 1,
        "model_influence": pd.array(influence(alpha[model.names.index(MODEL_ERROR)] if spec else nothing), str),
        "gamma_m": partial_factor(mean, resistance_cov, batch.target) if spec and spec.on == "resistance" else nothing,
    }


def _kind_shares(batch: ElementBatch, factors: pd.DataFrame) -> dict[str, Floats]:
    size = len(batch.element)
    cell = factors["kind"].cat.codes.to_numpy(np.int64) * size + np.searchsorted(batch.element, factors["element"])
    shares = np.bincount(cell, factors["share"].to_numpy(), len(KINDS) * size).reshape(len(KINDS), size).astype(float)
    return dict(zip((f"share_{kind}" for kind in KINDS), ratio(shares, shares.sum(axis=0)), strict=True))
