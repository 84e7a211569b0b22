"""Synthetic estates whose truth is known, run through the whole product. Tests and benchmarks share them."""

import numpy as np
import pandas as pd
from estates import AS_OF, Estate

from reliab_tasks.life.named.wear import WEAR_LAWS

MEASURED = """
  bar:
    resistance: R
    load: Q
    variables:
      R: {{mean: 200, std: {std}}}
      Q: {{mean: 100, std: 12}}
"""


def estate_of(folder, built, surveys, settings, std=10, series="A"):
    """`surveys` is a list of (structures, date, readings of shape (structures, n))."""
    ids = np.array([f"s{number:05d}" for number in range(len(built))])
    rows = [
        pd.DataFrame(
            {
                "structure_id": np.repeat(ids[which], values.shape[1]),
                "element_id": "B",
                "date": day,
                "variable": "R",
                "value": values.ravel(),
            }
        )
        for which, day, values in surveys
    ]
    return Estate.at(
        folder,
        settings,
        MEASURED.format(std=std),
        structures=pd.DataFrame({"structure_id": ids, "built": built, "series": series}),
        elements=pd.DataFrame({"structure_id": ids, "element_id": "B", "type": "bar"}),
        surveys=pd.concat(rows) if rows else "structure_id,element_id,date,variable,value\n",
    )


def residual_coverage(folder, law, survey_years, count, settings="", seed=0):
    """The share of intervals that hold the true residual years. Scatter varies between elements as the prior says."""
    rng, f = np.random.default_rng(seed), WEAR_LAWS[law]
    built, life = rng.integers(1955, 1980, count), rng.uniform(110, 220, count)
    rate, std = (f.forward(np.array(2.0)) - f.forward(np.array(1.0))) / life, 6 * np.sqrt(5 / rng.chisquare(5, count))
    surveys = []
    for year in survey_years:
        k = f.inverse(f.forward(np.array(2.0)) - rate * (year - built))
        surveys.append((slice(None), f"{year}-07-01", rng.normal(100 * k, std, (6, count)).T))
    estate = estate_of(folder, built, surveys, f"deterioration: {law}\n{settings}", std=6)
    estate.run(pages="0")
    found, truth = estate.table("elements"), life - (AS_OF.year - built - 0.5)
    return np.mean((found["residual_low"] <= truth) & ~(found["residual_high"] < truth))


def pooling_coverage(folder, between, series_count, seed=0):
    """The share of 95% intervals of k that hold the truth, for thinly surveyed and for unsurveyed elements."""
    rng, size = np.random.default_rng(seed), 30
    series, place = np.repeat(np.arange(series_count), size), np.tile(np.arange(size), series_count)
    truth = rng.normal(175, 8, series_count)[series] + rng.normal(0, between, len(series))
    groups = {"full": (place < 20, 6), "thin": ((place >= 20) & (place < 25), 1)}
    surveys = [(which, "2024-07-01", rng.normal(truth[which], 10, (n, which.sum())).T) for which, n in groups.values()]
    estate = estate_of(
        folder, np.full(len(series), 1970), surveys, "pooling: series\ndeterioration: parabola", series=series
    )
    estate.run(pages="0")
    found, years = estate.table("elements"), (2024 - 1970) * (truth**2 - 100**2) / (200**2 - truth**2) - 1.5
    years = np.where(truth < 200, years, np.inf)
    inside = ~(found["residual_low"] > years) & ~(found["residual_high"] < years)
    assert (found["basis"][place >= 25] == "inferred").all()
    return inside[groups["thin"][0]].mean(), inside[place >= 25].mean()


def deficient_found(folder, count, readings_per_element, seed=0):
    """The truly deficient elements, and what a budget finds when spent by the plan and when spread evenly.

    For each: those rightly found below target, the false alarms, and those among as many of the lowest β.
    """
    rng = np.random.default_rng(seed)
    load = rng.uniform(70, 125, count)
    truth, budget = 200 * (1 + rng.normal(0, 0.1, count)), round(readings_per_element * count)
    deficient = (truth - load) / np.hypot(10, 12) < 3.8
    elements = pd.DataFrame(
        {"structure_id": [f"s{n:05d}" for n in range(count)], "element_id": "B", "type": "bar", "Q": load}
    )

    def assessed(name, readings):
        surveys = [
            (readings == n, "2026-01-01", rng.normal(truth[readings == n], 10, (n, (readings == n).sum())).T)
            for n in set(readings) - {0}
        ]
        estate = estate_of(
            folder / name, np.full(count, 1970), surveys, f"survey_plan: {{budget: {budget}, unsurveyed_cov: 0.1}}"
        )
        estate.write("elements.csv", elements)
        estate.run(pages="0")
        return estate

    plan = assessed("before", np.zeros(count, int)).table("survey_plan").query("funded")
    planned = plan.groupby("structure_id")["readings"].sum().reindex(elements["structure_id"], fill_value=0).to_numpy()
    even = budget // count + (rng.permutation(count) < budget % count)
    assert planned.sum() <= budget == even.sum()
    found = {"deficient": deficient.sum()}
    for name, readings in (("plan", planned), ("even", even)):
        beta = assessed(name, readings).table("elements")["beta"].to_numpy()
        among_worst = deficient[np.argsort(beta)[: deficient.sum()]].sum()
        found[name] = (((beta < 3.8) & deficient).sum(), ((beta < 3.8) & ~deficient).sum(), among_worst)
    return found
