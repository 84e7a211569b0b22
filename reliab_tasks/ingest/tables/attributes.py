"""The user's own columns, which travel with their rows as JSON."""

import json
import math
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ...arrays import Floats, Texts
from ...errors import InputError
from ...inputs import plain_name
from ...messages import message
from ...model.portfolio import Portfolio
from ..cells.numbers import parse_numbers
from ..files.table import FileColumn
from ..sheets.headers import OPTIONAL
from ..sheets.log import Log
from ..words.spelling import squash
from .limit_columns import limit_columns
from .named import combinations
from .rows import Rows


def attributes_of(rows: Rows, portfolio: Portfolio, only_needed: bool = False) -> pd.Categorical:
    """Of each row: its other columns, and any that the config refers to. Those that it computes with are numbers."""
    types = portfolio.element_types.values()
    sizes = _headed(rows, (repair.per for problem in types for repair in problem.repairs.values()))
    learned = _headed(rows, portfolio.learned.attributes)
    sites = (v.maxima.site or v.maxima.group for problem in types for v in problem.variables.values() if v.maxima)
    needed = sizes | learned | _headed(rows, [portfolio.learned.method_attribute, *sites])
    others = set(rows.other_columns())
    needed &= others | {position for name in OPTIONAL for position in rows.positions(name)}
    theirs = {position for own in rows.siblings for position in (*own.taken(), *own.dated)}
    numbers = {position: _numbers(rows, position, position in sizes) for position in (sizes | learned) & needed}
    rows.use(*needed)
    limits = limit_columns(rows, portfolio)
    _refuse_two_meanings(rows, numbers, limits)
    return _as_json(rows, sorted(needed if only_needed else needed | (others - theirs)), numbers, limits)


def note_missing_sizes(portfolio: Portfolio, tables: list[Rows], config: str, log: Log) -> None:
    """Names each column that a repair is priced by, and that none of these tables has."""
    for problem in portfolio.element_types.values():
        for action, repair in problem.repairs.items():
            if repair.per and not any(_headed(rows, [repair.per]) for rows in tables):
                text = message(
                    'No list of elements or structures has a column "{header}", so "{action}" is not offered.',
                    header=repair.per,
                    action=action,
                )
                log.note(config, None, text)


def no_attributes(size: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.full(size, -1), pd.Index([], dtype=str))


def _headed(rows: Rows, names: Iterable[str | None]) -> set[int]:
    wanted = {squash(name) for name in names if name}
    return {position for position, header in enumerate(rows.table.headers) if squash(header) in wanted}


def _numbers(rows: Rows, position: int, is_size: bool) -> Floats:
    """A size that is no number is rejected. What is learned from may be words, and is then left so."""
    if is_size and position in rows.other_columns():
        return rows.numbers(position, rows.live.copy())
    if not rows.field(position).is_numeric:
        return np.full(rows.table.size, np.nan)
    return parse_numbers(rows.column(position), rows.live, rows.place(position), rows.reading.decimal).exact


def _refuse_two_meanings(rows: Rows, numbers: dict[int, Floats], limits: dict[str, Texts]) -> None:
    """A price by the metre and a limit in millimetres cannot both be found under one name."""
    by_name = {plain_name(name): cells for name, cells in limits.items()}
    for position, own in numbers.items():
        if (cells := by_name.get(plain_name(rows.title(position)))) is None:
            continue
        if not all(
            math.isclose(cell, value) for cell, value in zip(cells, own, strict=True) if _both_numbers(cell, value)
        ):
            raise InputError(
                "a limit takes this column in its measurement's unit, and the config uses it in its own unit too. "
                'Put its unit in its header, as in "span (m)", and name it so under `per` or `learned`.',
                rows.table.file,
                rows.table.header_line,
                rows.header(position),
            )


def _both_numbers(cell: object, value: float) -> bool:
    return isinstance(cell, float) and not math.isnan(value)


def _as_json(
    rows: Rows, positions: Sequence[int], numbers: dict[int, Floats], limits: dict[str, Texts]
) -> pd.Categorical:
    """The `limits` stand under their formulas' names, in place of any header that is spelt alike."""
    replaced = set(map(plain_name, limits))
    positions = [position for position in positions if plain_name(rows.title(position)) not in replaced]
    if not (positions or limits):
        return no_attributes(rows.table.size)
    columns = [rows.column(position) for position in positions]
    codes, first = combinations([*columns, *(FileColumn.of(list(map(str, own))) for own in limits.values())])
    cells = [own[first] for own in limits.values()]
    for position, column in zip(positions, columns, strict=True):
        own = column.texts[column.codes[first]]
        values = numbers[position][first] if position in numbers else None
        cells.append(own if values is None else np.where(np.isnan(values), own, values.astype(object)))
    headers = [*limits, *map(rows.title, positions)]
    objects = [
        json.dumps({header: cell for header, cell in zip(headers, row, strict=True) if cell != ""}, ensure_ascii=False)
        for row in zip(*cells, strict=True)
    ]
    return pd.Categorical(objects)[codes]
