"""The part of the record that is known before the first test."""

import hashlib
import platform
import secrets
import sys
from collections import Counter
from importlib.metadata import version
from pathlib import Path

from trackproof import __version__
from trackproof.bench.bench_file import MANUAL
from trackproof.evidence.manifest import Issuer, sha256
from trackproof.evidence.record import Attempt, Item, Purchase, Record, Requirement, Standard
from trackproof.evidence.run_folder import now
from trackproof.inputs.yaml.reader import read_yaml
from trackproof.plugin.setting_out.outdated_kit import outdated_kit
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.plugin.steps import Step
from trackproof.workspace import PLAN_FILE

_LIBRARIES = ("pytest", "pyvisa", "pyvisa-py", "numpy", "scipy")


def new_record(inputs: RunInputs, steps: list[Step]) -> Record:
    plan, spec, started = inputs.plan, inputs.spec, now()
    requirements = {
        entry.id: Requirement(
            **entry.model_dump(include={"id", "clause", "title", "force", "methods", "checks"}),
            excluded=spec.not_applicable(entry.id),
        )
        for entry in plan.entries
    }
    for step in steps:
        planned = Attempt(test=step.name, procedure=step.procedure, outcome="not-tested")
        requirements[step.requirement_id].tests.append(planned)
    sources = _sources(inputs)
    return Record(
        run_id=f"{started:%Y%m%d-%H%M%S}-{secrets.token_hex(3)}",
        simulated=False,
        software={
            "trackproof": __version__,
            "python": platform.python_version(),
            **{name: version(name) for name in _LIBRARIES},
        },
        laboratory=Issuer(**inputs.laboratory.model_dump(exclude={"logo", "signing", "archive"})),
        plan=plan.name,
        title=plan.file.title,
        standard=Standard(
            name=plan.catalogue.standard,
            title=plan.catalogue.title,
            revision=plan.catalogue.revision,
            notices=plan.catalogue.notices,
        ),
        whole_standard=len(requirements) == len(plan.catalogue.requirements),
        item=_item(inputs),
        enquiry=_purchase(inputs),
        decision_rule=spec.enquiry.decision_rule,
        started=started,
        worked_on=inputs.worked_on,
        worked_by=inputs.worked_by,
        bench=inputs.bench.name if inputs.bench else None,
        ambient=inputs.bench.ambient if inputs.bench else "",
        variations=spec.variations,
        interpretations=spec.interpretations,
        deviations=outdated_kit(inputs, sources) + _borrowed_findings(inputs) + inputs.remarks,
        sources=sources,
        requirements=list(requirements.values()),
    )


def fingerprint(inputs: RunInputs, record: Record) -> dict[str, str]:
    """What must not change before a run is resumed. Answers, findings and photographs may."""
    found = {"the version of trackproof": __version__, "the serial number": record.item.serial}
    for kind, paths in inputs.files.items():
        if kind not in ("answers", "sheet"):
            found[f"the {kind} file"] = " ".join(map(sha256, paths))
    if inputs.equipment:
        as_written = read_yaml(inputs.files["equipment"][0], type(inputs.equipment))
        fixed = as_written.model_dump_json(exclude={"dossier", "photographs"})
        found["the equipment file"] = hashlib.sha256(fixed.encode()).hexdigest()
    return found | record.sources


def _borrowed_findings(inputs: RunInputs) -> list[str]:
    asked = {key for entry in inputs.plan.entries for key in entry.questions}
    others = Counter(each.made_on for key, each in inputs.dossier.items() if key in asked)
    return [
        f"{count} of the findings were made on another item: {item}."
        for item, count in others.items()
        if item
    ]


def _item(inputs: RunInputs) -> Item:
    if equipment := inputs.equipment:
        shared = equipment.model_dump(include=set(Item.model_fields))
        return Item(**shared, declared=equipment.declared())
    tables = [inputs.files[kind][0] for kind in ("design", "braking") if kind in inputs.files]
    return Item(
        kind="design",
        model=tables[0].name,
        description="Design table",
        configuration={f"SHA-256 of {path.name}": sha256(path) for path in tables},
    )


def _purchase(inputs: RunInputs) -> Purchase:
    enquiry = inputs.spec.enquiry
    scope = inputs.plan.subject.scope(enquiry, inputs.bench)
    # The default enquiry's title speaks of the whole standard, which a shorter plan does not test.
    whole = len(inputs.plan.entries) == len(inputs.plan.catalogue.requirements)
    chosen = inputs.options.enquiry not in (None, inputs.plan.file.enquiry) or enquiry.reference
    return Purchase(
        reference=enquiry.reference,
        title=enquiry.title if whole or chosen else "",
        customer=enquiry.customer,
        scope=scope,
        applied=inputs.spec.applied,
    )


def _sources(inputs: RunInputs) -> dict[str, str]:
    """The plan's own files, the shared procedures that it loaded, and the drivers."""
    plans = inputs.plan.folder.parent
    loaded = (getattr(module, "__dict__", {}).get("__file__") for module in [*sys.modules.values()])
    paths = {inputs.plan.folder / PLAN_FILE, *inputs.plan.folder.rglob("*.py")}
    likely = (Path(name) for name in loaded if name and plans.name.lower() in name.lower())
    paths |= {path for path in likely if path.is_relative_to(plans)}
    paths |= set(plans.parent.glob("conftest.py"))
    found = {path.relative_to(plans.parent).as_posix(): sha256(path) for path in paths}
    if inputs.bench:
        from trackproof.bench.visa.loader import driver_files

        for entry in inputs.bench.instruments.values():
            for path in driver_files(entry, inputs.workspace) if entry.driver != MANUAL else ():
                found[f"instruments/{path.name}"] = sha256(path)
    return dict(sorted(found.items()))
