format: 1
name: Man-Ten
family: steel
units: MPa
source: >-
  The SAE keyhole test programme, as the lcf-strain-life package quotes it. Second-hand, typical data,
  read in a public compilation; not design values.
tensile: {E: 203000, Sy: 325, Su: 565}
cyclic: {K: 1200.6, n: 0.2}
strain_life: {sigma_f: 915, b: -0.095, eps_f: 0.26, c: -0.47}
