label: Reinforced concrete in shear, with stirrups
source: EN 1992-1-1, eq. 6.8 and 6.9; model error from tests compiled by Fu and Feng (2021)
assumptions:
  - Upright stirrups and concrete struts carry the shear, at the best angle with a cotangent from 1 to 2.5. There is no axial force, and the tension bars are anchored.
  - In tests, heavy stirrups carry less than the code's formula gives. The factor theta_web corrects that. It and the model error are fitted to slender beams, most of them corroded.
  - Stirrup loss is read as the remaining diameter. The concrete's own share is not added, so a beam with little left of its stirrups is stronger than it seems.
unit: kN
let:
  smeared: n * pi * dw * abs(dw) / 4 * fy / (b * s)
  theta_web: sqrt(0.75 / max(smeared, 0.75))
  ties: theta_web * smeared
  nu: 0.6 * (1 - fc / 250)
  cot: sqrt(min(max(nu * fc / max(ties, 1e-6) - 1, 1), 2.5**2))
resistance: min(ties * cot, nu * fc / (cot + 1 / cot)) * b * 0.9 * d / 1000
load: theta_E * (G + Q)
holds:
  "s <= d": Stirrups so far apart may miss the crack. Check the beam as one without stirrups.
  "fc <= 90": EN 1992-1-1 covers no stronger concrete.
  "n * dw <= b / 2": So many bars would not fit in the section. Check their number, their diameter and its width.
steps:
  smeared: {symbol: q_w, unit: MPa, label: Stirrups' force over the web's area}
  theta_web: {symbol: theta_w, label: Model correction for heavy stirrups}
  ties: {symbol: v_s, unit: MPa, label: "Stirrups' share, corrected"}
  nu: {label: Strength factor of cracked concrete}
  cot: {symbol: c, label: Cotangent of the struts' angle}
variables:
  fy: {dist: lognormal, mean: 450, cov: 0.07, wear: none, kind: strength, material: reinforcement, unit: MPa, plausible: [150, 1200], symbol: f_y, label: Yield strength of the stirrups}
  fc: {dist: lognormal, mean: 30, cov: 0.15, wear: linear, kind: strength, material: concrete, unit: MPa, plausible: [3, 120], symbol: f_c, label: Concrete strength}
  dw: {mean: 8, cov: 0.02, wear: linear, typical_loss: 1.2, kind: geometry, unit: mm, plausible: [0, 32], symbol: d_w, label: Remaining stirrup diameter}
  s: {mean: 200, std: 0, wear: none, kind: geometry, unit: mm, plausible: [30, 1500], label: Stirrup spacing}
  n: {mean: 2, std: 0, wear: none, kind: geometry, plausible: [1, 100], label: Legs of a stirrup}
  d: {mean: 450, std: 10, wear: none, kind: geometry, unit: mm, plausible: [80, 6000], label: Effective depth}
  b: {mean: 300, std: 0, wear: none, kind: geometry, unit: mm, plausible: [40, 30000], label: Width}
  G: {mean: 46, cov: 0.1, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Permanent force}
  Q: {dist: gumbel, mean: 23, cov: 0.25, period: 50, wear: none, kind: load, unit: kN, plausible: [0, 100000], label: Variable force}
  theta_E: {dist: lognormal, mean: 1, cov: 0.1, characteristic: 1, wear: none, measurable: false, kind: model, label: Model error of the load effect}
model_error: {mean: 1.4, cov: 0.30}
code_check:
  source: EN 1992-1-1, 6.2.3
  assumptions:
    - The lever arm is 0.9 d. The struts carry 0.6 (1 − fck / 250) of the design strength, with αcc of 1.0.
    - The code's check leaves out theta_web, so it flatters heavy stirrups.
  let:
    nu: 0.6 * (1 - characteristic(fc) / 250)
    theta_web: "1"
