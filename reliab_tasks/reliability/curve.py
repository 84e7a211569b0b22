"""β as a function of the share of resistance that is left, between states that were solved."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Bools, Floats, Ints
from ..model.portfolio import Method, SolverOptions
from ..model.state import State
from .estimate import CERTAIN_FAILURE
from .guide import Guide

NODES = np.array([-3.0, -1.8, -1.1, -0.7, -0.42, -0.2, 0.0, 0.18, 0.42, 0.8, 1.5])  # ln of the scale on the resistance
# A lone limit state has no resistance to scale. Its β is laid on a line of this slope against ln(scale).
LONE_SLOPE = 4.0
_AS_IT_IS = int(np.flatnonzero(NODES == 0)[0])
_WIDTHS = np.diff(NODES)


@dataclass(frozen=True)
class Curve:
    """β and dβ/d ln(scale) at the nodes, (nodes, elements). Between them it is a cubic."""

    beta: Floats
    slope: Floats

    def take(self, index: Ints | Bools) -> "Curve":
        chosen = np.arange(self.beta.shape[1])[index]
        return Curve(self.beta.take(chosen, axis=1), self.slope.take(chosen, axis=1))

    def at(self, scale: Floats) -> Floats:
        """`scale` is (elements,) or (points, elements). Beyond the last node, β is held."""
        with np.errstate(all="ignore"):
            position = np.clip(np.log(np.maximum(scale, 0)), NODES[0], NODES[-1])
        left = np.zeros(position.shape, np.int8)
        for node in NODES[1:-1]:
            left += position >= node
        piece = left.astype(np.intp)
        t = (position - NODES.take(piece)) / _WIDTHS.take(piece)
        start, first, second, third = self._cubic(piece)
        return np.where(t == 0, start, start + t * (first + t * (second + t * third)))

    def scale_for(self, beta: Floats) -> Floats:
        """The scale at which β takes this value. Infinite above the curve's reach, NaN where the curve has a gap."""
        piece = ((self.beta[:-1] <= beta) * np.arange(len(_WIDTHS))[:, None]).max(axis=0)
        start, first, second, third = self._cubic(piece)
        excess, t, width = start - beta, np.zeros(len(beta)), 1.0
        for _ in range(24):
            width /= 2
            middle = t + width
            t += width * (excess + middle * (first + middle * (second + middle * third)) <= 0)
        scale = np.exp(NODES.take(piece) + (t + width) * _WIDTHS.take(piece))
        return np.where(self.beta[-1] < beta, np.inf, np.where(np.isnan(excess + third), np.nan, scale))

    def _cubic(self, piece: Ints) -> tuple[Floats, Floats, Floats, Floats]:
        """Hermite's coefficients between a node and the next, by rising powers of the share of the way."""
        count, width = self.beta.shape[1], _WIDTHS.take(piece)
        left = piece * count + np.arange(count)
        start = self.beta.take(left)
        rise = self.beta.take(left + count) - start
        first, last = width * self.slope.take(left), width * self.slope.take(left + count)
        return start, first, 3 * rise - 2 * first - last, first + last - 2 * rise


def curve_of(state: State, beta: Floats, method: Method, options: SolverOptions) -> Curve:
    """The curve of states that this method has solved."""
    return resistance_curve(state, beta, Guide.about(state, beta, method, options))


def resistance_curve(state: State, beta: Floats, guide: Guide) -> Curve:
    """Through the state's own `beta`, and through that state solved with its resistance scaled to each other node."""
    if not state.batch.model.has_load:
        line = beta + LONE_SLOPE * NODES[:, None]
        return Curve(line, np.full(line.shape, LONE_SLOPE))
    others = np.flatnonzero(NODES)
    owner = np.tile(np.arange(state.size), len(others))
    scaled = state.take(owner).scaled(np.repeat(np.exp(NODES[others]), state.size))
    values = np.insert(guide.beta(scaled, owner).reshape(len(others), -1), _AS_IT_IS, beta, axis=0)
    values = _without_gaps(values)
    return Curve(values, _rising_slopes(values))


def _rising_slopes(values: Floats) -> Floats:
    """Those of the parabola through each three nodes, so limited that the cubic between the nodes never turns back."""
    secant = np.pad(np.diff(values, axis=0) / _WIDTHS[:, None], ((1, 1), (0, 0)), mode="edge")
    slope = np.gradient(values, NODES, axis=0, edge_order=2)
    return np.clip(slope, 0, 3 * np.minimum(secant[:-1], secant[1:]))


def _without_gaps(values: Floats) -> Floats:
    """Errs low: an element too safe to solve keeps the β before, and one certain to fail gets Pf = 1."""
    for node in range(_AS_IT_IS + 1, len(NODES)):
        values[node] = np.fmax(values[node], values[node - 1])
    for node in range(_AS_IT_IS - 1, -1, -1):
        values[node] = np.minimum(np.nan_to_num(values[node], nan=CERTAIN_FAILURE), values[node + 1])
    return values
