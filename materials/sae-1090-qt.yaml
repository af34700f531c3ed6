format: 1
name: SAE 1090, quenched and tempered
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 217000, Sy: 650, Su: 1147, RA: 0.22, HB: 309}
cyclic: {K: 1873, n: 0.176}
strain_life: {sigma_f: 1878, b: -0.12, eps_f: 0.7, c: -0.6}
