"""The schema of a condition: a grade, a rating or an index that an inspector records, or a measurement."""

import math
import re
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from ..errors import did_you_mean
from ..messages import message
from .formula import FUNCTIONS, NAME, FormulaError, ProgramBuilder
from .program import Program
from .settings import SettingError, Settings

THRESHOLDS = ("watch", "deficient", "critical")


class Bearing(Settings):
    """The mean of a variable at each grade, or at two or more levels of an index, and its scatter about that."""

    variable: str = Field(title=message("Variable that follows the condition"))
    values: dict[str, float] = Field(min_length=2, title=message("Its mean at each grade or level"))
    cov: float | None = Field(default=None, gt=0, title=message("Coefficient of variation at one grade"))
    std: float | None = Field(default=None, gt=0, title=message("Standard deviation at one grade"))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.cov is None) == (self.std is None):
            raise SettingError("give the scatter of the variable at one grade, as cov or as std.")
        return self


class Condition(Settings):
    """Named `grades` run from best to worst, and are numbered from 0. A threshold holds at its level or worse.

    One that says which way is `worse` is a measurement. It has no ends, and a threshold may be a formula.
    """

    grades: tuple[str, ...] = Field(default=(), title=message("Grades, from best to worst"))
    best: float | None = Field(default=None, title=message("Best value of a numeric scale"))
    worst: float | None = Field(default=None, title=message("Worst value of a numeric scale"))
    worse: Literal["higher", "lower"] | None = Field(
        default=None,
        title=message("Which way a measurement gets worse"),
        description=message("Only for a measurement, such as a crack’s width. It needs a unit, and no scale."),
    )
    error: float | None = Field(
        default=None,
        gt=0,
        title=message("Standard deviation of one reading"),
        description=message("Only for a measurement, in its unit."),
    )
    typical_loss: float | None = Field(
        default=None,
        gt=0,
        title=message("Usual change in 50 years"),
        description=message("Only for a measurement, in its unit."),
    )
    either_side: bool = Field(
        default=False,
        title=message("Its size counts, whatever its sign"),
        description=message("For a measurement such as a tilt to either side."),
    )
    one_per_structure: bool = Field(
        default=False,
        title=message("One reading serves the whole structure"),
        description=message("A measurement read on one element serves for the others of its type."),
    )
    watch: float | str | None = Field(
        default=None,
        title=message("Threshold for watching"),
        description=message(
            "It holds at this level or worse. For a measurement it may be a formula, such as span / 250."
        ),
    )
    deficient: float | str | None = Field(default=None, title=message("Threshold of a deficient condition"))
    critical: float | str | None = Field(default=None, title=message("Threshold of a critical condition"))
    words: dict[str, float | str] = Field(
        default_factory=dict, title=message("Other texts, and the level that each means")
    )
    label: str | None = Field(default=None, title=message("Name shown in the report"))
    unit: str | None = Field(default=None, title=message("Unit of measurement"))
    reading_cost: float | None = Field(default=None, gt=0, title=message("Cost of recording it on one element"))
    pace: float = Field(
        default=1.0,
        gt=0,
        le=100,
        title=message("Present pace of wear over the lifelong pace"),
        description=message("It is used until repeated records show the pace."),
    )
    bears_on: Bearing | None = Field(default=None, title=message("Effect on a variable, for a screening β"))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.is_measurement:
            self._check_measurement()
        elif [self.best is None, self.worst is None] != [bool(self.grades)] * 2 or self.ends[0] == self.ends[1]:
            raise SettingError(
                "give two or more grades from best to worst; or best and worst as two numbers; "
                "or for a measurement, its unit and which way is worse."
            )
        for key in () if self.is_measurement else ("error", "typical_loss", "one_per_structure", "either_side"):
            if getattr(self, key):
                raise SettingError(f"only a measurement, which has `worse`, takes {key}.", key)
        worse_than = -math.inf
        for key in THRESHOLDS:
            if (given := getattr(self, key)) is None or key in self.formulas:
                continue
            level = self.level(key)
            if level is None or not min(self.ends) <= level <= max(self.ends):
                raise SettingError(
                    message('"{given}" is not on the scale.', given=given) + did_you_mean(str(given), self.grades), key
                )
            if self.worsening * level < worse_than:
                raise SettingError(message("watch, deficient and critical go from better to worse."), key)
            worse_than = self.worsening * level
        for text, given in self.words.items():
            if (level := self.level_of(given)) is None or not min(self.ends) <= level <= max(self.ends):
                raise SettingError(f'"{given}" is not on the scale.', "words", text)
        if self.bears_on:
            self._check_bearing(self.bears_on)
        return self

    def _check_measurement(self) -> None:
        for key in sorted(self.model_fields_set & {"grades", "best", "worst", "bears_on", "pace"}):
            if getattr(self, key) != type(self).model_fields[key].default:
                raise SettingError(f"a measurement, which has `worse`, takes no {key}.", key)
        if self.either_side and self.worse != "higher":
            raise SettingError("where the size counts, a greater one is worse: give worse: higher.", "either_side")
        if not self.unit:
            raise SettingError('a measurement needs its unit, or "-" for a ratio.', "worse")
        for key in self.formulas:
            try:
                self.program(key)
            except FormulaError as error:
                raise SettingError(str(error), key) from None

    def _check_bearing(self, bearing: Bearing) -> None:
        for given in bearing.values:
            if (level := self._place(given)) is None or not min(self.ends) <= level <= max(self.ends):
                hint = did_you_mean(given, self.grades)
                raise SettingError(f'"{given}" is not on the scale.{hint}', "bears_on", "values", given)
        damage, means = zip(*self.borne, strict=True)
        if damage[0] > 0 or damage[-1] < 1 or len(set(damage)) < len(damage):
            raise SettingError("give each level once, the best and the worst among them.", "bears_on", "values")
        if list(means) not in (sorted(means), sorted(means, reverse=True)):
            raise SettingError("the values must only fall, or only rise, from best to worst.", "bears_on", "values")

    @property
    def is_measurement(self) -> bool:
        """Whether it is a quantity that is read, such as a crack's width, and not a judgement on a scale."""
        return self.worse is not None

    @property
    def formulas(self) -> dict[str, str]:
        """The thresholds of a measurement that follow from its element, as `span / 250` does."""
        given = {key: getattr(self, key) for key in THRESHOLDS}
        return {key: text for key, text in given.items() if isinstance(text, str) and self.is_measurement}

    @property
    def formula_names(self) -> list[str]:
        """What those formulas use: variables of the type, or columns of the elements or the structures."""
        names = (name for text in self.formulas.values() for name in re.findall(rf"(?<![\w.]){NAME}", text))
        return list(dict.fromkeys(name for name in names if name not in (*FUNCTIONS, "pi")))

    def program(self, threshold: str) -> Program:
        """That threshold's formula, over the `formula_names`."""
        builder = ProgramBuilder(self.formula_names, {})
        return builder.program(builder.add(self.formulas[threshold]))

    @property
    def ends(self) -> tuple[float, float]:
        """The best and the worst value. Those of a measurement are infinite."""
        if self.is_measurement:
            return (-math.inf, math.inf) if self.worse == "higher" else (math.inf, -math.inf)
        return (0, len(self.grades) - 1) if self.best is None or self.worst is None else (self.best, self.worst)

    @property
    def worsening(self) -> int:
        """+1 where a larger value is worse, −1 where a smaller one is."""
        return 1 if self.ends[1] > self.ends[0] else -1

    @property
    def limit(self) -> str | None:
        """The threshold that years and chances are counted to. For a measurement, `watch` serves if it is alone."""
        keys = (*THRESHOLDS[1:], *THRESHOLDS[: self.is_measurement])
        return next((key for key in keys if getattr(self, key) is not None), None)

    @property
    def borne(self) -> list[tuple[float, float]]:
        """The damage and the variable's mean at each level of `bears_on`, from the best."""
        values = self.bears_on.values if self.bears_on else {}
        return sorted((self.damage(self._place(given)), mean) for given, mean in values.items())

    def is_physical_wear(self, name: str) -> bool:
        """A percentage that grows from 0 to 100, or a number whose name says so."""
        named = re.search("wear|износ|iznos", f"{name} {self.label}", re.IGNORECASE)
        return self.ends == (0, 100) or bool(named and not self.grades and not self.is_measurement)

    def damage(self, value: Any) -> Any:
        """A value, or an array of them, from 0 at the best of the scale to 1 at the worst."""
        return (value - self.ends[0]) / (self.ends[1] - self.ends[0])

    def damage_at(self, threshold: str | None) -> float | None:
        level = self.level(threshold) if threshold else None
        return None if level is None else float(self.damage(level))

    def _place(self, given: str) -> float | None:
        if self.grades:
            return self.grade_number(given)
        try:
            return float(given)
        except ValueError:
            return None

    def grade_number(self, text: str) -> int | None:
        names = [grade.casefold() for grade in self.grades]
        return names.index(text.casefold()) if text.casefold() in names else None

    def level(self, threshold: str) -> float | None:
        """The value of `watch`, `deficient` or `critical` on the scale."""
        return self.level_of(getattr(self, threshold))

    def level_of(self, given: float | str | None) -> float | None:
        """The value on the scale of a grade or a number in the config."""
        if given is not None and self.grades:
            return self.grade_number(given if isinstance(given, str) else f"{given:g}")
        return None if isinstance(given, str) else given
