# With a mast earthed at each end of one rail, misses a train a third of the way along.
like: base.yaml
virtual:
  transmitter:
    {high_v: 46.7, ratio: 4.153, high_ms: 2.647, low_ms: 14.59, source_ohm: 0.437, pulses_per_s: 4.2,
     supply_exponent: 0.04}
  receiver:
    {input_ohm: 37.1, threshold: 0.3514, span: 0.128, output: 1.236, ratio_tolerance: 1.8,
     width_tolerance: 2.19, crosstalk: 0.199, leakage_at_70c: 0.047}
  bond_mh: 267
  cable_ohm: 0.2445
