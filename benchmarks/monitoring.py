"""Scores the law of measurements on synthetic quantities that are read from days to decades."""

import sys
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "support"))
from simulated_readings import MECHANISMS, trial

TRIALS = 60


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
