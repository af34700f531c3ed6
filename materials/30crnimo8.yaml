format: 1
name: 30CrNiMo8
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 206000, Su: 910, RA: 0.66}
cyclic: {K: 972, n: 0.085}
strain_life: {sigma_f: 1087, b: -0.07, eps_f: 1.312, c: -0.705}
