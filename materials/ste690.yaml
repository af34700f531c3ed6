format: 1
name: StE 690
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 214000, Su: 872, RA: 0.58}
cyclic: {K: 1167, n: 0.128}
strain_life: {sigma_f: 1191, b: -0.09, eps_f: 0.9113, c: -0.674}
