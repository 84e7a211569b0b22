label: Timber beam in bending
source: EN 1995-1-1; strength from the JCSS Probabilistic Model Code; model errors from the 2021 background to the Eurocodes' reliability
assumptions:
  - A simply supported rectangular beam, held against lateral buckling, fails in bending. Shear, notches and rotten ends are not covered.
  - Decay is read as the width and depth of the sound wood. One factor allows for the load's duration and for moisture.
unit: kN·m
resistance: k_mod * fm * b * h**2 / 6 / 1e6
load: theta_E * (g + q) * s * L**2 / 8
holds:
  "1000 * L >= 6 * h": A beam so short for its depth fails in shear first.
  "h <= 12 * b": A beam so narrow buckles sideways first. Check its width and its depth.
steps:
  k_governing: {symbol: k_d, label: Governing factor for duration}
variables:
  fm: {dist: lognormal, mean: 37, cov: 0.25, wear: none, kind: strength, material: timber, unit: MPa, plausible: [5, 150], symbol: f_m, label: Bending strength}
  b: {mean: 100, std: 2, wear: linear, typical_loss: 3, kind: geometry, unit: mm, plausible: [15, 2000], label: Width of sound wood}
  h: {mean: 220, std: 3, wear: linear, typical_loss: 3, kind: geometry, unit: mm, plausible: [15, 3000], label: Depth of sound wood}
  k_mod: {mean: 0.8, std: 0, in_test: 1.1, wear: none, measurable: false, kind: model, plausible: [0.2, 1.1], label: Factor for duration and moisture}
  g: {mean: 1.5, cov: 0.1, wear: none, kind: load, unit: kPa, plausible: [0, 50], label: Permanent load}
  q: {dist: gumbel, mean: 1.5, cov: 0.25, period: 50, wear: none, kind: load, unit: kPa, plausible: [0, 50], label: Variable load}
  s: {mean: 0.8, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.05, 15], label: Beam spacing}
  L: {mean: 4.5, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.3, 60], label: Span}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 1.0, cov: 0.10}
code_check:
  source: EN 1995-1-1, 6.1.6
  assumptions:
    - The permanent load is also checked alone, with a factor for duration of 0.6. Nothing is added for a small depth or for load sharing.
  let:
    k_governing: min(k_mod, 0.6 * (1 + q / max(g, 1e-9)))
  resistance: k_governing * fm * b * h**2 / 6 / 1e6
