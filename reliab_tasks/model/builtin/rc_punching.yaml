label: Flat slab punching at an inner column
source: EN 1992-1-1, eq. 6.47, without partial factors; model error from 336 tests compiled by K. F. Siburg
assumptions:
  - An inner column, with no shear reinforcement and no opening near it. Crushing at the column's face is not checked.
  - The top bars are alike in both directions. Loss of bond and delamination are not covered.
unit: kN
let:
  rho: min(pi * db**2 / 4 / (s * d), 0.02)
  size: min(2, 1 + sqrt(200 / d))
  stress: max(0.18 * size * (100 * rho * fc)**(1 / 3), 0.035 * size**1.5 * sqrt(fc))
  perimeter: 2 * (c1 + c2) + 4 * pi * d
resistance: stress * perimeter * d / 1000
load: theta_E * k_e * (G + Q)
holds:
  "d <= 700": The tests behind its model error have no deeper slab, and deep members are weaker than the formula says.
  "max(c1, c2) <= 4 * min(c1, c2)": A wall carries its shear at its ends, and not along the whole perimeter.
  "db + 20 <= s": The bars would be too close to be concreted. Check their diameter and their spacing.
steps:
  rho: {label: Reinforcement ratio}
  size: {symbol: k, label: Size factor}
  stress: {symbol: v, unit: MPa, label: Shear strength}
  perimeter: {symbol: u_1, unit: mm, label: Control perimeter}
  fck: {symbol: f_ck, unit: MPa, label: Characteristic strength of the concrete}
variables:
  fc: {dist: lognormal, mean: 30, cov: 0.15, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [3, 120], symbol: f_c, label: Concrete strength}
  db: {mean: 16, cov: 0.02, wear: linear, typical_loss: 1.2, kind: geometry, unit: mm, plausible: [2, 60], symbol: d_b, label: Remaining bar diameter}
  d: {mean: 210, std: 10, wear: none, kind: geometry, unit: mm, plausible: [40, 3000], label: Effective depth}
  s: {mean: 100, std: 0, wear: none, kind: geometry, unit: mm, plausible: [20, 1000], label: Bar spacing}
  c1: {mean: 400, std: 0, wear: none, kind: geometry, unit: mm, plausible: [40, 5000], label: Column width}
  c2: {mean: 400, std: 0, wear: none, kind: geometry, unit: mm, plausible: [40, 5000], label: Column depth}
  k_e: {mean: 1.15, std: 0, wear: none, measurable: false, kind: model, plausible: [1, 3], label: Factor for uneven shear}
  G: {mean: 240, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 90, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 1.17, cov: 0.18}
code_check:
  source: EN 1992-1-1, 6.4.4
  assumptions:
    - The concrete's partial factor divides the coefficient 0.18. The least shear strength has no factor.
  let:
    fck: characteristic(fc)
    stress: max(0.18 / gamma(fc) * size * (100 * rho * fck)**(1 / 3), 0.035 * size**1.5 * sqrt(fck))
