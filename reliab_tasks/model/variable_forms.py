"""The ways in which a config may write a variable: a number, a class, a block, or keys over a built-in one's."""

from typing import Any

from ..errors import did_you_mean
from .characteristic import PERMANENT_COV, VARIABLE_COV
from .decisions import USUAL_PERIOD
from .materials import CLASS_UNITS, UnknownClass, materials, materials_with, strength_of
from .settings import SettingError

SPREAD_KEYS = ("std", "cov", "scale", "low", "high", "maxima")
LAW_KEYS = ("mean", "loc", "shape", *SPREAD_KEYS)
PLACING_KEYS = ("mean", "loc", "scale", "low", "high", "maxima")  # each puts a law in its place
FOLLOWING_KEYS = ("design_of", "error_of")
_LAWS_OF_MAXIMA = ("gumbel", "gev")
_AS_IN_A_CODE = ("class", "characteristic")


def in_full(given: Any) -> dict[str, Any]:
    """The block, with the keys that its own imply."""
    given = spelt_out(given)
    if "maxima" in given:
        given = {"dist": "gumbel", **given}
    if given.get("action"):
        given = {"kind": "load", **given}
    return _with_scatter(_with_material(given))


def is_variable_load(action: str | None, period: float | None, dist: str | None) -> bool:
    """Whether a load with these keys is variable: as it says, or else as a maximum over years."""
    return action == "variable" if action else bool(period or dist in _LAWS_OF_MAXIMA)


def _is_class(given: Any) -> bool:
    """Whether a variable is given by a name, such as S235."""
    return isinstance(given, str) and given[:1].isalpha()


def spelt_out(given: Any) -> dict[str, Any]:
    """The block that a bare class or a bare number stands for."""
    if isinstance(given, dict):
        return given
    return {"class": given} if _is_class(given) else {"mean": given, "std": 0}


def _with_material(given: dict[str, Any]) -> dict[str, Any]:
    """With the material that its class is of, and the characteristic value that it names."""
    name = given.get("class")
    material = given.get("material")
    if name is not None and material is None:
        fitting = materials_with(str(name))
        if len(fitting) != 1:
            cause = f"may be a class of {' or '.join(fitting)}" if fitting else "is neither a number nor a known class"
            raise SettingError(f'"{name}" {cause}. For a class, say which `material` it is of.')
        material = fitting[0]
    if material is None:
        return given
    if str(material) not in materials():
        hint = did_you_mean(str(material), materials()) or f" Known: {', '.join(materials())}."
        raise SettingError(f'"{material}" is not a material.{hint}', "material")
    given = {"kind": "strength", **given, "material": material}
    if name is None:
        return given
    if given["kind"] != "strength":
        raise SettingError(f'"{name}" is a class of {material}, and this variable is no strength.')
    if given.get("unit") not in (None, *CLASS_UNITS):
        raise SettingError(f"a class names a strength in MPa, and this variable is in {given['unit']}.", "unit")
    own = given["classes"] if isinstance(given.get("classes"), dict) else {}
    strength = class_strength(str(name), material, {str(key): meant for key, meant in own.items()})
    if given.get("characteristic", strength) != strength:
        raise SettingError("give a class or a characteristic value, not both.", "characteristic")
    return {"unit": CLASS_UNITS[0], **given, "characteristic": strength}


def class_strength(name: str, material: str, own: dict[str, Any], *keys: str) -> float:
    """What the class names. A fault is laid at these keys."""
    try:
        return strength_of(name, material, own)
    except UnknownClass as error:
        raise SettingError(str(error), *keys) from None


def _with_scatter(given: dict[str, Any]) -> dict[str, Any]:
    """A variable that is given by its characteristic value has the usual law of its material or its kind."""
    if given.get("characteristic") is None or given.keys() & set(PLACING_KEYS):
        return given
    usual: dict[str, Any] = {}
    if material := given.get("material"):
        usual = {"dist": "lognormal", "cov": materials()[material].cov}
    elif given.get("kind") == "load" and is_variable_load(given.get("action"), given.get("period"), given.get("dist")):
        usual = {"dist": "gumbel", "cov": VARIABLE_COV, "period": USUAL_PERIOD}
    elif given.get("kind") == "load":
        usual = {"cov": PERMANENT_COV}
    elif not given.keys() & {"std", "cov"}:
        raise SettingError(
            "for a strength, give its scatter as `cov`, or its `material`. For a load, even one that helps, "
            "give `action: permanent` or `action: variable`.",
            "characteristic",
        )
    if given.keys() & {"std", "cov"}:
        usual.pop("cov", None)
    return usual | given


def overridden(packaged: Any, own: Any) -> Any:
    """The user's keys over a built-in variable's, without those of another way to give the law."""
    if not isinstance(packaged, dict):
        return own
    dropped = set() if isinstance(own, dict) or _is_class(own) else {"dist", "lower", "upper"}
    own = spelt_out(own)
    if packaged.get("period") and packaged.get("kind") == own.get("kind", "load"):
        packaged = {"action": "variable", **packaged}  # which it stays, whatever law it is given
    if own.keys() & set(_AS_IN_A_CODE):
        dropped |= {"mean", *_AS_IN_A_CODE}
        packaged = _with_cov(packaged)
    elif own.keys() & set(PLACING_KEYS) and packaged.get("kind") != "model":
        # A model error keeps the value that leaves it out of the code's check, whatever its law.
        dropped |= set(_AS_IN_A_CODE)
    keeps_family = "dist" not in dropped and own.get("dist", packaged.get("dist")) == packaged.get("dist")
    if keeps_family and packaged.get("dist") == "beta":
        dropped |= {"std", "cov"} if own.keys() & {"std", "cov"} else set()
    else:
        if own.keys() & set(SPREAD_KEYS):
            dropped |= {*SPREAD_KEYS, "loc"}
        if own.keys() & {"loc", "scale", "maxima"} or ("low" in own and own.get("dist") != "beta"):
            dropped.add("mean")
        if own.get("dist") == "beta" and not own.keys() & {"std", "cov"}:
            dropped -= {"std", "cov"}
    if own.keys() & set(LAW_KEYS) and packaged.keys() & set(FOLLOWING_KEYS):
        dropped |= set(FOLLOWING_KEYS)
        own = own if own.keys() & set(SPREAD_KEYS) else own | {"std": 0}
    if not keeps_family:
        dropped |= {"shape", "low", "high"}
    # A load of the user's own is a maximum over the reference period, unless it states its `period`.
    if not keeps_family or own.keys() & {"mean", "loc", "maxima"}:
        dropped.add("period")
    return {key: value for key, value in packaged.items() if key not in dropped} | own


def _with_cov(packaged: dict[str, Any]) -> dict[str, Any]:
    """A built-in load's deviation is that of its example, so beside another value its ratio is kept."""
    if packaged.get("kind") != "load" or not (packaged.get("std") and packaged.get("mean")):
        return packaged
    return {key: value for key, value in packaged.items() if key != "std"} | {"cov": packaged["std"] / packaged["mean"]}
