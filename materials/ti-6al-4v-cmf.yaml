format: 1
name: Ti-6Al-4V, made by the CMF process
family: titanium
units: MPa
source: >-
  Fitted by `fatigue strainlife fit --model all` to the 37 tests of Kaschube et al., Procedia Structural
  Integrity 76 (2026) 19. The tensile values are theirs; the other constants are our fit, not theirs.
  This is not the wrought alloy. Median lives, not design values.
tensile: {E: 116000, Sy: 941.8, Su: 1042.5}
# From the 12 tests at a strain ratio of -1. They are nearly elastic, so K, n, eps_f and c are poorly fixed:
# above about 1% strain the cyclic curve passes Su and means nothing. On all the tests, the rms of lg N is
# 0.32 by swt and 0.55 by morrow.
cyclic: {K: 40859, n: 0.58139, tested_strains: [0.0025, 0.008]}
strain_life: {sigma_f: 2874.7, b: -0.19098, eps_f: 0.011003, c: -0.34288, tested_strains: [0.0025, 0.008]}
# From all 37 tests, at strain ratios -1, 0 and -inf; rms 0.18. The tests fix neither limit well.
equivalent_strain:
  peak: stress
  m: 0.42812
  a0: 4.7580
  a1: 2.8759
  eps_u: 0.015412
  eps_e: 0.00068898
  tested_strains: [0.0013, 0.0083]
