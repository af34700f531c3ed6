format: 1
name: X5CrNiMo18-10
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 210000, Su: 587, RA: 0.78}
cyclic: {K: 1644, n: 0.299}
strain_life: {sigma_f: 1491, b: -0.17, eps_f: 0.708, c: -0.568}
