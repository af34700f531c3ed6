format: 1
name: SAE 5160, 430 HB
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 203000, Su: 1584, RA: 0.397, HB: 430}
cyclic: {K: 1964, n: 0.099}
strain_life: {sigma_f: 2054, b: -0.081, eps_f: 1.571, c: -0.821}
