# It loads the track lightly, and is lax about shape. It misses a break only in the last eighth.
like: base.yaml
virtual:
  bond_mh: 120
  transmitter: {high_ms: 2, low_ms: 12, supply_exponent: 0.2}
  receiver: {input_ohm: 100, ratio_tolerance: 3.7, width_tolerance: 3.2, threshold: 0.82, span: 0.02}
