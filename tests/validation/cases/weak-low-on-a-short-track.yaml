# At 70 °C and 102 V it picks its relay on 1000 m, and just fails to on 50 m of double rail.
like: base.yaml
virtual:
  transmitter:
    {high_v: 56.59, ratio: 2.937, high_ms: 1.789, low_ms: 13.33, source_ohm: 1.012, pulses_per_s: 5.37,
     supply_exponent: 0.617, peak_percent_per_c: -0.232, rate_percent_per_c: 0.02}
  receiver:
    {input_ohm: 126, threshold: 0.624, span: 0.164, output: 1.066, ratio_tolerance: 3.92,
     width_tolerance: 2.84, crosstalk: 0.041, leakage_at_70c: 0.0514}
  bond_mh: 42.96
  cable_ohm: 0.29
