label: Masonry pier in compression
source: EN 1996-1-1, Annex G; model errors from the 2021 background to the Eurocodes' reliability
assumptions:
  - Unreinforced masonry is checked at mid-height. The eccentricity includes lean and creep, and is at least a twentieth of the thickness.
  - It is checked across its width too, with an eccentricity of a twentieth of the width.
  - The strength is that of the masonry, not of the brick. The elastic modulus is 1000 times the strength.
  - Cracks that split the pier, local bearing and lateral loads are not covered.
unit: kN
let:
  ratio: min(max(abs(e) / t, 0.05), 0.499)
  u: (1000 * h / t / sqrt(K_E) - 0.063) / (0.73 - 1.17 * ratio)
  phi: (1 - 2 * ratio) * exp(-u**2 / 2)
  h_other: where(h2 > 0, h2, h)
  u_other: (1000 * h_other / b / sqrt(K_E) - 0.063) / (0.73 - 1.17 * 0.05)
  phi_other: 0.9 * exp(-u_other**2 / 2)
resistance: min(phi, phi_other) * b * t * f / 1000
load: theta_E * (G + Q)
holds:
  "1000 * h <= 27 * t": EN 1996-1-1 allows no pier so slender. Check its height and its thickness.
  "1000 * h_other <= 27 * b": EN 1996-1-1 allows no pier so slender. Check its height and its width.
steps:
  ratio: {symbol: epsilon, label: Eccentricity over thickness}
  u: {label: Slenderness term}
  phi: {symbol: Phi, label: Reduction factor for slenderness and eccentricity}
  h_other: {symbol: h_b, unit: m, label: Effective height across the width}
  u_other: {symbol: u_b, label: Slenderness term across the width}
  phi_other: {symbol: Phi_b, label: Reduction factor across the width}
variables:
  f: {dist: lognormal, mean: 6, cov: 0.17, wear: linear, kind: strength, material: masonry, unit: MPa, plausible: [0.3, 40], label: Masonry strength}
  t: {mean: 250, std: 5, wear: linear, typical_loss: 5, kind: geometry, unit: mm, plausible: [50, 5000], label: Remaining thickness}
  e: {mean: 25, std: 6, wear: linear, typical_loss: 3, kind: geometry, unit: mm, plausible: [-2500, 2500], label: Eccentricity}
  b: {mean: 1000, std: 0, wear: none, kind: geometry, unit: mm, plausible: [50, 30000], label: Width}
  h: {mean: 3, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.3, 40], label: Effective height}
  h2: {mean: 0, std: 0, wear: none, kind: geometry, unit: m, plausible: [0, 40], label: Effective height for buckling across the width; 0 for the same}
  K_E: {mean: 1000, std: 0, wear: none, measurable: false, kind: model, plausible: [100, 2000], label: Modulus over strength}
  G: {mean: 250, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 60, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 1.16, cov: 0.18}
code_check:
  source: EN 1996-1-1, 6.1.2
  assumptions:
    - Countries set the masonry's partial factor between 1.5 and 3.0. It is 2.5 here, unless the config gives another.
    - A section under 0.1 m² has its strength multiplied by 0.7 + 3A, with A in m².
  resistance: min(1, 0.7 + 3 * b * t / 1e6) * min(phi, phi_other) * b * t * f / 1000
