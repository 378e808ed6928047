"""Tries a run on a virtual twin of its bench, with a sound set, to learn what it will ask.

It runs in a process of its own, and touches no instrument.
"""

import os
import subprocess
import sys
from collections.abc import Collection
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import yaml
from pydantic import TypeAdapter

from trackproof.bench.bench_file import MANUAL, BenchFile
from trackproof.bench.operator.request import Request
from trackproof.errors import InputError
from trackproof.evidence.journal import JOURNAL, read_journal
from trackproof.evidence.record import Record, read_record
from trackproof.plugin.setting_out.options import Options
from trackproof.plugin.setting_out.run_inputs import RunInputs

JOB, ASKED, FOLDER = "job.json", "asked.json", "run"
_ANY_PORT = "TCPIP0::127.0.0.1::0::SOCKET"


@dataclass(frozen=True)
class Job:
    plan: Path
    workspace: Path | None
    options: Options
    without: tuple[str, ...]
    """Roles that the real run could not use."""


@dataclass(frozen=True)
class Rehearsal:
    requests: list[Request]
    """All that the bench's work asks of a person, in order. Findings are left out."""
    tests: list[str]
    """In the order of running."""
    record: Record


_done: dict[tuple[Job, tuple[bytes, ...]], Rehearsal] = {}


def rehearse(inputs: RunInputs, without: Collection[str] = ()) -> Rehearsal:
    if not inputs.plan.file.rehearse:
        raise InputError(
            f"the plan {inputs.plan.name} cannot be rehearsed",
            cure="If it is a copy from an earlier release, run `trackproof init . --update`.",
        )
    files = {kind: str(paths[0].resolve()) for kind, paths in inputs.files.items()}
    options = Options(
        equipment=files.get("equipment"),
        bench=files.get("bench"),
        enquiry=files.get("enquiry"),
        only=inputs.options.only,
        no_report=True,
    )
    job = Job(inputs.plan.folder, inputs.workspace.root, options, tuple(sorted(without)))
    # A delivery asks the same of every unit.
    kinds = ("standard", "equipment", "bench", "enquiry")
    key = job, tuple(path.read_bytes() for kind in kinds for path in inputs.files.get(kind, ()))
    if key not in _done:
        _done[key] = _in_a_process(job)
    return _done[key]


def _in_a_process(job: Job) -> Rehearsal:
    with TemporaryDirectory(prefix="trackproof-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        (folder / JOB).write_bytes(TypeAdapter(Job).dump_json(job))
        ended = subprocess.run(
            [sys.executable, "-m", "trackproof.plugin.preview.rehearsing", name],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            cwd=folder,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONIOENCODING": "utf-8"},
        )
        if not (folder / ASKED).is_file():
            said = ended.stderr.decode("utf-8", "replace").strip()
            raise InputError(f"the rehearsal on a virtual bench failed:\n{said}")
        requests = TypeAdapter(list[Request]).validate_json((folder / ASKED).read_bytes())
        begun = read_journal(folder / FOLDER / JOURNAL).of_kind("begin")
        return Rehearsal(requests, [each["test"] for each in begun], read_record(folder / FOLDER))


def virtual_twin(bench: BenchFile, without: Collection[str]) -> BenchFile:
    """The same bench, with a virtual instrument for each real one and the virtual operator."""
    from trackproof.virtual.dialects import MODELS

    twins = {}
    for role, entry in bench.instruments.items():
        if role in without:
            continue
        changes: dict[str, object] = {}
        if entry.driver != MANUAL:
            changes = {"address": _ANY_PORT, "serial": None}
            if entry.driver not in MODELS[role]:
                changes |= {"driver": next(iter(MODELS[role])), "options": {}, "accuracy": {}}
        twins[role] = entry.model_copy(update=changes)
    return bench.model_copy(
        update={"instruments": twins, "simulator": _ANY_PORT, "visa_library": "@py"}
    )


def with_sound_equipment(inputs: RunInputs, folder: Path) -> RunInputs:
    """What the supplier declares, on the virtual bench's own sound model and with no dossier."""
    assert inputs.equipment
    left_out = {"dossier", "photographs", "virtual"}
    declared = inputs.equipment.model_dump(mode="json", exclude=left_out, exclude_defaults=True)
    (path := folder / "equipment.yaml").write_text(yaml.safe_dump(declared), encoding="utf-8")
    return replace(inputs, files=inputs.files | {"equipment": [path]}, dossier={}, photographs=[])
