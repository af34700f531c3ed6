format: 1
name: 42CrMo4
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 211000, Su: 1111, RA: 0.6}
cyclic: {K: 1367, n: 0.104}
strain_life: {sigma_f: 1454, b: -0.075, eps_f: 1.508, c: -0.716}
