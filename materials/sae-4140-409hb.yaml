format: 1
name: SAE 4140, 409 HB
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 203000, Su: 1248, RA: 0.48, HB: 409}
cyclic: {K: 1696, n: 0.1101}
strain_life: {sigma_f: 1601, b: -0.0674, eps_f: 1.267, c: -0.7207}
