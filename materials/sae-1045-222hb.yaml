format: 1
name: SAE 1045, 222 HB
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 209000, Su: 747, RA: 0.62, HB: 222}
cyclic: {K: 1302, n: 0.1744}
strain_life: {sigma_f: 1346, b: -0.1086, eps_f: 1.174, c: -0.6192}
