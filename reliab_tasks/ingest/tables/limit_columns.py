"""The columns that a measurement's limit is a formula of, as `span / 250` is of the spans."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Texts
from ...errors import InputError, did_you_mean
from ...inputs import plain_name
from ...messages import message
from ...model.portfolio import Portfolio
from ..cells.missing_codes import is_missing_code
from ..cells.numbers import parse_numbers
from ..cells.units import conversion, is_unit, split_unit, trailing_unit
from ..config import Config
from ..files.table import FileColumn
from ..sheets.ledger import Fate, names_header
from ..sheets.log import Log
from ..words.spelling import squash
from .named import combinations
from .quantities import Quantities
from .rows import Rows
from .values import declared_missing

_ROLES = ("elements", "structures", "surveys")  # of a table that has several, the first reads the column
_KEYS = {"structures": ("structure_id",), "elements": ("structure_id", "element_id")}


class _Use(NamedTuple):
    """A name in a threshold's formula that is no variable of its type."""

    name: str
    unit: str  # of the measurement
    keys: tuple[str, ...]  # of the threshold in the config


def limit_columns(rows: Rows, portfolio: Portfolio) -> dict[str, Texts]:
    """By a formula's name for it, each such column of the elements, the structures or the surveys.

    A cell is a number in the measurement's unit, its own text if it is no number, or "" if it is empty.
    """
    roles = [own.role for own in (rows, *rows.siblings)]
    if rows.role != next((role for role in _ROLES if role in roles), None):
        return {}
    units: dict[str, dict[str, None]] = {}
    spelt: dict[str, str] = {}
    for use in _uses(portfolio):
        name = spelt.setdefault(plain_name(use.name), use.name)
        units.setdefault(name, {})[use.unit] = None
    positions = {name: _position(rows, name) for name in units}
    return {
        name: _cells(rows, position, name, list(units[name]), portfolio)
        for name, position in positions.items()
        if position is not None
    }


def refuse_unknown_names(config: Config, tables: list[Rows]) -> None:
    """Raises an error for a name that is neither a variable of its type nor a column of these tables."""
    for use in _uses(config.portfolio):
        if all(_position(rows, use.name) is None for rows in tables):
            kind = use.keys[1]
            headers = [header for rows in tables for header in rows.table.headers if header]
            hint = did_you_mean(
                use.name, [*map(formula_name, headers), *config.portfolio.element_types[kind].variables]
            )
            raise InputError(
                f'{".".join(use.keys)}: "{use.name}" is neither a variable of type "{kind}" nor a column of the '
                f"elements, the structures or the surveys.{hint} "
                f"Their headers: {', '.join(dict.fromkeys(headers))[:200]}",
                config.path.name,
                config.line_of(*use.keys),
            )


def note_unconverted_variables(config: Config, log: Log) -> None:
    """Names each variable that enters a limit in another unit than the measurement's, as L in m does a sag's in mm."""
    for problem in config.portfolio.element_types.values():
        for called, condition in problem.conditions.items():
            for name in sorted(problem.variables.keys() & condition.formula_names):
                unit = problem.variables[name].unit
                factor = conversion(unit, condition.unit) if unit and condition.unit else None
                if factor and not math.isclose(factor, 1):
                    text = message(
                        "{name} enters the limit of {measurement} in {unit}, and is not converted. "
                        "For {wanted}, the formula must multiply it by {factor:g}.",
                        name=name,
                        measurement=called,
                        unit=unit,
                        wanted=condition.unit,
                        factor=factor,
                    )
                    log.note(config.path.name, None, text)


def formula_name(header: str) -> str:
    """What a formula calls the column: `Clear_span` for "Clear span (m)"."""
    bare, unit = split_unit(header)
    if not (unit and is_unit(unit)):
        bare = header.rstrip(")] ").removesuffix(trailing_unit(header) or "")
    return "_".join("".join(sign if sign.isalnum() else " " for sign in bare).split())


def _uses(portfolio: Portfolio) -> Iterator[_Use]:
    for kind, problem in portfolio.element_types.items():
        for called, condition in problem.conditions.items():
            for key, formula in condition.formulas.items():
                alone = condition.model_copy(update=dict.fromkeys(condition.formulas) | {key: formula})
                for name in alone.formula_names:
                    if name not in problem.variables:
                        yield _Use(name, condition.unit or "", ("element_types", kind, "conditions", called, key))


def _position(rows: Rows, name: str) -> int | None:
    """The column whose header is the name, or else is that without its unit."""
    headers = rows.table.headers
    for texts in (headers, map(formula_name, headers)):
        found = [position for position, text in enumerate(texts) if squash(text) == squash(name)]
        if len(found) > 1:
            cause = f'a limit is a formula of "{name}", and "{headers[found[0]]}" fits that too. Rename one of them.'
            raise InputError(cause, rows.table.file, rows.table.header_line, headers[found[1]])
        if found:
            return found[0]
    return None


