"""Public laboratory tests, put through the built-in types' own formulas."""

import numpy as np
import pandas as pd

from reliab_tasks.model.compiled import compile_problem
from reliab_tasks.model.validation import parse_problem
from reliab_tasks.uncertainty.chloride import fit_profiles

INCH = 25.4
# The middles of slices A to F, in inches, by the Florida table's Dkey.
FLORIDA_DEPTHS = {
    1: [np.nan, 0.11, 0.38, 0.75, 1.5, np.nan],
    2: [np.nan, 0.11, 0.38, 0.75, 1.25, 2],
    3: [0.04, 0.19, 0.45, 0.70, 0.95, 1.33],
    4: [0.04, 0.19, 0.45, 0.83, 1.33, 2.08],
    5: [0.06, 0.22, 0.49, 0.74, 0.99, 1.37],
    6: [0.08, 0.26, 0.53, 0.78, 1.03, 1.41],
    7: [np.nan, 0.125, 0.375, 0.625, 0.875, np.nan],
}
FLORIDA_PERCENT = 100 * 0.593276 / 400  # of the cement, for each lb/yd³; 400 kg/m³ is assumed


def resistance(name, let=None, **values):
    """A built-in type's resistance at its means but for these values, without its model error."""
    model = compile_problem(parse_problem({"model": name, "let": let or {}}))
    values = {"model_error": 1.0} | values
    design = zip(model.names, model.design()[0], strict=True)
    return model.resistance.evaluate([np.asarray(values.get(key, mean), float) for key, mean in design])[0]


def log_moments(name, variable):
    model = compile_problem(parse_problem({"model": name}))
    law = model.variables[model.names.index(variable)]
    variance = np.log1p(law.cov**2)
    return np.log(law.mean) - variance / 2, np.sqrt(variance)


def punching_tests(folder):
    """θ = test / formula, and its normal score under the type's model error."""
    slabs = pd.read_excel(folder / "punching/Daten_Siburg.xlsx", engine="calamine")
    c1 = slabs["c1"] * np.where(slabs["Stütze"] == "k", np.pi / 4, 1)  # a round column, by its perimeter
    c2 = pd.to_numeric(slabs["c2"], errors="coerce").where(slabs["Stütze"] == "r", c1)
    d, fc = slabs["d"], slabs["fcm,cyl"]
    spacing = np.pi * 16**2 / 4 / (slabs["rho_l"] / 100 * d)
    theta = 1000 * slabs["V_test"] / resistance("rc_punching", d=d, fc=fc, c1=c1, c2=c2, db=16, s=spacing)
    mean, std = log_moments("rc_punching", "model_error")
    score = (np.log(theta) - mean) / std
    return pd.DataFrame({"series": slabs["Forscher"], "d": d, "fc": fc, "theta": theta, "score": score})


def shear_tests(folder):
    """θ = test / formula, the same by the code's formula alone, and θ's normal score under the type's model error."""
    beams = pd.read_csv(folder / "shear/no_stirrups.csv")
    b, d, fc = beams["b"], beams["d"], beams["fc"]
    theta = beams["V_kN"] / resistance("rc_shear", b=b, d=d, fc=fc, n=1, db=np.sqrt(beams["rho"] * b * d * 4 / np.pi))
    mean, std = log_moments("rc_shear", "model_error")
    score = (np.log(theta) - mean) / std
    return beams[["series", "d", "fc"]].assign(theta=theta, by_code=beams["theta"], score=score)


