# Pulses faster as the supply falls, so in the cold it takes most power where its pulse is lowest.
like: base.yaml
virtual:
  transmitter:
    {high_v: 170, pulses_per_s: 3, supply_exponent: 0.1, rate_supply_exponent: -1, peak_percent_per_c: -0.2}
