label: Reinforced concrete section in bending
source: Rectangular stress block; model error from the JCSS Probabilistic Model Code
assumptions:
  - A rectangular section with tension bars only. The stress block is 0.85 fc, at most half the effective depth deep.
  - Bar loss is the remaining diameter against the design diameter. Loss of bond and ductility enters as a further model error, which grows from a 2% to a 7.5% loss of area. It is fitted to 576 tests (Zenodo record 8062007).
  - That error counts only as far as the readings show a loss. It begins at 2.3 standard errors, and is whole at 3.3.
unit: kN·m
let:
  force: min(n * pi * db**2 / 4 * fy, 0.85 * fc * b * d / 2)
  block: force / (0.85 * fc * b)
  area_loss: 1 - (mean(db) / db0)**2
  errors_lost: (db0 - mean(db)) / max(db_error, 1e-6)
  evidence: min(max(errors_lost - 2.3, 0), 1)
  severity: evidence * min(max(area_loss - 0.02, 0) / 0.055, 1)
resistance: theta_c**severity * force * (d - block / 2) / 1e6
load: Mg + Mq
holds:
  "n * db <= 2 * b": So many bars would not fit in the section. Check their number, their diameter and its width.
  "db <= d / 3": The bars are too thick for the depth. Check the unit of each.
steps:
  force: {symbol: N_s, unit: N, label: Force in the bars}
  block: {symbol: x, unit: mm, label: Depth of the stress block}
  area_loss: {symbol: lambda, label: Share of the bars' area that is lost}
  errors_lost: {symbol: z, label: "Loss of diameter, in standard errors"}
  evidence: {symbol: w, label: Weight of the evidence of loss}
  severity: {symbol: kappa, label: Severity of the corrosion}
variables:
  fy: {dist: lognormal, mean: 450, cov: 0.07, wear: none, kind: strength, material: reinforcement, unit: MPa, plausible: [150, 2000], symbol: f_y, label: Yield strength}
  fc: {dist: lognormal, mean: 28, cov: 0.15, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [3, 120], symbol: f_c, label: Concrete strength}
  db: {mean: 20, cov: 0.02, wear: linear, typical_loss: 0.35, kind: geometry, unit: mm, plausible: [2, 60], symbol: d_b, label: Remaining bar diameter}
  d: {mean: 450, std: 10, wear: none, kind: geometry, unit: mm, plausible: [40, 6000], label: Effective depth}
  b: {mean: 300, std: 0, wear: none, kind: geometry, unit: mm, plausible: [40, 30000], label: Width}
  n: {mean: 4, std: 0, wear: none, kind: geometry, plausible: [1, 500], label: Number of bars}
  Mg: {mean: 70, cov: 0.1, wear: none, kind: load, unit: kN·m, plausible: [0, 500000], symbol: M_g, label: Permanent moment}
  Mq: {dist: gumbel, mean: 40, cov: 0.25, period: 50, wear: none, kind: load, unit: kN·m, plausible: [0, 500000], symbol: M_q, label: Variable moment}
  db0: {design_of: db, wear: none, measurable: false, kind: geometry, unit: mm, symbol: d_b0, label: Bar diameter when new}
  db_error: {error_of: db, wear: none, measurable: false, kind: geometry, unit: mm, symbol: s_d, label: Standard error of the diameter's readings}
  theta_c: {dist: lognormal, mean: 0.85, cov: 0.43, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of corroded bars}
model_error: {mean: 1.2, cov: 0.15}
code_check:
  source: EN 1992-1-1, 6.1
  assumptions:
    - The stress block is 0.85 fck over the partial factor, so αcc is 0.85. The recommended value is 1.0, and countries differ.
    - In the code's check, rust only takes area from the bars.
