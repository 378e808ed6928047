"""Keysight DAQ970A with a multiplexer card in slot 1, and a thermocouple on each unit's case."""

from collections import defaultdict

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.virtual.dialects.instrument import ScpiWithQueue, command
from trackproof.virtual.dialects.keysight_daq970a import KeysightDAQ970A
from trackproof.virtual.dialects.syntax import FLAG, Refusal, block, channel_list, words
from trackproof.virtual.stage import Stage

_USUAL_CHANNELS = {"transmitter": 101, "receiver": 102}
_TERMINALS_C = 24.0
_SCALES, _JUNCTIONS = words("C F K"), words("INTernal EXTernal FIXed")


def _channels(text: str) -> list[int]:
    channels = channel_list(text)
    if not all(101 <= channel <= 120 for channel in channels):
        raise Refusal(112, "Channel list: channel number out of range")
    return channels


class KeysightThermocouples(ScpiWithQueue):
    identity = KeysightDAQ970A.identity

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self.reset()

    def reset(self) -> None:
        self._scan: tuple[int, ...] = ()
        self.scale: dict[int, str] = defaultdict(lambda: "C")
        self.watches_wire: dict[int, bool] = defaultdict(bool)

    @command("CONFigure:TEMPerature")
    def _configure(self, probe: str, kind: str, channels: str) -> None:
        words("TCouple").parse(probe)
        words("B E J K N R S T").parse(kind)
        self._scan = tuple(sorted(_channels(channels)))
        for channel in self._scan:
            self.scale[channel], self.watches_wire[channel] = "C", False

    @command("ROUTe:SCAN?")
    def _scanned(self) -> bytes:
        return block(f"(@{','.join(map(str, self._scan))})".encode())

    @command("UNIT:TEMPerature")
    def _set_scale(self, scale: str, channels: str) -> None:
        for channel in _channels(channels):
            self.scale[channel] = _SCALES.parse(scale)

    @command("UNIT:TEMPerature?")
    def _scales(self, channels: str) -> str:
        return ",".join(self.scale[channel] for channel in _channels(channels))

    @command("[SENSe:]TEMPerature:TRANsducer:TCouple:RJUNction:TYPE")
    def _set_junction(self, kind: str, channels: str) -> None:
        _JUNCTIONS.parse(kind)
        _channels(channels)

    @command("[SENSe:]TEMPerature:TRANsducer:TCouple:CHECk")
    def _set_check(self, state: str, channels: str) -> None:
        for channel in _channels(channels):
            self.watches_wire[channel] = FLAG.parse(state)

    @command("[SENSe:]TEMPerature:TRANsducer:TCouple:CHECk?")
    def _checks(self, channels: str) -> str:
        return ",".join(FLAG.show(self.watches_wire[channel]) for channel in _channels(channels))

    @command("READ?")
    def _read(self) -> str:
        if not self._scan:
            raise Refusal(113, "Channel list: empty scan list")
        return ",".join(f"{self._measure(channel):+.8E}" for channel in self._scan)

    def _measure(self, channel: int) -> float:
        self.stage.advance(0.05)
        for unit, usual in _USUAL_CHANNELS.items():
            given = self.option(f"{unit}_channel")
            if channel == (usual if given is None else given):
                celsius = self.stage.world.celsius(unit) + self.bias(unit, 2.5)
                break
        else:
            if self.watches_wire[channel]:
                return 9.9e37
            celsius = _TERMINALS_C
        celsius += self.random.normal(0, 0.02)
        return {"C": celsius, "F": celsius * 1.8 + 32, "K": celsius + 273.15}[self.scale[channel]]
