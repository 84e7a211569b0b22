label: Reinforced concrete column
source: Nominal curvature of EN 1992-1-1; model errors from the 2021 background to the Eurocodes' reliability
assumptions:
  - A braced rectangular column has equal bars on two faces. The force keeps its eccentricity as it grows.
  - Each axis is checked alone. Across the width only the corner bars resist bending, and the eccentricity is at least 20 mm and a thirtieth of the width.
  - The curvature is that at which the bars yield, whatever the force. Creep is not added.
  - Bar loss is read as the remaining diameter. Loss of bond, cover and ductility is not covered.
unit: kN
let:
  d: h - a
  e: abs(e0) + fy / Es / (0.45 * d) * (1000 * L)**2 / 10
  bars: n * pi * db**2 / 4 * fy
  strip: 0.85 * fc * b
  N_yield: strip * (h / 2 - e + sqrt((h / 2 - e)**2 + 2 * bars * (d - a) / strip))
  N_balanced: strip * 0.8 * d * 0.0035 / (0.0035 + fy / Es)
  M_balanced: bars * (d - a) + N_balanced * (h - N_balanced / strip) / 2
  N_squash: strip * h + 2 * bars
  N_crush: N_squash / (1 + (N_squash - N_balanced) * e / M_balanced)
  L_other: where(L2 > 0, L2, L)
  e_other: max(abs(e2), b / 30, 20) + fy / Es / (0.45 * (b - a)) * (1000 * L_other)**2 / 10
  corner_bars: bars * min(n, 2) / n
  strip_other: 0.85 * fc * h
  N_yield_other: strip_other * (b / 2 - e_other + sqrt((b / 2 - e_other)**2 + 2 * corner_bars * (b - 2 * a) / strip_other))
  N_balanced_other: N_balanced * h * (b - a) / (b * d)
  M_balanced_other: corner_bars * (b - 2 * a) + N_balanced_other * (b - N_balanced_other / strip_other) / 2
  N_crush_other: N_squash / (1 + (N_squash - N_balanced_other) * e_other / M_balanced_other)
resistance: min(N_yield, N_crush, N_yield_other, N_crush_other) / 1000
load: theta_E * (G + Q)
holds:
  "n * db <= 2 * b": So many bars would not fit in the section. Check their number, their diameter and its width.
  "a < min(h, b) / 2": The bars would lie beyond the middle of the section.
variables:
  fc: {dist: lognormal, mean: 30, cov: 0.15, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [3, 120], label: Concrete strength}
  fy: {dist: lognormal, mean: 450, cov: 0.07, wear: none, kind: strength, material: reinforcement, unit: MPa, plausible: [150, 1200], label: Yield strength}
  db: {mean: 20, cov: 0.02, wear: linear, typical_loss: 1.2, kind: geometry, unit: mm, plausible: [2, 60], label: Remaining bar diameter}
  e0: {mean: 40, std: 10, wear: none, kind: geometry, unit: mm, plausible: [-10000, 10000], label: Eccentricity}
  a: {mean: 50, std: 8, wear: none, kind: geometry, unit: mm, plausible: [10, 300], label: Depth to the centre of the bars}
  h: {mean: 400, std: 0, wear: none, kind: geometry, unit: mm, plausible: [80, 6000], label: Section depth}
  b: {mean: 400, std: 0, wear: none, kind: geometry, unit: mm, plausible: [80, 30000], label: Width}
  n: {mean: 3, std: 0, wear: none, kind: geometry, plausible: [1, 200], label: Bars on each face}
  L: {mean: 4, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.3, 60], label: Buckling length}
  e2: {mean: 0, std: 0, wear: none, kind: geometry, unit: mm, plausible: [-10000, 10000], label: Eccentricity across the width}
  L2: {mean: 0, std: 0, wear: none, kind: geometry, unit: m, plausible: [0, 60], label: Buckling length about the other axis; 0 for the same}
  Es: {mean: 200000, std: 0, wear: none, kind: strength, unit: MPa, plausible: [150000, 230000], label: Elastic modulus}
  G: {mean: 750, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 300, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 0.97, cov: 0.14}
code_check:
  source: EN 1992-1-1, 5.8.8
  assumptions:
    - The stress block is 0.85 fck over the partial factor, so αcc is 0.85. The recommended value is 1.0, and countries differ.
    - The eccentricity must include imperfections. It is at least 20 mm and a thirtieth of the section, about each axis.
  let:
    e: max(abs(e0), h / 30, 20) + fy / Es / (0.45 * d) * (1000 * L)**2 / 10
