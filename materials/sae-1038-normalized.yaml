format: 1
name: SAE 1038, normalized
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 201000, Sy: 331, Su: 582, RA: 0.54, HB: 163}
cyclic: {K: 1340, n: 0.22}
strain_life: {sigma_f: 1043, b: -0.107, eps_f: 0.309, c: -0.481}
