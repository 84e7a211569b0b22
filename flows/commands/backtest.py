"""`reliab backtest`."""

from typing import Annotated, Any

import typer

from reliab_tasks.errors import InputError

from ..console import console, print_json, print_table, shown
from ..request import Request
from .options import AsOf, ConfigPath, Json, parse_date


def backtest(
    config: ConfigPath,
    cutoff: Annotated[
        str | None,
        typer.Option(metavar="DATE", help="Hide the surveys after this date. Default: each element's latest."),
    ] = None,
    share: Annotated[
        float | None,
        typer.Option(help="Hide them for this share of the structures at a time, and learn from the rest."),
    ] = None,
    as_of: AsOf = None,
    json: Json = False,
) -> None:
    """Score every law of deterioration, and every condition's forecast, against later surveys. Nothing is stored."""
    from reliab_tasks.assessment.evidence import gather_evidence
    from reliab_tasks.assessment.outlook.backtests.run import backtest_portfolio
    from reliab_tasks.assessment.outlook.conditions.backtest import backtest_conditions
    from reliab_tasks.assessment.outlook.measurements.backtest import backtest_measurements
    from reliab_tasks.model.portfolio import BacktestOptions
    from reliab_tasks.model.validation import parse_settings

    from ..pipeline import read_inputs
    from ..rendering import prepare

    request = Request.of(config, as_of=parse_date(as_of, "--as-of"))
    options = parse_settings(
        BacktestOptions, cutoff=parse_date(cutoff, "--cutoff"), share=share or (None if cutoff else 0.2)
    )
    loaded = prepare(request)[0]
    evidence = gather_evidence(loaded.portfolio, read_inputs(loaded, request), request.as_of)
    of_k = backtest_portfolio(evidence, options)
    conditions = backtest_conditions(evidence, options) + backtest_measurements(evidence, options)
    if not (of_k or conditions):
        needed = f"both up to {cutoff} and after it" if cutoff else "twice"
        raise InputError(
            f"no element was surveyed {needed}, with no repair between, so there is nothing to test.", config
        )
    if json:
        # With no k to test, the top level speaks of the first condition.
        leading = of_k or conditions[0] | {"learned_fell_back": False}
        print_json(leading | {"conditions": conditions})
        return
    if of_k:
        _print(of_k, "Mean error in k", "above k = 1")
    for result in conditions:
        console.print(f"\n{result['condition']}, of type {result['type']}", markup=False)
        _print(result, "Mean error", "short of the threshold")
    console.print("Brackets hold 95% bootstrap intervals. Worse and better are the shares beyond each end.")
    if of_k and of_k["learned_fell_back"]:
        console.print("With too little history, `learned` fell back to the parabola for some or all elements.")


def _print(result: dict[str, Any], error: str, at_risk: str) -> None:
    def scored(law: dict[str, float], name: str, form: str) -> str:
        plain = law[name] != law[name] or name in ("below", "above")
        return shown(law[name], form) + (
            "" if plain else f" ({law[name + '_low']:{form}} to {law[name + '_high']:{form}})"
        )

    console.print(
        f"{result['n']:,} forecasts, {result['mean_years_ahead']:.1f} years ahead on average. "
        f"Of {result['at_risk']:,} {at_risk}, {result['events']:,} fell to it."
    )
    forms = {"error": ".4f", "coverage": ".1%", "below": ".1%", "above": ".1%", "brier": ".4f", "auc": ".2f"}
    rows = [[law["law"], *(scored(law, name, form) for name, form in forms.items())] for law in result["laws"]]
    print_table(["Law", error, "Within the interval", "Worse", "Better", "Brier score", "AUC"], rows)
