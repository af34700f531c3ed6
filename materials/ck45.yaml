format: 1
name: Ck 45
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 206000, Su: 844, RA: 0.64}
cyclic: {K: 1217, n: 0.138}
strain_life: {sigma_f: 1057, b: -0.075, eps_f: 0.34, c: -0.536}
