"""Each element type as a run used it, in plain data, so that its pages can be rendered again by any later release."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ...model.batch import Batch
from ...model.problem import Corridor
from ...uncertainty.what_if import corridor, replace_method, sweep
from ..evidence import Evidence
from ..evidence.lab import study_tests
from .code_facts import describe_check, describe_given

_OF_EVERY_TYPE = {"label", "source", "assumptions", "unit", "let", "steps", "correlation", "conditions"}
_OF_A_VARIABLE = {"dist", "unit", "label", "symbol", "lower", "upper", "wear", "period"}


def what_if(element: Batch) -> dict[str, Any]:
    problem = element.model.problem
    factors, finer = problem.partial_factors, problem.finer_method
    return {
        "corridor": [asdict(end) for end in corridor(factors, problem.corridor or Corridor())] if factors else None,
        "finer_method": finer.model_dump() | asdict(replace_method(element, finer.mean, finer.cov)) if finer else None,
    }


def describe_types(evidence: Evidence) -> dict[str, Any]:
    described = {
        kind: problem.model_dump(include=_OF_EVERY_TYPE)
        | {"count": len(evidence.designs.members[kind]), "has_formulas": problem.has_formulas, "variables": {}}
        | dict.fromkeys(("deterioration", "corridor", "finer_method", "partial_factors", "sweep", "tests"))
        for kind, problem in evidence.portfolio.element_types.items()
    }
    for kind, model in evidence.designs.models.items():
        members, spec = evidence.designs.members[kind], evidence.portfolio.element_types[kind].model_error
        typical = Batch.as_designed(model)
        if len(members):  # the median design, since a type's own values may be no element's
            mean, std, _ = evidence.designs.of(kind, members[:: len(members) // 1000 + 1])
            complete = np.isfinite(mean).all(axis=0)
            if complete.any():
                typical = Batch.of(
                    model, *(np.median(values[:, complete], axis=1, keepdims=True) for values in (mean, std))
                )
        rules = evidence.designs.rules.get(kind)
        formulas = {"resistance", "load", "limit_state", "code_load", "limit"}
        described[kind] |= model.problem.model_dump(include=formulas) | what_if(typical)
        described[kind] |= {
            "deterioration": evidence.portfolio.law_of(kind),
            "holds": list(model.holds),
            "model_error_on": spec and spec.on,
            "partial_factors": model.problem.partial_factors and model.problem.partial_factors.model_dump(),
            "variables": {
                name: variable.model_dump(include=_OF_A_VARIABLE)
                | {"kind": role, "mean": variable.design_mean, "constant": variable.is_constant}
                | {"basis": variable.basis, "given": describe_given(variable)}
                for name, variable, role in zip(model.names, model.variables, model.kinds, strict=True)
            },
            "code": describe_check(rules) if rules and not rules.lack else None,
            "sweep": [asdict(row) for row in sweep(typical)],
            "tests": study_tests(evidence.designs.tests[kind], test_cov=spec.test_cov) if spec and spec.tests else None,
        }
    return described
