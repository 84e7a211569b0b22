"""Scores the law of measurements on synthetic quantities; and, given their FOLDER, on five real sets."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from simulated_readings import MECHANISMS, MEDIAN, WORSE, fan_of_visits, trial

TRIALS = 60
# File: its time units in a year, the value when new, a reading's error, the typical loss, and the cuts in those units.
# The roads are cut at calendar years. Cycles are taken as years.
REAL = {
    "ltpp_iri": (1, 1, 0.1, 0.1, (1993, 1996)),
    "coating": (365.25, 0, 0.01, 0.035, (24, 44)),
    "settlement": (365.25, 0, 1, 4, (42, 84)),
    "laser": (8766, 0, 0.2, 1, (1001, 2501)),
    "alloy_a": (2500, 0.9, 0.01, 0.09, (40_001, 70_001)),
}


def forecasts(rows: pd.DataFrame, cut: float, error: float) -> pd.DataFrame:
    """Each reading after the cut, with the last one before it, and the median and the worse end that were said."""
    seen = rows[rows["when"] <= cut]
    track, units = pd.factorize(seen["unit"])
    fan = fan_of_visits(track, *(seen[name].to_numpy() for name in ("age", "loss")), error, seen["year"].to_numpy())
    last = seen.groupby("unit")[["age", "loss"]].last().add_prefix("last_")
    later = rows[rows["when"] > cut].join(last, on="unit", how="inner")
    place = later.groupby("unit").cumcount(), units.get_indexer(later["unit"])
    years = np.zeros((place[0].max() + 1, len(units)))
    years[place] = later["age"] - later["last_age"]
    said = fan.loss(years)
    return later.assign(median=said[MEDIAN][place], reach=np.hypot(said[WORSE] - said[MEDIAN], 2 * error)[place])


def real(folder: Path) -> None:
    for name, (per_year, start, error, typical, cuts) in REAL.items():
        rows = pd.read_csv(folder / f"{name}.csv").sort_values(["unit", "time"]).drop_duplicates(["unit", "time"])
        rows = rows.assign(age=rows["time"] / per_year, loss=(rows["value"] - start) / typical)
        built = pd.to_datetime(rows["built"]) if "built" in rows else None
        rows["year"] = rows["age"] + (0 if built is None else built.dt.year + built.dt.day_of_year / 365.25)
        rows["when"] = rows["time"] if built is None else rows["year"]
        cases = pd.concat([forecasts(rows, cut, error / typical) for cut in cuts])
        change = (cases["loss"] - cases["last_loss"]).abs().mean()
        miss = cases["loss"] - cases["median"]
        print(
            f"{name}: {len(cases)} readings; {miss.abs().mean() / change:.2f}; "
            f"{(miss > cases['reach']).mean():.1%} worse; {cases['reach'].median() / change:.1f}"
        )


def main() -> None:
    print("error over no change's, mean and worst tenth; beyond the band, worse and better; its reach, likewise")
    for mechanism in MECHANISMS:
        rng = np.random.default_rng(1)
        scores = [
            trial(
                rng,
                mechanism,
                count=rng.choice([1, 6, 20]),
                visits=rng.choice([4, 6, 12, 30]),
                seen=rng.choice([0.25, 0.5]),
                years=rng.choice([0.2, 2, 60]),
                error=rng.choice([0.005, 0.02]),
            )
            for _ in range(TRIALS)
        ]
        error, worse, better, reach = np.array(scores).T
        print(
            f"{mechanism}: {np.exp(np.log(error).mean()):.2f}, {np.quantile(error, 0.9):.2f}; "
            f"{worse.mean():.1%}, {better.mean():.1%}; {np.median(reach):.1f}, {np.quantile(reach, 0.9):.1f}"
        )


if __name__ == "__main__":
    main()
    for folder in sys.argv[1:]:
        real(Path(folder))
