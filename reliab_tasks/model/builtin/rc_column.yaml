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
steps:
  d: {unit: mm, label: Effective depth}
  e: {unit: mm, label: Eccentricity with deflection}
  bars: {symbol: N_s, unit: N, label: Yield force of one face's bars}
  strip: {symbol: q_c, unit: N/mm, label: Force in a unit depth of concrete}
  N_yield: {symbol: N_y, unit: N, label: Force at which the bars yield}
  N_balanced: {symbol: N_b, unit: N, label: Force at the balanced point}
  M_balanced: {symbol: M_b, unit: N·mm, label: Moment at the balanced point}
  N_squash: {symbol: N_0, unit: N, label: Resistance to a central force}
  N_crush: {symbol: N_c, unit: N, label: Force at which the concrete crushes}
  L_other: {symbol: L_b, unit: m, label: Buckling length across the width}
  e_other: {symbol: e_b, unit: mm, label: "Eccentricity with deflection, across the width"}
  corner_bars: {symbol: N_s2, unit: N, label: Yield force of the corner bars}
  strip_other: {symbol: q_c2, unit: N/mm, label: "Force in a unit depth of concrete, across the width"}
  N_yield_other: {symbol: N_y2, unit: N, label: "Force at which the bars yield, across the width"}
  N_balanced_other: {symbol: N_b2, unit: N, label: "Force at the balanced point, across the width"}
  M_balanced_other: {symbol: M_b2, unit: N·mm, label: "Moment at the balanced point, across the width"}
  N_crush_other: {symbol: N_c2, unit: N, label: "Force at which the concrete crushes, across the width"}
variables:
  fc: {dist: lognormal, mean: 30, cov: 0.15, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [3, 120], symbol: f_c, label: Concrete strength}
  fy: {dist: lognormal, mean: 450, cov: 0.07, wear: none, kind: strength, material: reinforcement, unit: MPa, plausible: [150, 1200], symbol: f_y, label: Yield strength}
  db: {mean: 20, cov: 0.02, wear: linear, typical_loss: 1.2, kind: geometry, unit: mm, plausible: [2, 60], symbol: d_b, label: Remaining bar diameter}
  e0: {mean: 40, std: 10, wear: none, kind: geometry, unit: mm, plausible: [-10000, 10000], label: Eccentricity}
  a: {mean: 50, std: 8, wear: none, kind: geometry, unit: mm, plausible: [10, 300], label: Depth to the centre of the bars}
  h: {mean: 400, std: 0, wear: none, kind: geometry, unit: mm, plausible: [80, 6000], label: Section depth}
  b: {mean: 400, std: 0, wear: none, kind: geometry, unit: mm, plausible: [80, 30000], label: Width}
  n: {mean: 3, std: 0, wear: none, kind: geometry, plausible: [1, 200], label: Bars on each face}
  L: {mean: 4, std: 0, wear: none, kind: geometry, unit: m, plausible: [0.3, 60], label: Buckling length}
  e2: {mean: 0, std: 0, wear: none, kind: geometry, unit: mm, plausible: [-10000, 10000], label: Eccentricity across the width}
  L2: {mean: 0, std: 0, wear: none, kind: geometry, unit: m, plausible: [0, 60], label: Buckling length about the other axis; 0 for the same}
  Es: {mean: 200000, std: 0, wear: none, kind: strength, unit: MPa, plausible: [150000, 230000], symbol: E_s, label: Elastic modulus}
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
