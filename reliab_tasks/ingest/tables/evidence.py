"""Tables that inform a model and not one structure: tests, annual maxima and calibration pairs."""

import json

import pandas as pd

from ...errors import InputError
from ...model.portfolio import Portfolio
from ..sheets.sources import Sources
from .lab_tests import read_pairs, tests_of
from .load_records import note_trends, read_maxima


def read_evidence(sources: Sources, portfolio: Portfolio) -> pd.DataFrame:
    """Every row of every such table: `subject` says what it informs, and `cells` holds its values as JSON."""
    tables = {}
    for kind, problem in portfolio.element_types.items():
        if problem.model_error and problem.model_error.tests:
            tables[f"tests:{kind}"] = tests_of(sources, problem.model_error)
        for name, variable in problem.variables.items():
            if spec := variable.maxima:
                maxima = tables[f"maxima:{kind}:{name}"] = read_maxima(sources, spec, variable.unit)
                if not spec.group and maxima["group"].nunique() > 1:
                    raise InputError(
                        f'several sheets hold a record of the same years. Name one, as "{spec.file}#'
                        f'{maxima["group"].iloc[0]}", or give `group: sheet` if each is a site.',
                        spec.file,
                    )
                if not spec.group:
                    maxima["group"] = ""
                note_trends(maxima, spec.file, sources.log)
    for name, calibration in portfolio.calibrations.items():
        units = {
            p.variables[calibration.variable].unit
            for p in portfolio.element_types.values()
            if calibration.variable in p.variables
        }
        if len(units) > 1:
            raise InputError(f"calibrations.{name}: {calibration.variable} must have one unit in all element types.")
        tables[f"calibration:{name}"] = read_pairs(sources, calibration, units.pop())
    rows = [
        (subject, record.pop("file"), record.pop("line"), json.dumps({k: v for k, v in record.items() if v == v}))
        for subject, table in tables.items()
        for record in table.to_dict("records")
    ]
    return pd.DataFrame(rows, columns=["subject", "file", "line", "cells"])
