"""The schema of a portfolio."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from ..errors import did_you_mean
from .code import Code
from .decisions import LONGEST_LIFE, NEN_8700_PERIOD, NEN_8700_SETS, RepairPlan, Targets
from .problem import Deterioration, Problem
from .reading import InputPaths, Reading
from .settings import SettingError, Settings

Method = Literal["auto", "linear", "form", "sorm", "line", "count", "conditional", "importance", "subset"]
Language = Literal["en", "ru"]


class SolverOptions(Settings):
    """`samples` replaces a sampling method's own default number."""

    samples: int | None = Field(default=None, ge=100, le=100_000_000)
    seed: int = Field(default=0, ge=0)
    confidence: float = Field(default=0.95, gt=0.5, lt=1)


class Learning(Settings):
    attributes: tuple[str, ...] = ()
    method_attribute: str | None = None


class BacktestOptions(Settings):
    """Hidden are the surveys after `cutoff`, or each element's latest; of all structures, or of a `share` in turn."""

    cutoff: date | None = None
    share: float | None = Field(default=None, ge=0.05, le=0.5)


class Calibration(Settings):
    pairs: str
    reading: str
    measured: str
    variable: str


class PlanOptions(Settings):
    budget: float | None = Field(default=None, gt=0)
    reading_cost: float = Field(default=1.0, gt=0)
    unsurveyed_cov: float = Field(default=0.15, gt=0)
    longest_interval: float = Field(default=10.0, gt=0, le=100)


class Categories(Settings):
    critical_margin: float = Field(default=1.0, gt=0)
    watch_years: float = Field(default=10.0, ge=0)


class ReportOptions(Settings):
    language: Language = "en"
    organisation: str | None = None
    logo: str | None = None
    templates: str | None = None
    word_template: str | None = None
    working: Literal["worst", "all"] = "worst"  # which elements are worked out step by step
    currency: str | None = None
    screening: bool = False
    notes: tuple[str, ...] = ()


class Portfolio(Settings):
    name: str = "Portfolio"
    inputs: InputPaths
    columns: dict[str, str | dict[str, str]] = Field(default_factory=dict)
    reading: Reading = Field(default_factory=Reading)
    method: Method = "auto"
    samples: int | None = Field(default=None, ge=100, le=100_000_000)
    seed: int = Field(default=0, ge=0)
    reference_period: float = Field(default=50.0, gt=0, le=1000)
    beta_target: float | None = Field(default=None, gt=0, lt=10)
    targets: Targets | None = None
    code: Code | None = None
    required_life: float | None = Field(default=None, gt=0, le=LONGEST_LIFE)
    repair_plan: RepairPlan | None = None
    deterioration: Deterioration = "auto"
    forecast_years: tuple[PositiveFloat, ...] = Field(default=(5, 10, 20, 50), min_length=1, max_length=50)
    residual_interval: Literal["latest_survey", "all_surveys"] = "latest_survey"
    learned: Learning = Field(default_factory=Learning)
    backtest: BacktestOptions = Field(default_factory=lambda: BacktestOptions(share=0.2))
    confidence: float = Field(default=0.95, gt=0.5, lt=1)
    prior_dof: float = Field(default=5.0, ge=0)
    reading_cov: float = Field(default=0.05, ge=0)
    pooling: Literal["none", "series"] = "none"
    calibrations: dict[str, Calibration] = Field(default_factory=dict)
    survey_plan: PlanOptions = Field(default_factory=PlanOptions)
    categories: Categories = Field(default_factory=Categories)
    unconfirmed: tuple[str, ...] = ()  # dotted keys of this config whose values are guesses
    report: ReportOptions = Field(default_factory=ReportOptions)
    notify: tuple[str, ...] = Field(default=(), exclude=True, repr=False)  # an address may hold a password
    element_types: dict[str, Problem] = Field(min_length=1)

    @classmethod
    def _expand(cls, given: Any) -> Any:
        """NEN 8700's targets bring their period, since over a longer one they would be converted to lower ones."""
        targets = given.get("targets") if isinstance(given, dict) else None
        if (targets.get("name") if isinstance(targets, dict) else targets) in NEN_8700_SETS:
            return {"reference_period": NEN_8700_PERIOD, **given}
        return given

    @field_validator("notify", mode="before")
    @classmethod
    def _addresses(cls, given: Any) -> Any:
        """The error is our own, since pydantic's would quote what was given."""
        addresses = [given] if isinstance(given, str) else given or []
        if not isinstance(addresses, list | tuple) or not all(isinstance(own, str) for own in addresses):
            raise SettingError('give a list of addresses, each in quotes, as in ["mailtos://${MAIL}"].')
        return addresses

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.targets and self.beta_target:
            raise SettingError("give beta_target or targets, not both.", "targets")
        for name, calibration in self.calibrations.items():
            if name in self.variable_names:
                raise SettingError(f'"{name}" is a variable already.', "calibrations", name)
            if calibration.variable not in self.variable_names:
                hint = did_you_mean(calibration.variable, self.variable_names)
                raise SettingError(
                    f'"{calibration.variable}" is not a variable.{hint}', "calibrations", name, "variable"
                )
        return self

    @property
    def variable_names(self) -> list[str]:
        return list(dict.fromkeys(name for problem in self.element_types.values() for name in problem.variables))

    @property
    def condition_names(self) -> list[str]:
        return list(dict.fromkeys(name for problem in self.element_types.values() for name in problem.conditions))

    @property
    def solver(self) -> SolverOptions:
        return SolverOptions(samples=self.samples, seed=self.seed, confidence=self.confidence)

    def law_of(self, element_type: str) -> Deterioration:
        return self.element_types[element_type].deterioration or self.deterioration
