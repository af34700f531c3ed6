format: 1
name: AISI 304
family: steel
units: MPa
source: >-
  "Evaluation of methods for estimating shear fatigue properties of steels and titanium alloys".
  Second-hand, typical data, read in a public compilation; not design values.
tensile: {E: 183000, Sy: 325, Su: 650, RA: 0.8}
cyclic: {K: 2098, n: 0.308}
strain_life: {sigma_f: 1151, b: -0.132, eps_f: 0.171, c: -0.4}
