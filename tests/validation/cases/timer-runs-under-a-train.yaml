# A sound timer, failed because what 0.2 Ω leaves of the pulses had already run it down.
like: base.yaml
virtual:
  receiver: {threshold: 0.26, span: 0.1}
