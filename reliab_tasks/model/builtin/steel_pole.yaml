label: Steel pole in wind
source: First yield of a tube; wind and model errors from the JCSS Probabilistic Model Code
assumptions:
  - A round tube bends at the ground, where its wall thins evenly. A door opening, the base plate, the foundation, fatigue and the pole's weight are not covered.
  - The wind is the peak pressure at the top. It acts on the whole height, and the shaft is as wide throughout as at its base.
  - A wall worn past the limit of local buckling, D/t = 90 · 235 / fy, carries a stress that falls in proportion to its thickness. That rule is our own.
unit: kN·m
let:
  W: pi / 32 * (D**4 - (D - 2 * t)**4) / D
  buckling: 90 * 235 * abs(t) / D
  stress: min(fy, buckling)
  sign_height: where(H_sign > 0, H_sign, H)
  area_moment: c_shaft * D / 1000 * H**2 / 2 + c_top * A * H + c_sign * A_sign * sign_height
resistance: stress * W / 1e6
load: theta_w * c_dyn * q * area_moment
holds:
  # On the wall when new, so that a worn pole keeps its β. `fy` is a mean here, and that of S235 is about 270.
  "D / t0 <= 90 * 270 / fy": A tube built so thin buckles locally before it yields. Check its diameter and its wall when new.
  "t <= D / 4": The wall is too thick for the diameter. Check the unit of each.
  "H_sign <= H": The sign would be above the top of the pole.
steps:
  W: {unit: mm³, label: Section modulus}
  buckling: {symbol: sigma_cr, unit: MPa, label: Stress at which the wall buckles}
  stress: {symbol: sigma_u, unit: MPa, label: Limiting stress}
  sign_height: {symbol: z_s, unit: m, label: Height of the sign's centre}
  area_moment: {symbol: M_A, unit: m³, label: Moment of the areas in the wind}
variables:
  fy: {dist: lognormal, mean: 280, cov: 0.08, wear: none, kind: strength, material: steel, unit: MPa, plausible: [120, 1200], symbol: f_y, label: Yield strength}
  t: {mean: 4, cov: 0.04, wear: linear, typical_loss: 0.85, kind: geometry, unit: mm, plausible: [0, 60], label: Remaining wall thickness}
  D: {mean: 168.3, std: 0, wear: none, kind: geometry, unit: mm, plausible: [40, 2500], label: Outer diameter at the base}
  H: {mean: 10, std: 0, wear: none, kind: geometry, unit: m, plausible: [1, 60], label: Height of the pole}
  A: {mean: 0.25, std: 0, wear: none, kind: geometry, unit: m², plausible: [0, 30], label: Area carried at the top}
  A_sign: {mean: 0, std: 0, wear: none, kind: geometry, unit: m², plausible: [0, 60], symbol: A_s, label: Area of a sign or banner}
  H_sign: {mean: 0, std: 0, wear: none, kind: geometry, unit: m, plausible: [0, 60], symbol: H_s, label: Height of the sign's centre; 0 for the top}
  q: {dist: gumbel, mean: 0.75, cov: 0.14, period: 50, wear: none, kind: load, unit: kPa, plausible: [0.1, 10], label: Peak wind pressure at the top}
  c_shaft: {mean: 0.8, std: 0, wear: none, measurable: false, kind: model, plausible: [0.3, 2.5], symbol: c_p, label: Force coefficient of the shaft}
  c_top: {mean: 1, std: 0, wear: none, measurable: false, kind: model, plausible: [0.3, 2.5], symbol: c_t, label: Force coefficient of the area at the top}
  c_sign: {mean: 1.8, std: 0, wear: none, measurable: false, kind: model, plausible: [0.3, 2.5], symbol: c_s, label: Force coefficient of the sign}
  c_dyn: {mean: 1.1, std: 0, wear: none, measurable: false, kind: model, plausible: [0.7, 2.5], symbol: c_d, label: Factor for sway in gusts}
  t0: {design_of: t, wear: none, measurable: false, kind: geometry, unit: mm, label: Wall thickness when new}
  theta_w: {dist: lognormal, mean: 0.8, cov: 0.23, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the wind's force}
model_error: {mean: 1.0, cov: 0.05}
code_check:
  source: EN 1993-1-1, 6.2.5
  assumptions:
    - The section is elastic, and the wind takes the factor of a variable load. This is not the check of EN 40 for lighting columns.
    - Past the limit of local buckling the code asks for a check as a shell. Our own rule stands in for it.
  let:
    stress: min(characteristic(fy), buckling) / gamma(fy)
