"""Wear by an assumed law: some function f of k falls in proportion to time, f(k) = f(k₀) − c·t."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from ...arrays import Bools, Floats
from .history import History

# Our own choices.
SHORTEST_SERVICE = 5.0  # years. Before that, a departure from design is how it was built, not a rate.
_ACCELERATING = 2.0  # times the law's rate, between the surveys
_TINY = 1e-12


@dataclass(frozen=True)
class WearLaw:
    forward: Callable[[Floats], Floats]
    inverse: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]


WEAR_LAWS = {
    "parabola": WearLaw(lambda k: k * np.abs(k), lambda y: np.sqrt(np.maximum(y, 0)), lambda k: 2 * k),
    "linear": WearLaw(lambda k: k, lambda y: np.maximum(y, 0), np.ones_like),
    "exponential": WearLaw(lambda k: np.log(np.maximum(k, _TINY)), np.exp, lambda k: 1 / np.maximum(k, _TINY)),
}


@dataclass(frozen=True)
class Wear:
    """c is a weighted sum over the surveys; `leverage` is how much it falls as the latest f(k) rises."""

    law: WearLaw
    k: Floats
    error: Floats
    dof: Floats
    reach: Floats  # half of k's Student interval
    rate: Floats
    leverage: Floats
    from_surveys_alone: Bools
    accelerating: Bools

    def band(self, years: Floats) -> Floats:
        start, rate = self._paths()
        return self.law.inverse(start - rate * years)

    def years_to(self, level: Floats) -> Floats:
        """(f(k) − f(level)) / c. For the parabola, one survey and level 1, this is t (k² − 1) / (k₀² − k²)."""
        start, rate = self._paths()
        room = start - self.law.forward(level)
        with np.errstate(all="ignore"):
            return np.where(room <= 0, 0.0, room / rate)

    def chance_below(self, level: Floats, years: Floats) -> Floats:
        # The k, in place of the latest, from which the path just reaches the level in that time.
        floor = self.law.forward(level)
        now = self.law.forward(self.k)
        start = (floor + years * (self.rate + self.leverage * now)) / (1 + years * self.leverage)
        return stdtr(self.dof, (self.law.inverse(np.maximum(start, floor)) - self.k) / np.maximum(self.error, _TINY))

    def first_order_std(self) -> Floats:
        """The paper's deviation of the residual resource: |∂t/∂k| · the standard error of k."""
        years = self.years_to(np.ones_like(self.k))[1]
        with np.errstate(all="ignore"):
            std = (1 + years * self.leverage) / self.rate * self.law.slope(self.k) * self.error
        return np.where((self.rate > 0) & (self.k > 1), std, np.nan)

    def _paths(self) -> tuple[Floats, Floats]:
        """f(k) and c with each end of k's interval, and k itself, as the latest k."""
        start = self.law.forward(self.k + np.array([[-1.0], [0.0], [1.0]]) * self.reach)
        rate = self.rate - self.leverage * (start - start[1])
        return start, np.where(rate > _TINY, rate, 0.0)


def fit_wear(law_name: str, k0: Floats, history: History, confidence: float, all_surveys: bool = False) -> Wear:
    """c = Σ tᵢ (f(k₀) − f(kᵢ)) / Σ tᵢ²; or, where that shows no wear yet k fell, the slope of the surveys alone."""
    law = WEAR_LAWS[law_name]
    owner = history.element
    first = history.first
    last = history.last
    y = law.forward(history.k)
    latest = history.latest()
    quantile = stdtrit(latest.dof, (1 + confidence) / 2)

    served = latest.age >= SHORTEST_SERVICE
    weight = served[owner] * history.age / np.maximum(history.total(history.age**2), _TINY)[owner]
    rate = history.total(weight * (law.forward(k0)[owner] - y))
    centred = history.age - (history.total(history.age) / (last - first + 1))[owner]
    own_weight = centred / np.maximum(history.total(centred**2), _TINY)[owner]
    own_rate = -history.total(own_weight * y)

    fell = served & (history.k[first] - latest.k > quantile * np.hypot(history.error[first], latest.error))
    alone = (rate <= _TINY) & fell & (own_rate > 0)
    accelerating = ~alone & fell & (own_rate > _ACCELERATING * rate)
    weight = np.where(alone[owner], own_weight, weight)
    rate = np.where(alone, own_rate, rate)

    error = latest.error
    if all_surveys:
        # The earlier surveys' error in c, restated as the error in the latest k that would move the years as much.
        earlier = (weight * law.slope(history.k) * history.error) ** 2
        earlier[last] = 0
        room = np.maximum(y[last] - law.forward(np.ones(1)), _TINY)
        lever = room / np.maximum(np.maximum(rate, 0) + weight[last] * room, _TINY)
        error = np.hypot(error, lever * np.sqrt(history.total(earlier)) / np.maximum(law.slope(latest.k), _TINY))
        parts = earlier / history.dof * earlier * (lever / np.maximum(law.slope(latest.k), _TINY))[owner] ** 4
        spread = history.total(parts) + latest.error**4 / latest.dof
        dof = np.divide(error**4, spread, out=np.full(len(error), np.inf), where=spread > 0)
        quantile = stdtrit(dof, (1 + confidence) / 2)
    else:
        dof = latest.dof
    return Wear(law, latest.k, error, dof, quantile * error, rate, weight[last], alone, accelerating)
