"""What the opening of a page needs, to say the result with no symbols."""

import math
from typing import Any

from .language import Language

_MILLION = 1e6


def chance_of(beta: float | None) -> float | None:
    """Φ(−β)."""
    return None if beta is None else _tail(beta)


def _tail(beta: float) -> float:
    return math.erfc(beta / math.sqrt(2)) / 2


def odds(words: Language, beta: float, is_limit: bool = False) -> str:
    """A chance of Φ(−β), as "1 in 2,100". Of a limit, the bare figure."""
    chance = _tail(beta)
    if chance < 1 / _MILLION and not is_limit:
        return words.text("less than 1 in a million")
    if chance > 0.5:
        return words.text("more than 1 in 2")
    figure = words.text("1 in {count}", count=words.number(float(f"{1 / max(chance, 1e-30):.2g}"), 0))
    return figure if is_limit else words.text("about {odds}", odds=figure)


def by_share_at_failure(factors: list[Any]) -> list[tuple[float | None, Any]]:
    """Each factor after its share, the largest first. Where no design point is stored, the shares at the means."""
    at_failure = all(factor.share_at_failure is not None for factor in factors)
    shares = [(factor.share_at_failure if at_failure else factor.share, factor) for factor in factors]
    return sorted(shares, key=lambda pair: -(pair[0] or 0))
