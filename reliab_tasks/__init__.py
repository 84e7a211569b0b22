"""The reliab library. The names below are its public interface; everything else may change."""

from importlib import import_module
from typing import TYPE_CHECKING

from .errors import InputError

if TYPE_CHECKING:
    from .api import Factor, Result, fit_load, model_error, solve
    from .portfolios import Comparison, assess, compare, what_if

_ON_PORTFOLIOS = ("Comparison", "assess", "compare", "what_if")
__all__ = [
    "Comparison",
    "Factor",
    "InputError",
    "Result",
    "assess",
    "compare",
    "fit_load",
    "model_error",
    "solve",
    "what_if",
]


def __getattr__(name: str) -> object:
    # Loaded on first use, so that `reliab --help` need not wait for numpy and pandas.
    if name in __all__:
        return getattr(import_module(".portfolios" if name in _ON_PORTFOLIOS else ".api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
