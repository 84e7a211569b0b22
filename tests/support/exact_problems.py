"""Seeded random problems whose failure probability is known exactly. Each is rotated and rescaled."""

import numpy as np
from scipy import stats

norm = stats.norm


def _gain(rng):
    return f"{10 ** rng.uniform(-2, 2):.6g}"


def _mean_over(law, function, low, high):
    """By Gauss's rule on each of 59 pieces, all in one call."""
    nodes, weights = np.polynomial.legendre.leggauss(40)
    edges, width = np.linspace(low, high, 60, retstep=True)
    x = edges[:-1, None] + width * (nodes + 1) / 2
    return (law.pdf(x) * function(x) @ weights).sum() * width / 2


def series(rng, beta, dimension):
    betas = beta + rng.uniform(0, 0.6, rng.integers(2, min(dimension, 5) + 1))
    branches = [f"{_gain(rng)} * ({b} - y{i})" for i, b in enumerate(betas)]
    return f"min({', '.join(branches)})", -np.expm1(norm.logcdf(betas).sum())


def oblique_series(rng, beta, dimension):
    rho, other = rng.uniform(-0.5, 0.95), beta + rng.uniform(-0.3, 0.3)
    root = np.sqrt(1 - rho**2)
    both = _mean_over(norm, lambda x: norm.sf((other - rho * x) / root), beta, beta + 8)
    formula = f"min({beta} - y0, {_gain(rng)} * ({other} - {rho} * y0 - {root} * y1))"
    return formula, norm.sf(beta) + norm.sf(other) - both


def parallel(rng, beta, dimension):
    count = rng.integers(2, min(dimension, 3) + 1)
    betas = beta / np.sqrt(count) * rng.uniform(0.6, 1, count)
    return f"max({', '.join(f'{_gain(rng)} * ({b} - y{i})' for i, b in enumerate(betas))})", norm.sf(betas).prod()


def two_sided(rng, beta, dimension):
    shift = rng.uniform(0, 0.3)
    return f"{beta} - abs(y0 - {shift})", norm.sf(beta + shift) + norm.sf(beta - shift)


def paraboloid(rng, beta, dimension):
    count, bend = rng.integers(1, min(dimension, 4)), rng.uniform(-0.25, 0.3)
    squares = " + ".join(f"y{i + 1}**2" for i in range(count))
    return f"{beta} - y0 + {bend} * ({squares})", _mean_over(
        stats.chi(count), lambda r: norm.sf(beta + bend * r * r), 0, 14
    )


def sphere(rng, beta, dimension):
    count = rng.integers(2, min(dimension, 6) + 1)
    limit = stats.chi2(count).isf(norm.sf(beta))
    return f"{limit} - " + " - ".join(f"y{i}**2" for i in range(count)), norm.sf(beta)


def saddle(rng, beta, dimension):
    level = beta**2 / 2
    return f"{level} - y0 * y1", 2 * _mean_over(norm, lambda x: norm.sf(level / x), 1e-6, 14)


def island(rng, beta, dimension):
    radius = rng.uniform(1, 2)
    centre = min(beta, 5) + radius
    return f"(y0 - {centre})**2 + y1**2 - {radius**2}", stats.ncx2(2, centre**2).cdf(radius**2)


def jump(rng, beta, dimension):
    other = beta + rng.uniform(-0.4, 0.3)
    return f"where(y1 > {other}, -1, {beta} - y0)", -np.expm1(norm.logcdf([beta, other]).sum())


def warped(rng, beta, dimension):
    return f"(exp(({beta} - y0) / 2) - 1) * (2 + sin(y1))", norm.sf(beta)


FAMILIES = (series, oblique_series, parallel, two_sided, paraboloid, sphere, saddle, island, jump, warped)


def random_problem(seed):
    """A problem and its exact β. One in eight is turned inside out, so that the mean already fails."""
    rng = np.random.default_rng(seed)
    dimension, beta = int(rng.integers(2, 11)), rng.uniform(1.5, 9 if seed % 3 == 0 else 5)
    formula, pf = FAMILIES[seed % len(FAMILIES)](rng, beta, dimension)
    variables, let = {}, {}
    for i in range(dimension):
        mean, cov = 10 ** rng.uniform(-2, 4), rng.uniform(0.05, 0.4)
        if rng.random() < 0.5:
            variables[f"x{i}"], let[f"u{i}"] = {"mean": mean, "cov": cov}, f"(x{i} - {mean}) / {mean * cov}"
        else:
            sigma = np.sqrt(np.log1p(cov**2))
            variables[f"x{i}"] = {"dist": "lognormal", "mean": mean, "cov": cov}
            let[f"u{i}"] = f"(log(x{i}) - {np.log(mean) - sigma**2 / 2}) / {sigma}"
    for i, row in enumerate(stats.ortho_group.rvs(dimension, random_state=rng)):
        let[f"y{i}"] = " + ".join(f"{weight} * u{j}" for j, weight in enumerate(row))
    sign = -1 if rng.random() < 0.125 else 1
    return {"limit_state": f"{sign} * {_gain(rng)} * ({formula})", "let": let, "variables": variables}, sign * norm.isf(
        pf
    )
