# Sound, yet failed once: a narrowed segment was played with so few samples that it came out wider.
like: base.yaml
virtual:
  transmitter: {high_v: 89, ratio: 6.6, high_ms: 1.21, low_ms: 8.6, source_ohm: 1.07}
  receiver: {input_ohm: 154, width_tolerance: 2.95}
