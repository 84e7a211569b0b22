"""The unit of computation: many elements of one type."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..arrays import Bools, Floats, Ints
from .compiled import Model
from .marginal import Marginal
from .nataf import cholesky, score_correlation

_ALL_BUT_GONE = 1e-3  # what is left of a variable that has worn to nothing, where its law needs a mean above 0


@dataclass(frozen=True, eq=False)
class Batch:
    """`mean` and `std` are (variables, elements), before any truncation. `load_factor` multiplies each load."""

    model: Model
    mean: Floats
    std: Floats
    load_factor: Floats

    @classmethod
    def of(cls, model: Model, mean: Floats, std: Floats) -> "Batch":
        return cls(model, mean, std, np.ones(mean.shape[1]))

    @classmethod
    def as_designed(cls, model: Model, count: int = 1) -> "Batch":
        return cls.of(model, *model.design(count))

    @property
    def size(self) -> int:
        return self.mean.shape[1]

    def take(self, index: Ints) -> "Batch":
        return Batch(self.model, self.mean[:, index], self.std[:, index], self.load_factor[index])

    def marginal(self, row: int) -> Marginal:
        return Marginal.of(self.model.laws[row], self.mean[row], self.std[row], self.model.variables[row].bounds)

    @cached_property
    def moments(self) -> tuple[Floats, Floats]:
        """Means and deviations of the variables as they are, truncation included."""
        if all(variable.bounds == (None, None) for variable in self.model.variables):
            return self.mean, self.std
        mean, std = self.mean.copy(), self.std.copy()
        for row, variable in enumerate(self.model.variables):
            if variable.bounds != (None, None):
                mean[row], std[row] = np.where(std[row] > 0, self.marginal(row).moments(), (mean[row], std[row]))
        return mean, std

    def with_means(self, means: dict[int, Floats]) -> "Batch":
        """With the means of these rows replaced. A cov stays a ratio, as does the doubt about a constant."""
        mean = self.mean.copy()
        std = self.std.copy()
        for row, value in means.items():
            variable = self.model.variables[row]
            before = self.moments[0][row]
            if variable.law.positive:
                value = np.where(value > 0, value, _ALL_BUT_GONE * before)
            mean[row] += value - before
            if variable.is_constant or np.isfinite(variable.relative_std):
                std[row] *= np.abs(np.divide(value, before, out=np.ones(self.size), where=before != 0))
        return replace(self, mean=mean, std=std)

    @property
    def is_random(self) -> Bools:
        """(variables, elements): those that have scatter, and are in the formulas."""
        return (self.std > 0) & np.isin(np.arange(len(self.mean)), list(self.model.sides.rows))[:, None]

    def spaces(self) -> list[tuple[Ints, "Space"]]:
        """Groups the elements by which variables are random, so that no element's result depends on its company."""
        random = self.is_random
        if (random == random[:, :1]).all():
            return [(np.arange(self.size), Space.of(self, np.flatnonzero(random[:, 0])))] if self.size else []
        patterns, group = np.unique(random, axis=1, return_inverse=True)
        members = [np.flatnonzero(group.ravel() == number) for number in range(patterns.shape[1])]
        return [(m, Space.of(self.take(m), np.flatnonzero(p))) for m, p in zip(members, patterns.T, strict=True)]


