"""An element of which only the design code is known."""

from typing import Any, Self

from pydantic import Field, ValidationError, model_validator

from ..messages import message
from .settings import SettingError, Settings


class PartialFactors(Settings):
    gamma_m: float = Field(gt=0, title=message("Partial factor on the material"))
    gamma_f: float = Field(gt=0, title=message("Partial factor on the load"))
    gamma_n: float = Field(default=1.0, gt=0, title=message("Partial factor for importance"))
    gamma_c: float = Field(default=1.0, gt=0, title=message("Factor for working conditions"))
    utilization: float = Field(default=1.0, gt=0, title=message("Utilization as designed (0.85 is 85%)"))
    cov_r: float = Field(ge=0, title=message("Coefficient of variation of the resistance"))
    cov_q: float = Field(ge=0, title=message("Coefficient of variation of the load"))
    fractile_r: float = Field(
        default=1.645,
        title=message("Characteristic resistance, standard deviations below the mean"),
        description=message("1.645 gives the 5% fractile."),
    )
    fractile_q: float = Field(default=0.0, title=message("Characteristic load, standard deviations above the mean"))

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.fractile_r * self.cov_r >= 1:
            raise SettingError(
                "fractile_r · cov_r must be below 1, or the characteristic strength is negative.", "cov_r"
            )
        return self

    def safety_factor(self, cov_r: Any, cov_q: Any) -> Any:
        """ξ₀ = γ_m γ_f γ_n (1 + μ_Q V_Q) / (γ_c u (1 − μ_R V_R)), for numbers or arrays."""
        factors = self.gamma_m * self.gamma_f * self.gamma_n / (self.gamma_c * self.utilization)
        return factors * (1 + self.fractile_q * cov_q) / (1 - self.fractile_r * cov_r)

    @classmethod
    def problem_from(cls, given: Any) -> dict[str, Any]:
        """The same element written as an ordinary problem."""
        try:
            factors = cls.model_validate(given)
        except ValidationError:
            return {"variables": {}}  # the problem's own validation names the faulty key
        xi0 = factors.safety_factor(factors.cov_r, factors.cov_q)
        fixed = {"mean": 1.0, "measurable": False, "wear": "none"}
        return {
            "resistance": "xi0 * R * capacity_ratio",
            "load": "Q * load_ratio",
            "code_check": {
                "resistance": "characteristic(xi0) * capacity_ratio",
                "load": f"{xi0 * factors.utilization!r} * characteristic(load_ratio)",
                "assumptions": ["Its utilization is by its own partial factors, and not by those of the portfolio."],
            },
            "variables": {
                "xi0": fixed | {"mean": xi0, "std": 0, "kind": "strength"} | {"label": "Safety factor by the code"},
                "R": fixed | {"cov": factors.cov_r, "kind": "strength", "label": "Relative resistance"},
                "Q": fixed | {"cov": factors.cov_q, "kind": "load", "label": "Relative load"},
                "capacity_ratio": {"mean": 1.0, "std": 0, "kind": "strength", "measurable": True}
                | {"wear": "linear", "label": "Capacity against design", "symbol": "k_R"},
                "load_ratio": {"mean": 1.0, "std": 0, "kind": "load", "wear": "none"}
                | {"label": "Load against design", "symbol": "k_Q"},
            },
        }
