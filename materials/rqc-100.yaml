format: 1
name: RQC-100
family: steel
units: MPa
source: >-
  The SAE keyhole test programme, as the lcf-strain-life package quotes it. Second-hand, typical data,
  read in a public compilation; not design values.
tensile: {E: 203000, Su: 820}
cyclic: {K: 1131.6, n: 0.1}
strain_life: {sigma_f: 1160, b: -0.075, eps_f: 1.06, c: -0.75}
