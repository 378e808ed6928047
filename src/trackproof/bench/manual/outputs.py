"""The manual supply, generator and switch."""

import math
import re
import tempfile
from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path

from trackproof.bench.manual.instrument import Output
from trackproof.bench.operator.request import Request
from trackproof.bench.roles import Generator, Supply, Switch
from trackproof.measure.readings import Reading

HIGHEST_SUPPLY_V, _HIGHEST_PEAK_V = 150.0, 500.0


class ManualSupply(Output, Supply):
    switching_off = "Switch the {} off, and see that its output has fallen to zero."

    def switch_on(self, volts: float, hertz: float) -> None:
        self.require("a supply", volts, 0, HIGHEST_SUPPLY_V, "V")
        self.require("a frequency", hertz, 15, 1000, "Hz")
        setting, name = f"{volts:g} V at {hertz:g} Hz", self.role.replace("_", " ")
        if self._live:
            text = f"Without switching it off, set the {name} to {setting}."
        else:
            text = f"Stand clear of the rig. Set the {name} to {setting}, and switch it on."
        self.set("set", text, {"volts": volts, "hertz": hertz}, setting)

    def switch_off(self) -> None:
        self.off()


class ManualGenerator(Output, Generator):
    accuracy = rangeless = ("amplitude", "amplifier")
    switching_off = "Switch off the output of the {} and its amplifier."

    @cached_property
    def _folder(self) -> tempfile.TemporaryDirectory[str]:
        return tempfile.TemporaryDirectory(prefix="trackproof-", ignore_cleanup_errors=True)

    def _level(self, volts: float) -> Reading:
        return self.reading([volts], "V", *(self.tolerance(q).at(volts) for q in self.accuracy))

    def play_sine(self, hertz: float, rms_v: float, offset_v: float = 0.0) -> Reading:
        self.require("a frequency", hertz, 0 if rms_v == 0 else 1e-3, 1e6, "Hz")
        self.require("a level", rms_v, 0, _HIGHEST_PEAK_V, "V")
        self.require("a peak", rms_v * math.sqrt(2) + abs(offset_v), 0, _HIGHEST_PEAK_V, "V")
        parts = [f"a sine of {rms_v:.4g} V rms at {hertz:.5g} Hz"] if rms_v else []
        setting = " on ".join([*parts, f"{offset_v:.4g} V DC"] if offset_v or not parts else parts)
        values = {"hertz": hertz, "rms_v": rms_v, "offset_v": offset_v}
        self.set(
            "sine", f"Play {setting}, at the amplifier's output with no load.", values, setting
        )
        return self._level(rms_v or abs(offset_v))

    def play(self, volts: Sequence[float], interval_s: float) -> Reading:
        self.require("a sample interval", interval_s, 1e-9, 1, "s")
        if not len(volts) or not all(map(math.isfinite, volts)):
            raise self.fault("the waveform to play is empty, or has a sample that is not a number")
        low, high = float(min(volts)), float(max(volts))
        self.require("a peak", peak := max(-low, high), 0, _HIGHEST_PEAK_V, "V")
        folder = Path(self._folder.name)
        path = folder / f"waveform-{len(list(folder.iterdir())) + 1}.csv"
        rows = (f"{index * interval_s:.9g},{level:.6g}\n" for index, level in enumerate(volts))
        path.write_text("Time (s),Amplifier output (V)\n" + "".join(rows), encoding="utf-8")
        self.context.keep(path)
        text = (
            f"Load {path} into the generator.\n"
            f"Play it over and over at {1 / interval_s:.6g} samples a second, so that the "
            f"amplifier's output swings from {low:.4g} V to {high:.4g} V with no load."
        )
        self.set("play", text, {"file": str(path), "interval_s": interval_s}, path.name)
        return self._level(peak)

    def stop(self) -> None:
        self.off()

    def close(self) -> None:
        if folder := self.__dict__.pop("_folder", None):
            folder.cleanup()


class ManualSwitch(Output, Switch):
    """A panel of switches and lamps, labelled with the channel numbers."""

    switching_off = "Open every switch on the panel of '{}'."

    @cached_property
    def _closed(self) -> set[int]:
        return set()

    def set_channel(self, channel: int, closed: bool) -> None:
        text = f"On the panel of '{self.role}', {'close' if closed else 'open'} switch {channel}."
        self.set("set", text, {"channel": channel, "state": "closed" if closed else "open"}, "")
        (self._closed.add if closed else self._closed.discard)(channel)

    def off(self) -> None:
        super().off()
        self._closed.clear()

    def closed(self, channels: Collection[int]) -> set[int]:
        return self._closed.intersection(channels)

    def read_inputs(self, channel: int) -> int:
        text = (
            f"On the panel of '{self.role}', which of the inputs {channel}.0 to {channel}.7 are "
            "closed? Give their last digits, like 0 3 4, or none."
        )
        request = Request(f"{self.role}.inputs", text, "text", {"channel": channel})
        for _ in range(3):
            answer = self.context.operator.ask(request).casefold()
            if re.fullmatch(r"none|[0-7]([ ,;]+[0-7])*", answer):
                return sum(1 << int(bit) for bit in set(re.findall("[0-7]", answer)))
            self.context.operator.tell("Give digits from 0 to 7 with spaces between, or none.")
        raise self.fault(f"the inputs of channel {channel} were not understood")
