format: 1
name: SAE 8620, 326 HB
family: steel
units: MPa
source: >-
  "A comprehensive evaluation of conventional methods for estimation of fatigue parameters of steels
  from their monotonic properties". Second-hand, typical data, read in a public compilation; not
  design values.
tensile: {E: 212000, Su: 991, RA: 0.54, HB: 326}
cyclic: {K: 1872, n: 0.1829}
strain_life: {sigma_f: 1639, b: -0.1007, eps_f: 0.469, c: -0.5473}
