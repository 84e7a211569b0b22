"""The schema of one variable."""

import math
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from ..arrays import Floats
from ..messages import message
from .characteristic import Basis, mean_giving, score_of
from .decisions import USUAL_PERIOD
from .laws import GUMBEL_STD, LAWS, Beta, Gev, Law
from .materials import CLASS_UNITS, materials
from .settings import SettingError, Settings
from .variable_forms import FOLLOWING_KEYS, LAW_KEYS, PLACING_KEYS, class_strength, in_full, is_variable_load

Kind = Literal["strength", "geometry", "load", "model"]
_BY_MOMENTS = (("mean", "std"), ("mean", "cov"))
# The ways to give each law, where they are not by its moments alone.
_FORMS: dict[str, tuple[tuple[str, ...], ...]] = {
    "uniform": (*_BY_MOMENTS, ("low", "high")),
    "gumbel": (*_BY_MOMENTS, ("loc", "scale"), ("maxima",)),
    "exponential": (*_BY_MOMENTS, ("mean",)),
    "weibull": (*_BY_MOMENTS, ("scale", "shape")),
    "gev": (("loc", "scale", "shape"), *((*form, "shape") for form in _BY_MOMENTS)),
    "beta": tuple((*form, "low", "high") for form in _BY_MOMENTS),
}
_GUMBEL_SHAPE = 1e-5  # a GEV of a smaller shape is taken as Gumbel


class Maxima(Settings):
    """A table of annual maxima. With `group`, each structure takes the law of its own site."""

    file: str = Field(title=message("File of the load record"))
    column: str = Field(title=message("Column of the maxima"))
    group: str | None = Field(default=None, title=message("Column of the record that names the site"))
    site: str | None = Field(
        default=None,
        title=message("Column of the structures that names the site"),
        description=message("If empty, it is called as in the record."),
    )
    date: str | None = Field(
        default=None, title=message("Column of dates or years"), description=message("If empty, it is detected.")
    )
    unit: str | None = Field(default=None, title=message("Unit of the maxima, if the header gives none"))
    year_start: int | None = Field(
        default=None, ge=1, le=12, title=message("Month in which a year of the record begins, 1 to 12")
    )


