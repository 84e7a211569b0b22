"""The schema of a portfolio."""

from datetime import date
from typing import Any, Literal, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from ..errors import did_you_mean
from ..messages import message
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
    attributes: tuple[str, ...] = Field(
        default=(),
        title=message("Columns to learn wear from"),
        description=message("Columns of the surveys, the elements or the structures."),
    )
    method_attribute: str | None = Field(default=None, title=message("Survey column that says how a value was found"))


class BacktestOptions(Settings):
    """Hidden are the surveys after `cutoff`, or each element's latest; of all structures, or of a `share` in turn."""

    cutoff: date | None = Field(
        default=None,
        title=message("Hide the surveys after this date"),
        description=message("If empty, the latest survey of each element is hidden."),
    )
    share: float | None = Field(
        default=None, ge=0.05, le=0.5, title=message("Share of structures hidden in turn (0.2 is a fifth)")
    )


class Calibration(Settings):
    pairs: str = Field(title=message("File of paired readings"))
    reading: str = Field(title=message("Column of the indirect readings"))
    measured: str = Field(title=message("Column of the direct measurements"))
    variable: str = Field(title=message("Variable that the reading stands for"))


class PlanOptions(Settings):
    budget: float | None = Field(default=None, gt=0, title=message("Budget for surveys"))
    reading_cost: float = Field(default=1.0, gt=0, title=message("Cost of one reading"))
    unsurveyed_cov: float = Field(
        default=0.15,
        gt=0,
        title=message("Doubt about an unsurveyed element (0.15 is 15%)"),
        description=message("The coefficient of variation of its mean values."),
    )
    longest_interval: float = Field(
        default=10.0,
        gt=0,
        le=100,
        title=message("Longest time between surveys, years"),
        description=message("An older survey cannot show that a structure meets its target."),
    )


class Categories(Settings):
    critical_margin: float = Field(
        default=1.0,
        gt=0,
        title=message("Shortfall of β that is critical"),
        description=message("A structure is critical if β is this far below its target, or further."),
    )
    watch_years: float = Field(
        default=10.0,
        ge=0,
        title=message("Warning time, years"),
        description=message("A structure is on watch if it will fall below its target within this time."),
    )


class ReportOptions(Settings):
    language: Language = Field(default="en", title=message("Language of the report"))
    organisation: str | None = Field(default=None, title=message("Name of your organisation"))
    logo: str | None = Field(default=None, title=message("File of the logo"))
    templates: str | None = Field(default=None, title=message("Folder of your own page templates"))
    word_template: str | None = Field(default=None, title=message("Template for Word documents"))
    working: Literal["worst", "all"] = Field(default="worst", title=message("Elements worked out step by step"))
    currency: str | None = Field(default=None, title=message("Currency of costs"))
    screening: bool = Field(default=False, title=message("Mark every page as screening only"))
    notes: tuple[str, ...] = Field(default=(), title=message("Notes for the report"))


class Portfolio(Settings):
    name: str = Field(default="Portfolio", title=message("Name of the portfolio"))
    inputs: InputPaths = Field(title=message("Input tables"))
    columns: dict[str, str | dict[str, str]] = Field(
        default_factory=dict,
        title=message("Meaning of your columns"),
        description=message("Your header, and the column, variable or condition that it stands for."),
    )
    reading: Reading = Field(default_factory=Reading, title=message("How the files are read"))
    method: Method = Field(default="auto", title=message("Method for the failure probability"))
    samples: int | None = Field(
        default=None,
        ge=100,
        le=100_000_000,
        title=message("Number of samples"),
        description=message("For a sampling method. If empty, the method chooses."),
    )
    seed: int = Field(default=0, ge=0, title=message("Seed of the random numbers"))
    reference_period: float = Field(
        default=50.0,
        gt=0,
        le=1000,
        title=message("Reference period, years"),
        description=message("The time that β and its target refer to."),
    )
    beta_target: float | None = Field(
        default=None,
        gt=0,
        lt=10,
        title=message("One target β for all classes"),
        description=message("Give this or the targets by consequence class, not both."),
    )
    targets: Targets | None = Field(default=None, title=message("Targets by consequence class"))
    code: Code | None = Field(default=None, title=message("Design code for the utilization"))
    required_life: float | None = Field(
        default=None,
        gt=0,
        le=LONGEST_LIFE,
        title=message("Required life from now, years"),
        description=message("A value in the table of structures comes first."),
    )
    repair_plan: RepairPlan | None = Field(default=None, title=message("Planning of repairs"))
    deterioration: Deterioration = Field(default="auto", title=message("Law of deterioration"))
    forecast_years: tuple[PositiveFloat, ...] = Field(
        default=(5, 10, 20, 50), min_length=1, max_length=50, title=message("Years ahead to forecast")
    )
    residual_interval: Literal["latest_survey", "all_surveys"] = Field(
        default="latest_survey",
        title=message("Surveys whose error enters the residual resource"),
        description=message("It matters only if you choose a law of deterioration yourself."),
    )
    learned: Learning = Field(default_factory=Learning, title=message("Learning wear from the surveys"))
    backtest: BacktestOptions = Field(
        default_factory=lambda: BacktestOptions(share=0.2), title=message("Back-test of the forecasts")
    )
    confidence: float = Field(default=0.95, gt=0.5, lt=1, title=message("Confidence of intervals (0.95 is 95%)"))
    prior_dof: float = Field(default=5.0, ge=0, title=message("Weight of the design scatter, in readings"))
    reading_cov: float = Field(default=0.05, ge=0, title=message("Scatter of one reading of a constant (0.05 is 5%)"))
    pooling: Literal["none", "series"] = Field(default="none", title=message("Sharing of readings between structures"))
    calibrations: dict[str, Calibration] = Field(
        default_factory=dict, title=message("Calibrations of indirect readings")
    )
    survey_plan: PlanOptions = Field(default_factory=PlanOptions, title=message("Planning of surveys"))
    categories: Categories = Field(default_factory=Categories, title=message("Limits of the verdict categories"))
    unconfirmed: tuple[str, ...] = Field(
        default=(),
        title=message("Settings that are still guesses"),
        description=message("Their keys, such as reading.date. What they concern is not called adequate."),
    )
    report: ReportOptions = Field(default_factory=ReportOptions, title=message("Look of the report"))
    # Kept out of dumps, since an address may hold a password.
    notify: tuple[str, ...] = Field(
        default=(),
        exclude=True,
        repr=False,
        title=message("Addresses to notify"),
        description=message("They get a message when a run brings news."),
    )
    element_types: dict[str, Problem] = Field(min_length=1, title=message("Types of element"))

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
