format: 1
name: SAE 1141 (AlFG), quenched and tempered
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 227000, Sy: 814, Su: 925, RA: 0.59, HB: 277}
cyclic: {K: 1277, n: 0.124}
strain_life: {sigma_f: 1127, b: -0.066, eps_f: 0.309, c: -0.514}
