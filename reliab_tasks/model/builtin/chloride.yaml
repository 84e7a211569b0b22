label: Chloride reaching the bars
source: Fick's second law; critical content from the fib Model Code for Service Life Design
assumptions:
  - The limit is that chloride at the bars reaches the critical content, so that they can begin to rust. It is not a collapse.
  - At depth x the content is C0 + (Cs − C0) erfc(x / front), where front = 2√(Dt). The load is the depth of the critical content.
  - Contents are in % of the cement's mass. The surface content stays as it is, and cracks are not covered.
limit: durability
unit: mm
let:
  share: max(Ccrit - C0, 1e-6) / max(Cs - C0, 0.01)
  root: erfcinv(min(share, 1)) - sqrt(pi) / 2 * max(share - 1, 0)
  reach: (root + sqrt(root**2 + 0.004)) / 2
  cast_in: 1e4 * max(C0 - Ccrit, 0)
resistance: cover
load: front * reach + cast_in
steps:
  share: {symbol: r, label: Critical content over that at the surface}
  root: {symbol: z, label: "Depth of the critical content, over that of penetration"}
  reach: {symbol: z_1, label: "The same, kept above zero"}
  cast_in: {symbol: x_0, unit: mm, label: Allowance for chloride in the mix}
variables:
  cover: {mean: 50, std: 8, wear: none, kind: geometry, unit: mm, plausible: [0, 250], symbol: c, label: Concrete cover}
  front: {dist: lognormal, mean: 1, cov: 0.25, wear: sqrt, typical_loss: 60, measurable: true, kind: strength, unit: mm, plausible: [0, null], symbol: x_f, label: Depth of chloride penetration}
  Cs: {dist: lognormal, mean: 3, cov: 0.4, wear: none, measurable: true, kind: load, unit: "%", plausible: [0, 50], symbol: C_s, label: Chloride at the surface}
  C0: {mean: 0.05, std: 0, wear: none, measurable: true, kind: strength, unit: "%", plausible: [0, 10], label: Chloride in the mix}
  Ccrit: {dist: beta, mean: 0.6, std: 0.15, low: 0.2, high: 2, wear: none, measurable: false, kind: strength, unit: "%", plausible: [0.05, 5], symbol: C_cr, label: Critical chloride content}
