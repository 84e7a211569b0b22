"""Materials and their classes, as materials.yaml lists them."""

import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Literal

from pydantic import Field

from ..errors import did_you_mean
from .settings import Settings
from .yaml_text import parse_yaml

CLASS_UNITS = ("MPa", "N/mm²", "N/mm2", "МПа")  # the spellings of the unit that classes are in
_ALIKE = str.maketrans("АВСМН,", "ABCMH.", " -")  # Cyrillic letters are typed for the Latin ones that they look like
OwnClasses = Mapping[str, float | str]  # a config's further names, each with a class or a strength


class UnknownClass(ValueError):
    """A name that gives no strength. The text says what to do."""


class Ambiguity(Settings):
    """What a name may stand for: classes, or strengths."""

    may_be: tuple[float | str, ...]
    why: str

    @property
    def choices(self) -> list[str]:
        """As a config writes them."""
        return [each if isinstance(each, str) else f"{each:g}" for each in self.may_be]


class Material(Settings):
    """materials.yaml explains the keys."""

    gamma: float
    cov: float
    source: str
    names: Literal["fractile", "mean"] = "fractile"
    suffix: str = ""
    classes: dict[str, float] = Field(default_factory=dict)
    ambiguous: dict[str, Ambiguity] = Field(default_factory=dict)

    def strength(self, name: str, own: OwnClasses | None = None) -> float | None:
        """What the class names, in MPa. The config's `own` names come first."""
        meant = next((given for key, given in (own or {}).items() if _plain(key) == _plain(name)), name)
        if not isinstance(meant, str):
            return meant
        fitting = (
            strength
            for known, strength in self.classes.items()
            if re.fullmatch(f"{re.escape(_plain(known))}(?:{self.suffix})?", _plain(meant))
        )
        return next(fitting, None)

    def ambiguity(self, name: str) -> Ambiguity | None:
        """What the name may stand for, if that is several things."""
        return self.ambiguous.get(_plain(name))


@cache
def materials() -> dict[str, Material]:
    """Each by its name."""
    text = (files(__package__) / "materials.yaml").read_text(encoding="utf-8")
    return {name: Material.model_validate(about) for name, about in parse_yaml(text, "materials").value.items()}


def materials_with(name: str) -> list[str]:
    """Those of which the name is a class, or may be."""
    return [key for key, material in materials().items() if material.strength(name) or material.ambiguity(name)]


def strength_of(name: str, material: str, own: OwnClasses | None = None) -> float:
    """What a class of this material names, in MPa."""
    about = materials()[material]
    if strength := about.strength(name, own):
        return strength
    if unclear := about.ambiguity(name):
        choices = " or ".join(f"{{{name}: {each}}}" for each in unclear.choices)
        raise UnknownClass(f'"{name}" is unclear: {unclear.why}. Say which under `classes`: {choices}.')
    others = materials_with(name)
    hint = f" It is one of {' or '.join(others)}." if others else did_you_mean(name, about.classes)
    raise UnknownClass(f'"{name}" is not a class of {material}.{hint} Others can be listed under `classes`.')


def _plain(name: str) -> str:
    return name.upper().translate(_ALIKE)
