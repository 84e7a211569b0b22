"""Which elements of a job are worked out, and the working of each."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from markupsafe import Markup

from ...arrays import Floats
from ..language import Language
from .at_means import AtMeans, States
from .by_code import ByCode, Checks
from .chain import Values, key_of, slot
from .forms import filled_in
from .quantities import LOAD, RESISTANCE, Quantities

_MOST_WORKED = 20  # elements of one structure, unless the config asks for all; our own choice
_OF_THE_CHECK = ("resistance_factor_projected", "load_factor_projected", "design_resistance", "design_effect")


@dataclass(eq=False)
class Working:
    """Of an element, or of its weak `spot`. A part is None where the stored run cannot give it."""

    element: Any
    spot: Any = None
    at_means: Markup | None = None
    by_code: Markup | None = None
    bases: tuple[str, ...] = ()  # of the characteristic values in `by_code`

    @property
    def is_today(self) -> bool:
        """If not, it is of the latest survey, as all is that an earlier release stored."""
        return self.element.load_factor_projected is not None


def to_work_out(structure: Any, elements: list[Any], spots: list[Any], everything: bool) -> list[Working]:
    """The weak spots, all that fall short, the first that will, and the least safe of each type."""
    by_margin = sorted(elements, key=lambda e: (e.element != structure.element, _margin(e)))
    worst_of_type = {e.type: e.element for e in reversed(by_margin)}.values()
    soonest = [e.element for e in elements if e.years_to_target and e.years_to_target == structure.years_to_target]
    leading = {structure.code_element, *worst_of_type, *soonest[:1]}
    failing = [e.element for e in by_margin if _margin(e) < 0 or (e.code_utilization or 0) > 1]
    wanted = leading.union(failing[:_MOST_WORKED])
    by_number = {e.element: e for e in elements}
    chosen = [Working(e) for e in by_margin if everything or e.element in wanted]
    return chosen + [Working(by_number[spot.element], spot) for spot in spots[: None if everything else _MOST_WORKED]]


class Worker:
    """`macros` are those of working.html. The tables' rows are by element."""

    def __init__(self, words: Language, types: dict[str, Any], macros: Any) -> None:
        self._words = words
        self._types = types
        self._macros = macros
        self._at_means = cache(lambda kind, factored: AtMeans(types[kind], factored))
        self._by_code = cache(lambda kind, factored: ByCode(types[kind], factored))

    def work_out(
        self, workings: Iterable[Working], variables: dict[int, list[Any]], code_values: dict[int, list[Any]]
    ) -> None:
        """Fills in their parts. Those whose text is the same but for its figures are worked together."""
        alike_at_means = defaultdict(list)
        alike_by_code = defaultdict(list)
        for working in workings:
            element = working.element
            state = self._state(working, variables[element.element])
            is_random = tuple(std > 0 for std in state[1])
            alike_at_means[element.type, _factored(*state[2:4]), is_random].append((working, state))
            if element.code_utilization is not None and working.spot is None and code_values[element.element]:
                bases = tuple((row.variable, row.basis) for row in code_values[element.element])
                alike_by_code[element.type, _factored(*state[2:4]), bases].append(working)
        for key, states in alike_at_means.items():
            self._fill_at_means(*key, states)
        for code_key, alike in alike_by_code.items():
            self._fill_by_code(*code_key, alike, code_values)

    def _state(self, working: Working, rows: list[Any]) -> tuple[Any, ...]:
        """The fields of `States`. A constant that is simply its type's has no row."""
        element, spot = working.element, working.spot
        moments = {name: (own["mean"], 0.0) for name, own in self._types[element.type]["variables"].items()}
        for row in rows:
            has_moved = working.is_today and row.mean_projected is not None
            moments[row.variable] = (row.mean_projected, row.std_projected) if has_moved else (row.mean, row.std)
        if working.is_today:
            sides = (element.resistance_projected, element.load_projected, element.margin_std_projected)
            factors = (element.resistance_factor_projected, element.load_factor_projected)
        else:
            sides = (element.resistance, element.load, element.margin_std)
            factors = (1.0, element.load_factor)
        if spot:
            moments[spot.variable] = (spot.mean, spot.std)
            sides = tuple(factors[0] * np.array([spot.resistance, spot.load, spot.margin_std], float))
        return [mean for mean, _ in moments.values()], [std or 0.0 for _, std in moments.values()], *factors, *sides

    def _fill_at_means(
        self,
        kind: str,
        factored: tuple[str, ...],
        is_random: tuple[bool, ...],
        alike: list[tuple[Working, tuple[Any, ...]]],
    ) -> None:
        about = self._types[kind]
        calculation = self._at_means(kind, factored)
        fields = zip(*(state for _, state in alike), strict=True)
        values, agrees = calculation.values(States(*(np.array(field, float).T for field in fields)))
        random = {name for name, own in zip(about["variables"], is_random, strict=True) if own}
        form = self._macros.at_means(calculation, Quantities(self._words, about), random, _slot)
        for (working, _), text, is_sound in zip(alike, filled_in(self._words, form, values), agrees, strict=True):
            working.at_means = text if is_sound else None

    def _fill_by_code(
        self,
        kind: str,
        factored: tuple[str, ...],
        bases: tuple[tuple[str, str], ...],
        alike: list[Working],
        code_values: dict[int, list[Any]],
    ) -> None:
        def of_variables(column: str) -> Values:
            rows = [[getattr(row, column) for row in code_values[own.element.element]] for own in alike]
            return dict(zip(dict(bases), np.array(rows, float).T, strict=True))

        def of_elements(column: str) -> Floats:
            return np.array([getattr(own.element, column) for own in alike], float)

        calculation = self._by_code(kind, factored)
        checks = Checks(
            of_variables("mean"),
            of_variables("characteristic"),
            of_variables("design_value"),
            *map(of_elements, _OF_THE_CHECK),
        )
        values, agrees = calculation.values(checks)
        quantities = Quantities(self._words, self._types[kind], by_code=True)
        form = self._macros.by_code(calculation, quantities, bases, calculation.divided(checks), _slot)
        for working, text, is_sound in zip(alike, filled_in(self._words, form, values), agrees, strict=True):
            working.by_code = text if is_sound else None
            working.bases = tuple(basis for _, basis in bases)


def _factored(on_resistance: float, on_load: float) -> tuple[str, ...]:
    return tuple(side for side, factor in ((RESISTANCE, on_resistance), (LOAD, on_load)) if factor != 1)


def _slot(name: str, view: str = "", is_operand: bool = False) -> Markup:
    return slot(key_of(name, view), is_operand)


def _margin(element: Any) -> float:
    """One with no β comes after all that have one."""
    return np.inf if element.beta_projected is None else element.beta_projected - element.beta_target
