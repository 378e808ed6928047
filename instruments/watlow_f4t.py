"""A chamber with a Watlow F4T controller, over SCPI. Loop 1 is the temperature."""

from collections.abc import Mapping

from trackproof import Climate, Near, NotTested, Option, ScpiDriver

from ._climate import ROOM_C, ClimateChamber

_UNIT = ":UNIT:TEMPERATURE"
_SET_POINT = ":SOURCE:CLOOP1:SPOINT"


class WatlowF4T(ClimateChamber, ScpiDriver):
    description = "Watlow F4T"
    identity_pattern = r"Watlow[^,]*,(?P<model>F4T[^,]*),(?P<serial>[^,]*),"
    error_query = None  # it has none, so reading back is the only check
    pause_s = 0.5
    options = {
        **ClimateChamber.options,
        # What these are depends on how the chamber is wired. 0 stands for none.
        "humidity_loop": Option.among(2, 0, 2, 3, 4),
        "run_output": Option.among(1, 1, 2, 3, 4, 5, 6, 7, 8),
    }

    _holding: Mapping[str, bool | str | Near] = {}

    @property
    def _run(self) -> str:
        return f":OUTPUT{self.option['run_output']:.0f}:STATE"

    @property
    def _humidity_loop(self) -> str | None:
        loop = self.option["humidity_loop"]
        return f":SOURCE:CLOOP{loop:.0f}" if loop else None

    def prepare(self) -> None:
        def no_ramp() -> None:
            self.write(":SOURCE:CLOOP1:RACTION OFF")
            self.confirm()  # it has no query of its own, but any answer shows that it arrived

        self.make_safe()
        self.link.repeat(no_ramp)

    def set_climate(self, celsius: float, humidity_percent: float | None = None) -> None:
        self.check_set_point(celsius, humidity_percent)
        if humidity_percent is not None and not self._humidity_loop:
            raise NotTested("the chamber has no humidity control")
        self._hold(celsius, humidity_percent, running=True)

    def make_safe(self) -> None:
        # The output may not stop the heater in every chamber, so the set point comes home too.
        self.set(self._run, False)
        self._hold(ROOM_C, None, running=False)

    def _hold(self, celsius: float, humidity_percent: float | None, *, running: bool) -> None:
        # The unit comes first: 70 °F would read back as 70 just as well.
        settings: dict[str, bool | str | Near] = {_UNIT: "C", _SET_POINT: Near(celsius, 0.051)}
        if self._humidity_loop:
            settings[f"{self._humidity_loop}:SPOINT"] = Near(humidity_percent or 0, 0.051)
        self._holding = {**settings, self._run: running}
        self.configure(self._holding)

    def confirm(self) -> None:
        self.insist(self._holding)

    def climate(self) -> Climate:
        self.insist({_UNIT: "C"})
        loop = self._humidity_loop
        return self.climate_of(self._actual(":SOURCE:CLOOP1"), self._actual(loop) if loop else None)

    def _actual(self, loop: str) -> float:
        # Twice, since nothing else would show that a bare number had lost a digit.
        def steps() -> float:
            first = self.link.ask(f"{loop}:PVALUE?", self.number)

            def agreeing(reply: str) -> float:
                if abs((second := self.number(reply)) - first) > 1:
                    raise ValueError(f"a moment ago it was {first:g}")
                return second

            return self.link.ask(f"{loop}:PVALUE?", agreeing)

        return self.link.repeat(steps)