def stirrup_tests(folder):
    """θ = test / formula with the remaining stirrups, the same by the code's formula alone, and θ's normal score."""
    beams = pd.read_csv(folder / "shear/corroded_stirrups.csv")
    loss = beams["eta_w"] / 100
    ratio = beams["rho_v"] / 100 * (1 - loss)
    section = {"b": beams["b"], "d": beams["h0"], "fc": beams["fc"], "fy": beams["fyv"], "s": beams["s"], "n": 1}
    section["dw"] = np.sqrt(ratio * beams["b"] * beams["s"] * 4 / np.pi)
    theta = beams["V_kN"] / resistance("rc_shear_stirrups", **section)
    by_code = beams["V_kN"] / resistance("rc_shear_stirrups", let={"theta_web": "1"}, **section)
    mean, std = log_moments("rc_shear_stirrups", "model_error")
    tests = pd.DataFrame({"span": beams["lambda_s"], "d": beams["h0"], "loss": loss, "smeared": ratio * beams["fyv"]})
    # The table names no source, so beams of one section and one steel count as a series.
    tests["series"] = beams.groupby(["b", "h", "fy"]).ngroup()
    # Arching, a very small depth, and stirrups too light to matter each flatter the formula.
    tests["is_fitted"] = (tests["span"] >= 2.5) & (tests["d"] >= 200) & (tests["smeared"] >= 0.5)
    return tests.assign(theta=theta, by_code=by_code, score=(np.log(theta) - mean) / std)


def beam_tests(folder):
    """θ = test / formula with the remaining bars, and its normal score under the type's two model errors."""
    beams = pd.read_csv(folder / "corroded_beams/bending.csv")
    b, h, loss, fy = beams["W (mm)"], beams["D (mm)"], beams["Mass Loss (%)"] / 100, beams["fy (MPa)"]
    # The table names no source, so beams of one design count as a series.
    design = ["W (mm)", "D (mm)", "L (mm)", "Bottom Cover (mm)", "Tension Ratio (%)", "Shear Span (mm)"]
    series = beams.groupby([*design, "Longitudinal_Type"]).ngroup()
    # Most rows give the controls' fy times 1 − 0.9 loss. That is undone, as the loss enters through the area.
    sound_fy = series.map(fy[loss == 0].groupby(series).median()).fillna(fy / (1 - 0.9 * loss))
    fy = sound_fy.where(abs((1 - fy / sound_fy) / loss - 0.9) < 0.05, fy)
    db0 = np.sqrt(beams["Tension Ratio (%)"] / 100 * b * h * 4 / np.pi)
    section = {"b": b, "d": h - beams["Bottom Cover (mm)"], "fc": beams["fc (MPa)"], "fy": fy, "n": 1}
    section |= {"db0": db0, "db": db0 * np.sqrt(1 - loss)}
    plain = resistance("rc_bending", theta_c=1, **section)
    theta, severity = beams["M_max_exp"] / plain, np.log(resistance("rc_bending", theta_c=np.e, **section) / plain)
    (mean, std), (more_mean, more_std) = (log_moments("rc_bending", name) for name in ("model_error", "theta_c"))
    score = (np.log(theta) - mean - severity * more_mean) / np.hypot(std, severity * more_std)
    return pd.DataFrame({"series": series, "loss": loss, "severity": severity, "theta": theta, "score": score})


def florida_fits(folder, own_background):
    """Our D (mm² a year) and Cs (% of cement) beside the report's, for the cores that it fitted."""
    cores = pd.read_csv(folder / "chloride/florida_cores.csv")
    report = cores[["CalD", "CalCs", "CalCo"]].apply(pd.to_numeric, errors="coerce").dropna()
    cores = cores.loc[report.index]
    depth = INCH * np.array([FLORIDA_DEPTHS[key] for key in cores["Dkey"]])
    content = FLORIDA_PERCENT * cores[list("ABCDEF")].to_numpy()
    known = np.isfinite(depth + content)
    background = FLORIDA_PERCENT * report["CalCo"].to_numpy() if own_background else 0.05
    fits = fit_profiles(np.nonzero(known)[0], depth[known], content[known], background)
    ours = {"D": fits.front**2 / 4 / cores["Age"], "Cs": fits.surface, "C0": background, "deepened": fits.is_deepened}
    ours["report_C0"] = FLORIDA_PERCENT * report["CalCo"]
    return pd.DataFrame(ours | {"report_D": report["CalD"] * INCH**2, "report_Cs": FLORIDA_PERCENT * report["CalCs"]})
