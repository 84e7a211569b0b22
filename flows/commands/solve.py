"""`reliab solve`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from ..console import console, print_json, print_table, shown
from .options import Json

_SAMPLE_SIZES = (1_000, 10_000, 100_000, 1_000_000)


def solve(
    problem: Annotated[Path, typer.Argument(metavar="PROBLEM", help="The element's YAML file.")],
    method: Annotated[
        str, typer.Option(help="auto, linear, form, sorm, line, count, conditional, importance or subset.")
    ] = "auto",
    sweep: Annotated[bool, typer.Option("--sweep", help="Fix each variable in turn from -3σ to +3σ.")] = False,
    compare: Annotated[
        bool, typer.Option("--compare", help="Show all methods, and the estimate against sample size.")
    ] = False,
    target: Annotated[
        float | None, typer.Option(help="The β for which the extra load is found. By default, a run's in class 2.")
    ] = None,
    reference_period: Annotated[
        float, typer.Option(min=0.01, max=1000, help="The years to which a load's period is converted.")
    ] = 50.0,
    samples: Annotated[int | None, typer.Option(help="For a sampling method.")] = None,
    seed: int = 0,
    json: Json = False,
) -> None:
    """Find the reliability of one element."""
    from reliab_tasks import api
    from reliab_tasks.assessment.elements.code_facts import derived_means
    from reliab_tasks.assessment.elements.single import (
        cross_checked,
        element_of,
        extra_load,
        solve_checked,
        solve_element,
        usual_target,
    )
    from reliab_tasks.assessment.elements.types import what_if
    from reliab_tasks.model.portfolio import SolverOptions
    from reliab_tasks.model.validation import parse_settings
    from reliab_tasks.uncertainty import what_if as questions

    element = element_of(api.load_element(problem).model.problem, reference_period)
    options = parse_settings(SolverOptions, samples=samples, seed=seed)
    target = usual_target(element, reference_period) if target is None else target
    chosen = api.known_method(method)
    result = solve_checked(element, chosen, options)
    answer = asdict(result) | what_if(element)
    answer |= {"beta_target": target, "extra_load": extra_load(element, result, chosen, options, target)}
    stated = {name: variable.period for name, variable in element.model.problem.variables.items()}
    converted = {name: years for name, years in stated.items() if years not in (None, reference_period)}
    answer |= {"reference_period": reference_period, "converted_from": converted}
    answer["derived"] = derived_means(element)
    if sweep:
        answer["sweep"] = [asdict(row) for row in questions.sweep(element)]
    if compare:
        results = {name: solve_element(element, name, options) for name in api.METHODS}
        answer["methods"] = [
            {"asked": name} | _brief(cross_checked(own, results["auto"])) for name, own in results.items()
        ]
        answer["by_sample_size"] = [
            {"samples": size} | _brief(solve_element(element, name, SolverOptions(samples=size, seed=seed)))
            for name in ("count", "conditional", "importance")
            for size in _SAMPLE_SIZES
        ]
    print_json(answer) if json else _print(answer)


def _brief(result: Any) -> dict[str, Any]:
    return {key: getattr(result, key) for key in ("method", "status", "beta", "pf", "pf_low", "pf_high")}


def _interval(row: dict[str, Any]) -> str:
    return "" if row["pf_high"] is None else f"{row['pf_low']:.2e} to {row['pf_high']:.2e}"


def _print(answer: dict[str, Any]) -> None:
    interval = f" (95%: {_interval(answer)})" if _interval(answer) else ""
    console.print(f"β = {shown(answer['beta'], '.3f')}, Pf = {shown(answer['pf'], '.2e')}{interval}", style="bold")
    console.print(f"Method: {answer['method']}. Status: {answer['status']}. {answer['reason'] or ''}")
    console.print(f"At the means: ξ = {shown(answer['xi'], '.3f')}, γ = {shown(answer['gamma'], '.3f')}")
    for name, own in answer["derived"].items():
        console.print(
            f"{name}: a characteristic value of {own['characteristic']:g} gives a mean of {own['mean']:.4g} "
            f"and a deviation of {own['std']:.3g}."
        )
    for name, years in answer["converted_from"].items():
        console.print(
            f"{name} is converted from a {years:g}-year maximum to a {answer['reference_period']:g}-year one."
        )
    if answer["extra_load"] is not None:
        console.print(f"β reaches {answer['beta_target']:.3g} if the load changes by {answer['extra_load']:+.1%}.")
    forms = {"partial_std": ".4g", "share": ".1%", "alpha": "+.2f", "strength_loss": ".1%"}
    rows = [[f["factor"], f["kind"], *(shown(f[key], form) for key, form in forms.items())] for f in answer["factors"]]
    print_table(["Factor", "Kind", "Partial standard", "Share", "α", "Strength loss"], rows, left=(0, 1))
    if answer["corridor"]:
        ends = [
            f"γ = {e['gamma']:.2f}, P = {e['reliability']:.7f} (V_R {e['cov_r']:.3f}, V_Q {e['cov_q']:.3f})"
            for e in answer["corridor"]
        ]
        console.print(f"Reliability corridor: from {ends[0]} to {ends[1]}.")
    if finer := answer["finer_method"]:
        console.print(
            f"A finer method: γ {shown(finer['gamma_before'])} → {shown(finer['gamma_after'])}; {finer['verdict']}."
        )
    if "sweep" in answer:
        forms = {
            "sigmas": "+d",
            "value": ".4g",
            "resistance": ".5g",
            "load": ".5g",
            "std": ".5g",
            "gamma": ".3f",
            "pf": ".3g",
        }
        rows = [[row["variable"], *(shown(row[key], form) for key, form in forms.items())] for row in answer["sweep"]]
        print_table(["Fixed", "at σ", "Value", "Resistance", "Load", "S", "γ", "Pf"], rows)
    for key, lead, title in (("methods", "asked", "Asked for"), ("by_sample_size", "samples", "Samples")):
        if key in answer:
            rows = [
                [r[lead], r["method"], shown(r["beta"], ".3f"), shown(r["pf"], ".2e"), _interval(r), r["status"]]
                for r in answer[key]
            ]
            print_table([title, "Method", "β", "Pf", "Interval", "Status"], rows, left=(0, 1, 5))
