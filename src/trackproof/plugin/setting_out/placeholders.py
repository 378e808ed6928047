"""Refuses a real run whose report would name "The model" or an unnamed laboratory for good."""

from pathlib import Path

from trackproof.errors import InputError
from trackproof.evidence.signing.settings import UNNAMED
from trackproof.inputs.text import fold
from trackproof.inputs.yaml.reader import origin_of, place_of
from trackproof.plugin.setting_out.run_inputs import RunInputs
from trackproof.workspace import LABORATORY_FILE

EQUIPMENT = {"supplier": "The supplier's name", "model": "The model", "serial": "The serial number"}
INSPECTORS = ("Who looked", "Who read it")
LABORATORY = {
    "name": UNNAMED,
    "place": "Where the tests are done, if not at the address",
    "accreditation": "The accrediting body, and your number with it",
}


def refuse_placeholders(inputs: RunInputs) -> None:
    """Names every one at once, with its file and line."""
    found: list[tuple[Path, tuple[str, ...], str]] = []
    if equipment := inputs.equipment:
        path = inputs.files["equipment"][0]
        for key, blank in EQUIPMENT.items():
            if fold(getattr(equipment, key)) == fold(blank):
                found.append((path, (key,), blank))
        for key, finding in equipment.dossier.items():
            if fold(finding.inspector) in map(fold, INSPECTORS):
                found.append((path, ("dossier", key, "inspector"), finding.inspector))
    if root := inputs.workspace.root:
        for key, blank in LABORATORY.items():
            if fold(getattr(inputs.laboratory, key)) == fold(blank):
                found.append((root / LABORATORY_FILE, (key,), blank))
    lines = "".join(
        f"\n    {origin_of(file, *keys)}, {place_of(file, *keys)}: {keys[-1]} is '{text}'"
        for file, keys, text in found
    )
    if lines:
        cure = "Put your own words there. No test was run."
        raise InputError(f"a real run cannot start with placeholder text:{lines}", cure=cure)
