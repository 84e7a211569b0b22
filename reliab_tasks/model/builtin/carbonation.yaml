label: Carbonation of the cover
source: A front that advances as the square root of age
assumptions:
  - The limit is that the front reaches the bars, so that they can begin to rust. It is not a collapse.
  - 5 mm is added to both sides so that new concrete has a finite reserve. It does not change β.
  - Cracks, where the front runs ahead, are not covered.
limit: durability
unit: mm
resistance: cover + 5
load: depth + 5
variables:
  cover: {mean: 35, std: 8, wear: none, kind: geometry, unit: mm, plausible: [0, 250], symbol: c, label: Concrete cover}
  depth: {mean: 0, std: 2, wear: sqrt, typical_loss: 20, measurable: true, kind: strength, unit: mm, plausible: [0, 500], symbol: x_c, label: Carbonation depth}
