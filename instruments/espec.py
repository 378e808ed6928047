"""A chamber with an Espec P300 or SCP-220 controller. It answers every command."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from trackproof import Climate, NotTested

from ._climate import ClimateChamber

T = TypeVar("T")


class _Monitor(NamedTuple):
    celsius: float
    humidity: float | None
    mode: str
    alarms: int


class Espec(ClimateChamber):
    description = "Espec P300 or SCP-220"
    identity_query = "ROM?"
    # A firmware's name and version, in an unconfirmed form. Its other replies hold `,` or `:`.
    identity_pattern = r"(?=.*\d)(?P<model>[A-Z][\w-]+)[\w .()/-]*$"
    termination = "\r\n"

    _set_point: tuple[float, float | None] | None = None

    def is_identity(self, reply: str) -> bool:
        return bool(re.match(self.identity_pattern, reply, re.IGNORECASE))

    def prepare(self) -> None:
        self.make_safe()

    def set_climate(self, celsius: float, humidity_percent: float | None = None) -> None:
        self.check_set_point(celsius, humidity_percent)
        humid = self._ask("TYPE?", self._has_wet_bulb)
        if humidity_percent is not None and not humid:
            raise NotTested("the chamber has no humidity control")
        # The alarm limits protect the chamber and its load, so they stay as its owner set them.
        _, _, high, low = self._ask("TEMP?", lambda reply: self.numbers(reply, 4))
        self.require("for its alarm limits, a temperature", celsius, low, high, "°C")
        self._order(f"TEMP, S{celsius:.1f}")
        if humidity_percent is not None:
            self._order(f"HUMI, S{humidity_percent:.0f}")
        elif humid:
            self._order("HUMI,SOFF")
        self._order("MODE,CONSTANT")
        self.wait_until(lambda: self._monitor().mode == "CONSTANT", 10, "it did not start")
        self._set_point = (celsius, humidity_percent)
        self.confirm()

    def confirm(self) -> None:
        if not self._set_point:
            return
        celsius, humidity = self._set_point
        monitor = self._monitor()
        if monitor.alarms or monitor.mode != "CONSTANT":
            raise self.fault(f"it is in mode {monitor.mode} with {monitor.alarms} alarms")
        self._insist("TEMP?", celsius, 0.051)
        if humidity is not None:
            self._insist("HUMI?", humidity, 0.51)

    def climate(self) -> Climate:
        monitor = self._monitor()
        return self.climate_of(monitor.celsius, monitor.humidity)

    def make_safe(self) -> None:
        self._set_point = None
        stopped = ("STANDBY", "OFF")
        if self._monitor().mode not in stopped:
            self._order("MODE,STANDBY")
            self.wait_until(lambda: self._monitor().mode in stopped, 10, "it is still running")

    def _insist(self, query: str, wanted: float, within: float) -> None:
        def set_point(reply: str) -> float | None:
            _, value, _, _ = reply.split(",")
            return None if value.strip() == "OFF" else self.number(value)

        found = self._ask(query, set_point)
        if found is None or not abs(found - wanted) <= within:
            raise self.fault(f"{query} gives a set point of {found} instead of {wanted:g}")

    def _monitor(self) -> _Monitor:
        def monitor(reply: str) -> _Monitor:
            celsius, humidity, mode, alarms = (field.strip() for field in reply.split(","))
            if mode not in ("OFF", "STANDBY", "CONSTANT", "RUN"):
                raise ValueError("a mode was due")
            percent = self.number(humidity) if humidity else None
            return _Monitor(self.number(celsius), percent, mode, self.integer(alarms))

        return self._ask("MON?", monitor)

    def _has_wet_bulb(self, reply: str) -> bool:
        if len(fields := reply.split(",")) not in (3, 4):
            raise ValueError("three or four fields were due")
        self.number(fields[-1])
        return len(fields) == 4

    def _order(self, command: str) -> None:
        """Reading back shows that it was obeyed; its OK shows only that it was heard."""
        self._ask(command, str)
        self.clock.sleep(0.5)

    def _ask(self, command: str, parse: Callable[[str], T]) -> T:
        def answer(reply: str) -> T:
            if reply.startswith("NA:"):
                raise self.fault(f"it refuses {command}: {reply[3:].strip()}")
            return parse(reply)

        return self.link.query(command, answer)
