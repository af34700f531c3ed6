format: 1
name: 7075-T6 aluminium, unnotched sheet
family: aluminium
units: ksi
source: >-
  MIL-HDBK-5J, equivalent stress equation for unnotched sheet. Second-hand: read in a public
  transcription, not in the handbook. The range of stresses and ratios that it covers is not recorded here.
# The handbook has lg N = A1 + A2 lg(max (1 - R)^A3 - A4), with A1 14.86, A2 -5.8, A3 0.49 and A4 0.
sn:
  model: stromeyer
  stress: amplitude
  m: 5.8  # -A2
  lgC: 14.00447275  # A1 + A2 A3 lg 2
  limit: 0  # A4 / 2^A3
  scatter: 0.41
mean_stress:
  model: walker
  gamma: 0.49  # A3
