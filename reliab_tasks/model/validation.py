"""Turns the text of a config into a checked problem or portfolio, or into one error with its line."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from pydantic import ValidationError

from ..errors import InputError
from ..messages import message
from .batch import Batch, Space
from .compiled import compile_problem
from .portfolio import Portfolio
from .problem import Problem
from .settings import SettingError, Settings
from .yaml_text import Document, Keys, parse_yaml

Schema = TypeVar("Schema", bound=Settings)
# By pydantic's name for the fault. They are worded here so that the app can translate them.
_BOUNDS: dict[str, Callable[..., str]] = {
    "greater_than": lambda **said: message("it should be greater than {limit}, not {given}.", **said),
    "greater_than_equal": lambda **said: message("it should be greater than or equal to {limit}, not {given}.", **said),
    "less_than": lambda **said: message("it should be less than {limit}, not {given}.", **said),
    "less_than_equal": lambda **said: message("it should be less than or equal to {limit}, not {given}.", **said),
}


def parse_problem(source: str | Mapping[str, Any], file: str | Path = "") -> Problem:
    document = parse_yaml(source, file) if isinstance(source, str) else Document(file, dict(source))
    problem = _validated(Problem, document)
    if not problem.has_formulas:
        raise _fault(document, ("conditions",), "conditions alone give no β. They need a portfolio.")
    _check_computable(problem, document, ())
    return problem


def parse_portfolio(text: str, file: str | Path = "") -> Portfolio:
    document = parse_yaml(text, file)
    portfolio = _validated(Portfolio, document)
    for name, problem in portfolio.element_types.items():
        if problem.has_formulas:
            _check_computable(problem, document, ("element_types", name))
    return portfolio


def parse_settings(schema: type[Schema], **values: Any) -> Schema:
    """For options that come as arguments and not from a file."""
    return _validated(schema, Document("", values))


def _validated(schema: type[Schema], document: Document) -> Schema:
    try:
        return schema.model_validate(document.value)
    except ValidationError as errors:
        first = errors.errors()[0]
        own = first.get("ctx", {}).get("error")
        if isinstance(own, SettingError):
            raise _fault(document, (*first["loc"], *own.keys), str(own)) from None
        if first["type"] == "missing":
            cause = message("this is required.")
        elif first["type"] in ("model_type", "dict_type"):
            cause = 'expected a block of "key: value" lines.'
        elif first["type"] in _BOUNDS:
            cause = _BOUNDS[first["type"]](
                limit=f"{next(iter(first['ctx'].values())):.12g}", given=repr(str(first["input"]))
            )
        else:
            cause = f"{first['msg'].replace('Input should', 'it should')}, not {str(first['input'])[:60]!r}."
        raise _fault(document, first["loc"], cause) from None


def _check_computable(problem: Problem, document: Document, keys: Keys) -> None:
    try:
        batch = Batch.as_designed(compile_problem(problem))
        random = np.flatnonzero(batch.std[:, 0] > 0)
        for row in random.tolist():
            if not np.isfinite(batch.marginal(row).parameters).all():
                raise SettingError("its bounds leave no probability between them.", "variables", batch.model.names[row])
        if not Space.of(batch, random).has_correlation.all():
            raise SettingError(
                "these correlations are impossible: the matrix is not positive definite, "
                "or the laws of a pair cannot be correlated so strongly.",
                "correlation",
            )
    except SettingError as error:
        raise _fault(document, (*keys, *error.keys), str(error)) from None


def _fault(document: Document, keys: Keys, cause: str) -> InputError:
    where = ".".join(map(str, keys))
    line = document.line_of(keys) if document.lines else None
    error = InputError(f"{where}: {cause}" if where else cause, document.file, line)
    error.keys = keys
    return error
