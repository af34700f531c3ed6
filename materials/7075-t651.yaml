format: 1
name: 7075-T651 aluminium
family: aluminium
units: MPa
source: >-
  Fitted by `fatigue strainlife fit --model all` to the 131 axial tests of Zhao and Jiang, Int J Fatigue 30
  (2008) 834, less 8 run-outs. The tensile values are theirs; the other constants are our fit, not theirs.
  Median lives, not design values.
tensile: {E: 71700, Sy: 501, Su: 561, RA: 0.291}
# From the 74 fully reversed failures. Two straight lines describe this alloy only roughly: b / c is 0.14,
# against a measured n of 0.058. On all the tests, the rms of lg N is 0.52 by morrow and 0.78 by swt, which
# gives far too long a life where the mean is strongly compressive.
cyclic: {K: 754.79, n: 0.058260, tested_strains: [0.0021, 0.04]}
strain_life: {sigma_f: 1204.3, b: -0.13615, eps_f: 0.71070, c: -0.98110, tested_strains: [0.0021, 0.04]}
# From the 122 failures with a tensile peak; rms 0.34. The tests fix neither limit, so eps_u and eps_e only
# shape the curve, and are not a fracture strain or a fatigue limit.
equivalent_strain:
  peak: stress
  m: 0.65898
  a0: 3.1678
  a1: 12.142
  eps_u: 3.7688
  eps_e: 2.9773e-05
  tested_strains: [0.0011, 0.04]
