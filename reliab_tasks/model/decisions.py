"""The schema of what decisions rest on: targets, repairs and the repair plan."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from ..errors import did_you_mean
from ..messages import message
from .settings import SettingError, Settings

NEN_8700_SETS = ("nen8700", "nen8700_renovation")
NEN_8700_PERIOD = 15.0
TARGET_SETS = ("en1990", "jcss_costly", "jcss_normal", "jcss_cheap", *NEN_8700_SETS)
USUAL_PERIOD = 50.0
LONGEST_LIFE = 1000.0
DEFECTS = "defects"  # under `restores`: what an engineer has found on the element
Beta = Annotated[float, Field(gt=0, lt=10)]


class Targets(Settings):
    """A published set by its name, or the user's own β for classes 1, 2 and 3 over the reference period."""

    name: str | None = Field(default=None, title=message("Published set of targets"))
    by_class: tuple[Beta, Beta, Beta] | None = Field(
        default=None,
        title=message("Your own β for classes 1, 2 and 3"),
        description=message("Over the reference period, in place of a published set."),
    )

    @classmethod
    def _expand(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.keys() & {1, 2, 3, "1", "2", "3"}:
            by_class = {str(key): value for key, value in given.items()}
            if sorted(by_class) != ["1", "2", "3"]:
                raise SettingError("give a target for each of the classes 1, 2 and 3, and for no other.")
            given = [by_class[key] for key in "123"]
        if isinstance(given, list | tuple):
            if len(given) != 3:
                raise SettingError("give three targets, for the classes 1, 2 and 3.")
            return {"by_class": given}
        return given if isinstance(given, dict | Targets) else {"name": str(given)}

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.name is None) == (self.by_class is None) or self.name not in (None, *TARGET_SETS):
            raise SettingError(
                f"give one of {', '.join(TARGET_SETS)}, or a β for each class, as in [3.1, 3.3, 3.8]. "
                f"One number for all is beta_target.{did_you_mean(self.name or '', TARGET_SETS)}"
            )
        if self.by_class and list(self.by_class) != sorted(self.by_class):
            raise SettingError("class 3 has the gravest consequences, so the targets must not fall from 1 to 3.")
        return self


class Repair(Settings):
    """An action that the repair plan may choose for an element of a type."""

    cost: float = Field(gt=0, title=message("Cost of the repair"))
    per: str | None = Field(
        default=None,
        title=message("Column that multiplies the cost"),
        description=message("A column of the elements or the structures, such as an area."),
    )
    factor: float = Field(default=1.0, ge=1, le=10, title=message("Factor on the resistance (1.15 adds 15%)"))
    restores: tuple[str, ...] | Literal["all"] = Field(
        default=(),
        title=message("What it restores"),
        description=message(
            "Variables go back to their design values, and conditions to their best. "
            'The name "defects" mends open defects.'
        ),
    )
    label: str | None = Field(default=None, title=message("Name shown in the report"))

    @classmethod
    def _expand(cls, given: Any) -> Any:
        if isinstance(given, dict) and isinstance(name := given.get("restores"), str) and name != "all":
            return given | {"restores": [name]}
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.factor == 1 and not self.restores:
            raise SettingError(message("give its effect: a factor above 1 on the resistance, or what it restores."))
        return self


class RepairPlan(Settings):
    aim: Literal["safety", "money"] = Field(default="safety", title=message("Aim of the plan"))
    budget: float | None = Field(
        default=None,
        ge=0,
        title=message("Budget for all the years together"),
        description=message("At today’s prices. If empty, there is no limit."),
    )
    yearly_budget: float | None = Field(
        default=None,
        ge=0,
        title=message("Budget for each year"),
        description=message("At today’s prices. What a year does not spend is not carried over."),
    )
    years: int = Field(default=30, ge=1, le=200, title=message("Length of the plan, years"))
    discount: float = Field(default=0.03, ge=0, lt=0.5, title=message("Discount rate a year (0.03 is 3%)"))
    damage_share: float = Field(
        default=0.01,
        gt=0,
        le=1,
        title=message("Damage as a share of the cost of failure (0.01 is 1%)"),
        description=message("It prices a deficient condition, or a limit of durability that is passed."),
    )
