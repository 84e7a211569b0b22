"""The public functions: a file or a mapping in, a result out."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

from .assessment.elements.single import Factor, Result, element_of, solve_checked
from .assessment.evidence.lab import describe_site, fit_sites, model_error_from, study_tests
from .errors import InputError, did_you_mean
from .ingest.config import load_problem
from .ingest.sheets.log import Log
from .ingest.sheets.sources import Sources
from .ingest.tables.lab_tests import read_tests, tests_of
from .ingest.tables.load_records import read_maxima
from .model.batch import Batch
from .model.portfolio import Method, SolverOptions
from .model.reading import Reading
from .model.validation import parse_settings
from .model.variable import Maxima
from .plain import plain
from .uncertainty.model_error import Prior, partial_factor

__all__ = ["Factor", "Result", "fit_load", "model_error", "solve"]
METHODS: tuple[Method, ...] = get_args(Method)


def solve(
    problem: str | Path | Mapping[str, Any], method: str = "auto", *, samples: int | None = None, seed: int = 0
) -> Result:
    """The reliability of one element, given as a YAML file or as a mapping of the same keys."""
    element, options = load_element(problem), parse_settings(SolverOptions, samples=samples, seed=seed)
    return solve_checked(element, known_method(method), options)


def model_error(
    file: str | Path,
    observed: str,
    predicted: str,
    group: str | None = None,
    *,
    additive: bool = False,
    test_cov: float = 0.0,
    prior: tuple[float, float, float] | None = None,
    drop_outliers: bool = False,
    beta: float = 3.8,
    other_bias: float = 1.0,
    other_cov: float = 0.0,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    """Model uncertainty from a table of tests. `prior` is θ's mean and deviation, and how many tests they are worth."""
    if test_cov < 0 or other_cov < 0 or other_bias <= 0 or (prior and not (prior[1] > 0 and prior[2] >= 1)):
        raise InputError(
            "a cov cannot be negative, a bias is above 0, and a prior has a deviation above 0 and n of 1 or more."
        )
    sources = _sources(Path(), decimal, encoding)
    tests = read_tests(sources, str(file), observed, predicted, group, additive)
    study = study_tests(tests, additive, test_cov, Prior(*prior) if prior else None, drop_outliers)
    mean, std = study["predictive_mean"], study["predictive_std"]
    gamma_m = None if additive else partial_factor(other_bias * mean, (other_cov**2 + (std / mean) ** 2) ** 0.5, beta)
    return plain(study | {"gamma_m": gamma_m, "beta": beta} | _remarks(sources))


def fit_load(
    file: str | Path,
    column: str | int,
    group: str | None = None,
    *,
    years: float = 50.0,
    date: str | int | None = None,
    date_order: str | None = None,
    year_start: int | None = None,
    unit: str | None = None,
    to: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    """Gumbel's law and GEV of the annual maxima in each group, and of the largest in so many `years`.

    A daily or monthly record is first reduced to years that begin in the month `year_start`. Values in `unit`, or in
    the header's, are converted `to` another.
    """
    if not years > 0:
        raise InputError("the number of years must be above 0.")
    sources = _sources(Path(), decimal, encoding, date_order)
    spec = parse_settings(
        Maxima, file=str(file), column=column, group=group, date=date, unit=unit, year_start=year_start
    )
    fits, faults = fit_sites(read_maxima(sources, spec, to))
    return plain(
        {
            "groups": [describe_site(site, fit, years) for site, fit in fits.items()],
            "not_fitted": [{"group": site, "reason": reason} for site, reason in faults.items()],
            **_remarks(sources),
        }
    )


def load_element(source: str | Path | Mapping[str, Any]) -> Batch:
    problem = load_problem(source)
    if (spec := problem.model_error) and spec.tests:
        sources = _sources(Path() if isinstance(source, Mapping) else Path(source).parent)
        problem = problem.model_copy(update={"model_error": model_error_from(spec, tests_of(sources, spec))})
    return element_of(problem)


def known_method(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f'"{name}" is not a method.{did_you_mean(name, METHODS)} Known: {", ".join(METHODS)}.')
    return name


def _sources(
    folder: Path, decimal: str | None = None, encoding: str | None = None, order: str | None = None
) -> Sources:
    return Sources(folder, parse_settings(Reading, decimal=decimal, encoding=encoding, date_order=order), Log())


def _remarks(sources: Sources) -> dict[str, list[dict[str, Any]]]:
    keys = ("file", "line", "column", "value", "reason")
    return {
        "rejected": [dict(zip(keys, row, strict=False)) for row in sources.log.rejected],
        "notices": [{"file": file, "line": line, "text": text} for file, line, _, text, *_ in sources.log.notices],
    }
