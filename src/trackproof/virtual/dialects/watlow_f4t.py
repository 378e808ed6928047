"""A chamber with a Watlow F4T controller. Loop 1 is temperature and loop 2 humidity.

Output 1 runs the chamber. It has no error queue: a command that it dislikes is simply ignored.
"""

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.virtual.dialects.air import Air
from trackproof.virtual.dialects.instrument import Scpi, Setting, Settings, command
from trackproof.virtual.dialects.syntax import Refusal, flag, number, real, within, words
from trackproof.virtual.stage import Stage

_LOOP = "SOURce:CLOop#"


class WatlowF4T(Scpi):
    identity = '"Watlow Electric","F4T1L4EAA1H1AAA",{},"4.08"'
    integer = "d"
    highest_suffix = 7
    cost_s = 0.05

    unit = Setting("UNIT:TEMPerature", words("C F"), "F")
    display = Setting("UNIT:TEMPerature:DISPlay", words("C F"), "C")
    output = Settings("OUTPut#[:STATe]", flag("OFF", "ON"), False)
    ramp = Settings(f"{_LOOP}:RACTion", words("OFF STARtup SETPoint BOTH", long=True), "OFF")
    ramp_scale = Settings(f"{_LOOP}:RSCAle", words("MINutes HOURs", long=True), "MIN")
    ramp_rate = Settings(f"{_LOOP}:RRATe", real(0, 99999, ".1f"), 1.0)

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self._air = Air(self)
        self._points = {1: 23.0, 2: 0.0}

    def answer(self, message: str) -> bytes | None:
        """Like some real units, it answers a command with a bare line feed."""
        reply = super().answer(message)
        return reply if "?" in message else b""

    def trip(self) -> None:
        self.output[1] = False
        self.apply()

    def apply(self) -> None:
        if self.output[1]:
            self._air.drive(self._points[1], self._points[2])
        else:
            self._air.drive(None)

    def _shown(self, loop: int, value: float) -> str:
        return f"{value * 1.8 + 32 if loop == 1 and self.unit == 'F' else value:.2f}"

    def _loop(self, loop: int) -> int:
        if loop not in self._points:
            raise Refusal(-114)
        return loop

    @command(f"{_LOOP}:SPOint")
    def _set_point(self, loop: int, text: str) -> None:
        if self._loop(loop) == 2:
            self._points[2] = number(text, 0, 100)
        else:
            celsius = number(text) if self.unit == "C" else (number(text) - 32) / 1.8
            self._points[1] = within(celsius, -40, 150)
        self.apply()

    @command(f"{_LOOP}:SPOint?")
    def _point(self, loop: int) -> str:
        return self._shown(loop, self._points[self._loop(loop)])

    @command(f"{_LOOP}:PVALue?")
    def _value(self, loop: int) -> str:
        return self._shown(loop, self._air.read()[self._loop(loop) - 1])

    @command(f"{_LOOP}:ERRor?")
    def _sensor_error(self, loop: int) -> str:
        return "NONE"
