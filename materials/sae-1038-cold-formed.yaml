format: 1
name: SAE 1038, cold formed
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 219000, Sy: 359, Su: 652, RA: 0.53, HB: 185}
cyclic: {K: 1420, n: 0.222}
strain_life: {sigma_f: 1004, b: -0.098, eps_f: 0.202, c: -0.44}
