# What release 0.1.0 printed in its returnables and assumed in its runs. Never edit it:
# the catalogue in use is fixtures/standards/sps20.yaml.
format: 1
standard: SPS 20
title: High voltage impulse track circuits
revision: Issue 1 Revision 2, May 2005
limits:
  drop shunt: {clause: '3.1', unit: Ω, lower: 0.2}
  high pulse peak: {clause: 3.2.1, unit: V, upper: 200}
  high to low peak ratio: {clause: 3.2.1, unit: '', lower: 2}
  low to high width ratio: {clause: 3.2.1, unit: '', lower: 2}
  longest gap between pulses: {clause: 3.2.2, unit: s, upper: 0.5}
  release time: {clause: 3.2.2, unit: s, upper: 1}
  transmitter power: {clause: 3.2.2, unit: W, upper: 60}
  receiver voltage error: {clause: 3.5.2, unit: '%', lower: -10, upper: 10}
  pick-up delay: {clause: 3.5.3, unit: s, lower: 0.9, upper: 1.5}
  change from baseline: {clause: 3.5.3, unit: '%', lower: -10, upper: 10}
  case insulation: {clause: '3.6', unit: MΩ, lower: 10}
  steady voltage: {clause: '3.6', unit: V, upper: 120}
figures:
  single rail lengths:
    clause: 3.2.8
    value: [50, 250, 500]
    unit: m
  double rail lengths:
    clause: 3.2.8
    value: [50, 500, 1000]
    unit: m
  nominal supply: {clause: 3.5.1, value: 120, unit: V}
  lowest supply: {clause: 3.5.1, value: 102, unit: V, harder: lower}
  highest supply: {clause: 3.5.1, value: 138, unit: V, harder: higher}
  nominal frequency: {clause: 3.5.1, value: 50, unit: Hz}
  supply frequencies:
    clause: 3.5.1
    value: [49, 51]
    unit: Hz
  wet ballast: {clause: 3.5.1, value: 1.5, unit: Ω·km, harder: lower}
  dry ballast: {clause: 3.5.1, value: 100, unit: Ω·km, harder: higher}
  ballast steps:
    clause: '3.1'
    value: [3, 5, 10, 20, 50]
    unit: Ω·km
  minimum shunt: {clause: '3.1', value: the drop shunt is at least the limit}
  broken rail with earthed masts:
    clause: '3.1'
    value: reported, not judged
    choices: ['reported, not judged', judged]
    harder: higher
  immediately: {clause: '3.1', value: 2, unit: s, harder: lower}
  permanently: {clause: '3.1', value: 60, unit: s, harder: higher}
  part-way cable faults: {clause: '3.1', value: the rig's series and leakage resistors}
  structure earths:
    clause: 3.2.7
    value: [0.1, 1, 10, 100]
    unit: Ω
  typical peak: {clause: 3.2.1, value: 120, unit: V}
  distortion factor: {clause: 3.2.3, value: 4, harder: lower}
  pulse record: {clause: 3.2.2, value: 10, unit: s, harder: higher}
  release trials: {clause: 3.2.2, value: 6, harder: higher}
  power integration: {clause: 3.2.2, value: 30, unit: s, harder: higher}
  chopper level: {clause: 3.2.1, value: 5, unit: V rms, harder: higher}
  chopper band:
    clause: 3.2.1
    value: [50, 2000]
    unit: Hz
  chopper step: {clause: 3.2.1, value: 4, unit: '%', harder: lower}
  dc offset: {clause: 3.2.5, value: 15, unit: V, harder: higher}
  ripple base: {clause: 3.2.5, value: 150, unit: V, harder: higher}
  ripple levels:
    clause: 3.2.5
    value: [4.04, 0.99, 0.44, 0.25]
    unit: '%'
    harder: higher
  ac traction frequency: {clause: 3.2.6, value: 50, unit: Hz}
  ac traction level: {clause: 3.2.6, value: 10, unit: V rms, harder: higher}
  ac traction harmonics:
    clause: 3.2.6
    value: [1, 3, 5, 7, 9, 11, 13, 15]
  outdoor temperatures:
    clause: '3.4'
    value: [-10, 50]
    unit: °C
  indoor temperatures:
    clause: '3.4'
    value: [0, 70]
    unit: °C
  humid temperature: {clause: '3.4', value: 50, unit: °C, harder: higher}
  humidity: {clause: '3.4', value: 90, unit: '%', harder: higher}
  soak time: {clause: '3.4', value: 7200, unit: s, harder: higher}
  solar radiation: {clause: '3.4', value: 10.7, unit: W/m², harder: higher}
  withstand time: {clause: 3.5.3, value: 300, unit: s, harder: higher}
  insulation test voltage: {clause: '3.6', value: 500, unit: V, harder: higher}
  steady voltage at the supply: {clause: '3.6', value: supply terminals excluded}
  settling time: {clause: '3.1', value: 2, unit: s}
  steady time: {clause: '3.1', value: 1, unit: s, harder: higher}
  stimulus dwell: {clause: 3.2.1, value: 3, unit: s, harder: higher}
  longest wait for pick-up: {clause: 3.5.3, value: 10, unit: s}
  room temperature: {clause: '3.4', value: 23, unit: °C}
requirements:
- id: SPS20-1-complete-sets
  clause: '1'
  title: Complete sets
  force: shall
  methods: [inspect]
  checks: Each track circuit arrives as a whole set.
- id: SPS20-1-prototype
  clause: '1'
  title: Prototype
  force: shall
  methods: [document]
  checks: A prototype was supplied.
  applies: &id001 {when: new to the Principal, otherwise: The Principal already uses this equipment.}
- id: SPS20-1-costs
  clause: '1'
  title: Supplier's costs
  force: shall
  methods: [document]
  checks: The supplier carries the costs of prototypes, redesign and transit damage.
- id: SPS20-1-other-approvals
  clause: '1'
  title: Other railways' approvals
  force: should
  methods: [document]
  checks: The offer says which other railways use or have approved the equipment.
  applies: *id001
- id: SPS20-1-central-location
  clause: '1'
  title: Central housing
  force: prefer
  methods: [document]
  checks: Transmitters and receivers can be housed centrally.
- id: SPS20-2-standards
  clause: '2'
  title: Standards of manufacture
  force: shall
  methods: [document]
  checks: Built and tested to Australian standards, or British where there are none.
- id: SPS20-3.1-shunt
  clause: '3.1'
  title: Train shunt
  force: shall
  methods: [test]
  checks: The drop shunt is found at both ends and three points between, on dry ballast at the highest
    supply. The prevent shunt and the effect of ballast are reported.
  limits: [drop shunt]
- id: SPS20-3.1-broken-rail
  clause: '3.1'
  title: Broken rail
  force: shall
  methods: [test]
  checks: The relay drops with either rail open, at three points and from wet to dry ballast. The traction
    rail of a single rail circuit is exempt.
- id: SPS20-3.1-polarity
  clause: '3.1'
  title: Polarity and block joints
  force: shall
  methods: [test]
  checks: Polarity can be reversed. A neighbour's opposite pulses never pick the relay. With the block
    joints failed, at least one of the two circuits shows occupied.
- id: SPS20-3.1-fail-safe
  clause: '3.1'
  title: Failure to safety
  force: shall
  methods: [test, document]
  checks: With each cable and each listed component open, shorted or part-way, this circuit or its neighbour
    shows occupied at once and stays so. A failure analysis is on file.
- id: SPS20-3.2.1-asymmetry
  clause: 3.2.1
  title: Pulse asymmetry
  force: shall
  methods: [test]
  checks: One segment of the pulse is higher and shorter than the other, and of opposite sign.
  limits: [high to low peak ratio, low to high width ratio]
- id: SPS20-3.2.1-peak
  clause: 3.2.1
  title: Pulse peak
  force: shall
  methods: [test]
  checks: The tallest high pulse at either end of the rails, on dry ballast at the highest supply. The
    peak at nominal supply is reported beside the typical value.
  limits: [high pulse peak]
- id: SPS20-3.2.1-chopper
  clause: 3.2.1
  title: Chopper immunity
  force: shall
  methods: [test]
  checks: Swept chopper interference never picks the relay of an occupied track, nor drops that of a clear
    one.
- id: SPS20-3.2.2-rate
  clause: 3.2.2
  title: Pulse rate
  force: shall
  methods: [test]
  checks: The longest gap between pulses at each corner. Silence at either end of the record counts as
    a gap.
  limits: [longest gap between pulses]
- id: SPS20-3.2.2-release
  clause: 3.2.2
  title: Release time
  force: shall
  methods: [test]
  checks: From shunt applied to relay down, timed on the oscilloscope. The worst of trials spread over
    the pulse cycle is judged.
  limits: [release time]
- id: SPS20-3.2.2-switch-failure
  clause: 3.2.2
  title: Transmitter switch failure
  force: shall
  methods: [test]
  checks: With the transmitter's switch stuck open or closed, the relay drops and stays down.
- id: SPS20-3.2.2-power
  clause: 3.2.2
  title: Transmitter power
  force: shall
  methods: [test]
  checks: True mean power, integrated over many pulses, at each supply voltage with the track wet, dry
    and shunted at the feed. Apparent power is reported.
  limits: [transmitter power]
- id: SPS20-3.2.2-battery
  clause: 3.2.2
  title: Battery feed
  force: prefer
  methods: [document]
  checks: The transmitter can run from a battery.
- id: SPS20-3.2.3-passive
  clause: 3.2.3
  title: Passive receiver
  force: prefer
  methods: [inspect]
  checks: The receiver needs no supply.
- id: SPS20-3.2.3-no-latch
  clause: 3.2.3
  title: No latching
  force: shall
  methods: [test, document]
  checks: When pulses stop, the relay drops and stays down. The design has no latching element.
- id: SPS20-3.2.3-segments
  clause: 3.2.3
  title: Both segments needed
  force: shall
  methods: [test]
  checks: The equipment's own pulse, played to the receiver, picks the relay. Without its high segment,
    its low segment or both, the relay drops.
- id: SPS20-3.2.3-distortion
  clause: 3.2.3
  title: Distorted pulses
  force: shall
  methods: [test]
  checks: The same played pulse, with the wrong ratio of heights or the wrong widths, drops the relay.
- id: SPS20-3.2.5-dc-traction
  clause: 3.2.5
  title: 1500 V DC traction
  force: shall
  methods: [test, document]
  checks: The relay is right, clear and occupied, under a DC offset with 6-pulse and 12-pulse ripple.
    Bonds are rated at 1000 A a rail. Also answers clause 3.2.4.
  applies: {when: dc traction, otherwise: The enquiry does not ask for DC traction.}
- id: SPS20-3.2.6-ac-traction
  clause: 3.2.6
  title: 25 kV AC traction
  force: shall
  methods: [test]
  checks: The relay is right, clear and occupied, under 50 Hz and its odd harmonics. Also answers clause
    3.2.4.
  applies: {when: ac traction, otherwise: The enquiry does not ask for AC traction.}
- id: SPS20-3.2.7-spark-gap
  clause: 3.2.7
  title: Failed spark gaps
  force: shall
  methods: [test]
  checks: The train shunt is still detected at every point with one, two and more masts earthed, on the
    same and on opposite rails, at each structure earth resistance.
  limits: [drop shunt]
  applies: {when: electrified, otherwise: The enquiry is for a line with no overhead traction.}
- id: SPS20-3.2.8-bonding
  clause: 3.2.8
  title: Structure bonding
  force: shall
  methods: [document]
  checks: Connections for structures and for electrolysis protection are provided for.
- id: SPS20-3.2.8-length
  clause: 3.2.8
  title: Track length
  force: shall
  methods: [test]
  checks: At each length the circuit shows clear on wet ballast at the lowest supply, and detects the
    train shunt on dry ballast at the highest.
  limits: [drop shunt]
- id: SPS20-3.3-short-track
  clause: '3.3'
  title: Short circuit over points
  force: shall
  methods: [test]
  checks: A non-electrified circuit of the enquiry's length shows clear, and detects the train shunt and
    a broken rail.
  limits: [drop shunt]
  applies: {when: short track, otherwise: The enquiry nominates no short non-electrified circuit.}
- id: SPS20-3.3-long-track
  clause: '3.3'
  title: Long single line circuit
  force: shall
  methods: [test]
  checks: A single line circuit of the enquiry's length shows clear, and detects the train shunt and a
    broken rail.
  limits: [drop shunt]
  applies: {when: long track, otherwise: The enquiry nominates no long single line circuit.}
- id: SPS20-3.4-temperature
  clause: '3.4'
  title: Temperature
  force: shall
  methods: [test]
  checks: Clear, drop shunt, pulse rate and release time after a soak at each outdoor and indoor extreme,
    as set up at room temperature.
  limits: &id002 [drop shunt, longest gap between pulses, release time]
- id: SPS20-3.4-humidity
  clause: '3.4'
  title: Humidity
  force: shall
  methods: [test]
  checks: Clear, drop shunt, pulse rate and release time after a soak in damp heat.
  limits: *id002
- id: SPS20-3.4-solar
  clause: '3.4'
  title: Solar gain
  force: shall
  methods: [document]
  checks: The design allows for the sun's heat, with drawings of any sunshades.
  applies: &id003 {when: outdoor, otherwise: The enquiry asks for no outdoor items.}
- id: SPS20-3.4-lightning
  clause: '3.4'
  title: Lightning protection
  force: shall
  methods: [document]
  checks: Surge protection is fitted, and has a test certificate.
- id: SPS20-3.5.1-supply
  clause: 3.5.1
  title: Supply range
  force: shall
  methods: [test]
  checks: Shows clear and detects the train shunt at each extreme of voltage and frequency, with the far
    end on an unsynchronised supply.
  limits: [drop shunt]
- id: SPS20-3.5.1-ballast
  clause: 3.5.1
  title: Wet ballast
  force: shall
  methods: [test]
  checks: Each circuit shows clear on the wettest ballast, at the lowest supply.
- id: SPS20-3.5.1-relay
  clause: 3.5.1
  title: Relay drive
  force: shall
  methods: [test]
  checks: On wet ballast at the lowest supply, the receiver picks the declared BR 930 relay and gives
    at least the operate voltage that the bench file records for it.
- id: SPS20-3.5.2-adjustment
  clause: 3.5.2
  title: Single set-up voltage
  force: shall
  methods: [test]
  checks: Every length can be set to the supplier's one receiver voltage, and then shows clear and detects
    the train shunt.
  limits: [receiver voltage error, drop shunt]
- id: SPS20-3.5.3-withstand
  clause: 3.5.3
  title: Open and shorted outputs
  force: shall
  methods: [test]
  checks: After each output is left open and then shorted at the highest supply, the baseline measurements
    repeat.
  limits: [change from baseline, drop shunt]
- id: SPS20-3.5.3-pickup-delay
  clause: 3.5.3
  title: Pick-up delay
  force: should
  methods: [test]
  checks: From the first whole pulse at the receiver to relay up, timed on the oscilloscope.
  limits: [pick-up delay]
- id: SPS20-3.5.3-racks
  clause: 3.5.3
  title: Racks and fittings
  force: shall
  methods: [inspect]
  checks: Racks, lugs and fittings come with each set.
- id: SPS20-3.6-lockable
  clause: '3.6'
  title: Lockable cases
  force: shall
  methods: [inspect]
  checks: Outdoor cases can be locked.
  applies: *id003
- id: SPS20-3.6-case-insulation
  clause: '3.6'
  title: Case insulation
  force: shall
  methods: [test]
  checks: The resistance of each outdoor case to the rails and to earth.
  limits: [case insulation]
  applies: *id003
- id: SPS20-3.6-silicon
  clause: '3.6'
  title: Silicon semiconductors
  force: shall
  methods: [document]
  checks: Every semiconductor is a silicon one.
- id: SPS20-3.6-vertical-boards
  clause: '3.6'
  title: Vertical boards
  force: shall
  methods: [inspect]
  checks: Circuit boards stand upright.
- id: SPS20-3.6-weatherproof
  clause: '3.6'
  title: Weatherproofing
  force: shall
  methods: [inspect]
  checks: Outdoor items keep the weather out.
  applies: *id003
- id: SPS20-3.6-close-mounting
  clause: '3.6'
  title: Close mounting
  force: shall
  methods: [inspect]
  checks: Indoor items can sit close together.
  applies: {when: indoor, otherwise: The enquiry asks for no indoor items.}
- id: SPS20-3.6-flexible-wiring
  clause: '3.6'
  title: Flexible wiring
  force: shall
  methods: [inspect]
  checks: The wiring inside each unit is flexible.
- id: SPS20-3.6-steady-voltage
  clause: '3.6'
  title: Steady voltages
  force: shall
  methods: [test]
  checks: The steady voltage at each of the supplier's test points, at the highest supply.
  limits: [steady voltage]
- id: SPS20-3.6-vibration
  clause: '3.6'
  title: Vibration
  force: shall
  methods: [document]
  checks: Items at track level are protected from vibration.
  applies: {when: at track level, otherwise: Nothing is mounted at track level.}
- id: SPS20-3.6-crimped
  clause: '3.6'
  title: Crimped joints
  force: prefer
  methods: [inspect]
  checks: Joints are crimped rather than soldered.
- id: SPS20-3.6-colour-coded
  clause: '3.6'
  title: Colour coding
  force: shall
  methods: [inspect]
  checks: Wires follow a colour code.
- id: SPS20-3.6-labelled
  clause: '3.6'
  title: Labels
  force: shall
  methods: [inspect]
  checks: Every module, case and plug-in part has a clear, lasting label in English.
- id: SPS20-4.1-offer
  clause: '4.1'
  title: Information with the offer
  force: shall
  methods: [document]
  checks: Each of the 14 items due with an offer.
  items: {drawings: 'Electrical and mechanical drawings, in English', lead-limits: Limits on the length
      and resistance of leads, shielding: Any shielding that leads and cables need, track-lengths: The
      lengths of track that it can work, operation: 'How it works, in English', adjustment: 'How to adjust
      it, in English', dimensions: The size of every item, cable-characteristics: The cables' electrical
      properties, cable-lengths: The longest cables allowed, train-shunts: The highest and lowest train
      shunts, servicing: Plans for servicing and for holding spares, ballast-effect: How wet ballast changes
      operation and train shunt, spark-gap-effect: 'Train shunt against structure earth resistance, with
      a spark gap failed', test-equipment: 'Special test equipment, if any is needed'}
- id: SPS20-4.2-delivery
  clause: '4.2'
  title: Information before delivery
  force: shall
  methods: [document]
  checks: Each of the 4 items due before delivery.
  applies: {when: past tender, otherwise: These are not due at the tender stage.}
  items: {maintenance: 'Masters of the maintainer''s instructions and drawings, in English', installation: 'Drawings
      and instructions for installing it, in English', board-layouts: Drawings that locate each component
      on its board, components: 'A parts list with Australian equivalents or full data, windings included'}
