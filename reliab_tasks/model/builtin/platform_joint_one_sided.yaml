label: Platform joint, slab bearing on one side
source: Tamrazyan, Fedorova and Dekhterev (2017), eq. 1, applied to a single platform
assumptions:
  - The joint fails by crushing under a central vertical force.
  - The paper gives the two-sided joint only. Here its formula has one platform, evenly loaded, and no eccentricity.
  - The force on each joint comes from the design, and is not checked here.
unit: kN
let:
  eta_m: 1 - (2 - tm / bm) * (tm / bm) / (1 + 2 * Rm / (K2 * Rbw))
  eta_pl: 1 - max(1 - Rbp / Rbw, 0)**2
resistance: Rbw * eta_m * eta_pl * (bpl - delta_pl) * gamma_pl * dj / 1000
load: N
holds:
  "tm <= bm / 2": The formula is for a mortar bed that is thin beside its width.
  "delta_pl < bpl": The slabs would have no bearing.
steps:
  eta_m: {label: Factor for the mortar bed}
  eta_pl: {label: Factor for the slabs' concrete}
variables:
  tm: {mean: 20, std: 5, wear: none, kind: geometry, unit: mm, plausible: [0, 100], symbol: t_m, label: Mortar bed thickness}
  Rm: {dist: lognormal, mean: 20, cov: 0.135, wear: linear, kind: strength, material: mortar, gamma: 1, unit: MPa, plausible: [0, 80], symbol: R_m, label: Mortar strength}
  Rbw: {dist: lognormal, mean: 17, cov: 0.135, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [1, 80], symbol: R_bw, label: Wall concrete strength}
  Rbp: {dist: lognormal, mean: 14.5, cov: 0.135, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [1, 80], symbol: R_bp, label: Slab concrete strength}
  N: {dist: gumbel, mean: 500, cov: 0.1, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Vertical force}
  bm: {mean: 100, std: 0, wear: none, kind: geometry, unit: mm, plausible: [30, 1000], symbol: b_m, label: Mortar bed width}
  bpl: {mean: 100, std: 0, wear: none, kind: geometry, unit: mm, plausible: [20, 1000], symbol: b_pl, label: Total bearing width}
  delta_pl: {mean: 10, std: 0, wear: none, kind: geometry, unit: mm, plausible: [0, 200], label: Slab displacement}
  dj: {mean: 1000, std: 0, wear: none, kind: geometry, unit: mm, plausible: [100, 20000], symbol: d_j, label: Joint length}
  gamma_pl: {mean: 1.0, std: 0, wear: none, kind: model, plausible: [0.1, 1], label: Uneven bearing factor}
  K2: {mean: 1.7647058823529411, std: 0, wear: none, kind: model, plausible: [1, 3], label: Concrete class over strength}
model_error: {mean: 1.0, cov: 0.10}
code_check:
  assumptions:
    - The formula is the paper's, with the concrete's design strength. The factor for the mortar bed takes unfactored strengths.
    - The whole force takes the factor of a variable load, unless it has a factor of its own.
  let:
    eta_m: 1 - (2 - tm / bm) * (tm / bm) / (1 + 2 * characteristic(Rm) / (K2 * characteristic(Rbw)))
