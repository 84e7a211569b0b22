"""What the pages call a type, a variable and a factor. A config's keys are English, and its labels need not be."""

import re
from typing import Any

from ..messages import message
from .language import Language

MODEL_ERROR = "model_error"
_GREEK = {
    "alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "zeta": "ζ", "eta": "η", "theta": "θ",
    "kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "rho": "ρ", "sigma": "σ", "tau": "τ", "phi": "φ",
    "chi": "χ", "psi": "ψ", "omega": "ω", "Delta": "Δ", "Phi": "Φ", "Omega": "Ω", MODEL_ERROR: "θ",
}  # fmt: skip
_WORD = re.compile(r"[a-z]{4}|_[a-z]{3}")  # a name with so many letters in a row is no symbol
_WHOLE = "structure"  # what a draft calls the type of a structure that is graded as a whole
# What a draft may call a condition that it gives no label.
_DRAFTED = (message("wear"), message("state"), message("rating"), message("index"))


def symbol_of(name: str, about: dict[str, Any] | None = None) -> tuple[str, str]:
    """The letter and the subscript, which is what follows an underscore, or the last digits."""
    written = (about or {}).get("symbol") or name
    split = re.fullmatch(r"([^_]+)_(.+)|(\D+)(\d+)", written)
    if not split or written == MODEL_ERROR:
        return _GREEK.get(written, written), ""
    letter, subscript = filter(None, split.groups())
    return _GREEK.get(letter, letter), subscript.replace("_", ",")


def variable_name(words: Language, name: str, about: dict[str, Any]) -> str:
    """As the user types it; but in another language, its label in place of an English word."""
    if name == MODEL_ERROR:
        return "θ"
    if words.code == "en":
        return name
    written = "".join(symbol_of(name)) if name.partition("_")[0] in _GREEK else name
    return f"«{words.stored(about['label'])}»" if about.get("label") and _WORD.search(written) else written


def variable_label(words: Language, name: str, about: dict[str, Any]) -> str:
    """In words, where it has any. It serves for a condition too."""
    if name == MODEL_ERROR:
        return words.text("Model error")
    if not about.get("label") and name in _DRAFTED and words.code != "en":
        return words.text(name).capitalize()
    return words.stored(about.get("label")) or name


def factor_label(words: Language, factor: str, about: dict[str, Any]) -> str:
    """An entropic factor of this type, in words."""
    _ = words.text
    if factor == MODEL_ERROR:  # "Model error" is the name of its whole kind
        return _("Model error of the load") if about["model_error_on"] == "load" else _("Model error of the resistance")
    source, _colon, name = factor.rpartition(":")
    label = variable_label(words, name, about["variables"].get(name, {}))
    sources = {"information": _("few readings"), "age": _("time since it was read"), "calibration": _("calibration")}
    return f"{label}: {sources[source]}" if source else label


def type_name(words: Language, kind: str, types: dict[str, Any]) -> str:
    """Its label, with its key only where another type has the same label. One with none may borrow its condition's."""
    about = types[kind]
    if label := about.get("label"):
        is_shared = sum(other.get("label") == label for other in types.values()) > 1
        return f"{words.stored(label)} ({kind})" if is_shared else words.stored(label)
    if kind in about.get("conditions", {}):
        return variable_label(words, kind, about["conditions"][kind])
    return words.text("The whole structure") if kind == _WHOLE and words.code != "en" else kind


def element_names(words: Language, ids: str | None, types: dict[str, Any]) -> str | None:
    """A list of elements' ids. One that is only its type's English key is, in another language, that type's label."""
    if ids is None or words.code == "en":
        return ids

    def named(own: str) -> str:
        if own not in types:
            return own
        return f"«{type_name(words, own, types) if _WORD.search(own) else own}»"

    return ", ".join(map(named, ids.split(", ")))


def standards_in(words: Language, source: str) -> str:
    """A list of standards, with the Russian ones under their own names."""
    return source.replace("GOST", words.text("GOST")).replace("SP ", f"{words.text('SP')} ")
