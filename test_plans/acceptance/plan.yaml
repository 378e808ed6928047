format: 1
title: Acceptance test of a high voltage impulse track circuit
standard: sps20
subject: track-circuit
enquiry: default
rehearse: true
requirements:
  - SPS20-3.1-shunt
  - SPS20-3.1-broken-rail
  - SPS20-3.2.1-asymmetry
  - SPS20-3.2.1-peak
  - SPS20-3.2.2-rate
  - SPS20-3.2.2-release
  - SPS20-3.2.2-power
  - SPS20-3.5.1-ballast
  - SPS20-3.5.3-pickup-delay
  - SPS20-3.6-case-insulation
