format: 1
name: SAE 1050M, hot forged and cold extruded
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 203000, Sy: 460, Su: 829, RA: 0.34, HB: 220}
cyclic: {K: 1292, n: 0.146}
strain_life: {sigma_f: 1094, b: -0.075, eps_f: 0.309, c: -0.502}
