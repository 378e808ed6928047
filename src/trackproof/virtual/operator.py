"""The virtual bench's technician, who works the manual instruments as well as the equipment."""

import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path

import numpy as np

from trackproof.bench.bench_file import MANUAL, Accuracy, BenchFile, InstrumentEntry
from trackproof.bench.roles import ROLES, Accessory, Trigger
from trackproof.inputs.captures.rehearsal import MARK
from trackproof.inputs.text import fold
from trackproof.virtual.dialects.air import Air
from trackproof.virtual.dialects.instrument import Silence
from trackproof.virtual.dialects.recorder import Record, Recorder, Sweep, Vertical
from trackproof.virtual.stage import Apparatus, Stage
from trackproof.virtual.world import Arbitrary, Mains, Sine

_STEP_S = 3.0
"""What any request takes."""
_RANGES = {"power": 300.0, "voltage": 150.0, "current": 2.0}
_STRETCH_S = 30.0


class _Worked(Apparatus):
    """A manual instrument. Each `do_` method is a request, with the request's values."""

    def display(self, quantity: str, true: float, span: float = 0.0, digits: int = 4) -> str:
        """As good as the bench file says that it is."""
        figures = {fold(name): figure for name, figure in self.entry.accuracy.items()}
        if isinstance(figure := figures.get(quantity), Accuracy):
            fixed = figure.absolute + figure.percent_of_range / 100 * span
            true = self.sense(quantity, true, figure.percent_of_reading / 100, fixed)
        return f"{true:.{digits - 1}e}"

    def do_confirm(self) -> None:
        """Nothing that is worked by hand here ever trips."""


class _Supply(_Worked):
    def do_set(self, volts: float, hertz: float) -> None:
        self.stage.set_supply(self.role, Mains(volts * (1 + self.bias("volts", 0.004)), hertz))

    def do_off(self) -> None:
        self.stage.set_supply(self.role, None)

    def turn(self, volts: float, hertz: float, meter: "_Worked | None") -> str:
        """Turn a variac until the meter shows about this voltage."""
        true = volts * (1 + self.random.uniform(-0.002, 0.002))
        if meter:
            true -= float(meter.display("ac_volts", true)) - true
        self.stage.set_supply(self.role, Mains(true, hertz))
        self.stage.world.operate("meter.connect", {"point": self.role})
        return meter.display("ac_volts", true) if meter else "done"


class _Generator(_Worked):
    def _gain(self) -> float:
        return float(self.display("amplifier", 1.0))

    def do_sine(self, hertz: float, rms_v: float, offset_v: float) -> None:
        self.stage.set_generator(Sine(hertz, rms_v * self._gain(), offset_v * self._gain()))

    def do_play(self, file: str, interval_s: float) -> None:
        volts = np.loadtxt(file, delimiter=",", skiprows=1, usecols=1, ndmin=1, encoding="utf-8")
        self.stage.set_generator(Arbitrary(volts * self._gain(), interval_s))

    def do_off(self) -> None:
        self.stage.set_generator(None)


class _Switch(_Worked):
    def do_set(self, channel: int, state: str) -> None:
        others = self.stage.closed.get(self.role, set()) - {channel}
        self.stage.set_relays(self.role, others | {channel} if state == "closed" else others)

    def do_off(self) -> None:
        self.stage.set_relays(self.role, set())

    def do_inputs(self, channel: int) -> str:
        bits = self.stage.world.inputs(self.role, channel)
        return " ".join(str(bit) for bit in range(8) if bits >> bit & 1) or "none"


class _Meter(_Worked):
    _span = 0.0

    def do_read(self, function: str, up_to: float, repeat: int) -> str:
        true = self.stage.world.meter(function)
        self._span = 6.0 * 10 ** np.ceil(np.log10(up_to / 6))
        if not abs(true) <= self._span:
            return "9.9e37"
        return self.display(function.replace(" ", "_"), true, self._span)

    def do_range(self, quantity: str) -> str:
        return f"{self._span:g}"


