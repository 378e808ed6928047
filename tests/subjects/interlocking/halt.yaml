# The least layout that has every kind of signal and of block condition, so that tests are quick.
kind: interlocking
supplier: Test Works (fictional)
model: Halt
serial: H-1
power: 101
tracks:
  R2: {length_m: 400, clear: 102}
  R1: {length_m: 250, clear: 103}
  A: {length_m: 50, clear: 104}
  B: {length_m: 200, clear: 105}
  C: {length_m: 2000, clear: 106}
  Y2: {length_m: 100, clear: 107}
  Y1: {length_m: 200, clear: 108}
signals:
  H1:
    type: running
    sighting_m: 620
    approaches: [{tracks: [R1, R2]}]
  H3:
    type: ground
    sighting_m: 500
    approaches: [{tracks: [Y1, Y2]}]
routes:
  1M: {signal: H1, aspect: main, tracks: [A, B], time_release_s: 120, conflicts: [3S],
       call: 110, proceed: 301.0, normal: 301.1}
  1S: {signal: H1, aspect: shunt, tracks: [A], time_release_s: 120,
       call: 111, proceed: 301.2, normal: 301.3}
  3S: {signal: H3, aspect: shunt, tracks: [A], time_release_s: 60,
       call: 112, proceed: 301.4, normal: 301.5}
single_lines:
  - here:
      interlocking: Halt
      entry_signals: [H1]
      half_staff: {normal: 201, inscription: HALT H1 (to FAR), plate: HALT H1 to FAR F2}
    far:
      interlocking: Far
      entry_signals: [F2]
      half_staff: {normal: 202, inscription: FAR F2 (to HALT), plate: FAR F2 to HALT H1}
    routes: [1M]
    tracks: [B, C]
    block_circuit: 203
    opposing_signals: {F2: 204}
    intermediate_signals: {F4: 205}
    releasing_switches: {Mill: 206}
    trap_points: {Mill: 207}
    points: {Mill: 208}
    level_crossings: {Road: 209}
    diverging: {C: 210}
    following: [C]
