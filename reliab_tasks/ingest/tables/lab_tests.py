"""Tables of tests against predictions, and of calibration pairs."""

import re

import numpy as np
import pandas as pd

from ...errors import InputError
from ...messages import message
from ...model.portfolio import Calibration
from ...model.problem import ModelError
from ..cells.numbers import EITHER, parse_numbers
from ..cells.units import is_unit
from ..sheets.sources import Sources
from .named_columns import NamedColumns, joined, sheets_with


def read_tests(
    sources: Sources, path: str, observed: str, predicted: str, group: str | None, additive: bool
) -> pd.DataFrame:
    """Columns observed, predicted and group, and `input:HEADER` for every other column of numbers.

    Without `group`, several sheets are compared as sources.
    """
    sheets = sheets_with(sources, "tests", path, [observed, predicted], group)
    frames = [_tests(sheet, observed, predicted, group, additive, sheets[0]) for sheet in sheets]
    if not group and len(sheets) > 1:
        frames = [frame.assign(group=sheet.sheet) for frame, sheet in zip(frames, sheets, strict=True)]
    tests = joined(sheets, frames)
    if group and (unnamed := tests[tests["group"] == ""]).size:
        text = message("{count:d} tests name no source. They count, but are compared with none.", count=len(unnamed))
        sources.log.note(unnamed["file"].iloc[0], int(unnamed["line"].iloc[0]), text)
    return tests


def tests_of(sources: Sources, spec: ModelError) -> pd.DataFrame:
    return read_tests(sources, spec.tests or "", spec.observed or "", spec.predicted or "", spec.group, additive=False)


def read_pairs(sources: Sources, calibration: Calibration, unit: str | None) -> pd.DataFrame:
    sheets = sheets_with(sources, "calibration", calibration.pairs, [calibration.reading, calibration.measured])
    frames = [
        sheet.frame(
            reading=sheet.numbers(sheet.position(calibration.reading)),
            measured=sheet.numbers(sheet.position(calibration.measured), unit),
        )
        for sheet in sheets
    ]
    return joined(sheets, frames)


def _tests(
    sheet: NamedColumns, observed: str, predicted: str, group: str | None, additive: bool, first: NamedColumns
) -> pd.DataFrame:
    rows, table = sheet.rows, sheet.table
    groups, unit = sheet.groups(group), first.unit(first.position(observed))
    unit = unit if unit and is_unit(unit) else None
    taken = {sheet.position(observed), *(sheet.candidates(group) if group else [])}
    results = sheet.numbers(sheet.position(observed), unit)
    # "b*d" is a formula, even where it is spelt like the column "b d".
    if sheet.candidates(predicted) and (predicted in table.headers or not re.search(r"[-+*/^]", predicted)):
        predictions = sheet.numbers(sheet.position(predicted), unit)
        taken.add(sheet.position(predicted))
    else:
        predictions = sheet.formula(predicted, first)
    for values, name, what in ((predictions, predicted, "prediction"), (results, observed, "test result")):
        for row in np.flatnonzero(rows.live & ~(np.isfinite(values) & (additive | (values > 0))))[:1]:
            state = "undefined" if not np.isfinite(values[row]) else "zero" if values[row] == 0 else "negative"
            cause = f"the {what} is {state}, so test / prediction has no meaning. Correct the row or remove it."
            raise InputError(cause, table.file, int(table.lines[row]), name)
    inputs = {}
    for position, header in enumerate(table.headers):
        if header and position not in taken:
            decimal = rows.reading.decimal or EITHER
            values = parse_numbers(rows.column(position), rows.live, rows.place(position), decimal).exact
            if np.isfinite(values[rows.live]).sum() > max(2, (rows.live & ~rows.missing(position)).sum() / 2):
                inputs[f"input:{header}"] = values
    return sheet.frame(observed=results, predicted=predictions, group=groups, **inputs)
