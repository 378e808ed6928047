"""The block controls of one single line section."""

from trackproof.subjects.interlocking.layout import SingleLine
from trackproof.virtual.interlocking.circuits import Circuits
from trackproof.virtual.interlocking.relays import Energised, Timer


class Block:
    def __init__(self, line: SingleLine, circuits: Circuits) -> None:
        self.line, self._circuits = line, circuits
        setting = 0.0 if line.delayed_pick_up else circuits.block_timer_s
        self.timer = Timer(setting * (1 + circuits.timer_error_percent / 100))
        self._in_series = [
            *line.opposing_signals.values(),
            *line.intermediate_signals.values(),
            *(end.half_staff.normal for end in (line.here, line.far) if end.half_staff),
            *line.releasing_switches.values(),
            *line.trap_points.values(),
            *line.points.values(),
            *line.level_crossings.values(),
        ]
        self._signalled = False
        self._going_away = False

    def scan(self, energised: Energised, now: float, cleared: bool, in_use: bool) -> None:
        line, circuits = self.line, self._circuits
        closed = line.block_circuit is None or energised(line.block_circuit)
        # A counting timer starts again only when the signal has used its count.
        reset = circuits.block_timer == "resets" or self.timer.done
        self.timer.feed(closed, now, reset=reset)

        self._signalled = cleared or (self._signalled and in_use)
        departing = self._signalled and not energised(line.tracks[0])
        empty = all(map(energised, line.tracks))
        self._going_away = {
            "departure": departing or (self._going_away and not empty),
            "any train": True,
            "none": False,
        }[circuits.direction_stick]

    def allows(self, energised: Energised, already_clear: bool) -> bool:
        line, circuits = self.line, self._circuits
        bridged = circuits.bridged + (circuits.bridged_once_clear if already_clear else [])

        def made(contact: str) -> bool:
            return contact in bridged or energised(contact)

        def passable(track: str) -> bool:
            diverted = track in line.diverging and energised(line.diverging[track])
            return made(track) or diverted or (self._going_away and track in line.following)

        block = self.timer.done or line.block_circuit in bridged
        return block and all(map(made, self._in_series)) and all(map(passable, line.tracks))
