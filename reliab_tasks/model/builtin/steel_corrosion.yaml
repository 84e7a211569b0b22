label: Steel tie losing section to corrosion
source: Yield of the remaining section; model error from the JCSS Probabilistic Model Code
assumptions:
  - A flat member in tension thins evenly over its width. Pitting, fatigue and buckling are not covered.
  - Surveys read the remaining thickness, after the rust is removed.
unit: kN
resistance: fy * b * t / 1000
load: G + Q
variables:
  fy: {dist: lognormal, mean: 280, cov: 0.08, wear: none, kind: strength, material: steel, unit: MPa, plausible: [120, 2000], symbol: f_y, label: Yield strength}
  t: {mean: 12, cov: 0.04, wear: linear, typical_loss: 0.85, kind: geometry, unit: mm, plausible: [0.1, 200], label: Remaining thickness}
  b: {mean: 200, std: 0, wear: none, kind: geometry, unit: mm, plausible: [5, 5000], label: Width}
  G: {mean: 180, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 120, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
model_error: {mean: 1.0, cov: 0.05}
code_check:
  source: EN 1993-1-1, 6.2.3
  assumptions:
    - The remaining section yields. Rupture at holes is not checked.
