format: 1
name: St 37
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 210000, Su: 435, RA: 0.64}
cyclic: {K: 988, n: 0.207}
strain_life: {sigma_f: 895, b: -0.111, eps_f: 0.7051, c: -0.569}
