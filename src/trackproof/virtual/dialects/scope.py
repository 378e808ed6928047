"""What the virtual oscilloscopes' front panels share."""

from typing import Any

from trackproof.bench.bench_file import InstrumentEntry
from trackproof.virtual.dialects.instrument import Scpi, Settings
from trackproof.virtual.dialects.recorder import Recorder, Vertical
from trackproof.virtual.stage import Stage


class Scope(Scpi):
    highest_suffix = 4

    shown: Settings[bool]
    probe: Settings[float]
    scale: Settings[float]
    offset: Settings[float]
    coupling: Settings[str]
    inverted: Settings[bool]

    def __init__(self, role: str, entry: InstrumentEntry, stage: Stage) -> None:
        super().__init__(role, entry, stage)
        self.recorder = Recorder(self)
        self.reset()

    def reset(self) -> None:
        super().reset()
        self.shown[1] = True
        self.recorder.run()

    def vet(self, name: str, index: int, old: Any) -> None:
        if name == "probe":
            self.scale[index] *= self.probe[index] / old
            self.offset[index] *= self.probe[index] / old

    def centre_v(self, channel: int) -> float:
        """Each maker means something else by an offset."""
        raise NotImplementedError

    def verticals(self) -> dict[int, Vertical]:
        return {
            n: Vertical(
                self.scale[n], self.centre_v(n), self.probe[n], self.coupling[n], self.inverted[n]
            )
            for n in range(1, 5)
            if self.shown[n]
        }
