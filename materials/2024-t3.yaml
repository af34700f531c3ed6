format: 1
name: 2024-T3 aluminium, unnotched sheet
family: aluminium
units: ksi
source: >-
  MIL-HDBK-5J, equivalent stress equation for unnotched sheet. Second-hand: read in a public
  transcription, not in the handbook. The range of stresses and ratios that it covers is not recorded here.
# The handbook has lg N = A1 + A2 lg(max (1 - R)^A3 - A4), with A1 11.1, A2 -3.97, A3 0.56 and A4 15.8.
sn:
  model: stromeyer
  stress: amplitude
  m: 3.97  # -A2
  lgC: 10.43075011  # A1 + A2 A3 lg 2
  limit: 10.71717419  # A4 / 2^A3
  scatter: 0.38
mean_stress:
  model: walker
  gamma: 0.56  # A3
