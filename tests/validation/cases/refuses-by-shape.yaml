# Sound. The leak round a break is taller than what holds its relay, but too misshapen to be taken.
like: base.yaml
virtual:
  bond_mh: 37
  receiver: {input_ohm: 250, ratio_tolerance: 2.2}
