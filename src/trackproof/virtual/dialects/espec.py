"""An Espec chamber with a P300 controller. It is not SCPI, and it answers every command."""

import re

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.virtual.dialects.air import Air
from trackproof.virtual.dialects.instrument import VirtualInstrument
from trackproof.virtual.stage import Stage

_FIELD = r"([SHL])(OFF|[+-]?\d+(?:\.\d+)?)"
_SPANS = {"TEMP": (-45.0, 160.0), "HUMI": (0.0, 100.0)}


class Espec(VirtualInstrument):
    terminator = b"\r\n"
    cost_s = 0.2
    keeps_replies = True

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self._air, self._mode, self._humidifying = Air(self), "STANDBY", False
        self._loops = {
            "TEMP": {"S": 23.0, "H": 160.0, "L": -45.0},
            "HUMI": {"S": 50.0, "H": 100.0, "L": 0.0},
        }

    def will_answer(self, message: str) -> bool:
        return True

    def answer(self, message: str) -> bytes:
        self.stage.advance(self.cost_s)
        text = message.upper().replace(" ", "")
        if text.endswith("?"):
            return self._report(text[:-1]).encode()
        word, _, rest = text.partition(",")
        if word in _SPANS:
            problem = self._set(word, rest)
        else:
            problem = self._set_mode(rest) if word == "MODE" else "CMD ERR"
        self.apply()
        return (f"NA:{problem}" if problem else f"OK:{message}").encode("latin-1")

    def apply(self) -> None:
        if self._mode == "CONSTANT" and not self.tripped:
            humidity = self._loops["HUMI"]["S"] if self._humidifying else None
            self._air.drive(self._loops["TEMP"]["S"], humidity)
        else:
            self._air.drive(None)

    def _set_mode(self, mode: str) -> str | None:
        if mode not in ("OFF", "STANDBY", "CONSTANT"):
            return "PARA ERR"
        if mode == "CONSTANT" and self.tripped:
            return "CHB NOT READY"
        # Stopping the chamber clears its alarm.
        self._mode, self.tripped = mode, False
        return None

    def _set(self, loop: str, text: str) -> str | None:
        fields = dict(re.findall(_FIELD, text))
        off = loop == "HUMI" and fields.get("S") == "OFF" and fields.pop("S")
        if not re.fullmatch(f"(?:{_FIELD})+", text) or "OFF" in fields.values():
            return "PARA ERR"
        new = self._loops[loop] | {name: float(value) for name, value in fields.items()}
        if not _SPANS[loop][0] <= new["L"] <= new["S"] <= new["H"] <= _SPANS[loop][1]:
            return "DATA OUT OF RANGE"
        self._loops[loop] = new
        if loop == "HUMI" and (off or "S" in fields):
            self._humidifying = not off
        return None

    def _report(self, word: str) -> str:
        celsius, percent = self._air.read()
        heat, damp = self._loops["TEMP"], self._loops["HUMI"]
        wanted = f"{damp['S']:.0f}" if self._humidifying else "OFF"
        return {
            # The controller has no serial number to give, so its firmware's name gives it away.
            "ROM": "P3ARCCN 30.00STD VIRTUAL",
            "TYPE": "T,T,P-310,160.0",
            "MODE": self._mode,
            "MON": f"{celsius:.1f},{percent:.0f},{self._mode},{self.tripped:d}",
            "TEMP": f"{celsius:.1f},{heat['S']:.1f},{heat['H']:.1f},{heat['L']:.1f}",
            "HUMI": f"{percent:.0f},{wanted},{damp['H']:.0f},{damp['L']:.0f}",
            "ALARM": "1,1" if self.tripped else "0",
        }.get(word, "NA:CMD ERR")
