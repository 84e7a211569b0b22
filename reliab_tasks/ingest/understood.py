"""What was made of each sheet, in words, so that a misreading shows before a report is trusted."""

from collections import Counter
from collections.abc import Iterator, Mapping

import pandas as pd

from ..inputs import Inputs
from ..model.portfolio import Portfolio
from .tables.rows import Rows
from .tables.states import state_columns

_MOST_NAMED = 12
_MOST_UNREAD = 40


def understood(
    portfolio: Portfolio, inputs: Inputs, tables: Mapping[str, list[Rows]]
) -> Iterator[tuple[str, list[str]]]:
    """A heading and some lines for each file or sheet that was read."""
    by_file: dict[str, dict[str, Rows]] = {}
    for role, found in tables.items():
        for rows in found:
            if rows.table.file:
                by_file.setdefault(rows.table.file, {})[role] = rows
    readings = inputs.readings.groupby(["file", "variable"], observed=True).agg(
        count=("value", "size"),
        low=("value", "min"),
        high=("value", "max"),
        first=("date", "min"),
        last=("date", "max"),
    )
    for file, roles in by_file.items():
        table = next(iter(roles.values())).table
        counts = [f"{role} (rows: {int(rows.live.sum()):,})" for role, rows in roles.items()]
        lines = [*_columns(roles), *_unread(inputs.ledger[inputs.ledger["file"] == file], roles)]
        for (_, name), about in readings[readings.index.get_level_values("file") == file].iterrows():
            days = _span(f"{about['first']:%Y-%m-%d}", f"{about['last']:%Y-%m-%d}")
            values = _values(portfolio, name, about["low"], about["high"])
            lines.append(f"{name}: {values}, dated {days} (readings: {about['count']:,})")
        if "defects" not in roles:
            lines += _findings(inputs.defects[inputs.defects["file"] == file])
        yield f"{file}: {' and '.join(counts)}, header on line {table.header_line}", lines
    yield from _evidence(inputs.evidence)


def _columns(roles: dict[str, Rows]) -> Iterator[str]:
    headers: dict[str, list[str]] = {}
    for role, rows in roles.items():
        for name, position in [*rows.names.items(), *rows.repeats]:
            shown = (
                f'"{rows.title(position)}"' if rows.sources(position) else f"{rows.column(position)[0]} for all rows"
            )
            is_design = role != "surveys" and (name, position) in rows.variables()
            listed = headers.setdefault(f"{name} as designed" if is_design else name, [])
            listed += [shown] * (shown not in listed or is_design or (name, position) in rows.repeats)
    if plain := [name for name, own in headers.items() if own == [f'"{name}"']]:
        yield f"columns: {', '.join(plain)}"
    yield from (f"{name} <- {_some(own)}" for name, own in headers.items() if name not in plain)
    first = next(iter(roles.values()))
    if graded := [f'"{first.title(position)}"' for position in state_columns(first)]:
        yield f"technical state <- {_some(graded)}"


def _unread(ledger: pd.DataFrame, roles: dict[str, Rows]) -> Iterator[str]:
    read = {rows.table.title(own) for rows in roles.values() for own in (*rows.taken(), *state_columns(rows))}
    is_reported = ledger[["harmless", "dismissed", "doubted"]].any(axis=1)
    unread = ledger[is_reported & ~ledger["column"].isin(read) & ledger["column"].notna()]
    is_doubted, is_dismissed = unread["doubted"] > 0, unread["dismissed"] > 0
    for title, rows in (
        ("not read, and harmless", unread[~is_doubted & ~is_dismissed]),
        ("dismissed", unread[~is_doubted & is_dismissed]),
        ("not read, and in question", unread[is_doubted]),
    ):
        if len(rows):
            yield f"{title}: " + _some([f'"{header}"' for header in rows["column"]], _MOST_UNREAD)


def _findings(defects: pd.DataFrame) -> Iterator[str]:
    """The defects that a survey tells of in place of readings."""
    for severity, own in defects.groupby("severity", observed=True):
        cells = [f'"{text}" (line {line})' for text, line in zip(own["description"], own["line"], strict=True)]
        yield f"{severity} defects <- {_some(cells)}"


def _evidence(evidence: pd.DataFrame) -> Iterator[tuple[str, list[str]]]:
    what = {"tests": "tests of", "maxima": "annual maxima of", "calibration": "calibration pairs of"}
    for (file, subject), count in Counter(zip(evidence["file"], evidence["subject"], strict=True)).items():
        kind, _, name = subject.partition(":")
        yield f"{file}: {count:,} {what[kind]} {name.replace(':', '.')}", []


def _values(portfolio: Portfolio, name: str, low: float, high: float) -> str:
    """With the unit and the worse side, or as grades, where all the types that have this name agree on them."""
    found = [kind.variables.get(name) or kind.conditions.get(name) for kind in portfolio.element_types.values()]
    scales = {(own.unit or "", getattr(own, "grades", ())) for own in found if own}
    unit, grades = scales.pop() if len(scales) == 1 else ("", ())
    if grades:
        return _span(grades[int(low)], grades[int(high)])
    values = f"{_span(f'{low or 0:.4g}', f'{high or 0:.4g}')} {unit}".strip()  # never −0
    sides = {getattr(own, "worse", None) for own in found if own}
    return f"{values}, {sides.pop()} is worse" if len(sides) == 1 and None not in sides else values


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def _some(texts: list[str], most: int = _MOST_NAMED) -> str:
    return ", ".join(texts if len(texts) <= most else [*texts[:3], f"{len(texts) - 4} more", texts[-1]])
