# Its detectors let go at different times, so 0.2 Ω drops the relay if it lands at once. Eased in,
# it does not.
like: base.yaml
virtual:
  receiver: {threshold: 0.17, span: 0.25, high_hold_s: 0.6, low_hold_s: 0.75}