class Variable(Settings):
    dist: Literal["normal", "lognormal", "gumbel", "gev", "weibull", "gamma", "exponential", "uniform", "beta"] = Field(
        default="normal", title=message("Law of distribution")
    )
    mean: float | None = Field(default=None, title=message("Mean value"))
    std: float | None = Field(
        default=None,
        ge=0,
        title=message("Standard deviation, in the variable’s unit"),
        description=message("Give this or the coefficient of variation. 0 makes a constant."),
    )
    cov: float | None = Field(default=None, ge=0, title=message("Coefficient of variation (0.1 is 10%)"))
    low: float | None = Field(default=None, title=message("Lower end of a uniform or beta law"))
    high: float | None = Field(default=None, title=message("Upper end of a uniform or beta law"))
    loc: float | None = Field(default=None, title=message("Location of a Gumbel or GEV law"))
    scale: float | None = Field(default=None, gt=0, title=message("Scale of a Gumbel, GEV or Weibull law"))
    shape: float | None = Field(
        default=None,
        title=message("Shape of a GEV or Weibull law"),
        description=message("For a GEV it is below 0.5, and positive for a heavy tail."),
    )
    maxima: Maxima | None = Field(default=None, title=message("Record of annual maxima"))
    characteristic: float | None = Field(default=None, title=message("Characteristic value, as in the drawings"))
    strength_class: str | None = Field(
        default=None,
        alias="class",
        title=message("Strength class, such as S235"),
        description=message("It gives the characteristic value."),
    )
    material: str | None = Field(
        default=None,
        title=message("Material of this strength"),
        description=message("It gives the known classes and the partial factor."),
    )
    classes: dict[str, PositiveFloat | str] = Field(
        default_factory=dict,
        title=message("Other names of classes"),
        description=message("Each name stands for a known class, or for a strength."),
    )
    action: Literal["permanent", "variable"] | None = Field(default=None, title=message("Kind of load"))
    gamma: float | None = Field(default=None, gt=0, le=10, title=message("Its own partial factor"))
    lower: float | None = Field(default=None, title=message("Cut off the law below"))
    upper: float | None = Field(default=None, title=message("Cut off the law above"))
    kind: Kind | None = Field(default=None, title=message("Kind of variable"))
    unit: str | None = Field(
        default=None, title=message("Unit of measurement"), description=message("Readings are converted to it.")
    )
    label: str | None = Field(default=None, title=message("Name shown in the report"))
    symbol: str | None = Field(
        default=None, title=message("Symbol in the working"), description=message("Such as f_y.")
    )
    cap: float | None = Field(
        default=None,
        title=message("Top of the instrument’s range"),
        description=message('A reading of this or more means "at least".'),
    )
    reading_cov: float | None = Field(default=None, ge=0, title=message("Scatter of one reading (0.05 is 5%)"))
    reading_cost: float | None = Field(default=None, gt=0, title=message("Cost of one reading"))
    measurable: bool | None = Field(default=None, title=message("The survey plan may ask for it"))
    wear: Literal["none", "linear", "sqrt"] | PositiveFloat | None = Field(
        default=None, title=message("How it wears with age"), description=message("A number is the power of age.")
    )
    typical_loss: float | None = Field(
        default=None,
        gt=0,
        title=message("Usual change in 50 years"),
        description=message("In the variable’s unit. If empty, a tenth of the design mean."),
    )
    design_of: str | None = Field(
        default=None,
        title=message("Equal to the design mean of"),
        description=message("Name another variable. This one is then a constant, whatever surveys find."),
    )
    error_of: str | None = Field(
        default=None,
        title=message("Equal to the standard error of the readings of"),
        description=message("Name another variable. This one is then a constant, found from the scatter of the type."),
    )
    in_test: float | None = Field(
        default=None,
        title=message("Value during a proof load"),
        description=message("Where a short load differs from a lasting one."),
    )
    plausible: tuple[float | None, float | None] | None = Field(
        default=None,
        title=message("Least and most that its mean can be"),
        description=message("Outside this range an element is not assessed."),
    )
    restriction: bool = Field(
        default=False,
        title=message("An element’s own value is a limit on its use"),
        description=message("Such as a posted load. β is then also given at the value of the type."),
    )
    period: float | None = Field(
        default=None,
        gt=0,
        title=message("Period that the maximum refers to, years"),
        description=message("If empty, it is the reference period."),
    )

    @classmethod
    def _expand(cls, given: Any) -> Any:
        return given if isinstance(given, Variable) else in_full(given)

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = {key for key in LAW_KEYS if getattr(self, key) is not None}
        given |= {"mean"} if self.is_by_characteristic else set()
        forms = _FORMS.get(self.dist, _BY_MOMENTS)
        if self.plausible_ends[0] >= self.plausible_ends[1]:
            raise SettingError("give the least and then the most, as in [0, 500]. Either may be null.", "plausible")
        stand_ins = [key for key in FOLLOWING_KEYS if getattr(self, key) is not None]
        if stand_ins and (given or len(stand_ins) > 1):
            raise SettingError(f"{stand_ins[0]} stands in place of a law: give one or the other.", stand_ins[0])
        if stand_ins:
            return self
        if given not in map(set, forms):
            ways = "; or ".join(" and ".join(form) for form in forms)
            raise SettingError(f"a {self.dist} variable is given by {ways}. A constant is a bare number.")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise SettingError("low must be below high.", "low")
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise SettingError("lower must be below upper.", "lower")
        self._check_shape()
        self._check_characteristic()
        if self.needs_positive_mean and self.design_mean <= 0:
            raise SettingError(f"the mean of a {self.dist} variable must be above 0.", "mean")
        if self.cov and self.design_mean == 0:
            raise SettingError("a cov gives no scatter at a mean of 0. Give std.", "cov")
        return self

    def _check_characteristic(self) -> None:
        for name, meant in self.classes.items():
            if isinstance(meant, str) and self.material:
                class_strength(meant, self.material, {}, "classes", name)
        if self.classes and not self.material:
            raise SettingError("say which `material` these are classes of.", "classes")
        if self.action and self.kind != "load":
            raise SettingError("only a load is permanent or variable.", "action")
        if self.gamma and self.gamma < 1 and self.kind is None:
            raise SettingError("say what has this factor under 1: give its `action`, or `kind: strength`.", "gamma")
        if self.characteristic is None:
            return
        key = "class" if self.strength_class else "characteristic"
        if self.is_by_characteristic and self.characteristic == 0:
            raise SettingError("where there is none of it, give the variable as a bare 0.", key)
        if self.kind is None:
            raise SettingError("say whether it is a strength, a size or a load: give its `kind`.", key)
        if self.is_by_characteristic and math.isnan(self.design_mean):
            raise SettingError(f"no {self.dist} law with this scatter has that characteristic value.", key)
        if self.basis == "strength" and self.characteristic > self.design_mean:
            raise SettingError("a strength's characteristic value lies below its mean. Give one, or correct it.", key)
        if self.design_mean == 0 and self.characteristic != 0:
            raise SettingError("beside a mean of 0, the characteristic value must be 0 too.", key)

    def _check_shape(self) -> None:
        if self.shape is not None and self.dist == "gev" and not -5 <= self.shape < 0.5:
            raise SettingError(
                "a gev's shape lies from -5 to below 0.5, where its deviation becomes infinite. "
                "It is positive for a heavy tail, which is the opposite of scipy's c.",
                "shape",
            )
        if self.shape is not None and self.dist == "weibull" and not 0.1 <= self.shape <= 1000:
            raise SettingError("a weibull's shape lies from 0.1 to 1000.", "shape")
        if self.dist == "beta" and self.mean is not None and self.low is not None and self.high is not None:
            if not self.low < self.mean < self.high:
                raise SettingError("the mean must lie between low and high.", "mean")
            if self.design_std >= (widest := math.sqrt((self.mean - self.low) * (self.high - self.mean))):
                raise SettingError(
                    f"with this mean, low and high, the deviation must be below {widest:.4g}.",
                    "cov" if self.std is None else "std",
                )

    @property
    def law(self) -> Law:
        """What stays as surveys move the mean and deviation. A constant becomes normal once it is read."""
        return LAWS["normal"] if self.is_constant else self._family

    @property
    def _family(self) -> Law:
        if self.dist == "gev":
            return Gev(self.shape) if self.shape and abs(self.shape) > _GUMBEL_SHAPE else LAWS["gumbel"]
        if self.dist == "beta" and self.low is not None and self.high is not None:
            return Beta(self.low, self.high)
        return LAWS[self.dist]

    @property
    def needs_positive_mean(self) -> bool:
        return self._family.positive or (self.dist == "exponential" and self.std is None and self.cov is None)

    @property
    def design_mean(self) -> float:
        """Before any truncation. NaN where the law comes from a table."""
        if self.mean is not None:
            return self.mean
        if self.is_by_characteristic:
            return self._derived_mean
        if self.low is not None and self.high is not None:
            return (self.low + self.high) / 2
        return math.nan if self.scale is None else (self.loc or 0.0) + self.scale * self._standard_moments[0]

    @property
    def is_by_characteristic(self) -> bool:
        """Whether the config gives its class or its characteristic value, and the mean follows from that."""
        return self.characteristic is not None and all(getattr(self, key) is None for key in PLACING_KEYS)

    @property
    def is_in_class_unit(self) -> bool:
        """Whether it is in MPa, as classes are."""
        return self.unit in (None, *CLASS_UNITS)

    @property
    def basis(self) -> Basis:
        """What its characteristic value is, as far as its own keys tell."""
        if self.kind == "load":
            return "yearly" if is_variable_load(self.action, self.period, self.dist) else "permanent"
        is_by_mean = self.material and materials()[self.material].names == "mean"
        return "strength" if self.kind == "strength" and not is_by_mean else "mean"

    def mean_for(self, characteristic: Floats) -> Floats:
        """The means that go with these characteristic values; NaN where none does.

        Where the config gives both, their ratio is kept.
        """
        if self.characteristic and not self.is_by_characteristic and math.isfinite(self.design_mean):
            return characteristic * self.design_mean / self.characteristic
        score = score_of(self.basis, self.period or USUAL_PERIOD)
        if score is None or 0 in (self.std, self.cov):
            return characteristic
        std = math.nan if self.std is None else self.std
        if not self.is_by_characteristic:
            std = self.design_std
        return mean_giving(characteristic, self._family, self.bounds, score, self.relative_std, std)

    @cached_property
    def _derived_mean(self) -> float:
        return float(self.mean_for(np.array([self.characteristic], float))[0])

    @property
    def design_std(self) -> float:
        if self.mean is None and self.low is not None and self.high is not None:
            return (self.high - self.low) / math.sqrt(12)
        if self.scale is not None:
            return self.scale * self._standard_moments[1]
        return self.std if self.std is not None else self.relative_std * abs(self.design_mean)

    @property
    def relative_std(self) -> float:
        """The cov, where it is what stays fixed as the mean moves; NaN where the std does."""
        if self.cov is not None:
            return self.cov
        if self.dist == "weibull" and self.shape is not None:
            return self.design_std / self.design_mean
        return 1.0 if self.dist == "exponential" and self.std is None else math.nan

    @property
    def _standard_moments(self) -> tuple[float, float]:
        """The mean and deviation of a law given by its scale, at loc 0 and scale 1."""
        if self.dist == "weibull" and self.shape is not None:
            mean = math.gamma(1 + 1 / self.shape)
            return mean, math.sqrt(math.gamma(1 + 2 / self.shape) - mean**2)
        family = self._family
        mean, std = family.standard_moments() if isinstance(family, Gev) else (np.euler_gamma, GUMBEL_STD)
        return float(mean), float(std)

    @property
    def is_constant(self) -> bool:
        return self.follows is not None or self.design_std == 0

    @property
    def follows(self) -> str | None:
        """The variable that this constant is derived from, if it is."""
        return self.design_of or self.error_of

    @property
    def plausible_ends(self) -> tuple[float, float]:
        low, high = self.plausible or (None, None)
        return -math.inf if low is None else low, math.inf if high is None else high

    @property
    def bounds(self) -> tuple[float | None, float | None]:
        return self.lower, self.upper
