format: 1
name: SAE 1090, normalized
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 203000, Sy: 735, Su: 1090, RA: 0.14, HB: 259}
cyclic: {K: 1611, n: 0.174}
strain_life: {sigma_f: 1310, b: -0.091, eps_f: 0.25, c: -0.496}
