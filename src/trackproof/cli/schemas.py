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
    "laboratory": "evidence.laboratory:Laboratory",
    "plan": "subjects.plan:PlanFile",
    "tender": "tender.tender_file:TenderFile",
    "tender-statement": "tender.tender_file:StatementFile",
}
"""The subjects add the enquiry and their equipment files."""


@app.command()
def schemas(
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write them in.")],
) -> None:
    """Write JSON Schemas, so that an editor can complete input files."""
    out.mkdir(parents=True, exist_ok=True)
    for kind, schema in sorted(_schemas().items()):
        text = json.dumps(schema, indent=2, ensure_ascii=False)
        path = out / f"{kind}.schema.json"
        path.write_text(f"{text}\n", encoding="utf-8", newline="\n")
        print(path)


def _schemas() -> dict[str, Any]:
    from trackproof.inputs.yaml.schemas import json_schema
    from trackproof.subjects.subject import enquiry_model, every_subject
    from trackproof.virtual.simulations import simulation_of

    models = {kind: pkgutil.resolve_name(f"trackproof.{name}") for kind, name in MODELS.items()}
    models["enquiry"] = enquiry_model()
    found = {kind: json_schema(model) for kind, model in models.items()}
    for name, subject in every_subject().items():
        if subject.equipment:
            simulation = simulation_of(name)
            sections = {"virtual": simulation.SECTION} if simulation else {}
            found[name] = json_schema(subject.equipment, **sections)
    return found
