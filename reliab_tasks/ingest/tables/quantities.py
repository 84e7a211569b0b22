"""What can be read on the elements of a portfolio: variables, indirect readings and conditions."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.resources import files

import numpy as np

from ...arrays import Floats, Ints
from ...model.compiled import compile_problem
from ...model.condition import Condition
from ...model.portfolio import Portfolio
from ...model.variable import Variable
from ..cells.units import split_unit
from ..files.table import FileColumn
from ..sheets.headers import pairs_of
from ..words.spelling import Names, squash


@dataclass(frozen=True)
class Quantity:
    """Of one type. An indirect reading has neither `variable` nor `condition`."""

    type: str
    name: str
    variable: Variable | None = None
    condition: Condition | None = None

    @property
    def unit(self) -> str | None:
        about = self.variable or self.condition
        return about.unit if about else None

    @property
    def scale(self) -> Condition | None:
        """Its condition, if that is a grade or an index, and no measurement."""
        return self.condition if self.condition and not self.condition.is_measurement else None

    @property
    def labels(self) -> list[str]:
        """As the pages call it, in either language."""
        about = self.variable or self.condition
        return [*filter(None, [about.label, _russian_labels().get(about.label or "")])] if about else []

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the most that it can be."""
        if self.condition:
            return min(self.condition.ends), max(self.condition.ends)
        variable = self.variable
        if variable is None:
            return -np.inf, np.inf
        if variable.dist == "beta" and variable.low is not None and variable.high is not None:
            return variable.low, variable.high
        highest = np.inf if variable.upper is None else variable.upper
        if variable.needs_positive_mean and variable.dist != "exponential":
            return max(variable.lower or 0.0, 1e-300), highest
        # A quantity whose design value lies many deviations above zero cannot be negative, unless it is a load.
        is_size = variable.needs_positive_mean or (
            variable.kind != "load" and variable.design_mean > 3 * variable.design_std
        )
        return variable.lower if variable.lower is not None else 0.0 if is_size else -np.inf, highest


@cache
def _russian_labels() -> dict[str, str]:
    catalog = files("reliab_tasks") / "report" / "locale" / "ru" / "types.po"
    return dict(re.findall(r'msgid "(.+)"\s+msgstr "(.+)"', catalog.read_text(encoding="utf-8")))


class Quantities:
    """All the quantities of a portfolio, numbered."""

    def __init__(self, portfolio: Portfolio) -> None:
        self._portfolio = portfolio
        self.types = list(portfolio.element_types)
        self.graded_types = [kind for kind, problem in portfolio.element_types.items() if not problem.has_formulas]
        self.all: list[Quantity] = []
        for kind, problem in portfolio.element_types.items():
            self.all += [Quantity(kind, name, variable) for name, variable in problem.variables.items()]
            self.all += [
                Quantity(kind, n) for n, c in portfolio.calibrations.items() if c.variable in problem.variables
            ]
            self.all += [Quantity(kind, name, condition=condition) for name, condition in problem.conditions.items()]
        self.names = list(dict.fromkeys(quantity.name for quantity in self.all))
        self.labels = list(dict.fromkeys(label for quantity in self.all for label in quantity.labels))
        self.undeclared_units: dict[int, str] = {}  # the first unit met, of each quantity that states none
        self._numbers = {(quantity.type, quantity.name): number for number, quantity in enumerate(self.all)}
        self._spellings = {kind: Names(self.names_of(kind)) for kind in self.types}
        self._labelled = {(q.type, squash(label)): n for n, q in enumerate(self.all) for label in q.labels}

    def names_of(self, kind: str) -> list[str]:
        return [quantity.name for quantity in self.all if quantity.type == kind]

    def find(self, kind: Ints, names: FileColumn) -> Ints:
        """The number of each row's quantity, -1 where its type has none of that name."""
        return self.table(names)[kind, names.codes]

    def table(self, names: FileColumn) -> Ints:
        """The same, by type and distinct name."""
        return np.array([[self.number(kind, text) for text in names.texts] for kind in self.types], np.int32)

    def number(self, kind: str, text: str) -> int:
        """By its name, the user's word for it or its label, with or without a unit."""
        for words in dict.fromkeys((text, split_unit(text)[0])):
            name = self._spellings[kind].find(words) if words in self.names else self._mapped.get(squash(words))
            number = self._numbers.get((kind, name or self._spellings[kind].find(words) or ""))
            if (number := self._labelled.get((kind, squash(words))) if number is None else number) is not None:
                return number
        return -1

    def column(self, values: list[float], quantity: Ints) -> Floats:
        return np.array([*values, np.nan])[quantity]

    @cached_property
    def measurements(self) -> dict[int, Condition]:
        """The conditions that are measured, by their numbers."""
        return {number: own.condition for number, own in enumerate(self.all) if own.condition and not own.scale}

    @cached_property
    def worsening(self) -> list[float]:
        """Of each quantity: +1 where more of it harms, −1 where less does, 0 where the formulas do not show."""
        signs: dict[tuple[str, str], float] = {}
        for kind, problem in self._portfolio.element_types.items():
            if problem.has_formulas:
                model = compile_problem(problem)
                slopes = model.sides.differentiate(np.nan_to_num(model.design()[0], nan=1.0), (-1.0, 1.0))[1]
                signs |= {(kind, model.names[row]): np.nan_to_num(np.sign(s)).item() for row, s in slopes.items()}
        stands_for = {name: line.variable for name, line in self._portfolio.calibrations.items()}
        return [
            q.condition.worsening if q.condition else signs.get((q.type, stands_for.get(q.name, q.name)), 0.0)
            for q in self.all
        ]

    @cached_property
    def _mapped(self) -> dict[str, str]:
        pairs = pairs_of(self._portfolio.columns, "surveys", self.names)
        return {squash(theirs): ours for theirs, ours in pairs if ours in self.names}