@dataclass(frozen=True, eq=False)
class Space:
    """The limit state g over independent standard normals u, one for each random variable.

    u is (dimension, elements), (dimension, elements, samples), or (dimension, 1, samples) for samples shared by all.
    g is NaN where a formula is undefined.
    """

    model: Model
    rows: Ints
    marginals: tuple[Marginal, ...]
    fixed: dict[int, Floats]
    load_factor: Floats
    mixing: Floats | None  # Nataf's Cholesky factor, (dimension, dimension, elements)

    precision: ClassVar[Any] = np.float64  # in which samples are best given to `margin`

    @classmethod
    def of(cls, batch: Batch, rows: Ints) -> "Space":
        marginals = tuple(batch.marginal(row) for row in rows)
        place = {int(row): position for position, row in enumerate(rows)}
        pairs = [(place[i], place[j], rho) for i, j, rho in batch.model.pairs if i in place and j in place]
        mixing = None
        if pairs:
            matrices = np.repeat(np.eye(len(rows))[:, :, None], batch.size, axis=2)
            for i, j, rho in pairs:
                matrices[i, j] = matrices[j, i] = score_correlation(marginals[i], marginals[j], rho)
            mixing = cholesky(matrices)
        # Rows past the variables stand for their means.
        fixed = {row: batch.mean[row % len(batch.mean)] for row in batch.model.sides.rows if row not in place}
        return cls(batch.model, rows, marginals, fixed, batch.load_factor, mixing)

    @property
    def size(self) -> int:
        return len(self.load_factor)

    @property
    def dimension(self) -> int:
        return len(self.rows)

    @property
    def has_laws(self) -> Bools:
        values = [*(marginal.parameters for marginal in self.marginals), *self.fixed.values(), self.load_factor]
        return np.isfinite(np.vstack(values)).all(axis=0)

    @property
    def has_correlation(self) -> Bools:
        return np.full(self.size, True) if self.mixing is None else np.isfinite(self.mixing[0, 0])

    def take(self, index: Ints) -> "Space":
        marginals = tuple(marginal.take(index) for marginal in self.marginals)
        fixed = {row: values[index] for row, values in self.fixed.items()}
        mixing = None if self.mixing is None else self.mixing[:, :, index]
        return type(self)(self.model, self.rows, marginals, fixed, self.load_factor[index], mixing)

    def values(self, u: Floats) -> list[Floats]:
        """Of the variables, by row."""
        random = [marginal.value(z) for marginal, z in zip(self.marginals, self._scores(u), strict=True)]
        return self._all_rows(random, u)

    def sides(self, u: Floats) -> tuple[Floats, Floats]:
        with np.errstate(all="ignore"):
            resistance, load = self.model.sides.evaluate(self.values(u))
            return resistance, _along(self.load_factor, u) * load

    def margin(self, u: Floats, elements: Ints | None = None) -> Floats:
        """With `elements`, u is (dimension, points), and each point belongs to the element named for it."""
        resistance, load = (self if elements is None else self.take(elements)).sides(u)
        with np.errstate(all="ignore"):
            return resistance - load

    def margin_and_gradient(self, u: Floats) -> tuple[Floats, Floats]:
        factor = _along(self.load_factor, u)
        with np.errstate(all="ignore"):
            mapped = [marginal.value_and_slope(z) for marginal, z in zip(self.marginals, self._scores(u), strict=True)]
            x = self._all_rows([value for value, _ in mapped], u)
            (resistance, load), slopes = self.model.sides.differentiate(
                x, (1.0, -factor), frozenset(self.rows.tolist())
            )
            margin = resistance - factor * load
            gradient = np.empty((self.dimension, *margin.shape))
            for position, row in enumerate(self.rows):
                gradient[position] = slopes.get(int(row), 0.0) * mapped[position][1]
        if self.mixing is not None:
            gradient = np.einsum("ije,ie...->je...", self.mixing, gradient)
        return margin, gradient

    def sensitivities(self, direction: Floats) -> Floats:
        """A direction in u as a unit vector over all the variables, free of the order in which they are listed."""
        if self.mixing is not None:
            direction = np.linalg.solve(self.mixing.T, np.nan_to_num(direction).T[..., None])[..., 0].T.astype(float)
        alpha = np.zeros((len(self.model.names), self.size))
        alpha[self.rows] = direction
        with np.errstate(invalid="ignore"):
            return alpha / np.linalg.norm(alpha, axis=0)

    def _scores(self, u: Floats) -> Floats:
        return u if self.mixing is None else np.einsum("ije,je...->ie...", self.mixing, u)

    def _all_rows(self, random: list[Floats], u: Floats) -> list[Floats]:
        known = {row: _along(values, u) for row, values in self.fixed.items()} | dict(
            zip(self.rows.tolist(), random, strict=True)
        )
        return [known.get(row, self.load_factor) for row in range(2 * len(self.model.names))]  # the rest are never read


def _along(per_element: Floats, u: Floats) -> Floats:
    return per_element if u.ndim == 2 else per_element[:, None]
