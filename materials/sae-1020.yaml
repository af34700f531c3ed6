format: 1
name: SAE 1020
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 207000, Su: 502, RA: 0.64}
cyclic: {K: 1171, n: 0.2101}
strain_life: {sigma_f: 1055, b: -0.1166, eps_f: 0.565, c: -0.5465}
