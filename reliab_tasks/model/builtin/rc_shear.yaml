label: Reinforced concrete in shear, without stirrups
source: EN 1992-1-1, eq. 6.2, without partial factors
assumptions:
  - There are no stirrups and no axial force, and the tension bars are anchored beyond the section.
  - The code's formula promises too much for deep beams and for strong concrete. The factor theta_size corrects that. It and the mean model error are fitted to 41 tests.
  - Bar loss is read as the remaining diameter. Loss of bond, cover and ductility is not covered.
unit: kN
let:
  rho: min(n * pi * db**2 / 4 / (b * d), 0.02)
  size: min(2, 1 + sqrt(200 / d))
  stress: max(0.18 * size * (100 * rho * fc)**(1 / 3), 0.035 * size**1.5 * sqrt(fc))
  theta_size: (300 / max(d, 300))**0.25 * sqrt(40 / max(fc, 40))
resistance: theta_size * stress * b * d / 1000
load: theta_E * (G + Q)
holds:
  "d <= 2000": The tests behind its model error have no deeper beam.
  "fc <= 90": EN 1992-1-1 covers no stronger concrete.
  "n * db <= 2 * b": So many bars would not fit in the section. Check their number, their diameter and its width.
steps:
  rho: {label: Reinforcement ratio}
  size: {symbol: k, label: Size factor}
  stress: {symbol: v, unit: MPa, label: Shear strength}
  theta_size: {symbol: theta_d, label: Model correction for depth and strength}
  fck: {symbol: f_ck, unit: MPa, label: Characteristic strength of the concrete}
variables:
  fc: {dist: lognormal, mean: 30, cov: 0.15, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [3, 120], symbol: f_c, label: Concrete strength}
  db: {mean: 20, cov: 0.02, wear: linear, typical_loss: 1.2, kind: geometry, unit: mm, plausible: [2, 60], symbol: d_b, label: Remaining bar diameter}
  d: {mean: 450, std: 10, wear: none, kind: geometry, unit: mm, plausible: [40, 6000], label: Effective depth}
  b: {mean: 300, std: 0, wear: none, kind: geometry, unit: mm, plausible: [40, 30000], label: Width}
  n: {mean: 4, std: 0, wear: none, kind: geometry, plausible: [1, 500], label: Number of bars}
  G: {mean: 26, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 13, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 1.09, cov: 0.20}
code_check:
  source: EN 1992-1-1, 6.2.2
  assumptions:
    - The concrete's partial factor divides the coefficient 0.18. The least shear strength has no factor.
    - The code's check leaves out theta_size, so it flatters deep beams and strong concrete.
  let:
    fck: characteristic(fc)
    stress: max(0.18 / gamma(fc) * size * (100 * rho * fck)**(1 / 3), 0.035 * size**1.5 * sqrt(fck))
    theta_size: "1"
