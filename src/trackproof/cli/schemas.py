"""`trackproof schemas`: JSON Schemas for the files that people type."""

import json
import pkgutil
from pathlib import Path
from typing import Annotated, Any

import typer

from trackproof.cli._app import new_app

app = new_app()

MODELS = {
    "answers": "inputs.answers:AnswersFile",
    "bench": "inputs.bench_file:BenchFile",
    "catalogue": "inputs.catalogue:Catalogue",
    "enquiry": "inputs.enquiry:Enquiry",
    "interlocking": "inputs.interlocking:Interlocking",
    "laboratory": "inputs.laboratory:Laboratory",
    "plan": "inputs.plan:PlanFile",
    "tender": "inputs.tender:TenderFile",
    "tender-statement": "inputs.tender:StatementFile",
    "track-circuit": "inputs.track_circuit:TrackCircuit",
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
    from trackproof.inputs.schemas import json_schema

    out.mkdir(parents=True, exist_ok=True)
    for kind, model in MODELS.items():
        sections = {"virtual": _load(_VIRTUAL[kind])} if kind in _VIRTUAL else {}
        text = json.dumps(json_schema(_load(model), **sections), indent=2, ensure_ascii=False)
        path = out / f"{kind}.schema.json"
        path.write_text(f"{text}\n", encoding="utf-8", newline="\n")
        print(path)


def _load(name: str) -> Any:
    return pkgutil.resolve_name(f"trackproof.{name}")
