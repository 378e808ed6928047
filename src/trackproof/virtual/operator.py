"""The virtual bench's technician."""

from collections.abc import Mapping

from trackproof.inputs.bench_file import BenchFile
from trackproof.virtual.stage import Stage


class VirtualOperator:
    def __init__(self, bench: BenchFile, stage: Stage) -> None:
        self._stage = stage

    def answer(self, key: str, values: Mapping[str, float | str]) -> str | None:
        if key.partition(".")[0] == "finding":
            return None
        return self._stage.world.operate(key, values)

    def close(self) -> None:
        pass
