# Every key of card format 1. The values only show the form, and describe no real material. Never edit this file.
format: 1
name: Example steel
family: steel
units: MPa
source: made up for a test
tensile: {E: 203000, Sy: 325, Su: 565, RA: 0.6, HB: 150, fracture_strength: 1000, fracture_ductility: 0.9, K: 900, n: 0.2}
sn:
  model: basquin
  stress: amplitude
  ratio: -1
  m: 5
  S: 200
  N: 1e6
  knee: 1e6
  m2: 9
  cutoff: 1e8
  onset: 5e6
  scatter: 0.2
  limit_scatter: 0.03
  survival: 0.5
  thickness: {reference: 25, exponent: 0.2}
  kf: 1
  valid_stresses: [100, 450]
  source: a section's own
mean_stress:
  model: cai-xu
  limit: 150
  eta: 0.4
  alpha: 3
  gamma: 0.65
  M: 0.3
  tested_means: [0, 450]
  compression_credit: false
  hyperbola_strength: Su
  lives: [{life: 1e5, limit: 240, eta: 0.5, alpha: 2.5, tested_means: [0, 300]}]
cyclic: {K: 1200, n: 0.2, tested_strains: [0.002, 0.02]}
strain_life: {sigma_f: 915, b: -0.095, eps_f: 0.26, c: -0.47, tested_strains: [0.002, 0.02]}
equivalent_strain: {peak: strain, m: 0.5, a0: 4, a1: 2, eps_u: 0.2, eps_e: 0.002, tested_strains: [0.002, 0.02]}
skeleton: {Sy: 300, K: 600, n: 0.5}
transient:
  surface: polynomial
  skeleton: {Sy: 300, K: 600, n: 0.5}
  tests: [{strain_amplitude: 0.004, strain_ratio: -1, reversals: [2, 10000]}]
  A1: [[10]]
  A2: [[5]]
  A3: [[0]]
  A4: [[0]]
