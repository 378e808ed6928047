"""The process that `rehearsal` starts: runs the plan, and writes down each request."""

import sys
from dataclasses import replace
from pathlib import Path

from pydantic import TypeAdapter

from trackproof.bench.operator.request import Request
from trackproof.errors import NotTested
from trackproof.evidence.record import RESULTS
from trackproof.plugin.launch import run_plan
from trackproof.plugin.preview.rehearsal import (
    ASKED,
    FOLDER,
    JOB,
    Job,
    virtual_twin,
    with_sound_equipment,
)
from trackproof.plugin.setting_out.run_inputs import read_inputs
from trackproof.workspace import Workspace


class _Listener:
    """Hears each request first, and leaves it to the virtual operator."""

    name = "rehearsal"

    def __init__(self) -> None:
        self.heard: list[Request] = []

    def ask(self, request: Request) -> str:
        if not request.key.startswith("finding"):
            self.heard.append(request)
        raise NotTested(request.text)

    def tell(self, text: str) -> None:
        """Only questions count."""

    def unused(self) -> list[str]:
        return []


def main(folder: Path) -> None:
    job = TypeAdapter(Job).validate_json((folder / JOB).read_bytes())
    options = replace(job.options, out=folder / FOLDER)
    inputs = with_sound_equipment(read_inputs(job.plan, options, Workspace(job.workspace)), folder)
    assert inputs.bench
    listener = _Listener()
    run_plan(replace(inputs, bench=virtual_twin(inputs.bench, job.without), answers=listener))
    if (folder / FOLDER / RESULTS).is_file():
        (folder / ASKED).write_bytes(TypeAdapter(list[Request]).dump_json(listener.heard))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
