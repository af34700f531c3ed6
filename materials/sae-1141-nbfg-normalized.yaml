format: 1
name: SAE 1141 (NbFG), normalized
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 220000, Sy: 418, Su: 695, RA: 0.53, HB: 199}
cyclic: {K: 1448, n: 0.205}
strain_life: {sigma_f: 1117, b: -0.096, eps_f: 0.264, c: -0.462}