def _cells(rows: Rows, position: int, name: str, wanted: list[str], portfolio: Portfolio) -> Texts:
    values, stated = _numbers(rows, position)
    no_names = FileColumn.filled("", rows.table.size)
    values[declared_missing(rows, position, no_names, Quantities(portfolio))] = np.nan
    values *= _factor(rows, position, name, stated, wanted)

    column = rows.column(position)
    given = rows.live & ~rows.missing(position)
    unusable = given & np.isnan(values)
    for row in np.flatnonzero(unusable).tolist():
        text = message(
            '"{text}" in the column "{header}" is no plain number, so the limit that needs it is not known.',
            text=column[row][:80],
            header=rows.header(position),
        )
        rows.note(row, text, "unread")
    rows.enter(position, unusable, Fate.DOUBTED)
    rows.use(position)
    _question_repeats(rows, position, values)
    return np.where(np.isnan(values), np.where(given, column.cells(), ""), values.astype(object))


def _numbers(rows: Rows, position: int) -> tuple[Floats, str | None]:
    """The column's numbers, all in one unit, and that unit if the table or the config states it.

    A bound, a range and a code such as 9999 are NaN. So is a bare number whose unit shows only in other cells.
    """
    typed = parse_numbers(rows.column(position), rows.live, rows.place(position), rows.reading.decimal)
    values = np.where(is_missing_code(typed.exact, rows.live, None), np.nan, typed.exact)
    of_column = _unit_of_column(rows, position)
    if typed.units is None:
        return values, of_column
    stated = of_column or next(filter(None, typed.units.texts[typed.units.used(rows.live)]), "")
    of_bare = 1.0 if of_column else np.nan
    factors = [(conversion(unit, stated) or np.nan) if unit else of_bare for unit in typed.units.texts]
    return values * np.array(factors)[typed.units.codes], stated


def _unit_of_column(rows: Rows, position: int) -> str | None:
    field = rows.field(position)
    of_config = (unit for key, unit in rows.reading.units.items() if names_header(key, field.header))
    stated = (split_unit(field.header)[1], split_unit(field.top)[1], field.unit_below, trailing_unit(field.header))
    return next(of_config, None) or next((unit for unit in stated if unit and is_unit(unit)), None)


def _factor(rows: Rows, position: int, name: str, stated: str | None, wanted: list[str]) -> float:
    """What brings the column to the unit of the measurements, with a notice. A name such as `span_m` keeps its own."""
    header = rows.header(position)
    place = (rows.table.file, rows.table.header_line)
    if stated is None:
        text = message(
            'The column "{header}" states no unit, so a limit takes its numbers as they stand.', header=header
        )
        rows.log.note(*place, text)
        return 1.0
    spells_its_unit = squash(name) != squash(formula_name(header))
    factors = [1.0 if spells_its_unit else conversion(stated, unit) or 1.0 for unit in wanted]
    if not _are_alike(factors):
        raise InputError(
            f'"{name}" enters the limits of measurements in {" and in ".join(wanted)}, and cannot be brought to both. '
            "Give them one unit, or give each a column of its own.",
            *place,
            header,
        )
    if not _are_alike([factors[0], 1.0]):
        text = message(
            'For the limit, the column "{header}" is converted: 1 {unit} enters its formula as {factor:g} {wanted}.',
            header=header,
            unit=stated,
            factor=factors[0],
            wanted=wanted[0],
        )
        rows.log.note(*place, text)
    elif any(conversion(stated, unit) != 1 for unit in wanted):
        rows.log.note(*place, message('A limit takes the column "{header}" in {unit}.', header=header, unit=stated))
    return factors[0]


def _are_alike(factors: Iterable[float]) -> bool:
    first, *others = factors
    return all(math.isclose(first, other) for other in others)


def _question_repeats(rows: Rows, position: int, values: Floats) -> None:
    """In a table that holds surveys too, an id has many rows, and only its first is kept."""
    if rows.role not in _KEYS or not rows.siblings or not rows.live.any():
        return
    live = np.flatnonzero(rows.live)
    ids = combinations([rows.column(name) for name in _KEYS[rows.role or ""]])[0][live]
    _, first, place = np.unique(ids, return_index=True, return_inverse=True)
    differs = np.zeros(len(values), bool)
    differs[live] = ~np.isnan(values[live]) & (values[live] != values[live[first[place]]])
    text = message(
        'The rows of one id differ in "{header}", and a limit takes the first. Give each element one value.',
        header=rows.header(position),
    )
    rows.report(position, differs, text, "unread")
