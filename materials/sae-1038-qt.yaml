format: 1
name: SAE 1038, quenched and tempered
family: steel
units: MPa
source: >-
  Roessle and Fatemi, "Strain-controlled fatigue properties of steels and some simple approximations".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 219000, Sy: 410, Su: 649, RA: 0.67, HB: 195}
cyclic: {K: 1330, n: 0.208}
strain_life: {sigma_f: 1009, b: -0.097, eps_f: 0.225, c: -0.46}
