# Made for single rail alone. It misses a break near two thirds of 500 m, and none nearer an end.
like: base.yaml
virtual:
  receiver: {input_ohm: 20, threshold: 0.218, span: 0.01}
