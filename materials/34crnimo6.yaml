format: 1
name: 34CrNiMo6 steel, axial fatigue limits at 2e6 cycles
family: steel
units: MPa
source: >-
  Strengths and limits measured by Pallares-Santasmartas et al., Metals 8 (2018) 213, on one batch.
  Second-hand: not read in the paper itself.
tensile: {Sy: 1084, Su: 1210}
# The measured limits, as mean and amplitude: (-216, 647), (0, 615), (181, 542) and (522, 472).
mean_stress:
  model: cai-xu
  limit: 613.0
  eta: 0.5579
  alpha: 5.02
  tested_means: [0, 522]
  source: >-
    Fitted with `fatigue fit-limit` to the three limits at zero and tensile mean of Pallares-Santasmartas et al.,
    Metals 8 (2018) 213. They do not determine alpha: this is the smallest value that they allow,
    and with it the curve misses them by up to 9.6 MPa.
