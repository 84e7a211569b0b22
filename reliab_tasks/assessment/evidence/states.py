"""What is known of each variable at each survey. A variable not read in a survey keeps its earlier state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...arrays import Bools, Floats, Ints
from ...model.batch import Batch
from ...model.compiled import Model
from ...model.marginal import mean_before_cut
from ...model.portfolio import Portfolio
from ...reliability.linear import by_row, finite
from ...uncertainty.readings import Knowledge, blended_std
from .timeline import Timeline


@dataclass(frozen=True)
class States:
    """One case for each survey. `source` is (variables, cases): the row of the survey table in force, or -1."""

    owner: Ints  # the element's place in the batch
    day: Ints
    opening_row: Ints
    source: Ints

    @classmethod
    def of(cls, model: Model, surveys: pd.DataFrame, owner: Ints, timeline: Timeline) -> "States":
        day, element = surveys["day"].to_numpy(), surveys["element"].to_numpy()
        opens = (np.diff(owner, prepend=-1) != 0) | (np.diff(day, prepend=0) != 0)
        opening, case = np.flatnonzero(opens), np.cumsum(opens) - 1
        variable = surveys["variable"].cat
        source = np.full((len(model.names), len(opening)), -1)
        source[pd.Index(model.names).get_indexer(variable.categories)[variable.codes.to_numpy()], case] = np.arange(
            len(day)
        )
        source = np.maximum.accumulate(source, axis=1)
        carried_over = np.append(owner, -1)[source] == owner[opening]
        carried_over &= np.append(day, 0)[source] >= timeline.renewed(element[opening], day[opening])
        return cls(owner[opening], day[opening], opening, np.where(carried_over, source, -1))

    def current(self, element: Ints, timeline: Timeline) -> tuple[Ints, Floats]:
        """Each element's `source` now, and the day of its latest survey: NaN if it has none, or was replaced since."""
        last = np.flatnonzero(np.diff(self.owner, append=-1))
        last = last[self.day[last] >= timeline.renewed(element[self.owner[last]], timeline.today)]
        source, day = np.full((len(self.source), len(element)), -1), np.full(len(element), np.nan)
        source[:, self.owner[last]], day[self.owner[last]] = self.source[:, last], self.day[last]
        return source, day


def knowledge(model: Model, design: Batch, surveys: pd.DataFrame, source: Ints, portfolio: Portfolio) -> Knowledge:
    """`design` has a column for each case of `source`."""

    def column(name: str, unread: float = np.nan) -> Floats:
        return np.append(surveys[name].to_numpy(float), unread)[source]

    count, pooled_mean = column("n", 0), column("pooled_mean")
    read, borrowed = source >= 0, np.isfinite(pooled_mean)
    mean = np.where(borrowed, pooled_mean, column("mean"))
    is_constant = np.array([variable.is_constant for variable in model.variables])[:, None]
    reading_cov = model.reading_covs(portfolio.reading_cov)
    prior = np.where(is_constant, reading_cov * np.abs(mean), model.std_at(mean, design.std))
    std, dof = blended_std(count, column("sd"), prior, portfolio.prior_dof)
    information = np.where(borrowed, column("pooled_information"), std / np.sqrt(np.maximum(count, 1)))
    calibration = column("calibration", 0)
    means = np.where(read, mean, design.moments[0])
    # At the type's scatter, since the wider one of a pitted element must not explain its loss away.
    error = np.hypot(np.where(borrowed, information, prior / np.sqrt(np.maximum(count, 1))), calibration)
    for row, variable in enumerate(model.variables):
        if variable.error_of:
            of = model.names.index(variable.error_of)
            means[row] = np.where(read[of], error[of], means[row])
    return Knowledge(
        means,
        np.where(read, np.where(is_constant, 0.0, std), design.moments[1]),
        np.where(read, information, 0.0),
        calibration,
        np.where(borrowed, column("pooled_dof"), np.where(read, dof, np.inf)),
        count,
    )


def as_batch(known: Knowledge, read: Bools, design: Batch, load_factor: Floats) -> Batch:
    """Each variable keeps its law, with the mean and deviation that were found."""
    is_error = np.array([variable.error_of is not None for variable in design.model.variables])[:, None]
    mean = np.where(read | is_error, known.mean, design.mean)
    std = np.where(read, known.std, design.std)
    for row, variable in enumerate(design.model.variables):
        if variable.bounds != (None, None) and (cut := read[row] & (std[row] > 0)).any():
            mean[row, cut] = mean_before_cut(design.model.laws[row], mean[row, cut], std[row, cut], variable.bounds)
    return Batch(design.model, mean, std, load_factor)


def reserve(model: Model, mean: Floats) -> Floats:
    """k = θ̄R̄ / N under the design load. NaN for a lone limit state."""
    nothing = np.zeros(mean.shape[1])
    return finite(model.reserve.evaluate(mean)[0] + nothing) if model.reserve else nothing + np.nan


def reserve_error(model: Model, known: Knowledge) -> tuple[Floats, Floats]:
    """The standard error of k, and its degrees of freedom."""
    if model.reserve is None:
        nothing = np.full(known.mean.shape[1], np.nan)
        return nothing, nothing
    return known.standard_error(by_row(model.reserve.differentiate(known.mean)[1], known.information))


def is_capped(model: Model, known: Knowledge) -> Bools:
    caps = np.array([np.inf if variable.cap is None else variable.cap for variable in model.variables])[:, None]
    return np.logical_or.reduce((known.mean >= caps) & (known.count > 0))
