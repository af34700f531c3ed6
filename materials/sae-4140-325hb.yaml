format: 1
name: SAE 4140, 325 HB
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 207000, Su: 1043, RA: 0.61, HB: 325}
cyclic: {K: 1460, n: 0.1254}
strain_life: {sigma_f: 1467, b: -0.0834, eps_f: 0.956, c: -0.6551}
