label: Steel column in compression
source: Buckling curves of EN 1993-1-1; model errors from the 2021 background to the Eurocodes' reliability
assumptions:
  - The column buckles in bending under a central force. Bending moments, torsion and local buckling are not covered.
  - Both axes are checked, on one buckling curve. Where only one radius of gyration is given, it must be that of the weaker axis.
  - Rust takes area evenly, and leaves the radius of gyration as it was.
unit: kN
let:
  L_other: where(L2 > 0, L2, L)
  i_other: where(i2 > 0, i2, i)
  slenderness: 1000 * max(L / i, L_other / i_other) / pi * sqrt(fy / E)
  phi: (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
  chi: min(1, 1 / (phi + sqrt(phi**2 - slenderness**2)))
resistance: chi * A * fy / 10
load: theta_E * (G + Q)
holds:
  "min(i, i_other) >= sqrt(A) / 2": No column of that area has so small a radius of gyration. The area may be in mm² for cm².
  "min(i, i_other) <= 30 * sqrt(A)": Walls so thin would buckle locally. Check the area and the radius of gyration.
steps:
  L_other: {symbol: L_z, unit: m, label: Buckling length about the other axis}
  i_other: {symbol: i_z, unit: mm, label: Radius of gyration about the other axis}
  slenderness: {symbol: lambda, label: Relative slenderness}
  phi: {symbol: Phi, label: Term of the buckling curve}
  chi: {label: Reduction factor for buckling}
variables:
  fy: {dist: lognormal, mean: 280, cov: 0.08, wear: none, kind: strength, material: steel, unit: MPa, plausible: [120, 1200], symbol: f_y, label: Yield strength}
  A: {mean: 78.1, cov: 0.04, wear: linear, kind: geometry, unit: cm², plausible: [0.5, 2000], label: Remaining area}
  i: {mean: 50, std: 0, wear: none, kind: geometry, unit: mm, plausible: [1, 1500], label: Radius of gyration}
  L: {mean: 5, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.2, 100], label: Buckling length}
  i2: {mean: 0, std: 0, wear: none, kind: geometry, unit: mm, plausible: [0, 1500], label: Radius of gyration about the other axis; 0 for the same}
  L2: {mean: 0, std: 0, wear: none, kind: geometry, unit: m, plausible: [0, 100], label: Buckling length about the other axis; 0 for the same}
  E: {mean: 210000, std: 0, wear: none, kind: strength, unit: MPa, plausible: [60000, 230000], label: Elastic modulus}
  alpha: {mean: 0.49, std: 0, wear: none, measurable: false, kind: model, plausible: [0.1, 1], label: Imperfection factor}
  G: {mean: 300, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 150, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 1.0, cov: 0.10}
code_check:
  source: EN 1993-1-1, 6.3.1
  assumptions:
    - The slenderness takes the characteristic yield strength. The whole remaining area counts, as for a section of class 1 to 3.
  let:
    slenderness: 1000 * max(L / i, L_other / i_other) / pi * sqrt(characteristic(fy) / E)
