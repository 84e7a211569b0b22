label: Steel roof beam under snow
source: After Mushchanov et al. (2017); model error from the JCSS Probabilistic Model Code
assumptions:
  - A simply supported beam, held against lateral buckling, fails when its outer fibre yields.
  - Snow is the largest ground load in the reference period and is not truncated.
unit: kN·m
resistance: fy * W / 1000
load: (g + mu * s) * b * L**2 / 8
holds:
  "W <= 3000 * L**2": A beam so short for its section fails in shear first. The modulus may be in mm³ for cm³.
variables:
  fy: {dist: lognormal, mean: 280, cov: 0.08, wear: none, kind: strength, material: steel, unit: MPa, plausible: [120, 1200], symbol: f_y, label: Yield strength}
  W: {mean: 953, cov: 0.04, wear: linear, kind: geometry, unit: cm³, plausible: [1, 100000], label: Section modulus}
  g: {mean: 1.2, cov: 0.1, wear: none, kind: load, unit: kPa, plausible: [0, 50], label: Permanent load}
  s: {dist: gumbel, mean: 1.735, std: 0.347, period: 50, wear: none, kind: load, unit: kPa, plausible: [0, 50], label: Ground snow load}
  mu: {mean: 0.8, std: 0, wear: none, kind: load, gamma: 1, plausible: [0, 8], label: Roof shape factor}
  b: {mean: 4, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.1, 30], label: Beam spacing}
  L: {mean: 9, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.5, 120], label: Span}
model_error: {mean: 1.0, cov: 0.05}
code_check:
  source: EN 1993-1-1, 6.2.5
  assumptions:
    - The section modulus is taken as given. Shear and deflection are not checked.
