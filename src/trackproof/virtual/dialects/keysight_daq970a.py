"""Keysight DAQ970A: 20-relay actuator cards in slots 1 and 2, and a multifunction card in 3."""

from collections.abc import Sequence
from functools import lru_cache
from typing import ClassVar

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.virtual.dialects.instrument import ScpiWithQueue, VirtualInstrument, command
from trackproof.virtual.dialects.syntax import Refusal, channel_list, number
from trackproof.virtual.stage import Stage

_RELAYS = frozenset(slot * 100 + channel for slot in (1, 2) for channel in range(1, 21))
_INPUTS = frozenset((301, 302))
_RELAY_S = 0.006


@lru_cache(maxsize=512)
def _channels(text: str, able: frozenset[int]) -> tuple[int, ...]:
    channels, fitted = channel_list(text), _RELAYS | _INPUTS
    if ":" in text and channels and {channels[0], channels[-1]} <= able:
        channels = [channel for channel in channels if channel in fitted]
    for channel in channels:
        if channel // 100 not in (1, 2, 3):
            raise Refusal(111, "Channel list: slot number out of range")
        if channel not in fitted:
            raise Refusal(112, "Channel list: channel number out of range")
        if channel not in able:
            raise Refusal(305, "Not able to perform requested operation")
    return tuple(channels)


class KeysightDAQ970A(ScpiWithQueue):
    identity = "Keysight Technologies,DAQ970A,{},A.03.01-01.00-03.01-00.02-02.00-03-03"
    cards: ClassVar[tuple[str, ...]] = (
        "Keysight Technologies,DAQM903A,VIRTUAL1,1.00",
        "Keysight Technologies,DAQM903A,VIRTUAL2,1.00",
        "Keysight Technologies,DAQM907A,VIRTUAL3,1.00",
    )

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self._closed: set[int] = set()
        self._scan: list[int] = []
        self._contacts_to_ground = self.option("closed_reads") == 0

    def inherit(self, earlier: VirtualInstrument) -> None:
        super().inherit(earlier)
        # The relays latch, so they stay as a program that died left them.
        if isinstance(earlier, KeysightDAQ970A):
            self._move(earlier._closed)

    def reset(self) -> None:
        self._scan = []
        self._move(set())

    def _move(self, closed: set[int]) -> None:
        if closed != self._closed:
            self.stage.advance(_RELAY_S)
        self._closed = closed
        self.stage.set_relays(self.role, closed)

    def slot(self, text: str) -> int:
        return round(number(text, 1, 3))

    @command("SYSTem:CTYPe?")
    def _card(self, slot: str) -> str:
        return self.cards[self.slot(slot) - 1]

    @command("SYSTem:CPON")
    def _reset_card(self, slot: str) -> None:
        slots = (1, 2, 3) if slot.upper() == "ALL" else (self.slot(slot),)
        self._move({channel for channel in self._closed if channel // 100 not in slots})

    @command("ROUTe:CLOSe")
    def _close(self, channels: str) -> None:
        self._move(self._closed | set(_channels(channels, _RELAYS)))

    @command("ROUTe:OPEN")
    def _open(self, channels: str) -> None:
        self._move(self._closed - set(_channels(channels, _RELAYS)))

    @command("ROUTe:CLOSe:EXCLusive")
    def _close_only(self, channels: str) -> None:
        wanted = set(_channels(channels, _RELAYS))
        slots = {channel // 100 for channel in wanted}
        self._move({channel for channel in self._closed if channel // 100 not in slots})
        self._move(self._closed | wanted)

    @command("ROUTe:CLOSe?")
    def _are_closed(self, channels: str) -> str:
        return ",".join(["1" if n in self._closed else "0" for n in _channels(channels, _RELAYS)])

    @command("ROUTe:OPEN?")
    def _are_open(self, channels: str) -> str:
        return ",".join(str(int(n not in self._closed)) for n in _channels(channels, _RELAYS))

    @command("ROUTe:DONE?")
    def _done(self) -> str:
        return "1"

    @command("CONFigure:DIGital:BYTE")
    @command("ROUTe:SCAN")
    def _set_scan(self, channels: str) -> None:
        self._scan = sorted(_channels(channels, _INPUTS))

    @command("READ?")
    def _read(self) -> str:
        if not self._scan:
            raise Refusal(113, "Channel list: empty scan list")
        return self._bytes(self._scan)

    @command("MEASure:DIGital:BYTE?")
    def _measure(self, channels: str) -> str:
        self._set_scan(channels)
        return self._read()

    @command("[SENSe:]DIGital:DATA[:BYTE]?")
    def _sense(self, channels: str) -> str:
        return self._bytes(_channels(channels, _INPUTS))

    def _bytes(self, channels: Sequence[int]) -> str:
        self.stage.advance(0.01)
        return ",".join(f"{self._levels(channel):+.8E}" for channel in channels)

    def _levels(self, channel: int) -> int:
        """Each line has a pull-up, so one whose wire is broken reads 1."""
        closed = self.stage.world.inputs(self.role, channel)
        broken = sum(1 << (wire.bit or 0) for wire in self.broken_wires if wire.channel == channel)
        return (closed ^ 0xFF if self._contacts_to_ground else closed) | broken
