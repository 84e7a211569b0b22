# Materials, and the strength in MPa that each class names.
#
#   gamma      the partial factor on the strength: the Eurocodes' recommended one for persistent situations
#   cov        the scatter of a variable that states none. Our own choice, as in the built-in types.
#   names      what a class gives: the 5% `fractile`, or the `mean`
#   suffix     what may follow a class's name, and says nothing of its strength
#   ambiguous  names that stand for several strengths, the likeliest first. A config settles them under `classes`.

steel:  # the yield strength up to 16 mm thick. Thicker steel has less.
  gamma: 1.0
  cov: 0.08
  source: EN 10025; GOST 27772
  suffix: '(?:JR|J0|J2|K2|N|NL|M|ML|Q|QL|[1-6])?[HW]?(?:\+[A-Z]+)?'
  classes: {S235: 235, S275: 275, S355: 355, S420: 420, S460: 460, C235: 235, C245: 245, C255: 245, C345: 325, C355: 355}

reinforcement:
  gamma: 1.15
  cov: 0.07
  source: EN 1992-1-1; SP 63.13330
  suffix: '[ABC]'
  classes: {B400: 400, B450: 450, B500: 500, B550: 550, A240: 240, A300: 300, A400: 400, A500: 500, A600: 600,
    A-I: 240, A-II: 300, A-III: 400}

concrete:  # on a cylinder. A class B names the cube's strength, and we take the cylinder as 0.8 of it.
  gamma: 1.5
  cov: 0.15
  source: EN 1992-1-1; GOST 26633
  suffix: '(?:[WFП][0-9]+)*'
  classes: {C8/10: 8, C12/15: 12, C16/20: 16, C20/25: 20, C25/30: 25, C28/35: 28, C30/37: 30, C32/40: 32, C35/45: 35,
    C40/50: 40, C45/55: 45, C50/60: 50, C55/67: 55, C60/75: 60, C70/85: 70, C80/95: 80, C90/105: 90,
    B7.5: 6, B10: 8, B12.5: 10, B15: 12, B20: 16, B22.5: 18, B25: 20, B30: 24, B35: 28, B40: 32, B45: 36, B50: 40,
    B55: 44, B60: 48}
  ambiguous:
    C20: {may_be: [C16/20, C20/25], why: it may name the cube or the cylinder}
    C25: {may_be: [C20/25, C25/30], why: it may name the cube or the cylinder}
    C30: {may_be: [C25/30, C30/37], why: it may name the cube or the cylinder}
    C35: {may_be: [C28/35, C35/45], why: it may name the cube or the cylinder}
    C40: {may_be: [C32/40, C40/50], why: it may name the cube or the cylinder}
    C45: {may_be: [C35/45, C45/55], why: it may name the cube or the cylinder}
    C50: {may_be: [C40/50, C50/60], why: it may name the cube or the cylinder}

timber:  # in bending. Glulam takes the factor of solid timber, which is the greater.
  gamma: 1.3
  cov: 0.25
  source: EN 338; EN 14080
  classes: {C14: 14, C16: 16, C18: 18, C20: 20, C22: 22, C24: 24, C27: 27, C30: 30, C35: 35, C40: 40, C45: 45, C50: 50,
    D18: 18, D24: 24, D30: 30, D35: 35, D40: 40, D50: 50, D60: 60, D70: 70,
    GL20h: 20, GL24h: 24, GL28h: 28, GL32h: 32, GL20c: 20, GL24c: 24, GL28c: 28, GL32c: 32}
  ambiguous:
    GS: {may_be: [C16, C14], why: the class of a visual grade depends on the species}
    SS: {may_be: [C24, C18], why: the class of a visual grade depends on the species}

masonry:  # Countries set its factor between 1.5 and 3.0. This one is our own choice.
  gamma: 2.5
  cov: 0.17
  source: EN 1996-1-1

brick:  # a mark is the mean strength in kgf/cm², taken as ten to the MPa
  gamma: 2.5
  cov: 0.15
  names: mean
  source: GOST 530
  classes: {M50: 5, M75: 7.5, M100: 10, M125: 12.5, M150: 15, M175: 17.5, M200: 20, M250: 25, M300: 30}

mortar:  # a European class is the mean strength in MPa, and a Russian mark in kgf/cm²
  gamma: 2.5
  cov: 0.2
  names: mean
  source: EN 998-2; GOST 28013
  classes: {M1: 1, M2: 2, M2.5: 2.5, M5: 5, M6: 6, M12: 12, M15: 15, M20: 20,
    M25: 2.5, M50: 5, M75: 7.5, M100: 10, M150: 15, M200: 20}
  ambiguous:
    M4: {may_be: [0.4, 4], why: a Russian mark is in kgf/cm² and a European class in MPa}
    M10: {may_be: [1, 10], why: a Russian mark is in kgf/cm² and a European class in MPa}
