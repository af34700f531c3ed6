format: 1
name: St 52-3
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 210000, Su: 597, RA: 0.63}
cyclic: {K: 1228, n: 0.185}
strain_life: {sigma_f: 1193, b: -0.11, eps_f: 0.6601, c: -0.553}
