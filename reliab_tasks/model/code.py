"""The schema of the code's check: a portfolio's factors, and a type's formulas in the code's own form."""

from typing import Any

from pydantic import Field

from ..messages import message
from .settings import SettingError, Settings

EN_1990 = "en1990"
# EN 1990's recommended values, in its eq. 6.10.
_GAMMA_G = 1.35
_GAMMA_Q = 1.5


class Code(Settings):
    """The partial factors on permanent and on variable loads."""

    name: str | None = Field(default=None, title=message("Name of the design code"))
    gamma_G: float = Field(default=_GAMMA_G, ge=0.5, le=5, title=message("Partial factor on permanent loads"))
    gamma_Q: float = Field(default=_GAMMA_Q, ge=0.5, le=5, title=message("Partial factor on variable loads"))

    @classmethod
    def _expand(cls, given: Any) -> Any:
        if isinstance(given, dict | Code):
            return given
        if not _names_en_1990(str(given)):
            raise SettingError(
                f"give {EN_1990}, or your own factors, as in {{name: {given}, gamma_G: 1.1, gamma_Q: 1.4}}."
            )
        return {"name": EN_1990}

    @property
    def is_en_1990(self) -> bool:
        """Whether it has that name, and its factors."""
        return _names_en_1990(self.name or "") and (self.gamma_G, self.gamma_Q) == (_GAMMA_G, _GAMMA_Q)


class CodeCheck(Settings):
    """What stands in place of a type's formulas in the code's check. There a variable's name gives its design value."""

    resistance: str | None = Field(
        default=None,
        title=message("Formula of the design resistance"),
        description=message("Here the name of a variable gives its design value."),
    )
    load: str | None = Field(default=None, title=message("Formula of the design load effect"))
    let: dict[str, str] = Field(default_factory=dict, title=message("Named sub-formulas"))
    source: str | None = Field(default=None, title=message("Source of the formulas"))
    assumptions: tuple[str, ...] = Field(default=(), title=message("Assumptions to state in the report"))


def _names_en_1990(name: str) -> bool:
    return name.lower().replace(" ", "") == EN_1990
