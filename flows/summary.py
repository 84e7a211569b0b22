"""The closing summary of a run, for the screen and for Prefect."""

from reliab_tasks.report.language import language
from reliab_tasks.report.terms import BELOW_TARGET, CATEGORIES

from .console import counted, shown
from .request import Standing, Summary

_HEADERS = ("Rank", "Structure", "Name", "Category", "β now", "Target", "Element", "Years to target", "Chief reason")
WORDED_COLUMNS = ("Structure", "Name", "Category", "Element", "Chief reason")


def summary_lines(summary: Summary) -> list[str]:
    counts = ". ".join(f"{CATEGORIES[name]}: {count:,}" for name, count in summary.categories.items() if count)
    structures, elements = counted(sum(summary.categories.values()), "structure"), counted(summary.elements, "element")
    lines = [
        f"Run {summary.run_id}, as of {summary.as_of}: {structures}, {elements} ({summary.solved:,} solved anew).",
        f"{counts}.",
        f"{counted(summary.rejected, 'row')} rejected{': see tables/rejected.csv' if summary.rejected else ''}.",
    ]
    if summary.notices:
        lines.append(f"{counted(summary.notices, 'notice')} on the input: see tables/notices.csv.")
    if summary.messages_sent:
        lines.append(f"{counted(summary.messages_sent, 'message')} sent.")
    return lines


def unsent_lines(summary: Summary) -> list[str]:
    """A warning for each message that was not sent."""
    return [f"No message was sent to {failure} The next run tries again." for failure in summary.messages_failed]


def worst_table(summary: Summary) -> tuple[list[str], list[list[str]]]:
    """Without the columns that no row fills. A reason is given where β against its target does not say it."""
    rows = [_cells(standing) for standing in summary.worst]
    headers = [header for header in _HEADERS if any(row[header] for row in rows)]
    return headers, [[row[header] for header in headers] for row in rows]


def _cells(s: Standing) -> dict[str, str]:
    has_beta, is_below = s.beta_projected is not None, s.category in BELOW_TARGET
    # Beside "Critical", any years would read as time in hand.
    years = "0" if is_below else "" if s.years_to_target is None else language("en").years(s.years_to_target)
    is_told = is_below and (s.beta_projected or 0) < (s.beta_target or 0)
    figures = [shown(value) if has_beta else "" for value in (s.beta_projected, s.beta_target)]
    cells = [str(s.rank), s.structure_id, s.name or "", CATEGORIES[s.category], *figures, s.element_id or "", years]
    return dict(zip(_HEADERS, [*cells, "" if is_told else s.reasons or ""], strict=True))
