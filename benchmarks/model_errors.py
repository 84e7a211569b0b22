"""The built-in types against real tests.  python benchmarks/model_errors.py [FOLDER]

FOLDER holds punching/Daten_Siburg.xlsx, shear/no_stirrups.csv, shear/corroded_stirrups.csv,
corroded_beams/bending.csv and chloride/florida_cores.csv.
"""

import sys
from pathlib import Path

import numpy as np
from scipy import optimize, special, stats

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "support"))
from real_tests import beam_tests, florida_fits, punching_tests, shear_tests, stirrup_tests

FRACTILES = (0.001, 0.01, 0.05, 0.5)


def moments(theta: np.ndarray) -> str:
    return f"{len(theta)} tests, mean {theta.mean():.3f}, V {theta.std(ddof=1) / theta.mean():.3f}"


def below(scores: np.ndarray) -> str:
    return ", ".join(f"{(scores < stats.norm.ppf(p)).sum()} below the {100 * p:g}% fractile" for p in FRACTILES)


def punching(folder: Path) -> None:
    tests = punching_tests(folder)
    print(f"rc_punching: {moments(tests.theta)}, from {tests.series.nunique()} sources")
    print(f"  as built in: {below(tests.score)}")
    print(f"  d from {tests.d.min()} to {tests.d.max()} mm; fc from {tests.fc.min()} to {tests.fc.max()} MPa")
    print(f"  d of 200 mm or more: {moments(tests.theta[tests.d >= 200])}")


def shear(folder: Path) -> None:
    tests = shear_tests(folder)
    is_deep = tests.d > 500
    is_strong = tests.fc > 40
    groups = {
        "all": tests,
        "d up to 500 mm": tests[~is_deep],
        "deeper": tests[is_deep],
        "deeper, fc up to 40 MPa": tests[is_deep & ~is_strong],
        "deeper, and stronger": tests[is_deep & is_strong],
    }
    for name, own in groups.items():
        print(f"rc_shear, {name}: {moments(own.theta)}; by the code alone: {moments(own.by_code)}")
    print(f"  as built in: {below(tests.score)}")


def stirrups(folder: Path) -> None:
    tests = stirrup_tests(folder)
    is_slender = tests.span >= 2.5
    groups = {
        "all": tests,
        "fitted": tests[tests.is_fitted],
        "slender, ρ fy up to 0.75 MPa": tests[is_slender & (tests.smeared <= 0.75)],
        "slender, ρ fy of 0.75 to 1.5 MPa": tests[is_slender & (tests.smeared > 0.75) & (tests.smeared <= 1.5)],
        "slender, ρ fy over 1.5 MPa": tests[is_slender & (tests.smeared > 1.5)],
        "short": tests[~is_slender],
        "no loss": tests[tests.loss == 0],
        "a loss up to 30%": tests[(tests.loss > 0) & (tests.loss <= 0.3)],
        "a greater loss": tests[tests.loss > 0.3],
    }
    for name, own in groups.items():
        print(f"rc_shear_stirrups, {name}, {own.series.nunique()} series: {moments(own.theta)}")
        print(f"  by the code alone: {moments(own.by_code)}, least {own.by_code.min():.2f}")
        print(f"  as built in: {below(own.score)}")


def corrosion_scores(beams, fitted: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """ln θ in deviations from its mean, and that deviation, when 1.2 / 0.15 is multiplied by θ_c ^ severity."""
    log_mean, log_std = fitted
    severity, variance = beams.severity, np.log1p(0.15**2)
    std = np.sqrt(variance + (log_std * severity) ** 2)
    return (np.log(beams.theta / 1.2) + variance / 2 - log_mean * severity) / std, std


def fit_corrosion(beams) -> np.ndarray:
    def minus_log_likelihood(fitted: np.ndarray) -> float:
        scores, std = corrosion_scores(beams, fitted)
        return (scores**2 / 2 + np.log(std)).sum()

    return optimize.minimize(minus_log_likelihood, [-0.2, 0.3], method="Nelder-Mead").x


def bending(folder: Path) -> None:
    beams = beam_tests(folder)
    sound, corroded = beams[beams.loss == 0], beams[beams.loss > 0]
    print(f"rc_bending, sound: {moments(sound.theta)}\n  as built in: {below(sound.score)}")
    print(f"rc_bending, corroded: {moments(corroded.theta)}, in {corroded.series.nunique()} series")
    log_mean, log_std = fit_corrosion(corroded)
    mean, cov = np.exp(log_mean + log_std**2 / 2), np.sqrt(np.expm1(log_std**2))
    print(f"  fitted theta_c: mean {mean:.3f}, V {cov:.3f}")
    print(f"  1.2 / 0.15 alone: {below(corrosion_scores(corroded, np.zeros(2))[0])}")
    print(f"  as built in: {below(corroded.score)}")
    slight = corroded[corroded.loss <= 0.05]
    print(f"  of them, {len(slight)} that lost 5% or less: {below(slight.score)}")
    held_out = [
        corrosion_scores(own, fit_corrosion(corroded[corroded.series != series]))[0]
        for series, own in corroded.groupby("series")
    ]
    print(f"  each series left out of its fit: {below(np.concatenate(held_out))}")


def chloride(folder: Path) -> None:
    for title, own_background in (("the report's C0", True), ("the default C0", False)):
        cores = florida_fits(folder, own_background)
        print(f"chloride, with {title}: {len(cores)} cores that the report fitted; {cores.deepened.sum()} deepened")
        for whose in ("", "report_"):  # the depth of the mean critical content at 50 years
            D, Cs, C0 = (cores[whose + name] for name in ("D", "Cs", "C0"))
            cores[f"{whose}depth"] = 2 * np.sqrt(50 * D) * special.erfcinv(np.minimum((0.6 - C0) / (Cs - C0), 0.999))
        for name in ("D", "Cs", "depth"):
            ratio = cores[name] / cores[f"report_{name}"]
            close, low = (abs(np.log(ratio)) < np.log(1.25)).sum(), (ratio < 0.8).sum()
            print(f"  {name} over the report's: median {ratio.median():.3f}; {close} within 25%; {low} lower than that")
    print(f"  the report's median D gives a front of {2 * np.sqrt(50 * cores.report_D.median()):.0f} mm in 50 years")


if __name__ == "__main__":
    for benchmark in (punching, shear, stirrups, bending, chloride):
        benchmark(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"))
