"""Where a grade's label stands among the usual grades, and where the thresholds then fall."""

from typing import Any

import pandas as pd

from ..cells.findings import grade_of
from ..words import entry_for, group

USUAL = list(group("grade"))  # from the best; a grade's rank is its place here
# The rank at which each threshold starts. This and the next are our own choice.
STARTS = {"watch": USUAL.index("marginal"), "deficient": USUAL.index("poor"), "critical": USUAL.index("very_poor")}
_FEWEST_WITH_CRITICAL = 4  # grades


def rank_of(label: str, is_grade: bool) -> int | None:
    """The label's rank, if we know it. A colour has one only where it `is_grade`."""
    entry = grade_of(label) or (entry_for("colour", label) if is_grade else None)
    return USUAL.index(entry) if entry else None


def first_steps(steps: pd.Series, ranks: pd.Series, best: float) -> dict[str, float]:
    """Where each threshold starts, among codes that rise with the damage.

    One that no record has reached is put just past what is better. So is `deficient`, lest a gap be called sound.
    """
    found: dict[str, float] = {}
    for name, start in STARTS.items():
        if name == "watch" and not (ranks == start).any():
            continue
        better = steps[ranks < start].tolist()
        reached = steps[ranks >= start].tolist()
        just_past = max([best, *better, *found.values()]) + 1
        if not reached:
            found[name] = just_past
        elif name == "deficient" and better:
            found[name] = min(just_past, *reached)
        else:
            found[name] = min(reached)
    return found


def with_worst(grades: list[str]) -> dict[str, Any]:
    """The settings of these grades, from the best, with thresholds at the last of them."""
    if len(grades) >= _FEWEST_WITH_CRITICAL:
        return {"grades": grades, "deficient": grades[-2], "critical": grades[-1]}
    return {"grades": grades, "deficient": grades[-1]}
