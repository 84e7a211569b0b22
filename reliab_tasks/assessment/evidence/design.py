"""What the elements are before any survey: their types, with what tests, load records and calibrations add."""

import json
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...arrays import Floats, Ints
from ...columns.evidence import DESIGN_MEANS
from ...inputs import Inputs
from ...messages import message
from ...model.compiled import Model, compile_problem
from ...model.periods import for_reference_period
from ...model.portfolio import Portfolio
from ...model.variable import Maxima
from ...uncertainty.calibration import CalibrationLine, calibrate
from .attributes import structure_column
from .code_rules import CodeRules, rules_of
from .lab import INPUT, about, describe_site, fit_sites, model_error_from
from .notes import joined, notes_on
from .periods import period_facts, period_notes
from .utilization import with_utilization


@dataclass(frozen=True)
class Designs:
    models: dict[str, Model]  # of the types that have formulas
    members: dict[str, Ints]  # the elements of every type
    own: pd.DataFrame  # DESIGN_MEANS, sorted by element
    calibrations: dict[str, CalibrationLine]
    tests: dict[str, pd.DataFrame]
    facts: dict[str, Any]
    notes: pd.DataFrame
    rules: dict[str, CodeRules]  # of the types of strength, where a `code` is set
    period: float | None = None  # that loads are converted to; None leaves them as they are stated

    def of(self, kind: str, element: Ints) -> tuple[Floats, Floats, np.ndarray]:
        """Design means and deviations of these elements of one type, and where each came from."""
        model = self.models[kind]
        mean, std = model.design(len(element))
        source = np.full(mean.shape, "type", object)
        own, column = rows_of(self.own, element)
        place = (pd.Index(model.names).get_indexer(own["variable"]), column)
        mean[place], source[place] = own["mean"].to_numpy(), own["source"].to_numpy(object)
        std[place] = np.where(own["std"].isna(), std[place], own["std"])
        mean = model.with_design_copies(mean, source != "type")
        std = model.std_at(mean, std)
        if self.period:
            mean, std = for_reference_period(model, mean, std, self.period)
        return mean, std, source

    def tested_ranges(self, kind: str) -> dict[str, tuple[float, float]]:
        tests = self.tests.get(kind, pd.DataFrame())
        columns = {name.removeprefix(INPUT).split(" (")[0]: tests[name] for name in tests if name.startswith(INPUT)}
        return {
            name: (values.min(), values.max()) for name, values in columns.items() if name in self.models[kind].names
        }


def rows_of(table: pd.DataFrame, element: Ints) -> tuple[pd.DataFrame, Ints]:
    """The rows of these elements, and each row's place among them. Both are sorted by element."""
    keys = table["element"].to_numpy()
    first, last = np.searchsorted(keys, [element[0], element[-1] + 1]) if len(element) else (0, 0)
    place = np.searchsorted(element, keys[first:last])
    wanted = element[place] == keys[first:last]
    return table.iloc[first:last][wanted], place[wanted]


def find_designs(portfolio: Portfolio, inputs: Inputs) -> Designs:
    evidence = {
        subject: pd.DataFrame(map(json.loads, rows["cells"])).assign(
            file=rows["file"].to_numpy(), line=rows["line"].to_numpy()
        )
        for subject, rows in inputs.evidence.groupby("subject")
    }
    kinds = inputs.elements["type"]
    members: dict[str, Ints] = {kind: np.flatnonzero(kinds == kind) for kind in portfolio.element_types}
    models, tests, notes = {}, {}, []
    own = [
        inputs.design_values[["element", "variable"]]
        .assign(mean=inputs.design_values["value"])
        .assign(std=np.nan, source="element")
    ]
    facts: dict[str, Any] = {"sites": [], "calibrations": []}
    for kind, problem in portfolio.element_types.items():
        if not problem.has_formulas:
            continue
        if problem.model_error and problem.model_error.tests:
            tests[kind] = evidence[f"tests:{kind}"]
            problem = problem.model_copy(update={"model_error": model_error_from(problem.model_error, tests[kind])})
        models[kind] = replace(compile_problem(problem), period=portfolio.reference_period)
        notes += [notes_on(members[kind], text) for text in period_notes(portfolio, models[kind])]
        for name, variable in problem.variables.items():
            if variable.maxima:
                fits = fit_sites(evidence[f"maxima:{kind}:{name}"])[0]
                sites = [describe_site(site, fit, portfolio.reference_period) for site, fit in fits.items()]
                laws, unknown = _site_laws(variable.maxima, sites, inputs, members[kind])
                own.append(laws.assign(variable=name, source="site"))
                notes.append(unknown)
                facts["sites"].append({"type": kind, "variable": name, "file": variable.maxima.file, "groups": sites})
    lines = {}
    for name, calibration in portfolio.calibrations.items():
        pairs = evidence[f"calibration:{name}"]
        points = {column: pairs[column].to_numpy(float) for column in ("reading", "measured")}
        with about(pairs):
            lines[name] = calibrate(points["reading"], points["measured"])
        described = {"name": name, "variable": calibration.variable, "file": calibration.pairs, "points": points}
        facts["calibrations"].append(described | asdict(lines[name]))
    # An element's own mean stands before its site's; the site still gives the scatter.
    merged = pd.concat(own).groupby(["element", "variable"], as_index=False).first() if len(own) > 1 else own[0]
    facts |= period_facts(portfolio, models)
    rules = rules_of(portfolio, models)
    notes += [notes_on(members[kind], own.lack) for kind, own in rules.items() if own.lack]
    notes += [notes_on(members[kind], text, doubt=True) for kind, own in rules.items() for text in own.doubts]
    stated = Designs(models, members, DESIGN_MEANS.of(merged), lines, tests, facts, joined(notes), rules)
    utilization = inputs.elements["utilization"].to_numpy(float)
    return replace(with_utilization(stated, utilization), period=portfolio.reference_period)


def _site_laws(
    spec: Maxima, sites: list[dict[str, Any]], inputs: Inputs, element: Ints
) -> tuple[pd.DataFrame, pd.DataFrame]:
    site = np.full(len(element), None, object)
    if spec.group:
        site = structure_column(inputs.structures, spec.site or spec.group)[
            inputs.elements["structure"].to_numpy()[element]
        ]
    place = pd.Index([fit["group"] or "" for fit in sites]).get_indexer([name or "" for name in site])
    mean, std = np.array([(fit["period_mean"], fit["period_std"]) for fit in sites]).T
    known = place >= 0
    texts = [
        message('{file} gives no load for the site "{site}".', file=spec.file, site=name or "") for name in site[~known]
    ]
    laws = pd.DataFrame({"element": element[known], "mean": mean[place[known]], "std": std[place[known]]})
    return laws, notes_on(element[~known], texts, doubt=True)