class _Analyser(_Worked):
    _joules = _seconds = _counted = 0.0
    _lowest = ""

    def do_highest(self, seconds: float) -> str:
        """A plug-in wattmeter shows the mean of each second."""
        shown = []
        for _ in range(round(seconds)):
            self.stage.advance(1)
            watts = self.stage.world.load(self.stage.now - 1, self.stage.now).watts
            shown.append(float(self.display("power", watts, _RANGES["power"])))
        self._lowest = f"{min(shown):.1f}"
        return f"{max(shown):.1f}"

    def do_lowest(self, seconds: float) -> str:
        return self._lowest

    def _count(self) -> None:
        now = self.stage.now
        self._joules += self.stage.world.load(self._counted, now).watts * (now - self._counted)
        self._seconds, self._counted = self._seconds + now - self._counted, now
        self.stage.schedule(self._count, now + _STRETCH_S)

    def do_start(self, seconds: float) -> None:
        self._joules, self._seconds, self._counted = 0.0, 0.0, self.stage.now
        self.stage.schedule(self._count, self.stage.now + _STRETCH_S)

    def do_energy(self) -> str:
        self._count()
        self.stage.schedule(self._count, None)
        watts = float(self.display("power", self._joules / self._seconds, _RANGES["power"], 6))
        return f"{watts * self._seconds / 3600:.4e}"

    def do_time(self) -> str:
        return str(int(self._seconds + 1e-6))

    def do_over_range(self) -> str:
        return "no"

    def do_volts(self) -> str:
        load = self.stage.world.load(self.stage.now - 1, self.stage.now)
        return self.display("voltage", load.volts, _RANGES["voltage"])

    def do_amps(self) -> str:
        load = self.stage.world.load(self.stage.now - 1, self.stage.now)
        return self.display("current", load.rms_amps, _RANGES["current"])

    def do_range(self, quantity: str) -> str:
        return f"{_RANGES[quantity]:g}"


class _Chamber(_Worked):
    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self._air = Air(self)

    def do_set(self, celsius: float, humidity_percent: float | None = None) -> None:
        self._air.drive(celsius, humidity_percent)

    def do_off(self) -> None:
        self._air.drive(None)

    def do_celsius(self) -> str:
        return f"{self._air.read()[0]:.1f}"

    def do_humidity(self) -> str:
        return f"{self._air.read()[1]:.0f}"


class _Thermometer(_Worked):
    def do_celsius(self, unit: str) -> str:
        return f"{self.stage.world.celsius(unit) + self.bias(unit, 1.0):.1f}"


class _Oscilloscope(_Worked):
    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self._recorder, self._count, self._saved = Recorder(self), 0, 0
        self.folder = tempfile.TemporaryDirectory(prefix="trackproof-", ignore_cleanup_errors=True)

    def do_arm(self, length_s: float, interval_s: float, slope: str = "", **knobs: float) -> None:
        channels = {
            n: Vertical(knobs[f"scale_{n}"], knobs[f"centre_{n}"])
            for n in range(1, 9)
            if f"scale_{n}" in knobs
        }
        edge = Trigger(min(channels), np.inf)
        if slope:
            before_s = knobs["before_s"] + length_s * 0.01
            edge = Trigger(int(knobs["trigger"]), knobs["level_v"], slope == "rising", before_s)
        self._count = int(length_s * 1.02 / interval_s) + 1
        self._recorder.arm(Sweep(channels, self._count * interval_s, edge))
        self.stage.advance(edge.before_s + 0.02)
        if not slope:
            self._recorder.force()

    def do_file(self, channels: str) -> str:
        self._recorder.wait(patience_s=30)
        if (record := self._recorder.record) is None:
            raise Silence
        sweep, count = record.sweep, self._count
        times = np.arange(count) * (sweep.length_s / count) - sweep.trigger.before_s
        columns = [[f"{time:.8f}" for time in times.tolist()]]
        for channel, vertical in sweep.channels.items():
            step = vertical.volts_per_division / 25
            levels = [f"{vertical.centre_v + step * code:.5g}" for code in range(-127, 128)]
            codes = (self._recorder.trace(record, channel, count) - vertical.centre_v) / step + 127
            columns.append([levels[code] for code in np.rint(codes).clip(0, 254).astype(int)])
        heading = ",".join(["Time (s)", *(f"CH{channel} (V)" for channel in sweep.channels)])
        self._saved += 1
        path = Path(self.folder.name) / f"virtual-capture-{self._saved}.csv"
        rows = "\n".join(map(",".join, zip(*columns, strict=True)))
        path.write_text(f"{MARK}\n{heading}\n{rows}\n", encoding="utf-8")
        return str(path)

    def take(self, values: Mapping[str, float | str]) -> str:
        """One untriggered capture, saved."""
        knobs = {
            name: float(value)
            for name, value in values.items()
            if name.startswith(("scale_", "centre_"))
        }
        self.do_arm(float(values["length_s"]), float(values["interval_s"]), "", **knobs)
        return self.do_file("")

    def peak(self, volts_per_division: float) -> float:
        """What its own measurement of channel 1 shows."""
        sweep = Sweep({1: Vertical(volts_per_division, 0)}, 1.2, Trigger(1, np.inf))
        self.stage.advance(sweep.length_s)
        highest = self._recorder.trace(
            Record(sweep, self.stage.now - sweep.length_s), 1, 24_000
        ).max()
        step = volts_per_division / 25
        return float(round(highest / step) * step)

    def do_probe(self, channel: int) -> None:
        """The probe's ratio is always entered."""


