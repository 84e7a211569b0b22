label: Brick pier, from the strengths of brick and mortar
source: EN 1996-1-1, Annex G; strength from the JCSS Probabilistic Model Code; model errors from the 2021 background to the Eurocodes' reliability
assumptions:
  - Unreinforced masonry is checked at mid-height. The eccentricity includes lean and creep, and is at least a twentieth of the thickness.
  - It is checked across its width too, with an eccentricity of a twentieth of the width.
  - The masonry's strength follows from those of brick and mortar, by default as for solid clay bricks. The elastic modulus is 1000 times the strength.
  - Cracks that split the pier, local bearing and lateral loads are not covered.
unit: kN
let:
  f: theta_f * K * fb**p_b * fmo**p_mo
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
  f: {unit: MPa, label: Masonry strength}
  ratio: {symbol: epsilon, label: Eccentricity over thickness}
  u: {label: Slenderness term}
  phi: {symbol: Phi, label: Reduction factor for slenderness and eccentricity}
  h_other: {symbol: h_b, unit: m, label: Effective height across the width}
  u_other: {symbol: u_b, label: Slenderness term across the width}
  phi_other: {symbol: Phi_b, label: Reduction factor across the width}
  brick: {symbol: f_b*, unit: MPa, label: Brick strength that counts}
  mortar: {symbol: f_mo*, unit: MPa, label: Mortar strength that counts}
variables:
  fb: {dist: lognormal, mean: 10, cov: 0.15, wear: linear, kind: strength, material: brick, unit: MPa, plausible: [1, 75], symbol: f_b, label: Brick strength}
  fmo: {dist: lognormal, mean: 10, cov: 0.2, wear: linear, kind: strength, material: mortar, gamma: 1, unit: MPa, plausible: [0, 40], symbol: f_mo, label: Mortar strength}
  t: {mean: 250, std: 5, wear: linear, typical_loss: 5, kind: geometry, unit: mm, plausible: [50, 5000], label: Remaining thickness}
  e: {mean: 25, std: 10, wear: linear, typical_loss: 3, kind: geometry, unit: mm, plausible: [-2500, 2500], label: Eccentricity}
  b: {mean: 510, std: 0, wear: none, kind: geometry, unit: mm, plausible: [50, 30000], label: Width}
  h: {mean: 3, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.3, 40], label: Effective height}
  h2: {mean: 0, std: 0, wear: none, kind: geometry, unit: m, plausible: [0, 40], label: Effective height for buckling across the width; 0 for the same}
  K_E: {mean: 1000, std: 0, wear: none, measurable: false, kind: model, plausible: [100, 2000], label: Modulus over strength}
  K: {mean: 0.73, std: 0, wear: none, measurable: false, kind: model, plausible: [0.2, 1.5], label: Factor of the masonry's mean strength}
  p_b: {mean: 0.73, std: 0, wear: none, measurable: false, kind: model, plausible: [0.3, 1], label: Power of the brick's strength}
  p_mo: {mean: 0.16, std: 0, wear: none, measurable: false, kind: model, plausible: [0, 0.6], label: Power of the mortar's strength}
  K_code: {mean: 0.44, std: 0, wear: none, measurable: false, kind: model, plausible: [0.15, 1], symbol: K_k, label: Factor of the masonry's characteristic strength}
  G: {mean: 60, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 50, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
  # With the scatter that brick and mortar pass on, 0.114, this makes the 0.17 of masonry.
  theta_f: {dist: lognormal, mean: 1, cov: 0.125, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the masonry's strength}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 1.16, cov: 0.18}
code_check:
  source: EN 1996-1-1, 3.6.1.2, 6.1.2
  assumptions:
    - Countries set the masonry's partial factor between 1.5 and 3.0. It is 2.5 here, unless the config gives another.
    - The characteristic strength is K fb^0.7 fm^0.3, from the means. fb is the brick's normalised strength, and its partial factor is the masonry's.
    - By default K is 0.55 for solid clay bricks in ordinary mortar, times 0.8 for a joint along the wall within its thickness.
    - A section under 0.1 m² has its strength multiplied by 0.7 + 3A, with A in m².
  let:
    brick: min(characteristic(fb), 75)
    mortar: min(characteristic(fmo), 20, 2 * brick)
    f: K_code * brick**0.7 * mortar**0.3 / gamma(fb)
  resistance: min(1, 0.7 + 3 * b * t / 1e6) * min(phi, phi_other) * b * t * f / 1000
