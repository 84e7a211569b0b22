"""Config files."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError
from ..model.portfolio import Portfolio
from ..model.problem import Problem, built_in
from ..model.validation import parse_portfolio, parse_problem
from ..model.yaml_text import parse_yaml
from .cells.units import conversion
from .files.decoding import as_utf8, read_bytes


@dataclass(frozen=True)
class Config:
    path: Path
    text: str
    portfolio: Portfolio

    @property
    def folder(self) -> Path:
        return self.path.parent

    def line_of(self, *keys: str) -> int:
        return parse_yaml(self.text, self.path).line_of(keys)


def load_config(path: str | Path) -> Config:
    return config_from(read_config(Path(path)), path)


def config_from(text: str, path: str | Path) -> Config:
    """As if this text stood in that file."""
    config = Config(Path(path).absolute(), text, parse_portfolio(text, path))
    for name, problem in config.portfolio.element_types.items():
        _check_units(problem, text, path, "element_types", name)
    return config


def load_problem(source: str | Path | Mapping[str, Any]) -> Problem:
    """From a file, or from a mapping of the same keys."""
    if isinstance(source, Mapping):
        problem = parse_problem(source)
        _check_units(problem, None, "")
        return problem
    text = read_config(Path(source))
    problem = parse_problem(text, source)
    _check_units(problem, text, source)
    return problem


def _check_units(problem: Problem, text: str | None, path: str | Path, *keys: str) -> None:
    """A formula converts nothing, so a built-in one takes each variable in its own unit alone."""
    packaged = built_in(problem.model) if problem.model else {}
    formulas = {"resistance": problem.resistance, "load": problem.load, "let": problem.let or None}
    if not packaged or any(packaged.get(key) != own for key, own in formulas.items()):
        return
    for name, variable in packaged["variables"].items():
        given, wanted = problem.variables[name].unit, variable.get("unit")
        if given and wanted and not math.isclose(conversion(given, wanted) or 1, 1):
            where = (*keys, "variables", name, "unit")
            raise InputError(
                f"{'.'.join(where)}: the formula of {problem.model} takes {name} in {wanted}, not in {given}. "
                f"Give it in {wanted} here. A table may use {given}, if its header or its cells say so.",
                path,
                parse_yaml(text, path).line_of(where) if text else None,
            )


def read_config(path: Path) -> str:
    """The text of a config."""
    data = read_bytes(path, str(path), limits.CONFIG_BYTES)
    try:
        return as_utf8(data, str(path)).decode().replace("\u00a0", " ")
    except InputError as error:
        raise InputError("the encoding is unclear. Save the file as UTF-8.", path, error.line) from None