_KINDS: dict[str, type[_Worked]] = {
    "supply": _Supply,
    "far_supply": _Supply,
    "generator": _Generator,
    "meter": _Meter,
    "power": _Analyser,
    "chamber": _Chamber,
    "thermometer": _Thermometer,
    "scope": _Oscilloscope,
}


class VirtualOperator:
    def __init__(self, bench: BenchFile, stage: Stage) -> None:
        self._stage = stage
        self._worked: dict[str, _Worked] = {
            role: _KINDS.get(role, _Switch)(role, entry, stage)
            for role, entry in bench.instruments.items()
            if entry.driver == MANUAL and not issubclass(ROLES[role], Accessory)
        }
        self._technician = None
        self._on_rig = bench.track is None
        if bench.track or MANUAL in (bench.rig.others, *bench.rig.contactors.values()):
            from trackproof.virtual.track_circuit.technician import RigTechnician, Technician

            self._technician = (RigTechnician if self._on_rig else Technician)(bench, stage)

    def answer(self, key: str, values: Mapping[str, float | str]) -> str | None:
        """None for what it cannot do. It never makes a finding: that takes a named person."""
        role, _, step = key.partition(".")
        if role == "finding":
            return None
        self._stage.advance(_STEP_S)
        try:
            return self._on_track(key, values) or self._at_instrument(role, step, values)
        except Silence:
            return None

    def _at_instrument(self, role: str, step: str, values: Mapping[str, float | str]) -> str | None:
        worked = self._worked.get(role)
        if isinstance(worked, _Supply) and step == "variac":
            return worked.turn(
                float(values["volts"]), float(values["hertz"]), self._worked.get("meter")
            )
        work: Callable[..., str | None] | None
        if work := getattr(worked, f"do_{step.replace('-', '_')}", None):
            return work(**values) or "done"
        return self._stage.world.operate(f"{role}.{step}" if step else role, values)

    def _on_track(self, key: str, values: Mapping[str, float | str]) -> str | None:
        """The requests of a simple bench or a siding, and a search for a shunt on any track."""
        technician, scope = self._technician, self._worked.get("scope")
        if technician is None:
            return None
        if isinstance(scope, _Oscilloscope) and not self._on_rig:
            if key in ("scope.capture", "scope.peak"):
                with technician.probing(values):
                    if key == "scope.capture":
                        return scope.take(values)
                    return f"{scope.peak(float(values['scale_1'])):.3g}"
            if key == "adjust-receiver" and "measured_v" not in values:
                whose = "neighbour's receiver" if values["circuit"] == "neighbour" else "receiver"
                self._stage.world.operate("track.probe", {"probe": whose})
                seen = {"measured_v": scope.peak(float(values["volts"]) / 5)}
                return self._stage.world.operate(key, {**values, **seen})
        return technician.answer(key, values)

    def close(self) -> None:
        if isinstance(scope := self._worked.get("scope"), _Oscilloscope):
            scope.folder.cleanup()
