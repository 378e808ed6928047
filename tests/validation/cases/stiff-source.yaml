# Takes 60.5 W into a perfect short at −10 °C, and 59.2 W into the rig's 0.01 Ω.
like: base.yaml
virtual:
  transmitter:
    {high_v: 44.14, ratio: 3.75, high_ms: 2.66, low_ms: 13.65, source_ohm: 0.351, pulses_per_s: 3.58,
     supply_exponent: 0.868, rate_supply_exponent: 0.034, peak_percent_per_c: -0.07,
     rate_percent_per_c: -0.15, idle_w: 5.15, efficiency: 0.813}
  receiver: {input_ohm: 89, threshold: 0.616, span: 0.054, ratio_tolerance: 2.96, width_tolerance: 2.94}
  bond_mh: 40
  cable_ohm: 0.058
