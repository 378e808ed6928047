"""`trackproof schemas`: JSON Schemas for the files that people type."""

import json
import pkgutil
from pathlib import Path
from typing import Annotated, Any

import typer

from trackproof.cli._app import new_app

app = new_app()

MODELS = {
    "answers": "bench.operator.answers_file:AnswersFile",
    "bench": "bench.bench_file:BenchFile",
    "catalogue": "subjects.catalogue:Catalogue",
    "enquiry": "subjects.track_circuit.enquiry:TrackCircuitEnquiry",
    "interlocking": "subjects.interlocking.equipment:Interlocking",
    "laboratory": "evidence.laboratory:Laboratory",
    "plan": "subjects.plan:PlanFile",
    "tender": "tender.tender_file:TenderFile",
    "tender-statement": "tender.tender_file:StatementFile",
    "track-circuit": "subjects.track_circuit.equipment:TrackCircuit",
}
_VIRTUAL = {
    "interlocking": "virtual.interlocking:Circuits",
    "track-circuit": "virtual.track_circuit:Parameters",
}


@app.command()
def schemas(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write them in.")],
) -> None:
    """Write JSON Schemas, so that an editor can complete input files."""
    from trackproof.inputs.yaml.schemas import json_schema

    out.mkdir(parents=True, exist_ok=True)
    for kind, model in MODELS.items():
        sections = {"virtual": _load(_VIRTUAL[kind])} if kind in _VIRTUAL else {}
        text = json.dumps(json_schema(_load(model), **sections), indent=2, ensure_ascii=False)
        path = out / f"{kind}.schema.json"
        path.write_text(f"{text}\n", encoding="utf-8", newline="\n")
        print(path)


def _load(name: str) -> Any:
    return pkgutil.resolve_name(f"trackproof.{name}")
