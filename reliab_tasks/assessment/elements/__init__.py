"""Stage 2. ξ, γ, β and the factors of each element at its latest survey."""

from .assess import ElementResults, assess_elements
from .solutions import Solver

__all__ = ["ElementResults", "Solver", "assess_elements"]
